"""A forecast of mortality, in a notebook."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pension_warehouse.actuarial import cairns_blake_dowd, forecasts, lee_carter
from pension_warehouse.actuarial.life_tables import death_probability
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.notebook.display import Displayed, Summary, copy_as
from pension_warehouse.parameters import FORECAST_CONFIDENCE, FORECAST_PATHS, FORECAST_SEED

_YEARS_AHEAD = 30
_AGE_SHOWN = 65


class Forecast(Displayed, forecasts.Forecast):
    """A fitted model's death rates from `last_year` on, with the uncertainty of their trend."""

    def to_frame(self, until: int | None = None, confidence: float = FORECAST_CONFIDENCE) -> pd.DataFrame:
        """A row for each age and year from `last_year`, by default for 30 more: m with its interval, and q."""
        ahead = _YEARS_AHEAD if until is None else self._ahead(until)
        years = range(self.last_year, self.last_year + ahead + 1)
        rates = np.column_stack([self.death_rates(year) for year in years])
        low, high = np.stack([self.rate_interval(year, confidence) for year in years], axis=-1)
        return _by_age_and_year(
            range(self.first_age, self.last_age + 1),
            years,
            death_rate=rates,
            death_rate_low=low,
            death_rate_high=high,
            qx=death_probability(rates),
            confidence=confidence,
        )

    def cohort_frame(
        self,
        ages: range,
        years: range,
        discount_rate: float,
        *,
        confidence: float = FORECAST_CONFIDENCE,
        paths: int = FORECAST_PATHS,
        seed: int = FORECAST_SEED,
    ) -> pd.DataFrame:
        """Life expectancies and annuities for each age and year, as in marts.cohort_life_expectancies."""
        expectancy, annuity = self.cohort_intervals(
            ages, years, discount_rate, confidence=confidence, paths=paths, seed=seed
        )
        return _by_age_and_year(
            ages,
            years,
            **self.projected_table().values(ages, years, discount_rate)._asdict(),
            cohort_expectancy_low=expectancy.low,
            cohort_expectancy_high=expectancy.high,
            cohort_annuity_due_low=annuity.low,
            cohort_annuity_due_high=annuity.high,
            discount_rate=discount_rate,
            confidence=confidence,
        )

    def _summary(self) -> Summary:
        age, later = min(max(_AGE_SHOWN, self.first_age), self.last_age), self.last_year + _YEARS_AHEAD
        rates = self.death_rates(self.last_year), self.death_rates(later), *self.rate_interval(later)
        now, then, low, high = (f"{1000 * by_age[age - self.first_age]:.2f}" for by_age in rates)
        figures = {
            "Ages": f"{self.first_age} to {self.last_age}",
            f"Death rate at {age} in {self.last_year}": f"{now} per 1,000",
            f"Death rate at {age} in {later}": f"{then} per 1,000 ({FORECAST_CONFIDENCE:.0%} interval {low} to {high})",
        }
        model = "Cairns-Blake-Dowd" if self.on_logits else "Lee-Carter"
        drift = "allows" if self.walk.drift_is_uncertain else "does not allow"
        notes = [
            f"The trend of {self.walk.changes} yearly changes is assumed to go on.",
            f"The interval {drift} for error in that trend. No interval allows for the model being wrong.",
        ]
        return Summary(f"{model} forecast from {self.last_year}", figures, notes)


@takes_setting_names
def forecast_mortality(
    fit: lee_carter.LeeCarter | cairns_blake_dowd.CairnsBlakeDowd,
    *,
    from_fitted_rates: bool = False,
    drift_is_uncertain: bool = True,
    younger_rates: ArrayLike = (),
) -> Forecast:
    """Start from the last year's observed rates, or from the fitted one where that is zero or missing.

    `younger_rates` are that year's m at the ages just below those fitted. They move as the youngest fitted age does.
    """
    forecast = forecasts.forecast_mortality(
        fit, from_fitted_rates=from_fitted_rates, drift_is_uncertain=drift_is_uncertain, younger_rates=younger_rates
    )
    return copy_as(Forecast, forecast)


def _by_age_and_year(ages: Sequence[int], years: Sequence[int], **columns: Any) -> pd.DataFrame:
    """Each column is [age, year], or broadcasts to that."""
    grids = {"age": np.array(ages)[:, None], "year": np.array(years), **columns}
    return pd.DataFrame(
        {name: np.broadcast_to(grid, (len(ages), len(years))).flatten() for name, grid in grids.items()}
    )
