"""How long each cohort will live, by every method that a life table supports."""

from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.experience import CannotForecast
from pension_warehouse.actuarial.lee_carter import LeeCarter
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Column, Table, check, warning
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.mortality import forecast_rates
from pension_warehouse.models.mortality.table_forecasts import METHODS, ForecastCase, forecast_case, scale_id
from pension_warehouse.settings.forecasts import MortalityForecast

_METHOD = column(
    "method",
    type="text",
    values=list(METHODS),
    not_null=True,
    description="Where future death rates come from: the publisher's own projection, or a model that we fit.",
)
_LAST_OBSERVED_YEAR = column(
    "last_observed_year", type="integer", description="The table's latest year that is not a projection."
)
_INTERVAL_ENDS = (
    "cohort_expectancy_low",
    "cohort_expectancy_high",
    "cohort_annuity_due_low",
    "cohort_annuity_due_high",
)

MORTALITY_FORECASTS = Table(
    name="marts.mortality_forecasts",
    description="How each life table is forecast by each method, or why it is not.",
    grain="table, sex and method",
    key=("table_id", "sex", "method"),
    subject="mortality",
    question="longevity",
    position=4,
    dated_by="last_observed_year",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("table_name"),
        column("country"),
        column("sex", not_null=True),
        _METHOD,
        column("gap_reason", description="Why there is no forecast; NULL if there is one."),
        column("scale_id", description="The name by which a basis or a plan takes the forecast as its scale."),
        _LAST_OBSERVED_YEAR,
        column(
            "estimator",
            type="text",
            values=["poisson", "matching_deaths", "svd", "binomial", "least_squares"],
            description="How the model was fitted. `svd` and `least_squares` use no exposures.",
        ),
        column("first_year", type="integer", description="The first year fitted, or used of a publisher's tables."),
        column("last_year", type="integer", description="The last year fitted, or that the publisher projects."),
        column("first_age", type="integer", min=0, description="The youngest age fitted, or used of a projection."),
        column("last_age", type="integer", min=0, description="The oldest age fitted, or that the publisher gives."),
        column("drift", type="number", description="The mean yearly change in the level of mortality, k or k1."),
        column("volatility", type="number", min=0, description="The standard deviation of k's or k1's yearly changes."),
        column("slope_drift", type="number", description="The mean yearly change in Cairns-Blake-Dowd's k2."),
        column("slope_volatility", type="number", min=0, description="The standard deviation of k2's yearly changes."),
        column(
            "variance_explained",
            type="fraction",
            min=0,
            max=1,
            description="The share of the movement in log death rates that a singular value decomposition captures.",
        ),
        column("deviance", type="number", description="The Poisson deviance of a Lee-Carter fit that uses exposures."),
        column("ends_in_pandemic", type="boolean", description="True if the last table fitted includes 2020 or 2021."),
        column("caveats"),
    ),
    rules=(
        warning(
            "forecasts_start_outside_the_pandemic",
            "No fitted forecast starts from the death rates of 2020 or 2021.",
            """
            select
                printf(
                    'The forecast of %s starts from its table of %d, and so carries the pandemic''s deaths forward. '
                    || 'To leave them out, set mortality_forecast.last_year = %d in pensions.toml.',
                    table_id, max(last_year), case when starts_with(table_id, 'ons-') then 2018 else 2019 end
                ) as problem
            from marts.mortality_forecasts
            where ends_in_pandemic
            group by table_id
            """,
        ),
    ),
)


def _expectancy(name: str, description: str, not_null: bool = False) -> Column:
    return column(name, type="years", min=0.5, max=121, not_null=not_null, description=description)


def _annuity(name: str, description: str, not_null: bool = False) -> Column:
    return column(name, type="number", min=1, not_null=not_null, description=description)


COHORT_LIFE_EXPECTANCIES = Table(
    name="marts.cohort_life_expectancies",
    description="Life expectancy and annuities if death rates stay as in the row's year, and if they move as forecast.",
    grain="table, sex, age, year and method",
    key=("table_id", "sex", "age", "year", "method"),
    subject="mortality",
    question="longevity",
    position=3,
    dated_by="last_observed_year",
    columns=(
        column("table_id", not_null=True),
        column("country"),
        column("sex", not_null=True),
        column("age", not_null=True),
        column("year", not_null=True, description="The year in which the person is that age."),
        _METHOD,
        _expectancy("period_expectancy", "Years still to live on that year's rates, observed or forecast.", True),
        _expectancy("cohort_expectancy", "Years still to live, meeting each later year's forecast rates.", True),
        _expectancy("cohort_expectancy_low", "The low end of cohort expectancy's interval; NULL for a publisher's."),
        _expectancy("cohort_expectancy_high", "The high end of cohort expectancy's interval; NULL for a publisher's."),
        column("discount_rate", not_null=True, description="The rate at which the annuities are discounted."),
        _annuity("period_annuity_due", "The value of 1 a year in advance, on that year's rates.", True),
        _annuity("cohort_annuity_due", "The value of 1 a year in advance, on each later year's forecast rates.", True),
        _annuity("cohort_annuity_due_low", "The low end of the cohort annuity's interval; NULL for a publisher's."),
        _annuity("cohort_annuity_due_high", "The high end of the cohort annuity's interval; NULL for a publisher's."),
        column(
            "confidence",
            type="fraction",
            min=0,
            max=1,
            description="The share of simulated paths inside the intervals. They allow for the trend's uncertainty "
            "within the model, and not for the model being wrong.",
        ),
        _LAST_OBSERVED_YEAR,
        column("caveats"),
    ),
    rules=(
        check(
            "cohort_annuities_are_worth_less_than_their_payments",
            "At a positive rate a period or cohort annuity is worth no more than its expected payments.",
            """
            select printf('%s, %s, age %d in %d, by %s.', table_id, sex, age, year, method) as problem
            from marts.cohort_life_expectancies
            where discount_rate >= 0
                and 0.5 + 1e-9 < greatest(
                    cohort_annuity_due - cohort_expectancy, period_annuity_due - period_expectancy
                )
            """,
        ),
    ),
)


