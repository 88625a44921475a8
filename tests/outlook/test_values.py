"""A made-up Spain with a fund, a deficit and rising pension ages, and countries whose gaps are hard to close."""

from functools import cache as remembered

import pytest

from tests.by_hand.outlook import Country, people_by_age
from tests.by_hand.populations import population_file
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.support import Lab

CODES = {"ESP": 724, "ITA": 380, "NOR": 578, "FRA": 250, "GRC": 300, "PRT": 620, "KOR": 410, "POL": 616}
MODES = ("official", "ageing_only")
LAST_PROJECTED_YEAR = 2090
# The base year is between two counts, and its spending is not the official path's.
SPAIN = {
    "base_year": 2017, "spending_pct_gdp": 10.3, "contributions_pct_gdp": 7.4, "fund_pct_gdp": 23,
    "official_spending_pct_gdp": {2015: 9.6, 2022: 10.4, 2030: 11.9, 2040: 13.2, 2049: 13.6, 2058: 12.7},
    "pension_age": {1948: 62.4, 1965: 64.75, 1992: 67.3}, "first_pension": {2005: 1.15, 2024: 1.05, 2061: 0.88},
    "wage_indexation": 0.3, "payroll_pct_gdp": 46, "wage_growth": 0.012, "real_return": 0.034, "inflation": 0.026,
}  # fmt: skip
WITHOUT_OFFICIAL_PATH = {name: value for name, value in SPAIN.items() if name != "official_spending_pct_gdp"}
COUNTRIES = {
    "ESP": SPAIN,
    # Collects next to nothing and is deep in debt, so that only higher contributions could close its gap.
    "ITA": WITHOUT_OFFICIAL_PATH | {"contributions_pct_gdp": 0.4, "fund_pct_gdp": -160},
    # Its fund would pay all pensions for ever.
    "NOR": WITHOUT_OFFICIAL_PATH | {"spending_pct_gdp": 5.2, "contributions_pct_gdp": 6.1, "fund_pct_gdp": 950},
    # Pensions take about half of payroll, and the return is under a point above wage growth.
    "FRA": WITHOUT_OFFICIAL_PATH | {"payroll_pct_gdp": 19.5, "real_return": 0.02},
    # Has a small surplus. Its pension age is a whole number, so one cohort retires just as the base year ends.
    "GRC": WITHOUT_OFFICIAL_PATH
    | {"base_year": 2020, "contributions_pct_gdp": 10.2, "fund_pct_gdp": 41}
    | {"pension_age": {2000: 66}},
    # Its pensions cost more than all pay.
    "PRT": WITHOUT_OFFICIAL_PATH | {"payroll_pct_gdp": 7.8, "fund_pct_gdp": -70},
    # Lives off a large fund that earns little.
    "KOR": WITHOUT_OFFICIAL_PATH | {"contributions_pct_gdp": 4, "fund_pct_gdp": 400, "real_return": 0.018},
    # Its deficit is just too large for the Dutch rule.
    "POL": WITHOUT_OFFICIAL_PATH | {"contributions_pct_gdp": 5.9},
}
CLOSINGS = ("raise_contributions", "cut_all_pensions", "cut_new_pensions", "raise_pension_age")
REFORMS = {
    "later": {"pension_age_rise": 2.6, "phase_in_years": 17},
    "earlier": {"pension_age_rise": -4.5, "phase_in_years": 2},
    "new_ages": {"pension_age": {1950: 57.2, 1960: 66.1, 1985: 69.4}},
    "leaner": {"first_pension": {2010: 1.0, 2045: 0.7}},
    "indexed": {"wage_indexation": 0.85},
    "cuts": {"pension_cut": 0.04, "new_pension_cut": 0.11},
    "dearer": {"contributions_pct_gdp": 12.5},
    "cheaper": {"contribution_change_pct_gdp": -1.7},
    "package": {
        "countries": ["ESP"], "pension_age": {1955: 64.5, 1990: 68.2}, "pension_age_rise": 1.3, "phase_in_years": 6,
        "first_pension": {2020: 1.02, 2050: 0.8}, "wage_indexation": 0.1, "pension_cut": -0.02,
        "new_pension_cut": 0.05, "contribution_change_pct_gdp": 0.8,
    },
}  # fmt: skip
KINDS = {"baseline": "baseline"} | dict.fromkeys(CLOSINGS, "closing") | dict.fromkeys(REFORMS, "reform")
MARTS = ("outlook", "outlook_scenarios", "outlook_paths", "outlook_cohorts", "outlook_bonds")
in_both_modes = pytest.mark.parametrize("mode", MODES)
in_every_scenario = pytest.mark.parametrize("scenario", KINDS)


