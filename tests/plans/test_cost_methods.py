"""marts.cost_methods, against a valuation of one person and one exit at a time."""

from dataclasses import replace
from datetime import date

import duckdb
import pytest

from pension_warehouse.report.explain_members import explain_members
from tests.by_hand.careers import FIRST_AGE, Scheme, value
from tests.by_hand.plan_inputs import LAST_AGE, TABLE_YEAR, YEAR, Table, assert_figures, csv, plan, row, rows, warehouse

MART, DAY = "marts.cost_methods", "2021-12-31"
METHODS = ("entry_age", "projected_unit", "traditional_unit")
RETIRED, WORKING = Table(at_65=0.017), Table(at_65=0.009)


def active(sex, age, service, salary, count=1, **columns):
    return {"status": "active", "sex": sex, "age": age, "count": count, "service": service, "salary": salary, **columns}


def other(status, sex, age, pension, count=1, **columns):
    return {"status": status, "sex": sex, "age": age, "count": count, "pension": pension, **columns}


PLAIN_MEMBERS = [
    active("male", 41, 12, 52_000, 7),
    active("female", 55.25, 28, 61_000, 3),
    other("deferred", None, 48, 6_500, 5),
    other("retired", "female", 70, 14_000, 6),
]
MEMBERS = [
    *PLAIN_MEMBERS,
    active("female", 24, 0, 31_000, 9, tier="new"),
    active("male", 21, 3, 28_000, 4, tier="new"),  # joined before the life table's first age
    active(None, 33.5, 4.25, 45_000, 2, tier="new"),  # about to vest
    active("male", 57, 30, 80_000, tier="new"),  # may go early by either way
    active("female", 68, 1, 30_000),  # will never vest
    active("male", 73, 20, 40_000),  # past the last retirement age
    active("male", 45, 15, 66_000, indexation=0.01, survivor_share=0.75),
    active("female", 38, 9, 50_000, tier="career"),
    other("deferred", "male", 50, 4_000, tier="new", survivor_share=0.3),
    other("retired", "male", 66.5, 20_000, indexation=0.0, survivor_share=1.0),
    other("survivor", "female", 81, 9_000, 2),
]


def table(assumption, key, rates, **columns):
    return [{"assumption": assumption, key: at, "rate": f"{rate:.12f}", **columns} for at, rate in rates.items()]


DECREMENTS = [
    *table("pay_rise", "service", {k: 0.07 - 0.002 * k for k in range(21)}),
    *table("pay_rise", "age", {age: 0.06 - 0.0005 * age for age in range(25, 61)}, tier="career"),
    *table("withdrawal", "service", {k: 0.15 - 0.02 * k for k in range(6)}, sex="male"),
    *table("withdrawal", "years_to_unreduced", {n: 0.01 + 0.001 * n for n in range(1, 21)}, sex="male"),
    *table("withdrawal", "age", {age: 0.12 - 0.0015 * age for age in range(25, 61)}, sex="female"),
    *table("retirement", "age", {age: 0.1 + 0.02 * (age - 57) for age in range(57, 68)}),
    *table("early_retirement", "age", {age: 0.01 * (age - 50) for age in range(52, 65)}),
    *table("early_reduction", "age", {age: 1 - 0.045 * (65 - age) for age in range(55, 66)}),
    *table("mortality_improvement", "age", {60: 0.01}),
]
SETTINGS = """
[benefits.plans.full]
accrual_rate = 0.02
accrual_cap = 0.8
indexation = 0.015
survivor_share = 0.4
wife_younger_by = 3

[benefits.plans.twin]
accrual_rate = 0.02
accrual_cap = 0.8
indexation = 0.015
survivor_share = 0.4
wife_younger_by = 3

[benefits.plans.confirmed]
indexation = 0.02
survivor_share = 0

[cost_methods.plans.full]
service_table = "working"
averaging_years = 3
vesting_years = 5
last_retirement_age = 71
refund_rate = 0.09
refund_interest = 0.025
leaver_revaluation = 0.005
unreduced = [{ age_plus_service = 85 }, { age = 60, service = 20 }]
early = [{ age = 55, service = 10 }]

[cost_methods.plans.full.tiers.new]
accrual_rate = 0.015
retirement_age = 67
unreduced = [{ age_plus_service = 85, age = 63 }]
early = [{ age_plus_service = 85, reduction_per_year = 0.06, before_age = 63 }, { age = 56 }]

[cost_methods.plans.full.tiers.career]
salary_basis = "career_average"
averaging_years = 1

[cost_methods.plans.textbook]
timing = "textbook"
retired_table = "working"
refund_rate = 0.05
refund_interest = 0.03
"""