@model(MORTALITY_FORECASTS, COHORT_LIFE_EXPECTANCIES, reads=forecast_rates.READS)
def mortality_forecasts(inputs: Inputs, mortality_forecast: MortalityForecast) -> dict[str, pd.DataFrame]:
    settings, fits, cohorts = mortality_forecast, [], Rows()
    for rates in forecast_rates.load_rates(inputs, settings):
        for method in METHODS:
            labels = {
                "table_id": rates.table_id,
                "country": rates.country,
                "sex": rates.sex,
                "method": method,
                "last_observed_year": rates.last_observed_year,
            }
            try:
                if not any(fnmatchcase(rates.table_id, pattern) for pattern in settings.tables):
                    raise CannotForecast("The setting mortality_forecast.tables leaves it out.")
                case = forecast_case(rates, method, settings)
                cohorts.add(labels, **_cohort_values(case, settings), caveats=case.caveats)
                outcome = _described(case, settings) | {"scale_id": scale_id(rates.table_id, method)}
            except CannotForecast as reason:
                outcome = {"gap_reason": str(reason)}
            fits.append(labels | {"table_name": rates.table_name} | outcome)
    _require_matches(settings.tables, {str(fit["table_id"]) for fit in fits})
    return {
        MORTALITY_FORECASTS.name: pd.DataFrame(fits, columns=MORTALITY_FORECASTS.column_names),
        COHORT_LIFE_EXPECTANCIES.name: cohorts.frame(),
    }


def _require_matches(patterns: list[str], table_ids: set[str]) -> None:
    for pattern in patterns:
        if not any(fnmatchcase(table_id, pattern) for table_id in table_ids):
            raise PensionsError(
                f'pensions.toml, setting mortality_forecast.tables: "{pattern}" matches no loaded life table.'
                + suggest(pattern, table_ids)
            )


def _cohort_values(case: ForecastCase, settings: MortalityForecast) -> dict[str, Any]:
    ages, years = range(max(settings.youngest_age, case.table.first_age), settings.oldest_age + 1), case.years
    if not ages:
        raise CannotForecast(f"The table starts at age {case.table.first_age}, above mortality_forecast.oldest_age.")
    values = case.table.values(ages, years, settings.discount_rate)._asdict()
    ends = [np.full((len(ages), len(years)), np.nan)] * len(_INTERVAL_ENDS)
    if case.forecast:
        intervals = case.forecast.cohort_intervals(
            ages,
            years,
            settings.discount_rate,
            confidence=settings.confidence,
            paths=settings.paths,
            seed=settings.seed,
        )
        ends = [*intervals.expectancy, *intervals.annuity_due]
    return {
        "age": np.repeat(ages, len(years)),
        "year": np.tile(years, len(ages)),
        **{name: grid.ravel() for name, grid in (values | dict(zip(_INTERVAL_ENDS, ends, strict=True))).items()},
        "discount_rate": settings.discount_rate,
        "confidence": settings.confidence if case.forecast else None,
    }


def _described(case: ForecastCase, settings: MortalityForecast) -> dict[str, Any]:
    row: dict[str, Any] = {
        "last_age": case.last_given_age,
        "ends_in_pandemic": case.ends_in_pandemic,
        "caveats": case.caveats,
    }
    if case.fit is None or case.forecast is None:
        first_age = max(case.table.first_age, settings.youngest_age)
        return row | {"first_year": case.table.first_year, "last_year": case.table.last_year, "first_age": first_age}
    experience, walk = case.fit.experience, case.forecast.walk
    row |= {
        "estimator": case.fit.estimator,
        "first_year": experience.first_year,
        "last_year": case.forecast.last_year,
        "first_age": experience.first_age,
        "drift": walk.drift[0],
        "volatility": walk.volatility[0],
    }
    if isinstance(case.fit, LeeCarter):
        deviance = None if experience.exposures is None else case.fit.deviance
        return row | {"variance_explained": case.fit.variance_explained, "deviance": deviance}
    return row | {"slope_drift": walk.drift[1], "slope_volatility": walk.volatility[1]}
