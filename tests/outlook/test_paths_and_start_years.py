"""Contributions that follow a path, and reforms that start years after the base year, against a calculation by hand."""

from functools import cache as remembered

import pytest
from pytest import approx

from pension_warehouse.catalog.caveats import code_of, sentences
from tests.by_hand.outlook import Country, people_by_age
from tests.by_hand.populations import headcount, population_file
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.outlook import test_values as constant
from tests.support import Lab

SPAIN = constant.SPAIN | {"contributions_pct_gdp": {2015: 7.1, 2026: 8.3, 2050: 9.0}}
START, GDP = 2031, 1.5e12
REFORMS = {name: reform | {"start_year": START} for name, reform in constant.REFORMS.items()}
UNDATED = {"undated": {"pension_cut": 0.05}, "undated_ages": {"pension_age_rise": 1}}
CASE = {"country": "ESP", "mode": "official"}


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    people = population_file((724, range(2010, constant.LAST_PROJECTED_YEAR + 1, 5)))
    lab = (
        Lab(tmp_path_factory.mktemp("dated"), cache).write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people)
    )
    lab.write("gdp.csv", f"series_id,country,period,value,currency\ngdp,ESP,2017,1.1e12,EUR\ngdp,ESP,2023,{GDP},EUR\n")
    lab.settings(toml("outlook.countries.ESP", SPAIN) + toml("outlook.reforms", REFORMS | UNDATED))
    yield lab.make(*(f"marts.country_{name}" for name in constant.MARTS))
    lab.close()


@remembered
def by_hand(scenario="baseline"):
    if scenario == "baseline":
        return Country(people_by_age(724, SPAIN["base_year"], constant.LAST_PROJECTED_YEAR), SPAIN, "official")
    return by_hand().reformed(**REFORMS.get(scenario) or by_hand().closings[scenario])


def test_the_gap_is_the_opening_deficit_and_the_change_to_come(valued):
    spain, deficit = by_hand(), 10.3 - (7.1 + 1.2 * 2 / 11)
    expected = spain.liabilities() | {
        "evidence": "balance",
        "deficit_pct_gdp": deficit,
        "change_to_come_pct_gdp": 100 * spain.gap() - deficit,
        "cost_of_rise_pct_gdp": 100 * spain.worth(spain.spending) / spain.worth(spain.gdp) - 10.3,
        "official_peak_pct_gdp": 13.6 * 10.3 / (9.6 + 0.8 * 2 / 7),
        "official_peak_year": 2049,
        "official_last_year": 2058,
    }
    assert_has(record(valued, "marts.country_outlook", **CASE), expected)


@pytest.mark.parametrize("scenario", ["baseline", *constant.CLOSINGS, *REFORMS])
def test_each_scenario_s_liabilities_years_and_cohorts(valued, scenario):
    expected, where = by_hand(scenario), CASE | {"scenario": scenario}
    assert_has(record(valued, "marts.country_outlook_scenarios", **where), expected.liabilities())
    assert_rows(records(valued, "marts.country_outlook_paths", "year", **where), expected.path())
    assert_rows(records(valued, "marts.country_outlook_cohorts", "birth_year", **where), expected.accounts())


def test_the_bonds_are_bought_with_the_path_s_contributions(valued):
    assert_rows(records(valued, "marts.country_outlook_bonds", "year", **CASE), by_hand().bonds())


def test_a_saving_is_lower_spending_and_higher_contributions_and_is_in_money_at_the_latest_gdp(valued):
    savings = [
        old["spending_pct_gdp"] - new["spending_pct_gdp"] + new["contributions_pct_gdp"] - old["contributions_pct_gdp"]
        for old, new in zip(by_hand().path(), by_hand("package").path(), strict=True)
    ]
    found = records(valued, "marts.country_outlook_paths", "year", **CASE, scenario="package")
    assert [row["saving_pct_gdp"] for row in found] == approx(savings, abs=1e-9)
    assert [row["saving_amount"] for row in found] == approx([each / 100 * GDP for each in savings], abs=100)
    assert {(row["currency"], row["gdp_year"]) for row in found} == {("EUR", 2023)}
    assert min(row["year"] for row in found if abs(row["saving_pct_gdp"]) > 1e-9) == START


def test_the_old_age_ratio_is_those_from_65_over_those_from_20_to_64(valued):
    old, working = (
        sum(headcount(2050, band, 724) for band in bands) for bands in (range(65, 101, 5), range(20, 65, 5))
    )
    found = record(valued, "marts.country_outlook_paths", **CASE, scenario="baseline", year=2050)
    assert found["old_age_ratio"] == approx(old / working)


@pytest.mark.parametrize(
    ("scenario", "start_year", "codes"),
    [
        ("baseline", None, []),
        ("cuts", START, []),
        ("earlier", START, []),
        ("later", START, ["extra_work_earns_nothing"]),
        ("undated", 2018, ["reform_starts_in_the_past"]),
        ("undated_ages", 2018, ["reform_starts_in_the_past", "extra_work_earns_nothing"]),
        ("raise_pension_age", 2018, ["reform_starts_in_the_past", "extra_work_earns_nothing"]),
    ],
)
def test_a_start_in_the_past_and_a_later_pension_age_are_major_caveats_on_their_own_row(
    valued, scenario, start_year, codes
):
    row = record(valued, "marts.country_outlook_scenarios", **CASE, scenario=scenario)
    countrys = sentences(record(valued, "marts.country_outlook", **CASE)["main_caveats"])
    assert row["start_year"] == start_year
    assert [code_of(said) for said in sentences(row["main_caveats"]) if said not in countrys] == codes
