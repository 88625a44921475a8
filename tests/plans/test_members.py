"""Plans valued from their members, against a projection of one person at a time."""

from dataclasses import replace
from datetime import date

import pytest

from pension_warehouse.report.explain_members import explain_members
from tests.by_hand.plan_inputs import (
    LAST_AGE,
    TABLE_YEAR,
    Rules,
    Table,
    assert_figures,
    bounds,
    cash_flows,
    close_to,
    csv,
    moved,
    plan,
    present_value,
    project,
    quote,
    row,
    rows,
    series,
    warehouse,
)

RATES = {"reported": 0.055, "fixed_4_5": 0.045, "fixed_6": 0.06}
HEAVY, LIGHT = Table(at_65=0.017), Table(at_65=0.011)
FINAL = Rules(
    accrual_rate=0.018,
    accrual_cap=0.55,
    retirement_age=63,
    indexation=0.016,
    salary_growth=0.034,
    survivor_share=0.4,
    wife_younger_by=3,
)
RULES = {"final": FINAL, "career": replace(FINAL, salary_basis="career_average", retirement_age=66)}
MEMBERS = [
    {"status": "active", "sex": "male", "age": 41, "count": 7, "service": 12, "salary": 52_000},
    {"status": "active", "sex": "female", "age": 55.25, "count": 3, "service": 30, "salary": 61_000},  # near the cap
    {"status": "active", "sex": "male", "age": 60, "count": 2, "service": 36, "salary": 70_000},  # past the cap
    {"status": "active", "sex": "female", "age": 67, "count": 4, "service": 9, "salary": 33_000},  # retires now
    {"status": "deferred", "sex": None, "age": 48, "count": 5, "pension": 6_500},
    {"status": "retired", "sex": "female", "age": 58, "count": 6, "pension": 14_000},
    {"status": "retired", "sex": "male", "age": 79, "count": 2.5, "pension": 21_000},
]
STANDARD_MEMBERS = [
    *(
        {"status": "active", "sex": None, "age": age, "count": 1, "service": age - 25, "salary": 1}
        for age in range(25, 65)
    ),
    *(
        {"status": "retired", "sex": None, "age": age, "count": (100 - age) / 35, "pension": 0.6}
        for age in range(65, 100)
    ),
]

MATURITIES = {
    "disclosed": {"duration": 13, "annual_benefits": 70},
    "sensitive": {
        "liability_rate_down": moved(1000, 0.055, 0.045, 16),
        "liability_rate_up": moved(1000, 0.055, 0.065, 16),
    },
    "paying": {"annual_benefits": 55},
    "paying in a family": {"annual_benefits": 30, "family": "us_state_local"},
    "very old": {"annual_benefits": 200},
    "very young": {"duration": 40},
    "slip of units": {"annual_benefits": 0.055},
}
FLOWS = [100 - 2 * year for year in range(50)]


def worth(table, rate, members=MEMBERS, rules=FINAL, measure="projected"):
    return present_value(project(members, rules, table, measure), rate)


def standard_worth(table, rate):
    return worth(table, rate, STANDARD_MEMBERS, Rules())


def life_table(table_id, table, **columns):
    return [
        {
            "table_id": table_id,
            "sex": sex,
            "age": age,
            "qx": f"{table.qx(sex, age):.18f}",
            "year": TABLE_YEAR,
            **columns,
        }
        for sex in ("male", "female")
        for age in range(20, LAST_AGE + 1)
    ]


