"""How 25-year forecasts of life expectancy at 65 turned out: `python -m benchmarks.forecast_accuracy`."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.measure import refresh, workspace
from pension_warehouse import api
from pension_warehouse.actuarial.cairns_blake_dowd import fit_cairns_blake_dowd
from pension_warehouse.actuarial.forecasts import Forecast, forecast_mortality
from pension_warehouse.actuarial.lee_carter import fit_lee_carter
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.mortality import forecast_rates
from pension_warehouse.settings.forecasts import MortalityForecast

SAMPLE_FILES = ("published/hmd/FRATNP.Mx_1x1.txt", "published/ssa/*_Hist_*")
LAST_YEARS = range(1975, 1993)
METHODS = ["no_change", "lee_carter", "cairns_blake_dowd"]
_TABLES, _AGE, _YEARS_AHEAD = ["hmd-fra-rates", "ssa-usa"], 65, 25


def back_tests(warehouse: DuckDBPyConnection, last_years: Iterable[int] = LAST_YEARS) -> pd.DataFrame:
    """A row for each table, sex and last year fitted, from rates alone and with the default settings."""
    inputs, rows = Inputs(warehouse, forecast_rates.READS), []
    loaded = forecast_rates.load_rates(inputs, MortalityForecast(), _TABLES, whole=True)
    tables = [rates for rates in loaded if rates.sex != "total"]
    for last_year in last_years:
        year = last_year + _YEARS_AHEAD
        for rates in tables:
            then, later = (rates.experience(MortalityForecast(last_year=end)) for end in (last_year, year))
            forecast = forecast_mortality(fit_lee_carter(then))
            known_drift = replace(forecast, walk=replace(forecast.walk, drift_is_uncertain=False))
            rows.append(
                {
                    "table_id": rates.table_id,
                    "sex": rates.sex,
                    "last_year": last_year,
                    "actual": _expectancy(forecast_mortality(fit_lee_carter(later)), year),
                    "no_change": _expectancy(forecast, last_year),
                    "lee_carter": _expectancy(forecast, year),
                    "low": _expectancy(forecast, year, 1.96),
                    "high": _expectancy(forecast, year, -1.96),
                    "cairns_blake_dowd": _expectancy(forecast_mortality(fit_cairns_blake_dowd(then)), year),
                    "low_if_drift_known": _expectancy(known_drift, year, 1.96),
                    "high_if_drift_known": _expectancy(known_drift, year, -1.96),
                }
            )
    return pd.DataFrame(rows)


def _expectancy(forecast: Forecast, year: int, standard_errors: float = 0.0) -> float:
    return api.life_expectancies(forecast.period_table(year, standard_errors))[_AGE - forecast.first_age]


def errors(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[METHODS].sub(tests["actual"], axis=0)


def share_inside(tests: pd.DataFrame, suffix: str = "") -> float:
    return tests["actual"].between(tests[f"low{suffix}"], tests[f"high{suffix}"]).mean()


def main() -> None:
    with workspace(*SAMPLE_FILES) as place:
        refresh(place)
        with api.open_warehouse(place.home) as warehouse:
            tests = back_tests(warehouse)
    from_1990 = tests[tests["last_year"] == 1990]
    shown = from_1990.set_index(["table_id", "sex"]).loc[:, "actual":"cairns_blake_dowd"]
    print(f"Period life expectancy at {_AGE} in 2015, forecast from 1961 to 1990\n{shown.round(2).to_string()}\n")
    summary = {
        "From 1990: mean absolute error": errors(from_1990).abs().mean(),
        f"All {len(tests)}: mean absolute error": errors(tests).abs().mean(),
        f"All {len(tests)}: mean error": errors(tests).mean(),
        **{
            f"{table}, {sex}: mean error": errors(rows).mean()
            for (table, sex), rows in tests.groupby(["table_id", "sex"])
        },
    }
    print(f"In years, for fits ending from {LAST_YEARS[0]} to {LAST_YEARS[-1]}\n{pd.DataFrame(summary).T.round(2)}\n")
    print(
        f"Lee-Carter's 95% interval held {share_inside(tests):.0%} of outcomes, "
        f"and {share_inside(tests, '_if_drift_known'):.0%} with the drift taken as known."
    )


if __name__ == "__main__":
    main()
