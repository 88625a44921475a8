"""A workspace made by an earlier release, with that release's own code, opens whole today."""

import io
import os
import shutil
import subprocess
import tarfile

import pytest
from playwright.sync_api import expect

from pension_warehouse.assets.automation import build_definitions
from pension_warehouse.assets.instance import open_instance
from pension_warehouse.assets.specs import PUBLISHED, key_of
from tests.report.browsing import Reader, chromium
from tests.support import CITY, ROOT, Lab

pytestmark = pytest.mark.slow
FIRST_RELEASE, SECOND_RELEASE = "149290f", "df44333"
CITY_LIABILITY = "select liability from marts.plan_revaluations where plan_id = 'city' and basis = 'reported'"


def start_with(commit, tmp_path_factory):
    """A workspace with that commit's bundled inputs, and the environment in which its code is run."""
    command = ["git", "archive", commit, "pipeline", "sql", "data"]
    if not shutil.which("git") or (archive := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        pytest.skip("this copy of the project has no git history to take an earlier release from")
    code, lab = tmp_path_factory.mktemp("code"), Lab(tmp_path_factory.mktemp(commit))
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(code, filter="data")
    shutil.copytree(code / "data", lab.home / "data")
    return lab, os.environ | {"PYTHONPATH": str(code / "pipeline")}


@pytest.fixture(scope="module")
def made_by_first_release(tmp_path_factory):
    """Two releases: the city owes 1,000 in the first and 2,000 in the second."""
    lab, environment = start_with(FIRST_RELEASE, tmp_path_factory)
    lab.settings("[bases.low]\nrate = 0.01\n[notional]\nsample_size = 2")
    for plan in (CITY, CITY.replace(",1000,", ",2000,")):
        done = lab.write("city.csv", plan).run("refresh", env=environment)
        assert done.returncode == 0, done.stderr
    assert lab.value("select count(*) from duckdb_tables() where table_name = 'country_debt'") == 0
    return lab


@pytest.fixture
def old(made_by_first_release, tmp_path):
    return Lab(shutil.copytree(made_by_first_release.home, tmp_path / "old"))


def test_it_can_be_read_before_any_refresh(old):
    assert old.output("query", CITY_LIABILITY, "--format", "csv") == "liability\n2000.0\n"
    assert "+100.00%" in old.output("diff")
    assert "Changed: the settings, the code." in old.output("status")
    assert "0 failures" in old.output("checks", "--html")
    assert "Basis low" in old.output("explain", "city")
    assert "Wrote" in old.output("export", "implicit_debt", "--format", "xlsx")


def test_its_report_moves_its_plans_and_says_why_it_has_no_league_table(old):
    old.output("report")
    with chromium() as browser, Reader(browser, old.home / "report.html", "#plan=city&rate=3") as reader:
        expect(reader.view.locator(".tiles dd").first).to_have_text(f"{2000 * (1.07 / 1.03) ** 15:,.0f}")
        reader.follow("#league")
        expect(reader.view.locator(".empty")).to_contain_text("an earlier version of Pension Warehouse made")
        reader.follow("#plans")
        expect(reader.row("United States")).to_contain_text("20.7")
        assert reader.problems == []


def test_it_refreshes_diffs_and_rolls_back(old):
    assert "Published release 3." in old.output("refresh")
    assert old.value(CITY_LIABILITY) == 2000
    assert "Inputs: unchanged" in (difference := old.output("diff"))
    assert "Code: changed" in difference
    old.output("rollback", "1")
    assert old.value(CITY_LIABILITY) == 1000
    assert not (old.workspace.marts / "country_debt.parquet").exists()
    with open_instance(old.workspace) as instance:
        assert instance.get_latest_materialization_event(PUBLISHED).asset_materialization.metadata["release"].value == 1
        assert len(instance.get_run_records()) == 3


def test_a_workspace_of_the_second_release_keeps_its_own_mart_and_checks(tmp_path_factory):
    lab, environment = start_with(SECOND_RELEASE, tmp_path_factory)
    declaration = '/*\nkey = ["plan_id"]\nsubject = "own"\n[columns]\nplan_id = {}\nowed = { min = 0 }\n*/\n'
    query = "select plan_id, reported_liability as owed from core.plans where models.publisher_rank(publisher) = 1"
    lab.write("city.csv", CITY).sql("marts/mine.sql", declaration + query)
    lab.sql("checks/mine/has_the_city.sql", "select 1 where not exists (from marts.mine where plan_id = 'city')")
    lab.sql(
        "warnings/core.plans/modest.toml",
        'type = "ExpectColumnValuesToBeBetween"\ncolumn = "reported_rate"\nmax_value = 0.07',
    )
    assert lab.run("refresh", env=environment).returncode == 0
    owed = "select owed from marts.mine where plan_id = 'city'"

    assert "Warning: core.plans, modest" in lab.output("checks", "--html")
    assert "marts.mine" in lab.output("query")
    graph = build_definitions(lab.workspace).resolve_asset_graph()
    assert graph.get(key_of("raw.plans")).parent_keys == {key_of("sources.user")}

    assert "Published release 2." in lab.write("city.csv", CITY.replace(",1000,", ",2000,")).output("refresh")
    assert lab.value(owed) == 2000
    checks = "select check_name, passed from meta.checks where defined_in similar to 'sql/(checks|warnings)/.*'"
    assert lab.rows(checks) == [("modest", False), ("has_the_city", True)]
    assert "+100.00%" in lab.output("diff")
    lab.output("rollback")
    assert lab.value(owed) == 1000
    with open_instance(lab.workspace) as instance:
        assert (
            instance.get_latest_materialization_event(key_of("marts.mine"))
            .asset_materialization.metadata["release"]
            .value
            == 1
        )
        debt = instance.get_latest_materialization_event(key_of("marts.country_debt")).asset_materialization.metadata
        assert (debt["release"].value, "publishers upstream" in debt) == (1, False)


def test_a_release_of_the_second_can_be_pinned_with_the_inputs_that_still_match(tmp_path_factory):
    lab, environment = start_with(SECOND_RELEASE, tmp_path_factory)
    lab.settings("[bases.low]\nrate = 0.01").write("city.csv", CITY).write("town.csv", CITY.replace("city", "town"))
    assert lab.run("refresh", env=environment).returncode == 0
    said = lab.write("town.csv", CITY.replace("city", "village")).output("pin", "old")
    assert [line.strip() for line in said.splitlines() if "data/raw" in line] == ["data/raw/town.csv"]

    (lab.workspace.raw / "city.csv").unlink()
    lab.settings("[refresh]\nkeep_releases = 1").refresh()
    assert lab.output("query", CITY_LIABILITY, "--release", "old", "--format", "csv") == "liability\n1000.0\n"
    assert "release 1 (old)" in lab.output("cite", "--release", "old")
    assert "data/raw/town.csv" in lab.output("archive", "old", "-o", "old.zip")
    rebuilt = Lab(tmp_path_factory.mktemp("rebuilt"))
    assert "the code or its libraries have changed" in " ".join(
        rebuilt.run("reproduce", lab.home / "old.zip").stdout.split()
    )
    assert (rebuilt.value(CITY_LIABILITY), rebuilt.value("select count(*) from core.bases where basis = 'low'")) == (
        1000,
        1,
    )
