"""Each query of docs/start/questions.md gives the answer that is worked out here, and the page states that answer."""

import csv
import re
from collections import Counter
from math import exp, log
from types import SimpleNamespace

import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.by_hand import balancing, members
from tests.by_hand.costs import pot
from tests.by_hand.lives import both_sexes, couple_annuity, loaded_tables
from tests.by_hand.national import papers_nation
from tests.by_hand.results import assert_has, assert_rows
from tests.support import ROOT

PAGE = (ROOT / "docs" / "start" / "questions.md").read_text("utf-8")
QUESTIONS = {
    int(number): (sql, " ".join(answer.split()))
    for number, sql, answer in re.findall(r"^## (\d+)\..*?```sql\n(.*?)```\n(.*?)(?=^## |\Z)", PAGE, re.S | re.M)
}
# OECD WP 8: the 30-year swap rates of Table 4.3.
SWAP_RATES = {"AUD": 0.0305, "CAD": 0.0335, "EUR": 0.0357, "GBP": 0.0332, "NOK": 0.0449, "SEK": 0.0291, "USD": 0.0277}


@pytest.fixture
def ask(bundled):
    def answer(number):
        sql, stated = QUESTIONS[number]
        return [row for (row,) in bundled.rows(f"select found from ({sql}) as found")], stated

    return answer


def bundled_file(name):
    with (ROOT / "data" / "raw" / "bundled" / name).open(encoding="utf-8") as file:
        return [SimpleNamespace(**row) for row in csv.DictReader(file)]


PLANS = bundled_file("oecd_wp8/plans.csv")


def owed(plan, rate):
    """In billions, by the paper's rule: a duration of 15, from the reported liability or else from 32 years' benefits."""
    if plan.liability:
        return float(plan.liability) * ((1 + float(plan.discount_rate.rstrip("%")) / 100) / (1 + rate)) ** 15
    return 32 * float(plan.annual_benefits) * (1.0357 / (1 + rate)) ** 15


def test_the_page_has_ten_questions_each_with_one_query():
    assert (list(QUESTIONS), PAGE.count("```sql")) == (list(range(1, 11)), 10)


def test_1_france_owes_most(ask):
    gdp = {row.country: float(row.value) for row in bundled_file("oecd_wp8/series.csv") if row.series_id == "gdp"}
    debts = Counter()
    for plan in (plan for plan in PLANS if not plan.part_of):
        unfunded = owed(plan, SWAP_RATES[plan.discount_currency]) - float(plan.assets)
        debts[plan.country] += 100 * unfunded / gdp[plan.country]
    rows, stated = ask(1)
    assert_rows(rows, [{"country": country, "pension_debt_pct_gdp": debt} for country, debt in debts.most_common()])
    assert_has(rows[0], {"country": "FRA", "year": 2008, "explicit_debt_pct_gdp": 61})
    assert f"France comes first, at {debts['FRA']:.0f}% of GDP" in stated
    assert f"Finland at {debts['FIN']:.0f}% and the UK at {debts['GBR']:.0f}%" in stated


def test_2_one_plan_is_funded_only_on_its_own_rate(ask):
    reported, at_swap_rate = 70 / 66.8, 70 / (66.8 * (1.06 / 1.0335) ** 15)
    rows, stated = ask(2)
    assert_rows(rows, [{"plan_name": "Public Service of Canada", "reported": reported, "at_swap_rate": at_swap_rate}])
    assert f"from {reported:.0%} to {at_swap_rate:.0%}" in stated


def test_3_each_plan_at_5_2_per_cent(ask):
    expected = [
        {
            "plan_name": plan.plan_name,
            "liability": 1e9 * owed(plan, 0.052),
            "funding_ratio": float(plan.assets) / owed(plan, 0.052),
        }
        for plan in sorted(PLANS, key=lambda plan: -owed(plan, 0.052))
    ]
    rows, stated = ask(3)
    assert_rows(rows, expected)
    largest = expected[0]
    assert largest["plan_name"] in stated
    assert f"{largest['liability'] / 1e9:,.0f}bn euros, of which {largest['funding_ratio']:.0%}" in stated


def test_4_three_countries_have_no_total_on_the_reported_basis(ask):
    french = {plan.plan_id: owed(plan, 0.045) for plan in PLANS if plan.country == "FRA"}
    rows, stated = ask(4)
    assert_rows(
        sorted(rows, key=lambda row: row["country"]),
        [
            {"country": "DEU", "plan_count": 0, "plans_missing": 2, "coverage": 0},
            {"country": "FIN", "plan_count": 0, "plans_missing": 1, "coverage": 0},
            {
                "country": "FRA",
                "plan_count": 1,
                "plans_missing": 2,
                "coverage": french["fra-rafp"] / sum(french.values()),
            },
        ],
    )
    assert all(row["basis"] == "reported" and "reports no liability" in row["gap_reason"] for row in rows)
    assert all(country in stated for country in ("France", "Germany", "Finland"))


def fictional_members_value(tables, rate):
    value = 0
    for row in bundled_file("fictional_examples/members.csv"):
        age, sexes = int(row.age), [row.sex] if row.sex else ["male", "female"]
        wait = 0 if row.status == "retired" else 65 - age
        if row.status == "active":
            pension = members.active_pension(age, float(row.service), float(row.salary))
        else:
            pension = float(row.pension) * 1.02**wait
        value += sum(
            int(row.count) / len(sexes) * members.member_value(tables, sex, age, pension, wait, rate) for sex in sexes
        )
    return value


