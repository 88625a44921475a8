"""The report, explanations, exports and releases."""

import csv
import json
import shutil
from html.parser import HTMLParser

import duckdb
import openpyxl
import pytest
from pytest import approx

from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import PLANS, Lab

pytestmark = pytest.mark.slow
NAMES = ["<script>alert(1)</script>", "=1+1", "O'Brien; --", "$\\frac{[red]\x1b[2J$"]
ODD = f"{PLANS},plan_name,dataset\n" + "".join(
    f"odd-{n},USA,2020-12-31,USD,1000,7%,{800 + n},{name},<b>x\n" for n, name in enumerate(NAMES)
)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data
        if data.startswith('{"views"'):
            self.content = json.loads(data)

    def names(self, kind):
        """Of the report's countries or plans."""
        return [choice["name"] for choice in self.content["choices"][kind]]


@pytest.fixture(scope="module")
def second(bundled, tmp_path_factory):
    """Release 2: four oddly named plans came, one went, and one moved with its input."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("desk") / "copy"))
    plans = (
        (lab.workspace.raw / "bundled/oecd_wp8/plans.csv")
        .read_text("utf-8")
        .replace(",195.7,", ",215.27,")
        .splitlines()
    )
    lab.write("bundled/oecd_wp8/plans.csv", "\n".join(line for line in plans if "nor-federal" not in line))
    lab.write("odd.csv", ODD).settings("[revaluation]\nmin_coverage = 0.8").refresh()
    return lab


@pytest.fixture
def rolled_back(second, tmp_path):
    lab = Lab(shutil.copytree(second.home, tmp_path / "copy"))
    assert "Release 1 is published again" in lab.run("rollback").stdout
    return lab


def test_the_report_is_self_contained_and_keeps_names_as_text(second):
    assert second.run("report").returncode == 0
    page = Page(second.home / "report.html")
    assert (page.tags.count("script"), "b" in page.tags) == (3, False)
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert set(NAMES) <= set(page.names("plan"))


def test_the_report_narrows_to_a_plan_and_its_country(second, tmp_path):
    assert second.run("report", "--plan", "ABP", "--country", "Norway", "-o", tmp_path / "abp.html").returncode == 0
    page = Page(tmp_path / "abp.html")
    assert (page.names("plan"), page.names("country")) == (["ABP"], ["Netherlands"])
    assert "What governments owe in pensions: Netherlands, Norway, ABP" in page.text
    assert '"Narnia" is not a country' in second.run("report", "--country", "Narnia").stderr


def test_explain_traces_every_method_to_its_result(bundled):
    for plan_id, liability, checksum in bundled.rows("""
        select plan_id, liability, sha256 from marts.plan_revaluations join meta.sources using (source_file)
        where dataset = 'fictional_examples' and basis = 'swap'
    """):
        said = bundled.run("explain", plan_id, "--basis", "swap").stdout
        assert all(
            part in said for part in ("plans.csv, line", checksum, "swap_curve.csv, line 6", f"= {liability:,.0f}")
        ), said


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["explain", "O'Brien; --"], "(odd-2)"),
        (["explain", "odd-3"], "[red]\\x1b[2J"),
        (["explain", "ontario teachres"], "can-otpp"),
        (["explain", "UK", "--date", "2008"], "Several plans match"),
        (["explain", "UK"], "United Kingdom (GBR): pension debt on basis fixed_4_5"),
        (["explain", "abp", "--date", "2009"], "It has 2008-12-31"),
        (["query", "--all"], "dataset, country, year and basis"),
        (["query", "from marts.implict_debt"], "Did you mean marts.implicit_debt?"),
        (["query", "select liabilty from marts.plan_revaluations"], "Did you mean liability"),
        (["export", "implict_debt"], "Did you mean marts.implicit_debt?"),
        (["export", "implicit_debt", "-o", "data/raw/out.csv"], "the warehouse's own"),
        (["diff", "7"], "Release 7 is not kept"),
        (["releases"], "inputs, settings  published"),
    ],
)
def test_a_command_finds_what_is_meant_or_says_what_might_be(second, arguments, said):
    done = second.run(*arguments)
    assert said in done.stdout + done.stderr


def test_a_long_result_streams(bundled):
    with bundled.start("query", "select * from range(1000000000000)", "--format", "csv") as endless:
        assert [endless.stdout.readline() for _ in range(3)] == ["range\n", "0\n", "1\n"]
        endless.stdout.close()
        assert "Traceback" not in endless.stderr.read()


def test_exports_hold_the_mart_and_run_no_formula(second, tmp_path):
    for name in ("out.xlsx", "out.csv", "out.parquet"):
        assert second.run("export", "plan_revaluations", "-o", tmp_path / name).returncode == 0
    assert duckdb.read_parquet(str(tmp_path / "out.parquet")).fetchall() == second.rows("from marts.plan_revaluations")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["plan_name"] for row in csv.DictReader(file) if row["plan_id"] == "odd-1"} == {"'=1+1"}
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    header, *rows = book["plan_revaluations"].rows
    row = next(dict(zip((cell.value for cell in header), row, strict=True)) for row in rows if row[1].value == "odd-1")
    assert (row["plan_name"].value, row["plan_name"].data_type, row["discount_rate"].number_format) == (
        "=1+1",
        "s",
        "0.00%",
    )
    assert row["liability"].value == approx(1000 * (1.07 / 1.045) ** 15)
    assert "funding_ratio" in [cell.value for cell in book["Definitions"]["B"]]


def test_the_diff_says_what_changed_and_by_how_much(second):
    said = second.run("diff").stdout
    expected = [
        "added data/raw/odd.csv",
        "changed data/raw/bundled/oecd_wp8/plans.csv",
        "min_coverage: 0.9 -> 0.8",
        "Code: unchanged",
    ]
    assert all(part in said for part in [*expected, "4 came, 1 went, 1 moved", "nor-federal", "+10.00%"]), said


def test_a_rollback_restores_every_file_and_no_routine_refresh_undoes_it(rolled_back, bundled):
    assert Archive(bundled.workspace).published().is_intact(rolled_back.workspace.marts)
    done = rolled_back.run("refresh")
    assert (done.returncode, "held after a rollback" in done.stderr) == (1, True)
    with pytest.raises(PensionsError, match="held after a rollback"):
        rolled_back.write("odd.csv", ODD.replace("1000", "1001")).refresh()
    assert rolled_back.value("select release from meta.release") == 1


def test_a_person_who_has_mended_the_inputs_lifts_the_hold_and_old_releases_are_pruned(rolled_back):
    rolled_back.settings("[revaluation]\nmin_coverage = 0.8\n[refresh]\nkeep_releases = 2").write(
        "odd.csv", ODD.replace("1000", "1001")
    ).refresh(by_hand=True)
    archive = Archive(rolled_back.workspace)
    assert (archive.published_number(), archive.is_held(), archive.numbers()) == (3, False, [2, 3])
    assert any("no longer held" in message for message in rolled_back.said)