def with_countries(lab, countries, other_settings):
    """Gives the lab these countries' populations and settings."""
    people = population_file(*((CODES[name], range(2010, LAST_PROJECTED_YEAR + 1, 5)) for name in countries))
    settings = "".join(toml(f"outlook.countries.{name}", COUNTRIES[name]) for name in countries)
    return lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).settings(settings + other_settings)


@remembered
def by_hand(country, mode="ageing_only"):
    settings = COUNTRIES[country]
    return Country(people_by_age(CODES[country], settings["base_year"], LAST_PROJECTED_YEAR), settings, mode)


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("outlook"), cache)
    with_countries(lab, ("ESP", "FRA", "GRC", "ITA", "NOR", "PRT"), toml("outlook.reforms", REFORMS))
    yield lab.make(*(f"marts.country_{name}" for name in MARTS))
    lab.close()


@remembered
def scenario_by_hand(country, mode, scenario):
    baseline = by_hand(country, mode)
    if scenario == "baseline":
        return baseline
    return baseline.reformed(**REFORMS.get(scenario) or baseline.closings[scenario])


def scenario_row(country, mode, scenario):
    baseline, changed = by_hand(country, mode), scenario_by_hand(country, mode, scenario)
    return changed.liabilities() | {
        "kind": KINDS[scenario],
        "contribution_change_pct_gdp": 100 * (changed.share - baseline.share),
        "pension_cut": changed.reform.get("pension_cut", 0),
        "new_pension_cut": changed.reform.get("new_pension_cut", 0),
        "pension_age_rise": None
        if "pension_age" in changed.reform
        else changed.cohorts[-1].pension_age - baseline.cohorts[-1].pension_age,
        "baseline_gap_pct_gdp": 100 * baseline.gap(),
        "gap_change_pct_gdp": 100 * (changed.gap() - baseline.gap()),
        "gap_reason": None,
    }


@in_both_modes
def test_the_liabilities_and_the_gap_are_the_present_values_of_the_cohorts_flows(valued, mode):
    spain = by_hand("ESP", mode)
    other_returns = {
        "gap_return_down_pct_gdp": 100 * spain.at_return(-0.01).gap(),
        "gap_return_up_pct_gdp": 100 * spain.at_return(0.01).gap(),
    }
    assert_has(record(valued, "marts.country_outlook", country="ESP", mode=mode), spain.liabilities() | other_returns)


@in_both_modes
def test_the_headline_repeats_the_figures_that_were_given(valued, mode):
    given = {
        "base_year": 2017, "spending_pct_gdp": 10.3, "contributions_pct_gdp": 7.4, "contributions_are_assumed": False,
        "fund_pct_gdp": 23, "real_return": 0.034, "real_wage_growth": 0.012,
    }  # fmt: skip
    assert_has(record(valued, "marts.country_outlook", country="ESP", mode=mode), given)


def test_there_is_no_gap_at_a_lower_return_that_is_not_above_wage_growth(valued):
    expected = {"gap_return_down_pct_gdp": None, "gap_return_up_pct_gdp": 100 * by_hand("FRA").at_return(0.01).gap()}
    assert_has(record(valued, "marts.country_outlook", country="FRA"), by_hand("FRA").liabilities() | expected)


def test_a_reform_applies_to_the_countries_that_it_names_or_else_to_all(valued):
    found = "select distinct scenario from marts.country_outlook_scenarios where country = '{}'"
    assert {name for (name,) in valued.rows(found.format("ESP"))} == set(KINDS)
    assert {name for (name,) in valued.rows(found.format("GRC"))} == set(KINDS) - {"package"}


@in_both_modes
@in_every_scenario
def test_each_scenario_gives_its_changes_and_the_liabilities_after_them(valued, mode, scenario):
    found = record(valued, "marts.country_outlook_scenarios", country="ESP", mode=mode, scenario=scenario)
    assert_has(found, scenario_row("ESP", mode, scenario))


@in_both_modes
@in_every_scenario
def test_each_scenario_has_its_own_spending_contributions_and_fund_in_every_year(valued, mode, scenario):
    found = records(valued, "marts.country_outlook_paths", "year", country="ESP", mode=mode, scenario=scenario)
    assert_rows(found, scenario_by_hand("ESP", mode, scenario).path())


@in_both_modes
@in_every_scenario
def test_a_cohort_s_account_is_its_pensions_less_its_contributions(valued, mode, scenario):
    found = records(valued, "marts.country_outlook_cohorts", "birth_year", country="ESP", mode=mode, scenario=scenario)
    assert_rows(found, scenario_by_hand("ESP", mode, scenario).accounts())


