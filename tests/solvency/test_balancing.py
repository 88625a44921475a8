"""Every mechanism under every shock, on a made-up life table and with no setting at its default."""

from functools import cache as remembered

import pytest
from pytest import approx

from tests.by_hand.balancing import MECHANISMS, SHOCKS, Run
from tests.by_hand.lives import MEN, WOMEN, both_sexes, table_file
from tests.by_hand.results import assert_rows, record, records, toml
from tests.support import Lab

SETTINGS = {
    "life_table": "mine", "retirement_age": 63, "accrual_rate": 0.014, "wage_growth": 0.012, "inflation": 0.027,
    "fund_return": 0.036, "unemployment": 0.07, "buffer_years": 3.2, "recovery_years": 11, "years": 102,
    "average_wage": 3.1, "entrants": 7, "discount_rate": 0.024, "discount_rise_per_year": 0.0003,
    "shocks": {
        "death_rate_cut": 0.17, "entrant_fall": 0.12, "extra_unemployment": 0.06, "unemployment_years": 4,
        "investment_loss": 0.26, "benefit_improvement": 0.08,
    },
    "swedish": {"damped": False},
    "canadian": {"valuation_years": 4, "largest_cut": 0.008},
    "german": {"alpha": 0.35, "supplementary_rate": 0.03},
    "dutch": {"largest_rise": 0.006, "largest_cut": 0.013},
    "multi_employer": {
        "opening_funding_ratio": 0.78, "commitment_years": 12, "bargaining_years": 5, "annuitised_share": 0.22,
        "industry_unemployment_multiple": 1.6,
    },
}  # fmt: skip
# Lives shorten, which leaves a surplus, and entrants dwindle so far that some mechanisms break down.
EXTREMES = SETTINGS | {
    "shocks": SETTINGS["shocks"] | {"death_rate_cut": -0.4, "entrant_fall": 0.88},
    "swedish": {"damped": True},
}


def built(settings, tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("balancing"), cache).write(
        "lives.csv", table_file("mine", male=MEN, female=WOMEN)
    )
    return lab.settings(toml("balancing", settings)).make("marts.balancing_paths", "marts.balancing_fairness")


@pytest.fixture(scope="module")
def scheme(tmp_path_factory, cache):
    lab = built(SETTINGS, tmp_path_factory, cache)
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def extremes(tmp_path_factory, cache):
    lab = built(EXTREMES, tmp_path_factory, cache)
    yield lab
    lab.close()


@remembered
def by_hand(mechanism, shock, extreme=False):
    return Run(both_sexes(MEN, WOMEN), EXTREMES if extreme else SETTINGS, mechanism, shock)


def path(lab, mechanism, shock):
    return records(lab, "marts.balancing_paths", "year", mechanism=mechanism, shock=shock)


def test_every_mechanism_meets_every_shock(scheme):
    runs = scheme.rows("select distinct mechanism, shock from marts.balancing_paths")
    assert set(runs) == {(mechanism, shock) for mechanism in MECHANISMS for shock in SHOCKS}


@pytest.mark.parametrize("shock", SHOCKS)
def test_each_shock_moves_a_scheme_with_no_mechanism(scheme, shock):
    assert_rows(path(scheme, "none", shock), by_hand("none", shock).path())


@pytest.mark.parametrize("shock", ["combined", "unemployment", "benefit_improvement"])
@pytest.mark.parametrize("mechanism", MECHANISMS[1:])
def test_each_mechanism_follows_its_rule_in_every_year(scheme, mechanism, shock):
    assert_rows(path(scheme, mechanism, shock), by_hand(mechanism, shock).path())


def test_the_opening_rate_pays_the_pensions_that_the_fund_s_spare_interest_does_not(scheme):
    opening = record(scheme, "marts.balancing_paths", mechanism="none", shock="none", year=0)
    pensions = opening["pensions_to_payroll"]
    assert opening["fund_to_payroll"] == approx(3.2 * pensions)
    assert opening["contribution_rate"] == approx(pensions - 3.2 * pensions * (1.036 / 1.012 - 1))


@pytest.mark.parametrize("discounting", ["flat", "rising"])
@pytest.mark.parametrize("mechanism", ["canadian", "dutch", "multi_employer_negotiated"])
def test_a_cohort_s_burden_is_its_lost_pensions_plus_its_extra_contributions(scheme, mechanism, discounting):
    run, case = by_hand(mechanism, "combined"), {"mechanism": mechanism, "shock": "combined"}
    assert_rows(
        records(scheme, "marts.balancing_burdens", "age_at_shock", **case, discounting=discounting),
        [
            {"age_at_shock": age, "member_group": group} | run.burden([age], discounting)
            for group, ages in run.groups().items()
            for age in ages
        ],
    )


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_a_group_s_burden_is_that_of_its_cohorts_over_their_income(scheme, mechanism):
    run, case = by_hand(mechanism, "combined"), {"mechanism": mechanism, "shock": "combined"}
    assert_rows(
        records(scheme, "marts.balancing_fairness", "discounting, member_group", **case),
        [
            {"member_group": group, "diverged_in_year": None} | run.burden(ages, discounting)
            for discounting in ("flat", "rising")
            for group, ages in sorted(run.groups().items())
        ],
    )


def test_an_improvement_that_is_later_cut_back_counts_as_a_loss_but_an_insured_pension_does_not(scheme):
    run = by_hand("multi_employer_negotiated", "benefit_improvement")
    case = {"mechanism": "multi_employer_negotiated", "shock": "benefit_improvement", "discounting": "flat"}
    assert_rows(
        records(scheme, "marts.balancing_fairness", "member_group", **case),
        [run.burden(ages, "flat") for _, ages in sorted(run.groups().items())],
    )


@pytest.mark.parametrize("mechanism", ["swedish", "canadian", "german", "dutch", "multi_employer_negotiated"])
def test_only_the_german_rule_hands_back_a_surplus(extremes, mechanism):
    rows = path(extremes, mechanism, "longer_lives")
    assert_rows(rows, by_hand(mechanism, "longer_lives", extreme=True).path())
    has_fallen = rows[-1]["contribution_rate"] < rows[0]["contribution_rate"] - 1e-9
    assert has_fallen == (mechanism in ("german", "multi_employer_negotiated"))


@pytest.mark.parametrize("mechanism", ["swedish", "swedish_commitment", "multi_employer_fixed"])
def test_a_damped_swedish_rule_acts_on_a_third_of_the_ratio_s_distance_from_1(extremes, mechanism):
    assert_rows(
        path(extremes, mechanism, "investment_loss"), by_hand(mechanism, "investment_loss", extreme=True).path()
    )


def test_a_run_that_breaks_down_stops_there_and_has_its_year_but_no_burdens(extremes):
    run, case = (
        by_hand("german", "fewer_contributors", extreme=True),
        {"mechanism": "german", "shock": "fewer_contributors"},
    )
    assert 1 < run.diverged_in < 102
    assert_rows(path(extremes, **case), run.path())
    assert records(extremes, "marts.balancing_burdens", **case) == []
    assert_rows(
        records(extremes, "marts.balancing_fairness", **case),
        [{"diverged_in_year": run.diverged_in, "burden": None, "burden_share": None}],
    )
    assert "german" in extremes.warnings()["no_mechanism_diverges"]


def test_nothing_warns_where_no_run_breaks_down(scheme):
    assert "no_mechanism_diverges" not in scheme.warnings()