SETTINGS = "\n".join(
    [
        "[benefits]",
        *(f"{name} = {value!r}" for name, value in vars(FINAL).items()),
        '[benefits.plans.career]\nsalary_basis = "career_average"\nretirement_age = 66',
        '[bases.light]\nrate = 0.04\nmortality_table = "light"',
        '[bases.improving]\nrate = 0.04\nmortality_table = "light"\nimprovement_scale = "mp-2020"',
        '[bases.light_swap]\nfollows = "swap"\nmortality_table = "light"',
        '[country_debt.datasets.USA]\nemployees = "national"',
    ]
)


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    stated = {"discount_rate": 0.055, "mortality_table": "heavy"}
    plans = [
        *(plan(name, **stated) for name in ("final", "career", "own flows")),
        plan("scaled", liability=5e6, **stated),
        plan("no members", liability=1100, assets=640, family="social_security", dataset="national", **stated),
        plan("unstated", country="NZL", discount_rate=0.055),
        plan("unstated and scaled", country="NZL", discount_rate=0.055, liability=5e6),
        plan("nearer the earlier table", "2010-12-31", "NZL", discount_rate=0.055, liability=1100),
        plan("between the tables", "2011-12-31", "NZL", discount_rate=0.055, liability=1100),
        *(plan(name, liability=1000, **stated, **figures) for name, figures in MATURITIES.items()),
        plan("flows alone", **stated),
        plan("no table", country="KEN", discount_rate=0.055, liability=1100),
    ]
    with_members = ["final", "career", "own flows", "scaled", "unstated", "unstated and scaled"]
    tables = [
        *life_table("heavy", HEAVY),
        *life_table("light", LIGHT),
        *life_table("national", LIGHT, country="NZL", year=2006),
        *life_table("national", HEAVY, country="NZL"),
    ]
    files = {
        "plans.csv": csv(plans),
        "members.csv": csv(
            {"plan_id": name, "valuation_date": "2021-12-31", **member} for name in with_members for member in MEMBERS
        ),
        "flows.csv": csv([*cash_flows("own flows", [310, 420, 3]), *cash_flows("flows alone", FLOWS)]),
        "tables.csv": csv(tables),
        "rates.csv": csv([quote("USD", "2023-03-31", 0.032)]),
        "gdp.csv": csv(series("gdp", "USA", {2021: 26_000}, currency="USD")),
    }
    marts = ("marts.member_valuations", "marts.longevity_stress", "marts.country_debt_latest")
    with warehouse(tmp_path_factory, cache, files, *marts, settings=SETTINGS) as lab:
        yield lab


@pytest.mark.parametrize("name", RULES)
def test_payments_are_projected_until_the_last_survivor_dies(valued, name):
    expected = {year: payment for year, payment in enumerate(project(MEMBERS, RULES[name], HEAVY), start=1) if payment}
    found = rows(valued, "marts.plan_payments", plan_id=name, method="members")
    assert {each["year"]: each["payment"] for each in found} == close_to(expected)


def test_a_plan_s_own_cash_flows_beat_its_members(valued):
    assert sorted(each["payment"] for each in rows(valued, "marts.plan_payments", plan_id="own flows")) == [3, 310, 420]


@pytest.mark.parametrize("basis", RATES)
@pytest.mark.parametrize("name", [*RULES, "scaled"])
def test_obligations_and_service_cost_are_unscaled_present_values(valued, name, basis):
    rules, rate = RULES.get(name, FINAL), RATES[basis]
    payroll = 7 * 52_000 + 3 * 61_000 + 2 * 70_000 + 4 * 33_000
    service_cost = worth(HEAVY, rate, rules=rules, measure="new")
    assert_figures(
        row(valued, "marts.member_valuations", plan_id=name, basis=basis),
        discount_rate=rate,
        members=7 + 3 + 2 + 4 + 5 + 6 + 2.5,
        payroll=payroll,
        accrued_obligation=worth(HEAVY, rate, rules=rules, measure="accrued"),
        projected_obligation=worth(HEAVY, rate, rules=rules),
        service_cost=service_cost,
        service_cost_rate=service_cost / payroll,
    )


def test_members_are_valued_only_on_bases_with_a_rate_and_the_plan_s_own_mortality(valued):
    assert {each["basis"] for each in rows(valued, "marts.member_valuations")} == set(RATES)


def test_members_payments_are_scaled_to_a_reported_liability(valued):
    scale = 5e6 / worth(HEAVY, 0.055)
    found = row(valued, "marts.plan_revaluations", plan_id="scaled", basis="fixed_6")
    assert_figures(found, method="members", payment_scale=scale, liability=scale * worth(HEAVY, 0.06))


