"""A refresh does only what a change calls for, and gives what a forced one would."""

import os

import duckdb
import pytest

from pension_warehouse.warehouse.database import literal
from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import CITY, TABLES

pytestmark = pytest.mark.slow


def differences(lab, old, new):
    """The tables of two releases that differ in any bit of any row, or in the order of their rows."""
    with duckdb.connect() as connection:
        for name, number in {"old": old, "new": new}.items():
            connection.execute(f"attach {literal(Archive(lab.workspace).get(number).warehouse)} as {name} (read_only)")
        rows = "select hash(list(hash(rows) order by rowid)) from {} as rows"
        return {
            name
            for name in TABLES
            if not name.startswith("raw.")
            and len({connection.sql(rows.format(f"{side}.{name}")).fetchall()[0] for side in ("old", "new")}) > 1
        }


def rebuilt(tables):
    return {name for name, built in tables.items() if not built.reused}


def test_after_each_kind_of_change_the_result_is_that_of_a_forced_rebuild(released):
    tables = rebuilt(released.write("city.csv", CITY).refresh())
    assert [line for line in released.said if line.startswith("Reading")] == ["Reading data/raw/city.csv"]
    assert "marts.plan_revaluations" in tables
    assert not tables & {"models.life_tables", "models.ndc_sample", "models.balancing_runs"}
    assert "marts.implicit_debt" in differences(released, 1, 2)

    # Release 1 was built from nothing, and from these very inputs.
    (released.workspace.raw / "city.csv").unlink()
    released.refresh()
    assert differences(released, 1, 3) == {"meta.release"}

    released.settings("[revaluation]\ndefault_duration = 12\n[bases.low]\nrate = 0.01\n[national]\nwork_age = 25")
    assert "models.ndc_sample" not in rebuilt(released.refresh())
    assert rebuilt(released.refresh(force=True)) == TABLES.keys()
    assert differences(released, 4, 5) == {"meta.release"}


def test_an_edit_that_keeps_a_files_size_and_time_is_still_seen(released):
    path = released.write("city.csv", CITY).workspace.raw / "city.csv"
    released.refresh()
    before = path.stat()
    path.write_text(CITY.replace(",1000,", ",2000,"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    released.refresh()
    assert (
        released.value("select liability from marts.plan_revaluations where plan_id = 'city' and basis = 'reported'")
        == 2000
    )
