"""A made-up Spain with a fund, a deficit and a maturing scheme, valued with no setting at its default."""

from dataclasses import replace
from functools import cache as remembered

import pytest

from tests.by_hand.national import Nation
from tests.by_hand.populations import made_up_people, population_file
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.support import Lab

METHOD = {
    "work_age": 25, "pension_age": 65, "career_years": 35, "earnings_rise": 0.013, "earnings_peak_age": 54,
    "discount_rate": 0.045, "final_discount_rate": 0.027, "discount_falls_after_years": 12,
    "discount_settles_after_years": 47, "horizon_years": 120, "age_rise_starts_after_years": 8,
    "age_rise_phase_in_years": 14, "mixed_age_increase": 3.5,
}  # fmt: skip
SETTINGS = METHOD | {
    "productivity_growth": 0.011, "discount_shifts": [-0.006], "longer_horizon_years": 35,
    "reforms": {
        "later": {"pension_age": 68.5, "starts_after_years": 3, "phase_in_years": 21},
        "leaner": {"accrual_rate": 0.021, "earnings_elasticity": 0.6, "indexation": 0.004, "countries": ["ESP"]},
        "dearer": {"contributions_pct_gdp": 12.5},
        "cheaper": {"contribution_change_pct_gdp": -7.5},
    },
}  # fmt: skip
SERIES = """
    series_id,country,period,value
    public_pension_spending_pct_gdp,ESP,2015,9.3
    pension_contributions_pct_gdp,ESP,2015,8.6
    public_pension_assets_pct_gdp,ESP,2015,23
    public_pension_assets_pct_gdp,ESP,2014,77
    productivity_growth_pct,ESP,2015,1.6
    first_pension_growth_pct,ESP,2015,2.7
    first_pension_growth_until,ESP,2015,2027
    eligibility_ratio,ESP,2015,0.91
    employment_ratio,ESP,2015,0.72
    public_pension_spending_pct_gdp,ITA,2015,6.4
    public_pension_spending_pct_gdp,NOR,2015,5.2
    public_pension_assets_pct_gdp,NOR,2015,950
"""
CODES = {"ESP": 724, "ITA": 380, "NOR": 578}
SPAIN = Nation(
    METHOD,
    made_up_people(CODES["ESP"], 2015, 2100),
    spending=9.3,
    contributions=8.6,
    assets=23,
    productivity=0.016,
    maturing_growth=0.027,
    maturing_years=2027 - 2015,
    eligibility=0.91,
    employment=0.72,
)
REFORMS = {
    "later": {"age_increase": 3.5, "phasing": {"age_rise_starts_after_years": 3, "age_rise_phase_in_years": 21}},
    "leaner": {"accrual_rate": 0.021, "elasticity": 0.6, "indexation": 0.004},
    "dearer": {"contribution_change": 12.5 - 8.6},
    "cheaper": {"contribution_change": -7.5},
}
FINANCING = ("pay_as_you_go", "funding", "reduced_uprating", "pension_age", "mixed")
KINDS = {"baseline": "baseline"} | dict.fromkeys(FINANCING, "financing") | dict.fromkeys(REFORMS, "reform")
MAIN_PATH = {"country": "ESP", "base_year": 2015, "discount_shift": 0}
MARTS = ("marts.national_liabilities", "marts.national_scenarios", "marts.national_projections")


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    people = population_file(*((code, range(2010, 2101, 5)) for code in CODES.values()))
    lab = Lab(tmp_path_factory.mktemp("national"), cache).settings(toml("national", SETTINGS))
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).write("series.csv", SERIES).make(*MARTS)
    yield lab
    lab.close()


@remembered
def spain_under(scenario):
    return replace(SPAIN, **REFORMS[scenario]) if scenario in REFORMS else SPAIN.under(scenario)


def liabilities(nation):
    """The measures of marts.national_liabilities, each from the accounts of the generations that it covers."""
    members, entrants = nation.account_of("retired", "workforce"), nation.account_of("children", "unborn")
    everyone = nation.account_of(*nation.generations)
    paying_their_way = entrants["future_rights_pct_gdp"] / entrants["future_contributions_pct_gdp"]
    return {
        "accrued_pct_gdp": everyone["accrued_pct_gdp"],
        "accrued_retired_pct_gdp": nation.account_of("retired")["accrued_pct_gdp"],
        "accrued_workforce_pct_gdp": nation.account_of("workforce")["accrued_pct_gdp"],
        "accrued_net_pct_gdp": everyone["accrued_pct_gdp"] - nation.assets,
        "closed_group_gross_pct_gdp": members["accrued_pct_gdp"] + members["future_rights_pct_gdp"],
        "closed_group_net_pct_gdp": members["account_pct_gdp"] - nation.assets,
        "new_entrant_gross_pct_gdp": entrants["future_rights_pct_gdp"],
        "new_entrant_net_pct_gdp": entrants["account_pct_gdp"],
        "new_entrant_contributions_pct_gdp": nation.contributions * paying_their_way,
        "future_rights_pct_gdp": everyone["future_rights_pct_gdp"],
        "future_contributions_pct_gdp": nation.contributions * nation.value(nation.gdp),
        "gross_liability_pct_gdp": nation.value(lambda t: nation.totals[t].pensions),
        "net_liability_pct_gdp": nation.net_liability,
    }


