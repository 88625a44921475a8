"""The recipes of docs/developing/extending.md work, each on a copy of the package."""

import os
import re
import shutil
from itertools import pairwise

import pytest

from pension_warehouse.settings.operations import SERVICE_FIELDS
from pension_warehouse.sources.registry import PUBLISHERS, SERVICES
from tests.support import PLANS, ROOT, Lab

PAGE = ROOT / "docs" / "developing" / "extending.md"


def test_no_two_publishers_share_a_rank_and_the_users_own_files_come_first():
    assert all(first.rank < second.rank for first, second in pairwise(PUBLISHERS.values()))
    assert next(iter(PUBLISHERS)) == "user"


def test_the_settings_know_every_service_and_no_other():
    assert SERVICE_FIELDS.keys() == SERVICES.keys()


@pytest.mark.slow
def test_a_publisher_a_mart_and_a_model_each_need_one_file_and_a_column_of_plans_one_line(tmp_path):
    code, page = tmp_path / "code", PAGE.read_text("utf-8")
    for name in ("pipeline", "sql", "data/raw/bundled"):
        shutil.copytree(ROOT / name, code / name)
    files = re.findall(r"`((?:pipeline|sql)/\S+)`:\n\n```(?:python|sql)\n(.*?)^```", page, re.S | re.M)
    assert len(files) == 3
    for name, text in files:
        (code / name).write_text(text, "utf-8")
    (column,) = re.findall(r"^```toml\n(.*?)^```", page, re.S | re.M)
    plans = code / "sql" / "raw" / "raw.plans.sql"
    plans.write_text(plans.read_text("utf-8").replace("*/", f"{column}*/", 1), "utf-8")

    lab = Lab(tmp_path / "workspace").write(
        "city.csv", f"{PLANS},active_members\ncity,USA,2020-12-31,USD,1000,7%,800,25"
    )
    lab.write("norges.csv", "Dato,Statsrente 10Y\n2020-12-31,0.96").write("fred.csv", "DATE,DGS30\n2020-12-31,1.65")
    done = lab.run("refresh", env=os.environ | {"PYTHONPATH": str(code / "pipeline")})
    assert done.returncode == 0, done.stderr
    assert lab.row("select publisher, rate from core.yield_curves where currency = 'NOK'") == (
        "norges_bank",
        pytest.approx(0.0096),
    )
    assert lab.value("select models.publisher_rank('norges_bank') < models.publisher_rank('fred')")
    assert lab.value("select active_members from core.plans") == 25
    assert lab.rows("from marts.plan_counts") == [("USA", 2020, 1)]
    assert lab.rows("from models.doubling_times") == [
        ("fixed_4_5", pytest.approx(15.747, abs=1e-3)),
        ("fixed_6", pytest.approx(11.896, abs=1e-3)),
    ]
