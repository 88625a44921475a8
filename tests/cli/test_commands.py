import csv
import io
import json
import os

import pytest

from pension_warehouse.assets.instance import open_instance
from tests.support import PLANS

pytestmark = pytest.mark.slow


def test_a_first_refresh_in_an_empty_folder_and_then_one_with_a_bad_row(lab):
    done = lab.run_afresh("refresh")
    assert done.returncode == 0, done.stderr
    assert "Published release 1." in done.stdout
    assert "90.9" in done.stdout
    (reading,) = (line for line in done.stderr.splitlines() if line.startswith("Reading"))
    assert reading.endswith(" files in data/raw") and "oecd_wp8/plans.csv" not in done.stderr
    assert "release 1 is current" in lab.run("refresh").stdout

    failed = lab.write("plans/city.csv", f'{PLANS}\na,USA,2020-12-31,USD,1,"7,5,0",1').run("refresh")
    assert failed.returncode == 1
    assert failed.stderr.splitlines()[-2:] == [
        'data/raw/plans/city.csv, line 2, column discount_rate: "7,5,0" is not a rate. Write 7.5% or 0.075.',
        "Nothing was published; release 1 is still in place.",
    ]
    assert "Traceback" not in failed.stderr
    with open_instance(lab.workspace) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["FAILURE", "SUCCESS"]
        assert not instance.telemetry_enabled


def test_query_formats(bundled):
    sql = "select 'O''Brien, \"x\"' as name, 1.5 as number, null as nothing, date '2020-12-31' as day"
    assert json.loads(bundled.run("query", sql, "--format", "json").stdout) == [
        {"name": 'O\'Brien, "x"', "number": 1.5, "nothing": None, "day": "2020-12-31"}
    ]
    rows = list(csv.reader(io.StringIO(bundled.run("query", sql, "--format", "csv").stdout)))
    assert rows == [["name", "number", "nothing", "day"], ['O\'Brien, "x"', "1.5", "", "2020-12-31"]]
    assert bundled.run("query", sql).stdout.splitlines()[2].split()[-3:] == ["1.5", "NULL", "2020-12-31"]


def test_text_stays_text_in_the_terminal_and_in_csv(bundled):
    sql = "select '[red]' || chr(27) || '[2J' as a, '=1+1' as b, -1 as c"
    assert "[red]\\x1b[2J" in bundled.run("query", sql).stdout
    assert bundled.run("query", sql, "--format", "csv").stdout.endswith(",'=1+1,-1\n")


@pytest.mark.parametrize("sql", ["drop table core.plans", "copy (select 1) to 'out.csv'", "selec 1", ""])
def test_a_query_that_writes_or_makes_no_sense_is_refused(bundled, sql):
    done = bundled.run("query", sql)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert not (bundled.home / "out.csv").exists()


def test_the_workspace_can_be_named_three_ways(bundled, lab):
    assert "Run `pensions refresh` first" in lab.run("query", "select 1").stderr
    assert lab.run("--home", bundled.home, "query", "select 1").returncode == 0
    assert lab.run("query", "select 1", "--home", bundled.home).returncode == 0
    assert lab.run("query", "select 1", env=os.environ | {"PENSIONS_HOME": str(bundled.home)}).returncode == 0
