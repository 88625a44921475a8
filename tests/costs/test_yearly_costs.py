"""A plan's cost in each year, split as in IAS 19."""

import pytest

from tests.by_hand.plan_inputs import assert_figures, csv, plan, row, rows, warehouse

COSTS = "marts.yearly_costs"


def costed(plan_id, day, liability, assets, rate=0.055, **columns):
    figures = {"liability": liability, "assets": assets, "discount_rate": rate, "normal_cost": 23, "contributions": 37}
    return plan(plan_id, day, **figures | columns)


# The measure of the liability changes in 2014.
DATABASE = """
    ppd_id,fy,fye,ActLiabilities_GASB,MktAssets_net,InvestmentReturnAssumption_GASB,TotalPensionLiability,BlendedDiscountRate,NormCostAmount_tot,contrib_tot
    41,2011,2011-06-30,870,505,0.07,,,,
    41,2012,2012-06-30,900,520,0.07,,,21,34
    41,2013,2013-06-30,950,540,0.07,,,21,34
    41,2014,2014-06-30,,560,0.07,1200,0.05,21,34
"""


@pytest.fixture(scope="module")
def recorded(tmp_path_factory, cache):
    plans = [
        costed("example", "2017-12-31", 1, 1, 0.05),
        costed("example", "2019-12-31", 1000, 800, 0.05, normal_cost=None, contributions=None),
        costed("example", "2020-12-31", 1100, 850, 0.04, normal_cost=30, contributions=45),
        costed("costs", "2019-12-31", 1000, 610, 0.07, normal_cost=19, contributions=31),
        costed("costs", "2020-12-31", 1130, 655, 0.06, indexation=0.015),
        costed("costs", "2021-12-31", 1090, 1170, 0.05, normal_cost=27, contributions=44),
        costed("new currency", "2020-12-31", 1000, 610, currency="HRK"),
        costed("new currency", "2021-12-31", 140, 90, currency="EUR"),
        costed("no assets", "2020-12-31", 1000, None),
        costed("no assets", "2021-12-31", 1130, 655),
    ]
    for days, closing in {349: "2021-12-15", 350: "2021-12-16", 380: "2022-01-15", 381: "2022-01-16"}.items():
        plans += [costed(f"{days} days", "2020-12-31", 1000, 610), costed(f"{days} days", closing, 1130, 655)]
    files = {"plans.csv": csv(plans), "database.csv": DATABASE}
    with warehouse(tmp_path_factory, cache, files, COSTS, "marts.hedge_margin_calls") as lab:
        yield lab


def test_the_worked_example_of_a_year_s_cost_and_a_hedge_s_margin(recorded):
    found = row(recorded, COSTS, plan_id="example")
    assert_figures(found, year=2020, service_cost=30, net_interest=10, remeasurement=55, total_cost=95)
    hedge = row(recorded, "marts.hedge_margin_calls", plan_id="example", rate_rise=0.005)
    assert_figures(hedge, duration_added=10, margin_call=42.5)


@pytest.mark.parametrize(
    ("year", "opening", "closing", "opening_rate", "service_cost", "contributions"),
    [
        pytest.param(2020, 1000 - 610, 1130 - 655, 0.07, 23, 37, id="a growing deficit"),
        pytest.param(2021, 1130 - 655, 1090 - 1170, 1.06 * 1.015 - 1, 27, 44, id="a real rate, and a surplus"),
    ],
)
def test_remeasurement_is_what_service_interest_and_contributions_leave_unexplained(
    recorded, year, opening, closing, opening_rate, service_cost, contributions
):
    interest = opening * opening_rate
    remeasurement = closing - (opening + service_cost + interest - contributions)
    assert_figures(
        row(recorded, COSTS, plan_id="costs", year=year),
        opening_deficit=opening,
        service_cost=service_cost,
        net_interest=interest,
        remeasurement=remeasurement,
        total_cost=service_cost + interest + remeasurement,
        contributions=contributions,
        closing_deficit=closing,
    )


def test_a_cost_needs_two_deficits_in_one_currency_about_a_year_apart(recorded):
    assert {each["plan_id"] for each in rows(recorded, COSTS, dataset="user")} == {
        "example",
        "costs",
        "350 days",
        "380 days",
    }


def test_a_change_in_the_measure_of_the_liability_is_noted(recorded):
    noted = {each["year"]: each["note"] is not None for each in rows(recorded, COSTS, plan_id="ppd-41")}
    assert noted == {2012: False, 2013: False, 2014: True}
