"""EIOPA's months and the Treasury's years follow the valuations in data/raw."""

from datetime import date

import pytest

from pension_warehouse.settings import load_settings
from pension_warehouse.sources.pulling import valuations
from pension_warehouse.sources.pulling.eiopa_months import monthly_files
from pension_warehouse.sources.pulling.run import pull_sources
from pension_warehouse.sources.pulling.web_pages import links_in
from tests.sources.pulling.loopback import EIOPA_EARLIER_PAGE, EIOPA_PAGE, web_page
from tests.support import PLANS, sample

pytestmark = pytest.mark.slow
LATEST = date(2026, 8, 31)
CURVES = '[pull]\npause_seconds = 0\n[pull.sources.curves]\nservice = "eiopa"\n'
YIELDS = '[pull]\npause_seconds = 0\nretries = 0\n[pull.sources.yields]\nstandard = "treasury_yields"\n'
GOVERNMENT = '[bases.government]\nfollows = "government"\n'
THIS_YEAR = date.today().year
TABLE_29 = '[pull.sources.table_29]\nservice = "eurostat"\nid = "nasa_10_pens1"\n'


def plans(*days, currency="USD"):
    return "\n".join([PLANS, *(f"city,USA,{day},{currency},1000,7%,800" for day in days)])


def pull(lab, **options):
    results = pull_sources(lab.workspace, load_settings(lab.workspace.settings_file), **options)
    return {result.name: result for result in results}


@pytest.mark.parametrize(
    ("page", "months"),
    [
        ("rfr_page.html", ["2026-08-31", "2026-07-31", "2023-01-31", "2022-12-31"]),
        ("rfr_previous_releases.html", ["2022-11-30", "2022-10-31", "2022-09-30", "2015-12-31", "2016-01-31"]),
    ],
)
def test_the_real_pages_give_their_months_and_no_look_alike(page, months):
    links = links_in(sample(f"services/eiopa/{page}").read_text("utf-8"))
    assert [str(month) for month in monthly_files(links)] == months


def test_the_latest_month_and_those_needed_are_fetched_once(lab, mirror):
    lab.write("city.csv", plans("2008-12-31", "2021-07-15", "2023-03-15")).settings(CURVES + TABLE_29)
    assert pull(lab)["curves"].status == "downloaded"
    assert sorted(mirror.months_sent) == [date(2018, 12, 31), date(2021, 6, 30), date(2021, 12, 31), LATEST]
    assert (pull(lab)["curves"].status, len(mirror.months_sent)) == ("unchanged", 4)
    lab.settings(f"{CURVES}[revaluation]\nmax_quote_age_days = 60")
    pull(lab)
    assert mirror.months_sent[4:] == [date(2023, 1, 31)]


def test_the_page_of_earlier_months_is_read_only_when_needed(lab, mirror):
    pull(lab.write("city.csv", plans("2008-12-31", "2023-01-31")).settings(CURVES))
    assert EIOPA_EARLIER_PAGE not in mirror.requests


def test_a_damaged_month_is_fetched_again(lab, mirror):
    pull(lab.write("city.csv", plans("2023-01-31")).settings(CURVES))
    pull(lab.write("pulled/curves/2023-01/EIOPA_RFR_20230131.zip", b"damaged"))
    assert mirror.months_sent == [LATEST, date(2023, 1, 31), date(2023, 1, 31)]


def test_one_bad_month_does_not_cost_the_others(lab, mirror):
    mirror.overrides["20230131"] = lambda: (200, b"PK\x03\x04 cut off")
    result = pull(lab.write("city.csv", plans("2023-01-31", "2021-06-30")).settings(CURVES))["curves"]
    assert (result.status, result.detail[:33]) == ("failed", "2023-01: the reply cannot be read")
    assert mirror.months_sent == [LATEST, date(2021, 6, 30)]


def test_a_page_without_months_is_explained(lab, mirror):
    mirror.overrides[EIOPA_PAGE] = lambda: (200, web_page("Sign in"))
    assert "lists no file under" in pull(lab.settings(CURVES))["curves"].detail


def test_only_the_latest_month_can_be_stale(lab, mirror):
    pull(lab.write("city.csv", plans("2023-01-31")).settings(f"{CURVES}max_data_age_days = 1"))
    rows = lab.make("meta.sources").rows("select note from meta.sources where address is not null order by source_file")
    assert rows == [(None,), ("Source curves is stale: its data end on 2026-08-31.",)]