def held(number, low, high):
    return min(max(number, low), high)


def withdrawal(sex, age, service, years_to_go):
    if sex == "female":
        return 0.12 - 0.0015 * held(age, 25, 60)
    return 0.15 - 0.02 * service if service < 6 else 0.01 + 0.001 * min(years_to_go, 20)


def reduction(age):
    return 1 - 0.045 * max(65 - age, 0)


def new_tier_s_early_share(age, service):
    by_the_sum = 1 - 0.06 * (63 - age) if age + service >= 85 else 0
    return max(by_the_sum, reduction(age) if age >= 56 else 0) or None


def full_schemes(rate):
    usual = Scheme(
        rate,
        RETIRED,
        WORKING,
        improvement=0.01,
        years_improved=YEAR - TABLE_YEAR,
        accrual=0.02,
        cap=0.8,
        indexation=0.015,
        survivor_share=0.4,
        wife_younger_by=3,
        averaging=3,
        vesting=5,
        last_age=71,
        refund_rate=0.09,
        refund_interest=0.025,
        leaver_revaluation=0.005,
        also_unreduced=lambda age, service: age + service >= 85 or (age >= 60 and service >= 20),
        early_share=lambda age, service: reduction(age) if age >= 55 and service >= 10 else None,
        rise=lambda age, service: 0.07 - 0.002 * min(service, 20),
        withdrawal=withdrawal,
        retirement=lambda age: 0.1 + 0.02 * (min(age, 67) - 57) if age >= 57 else 0,
        early_retirement=lambda age: 0.01 * (min(age, 64) - 50) if age >= 52 else 0,
    )
    new = replace(
        usual,
        accrual=0.015,
        retirement_age=67,
        also_unreduced=lambda age, service: age + service >= 85 and age >= 63,
        early_share=new_tier_s_early_share,
    )
    career = replace(usual, career_average=True, rise=lambda age, service: 0.06 - 0.0005 * held(age, 25, 60))
    return {None: usual, "new": new, "career": career}


def expected(name, rate):
    plain = Scheme(rate, RETIRED, RETIRED)
    if name == "full":
        return value(MEMBERS, full_schemes(rate))
    if name == "textbook":
        textbook = replace(plain, mid_year=False, retired_table=WORKING, refund_rate=0.05, refund_interest=0.03)
        return value(PLAIN_MEMBERS, {None: textbook})
    return value(MEMBERS, dict.fromkeys([None, "new", "career"], plain))


OWN_TERMS = [
    other("retired", "male", 70, 9_000, indexation=0.03, survivor_share=0.6),
    other("retired", "female", 66, 7_000, indexation=0.03, survivor_share=0.25),
    other("deferred", "male", 52, 3_000, indexation=0.0, survivor_share=0.0),
    other("survivor", "female", 81, 5_000, indexation=0.01),
]
ONE_RETIREE = [other("retired", "male", 70, 9_000)]
PLANS = {
    "full": MEMBERS,
    "twin": MEMBERS,
    "defaults": MEMBERS,
    "plain": PLAIN_MEMBERS,
    "textbook": PLAIN_MEMBERS,
    "own terms": OWN_TERMS,
    "one retiree": ONE_RETIREE,
    "confirmed": ONE_RETIREE,
}


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    files = {
        "plans.csv": csv(plan(name, discount_rate=0.07, mortality_table="retired") for name in PLANS),
        "members.csv": csv(
            {"plan_id": name, "valuation_date": DAY, **member} for name, members in PLANS.items() for member in members
        ),
        "decrements.csv": csv({"plan_id": "full", "valuation_date": DAY, **each} for each in DECREMENTS),
        "tables.csv": csv(
            {"table_id": name, "sex": sex, "age": age, "qx": f"{lives.qx(sex, age):.18f}", "year": TABLE_YEAR}
            for name, lives in (("retired", RETIRED), ("working", WORKING))
            for sex in ("male", "female")
            for age in range(FIRST_AGE, LAST_AGE + 1)
        ),
    }
    marts = (MART, "marts.member_valuations", "marts.longevity_stress")
    with warehouse(tmp_path_factory, cache, files, *marts, settings=SETTINGS) as lab:
        yield lab