@pytest.mark.parametrize("name", ["final", "unstated"])
def test_a_liability_that_comes_from_members_is_restated_on_the_basis_s_table(valued, name):
    found = row(valued, "marts.plan_revaluations", plan_id=name, basis="light")
    assert_figures(
        found, liability=worth(LIGHT, 0.04), mortality_factor=worth(LIGHT, 0.04) / worth(HEAVY, 0.04), note=None
    )


def test_a_reported_liability_on_an_unknown_table_is_not_restated(valued):
    assert_figures(
        row(valued, "marts.plan_revaluations", plan_id="unstated and scaled", basis="light"),
        liability=5e6 * worth(HEAVY, 0.04) / worth(HEAVY, 0.055),
        mortality_factor=None,
        note="The plan states no life table, so its mortality is not restated.",
    )


def test_a_plan_without_members_is_restated_by_the_standard_membership_and_its_range_covers_the_move_alone(valued):
    factor = standard_worth(LIGHT, 0.04) / standard_worth(HEAVY, 0.04)
    liability = moved(1100, 0.055, 0.04, 19.7, 9.5)
    low, high = bounds(1100, liability, 0.23)
    assert_figures(
        row(valued, "marts.plan_revaluations", plan_id="no members", basis="light"),
        mortality_factor=factor,
        liability=factor * liability,
        liability_low=factor * low,
        liability_high=factor * high,
    )


def test_an_estimate_for_today_is_restated_at_the_latest_quote(valued):
    liability = moved(1100, 0.055, 0.032, 19.7, 9.5) * standard_worth(LIGHT, 0.032) / standard_worth(HEAVY, 0.032)
    found = row(valued, "marts.country_debt_latest", country="USA", basis="light_swap")
    assert_figures(found, pension_debt_pct_gdp=100 * (liability - 640) / 26_000)


def test_an_improvement_scale_lowers_death_rates_from_the_table_s_year_on(valued):
    improvement = {}
    for each in rows(valued, "core.improvement_scales", scale_id="mp-2020"):
        improvement.setdefault((each["sex"], each["age"]), {})[each["year"]] = each["improvement_rate"]
    improving = replace(LIGHT, improvement=improvement, scale="mp-2020")
    found = row(valued, "marts.longevity_stress", plan_id="final", basis="improving")
    assert_figures(
        found,
        liability=worth(improving, 0.04),
        liability_death_rates_down_20=worth(replace(improving, multiple=0.8), 0.04),
        improvement_scale="mp-2020",
    )


@pytest.mark.parametrize(("basis", "table", "rate"), [("fixed_6", HEAVY, 0.06), ("light", LIGHT, 0.04)])
def test_the_stress_values_a_plan_s_members_with_fewer_deaths(valued, basis, table, rate):
    assert_figures(
        row(valued, "marts.longevity_stress", plan_id="final", basis=basis),
        liability=worth(table, rate),
        liability_death_rates_down_10=worth(replace(table, multiple=0.9), rate),
        liability_death_rates_down_20=worth(replace(table, multiple=0.8), rate),
        table_year=TABLE_YEAR,
        membership="own",
        fitted_to=None,
        pensioner_share=None,
        gap_reason=None,
    )


@pytest.mark.parametrize(
    ("name", "table", "table_id", "year"),
    [("nearer the earlier table", LIGHT, "national@2006", 2006), ("between the tables", HEAVY, "national", 2016)],
)
def test_without_members_the_stress_takes_the_standard_ones_on_the_country_s_nearest_table(
    valued, name, table, table_id, year
):
    liability = moved(1100, 0.055, 0.06)
    scale = liability / standard_worth(table, 0.06)
    assert_figures(
        row(valued, "marts.longevity_stress", plan_id=name, basis="fixed_6"),
        liability=liability,
        liability_death_rates_down_10=scale * standard_worth(replace(table, multiple=0.9), 0.06),
        liability_death_rates_down_20=scale * standard_worth(replace(table, multiple=0.8), 0.06),
        table_id=table_id,
        table_year=year,
        membership="standard",
        fitted_to="nothing",
    )


