"""Every balancing rule at work on the outlook's made-up countries, with no rule's setting at its default."""

from functools import cache as remembered

import pytest

from tests.by_hand.outlook_rules import RuleRun, sustainable_factor
from tests.by_hand.results import assert_has, assert_rows, record, records, toml
from tests.outlook.test_values import by_hand, with_countries
from tests.support import Lab

BALANCING = {
    "recovery_years": 11,
    "inflation": 0.045,  # the stylised scheme's, which a country must not use
    "swedish": {"damped": True},
    "canadian": {"valuation_years": 4},
    "german": {"alpha": 0.35, "supplementary_rate": 0.03},
    "dutch": {"largest_rise": 0.012, "largest_cut": 0.007},
}
COUNTRIES = ("ESP", "FRA", "ITA", "KOR", "NOR", "POL")
RULES = ("swedish", "canadian", "german", "dutch", "sustainable_return")
CASES = [("ESP", "official"), *((country, "ageing_only") for country in COUNTRIES)]
UNSOLVED = ("ITA", "ageing_only", "sustainable_return")
DIVERGED = ("ITA", "ageing_only", "swedish")
RUNS = [(*case, rule) for case in CASES for rule in ("none", *RULES) if (*case, rule) != UNSOLVED]
RUNS_WITH_BURDENS = [run for run in RUNS if run[2] != "none" and run != DIVERGED]
ON_TOP = "The official path already includes any mechanism of the country's own, and the rule acts on top."


@pytest.fixture(scope="module")
def balanced(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("outlook_rules"), cache)
    with_countries(lab, COUNTRIES, toml("balancing", BALANCING))
    yield lab.make("marts.country_outlook_rule_paths", "marts.country_outlook_fairness")
    lab.close()


@remembered
def run_by_hand(country, mode, mechanism):
    return RuleRun(by_hand(country, mode), BALANCING, mechanism)


def rows_of(lab, mart, run, order_by="1"):
    country, mode, mechanism = run
    return records(lab, f"marts.country_outlook_{mart}", order_by, country=country, mode=mode, mechanism=mechanism)


def with_outcome(run, rows):
    return [row | {"outcome": run_by_hand(*run).outcome()} for row in rows]


def added_caveats(lab, run):
    """What the rule's row says besides the country's own caveats."""
    own = record(lab, "marts.country_outlook_coverage", country=run[0], mode=run[1])["caveats"].split(" | ")
    (row,) = rows_of(lab, "rules", run)
    said = row["caveats"].split(" | ")
    assert [each for each in said if each in own] == own
    assert {generation["caveats"] for generation in rows_of(lab, "fairness", run)} <= {row["caveats"]}
    return [each for each in said if each not in own]


def final_fund(run):
    return run_by_hand(*run).summary()["final_fund_pct_gdp"]


def assert_has_no_burdens(lab, run, outcome, reason):
    figures = ("pensions_lost", "extra_contributions", "burden", "income", "final_fund")
    empty = dict.fromkeys(["generation", "burden_share", *(f"{name}_pct_gdp" for name in figures)])
    assert_rows(rows_of(lab, "fairness", run), [empty | {"outcome": outcome, "gap_reason": reason}])
    assert not rows_of(lab, "burdens", run)
    assert added_caveats(lab, run) == []


def test_every_rule_meets_every_country_and_mode(balanced):
    assert set(balanced.rows("select country, mode, mechanism from marts.country_outlook_rules")) == {*RUNS, UNSOLVED}
    with_burdens = balanced.rows("select distinct country, mode, mechanism from marts.country_outlook_burdens")
    assert set(with_burdens) == set(RUNS_WITH_BURDENS)
    assert not records(balanced, "marts.country_outlook_fairness", mechanism="none")


@pytest.mark.parametrize("run", RUNS, ids="-".join)
def test_each_rule_acts_on_the_balance_sheet_of_the_years_already_closed(balanced, run):
    assert_rows(rows_of(balanced, "rule_paths", run, "year"), with_outcome(run, run_by_hand(*run).path()))


@pytest.mark.parametrize("run", RUNS, ids="-".join)
def test_a_rule_s_summary_gives_the_end_and_the_extremes_of_its_path(balanced, run):
    assert_rows(rows_of(balanced, "rules", run), [run_by_hand(*run).summary()])


@pytest.mark.parametrize("run", RUNS_WITH_BURDENS, ids="-".join)
def test_a_cohort_s_burden_is_its_lost_pensions_plus_its_extra_contributions(balanced, run):
    assert_rows(rows_of(balanced, "burdens", run, "birth_year"), with_outcome(run, run_by_hand(*run).burdens()))


@pytest.mark.parametrize("run", RUNS_WITH_BURDENS, ids="-".join)
def test_a_generation_s_burden_is_that_of_its_cohorts_over_their_income(balanced, run):
    expected = [row | {"gap_reason": None} for row in run_by_hand(*run).fairness()]
    assert_rows(rows_of(balanced, "fairness", run, "generation"), with_outcome(run, expected))