def test_files_are_not_read_again_to_learn_their_dates(lab, mirror, monkeypatch):
    read, original = [], valuations.read_file
    monkeypatch.setattr(valuations, "read_file", lambda name, *rest: read.append(name) or original(name, *rest))
    lab.write("city.csv", plans("2023-01-31")).settings(CURVES + TABLE_29)
    pull(lab)
    pull(lab)
    assert read == ["city.csv"]
    pull(lab.write("city.csv", plans("2016-01-31", "2023-01-31")))
    assert (read, mirror.months_sent[-1]) == (["city.csv"] * 2, date(2016, 1, 31))


def years_asked(mirror):
    return [int(path.split("/")[-2]) for path in mirror.requests]


def test_the_treasurys_past_years_are_fetched_once_and_only_for_a_basis_that_needs_them(lab, mirror):
    lab.write("city.csv", plans("1980-06-30", "2010-06-30")).write("euro.csv", plans("2012-06-30", currency="EUR"))
    pull(lab.settings(YIELDS))
    assert years_asked(mirror) == [THIS_YEAR, THIS_YEAR - 1]
    pull(lab.settings(YIELDS + GOVERNMENT), part="essential")
    assert 2010 not in years_asked(mirror)
    pull(lab)
    assert pull(lab)["yields"].status == "unchanged"
    assert [year for year in years_asked(mirror) if year < THIS_YEAR - 1] == [2010]


def test_a_plan_on_the_treasurys_curve_needs_its_year(lab, mirror):
    lab.write("city.csv", f"{PLANS},curve_id\ncity,USA,2010-06-30,USD,1000,,800,us-treasury").settings(YIELDS)
    pull(lab)
    assert years_asked(mirror)[2:] == [2010]


def test_the_essential_pull_takes_the_latest_month_and_the_rest_takes_the_others(lab, mirror):
    lab.write("city.csv", plans("2023-01-31")).settings(CURVES)
    pull(lab, part="essential")
    assert mirror.months_sent == [LATEST]
    pull(lab, part="rest")
    assert mirror.months_sent == [LATEST, date(2023, 1, 31)]


@pytest.mark.parametrize("answer", [(503, b""), (403, b""), (429, b""), (404, b""), (200, b"")], ids=str)
def test_failed_years_do_not_cost_the_others(lab, mirror, answer):
    mirror.overrides |= {f"/{year}/": lambda: answer for year in (2013, 2012, 2010)}
    lab.write("city.csv", plans(*(f"{year}-06-30" for year in range(2009, 2014)))).settings(YIELDS + GOVERNMENT)
    result = pull(lab)["yields"]
    assert (result.status, result.detail[:18]) == ("failed", "2013, 2012, 2010: ")
    assert {"2009", "2011"} < {folder.name for folder in (lab.workspace.raw / "pulled" / "yields").iterdir()}


@pytest.mark.parametrize(("answer", "asked"), [((503, b""), 3), ((429, b"", {"Retry-After": "3600"}), 1)])
def test_a_service_that_is_down_is_not_asked_for_every_year(lab, mirror, answer, asked):
    mirror.overrides["daily-treasury"] = lambda: answer
    lab.write("city.csv", plans("2009-06-30", "2010-06-30")).settings(YIELDS + GOVERNMENT)
    assert "after which no more were asked for" in pull(lab)["yields"].detail
    assert len(mirror.requests) == asked


@pytest.mark.parametrize("answer", [(404, b""), (200, web_page("Moved"))], ids=["gone", "changed"])
def test_the_page_of_earlier_months_does_not_cost_the_later_ones(lab, mirror, answer):
    mirror.overrides["previous-releases"] = lambda: answer
    result = pull(lab.write("city.csv", plans("2021-06-30", "2023-01-31")).settings(CURVES))["curves"]
    assert (result.detail[:26], mirror.months_sent) == ("the page of earlier months", [LATEST, date(2023, 1, 31)])


def test_a_silent_source_of_plans_does_not_hold_back_the_curves(lab, mirror):
    mirror.overrides["/api/?"] = mirror.silence
    sources = f'{CURVES}{TABLE_29}[pull.sources.plans]\nservice = "ppd"'
    lab.write("city.csv", plans("2008-12-31"))
    lab.settings(sources.replace("[pull]", "[pull]\ntimeout_seconds = 3600\nmax_refresh_delay_seconds = 10"))
    results = pull(lab, before_refresh=True)
    assert {name: result.status for name, result in results.items()} == {
        "table_29": "downloaded",
        "curves": "downloaded",
        "plans": "failed",
    }
    assert "pensions pull plans" in results["plans"].detail and date(2021, 12, 31) in mirror.months_sent
