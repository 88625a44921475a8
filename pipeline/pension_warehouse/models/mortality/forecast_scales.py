"""Forecasts as improvement scales. Only those that something names are written out, as each has thousands of rows."""

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.experience import CannotForecast
from pension_warehouse.actuarial.mortality import Improvement
from pension_warehouse.actuarial.projected_tables import ProjectedTable
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.mortality import forecast_rates
from pension_warehouse.models.mortality.forecast_rates import TableRates
from pension_warehouse.models.mortality.table_forecasts import METHODS, ForecastCase, forecast_case, scale_id
from pension_warehouse.settings.forecasts import MortalityForecast

_NAMED = """
    select improvement_scale as scale_id from core.bases where improvement_scale is not null
    union
    select improvement_scale from core.plans where improvement_scale is not null
"""

FORECAST_SCALES = Table(
    name="marts.forecast_scales",
    description="The forecasts that a basis, a plan or the setting `mortality_forecast.scales` names, as improvement "
    "scales. The first and last ages and years serve for all beyond them.",
    grain="scale, sex, year and age",
    key=("scale_id", "sex", "year", "age"),
    subject="mortality",
    question="longevity",
    position=5,
    columns=(
        column("scale_id", not_null=True),
        column("table_id", not_null=True, description="The life table that was forecast."),
        column("sex", not_null=True),
        column("year", not_null=True, description="The year of the improvement, over the year before."),
        column("age", not_null=True),
        column(
            "improvement_rate",
            type="fraction",
            max=1,
            not_null=True,
            description="The share by which the death probability falls in that year.",
        ),
        column("projected", not_null=True, description="False up to the table's last observed year."),
        column("caveats"),
    ),
)

REFUSED_SCALES = Table(
    name="models.refused_scales",
    description="The forecasts that are named as improvement scales and cannot serve.",
    grain="scale",
    key=("scale_id",),
    subject="mortality",
    columns=(
        column("scale_id", not_null=True),
        column("refusal", type="text", not_null=True, description="Why not, in words that follow the scale's name."),
    ),
)


@model(
    FORECAST_SCALES,
    REFUSED_SCALES,
    reads=(*forecast_rates.READS, "core.improvement_scales", "core.bases", "core.plans"),
)
def forecast_scales(inputs: Inputs, mortality_forecast: MortalityForecast) -> dict[str, pd.DataFrame]:
    settings, rows, refusals = mortality_forecast, Rows(), {}
    for name in sorted({*inputs.query(_NAMED)["scale_id"], *settings.scales}):
        method = next((method for method in METHODS if name.endswith(scale_id("", method))), None)
        if method and (refusal := _add_scale(rows, inputs, name, method, settings)):
            refusals[name] = refusal
        if name in settings.scales and (method is None or name in refusals):
            why = refusals.get(name, "is no forecast. Write a scale_id from marts.mortality_forecasts.")
            raise PensionsError(f'pensions.toml, setting mortality_forecast.scales: "{name}" {why}')
    return {
        FORECAST_SCALES.name: rows.frame(),
        REFUSED_SCALES.name: pd.DataFrame(list(refusals.items()), columns=REFUSED_SCALES.column_names),
    }


def _add_scale(rows: Rows, inputs: Inputs, name: str, method: str, settings: MortalityForecast) -> str | None:
    """Add a scale's rows, or return why it has none."""
    table_id = name.removesuffix(scale_id("", method))
    by_sex = {rates.sex: rates for rates in forecast_rates.load_rates(inputs, settings, [table_id], whole=True)}
    if len(inputs.query("select 1 from core.improvement_scales where scale_id = ? limit 1", name)):
        return "names both a loaded scale and a forecast. Rename the scale or the life table." if by_sex else None
    if not by_sex:
        known = inputs.query("select distinct table_id from core.mortality_rates")["table_id"]
        return f'has no forecast, as no life table "{table_id}" is loaded.{suggest(table_id, set(known))}'
    is_one_sex = by_sex.keys() in ({"male"}, {"female"})
    one_sex = caveat("one_sex_forecast", min(by_sex)) if is_one_sex else None
    scales = []
    for sex, rates in by_sex.items():
        try:
            case = forecast_case(rates, method, settings)
            scales.append((rates, case, _improvement(rates, case)))
        except CannotForecast as reason:
            # One sex's trend must not pass for the other's. The total is not needed when both are there.
            if sex != "total" or len(by_sex) < 3:
                return f"has no forecast ({sex}). {reason} marts.mortality_forecasts lists those that there are."
    for rates, case, scale in scales:
        ages, years = np.indices(scale.rates.shape).reshape(2, -1)
        rows.add(
            {
                "scale_id": name,
                "table_id": table_id,
                "sex": rates.sex,
                "caveats": " | ".join(filter(None, [case.caveats, one_sex])) or None,
            },
            year=scale.first_year + years,
            age=scale.first_age + ages,
            improvement_rate=scale.rates.ravel(),
            projected=scale.first_year + years > (rates.last_observed_year or 0),
        )
    return None


def _improvement(rates: TableRates, case: ForecastCase) -> Improvement:
    """The observed years and then the forecast, so that the table of any observed year is led onto the forecast.

    That holds even if the fit ends before the table does, or starts from fitted rates: the first year ahead makes
    up the difference.
    """
    future = case.table
    # Younger ages follow the youngest fitted one, as a scale's first age serves for all below it.
    first_age = case.fit.experience.first_age if case.fit else future.first_age
    qx = future.qx[first_age - future.first_age :]
    if case.fit is None:
        # A last year without change holds the rates once the publisher's projection ends.
        qx = np.column_stack([qx, qx[:, -1]])
    observed = ~rates.is_projected
    if not observed.any():
        return ProjectedTable(first_age, future.first_year, qx).improvement()
    history = rates.death_rates[first_age : case.last_given_age + 1, observed]
    past = ProjectedTable.from_rates(first_age, rates.years[observed], history)
    ahead = qx[:, past.last_year + 1 - future.first_year :]
    return ProjectedTable(first_age, past.first_year, np.hstack([past.qx, ahead])).improvement()
