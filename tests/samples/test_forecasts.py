"""Forecasts of publishers' real tables, and how such forecasts have turned out."""

import pytest
from pytest import approx

from benchmarks.forecast_accuracy import back_tests, errors, share_inside
from pension_warehouse.models.mortality.forecasts import mortality_forecasts
from pension_warehouse.settings import Settings
from tests.support import Lab

COHORTS = "marts.cohort_life_expectancies"
SOCIAL_SECURITY = [f"published/ssa/PerLifeTables_{part}_TR2020.csv" for part in ("M_Hist", "F_Hist", "M_Alt2")]
# Actual, the table of 1990, Lee-Carter and its interval, and Cairns-Blake-Dowd.
FROM_1990 = {
    ("hmd-fra-rates", "male"): [19.11, 15.53, 17.64, 14.12, 20.89, 17.49],
    ("hmd-fra-rates", "female"): [23.08, 19.96, 22.86, 19.97, 25.35, 22.61],
    ("ssa-usa", "male"): [17.80, 15.03, 16.64, 14.45, 18.89, 16.80],
    ("ssa-usa", "female"): [20.33, 19.03, 21.69, 19.14, 24.29, 21.62],
}


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("real_forecasts"))
    lab.add(*SOCIAL_SECURITY, "published/hmd/FRATNP.Mx_1x1.txt", "published/ons/nltuk198020213.xlsx")
    yield lab.make(COHORTS, "marts.mortality_forecasts")
    lab.close()


def test_social_security_s_projection_gives_its_published_expectancy(real):
    period, cohort, *annuities = real.row(f"""
        select period_expectancy, cohort_expectancy, cohort_annuity_due, period_annuity_due from {COHORTS}
        where table_id = 'ssa-usa' and sex = 'male' and age = 65 and year = 2020 and method = 'publisher'
    """)
    assert (period, cohort) == (approx(18.12, abs=0.005), approx(18.960, abs=0.0005))
    assert annuities == approx([12.5340, 12.2173], abs=0.00005)


@pytest.mark.parametrize(("last_year", "years"), [(2019, 22.07), (2021, 20.89)])
def test_ending_in_the_pandemic_shortens_french_lives(real, last_year, years):
    settings = Settings(mortality_forecast={"tables": ["hmd-fra-rates"], "last_year": last_year})
    cohorts = mortality_forecasts.run(real.build.connection, settings)[COHORTS]
    found = cohorts.query("sex == 'male' and age == 65 and year == 2025 and method == 'lee_carter'")
    assert found.cohort_expectancy.item() == approx(years, abs=0.005)


def test_a_three_year_average_that_includes_the_pandemic_is_warned_of(real):
    (caveats,) = real.row(f"select distinct caveats from {COHORTS} where table_id = 'ons-gbr'")
    assert "table of 2022" in caveats and "averages three years" in caveats


def test_the_back_tests_have_the_errors_that_the_manual_gives(real):
    tests = back_tests(real.build.connection)
    from_1990 = tests[tests.last_year == 1990].set_index(["table_id", "sex"])
    for case, expected in FROM_1990.items():
        assert from_1990.loc[case, "actual":"cairns_blake_dowd"].tolist() == approx(expected, abs=0.02)
    assert errors(from_1990).abs().mean().tolist() == approx([2.69, 1.05, 1.10], abs=0.005)
    assert (len(tests), errors(tests).abs().mean().tolist()) == (72, approx([2.84, 1.47, 1.43], abs=0.005))
    assert (share_inside(tests), share_inside(tests, "_if_drift_known")) == approx((0.97, 0.83), abs=0.005)
