"""Settings for forecasting mortality."""

from typing import Literal, Self

from pydantic import model_validator

from pension_warehouse.parameters import CLOSING_AGES, FORECAST_CONFIDENCE, FORECAST_PATHS, FORECAST_SEED
from pension_warehouse.settings.section import Rate, Section, setting

# Below this, too much of a pensioner's life would rest on the line that closes the table.
LOWEST_LAST_AGE = 84


class MortalityForecast(Section):
    """[Mortality forecasts](../methods/mortality-forecasts.md) explains these, and how a basis names a forecast."""

    tables: list[str] = setting(["*"], 'The life tables to forecast: all, or such as `["ssa-usa", "hmd-*"]`.')
    fitted_years: int = setting(30, "The most years that are fitted.", ge=5, le=300)
    min_years: int = setting(20, "The fewest. Unless set, it is never above `fitted_years`.", ge=5, le=300)
    last_year: int | None = setting(
        None, "The last year fitted. Default: each table's last observed.", ge=1700, le=2300
    )
    first_fitted_age: int = setting(60, "The youngest age fitted.", ge=0, le=85)
    last_fitted_age: int = setting(99, "The oldest age fitted.", ge=LOWEST_LAST_AGE, le=110)
    estimator: Literal["poisson", "matching_deaths", "svd"] = setting(
        "poisson", "Lee-Carter's fit where there are exposures. `svd` ignores them in both models."
    )
    start_from: Literal["observed", "fitted"] = setting(
        "observed", "The last year's rates, to which the forecast changes are applied."
    )
    drift_uncertainty: bool = setting(True, "Whether intervals allow for error in the drift.")
    confidence: float = setting(FORECAST_CONFIDENCE, "The share of paths inside an interval.", ge=0.5, le=0.99)
    paths: int = setting(FORECAST_PATHS, "The random paths behind an interval.", ge=200, le=20_000)
    seed: int = setting(FORECAST_SEED, "The seed of those paths.", ge=0)
    youngest_age: int = setting(60, "The first age reported.", ge=0, le=100)
    oldest_age: int = setting(70, "The last age reported.", ge=0, le=100)
    years_ahead: int = setting(30, "The years reported after a table's last observed.", ge=0, le=100)
    discount_rate: Rate = setting(0.045, "For the annuities.")
    scales: list[str] = setting([], "Scales to write to `marts.forecast_scales` though no plan or basis names them.")

    @property
    def fewest_years(self) -> int:
        """A short `fitted_years` lowers the default minimum with it."""
        return min(self.min_years, self.fitted_years)

    @model_validator(mode="after")
    def _ranges_are_possible(self) -> Self:
        if self.youngest_age > self.oldest_age:
            raise ValueError(f"youngest_age, {self.youngest_age}, is above oldest_age, {self.oldest_age}")
        if self.last_fitted_age - self.first_fitted_age + 1 < CLOSING_AGES:
            raise ValueError(f"first_fitted_age to last_fitted_age must span {CLOSING_AGES} ages, to close the table")
        if "min_years" in self.model_fields_set and self.min_years > self.fitted_years:
            raise ValueError(f"min_years, {self.min_years}, is above fitted_years, {self.fitted_years}")
        return self