@pytest.mark.parametrize(("basis", "rate"), [("reported", 0.07), ("fixed_4_5", 0.045)])
@pytest.mark.parametrize("name", ["full", "defaults", "textbook"])
def test_every_figure_under_every_method(valued, name, basis, rate):
    total = expected(name, rate)
    for method in METHODS:
        liability, cost = total[f"{method}_liability"], total[f"{method}_normal_cost"]
        assert_figures(
            row(valued, MART, plan_id=name, basis=basis, cost_method=method),
            discount_rate=rate,
            liability=liability + total["deferred_liability"] + total["pensioner_liability"],
            active_liability=liability,
            deferred_liability=total["deferred_liability"],
            pensioner_liability=total["pensioner_liability"],
            normal_cost=cost,
            normal_cost_rate=cost / total["coming_payroll"],
            coming_payroll=total["coming_payroll"],
            active_future_benefits=total["future_benefits"],
            active_future_pay=total["future_pay"],
        )


def test_every_plan_with_members_has_each_method_on_each_basis_with_a_rate(valued):
    assert len(rows(valued, MART)) == len(PLANS) * 3 * len(METHODS)


def test_without_tables_the_unit_credit_methods_give_the_obligations_from_payments(valued):
    """These members never reach the cap, which the two marts share out differently."""
    simple = row(valued, "marts.member_valuations", plan_id="plain", basis="reported")
    projected, traditional = (row(valued, MART, plan_id="plain", basis="reported", cost_method=m) for m in METHODS[1:])
    assert_figures(projected, liability=simple["projected_obligation"], normal_cost=simple["service_cost"])
    assert_figures(traditional, liability=simple["accrued_obligation"])


def test_tables_and_tiers_change_no_other_mart_and_it_says_so(valued):
    full, twin = (row(valued, "marts.plan_revaluations", plan_id=name, basis="reported") for name in ("full", "twin"))
    assert full["liability"] == twin["liability"]
    assert ["apply only in marts.cost_methods" in each["caveats"] for each in (full, twin)] == [True, False]


def test_survivors_and_each_row_s_own_terms_are_valued_in_both_marts(valued):
    total = value(OWN_TERMS, {None: Scheme(0.07, RETIRED, RETIRED)}).total()
    where = {"plan_id": "own terms", "basis": "reported"}
    assert_figures(row(valued, "marts.member_valuations", **where), projected_obligation=total, members=4)
    assert_figures(row(valued, MART, **where, cost_method="entry_age"), liability=total, normal_cost_rate=None)


@pytest.mark.parametrize(
    ("name", "defaults"),
    [
        ("one retiree", "indexation of 2% a year; a spouse's pension of 50%; wives 4 years younger than husbands"),
        ("own terms", "wives 4 years younger than husbands; a retirement age of 65"),
        ("confirmed", None),
    ],
)
def test_the_defaults_that_bear_on_the_members_are_named_wherever_the_figure_goes(valued, name, defaults):
    said = f"Defaults stand in for the plan's own rules: {defaults}. | " if defaults else ""
    said += "No improvement scale is named, so death rates stay those of the life table."
    for mart in (
        MART,
        "marts.member_valuations",
        "marts.plan_revaluations",
        "marts.longevity_stress",
        "marts.revalue_at(0.05)",
    ):
        assert {each["caveats"] for each in rows(valued, mart, plan_id=name)} == {said}, mart


def test_a_row_says_what_it_rests_on(valued):
    full, bare = (row(valued, MART, plan_id=n, basis="reported", cost_method="entry_age") for n in ("full", "defaults"))
    assert_figures(
        full,
        timing="mid_year",
        service_table="working",
        retired_table="retired",
        tiers="career, new",
        decrement_tables="early_reduction, early_retirement, mortality_improvement, pay_rise, retirement, withdrawal",
        caveats="Defaults stand in for the plan's own rules: a retirement age of 65 (for members without a tier, tier career); "
        "pensions on final salary (for members without a tier, tier new). | Members of unknown sex are taken as half men and half women.",
    )
    for words in (
        "pay rises of 3% a year",
        "no withdrawals",
        "no refunds",
        "no early retirement",
        "all are valued alike",
    ):
        assert words in bare["caveats"]


def test_explain_gives_each_method_and_the_stress(valued):
    said = "\n".join(explain_members(valued.build.connection, "full", date(2021, 12, 31)))
    total = expected("full", 0.07)
    assert "Cost methods, on basis reported at 7%" in said and "The plan's own members, on life table retired" in said
    for method in METHODS:
        assert f"members {total[f'{method}_liability']:,.0f}; normal cost {total[f'{method}_normal_cost']:,.0f}" in said


def test_explain_says_nothing_of_a_release_from_before_these_tables():
    old = duckdb.connect().execute("create schema marts; create table marts.longevity_stress as select 'a' as plan_id")
    assert list(explain_members(old, "a", date(2021, 12, 31))) == []
