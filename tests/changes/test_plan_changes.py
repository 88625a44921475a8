"""Each step of a plan's change, on plans whose whole history is constructed. `other` is a residual and proves nothing."""

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import assert_figures, cash_flows, csv, plan, present_value, row, rows, series, warehouse

CHANGES = "marts.plan_changes"
STEPS = ("interest", "new_rights", "paid", "investment_return", "reforms", "rate_change", "other")
GDP = {2018: 10_000, 2019: 10_400, 2020: 11_000, 2021: 12_500}
FLOWS = {"normal_cost": 30, "contributions": 45, "annual_benefits": 50}
# Its liability earns 7% and its assets 9%, and nothing else happens.
QUIET_LIABILITY, QUIET_ASSETS = 1000 * 1.07 + 30 - 50, 800 * 1.09 + 45 - 50


def valuation(plan_id, year, liability, assets, rate="7%", day="12-31", **columns):
    return plan(plan_id, f"{year}-{day}", liability=liability, assets=assets, discount_rate=rate, **columns)


PLANS = [
    valuation("quiet", 2020, 1000, 800),
    valuation("quiet", 2021, QUIET_LIABILITY, QUIET_ASSETS, **FLOWS),
    valuation("new-rate", 2020, 1000, 800, duration=12),
    valuation("new-rate", 2021, QUIET_LIABILITY * (1.07 / 1.06) ** 12, QUIET_ASSETS, "6%", duration=12, **FLOWS),
    valuation("surprise", 2020, 1000, 800),
    valuation("surprise", 2021, QUIET_LIABILITY + 101, QUIET_ASSETS, **FLOWS),
    valuation("unfunded", 2020, 1000, 0),
    valuation("unfunded", 2021, QUIET_LIABILITY, 0, financing="pay_as_you_go", **FLOWS),
    valuation("no-assets", 2020, 1000, 0),
    valuation("no-assets", 2021, QUIET_LIABILITY, 0, **FLOWS),
    valuation("slip", 2020, 1000, 800),
    valuation("slip", 2021, QUIET_LIABILITY, QUIET_ASSETS, **FLOWS | {"contributions": 450}),
    valuation("no-contributions", 2020, 1000, 800),
    valuation("no-contributions", 2021, QUIET_LIABILITY, QUIET_ASSETS, normal_cost=30, annual_benefits=50),
    valuation("triennial", 2018, 1000, 800, normal_cost=24, contributions=45),
    valuation("triennial", 2021, 1200, 900, normal_cost=30, annual_benefits=50),
    valuation("gap", 2019, 1000, 800),
    valuation("gap", 2020, 1050, None, normal_cost=40),
    valuation("gap", 2021, 1100, 900, normal_cost=30),
    valuation("new-year-end", 2019, 1000, 800, normal_cost=30),
    valuation("new-year-end", 2021, 1100, 900, day="06-30", normal_cost=30),
    valuation("new-measure", 2020, None, 800, None, annual_benefits=50),
    valuation("new-measure", 2021, 1060, 800),
    # A rate of 0 beside one of 7% is withheld.
    valuation("no-rate", 2020, 1000, 800, "0%"),
    valuation("no-rate", 2021, 1060, 800, **FLOWS),
    valuation("payments", 2020, None, 0, "4%"),
    valuation("payments", 2021, None, 0, "3%"),
    valuation("kuna", 2020, 7500, 0, country="HRV", currency="HRK"),
    valuation("kuna", 2021, 1100, 0, country="HRV", currency="EUR", **FLOWS),
]
PAYMENTS = [100, 200, 300]


@pytest.fixture(scope="module")
def changed(tmp_path_factory, cache):
    gdp = [
        *series("gdp", "USA", GDP, currency="USD"),
        *series("gdp", "HRV", {2020: 75_000}, currency="HRK"),
        *series("gdp", "HRV", {2021: 10_000}, currency="EUR"),
    ]
    flows = [*cash_flows("payments", PAYMENTS, "2020-12-31"), *cash_flows("payments", PAYMENTS[1:])]
    files = {"plans.csv": csv(PLANS), "gdp.csv": csv(gdp), "flows.csv": csv(flows)}
    with warehouse(tmp_path_factory, cache, files, CHANGES) as lab:
        yield lab


def of(lab, plan_id, basis="reported"):
    return row(lab, CHANGES, plan_id=plan_id, basis=basis)