def test_5_a_duration_of_15_is_up_to_6_per_cent_off(ask, bundled):
    def log_growth(rate, duration, decay):
        return duration * ((1.07 / (1 + rate)) ** decay - 1) / decay

    decay = brentq(
        lambda k: log_growth(0.06, 1, k) / log_growth(0.08, 1, k) - log(1.135) / log(0.89), 0.1, 50, xtol=1e-13
    )
    duration = log(1.135) / log_growth(0.06, 1, decay)
    flows, tables = bundled_file("fictional_examples/cash_flows.csv"), loaded_tables(bundled, "pubg-2010")
    low, high = (sum(float(row.payment) / rate ** (int(row.year) - 0.5) for row in flows) for rate in (1.045, 1.07))
    growth_from_7_to_4_5 = {
        "cash_flows": low / high,
        "members": fictional_members_value(tables, 0.045) / fictional_members_value(tables, 0.07),
        "sensitivity": exp(log_growth(0.045, duration, decay)),
        "benefit_ratio": exp(log_growth(0.045, 19.6 * exp(-9.3 * 55 / 1000), 6.4)),
    }
    errors = {method: (1.07 / 1.045) ** 15 / growth - 1 for method, growth in growth_from_7_to_4_5.items()}
    rows, stated = ask(5)
    assert {row["method"]: row["error"] for row in rows} == approx(errors, abs=1e-7)
    assert f"{-min(errors.values()):.1%} too low" in stated
    assert f"{max(errors.values()):.1%} too high" in stated


def test_6_longer_lives_cost_most_in_germany(ask, bundled):
    rows, stated = ask(6)
    increases = {row["plan_id"]: row["increase"] for row in rows}
    for plan_id, table_id in {"deu-other": "soa-deu", "aus-css": "soa-aus"}.items():
        now, longer = (
            members.standard_membership_value(loaded_tables(bundled, table_id), 0.045, scale) for scale in (1, 0.9)
        )
        assert increases[plan_id] == approx(longer / now - 1, rel=1e-8)
    assert (rows[0]["table_id"], increases.pop("fin-public")) == ("soa-deu", None)
    assert f"from {min(increases.values()):.1%} to {max(increases.values()):.1%}" in stated


def test_7_the_contribution_that_buys_half_of_final_salary(ask, bundled):
    annuity = couple_annuity(*loaded_tables(bundled, "soa-fra"), 65, 0.02, survivor_share=0.5, wife_younger_by=4)
    needed = {years: 0.5 * annuity / pot(years, 0.015) for years in (30, 40)}
    rows, stated = ask(7)
    assert {row["contribution_years"]: row["contribution_rate"] for row in rows} == approx(needed, rel=1e-9)
    assert f"{needed[40]:.1%} of pay for 40 years, or {needed[30]:.1%} for 30" in stated


def test_8_a_stylised_italy_has_a_small_surplus(ask, bundled):
    italy = papers_nation("ITA", tables=loaded_tables(bundled, "soa-ita"))
    rows, stated = ask(8)
    assert {row["scenario"] for row in rows} == {"pay_as_you_go", "funding", "reduced_uprating", "pension_age", "mixed"}
    for row in rows:
        summary = italy.under(row["scenario"]).summary()
        assert_has(row, {column: summary[column] for column in row.keys() - {"scenario", "gap_reason"}}, tolerance=1e-8)
    assert f"contributions by {-italy.under('funding').contribution_change:.2f}% of GDP" in stated
    assert f"lower the pension age by {-italy.under('pension_age').age_increase:.1f} years" in stated


def test_9_who_pays_for_longer_lives(ask, bundled):
    deaths, shares = both_sexes(*loaded_tables(bundled, "soa-swe")), {}
    for mechanism in balancing.MECHANISMS[1:]:
        run = balancing.Run(deaths, balancing.DEFAULTS, mechanism, "longer_lives")
        shares |= {(mechanism, group): run.burden(ages, "flat")["burden_share"] for group, ages in run.groups().items()}
    rows, stated = ask(9)
    assert {(row["mechanism"], row["member_group"]): row["burden_share"] for row in rows} == approx(shares, abs=1e-9)
    assert shares["dutch", "pensioners"] == approx(0, abs=1e-12)
    assert f"pensioners, who lose {shares['swedish_commitment', 'pensioners']:.1%}" in stated
    assert f"future entrants bear most, at {shares['dutch', 'future_entrants']:.1%}" in stated


def test_10_the_study_departs_from_its_own_rule_in_23_cells(ask):
    plans = {plan.plan_id: plan for plan in PLANS}
    rows, stated = ask(10)
    for row in rows:
        plan = plans[row["item"]]
        by_the_rule = owed(plan, SWAP_RATES[plan.discount_currency] if row["measure"] == "swap" else 0.045)
        assert_has(row, {"computed": by_the_rule - (float(plan.assets) if row["paper_table"] == "5.1" else 0)})
        assert row["printed"] != approx(row["computed"], rel=0.02)
    cells = Counter((row["paper_table"], row["measure"]) for row in rows)
    assert cells == {("4.2", "fixed_4_5"): 12, ("5.1", "fixed_4_5"): 8, ("4.2", "swap"): 3}
    assert f"In {cells.total()} of its 53" in stated
