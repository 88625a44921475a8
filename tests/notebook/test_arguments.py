"""A per cent is refused where a fraction is meant, and the settings' names are taken beside the maths' own."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pension_warehouse import api
from pension_warehouse.arguments.setting_names import SETTING_NAMES
from pension_warehouse.catalog.glossary import HIGHEST_RATE
from pension_warehouse.catalog.raw import NATIONAL_SERIES
from pension_warehouse.settings.section import HIGHEST_RATE as HIGHEST_SETTING
from tests.support import ROOT

PEOPLE, BANDS = np.ones((1, 85)), np.array([[1.0] * 16 + [0.0] * 5])
TABLE = api.LifeTable(0, [0.01] * 99 + [1])
PLAN = {"liability": 100, "assets": 80, "discount_rate": 0.07, "normal_cost": 2, "benefits": 6}
SYSTEM = {"base_year": 2024, "population": PEOPLE, "spending": 0.15, "contributions": 0.1, "pension_age": 65}
COUNTRY = {"population": BANDS, "spending": 0.15, "contributions": 0.1}
BLEND = {"assets": 80, "benefits": [6], "contributions": [1], "assumed_return": 0.07, "municipal_rate": 0.04}
DRAWS = {"mean": 0.07, "deviation": 0.1, "years": 2, "paths": 2, "seed": 1}
PROJECTION = {"plan": api.FundedPlan(**PLAN), "policy": api.FundingPolicy("open")}


def reformed(**changes):
    return api.Outlook(api.PensionSystem(**SYSTEM)).reformed(api.OutlookReform(**changes))


def notional(**design):
    return api.run_scenarios([], api.Design(**design))


def valued(**terms):
    one = np.ones(1)
    members = api.Members(np.array([api.RETIRED]), np.array([api.MALE]), 70 * one, one, 0 * one, 0 * one, one, **terms)
    return api.value_members(members, api.TierRules(), 0.05, api.Mortality((TABLE, TABLE)))


# Each has sound arguments, and then slips, which are tried one at a time.
SLIPS = [
    (api.PensionSystem, SYSTEM, {"spending": 15.2, "contributions": 1, "fund": 30, "contribution_path": {2030: 11}}),
    (api.PensionSystem, SYSTEM, {"real_return": 3}),
    (api.OutlookAssumptions, {}, {"wage_growth": 0.8, "real_return": 1, "wage_indexation": 50, "inflation": 1}),
    (reformed, {}, {"pension_cut": 5, "new_pension_cut": -5, "wage_indexation": {2030: 50}, "contribution_change": 1}),
    (api.Country, COUNTRY, {"spending": 15, "contributions": 10, "assets": 30, "productivity_growth": 1}),
    (api.Scheme, {"country": api.Country(**COUNTRY)}, {"discount_shift": 1}),
    (api.Reform, {}, {"accrual_rate": 2.25, "earnings_elasticity": 50, "indexation": 1, "contribution_change": 1}),
    (api.FundedPlan, PLAN, {"discount_rate": 7, "payroll_growth": 3.5, "member_rate": 6}),
    (api.project_funding, PROJECTION, {"returns": [0, 0, 0, 0, 0, 0, 0, 7]}),
    (api.project_funding, PROJECTION, {"returns": [[5, 7], [6, 4]]}),
    (api.random_returns, DRAWS, {"mean": 7, "deviation": 12}),
    (api.blended_rate, BLEND, {"assumed_return": 7, "municipal_rate": 4}),
    (api.amortisation_factor, {"rate": 0.07, "growth": 0.03, "years": 20}, {"rate": 7, "growth": 3}),
    (api.annuities_due, {"table": TABLE}, {"rate": 2}),
    (api.present_value, {"payments": [1]}, {"rate": np.array([0.04, 4.5])}),
    (api.Curve.from_quotes, {"tenors": [1, 10], "quote": "zero"}, {"rates": [0.5, 2.5]}),
    (api.TierRules, {}, {"accrual_rate": 1, "accrual_cap": 60, "indexation": 2, "survivor_share": 50}),
    (api.EarlyRetirement, {}, {"reduction_per_year": 3}),
    (valued, {}, {"indexation": np.array([2.0]), "survivor_share": np.array([50.0])}),
    (api.Improvement, {}, {"rates": np.array([[0.5, 1.5]])}),
    (api.Improvement.flat, {}, {"rate": 1}),
    (api.Mortality, {"tables": (TABLE, TABLE)}, {"multiple": 90}),
    (api.ConstantFactor, {}, {"factor": 99}),
    (api.balancing_rule, {"name": "canadian"}, {"inflation": 2}),
    (notional, {}, {"contribution_rate": 13, "wage_share": 50, "bond_indexation": 100}),
]


@pytest.mark.parametrize(
    ("call", "sound", "name", "slip"),
    [
        pytest.param(call, sound, name, slip, id=f"{call.__name__}-{name}")
        for call, sound, slips in SLIPS
        for name, slip in slips.items()
    ],
)
def test_a_per_cent_is_refused_by_name(call, sound, name, slip):
    with pytest.raises(ValueError, match=f"^{name} is .*must be a fraction. For .*%, write"):
        call(**sound | {name: slip})


def test_the_refusal_says_what_to_write():
    with pytest.raises(ValueError) as refusal:
        api.PensionSystem(**SYSTEM | {"contributions": 10.6})
    assert str(refusal.value) == "contributions is 10.6, and must be a fraction. For 10.6%, write 0.106."


def test_a_payroll_in_per_cent_is_refused_beside_spending_as_a_fraction():
    with pytest.raises(ValueError, match=r"payroll is 40, .* write 0\.4\."):
        api.PensionSystem(**SYSTEM, assumptions=api.OutlookAssumptions(payroll=40))


def test_the_highest_rate_that_a_file_may_give_passes():
    rate = HIGHEST_RATE
    assert api.present_value([2**0.5], rate) == approx(1)
    assert api.annuities_due(api.LifeTable(0, [0, 1]), rate)[0] == approx(1.5)
    assert api.Curve.from_quotes([1], [rate], "zero").discount([1]) == approx(0.5)
    assert api.blended_rate(**BLEND | {"assumed_return": rate}).rate == approx(rate)
    assert valued(indexation=np.array([rate])).pensioner_liability > 0
    plan = api.FundedPlan(**PLAN | {"assets": 300, "discount_rate": rate, "payroll_growth": rate})
    drawn = api.random_returns(rate + 0.5**2 / 2, 0.5, years=1, paths=1, seed=1)
    assert drawn.shape == (1, 1)
    assert api.project_funding(plan, api.FundingPolicy("open"), [rate]).funding_ratio[0] == 3


def test_the_highest_figures_that_the_settings_may_give_pass():
    fund = NATIONAL_SERIES["public_pension_assets_pct_gdp"][1] / 100
    rates = dict.fromkeys(("wage_growth", "real_return", "inflation", "earnings_rise"), HIGHEST_SETTING)
    assumed = api.OutlookAssumptions(**rates, wage_indexation=1, payroll=1)
    replace(assumed, real_return=HIGHEST_SETTING + 0.01)
    api.PensionSystem(**SYSTEM | {"contributions": 0.6}, fund=fund, assumptions=assumed)
    api.Country(**COUNTRY, assets=-fund)
    api.TierRules(accrual_rate=0.1, accrual_cap=2, indexation=HIGHEST_SETTING, survivor_share=1)
    api.Reform(earnings_elasticity=2, contribution_change=0.6)
    reformed(pension_cut=1, new_pension_cut=-1, contribution_change=-0.6)


def test_a_closing_of_any_size_passes():
    """A fund of ten times GDP, beside spending of 1% of it, pays for pensions many times higher."""
    outlook = api.Outlook(api.PensionSystem(**SYSTEM | {"spending": 0.01}, fund=10))
    reform = api.close_gap(outlook)["cut_all_pensions"].reform
    assert reform.pension_cut < -10
    assert outlook.reformed(replace(reform)).gap() == approx(0, abs=1e-12)


def test_a_system_takes_the_settings_names_in_their_units():
    system = api.PensionSystem(
        2024,
        PEOPLE,
        spending_pct_gdp=15,
        contributions_pct_gdp={"2020": 10, "2028": 12},
        official_spending_pct_gdp={2024: 15, 2040: 17},
        fund_pct_gdp=150,
        payroll_pct_gdp=45,
        real_return=0.04,
        pension_age=65,
    )
    assert (system.spending, system.contributions, system.fund) == approx((0.15, 0.11, 1.5))
    assert (system.official_spending, system.contribution_path) == ({2024: 0.15, 2040: 0.17}, {2020: 0.1, 2028: 0.12})
    assert system.assumptions == api.OutlookAssumptions(payroll=0.45, real_return=0.04)


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        (api.OutlookReform(pension_age_rise=2, contribution_change_pct_gdp=1), {"age_rise": 2, "contribution_change": 0.01}),
        (api.Reform(contribution_change_pct_gdp=-0.5), {"contribution_change": -0.005}),
        (api.Country(BANDS, spending_pct_gdp=10, contributions_pct_gdp=8, fund_pct_gdp=5), {"spending": 0.1, "assets": 0.05}),
        (api.FundedPlan(100, 80, 0.07, 2, annual_benefits=6, timing="start_of_year"), {"benefits": 6, "timing": 1}),
        (api.FundingPolicy(funding_policy="open", amortisation_method="level_dollar"), {"kind": "open", "level_dollar": True}),
        (api.TierRules(salary_basis="career_average"), {"career_average": True}),
    ],
)  # fmt: skip
def test_a_settings_name_sets_its_argument(made, expected):
    assert {name: getattr(made, name) for name in expected} == expected


def test_a_function_takes_the_settings_names():
    drawn = api.random_returns(return_mean=0.07, return_deviation=0, years=1, paths=2, seed=1)
    assert drawn.tolist() == [[0.07, 0.07]]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: api.OutlookReform(age_rise=1, pension_age_rise=1), "Give age_rise or pension_age_rise, not both."),
        (lambda: api.Country(BANDS, 0.1, 0.1, spending_pct_gdp=10), "Give spending or spending_pct_gdp, not both."),
        (
            lambda: api.PensionSystem(**SYSTEM, assumptions=api.OutlookAssumptions(), real_return=0.04),
            "Give assumptions or real_return, not both.",
        ),
        (lambda: api.OutlookAssumptions(payroll_pct_gdp=0.4), "must be from 1 to 100. Write 40% as 40."),
        (lambda: api.TierRules(salary_basis="final"), "Choose from final_salary, career_average."),
    ],
)
def test_a_settings_name_that_is_misused_is_refused(attempt, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        attempt()


def test_the_manual_lists_every_settings_name():
    page = (ROOT / "docs" / "how-to" / "python.md").read_text("utf-8")
    names = [name for owner, taken in SETTING_NAMES.items() for name in (owner, *taken)]
    assert [name for name in names if f"`{name}`" not in page] == []
