"""A system from the warehouse is displayed with what the marts know of it."""

from dataclasses import replace

import pytest
from pytest import approx

from pension_warehouse import api
from tests.by_hand.populations import population_file
from tests.by_hand.results import record
from tests.support import Lab

PEOPLE = population_file((40, range(2020, 2101, 5)), (300, range(2020, 2101, 5)))
# Greece's indexation is not known, and its pension age is not given.
SETTINGS = """
    [outlook.countries.AUT]
    official_spending_pct_gdp = { 2022 = 13, 2030 = 14 }
    contributions_pct_gdp = 10
    pension_age = 63
    wage_indexation = 0.2
    [outlook.countries.GRC]
    official_spending_pct_gdp = { 2022 = 15, 2030 = 14 }
    contributions_pct_gdp = 12
"""


@pytest.fixture(scope="module")
def countries(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("countries"))
    lab.write("wpp2019/popM.txt", PEOPLE).write("wpp2019/popF.txt", PEOPLE).settings(SETTINGS)
    lab.make("marts.country_outlook", "marts.country_outlook_paths")
    yield lab
    lab.close()


def outlook_of(lab, country):
    return api.Outlook(api.pension_system(lab.build.connection, country))


def test_the_display_and_the_frame_agree_with_the_marts(countries):
    outlook, row = (
        outlook_of(countries, "AUT"),
        record(countries, "marts.country_outlook", country="AUT", mode="official"),
    )
    assert repr(outlook).startswith("Outlook of AUT from 2022 (evidence: balance)")
    assert f"{row['gap_pct_gdp']:+.2f}% of GDP a year" in repr(outlook)
    paths = countries.build.connection.sql(
        "from marts.country_outlook_paths where country = 'AUT' and mode = 'official' and scenario = 'baseline' order by year"
    ).df()
    for name in ("year", "spending_pct_gdp", "contributions_pct_gdp", "fund_pct_gdp", "on_official_path"):
        assert list(outlook.to_frame()[name]) == approx(list(paths[name])), name


def test_the_main_caveats_go_with_the_published_figures_alone(countries):
    outlook = outlook_of(countries, "GRC")
    caveats = record(countries, "marts.country_outlook", country="GRC", mode="official")["main_caveats"]
    assert set(caveats.split(" | ")) <= set(repr(outlook).splitlines())
    assert set(outlook.to_frame()["main_caveats"]) == {caveats}
    assert "GRC" not in repr(api.Outlook(replace(outlook.system, pension_age=67)))


@pytest.mark.parametrize(("country", "is_costed"), [("AUT", True), ("GRC", False)])
def test_indexation_is_costed_only_against_a_known_rule(countries, country, is_costed):
    reformed = outlook_of(countries, country).reformed(api.OutlookReform(wage_indexation=0))
    assert ("Saving in" in repr(reformed), "not costed" not in repr(reformed)) == (is_costed, is_costed)
    assert set(reformed.to_frame()["saving_pct_gdp"].notna()) == {is_costed}
