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


def test_the_treasurys_past_years_are_fetched_once_for_dollar_plans(lab, mirror):
    lab.write("city.csv", plans("1980-06-30", "2010-06-30")).write("euro.csv", plans("2012-06-30", currency="EUR"))
    lab.settings('[pull]\npause_seconds = 0\n[pull.sources.yields]\nservice = "us_treasury"')
    pull(lab)
    this_year = date.today().year
    assert [int(path.split("/")[-2]) for path in mirror.requests] == [this_year, this_year - 1, 2010]
    assert pull(lab)["yields"].status == "unchanged"
    assert sum("/2010/" in path for path in mirror.requests) == 1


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
