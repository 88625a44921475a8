"""The funding model against published figures."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchmarks.funding_accuracy import back_test
from pension_warehouse import api
from pension_warehouse.schemes.funding.projection import project_policies
from tests.support import sample

OPEN = api.FundingPolicy("open", amortisation_years=30, smoothing_years=5)


def test_florida_s_amortisation_factors_of_2022():
    assert [api.amortisation_factor(0.067, 0.0325, years) for years in (20, 7)] == approx([14.4249, 6.1536], abs=5e-5)


def test_what_texas_must_pay_to_tread_water():
    """Published as 10.39%."""
    plan = api.FundedPlan(
        300_000, 300_000 - 61_301, 0.07, [0.1217 * 63_169], [15_000], payroll=[63_169], member_rate=0.0834
    )
    assert api.project_funding(plan, api.FundingPolicy("tread_water"), [0.07]).employer_rate[0, 0] == approx(
        0.1039, abs=2e-4
    )


@pytest.fixture(scope="module")
def texas():
    return pd.read_csv(sample("plan_detail/texas_trs/texas_trs_2024_net_position.csv"))


def test_the_texas_teachers_net_position_never_crosses_over(texas):
    blend = api.blended_rate(
        texas["opening"][0], texas["benefits"], texas["contributions"], 0.07, 0.0387, texas["expenses"]
    )
    assert blend.net_position[1:] == approx(texas["closing"].to_numpy(), rel=1e-9)
    assert (len(texas), blend.crossover_year, blend.rate) == (99, None, 0.07)


def test_with_half_their_contributions_it_does(texas):
    halved = texas["contributions"] / 2
    blend = api.blended_rate(texas["opening"][0], texas["benefits"], halved, 0.07, 0.0387, texas["expenses"])
    assert (blend.crossover_year, blend.rate) == (29, approx(0.051021, abs=5e-7))


@pytest.fixture(scope="module")
def average_plan():
    """That of Boyd and Yin (2016)."""
    years = pd.read_csv(sample("peers/pensim_average_plan.csv"))
    return api.FundedPlan(
        liability=years["liability"][0],
        assets=0.75 * years["liability"][0],
        discount_rate=0.075,
        normal_cost=years["normal_cost"],
        benefits=years["benefits"],
        payroll=years["payroll"],
        payroll_growth=0.04,
        member_rate=0.05,
        timing=1,
    )


def test_the_average_plan_at_its_assumed_return(average_plan):
    assert api.project_funding(average_plan, OPEN, [0.075] * 30).funding_ratio[29, 0] == approx(0.846209, abs=5e-7)


def test_the_average_plan_on_its_authors_own_paths(average_plan):
    returns = pd.read_csv(sample("peers/pensim_returns.csv"), index_col="path")
    paths = api.project_funding(average_plan, OPEN, returns.T)
    assert paths.funding_ratio[29, returns.index.get_loc(56)] == approx(0.78968, abs=5e-6)
    assert paths.risks()[:3] == approx((0.169, 0.025, 0.165))


def test_the_average_plan_on_fresh_paths(average_plan):
    paths = api.project_funding(average_plan, OPEN, api.random_returns(0.0822, 0.12, 30, 100_000, seed=1))
    assert paths.risks()[:3] == approx((0.167, 0.020, 0.170), abs=0.005)


def test_a_total_loss_leaves_nothing_and_no_infinity():
    assert api.random_returns(0, 2, years=5, paths=100, seed=0).min() == -1
    paths = api.project_funding(
        api.FundedPlan(100, 80, 0.07, 2, 6), api.FundingPolicy("fixed", fixed_contributions=0), [-1, 0.07]
    )
    assert (list(paths.assets[:, 0]), np.isfinite(paths.contributions).all()) == ([80, 0, 0], True)


@pytest.mark.parametrize(
    ("years", "errors"),
    [
        ((2006, 2011), [(1.31, 6.86, 165), (5.02, 16.05, 142), (5.19, 16.04, 143)]),
        ((2011, 2016), [(1.25, 8.59, 141), (4.40, 13.58, 107), (3.88, 12.84, 116)]),
        ((2006, 2016), [(2.35, 14.04, 140), (8.48, 28.14, 102), (8.74, 25.31, 110)]),
    ],
)
def test_the_back_test_agrees_with_a_second_implementation(years, errors):
    found = back_test(sample("published/ppd/2018-01-03_PPD_PlanLevel.xlsx"), *years)
    assert np.array(list(found.values())) == approx(np.array(errors), abs=0.006)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: api.FundedPlan(100, 80, 7, 2, 6), "discount_rate is 7"),
        (lambda: api.FundedPlan(100, 80, 0.07, 2, -6), "benefits cannot be negative"),
        (lambda: api.FundingPolicy("fixed"), "needs fixed_contributions"),
        (lambda: api.FundingPolicy("open", amortisation_years=0), "amortisation_years must be 1"),
        (lambda: api.project_funding(api.FundedPlan(100, 80, 0.07, 2, 6), OPEN, [-20, 7]), "Every return"),
        (lambda: api.blended_rate(80, [-6], [1], 0.07, 0.04), "benefits must be 0 or more"),
    ],
)
def test_an_impossible_argument_is_refused_by_name(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_policies_that_smooth_differently_are_not_projected_together():
    unsmoothed = api.FundingPolicy("open", smoothing_years=0)
    with pytest.raises(ValueError, match="the same smoothing_years"):
        project_policies(api.FundedPlan(100, 80, 0.07, 2, 6), [OPEN, unsmoothed], [0.07])


def test_returns_drawn_without_a_seed_differ_each_time():
    first, second = (api.random_returns(0.07, 0.12, years=3, paths=2, seed=None) for _ in range(2))
    assert (first != second).all()
