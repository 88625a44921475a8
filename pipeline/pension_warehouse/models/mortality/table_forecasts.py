"""One table's future by one method, with everything that qualifies it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pension_warehouse.actuarial.cairns_blake_dowd import CairnsBlakeDowd, fit_cairns_blake_dowd
from pension_warehouse.actuarial.experience import CannotForecast, Experience
from pension_warehouse.actuarial.forecasts import Forecast, forecast_mortality
from pension_warehouse.actuarial.lee_carter import LeeCarter, fit_lee_carter
from pension_warehouse.actuarial.life_tables import OLDEST_AGE, Floats
from pension_warehouse.actuarial.projected_tables import ProjectedTable
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.models.mortality.forecast_rates import TableRates, common_ages, require_old_ages
from pension_warehouse.settings.forecasts import MortalityForecast

PUBLISHER, LEE_CARTER, CAIRNS_BLAKE_DOWD = METHODS = ("publisher", "lee_carter", "cairns_blake_dowd")
_PANDEMIC = (2020, 2021)
_STEEPEST_TREND = 0.08
# The ONS's national life tables average three years, and are dated by the middle one.
_THREE_YEAR_AVERAGES = ("ons",)


@dataclass(frozen=True, eq=False)
class ForecastCase:
    """`years` are those reported. A publisher's projection has no `fit`, and no `forecast` to simulate."""

    table: ProjectedTable
    years: range
    last_given_age: int
    caveats: str | None
    fit: LeeCarter | CairnsBlakeDowd | None = None
    forecast: Forecast | None = None
    ends_in_pandemic: bool = False


def scale_id(table_id: str, method: str) -> str:
    return f"{table_id}-{method.replace('_', '-')}"


def forecast_case(rates: TableRates, method: str, settings: MortalityForecast) -> ForecastCase:
    """Raises `CannotForecast` with the reason if there is none."""
    return _published(rates, settings) if method == PUBLISHER else _fitted(rates, method, settings)


def _published(rates: TableRates, settings: MortalityForecast) -> ForecastCase:
    if not rates.is_projected.any():
        raise CannotForecast("No projection by the table's publisher is loaded.")
    used = rates.years >= (rates.last_observed_year or 0)
    years, death_rates = rates.years[used], rates.death_rates[:, used]
    first_age, last_age = common_ages(death_rates)
    require_old_ages(first_age, last_age)
    given = death_rates[first_age : last_age + 1]
    if np.isnan(given).any():
        row, column = np.argwhere(np.isnan(given))[0]
        raise CannotForecast(f"The death rate at age {first_age + row} in {years[column]} is missing.")
    reported = range(years[0], min(years[0] + settings.years_ahead, years[-1]) + 1)
    caveats = list(_shape_caveats(given[:, 0]))
    if (step := np.diff(years).max(initial=1)) > 1:
        caveats.append(caveat("tables_interpolated", step))
    # Rates beyond 100 hardly move a pensioner's values.
    if reported[-1] + 100 - max(settings.youngest_age, first_age) > years[-1]:
        caveats.append(caveat("projection_ends", years[-1]))
    table = ProjectedTable.from_rates(first_age, years, given)
    return ForecastCase(table, reported, last_age, " | ".join(caveats) or None)


def _fitted(rates: TableRates, method: str, settings: MortalityForecast) -> ForecastCase:
    experience = rates.experience(settings)
    fit: LeeCarter | CairnsBlakeDowd
    if method == LEE_CARTER:
        fit = fit_lee_carter(experience, "svd" if experience.exposures is None else settings.estimator)
    else:
        fit = fit_cairns_blake_dowd(experience)
    last_year = int(experience.years[-1])
    latest = rates.death_rates[:, rates.years == last_year]
    forecast = forecast_mortality(
        fit,
        from_fitted_rates=settings.start_from == "fitted",
        drift_is_uncertain=settings.drift_uncertainty,
        younger_rates=latest[max(settings.youngest_age, common_ages(latest)[0]) : experience.first_age, 0],
    )
    reported = range(last_year, (rates.last_observed_year or last_year) + settings.years_ahead + 1)
    reach = 1 if rates.publisher in _THREE_YEAR_AVERAGES else 0
    ends_in_pandemic = any(abs(last_year - year) <= reach for year in _PANDEMIC)
    caveats = [*_fit_caveats(rates, experience, forecast, settings), *_shape_caveats(experience.death_rates[:, -1])]
    if ends_in_pandemic:
        caveats.insert(0, caveat("fit_ends_in_pandemic", last_year))
    return ForecastCase(
        table=forecast.projected_table(until=reported[-1] + OLDEST_AGE),
        years=reported,
        last_given_age=forecast.last_age,
        caveats=" | ".join(caveats) or None,
        fit=fit,
        forecast=forecast,
        ends_in_pandemic=ends_in_pandemic,
    )


def _fit_caveats(
    rates: TableRates, experience: Experience, forecast: Forecast, settings: MortalityForecast
) -> Iterator[str]:
    ages, years = experience.ages, experience.years
    if years[-1] != rates.last_observed_year:
        yield caveat("fit_ends_early", f"{years[-1]}, and ignores what was observed up to {rates.last_observed_year}")
    if len(years) < settings.fitted_years:
        yield caveat("few_years_fitted", len(years))
    if (ages[0], ages[-1]) != (settings.first_fitted_age, settings.last_fitted_age):
        yield caveat("few_ages_fitted", f"{ages[0]} to {ages[-1]}")
    if forecast.first_age < ages[0]:
        yield caveat("young_ages_follow", ages[0])
    if settings.start_from == "fitted":
        yield caveat("starts_from_fit")
    elif not np.all(experience.death_rates[:, -1] > 0):
        yield caveat("ages_without_deaths", years[-1])
    trends = forecast.loadings[-len(ages) :] @ forecast.walk.drift
    if np.abs(trends).max() > _STEEPEST_TREND:
        age = ages[np.abs(trends).argmax()]
        yield caveat("steep_trend", f"{age} is over {_STEEPEST_TREND:.0%}")
    if trends.mean() > 1e-9:
        yield caveat("death_rates_rise")
    if rates.publisher in _THREE_YEAR_AVERAGES:
        yield caveat("three_year_tables")
    if not settings.drift_uncertainty:
        yield caveat("drift_taken_as_known")


def _shape_caveats(death_rates: Floats) -> Iterator[str]:
    if np.mean(np.diff(death_rates) == 0) > 0.5:
        yield caveat("banded_ages")
