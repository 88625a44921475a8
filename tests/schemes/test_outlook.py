"""The cohort model of a country: an example small enough to work by hand, and its identities."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pension_warehouse import api

RULES = ["swedish", "canadian", "german", "dutch"]
# Ages 0 and 1 work on equal pay, and age 2 is retired. There are 100 of each, once the retired have caught up.
SMALL = api.PensionSystem(
    base_year=0,
    population=np.array([[100, 100, 50], [100, 100, 80], [100, 100, 100]]),
    spending=10,
    contributions=10,
    pension_age=2,
    official_spending={0: 10, 1: 15, 2: 18},
    assumptions=api.OutlookAssumptions(wage_growth=0, real_return=0.25, payroll=40, work_age=0, earnings_rise=0),
)
AGES = np.arange(105)


def ageing_population():
    """Births swing and fall, and lives lengthen, for 60 years."""
    year = np.arange(61)[:, None]
    births = (1 + 0.2 * np.sin((year - AGES) / 6)) * 0.997 ** (year - AGES)
    return births * np.exp(-((AGES / (82 + year / 10)) ** 7))


COUNTRY = api.PensionSystem(
    base_year=2021,
    population=ageing_population(),
    spending=0.11,
    contributions=0.09,
    fund=0.3,
    pension_age={1955: 61.4, 1995: 66.7},
    first_pension={2025: 1, 2060: 0.9},
    official_spending={2023: 0.10, 2040: 0.125, 2065: 0.12},
)


def stationary(survivors):
    assumptions = api.OutlookAssumptions(wage_indexation=1)
    return api.Outlook(api.PensionSystem(2020, np.array([survivors]), 0.1, 0.1, 64, assumptions=assumptions))


def test_the_small_example_s_spending_and_calibration():
    assert api.Outlook(replace(SMALL, official_spending=None)).spending[:4] == approx([10, 16, 20, 20])
    outlook = api.Outlook(SMALL)
    assert outlook.calibration_factor[:4] == approx([1, 15 / 16, 18 / 20, 18 / 20])
    assert outlook.spending[:4] == approx([10, 15, 18, 18])


def test_the_small_example_s_liabilities_and_gap():
    outlook = api.Outlook(SMALL)
    assert outlook.accrued_liability() == approx(0.8 * 15 + 0.64 * 9)
    assert outlook.open_liability() == approx(69.6 - 40)
    assert outlook.gap() == approx(7.4)
    assert api.BalanceSheets(outlook).sustainable_factor() == approx(2 / 3)


def test_the_small_example_under_the_swedish_rule():
    opening, first, *_ = api.BalanceSheets(api.Outlook(SMALL)).run(api.balancing_rule("swedish")).years
    assert (opening.turnover_duration, opening.contribution_asset) == approx((1.5, 15))
    # Survival from age 1 is 0.96, over five years.
    assert opening.liability == approx(26.64)
    assert first.pensions == approx(8.446, abs=5e-4)


def test_the_small_example_turned_into_bonds():
    conversion = api.convert_to_bonds(api.Outlook(SMALL))
    assert conversion.implicit_debt[:3] == approx([24, 9, 0])
    assert conversion.bonds[:3] == approx([0, 10, 15])
    assert conversion.cash_need[1:3] == approx([5, 4])


def test_spending_is_the_scaled_official_path_until_it_ends():
    outlook = api.Outlook(COUNTRY)
    share = dict(zip(outlook.years, outlook.spending / outlook.gdp, strict=True))
    expected = {2021: 0.10, 2023: 0.10, 2040: 0.125, 2045: 0.124, 2065: 0.12}
    assert [share[year] for year in expected] == approx([1.1 * each for each in expected.values()], rel=1e-9)
    assert share[2075] != approx(share[2065], rel=1e-3)


@pytest.mark.parametrize("reform", [api.OutlookReform(), api.OutlookReform(age_rise=2.5, contribution_change=0.01)])
def test_cohort_accounts_sum_to_the_open_liability_and_the_fund(reform):
    outlook = api.Outlook(COUNTRY).reformed(reform)
    accounts = outlook.accounts()
    assert (accounts.pensions - accounts.contributions).sum() == approx(outlook.open_liability() + 0.3, abs=1e-9)


def test_accrued_rights_roll_forward_with_interest_new_service_and_pensions():
    outlook, discount = api.Outlook(COUNTRY), 1.015 / 1.03
    # By age in year 1: the value then of the cohort's pensions, that year's included.
    values = np.array([sum(discount**k * outlook.pensions[1 + k, age + k] for k in range(105 - age)) for age in AGES])
    new_service = (outlook.service[1] - np.append(0, outlook.service[0, :-1])) @ values
    a_year_on = replace(
        COUNTRY, base_year=2022, population=COUNTRY.population[1:], spending=outlook.spending[1] / outlook.gdp[1]
    )
    rolled = outlook.accrued_liability() / discount + new_service - outlook.spending[1]
    assert api.Outlook(a_year_on).accrued_liability() * outlook.gdp[1] == approx(rolled, abs=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_burdens_sum_to_the_value_of_what_the_rule_adds_to_the_fund(rule):
    outlook = api.Outlook(COUNTRY)
    run = api.BalanceSheets(outlook).run(api.balancing_rule(rule))
    gain = (run.years[100].fund - outlook.fund[100]) * (1.015 / 1.03) ** 100
    assert gain > 0.1
    assert (run.burdens.pensions_lost + run.burdens.extra_contributions).sum() == approx(gain, abs=1e-9)


def test_debt_and_bonds_fall_by_the_cash_need_and_the_bonds_settle_at_the_turnover_duration():
    outlook = api.Outlook(COUNTRY)
    conversion = api.convert_to_bonds(outlook)
    assert -np.diff(conversion.implicit_debt + conversion.bonds) == approx(conversion.cash_need[1:], abs=1e-9)
    retired = outlook.people[200] * outlook.retired_share[200]
    duration = np.average(AGES, weights=retired) - np.average(AGES, weights=outlook.pay[200])
    assert conversion.bonds[200] == approx(0.09 * duration, abs=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_in_a_stationary_country_in_balance_no_rule_acts(rule):
    sheets = api.BalanceSheets(stationary(np.exp(-((np.maximum(AGES - 64, 0) / 22) ** 2))))
    assert (sheets.outlook.gap(), sheets.sustainable_factor()) == approx((0, 1), abs=1e-9)
    run = sheets.run(api.balancing_rule(rule))
    assert np.array(run.adjustments) == approx(np.tile([0.1 / 0.4, 1, 1], (100, 1)), abs=1e-9)
    assert run.years[0].contribution_asset == approx(run.years[0].liability, abs=1e-9)


def test_those_who_die_before_retiring_leave_the_swedish_ratio_above_one():
    sheets = api.BalanceSheets(stationary(np.exp(-((AGES / 80) ** 5))))
    assert sheets.outlook.gap() == approx(0, abs=1e-9)
    assert sheets.opening().contribution_asset > sheets.opening().liability


def test_a_band_is_split_evenly_and_the_oldest_are_kept():
    assert list(api.split_bands([0, 1, 5, 100], [3, 8, 190, 10])[[0, 1, 4, 5, 99, 100, 104]]) == [3, 2, 2, 2, 2, 2, 2]
    assert list(api.split_bands(range(111), [1] * 111)[-2:]) == [1, 7]


def test_between_two_counts_each_cohort_moves_in_a_line():
    counts = {2020: np.array([10.0, 20, 30, 40]), 2022: np.array([50.0, 60, 8, 16])}
    # Unborn in 2020; aged 0 and then 2; aged 1 and then 3; and gone by 2022.
    assert api.yearly_population(counts, 2021).tolist() == [[60, 9, 18, 15], [50, 60, 8, 16]]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"assumptions": api.OutlookAssumptions(real_return=0.015)}, "1.5%, is not above real wage growth"),
        ({"population": np.ones((1, 50))}, "nobody has reached the pension age"),
        ({"population": np.full((1, 105), np.nan)}, "a number of 0 or more"),
        ({"spending": 0}, "must be above 0"),
    ],
)
def test_a_system_that_cannot_be_valued_says_why(change, reason):
    with pytest.raises(ValueError, match=reason):
        api.Outlook(replace(COUNTRY, **change)).gap()


def test_a_reformed_outlook_s_gap_is_not_closed_by_dropping_its_reform():
    with pytest.raises(ValueError, match="takes the place of any other reform"):
        api.close_gap(api.Outlook(COUNTRY).reformed(api.OutlookReform(age_rise=2)))


EVERY_CHANGE = api.OutlookReform(
    pension_age={1960: 63, 2000: 68},
    age_rise=1.5,
    first_pension={2025: 1, 2060: 0.7},
    wage_indexation=0,
    pension_cut=0.03,
    new_pension_cut=0.1,
    contribution_change=0.01,
)
FLOWS = ("pensions", "pay", "contributions", "fund")
RISING_CONTRIBUTIONS = replace(COUNTRY, contribution_path={2021: 0.09, 2035: 0.11, 2060: 0.10})


def test_a_reform_that_starts_the_year_after_the_base_year_is_one_with_no_start_year():
    undated, dated = (api.Outlook(COUNTRY).reformed(replace(EVERY_CHANGE, start_year=year)) for year in (None, 2022))
    assert dated.gap() < api.Outlook(COUNTRY).gap() - 0.01
    for flow in FLOWS:
        assert getattr(dated, flow) == approx(getattr(undated, flow), abs=1e-9)


@pytest.mark.parametrize("age_rise", [1.5, -4])
def test_a_reform_that_starts_later_is_the_baseline_until_then(age_rise):
    baseline, before = api.Outlook(RISING_CONTRIBUTIONS), 2034 - 2021
    reformed = baseline.reformed(replace(EVERY_CHANGE, age_rise=age_rise, start_year=2034))
    for flow in FLOWS:
        assert getattr(reformed, flow)[:before] == approx(getattr(baseline, flow)[:before], abs=1e-9)
    assert reformed.saving(baseline)[before] > 0.01


def test_a_reform_cannot_start_in_the_base_year():
    with pytest.raises(ValueError, match="must start after the base year, 2021"):
        api.Outlook(COUNTRY).reformed(replace(EVERY_CHANGE, start_year=2021))


def test_the_small_example_with_contributions_that_rise():
    outlook = api.Outlook(replace(SMALL, contribution_path={0: 10, 2: 14}))
    assert outlook.contributions[:4] == approx([10, 12, 14, 14])
    # 12 in the first year and 14 for ever after, at 25%: 0.8 × 12 + 0.64 × 14 / 0.2.
    assert outlook.open_liability() == approx(69.6 - 54.4)
    assert outlook.cost_of_rise() == approx(69.6 / 4 - 10)


def test_the_small_example_s_change_after_its_official_path():
    """Spending is 15 in year 1, and then rises with the retired from 80 to 100 people."""
    outlook = api.Outlook(replace(SMALL, official_spending={0: 10, 1: 15}))
    assert outlook.change_after_official_path() == approx(15 * 0.25 * 0.64 / 0.2 / 4)


def test_an_official_path_in_two_units_is_refused():
    with pytest.raises(ValueError, match="jumps 100-fold to 2070"):
        replace(COUNTRY, official_spending={2021: 0.11, 2070: 11})


def test_with_no_rule_contributions_keep_to_their_path_and_the_sustaining_rate_closes_the_gap():
    outlook = api.Outlook(RISING_CONTRIBUTIONS)
    years = api.BalanceSheets(outlook).run(api.balancing_rule("none")).years
    assert [0.4 * years[year - 2021].contribution_rate for year in (2028, 2035, 2100)] == approx([0.1, 0.11, 0.1])
    assert 0.4 * years[0].sustaining_rate == approx(0.09 + outlook.gap(), abs=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_is_not_charged_with_what_the_path_of_contributions_adds(rule):
    outlook = api.Outlook(RISING_CONTRIBUTIONS)
    run = api.BalanceSheets(outlook).run(api.balancing_rule(rule))
    gain = (run.years[100].fund - outlook.fund[100]) * (1.015 / 1.03) ** 100
    assert (run.burdens.pensions_lost + run.burdens.extra_contributions).sum() == approx(gain, abs=1e-9)