def duration_of(payments, rate=0.055):
    timed = [payment * (year + 0.5) for year, payment in enumerate(payments)]
    return present_value(timed, rate) / present_value(payments, rate)


def mixed(share, table):
    """The payments to the standard members, with pensioners' numbers times `share` and the others' times the rest."""
    actives, pensioners = (project(group, Rules(), table) for group in (STANDARD_MEMBERS[:40], STANDARD_MEMBERS[40:]))
    return [(1 - share) * active + share * pensioner for active, pensioner in zip(actives, pensioners, strict=True)]


def searched_share(duration, benefit_ratio):
    low, high = 0, 1
    for _ in range(45):
        payments = mixed(share := (low + high) / 2, HEAVY)
        too_young = (
            duration_of(payments) > duration
            if duration
            else payments[0] / present_value(payments, 0.055) < benefit_ratio
        )
        low, high = (share, high) if too_young else (low, share)
    return share


@pytest.mark.parametrize(
    ("name", "duration", "benefit_ratio", "said"),
    [
        ("disclosed", 13, None, "fitted to the plan's duration"),
        ("sensitive", 16, None, "fitted to the plan's duration"),
        ("flows alone", duration_of(FLOWS), None, "fitted to the plan's duration"),
        ("paying", None, 0.055, "fitted to the plan's benefits"),
        ("paying in a family", None, 0.03, "fitted to the plan's benefits"),
        ("very old", None, 0.2, "more mature than the standard pensioners"),
        ("very young", 40, None, "less mature than the standard active members"),
    ],
)
def test_the_standard_members_are_fitted_at_the_plan_s_own_rate_and_kept_on_every_basis(
    valued, name, duration, benefit_ratio, said
):
    share = searched_share(duration, benefit_ratio)
    for basis, table, rate in (("reported", HEAVY, 0.055), ("fixed_4_5", HEAVY, 0.045), ("light", LIGHT, 0.04)):
        found = row(valued, "marts.longevity_stress", plan_id=name, basis=basis)
        now, down_10, down_20 = (present_value(mixed(share, replace(table, multiple=m)), rate) for m in (1, 0.9, 0.8))
        assert_figures(
            found,
            rel=1e-7,
            liability_death_rates_down_10=found["liability"] * down_10 / now,
            liability_death_rates_down_20=found["liability"] * down_20 / now,
            pensioner_share=share * present_value(mixed(1, table), rate) / now,
            fitted_to="duration" if duration else "benefits",
            fitted_duration=duration,
            fitted_benefit_ratio=benefit_ratio,
        )
        assert said in found["caveats"]


@pytest.mark.parametrize("name", ["no members", "slip of units"])
def test_an_assumed_duration_is_not_fitted_and_the_row_says_so(valued, name):
    found = row(valued, "marts.longevity_stress", plan_id=name, basis="fixed_6")
    share = present_value(mixed(1, HEAVY), 0.06) / standard_worth(HEAVY, 0.06)
    assert_figures(found, fitted_to="nothing", fitted_duration=None, fitted_benefit_ratio=None, pensioner_share=share)
    assert "not the plan's own" in found["caveats"]


def test_explain_says_what_was_fitted(valued):
    said = "\n".join(explain_members(valued.build.connection, "paying", date(2021, 12, 31)))
    assert "benefits of 5.50% of its liability" in said and "Cost methods" not in said


def test_a_country_s_table_is_named_as_a_default(valued):
    assert (
        "take national, its country's"
        in row(valued, "marts.member_valuations", plan_id="unstated", basis="fixed_6")["caveats"]
    )


def test_a_liability_with_no_life_table_has_a_reason_for_its_missing_stress(valued):
    found = row(valued, "marts.longevity_stress", plan_id="no table", basis="reported")
    assert_figures(found, liability=1100, liability_death_rates_down_10=None, table_id=None, table_year=None)
    assert "no usable one" in found["gap_reason"]
    assert rows(valued, "marts.longevity_stress", plan_id="no table", basis="swap") == []
