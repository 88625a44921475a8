"""What-ifs stand beside the published release, and change nothing of it."""

import re
import shutil

import pytest
from pytest import approx

from pension_warehouse import api
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.overrides import overridden
from pension_warehouse.warehouse.releases.archive import Archive
from tests.by_hand.populations import population_file
from tests.support import CITY, Lab

OWED = "select liability from marts.plan_revaluations where plan_id = 'city' and basis = 'fixed_4_5'"
SETTINGS = """
    [outlook.countries.ESP]
    official_spending_pct_gdp = { 2022 = 12, 2030 = 12 }
    contributions_pct_gdp = 10
    [outlook.countries.ITA]
    base_year = 2022
    spending_pct_gdp = 15
"""


def test_a_file_s_settings_and_then_each_assignment_are_laid_over_those_given(tmp_path):
    given = {
        "outlook": {"real_return": 0.04, "countries": {"ESP": {"official_spending_pct_gdp": {"2022": 9, "2030": 9}}}}
    }
    (tmp_path / "more.toml").write_text(
        "[outlook]\nwage_growth = 0.01\ncountries.ESP.official_spending_pct_gdp = { 2024 = 8, 2026 = 8 }\n"
        "[refresh]\nkeep_releases = 1"
    )
    assignments = [
        "outlook.wage_growth = 0.02",
        "outlook.reforms.a.countries=[ESP, ITA]",
        "outlook.reforms.a.pension_cut=0.1",
    ]
    assert overridden(given, tmp_path / "more.toml", [*assignments, 'inputs."a.csv".kind=plans']) == {
        "outlook": {
            "real_return": 0.04,
            "wage_growth": 0.02,
            "countries": {"ESP": {"official_spending_pct_gdp": {"2024": 8, "2026": 8}}},
            "reforms": {"a": {"countries": ["ESP", "ITA"], "pension_cut": 0.1}},
        },
        "inputs": {"a.csv": {"kind": "plans"}},
    }
    assert "wage_growth" not in given["outlook"]


@pytest.mark.parametrize(
    ("assignment", "said"),
    [
        ("outlook.real_retrun=0.02", "--set, setting outlook.real_retrun: there is no such setting. Did you mean outlook.real_return"),
        ("outlook.real_return=2", "setting outlook.real_return: 2 is not a rate"),
        ("outlook.real_return=2%", "setting outlook.real_return: '2%' is not possible"),
        ("outlook.real_return", "--set outlook.real_return: give it a value"),
        ("outlook.wage_growth.x=1", "--set outlook.wage_growth.x: wage_growth is one value"),
        ("refresh.keep_releases=1", "the settings under [refresh] change no figure"),
        ("two words=1", "that is no setting's name"),
    ],
)  # fmt: skip
def test_a_bad_assignment_names_its_setting(assignment, said):
    with pytest.raises(PensionsError, match=re.escape(said)):
        overridden({"outlook": {"wage_growth": 0.01}}, None, [assignment])


def test_an_added_file_that_could_replace_either_of_two_is_refused(released, tmp_path):
    (tmp_path / "plans.csv").write_text(CITY)
    said = (
        released.write("a/plans.csv", CITY)
        .write("b/plans.csv", CITY)
        .refusal("what-if", "x", "--add", tmp_path / "plans.csv")
    )
    assert "it could replace data/raw/a/plans.csv or data/raw/b/plans.csv" in said