def test_only_the_official_baseline_is_on_the_official_path_and_only_until_it_ends(valued):
    assert valued.rows(
        "select country, mode, scenario, list(year order by year) from marts.country_outlook_paths where on_official_path group by all"
    ) == [("ESP", "official", "baseline", list(range(2017, 2059)))]


@in_both_modes
def test_bonds_build_up_as_the_closed_scheme_s_debt_runs_off(valued, mode):
    found = records(valued, "marts.country_outlook_bonds", "year", country="ESP", mode=mode)
    assert_rows(found, by_hand("ESP", mode).bonds())


@pytest.mark.parametrize("scenario", CLOSINGS)
def test_a_surplus_is_closed_by_lower_contributions_higher_pensions_or_earlier_retirement(valued, scenario):
    (change,) = by_hand("GRC").closings[scenario].values()
    assert change < 0
    found = record(valued, "marts.country_outlook_scenarios", country="GRC", scenario=scenario)
    assert_has(found, scenario_row("GRC", "ageing_only", scenario))


def test_those_who_retire_as_the_base_year_ends_have_a_new_pension(valued):
    found = records(valued, "marts.country_outlook_cohorts", "birth_year", country="GRC", scenario="cuts")
    assert_rows(found, scenario_by_hand("GRC", "ageing_only", "cuts").accounts())
    assert min(row["birth_year"] for row in found if row["generation"] == "workforce") == 2020 - 65


def assert_has_no_figures(lab, country, scenario, reason):
    """The scenario keeps its row, with the baseline's gap and the reason, and has no path or cohorts."""
    case = {"country": country, "scenario": scenario}
    expected = dict.fromkeys(scenario_row(country, "ageing_only", "baseline")) | {
        "kind": KINDS[scenario],
        "baseline_gap_pct_gdp": 100 * by_hand(country).gap(),
        "gap_reason": reason,
        "caveats": record(lab, "marts.country_outlook", country=country)["caveats"],
    }
    assert_has(record(lab, "marts.country_outlook_scenarios", **case), expected)
    assert not records(lab, "marts.country_outlook_paths", **case)
    assert not records(lab, "marts.country_outlook_cohorts", **case)


def test_no_cut_goes_beyond_the_whole_pension(valued):
    needed = by_hand("ITA").closings
    assert 1 < needed["cut_all_pensions"]["pension_cut"] < needed["cut_new_pensions"]["new_pension_cut"]
    assert_has_no_figures(
        valued, "ITA", "cut_all_pensions", "Abolishing every pension would not pay off the opening debt."
    )
    assert_has_no_figures(valued, "ITA", "cut_new_pensions", "Abolishing every new pension would not close the gap.")


def test_the_pension_age_rises_by_at_most_15_years(valued):
    assert by_hand("ITA").reformed(pension_age_rise=15).gap() > 0
    assert_has_no_figures(valued, "ITA", "raise_pension_age", "A pension age 15 years higher would not close the gap.")


def test_the_pension_age_falls_by_at_most_5_years(valued):
    assert by_hand("NOR").reformed(pension_age_rise=-5).gap() < 0
    assert_has_no_figures(
        valued, "NOR", "raise_pension_age", "A pension age 5 years lower would still leave a surplus."
    )


def test_contributions_do_not_fall_below_zero_to_use_up_a_surplus(valued):
    assert by_hand("NOR").reformed(contributions_pct_gdp=0).gap() < 0
    reason = "The fund would pay for every pension with no contributions at all."
    assert_has_no_figures(valued, "NOR", "raise_contributions", reason)


def test_contributions_do_not_rise_to_all_pay(valued):
    needed = 100 * (by_hand("PRT").share + by_hand("PRT").gap())
    assert needed > COUNTRIES["PRT"]["payroll_pct_gdp"]
    reason = f"Contributions would have to be {needed:.0f}% of GDP, which is all pay or more."
    assert_has_no_figures(valued, "PRT", "raise_contributions", reason)


def test_a_reform_cannot_take_contributions_below_zero(valued):
    assert_has_no_figures(valued, "ITA", "cheaper", "Contributions would be below zero.")


def test_one_failure_to_close_the_gap_leaves_the_other_ways_and_raises_no_warning(valued):
    found = record(valued, "marts.country_outlook_scenarios", country="ITA", scenario="raise_contributions")
    assert_has(found, scenario_row("ITA", "ageing_only", "raise_contributions"))
    assert list(valued.warnings()) == ["some_plan_is_loaded"]
