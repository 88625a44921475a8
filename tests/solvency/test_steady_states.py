"""A mature notional scheme's gaps and sustainable returns, and the choice between a level and a growing pension."""

from itertools import product
from math import exp, log

import pytest
from pytest import approx
from scipy.integrate import quad

from tests.by_hand.lives import LATER_MEN, LATER_WOMEN, MEN, WOMEN, both_sexes, table_file
from tests.by_hand.results import assert_has, record
from tests.support import Lab

SETTINGS = """
    [notional]
    contribution_rate = 0.17
    life_table = "early"
    later_life_table = "late"
    [steady_state]
    wage_growth = [0.014, 0.033]
    birth_growth = [-0.006, 0.012]
    discount_rates = [0.041, 0.07]
    index = 0.023
    earnings_rise = 0.016
    retirement_hazard = 0.04
    [pension_choice]
    rates = [0.022, 0.06]
    years = [17, 28]
    risk_aversions = [0.4, 1, 3.5]
"""
DEATHS = {"early": both_sexes(MEN, WOMEN), "late": both_sexes(LATER_MEN, LATER_WOMEN)}
CASES = [
    {"mortality": "early", "inheritance": False, "wage_growth": 0.014, "birth_growth": 0.012, "discount_rate": 0.041},
    {"mortality": "late", "inheritance": False, "wage_growth": 0.033, "birth_growth": -0.006, "discount_rate": 0.07},
    {"mortality": "early", "inheritance": True, "wage_growth": 0.033, "birth_growth": 0.012, "discount_rate": 0.07},
]


@pytest.fixture(scope="module")
def solved(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("steady"), cache).settings(SETTINGS)
    lab.write("early.csv", table_file("early", male=MEN, female=WOMEN))
    lab.write("late.csv", table_file("late", male=LATER_MEN, female=LATER_WOMEN))
    yield lab.make("marts.ndc_steady_states", "marts.pension_choices")
    lab.close()


def gaps(index, mortality, inheritance, wage_growth, birth_growth, discount_rate):
    """The open and the closed gap, from one cohort followed through life and then scaled to every other."""
    alive, ages = {20: 1.0}, range(20, 111)
    for age in ages:
        alive[age + 1] = alive[age] * (1 - DEATHS[mortality][age])
    at_work, account, pension, pay, deficit = 1.0, 0.0, 0.0, {}, {}
    for age in (age for age in ages if alive[age]):
        surviving = alive[age] / alive.get(age - 1, 1)
        retiring = min(0.04 + 0.96 * (age - 40) / 35, 1) if age >= 40 else 0
        account *= (1 + index) * (1 if inheritance else surviving)
        years_to_live = sum(alive[later] for later in range(age, 111)) / alive[age]
        pension = pension * (1 + index) * surviving + retiring * account / years_to_live
        at_work *= 1 - retiring
        pay[age] = alive[age] * at_work * (1.016 * (1 + wage_growth)) ** (age - 20)
        account = account * (1 - retiring) + 0.17 * pay[age]
        deficit[age] = pension - 0.17 * pay[age]
    growth = (1 + wage_growth) * (1 + birth_growth)
    wage_bill = sum(amount / growth ** (age - 20) for age, amount in pay.items())

    def still_to_come(age):
        """For the cohort of this age today, which entered when cohorts and wages were smaller."""
        flows = sum(amount / (1 + discount_rate) ** (later - age) for later, amount in deficit.items() if later >= age)
        return flows / growth ** (age - 20) / wage_bill

    closed = sum(still_to_come(age) for age in deficit)
    return closed + still_to_come(20) * growth / (1 + discount_rate - growth), closed


@pytest.mark.parametrize("case", CASES)
def test_the_closed_gap_is_today_s_members_deficits_and_the_open_one_adds_every_entrant_s(solved, case):
    open_gap, closed_gap = gaps(0.023, **case)
    expected = {"account_index": 0.023, "open_gap": open_gap, "closed_gap": closed_gap}
    assert_has(record(solved, "marts.ndc_steady_states", **case), expected)


@pytest.mark.parametrize("case", CASES)
def test_each_sustainable_return_leaves_no_gap_of_its_kind(solved, case):
    row = record(solved, "marts.ndc_steady_states", **case)
    (open_gap, _), (_, closed_gap) = gaps(row["open_return"], **case), gaps(row["closed_return"], **case)
    assert (open_gap, closed_gap) == approx((0, 0), abs=1e-8)


def test_with_inheritance_the_open_return_is_the_growth_of_the_wage_bill(solved):
    assert_has(record(solved, "marts.ndc_steady_states", **CASES[2]), {"open_return": 1.033 * 1.012 - 1})


def test_there_is_no_open_gap_where_growth_outruns_the_discount_rate(solved):
    case = CASES[2] | {"discount_rate": 0.041}
    _, closed_gap = gaps(0.023, **case)
    assert_has(record(solved, "marts.ndc_steady_states", **case), {"open_gap": None, "closed_gap": closed_gap})


@pytest.mark.parametrize(("rate", "years", "aversion"), list(product([0.022, 0.06], [17, 28], [0.4, 1, 3.5])))
def test_a_growing_pension_costs_the_same_and_is_worth_a_smaller_level_one(solved, rate, years, aversion):
    def discounted(flow):
        return quad(lambda t: exp(-rate * t) * flow(t), 0, years)[0]

    def utility(pension):
        return log(pension) if aversion == 1 else (pension ** (1 - aversion) - 1) / (1 - aversion)

    first = discounted(lambda t: 1) / discounted(lambda t: exp(rate * t))
    growing = discounted(lambda t: utility(first * exp(rate * t)))
    row = record(solved, "marts.pension_choices", rate=rate, years=years, risk_aversion=aversion)
    assert_has(row, {"first_growing_pension": first, "level_utility": 0, "growing_utility": growing})
    assert discounted(lambda t: utility(row["equivalent_level_pension"])) == approx(growing, rel=1e-9)
