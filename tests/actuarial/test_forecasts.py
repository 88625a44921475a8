"""The mortality models against published fits, and at their edges."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pension_warehouse.actuarial.cairns_blake_dowd import fit_cairns_blake_dowd
from pension_warehouse.actuarial.experience import CannotForecast, Experience
from pension_warehouse.actuarial.forecasts import forecast_mortality
from pension_warehouse.actuarial.lee_carter import fit_lee_carter
from pension_warehouse.actuarial.projected_tables import ProjectedTable
from tests.by_hand import forecasts as hand
from tests.support import sample

RATES = hand.grid(hand.made_up_rates(1), range(1990, 2020))


def counted(name, first_age, last_age, cohorts_left_out=0):
    cells = pd.read_csv(sample(f"peers/{name}.csv")).query(f"{first_age} <= age <= {last_age}")
    born = cells.year - cells.age
    cells["exposure"] *= born.between(born.min() + cohorts_left_out, born.max() - cohorts_left_out)
    table = cells.pivot(index="age", columns="year")
    return Experience.from_counts(first_age, cells.year.min(), table["deaths"], table["exposure"])


def test_france_gives_the_figures_in_the_demography_manual():
    france = counted("france_total_1816_2006", 0, 100)
    assert fit_lee_carter(france, "svd").variance_explained == approx(0.961, abs=5e-4)
    matched = fit_lee_carter(france, "matching_deaths")
    assert np.mean(np.log(matched.death_rates / france.death_rates) ** 2) == approx(0.05439, abs=5e-6)


def test_england_and_wales_give_the_cairns_blake_dowd_fit_of_villegas_kaishev_and_millossovich():
    men = counted("ew_male_1961_2011", 55, 89, cohorts_left_out=3)
    fit = fit_cairns_blake_dowd(men)
    assert (np.count_nonzero(men.exposures), len(fit.k1) + len(fit.k2)) == (1773, 102)
    assert (fit.aic, fit.bic) == approx((34_697.82, 35_256.83), abs=0.005)
    assert (fit.k1[-1], fit.k2[-1]) == approx((-3.641031, 0.107446), abs=5e-7)


def test_england_and_wales_give_stmomo_s_lee_carter_fit_and_forecast():
    fit = fit_lee_carter(counted("ew_male_1961_2011", 55, 89))
    assert fit.deviance == approx(11_534.14, abs=0.005)
    assert (fit.a[10], fit.b[10], fit.k[-1]) == approx((-3.682852, 0.0350601, -21.75805), rel=1.5e-6)
    forecast = forecast_mortality(fit, from_fitted_rates=True, drift_is_uncertain=False)
    assert (forecast.walk.drift[0], forecast.walk.volatility[0]) == approx((-0.663604, 0.861260), abs=5e-7)
    assert forecast.death_rates(2031)[10] == approx(0.00736504, abs=5e-9)
    assert [end[10] for end in forecast.rate_interval(2031)] == approx([0.0056523, 0.0095967], abs=1e-7)


def test_leaving_out_the_corner_cohorts_gives_pystmomo_s_deviance():
    assert fit_lee_carter(counted("ew_male_1961_2011", 55, 89, 2)).deviance == approx(11_403.60, abs=0.005)


def test_the_interval_of_a_rate_widens_with_the_drift_s_uncertainty():
    _, b, k, _ = hand.lee_carter_svd(RATES)
    error = np.diff(k).std(ddof=1) * (20 + 20**2 / 29) ** 0.5
    low, high = (RATES[:, -1] * np.exp(b * (20 * np.diff(k).mean() + z * error)) for z in (-1.959964, 1.959964))
    forecast = forecast_mortality(fit_lee_carter(Experience(60, 1990, RATES)))
    assert np.array(forecast.rate_interval(2039)) == approx(np.array([low, high]))
    assert forecast.period_table(2039, 1.959964).qx == approx([*(1 - np.exp(-hand.closed(high))), 1])


def test_the_interval_of_a_rate_allows_for_both_indices():
    steps = np.diff(hand.cbd_least_squares(RATES))
    at_95 = steps[0] + 15.5 * steps[1]
    middle = hand.logit(1 - np.exp(-RATES[35, -1])) + 10 * at_95.mean()
    ends = [np.log1p(np.exp(middle + z * at_95.std(ddof=1) * (10 + 100 / 29) ** 0.5)) for z in (-1.959964, 1.959964)]
    forecast = forecast_mortality(fit_cairns_blake_dowd(Experience(60, 1990, RATES)))
    assert [end[35] for end in forecast.rate_interval(2029)] == approx(ends)


def test_a_cohort_s_table_runs_down_the_diagonal():
    table = ProjectedTable(117, 2020, [[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]])
    assert table.cohort_table(117, 2020).qx.tolist() == [0.1, 0.4, 0.6, 1]
    assert table.period_table(2020).qx.tolist() == [0.1, 0.3, 0.5, 1]
    assert table.values(range(117, 118), range(2020, 2021), 0.0).cohort_expectancy.item() == approx(
        0.5 + 0.9 + 0.54 + 0.216
    )
    for age, year in (116, 2020), (117, 2019):
        with pytest.raises(ValueError, match="the table"):
            table.cohort_table(age, year)


def test_a_cell_without_exposure_weighs_nothing():
    exposures = np.full(RATES.shape, 1e4)
    exposures[3, 4] = 0
    wild = RATES.copy()
    wild[3, 4] = 0.9
    one, other = (Experience(60, 1990, rates, exposures) for rates in (RATES, wild))
    assert fit_lee_carter(one).death_rates == approx(fit_lee_carter(other).death_rates)
    assert fit_cairns_blake_dowd(one).k2 == approx(fit_cairns_blake_dowd(other).k2)


def test_an_age_known_in_only_one_year_is_fitted_exactly():
    random = np.random.default_rng(0)
    for _ in range(50):
        rates = np.exp(-6 + 0.1 * np.arange(20)[:, None] - 0.05 * np.arange(4))
        exposures = np.full(rates.shape, 100_000.0)
        exposures[7, 1:] = 0
        deaths = random.poisson(rates * exposures)
        fit = fit_lee_carter(Experience.from_counts(50, 2000, deaths, exposures))
        assert fit.death_rates[7, 0] == pytest.approx(deaths[7, 0] / 100_000)


def test_a_trend_that_rests_on_two_deaths_is_refused():
    exposures = np.full((10, 30), 1_000_000.0)
    deaths = exposures * np.exp(-4 + 0.1 * np.arange(10)[:, None] - 0.02 * np.arange(30))
    deaths[3], exposures[3] = [1, 1, *[0] * 28], 20
    with pytest.raises(CannotForecast, match="rate at age 63 change more than a millionfold"):
        fit_lee_carter(Experience.from_counts(60, 1990, deaths, exposures))


def test_a_refit_that_fails_is_not_blamed_on_the_deaths_given():
    exposures = np.full((10, 30), 1_000_000.0)
    exposures[3] = 1
    deaths = exposures * np.exp(-4 + 0.1 * np.arange(10)[:, None] - 0.02 * np.arange(30))
    fit = fit_lee_carter(Experience.from_counts(60, 1990, deaths, exposures))
    with pytest.raises(CannotForecast, match="One of the random draws of deaths cannot be fitted"):
        fit.refits(100)


def test_refits_vary_as_poisson_deaths_do():
    fit = fit_lee_carter(Experience(60, 1990, RATES, np.full(RATES.shape, 1e4)))
    levels = np.array([refit.a[20] for refit in fit.refits(200)])
    assert levels.std() == approx((1e4 * RATES[20].sum()) ** -0.5, rel=0.15)
    assert fit.refits(1, seed=3)[0].k.tolist() == fit.refits(1, seed=3)[0].k.tolist()


@pytest.mark.parametrize(
    ("cells", "value", "exposure", "fit", "message"),
    [
        ((2, 5), np.nan, None, fit_lee_carter, "age 62 in 1995 is missing"),
        ((2, 5), 0, None, fit_cairns_blake_dowd, "age 62 in 1995 is zero"),
        (2, 0, 1e4, fit_lee_carter, "at age 62 in any year"),
        ((..., 5), 0, 1e4, fit_lee_carter, "in 1995 at any age"),
        ((..., 5), 0, 1e4, fit_cairns_blake_dowd, "fewer than two ages in 1995"),
        ((2, 5), 0.1, None, lambda rates: fit_lee_carter(rates, "poisson"), "needs exposures"),
    ],
)
def test_rates_that_cannot_be_fitted_are_named(cells, value, exposure, fit, message):
    rates = RATES.copy()
    rates[cells] = value
    with pytest.raises(CannotForecast, match=message):
        fit(Experience(60, 1990, rates, exposure and np.full(rates.shape, exposure)))
