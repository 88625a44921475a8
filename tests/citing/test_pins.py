"""A pinned release outlasts its inputs and the pruning, and every reading command can open it."""

import csv
import json
import shutil

import duckdb
import openpyxl
import pytest

from pension_warehouse import api
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings, validate_settings, without_defaults
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.warehouse.releases.names import check_name, kept_release
from pension_warehouse.warehouse.releases.pins import pin, unpin
from pension_warehouse.warehouse.releases.publish import prune
from tests.support import CITY, Lab

OWED = "select liability from marts.plan_revaluations where plan_id = 'city' and basis = 'reported'"


def kept_files(lab):
    return sorted(path.read_bytes() for path in lab.workspace.state.glob("kept_files/*"))


def pinned(lab, name, wanted=None):
    archive = Archive(lab.workspace)
    return pin(archive, name, kept_release(archive, wanted))


@pytest.fixture(scope="module")
def moved_on(bundled, tmp_path_factory):
    """The city owes 1,000 in release 2, which is pinned, and 2,000 in release 3. Only one release is to be kept."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("pins") / "copy"))
    lab.settings("[refresh]\nkeep_releases = 1").write("city.csv", CITY).refresh()
    assert "Pinned release 2 (Budget-2027)" in lab.output("pin", "Budget-2027")
    lab.write("city.csv", CITY.replace(",1000,", ",2000,")).refresh()
    return lab


@pytest.mark.slow
class TestAfterTheInputsHaveChanged:
    def test_only_the_pinned_release_escapes_the_pruning(self, moved_on):
        assert Archive(moved_on.workspace).numbers() == [2, 3]
        assert "pinned as Budget-2027" in moved_on.output("releases")
        assert CITY.encode() in [content.strip() for content in kept_files(moved_on)]

    @pytest.mark.parametrize(("wanted", "owed"), [("budget-2027", 1000), ("2", 1000), ("3", 2000)])
    def test_a_query_and_python_open_it_by_name_or_number(self, moved_on, wanted, owed):
        assert moved_on.output("query", OWED, "--release", wanted, "--format", "csv") == f"liability\n{owed}.0\n"
        with api.open_warehouse(moved_on.home, release=int(wanted) if wanted.isdigit() else wanted) as warehouse:
            assert warehouse.execute(OWED).fetchall() == [(owed,)]

    def test_the_other_reading_commands_name_it(self, moved_on, tmp_path):
        wanted, title = ("--release", "budget-2027"), "release 2 (Budget-2027)"
        assert title in moved_on.output("explain", "city", *wanted)
        assert title in moved_on.output("explain", "USA", *wanted)
        assert moved_on.output("checks", *wanted).startswith("Release 2 (Budget-2027), built")
        assert f"From {title} to release 3" in moved_on.output("diff", "budget-2027")
        moved_on.output("report", *wanted, "-o", tmp_path / "report.html")
        assert title in (tmp_path / "report.html").read_text("utf-8")

    def test_a_query_is_exported_in_every_format_with_its_release(self, moved_on, tmp_path):
        sql, title = f"select '=1+1' as text, ({OWED}) as owed, date '2020-12-31' as day;", "release 2 (Budget-2027)"
        for kind in ("csv", "parquet", "xlsx"):
            moved_on.output("export", "--sql", sql, "--release", "2", "-o", tmp_path / f"out.{kind}")
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            assert list(csv.DictReader(file)) == [{"text": "'=1+1", "owed": "1000.0", "day": "2020-12-31"}]
        assert title in json.loads((tmp_path / "out.csv-metadata.json").read_text("utf-8"))["dc:source"]
        parquet = str(tmp_path / "out.parquet")
        assert duckdb.read_parquet(parquet).fetchall()[0][:2] == ("=1+1", 1000)
        assert title.encode() in duckdb.execute("select value from parquet_kv_metadata(?)", [parquet]).fetchall()[0][0]
        book = openpyxl.load_workbook(tmp_path / "out.xlsx")
        assert [(cell.value, cell.data_type) for cell in book["query"][2][:2]] == [("=1+1", "s"), (1000, "n")]
        assert title in book["Definitions"]["D2"].value and sql in book["Definitions"]["D3"].value

    def test_an_unknown_release_lists_those_that_exist(self, moved_on):
        for command in (["query", "select 1", "--release", "1"], ["diff", "budget"], ["archive", "x"], ["unpin", "x"]):
            assert "These are: release 2 (Budget-2027), release 3." in moved_on.refusal(*command)


@pytest.mark.parametrize(
    ("sql", "said"),
    [
        ("from marts.implict_debt", "Did you mean marts.implicit_debt?"),
        ("from read_csv('pensions.toml')", "disabled by configuration"),
        ("drop table marts.implicit_debt", "read-only"),
        ("", "gives no rows to export"),
    ],
)
def test_an_exported_query_can_touch_nothing_and_a_mistake_writes_no_file(bundled, tmp_path, sql, said):
    assert said in bundled.refusal("export", "--sql", sql, "-o", tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())


def test_each_distinct_file_is_kept_once_until_the_last_pin_goes(released):
    archive = Archive(released.workspace)
    kept, lost = pinned(released, "first")
    inputs = [path.read_bytes() for path in released.workspace.raw.rglob("*.csv")]
    pinned(released, "second")
    assert (len(kept), lost, kept_files(released)) == (len(inputs), [], sorted(set(inputs)))
    unpin(archive, "FIRST")
    assert (archive.published().pins, len(kept_files(released))) == (["second"], len(set(inputs)))
    unpin(archive, "second")
    assert kept_files(released) == []


def test_a_moved_input_is_kept_and_a_changed_one_is_listed_until_it_is_put_back(released):
    folder = released.workspace.raw / "bundled" / "oecd_wp8"
    original = (folder / "plans.csv").read_bytes()
    (folder / "plans.csv").write_bytes(original + b"\n")
    (released.workspace.raw / "bundled" / "oecd_wp142").rename(released.workspace.raw / "moved")
    assert pinned(released, "late")[1] == ["data/raw/bundled/oecd_wp8/plans.csv"]
    (folder / "plans.csv").write_bytes(original)
    assert pinned(released, "late")[1] == []


def test_a_pin_on_a_release_that_cannot_be_read_still_keeps_it_and_every_file(released):
    archive = Archive(released.workspace)
    pinned(released, "kept")
    earlier = shutil.copytree(archive.folder / "1", archive.folder / "0")
    (earlier / "kept.pin").rename(earlier / "damaged.pin")
    (earlier / "release.json").write_text("{")
    before = kept_files(released)
    unpin(archive, "kept")
    prune(archive, keep=1)
    assert (earlier.exists(), kept_files(released)) == (True, before)
    with pytest.raises(PensionsError, match="are damaged"):
        kept_release(archive, "damaged")
    with pytest.raises(PensionsError, match="The name Damaged is taken"):
        pinned(released, "Damaged")


@pytest.mark.parametrize("name", ["7", "", "../up", "two words", "ends.", "-flag", "é", "x" * 41])
def test_a_name_is_no_number_and_is_safe_as_a_file_s(name):
    check_name("2027-budget_v1.2")
    with pytest.raises(PensionsError, match="cannot name a release"):
        check_name(name)


def test_an_earlier_version_s_settings_are_worked_out_from_their_values():
    given = {
        "revaluation": {"default_duration": 15.0},
        "bases": {"low": {"rate": 0.01}},
        "outlook": {"reforms": {"later": {"pension_age_rise": 2.0}}},
        "inputs": {"a.csv": [{"kind": "plans", "except": {"id": ["x"]}}]},
    }
    assert without_defaults(validate_settings(given, "given").affecting_results()) == given
    assert without_defaults(Settings().affecting_results()) == {}