def untouched_by_what_ifs(lab):
    ours = ("what_ifs", "kept_files", "cache", "writer.lock")
    paths = (path for path in lab.home.rglob("*") if path.is_file() and not set(ours) & set(path.parts))
    return {path: path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def varied(bundled, tmp_path_factory):
    """Release 2 has a city that owes 1,000 at 7%, with a gap for Spain and only ageing for Italy."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("what_ifs") / "copy")).settings(SETTINGS)
    people = population_file((724, range(2020, 2101, 5)), (380, range(2020, 2101, 5)))
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).write("office/plans.csv", CITY).refresh()
    lab.before, lab.status = untouched_by_what_ifs(lab), lab.output("status")
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "plans.csv").write_text(CITY.replace(",1000,", ",2000,"))
    (elsewhere / "richer.toml").write_text(
        "[outlook.countries]\nESP.contributions_pct_gdp = 11\nITA.spending_pct_gdp = 16"
    )
    lab.output("what-if", "short", "--set", "revaluation.default_duration=9", "revaluation.default_duration=10")
    lab.output("what-if", "doubled", "--add", elsewhere / "plans.csv")
    lab.last = lab.output("what-if", "richer", "--settings", elsewhere / "richer.toml")
    shutil.rmtree(elsewhere)
    return lab


@pytest.mark.slow
class TestThreeWhatIfs:
    def test_they_leave_the_release_the_history_and_the_status_alone(self, varied):
        assert untouched_by_what_ifs(varied) == varied.before
        assert re.sub(r"\d+ minutes?", "", varied.output("status")) == re.sub(r"\d+ minutes?", "", varied.status)
        assert Archive(varied.workspace).next_number() == 3

    @pytest.mark.parametrize(
        ("name", "reported", "duration"),
        [(None, 1000, 15), ("short", 1000, 10), ("doubled", 2000, 15), ("richer", 1000, 15)],
    )
    def test_each_has_its_own_figures(self, varied, name, reported, duration):
        with api.open_warehouse(varied.home, release=name) as warehouse:
            assert warehouse.execute(OWED).fetchall() == [(approx(reported * (1.07 / 1.045) ** duration),)]
            assert warehouse.execute("select release, what_if from meta.release").fetchall() == [(2, name)]

    def test_the_last_ends_with_all_side_by_side_and_no_gap_without_evidence(self, varied):
        table = varied.last[varied.last.index("Unfunded liability of plans") :]
        assert re.search(r"release 2 +short +doubled +richer\n", table)
        deficits = [owed * (1.07 / 1.045) ** years - 800 for owed, years in ((1000, 10), (2000, 15))]
        gaps = [float(each) for each in re.search(r"^ESP +(.*)", table, re.M)[1].split()]
        assert gaps == approx([gaps[0]] * 3 + [gaps[0] - 1], abs=0.011)
        assert "ITA" not in table
        assert re.search(
            f"user USA 2020 USD at 4.5% +{deficits[0]:,.0f} +{deficits[1]:,.0f}\n",
            varied.output("diff", "short", "doubled", "--all"),
        )

    def test_only_what_depends_on_the_change_is_built_again(self, varied):
        richer = Archive(varied.workspace).what_ifs()[-1]
        assert [richer.tables[name]["reused"] for name in ("marts.plan_revaluations", "marts.country_outlook")] == [
            True,
            False,
        ]

    def test_its_outputs_say_that_it_is_a_what_if(self, varied):
        for command in (["explain", "city"], ["cite"]):
            assert "what-if doubled on release 2" in varied.output(*command, "--release", "doubled")
        assert "A what-if is never published" in varied.refusal("rollback", "doubled")

    def test_one_that_fails_a_check_leaves_the_earlier_one_of_its_name(self, varied, tmp_path):
        (tmp_path / "twice.csv").write_text(CITY)
        said = varied.refusal("what-if", "short", "--add", tmp_path / "twice.csv")
        assert "twice.csv, line 2" in said and "nothing has changed" in said
        assert [each.what_if for each in Archive(varied.workspace).what_ifs()] == ["short", "doubled", "richer"]
        assert untouched_by_what_ifs(varied) == varied.before

    def test_it_keeps_its_added_file_and_can_be_pinned_and_deleted(self, varied):
        assert "changed or gone" not in varied.output("pin", "cited", "--release", "doubled")
        assert "names a pinned release" in varied.refusal("what-if", "doubled", "--set", "outlook.real_return=0.02")
        assert "Unpin that first" in varied.refusal("unpin", "doubled")
        varied.output("unpin", "cited")
        assert varied.output("unpin", "doubled") == "Deleted what-if doubled.\n"
        assert "doubled" not in varied.output("releases")