@pytest.mark.parametrize("shift", [0, -0.006])
def test_each_measure_of_the_liability_on_each_discount_path(valued, shift):
    row = record(valued, "marts.national_liabilities", country="ESP", discount_shift=shift)
    assert_has(row, liabilities(replace(SPAIN, shift=shift)))


def test_the_longer_horizon_shows_its_own_net_liability(valued):
    longer = replace(SPAIN, method=METHOD | {"horizon_years": 120 + 35}, shift=-0.006)
    row = record(valued, "marts.national_liabilities", country="ESP", discount_shift=-0.006)
    assert_has(row, {"horizon_year": 2135, "longer_horizon_net_liability_pct_gdp": longer.net_liability})


def test_the_base_year_s_own_figures_are_shown_and_nothing_is_assumed(valued):
    given = {"spending_pct_gdp": 9.3, "contributions_pct_gdp": 8.6, "assets_pct_gdp": 23, "productivity_growth": 0.016}
    assert_has(record(valued, "marts.national_liabilities", **MAIN_PATH), given | {"note": None})


def test_a_country_with_spending_alone_is_in_balance_without_a_fund_and_says_so(valued):
    italy = Nation(
        METHOD, made_up_people(CODES["ITA"], 2015, 2100), spending=6.4, contributions=6.4, productivity=0.011
    )
    note = "Contributions are assumed to equal base-year spending. No reserve fund is assumed."
    case = {"country": "ITA", "discount_shift": 0}
    assert_has(record(valued, "marts.national_liabilities", **case), liabilities(italy) | {"note": note})
    assert_rows(records(valued, "marts.national_projections", "year", **case, scenario="baseline"), italy.projection())


@pytest.mark.parametrize("scenario", KINDS)
def test_a_scenario_s_instrument_liability_transfer_and_peaks(valued, scenario):
    nation = spain_under(scenario)
    change = {"kind": KINDS[scenario], "change_from_baseline_pct_gdp": nation.net_liability - SPAIN.net_liability}
    row = record(valued, "marts.national_scenarios", **MAIN_PATH, scenario=scenario)
    assert_has(row, nation.summary() | change | {"gap_reason": None}, tolerance=1e-8)


@pytest.mark.parametrize("scenario", KINDS)
def test_a_scenario_s_flows_and_fund_in_every_year(valued, scenario):
    expected = [row | {"year": year} for year, row in enumerate(spain_under(scenario).projection(), start=2015)]
    rows = records(valued, "marts.national_projections", "year", **MAIN_PATH, scenario=scenario)
    assert_rows(rows, expected, tolerance=1e-7)


@pytest.mark.parametrize("scenario", ["baseline", "pay_as_you_go", "later", "leaner"])
def test_each_cohort_s_account_is_its_pensions_less_its_contributions(valued, scenario):
    nation = spain_under(scenario)
    expected = [
        {"born_from": 2015 - age - 4, "born_to": 2015 - age, "generation": generation} | nation.account(age)
        for generation, ages in nation.generations.items()
        for age in reversed(ages)
    ]
    assert_rows(records(valued, "marts.cohort_accounts", "born_from", **MAIN_PATH, scenario=scenario), expected)


@pytest.mark.parametrize("scenario", ["baseline", "mixed"])
@pytest.mark.parametrize("generation", SPAIN.generations)
def test_a_generation_s_account_is_that_of_its_cohorts(valued, generation, scenario):
    row = record(valued, "marts.generational_accounts", **MAIN_PATH, scenario=scenario, generation=generation)
    assert_has(row, spain_under(scenario).account_of(generation))


def test_a_reform_applies_only_to_the_countries_that_it_names_and_italy_s_own_only_in_1990(valued):
    scenarios = valued.rows("select distinct scenario from marts.national_scenarios where country = 'ITA'")
    assert {name for (name,) in scenarios} == KINDS.keys() - {"leaner"}


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        ("cheaper", "Contributions would be below zero."),
        ("funding", "The assets exceed all rights, so no contribution rate of 0 or more leaves exactly nothing."),
        ("reduced_uprating", "No earnings elasticity between 0 and 2 closes the gap."),
        ("pension_age", "No change in the pension age between -10 and 30 closes the gap."),
    ],
)
def test_a_scenario_that_cannot_come_about_has_a_reason_and_no_figures(valued, scenario, reason):
    case = {"country": "NOR", "discount_shift": 0, "scenario": scenario}
    assert_has(
        record(valued, "marts.national_scenarios", **case), {"gap_reason": reason, "net_liability_pct_gdp": None}
    )
    assert records(valued, "marts.national_projections", **case) == []