def test_the_undamped_swedish_rule_acts_on_the_whole_ratio(tmp_path, cache):
    settings = BALANCING | {"swedish": {"damped": False}}
    lab = with_countries(Lab(tmp_path, cache), ["ESP"], toml("balancing", settings))
    found = rows_of(lab.make("marts.country_outlook_rule_paths"), "rule_paths", ("ESP", "official", "swedish"), "year")
    lab.close()
    assert_rows(found, RuleRun(by_hand("ESP", "official"), settings, "swedish").path())


def test_a_rule_that_holds_and_leaves_a_small_fund_adds_no_caveat(balanced):
    run = ("ESP", "ageing_only", "german")
    assert run_by_hand(*run).outcome() == "holds"
    assert added_caveats(balanced, run) == []


def test_on_an_official_path_a_rule_says_that_it_acts_on_top_of_the_country_s_own(balanced):
    assert added_caveats(balanced, ("ESP", "official", "german")) == [ON_TOP]
    assert added_caveats(balanced, ("ESP", "official", "none")) == []


def test_a_rule_that_builds_a_large_fund_says_that_the_burdens_pay_for_it(balanced):
    run = ("ESP", "official", "canadian")
    said = f"The rule builds a fund of {final_fund(run):,.0f}% of GDP, which the burdens pay for."
    assert added_caveats(balanced, run) == [said, ON_TOP]


def test_a_rule_that_holds_with_a_large_debt_says_that_it_borrows(balanced):
    run = ("ITA", "ageing_only", "canadian")
    assert run_by_hand(*run).outcome() == "holds"
    said = f"The rule borrows: it leaves a debt of {-final_fund(run):,.0f}% of GDP, which is in no burden."
    assert added_caveats(balanced, run) == [said]
    assert rows_of(balanced, "rules", run)[0]["main_caveats"].startswith(said)


def test_a_rule_that_runs_down_a_large_opening_fund_holds_and_adds_no_caveat(balanced):
    run = ("KOR", "ageing_only", "swedish")
    funds = [year["fund_pct_gdp"] for year in run_by_hand(*run).path()]
    assert 100 < funds[100] < funds[90] - 10
    assert_rows(rows_of(balanced, "rules", run), [{"outcome": "holds"}])
    assert added_caveats(balanced, run) == []


def test_a_debt_that_grows_by_little_over_a_point_a_year_overwhelms_a_rule(balanced):
    run = ("POL", "ageing_only", "dutch")
    funds = [year["fund_pct_gdp"] for year in run_by_hand(*run).path()]
    assert 10 < funds[90] - funds[100] < 20
    assert_rows(rows_of(balanced, "rules", run), [{"outcome": "overwhelmed"}])


def test_an_overwhelmed_rule_names_the_debt_that_nobody_bears(balanced):
    run = ("ITA", "ageing_only", "dutch")
    assert run_by_hand(*run).outcome() == "overwhelmed"
    said = f"The rule is overwhelmed: it leaves a debt of {-final_fund(run):,.0f}% of GDP, which is in no burden."
    assert added_caveats(balanced, run) == [said]


def test_an_unstable_rule_says_that_its_rate_still_swings(balanced):
    run = ("FRA", "ageing_only", "german")
    assert run_by_hand(*run).outcome() == "unstable"
    said = "The rule is unstable: after 90 years its contribution rate still swings by over two points."
    assert added_caveats(balanced, run) == [said]


def test_a_rule_that_diverges_stops_the_year_before_and_has_no_burdens(balanced):
    year = run_by_hand(*DIVERGED).diverged_in
    reason = f"In {year} it would wipe out pensions or take all pay."
    assert_rows(rows_of(balanced, "rules", DIVERGED), [{"outcome": "diverged", "gap_reason": reason}])
    assert rows_of(balanced, "rule_paths", DIVERGED, "year")[-1]["year"] == year - 1
    assert_has_no_burdens(balanced, DIVERGED, "diverged", reason)


def test_where_no_return_is_sustainable_the_rule_has_a_reason_and_no_figures(balanced):
    assert sustainable_factor(by_hand("ITA")) is None
    reason = "No yearly factor from 0.5 to 1.2 leaves the open liability at zero."
    (found,) = rows_of(balanced, "rules", UNSOLVED)
    assert_has(
        found, dict.fromkeys(run_by_hand(*DIVERGED).summary()) | {"outcome": "no_solution", "gap_reason": reason}
    )
    assert not rows_of(balanced, "rule_paths", UNSOLVED)
    assert_has_no_burdens(balanced, UNSOLVED, "no_solution", reason)


def test_the_warning_names_a_rule_that_does_not_hold_only_where_the_evidence_is_balance(balanced):
    assert list(balanced.warnings()) == ["every_rule_copes"]
    warning = balanced.warnings()["every_rule_copes"]
    assert "Rule dutch: overwhelmed in ESP." in warning and warning.count("Rule ") == 1, warning