def test_a_plan_with_no_surprises_has_each_step_and_no_other(changed):
    found = of(changed, "quiet")
    money = {"interest": 70, "new_rights": 30, "paid": -45, "investment_return": -72, "rate_change": 0}
    assert_figures(found, opening=200, reforms=None, flows_are_estimated=False, main_caveats=None, **money)
    assert_figures(found, **{f"{step}_pct_gdp": amount / 125 for step, amount in money.items()})
    assert_figures(found, opening_pct_gdp=200 / 110, gdp_growth_pct_gdp=200 / 125 - 200 / 110)
    assert found["other"] == approx(0, abs=1e-9)


def test_on_another_basis_interest_is_at_its_rate_and_new_rights_are_scaled_as_the_liability_is(changed):
    scale = (1.07 / 1.045) ** 15
    found = of(changed, "quiet", "fixed_4_5")
    assert_figures(found, interest=1000 * scale * 0.045, new_rights=30 * scale, paid=-45, rate_change=0)


def test_a_new_rate_is_its_own_step_and_the_flows_are_put_back_on_the_old_one(changed):
    factor = (1.07 / 1.06) ** 12
    assert_figures(
        of(changed, "new-rate"),
        rate_change=QUIET_LIABILITY * (factor - 1),
        interest=70,
        new_rights=30 / factor,
        other=30 - 30 / factor,
    )


def test_a_plan_with_payments_is_moved_back_through_them(changed):
    step = present_value(PAYMENTS[1:], 0.03) - present_value(PAYMENTS[1:], 0.04)
    assert_figures(of(changed, "payments"), rate_change=step, interest=0.04 * present_value(PAYMENTS, 0.04))


def test_a_surprise_of_over_a_tenth_of_the_liability_is_a_major_caveat(changed):
    assert_figures(
        of(changed, "surprise"),
        other=101,
        main_caveats="The data do not explain a change of +10% of the opening liability.",
    )


def test_flows_that_imply_an_implausible_return_are_a_major_caveat(changed):
    assert f"an investment return of {(72 - 405) / 800:+.0%}" in of(changed, "slip")["main_caveats"]


@pytest.mark.parametrize("plan_id", ["unfunded", "no-assets"])
def test_an_unfunded_plan_pays_its_benefits_whatever_is_contributed(changed, plan_id):
    found = of(changed, plan_id)
    assert_figures(found, paid=-50, investment_return=0)
    assert found["other"] == approx(0, abs=1e-9)


def test_with_no_contributions_the_whole_change_in_assets_falls_into_other(changed):
    found = of(changed, "no-contributions")
    assert_figures(found, paid=None, investment_return=None, other=-50 - (QUIET_ASSETS - 800))
    assert "Contributions or benefits are unknown" in found["caveats"]


def test_missing_years_lie_on_a_straight_line_or_take_the_only_figure(changed):
    assert_figures(
        of(changed, "triennial"),
        interest=1000 * (1.07**3 - 1),
        new_rights=26 + 28 + 30,
        paid=-3 * 45,
        investment_return=-(100 - 3 * 45 + 3 * 50),
        flows_are_estimated=True,
    )


def test_a_valuation_without_assets_is_bridged_over_and_its_flows_count(changed):
    assert_figures(of(changed, "gap"), from_year=2019, to_year=2021, new_rights=70, flows_are_estimated=False)


def test_a_year_and_a_half_has_a_year_and_a_half_of_flows(changed):
    found = of(changed, "new-year-end")
    assert_figures(found, interest=1000 * (1.07**1.5 - 1), new_rights=45, flows_are_estimated=True)


def test_without_a_rate_interest_and_the_change_of_rate_are_unknown(changed):
    assert_figures(of(changed, "no-rate"), interest=None, rate_change=None, new_rights=30, other=60 - 30 + 50)
    assert len(rows(changed, CHANGES, plan_id="no-rate")) == 1


def test_a_change_of_measure_is_a_major_caveat(changed):
    assert "changed from estimated to reported" in of(changed, "new-measure", "fixed_6")["main_caveats"]


def test_a_change_of_currency_never_passes_for_growth(changed):
    found = of(changed, "kuna")
    assert_figures(found, opening=None, gdp_growth_pct_gdp=None, closing=1100, opening_pct_gdp=10, other_pct_gdp=1)
    assert_figures(found, **dict.fromkeys(STEPS))
    assert found["main_caveats"].startswith("The currency changed from HRK to EUR")


def test_every_row_adds_up_in_points_of_gdp(changed):
    for found in rows(changed, CHANGES):
        points = sum(found[f"{step}_pct_gdp"] or 0 for step in ("opening", "gdp_growth", *STEPS))
        assert points == approx(found["closing_pct_gdp"])


def test_the_caveats_of_both_ends_travel_with_the_change(changed):
    assert "A duration of 15 is assumed" in of(changed, "quiet", "fixed_6")["main_caveats"]
