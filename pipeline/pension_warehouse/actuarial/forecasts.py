"""Carrying a fitted model of mortality forward, with the uncertainty of its trend."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pension_warehouse.actuarial.cairns_blake_dowd import CairnsBlakeDowd, age_terms, logit_of_probability
from pension_warehouse.actuarial.experience import require_positive
from pension_warehouse.actuarial.lee_carter import LeeCarter
from pension_warehouse.actuarial.life_tables import OLDEST_AGE, Floats, LifeTable, death_probability
from pension_warehouse.actuarial.projected_tables import ProjectedTable, closed, closing_line, closing_logits
from pension_warehouse.arguments.units import RATE, require_fractions
from pension_warehouse.parameters import FORECAST_CONFIDENCE, FORECAST_PATHS, FORECAST_SEED


class Interval(NamedTuple):
    low: Floats
    high: Floats


class CohortIntervals(NamedTuple):
    """Each end is by age and year."""

    expectancy: Interval
    annuity_due: Interval


@dataclass(frozen=True, eq=False)
class RandomWalk:
    """The mean and the sample covariance of the n yearly changes in a model's indices."""

    drift: Floats
    covariance: Floats
    changes: int
    drift_is_uncertain: bool = True

    @classmethod
    def through(cls, indices: Floats, drift_is_uncertain: bool = True) -> "RandomWalk":
        steps = np.diff(indices, axis=1)
        return cls(steps.mean(axis=1), np.atleast_2d(np.cov(steps)), steps.shape[1], drift_is_uncertain)

    @property
    def volatility(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    def covariance_after(self, years: int) -> Floats:
        """σ² × (h + h² / n). The second term is there because the drift is itself an estimate."""
        return self.covariance * (years + (years**2 / self.changes if self.drift_is_uncertain else 0))

    def simulate(self, years: int, paths: int, seed: int) -> Floats:
        """[index, h, path]: the change after h = 0, 1, … years. Each path draws its own drift."""
        drift_errors, walks = _standard_paths(len(self.drift), years, paths, seed)
        ahead = np.arange(years, dtype=np.float32)[:, None]
        if self.drift_is_uncertain:
            walks = walks + ahead * (drift_errors / self.changes**0.5)
        # Unlike Cholesky's factor, this square root exists when an index never varies.
        variances, axes = np.linalg.eigh(self.covariance)
        root = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
        return np.tensordot(root.astype(np.float32), walks, 1) + self.drift.astype(np.float32)[:, None, None] * ahead


@lru_cache(maxsize=2)
def _standard_paths(indices: int, years: int, paths: int, seed: int) -> tuple[Floats, Floats]:
    """Draws in mirrored pairs, so that the paths are centred on the forecast.

    Single precision is several times quicker, and its error is far below that of sampling.
    """
    half = np.random.default_rng(seed).standard_normal((years, indices, (paths + 1) // 2), dtype=np.float32)
    draws = np.concatenate([half, -half], axis=2)[..., :paths].swapaxes(0, 1)
    walks = np.zeros(draws.shape, dtype=np.float32)
    walks[:, 1:] = draws[:, 1:].cumsum(axis=1)
    return draws[:, :1].copy(), walks


@dataclass(frozen=True, eq=False)
class Forecast:
    """At each age from `first_age`, ln m or logit q is `start` + `loadings` × the indices' change since `last_year`."""

    first_age: int
    last_year: int
    start: Floats
    loadings: Floats
    walk: RandomWalk
    on_logits: bool

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.start) - 1

    def death_rates(self, year: int) -> Floats:
        """The central forecast of m at each age from `first_age` to `last_age`."""
        return self._rates(self._central(year))

    def rate_interval(self, year: int, confidence: float = FORECAST_CONFIDENCE) -> Interval:
        """The interval of each of those rates, taken alone."""
        covariance = self.walk.covariance_after(self._ahead(year))
        variances = np.maximum(((self.loadings @ covariance) * self.loadings).sum(axis=1), 0)
        margin = NormalDist().inv_cdf(1 - _tail(confidence)) * np.sqrt(variances)
        return Interval(self._rates(self._central(year) - margin), self._rates(self._central(year) + margin))

    def period_table(self, year: int, standard_errors: float = 0.0) -> LifeTable:
        """One year's table, with k or k1 that many standard errors above its forecast, and k2 as goes with it."""
        with_level = self.walk.covariance_after(self._ahead(year))[0]
        shift = (
            standard_errors * with_level / np.sqrt(with_level[0]) if with_level[0] > 0 else np.zeros_like(with_level)
        )
        rates = closed(self.first_age, self._rates(self._central(year) + self.loadings @ shift)[:, None])
        return LifeTable(self.first_age, np.append(death_probability(rates), 1))

    def projected_table(self, until: int | None = None) -> ProjectedTable:
        """The central forecast from `last_year` on, by default for 200 years."""
        ahead = np.arange(200 if until is None else self._ahead(until) + 1)
        rates = self._rates(self.start[:, None] + np.outer(self.loadings @ self.walk.drift, ahead))
        return ProjectedTable(self.first_age, self.last_year, death_probability(closed(self.first_age, rates)))

    def cohort_intervals(
        self,
        ages: range,
        years: range,
        rate: float,
        *,
        confidence: float = FORECAST_CONFIDENCE,
        paths: int = FORECAST_PATHS,
        seed: int = FORECAST_SEED,
    ) -> CohortIntervals:
        """Percentiles, over simulated paths, of the cohort life expectancy and annuity-due at these ages and years."""
        require_fractions(RATE, rate=rate)
        youngest, oldest, tail = min(ages), max(ages), _tail(confidence)
        if youngest < self.first_age or oldest >= OLDEST_AGE or paths < 2:
            raise ValueError(f"choose ages from {self.first_age} to {OLDEST_AGE - 1}, and at least 2 paths")
        ahead = np.array([self._ahead(year) for year in years])
        changes = self.walk.simulate(int(ahead.max()) + OLDEST_AGE - youngest, paths, seed)
        # A row for each cohort: the first is `oldest` in the last year fitted, and each next one a year younger.
        undiscounted, annuity = np.ones((2, ahead.max() + 1 + oldest - youngest, paths), dtype=np.float32)
        ends = np.empty((2, 2, len(ages), len(years)))
        with np.errstate(over="ignore"):
            middle, level, slope = self._closing_lines(changes)
            for age in reversed(range(youngest, OLDEST_AGE)):
                # Cohorts that had passed this age by the last year fitted are left out.
                cohorts = slice(max(oldest - age, 0), None)
                reached = slice(max(age - oldest, 0), len(annuity) + age - oldest)
                if age <= self.last_age:
                    rates = self._simulated_rates(age, changes[:, reached])
                else:
                    rates = 1 / (1 + np.exp(slope[reached] * (middle - age) - level[reached]))
                surviving = np.exp(-rates)
                undiscounted[cohorts] = 1 + surviving * undiscounted[cohorts]
                annuity[cohorts] = 1 + surviving * annuity[cohorts] * (1 / (1 + float(rate)))
                if age in ages:
                    wanted = ahead + oldest - age
                    ends[0, :, ages.index(age)] = _percentiles(undiscounted[wanted], tail) - 0.5
                    ends[1, :, ages.index(age)] = _percentiles(annuity[wanted], tail)
        return CohortIntervals(Interval(*ends[0]), Interval(*ends[1]))

    def _closing_lines(self, changes: Floats) -> tuple[float, Floats, Floats]:
        """The age at the middle of the closing line, and the line's level there and slope, by year and path."""
        steering, weights = closing_line(self.first_age, self.last_age)
        level, slope = np.zeros((2, *changes.shape[1:]), dtype=np.float32)
        for age, (for_level, for_slope) in zip(steering.tolist(), weights.T.tolist(), strict=True):
            logits = closing_logits(self._simulated_rates(age, changes))
            level += for_level * logits
            slope += for_slope * logits
        return float(steering.mean()), level, slope

    def _simulated_rates(self, age: int, changes: Floats) -> Floats:
        row = age - self.first_age
        moves = (loading * change for loading, change in zip(self.loadings[row].tolist(), changes, strict=True))
        odds = np.exp(sum(moves, float(self.start[row])))
        return np.log(1 + odds) if self.on_logits else odds

    def _ahead(self, year: int) -> int:
        if year < self.last_year:
            raise ValueError(f"the forecast starts in {self.last_year}")
        return int(year) - self.last_year

    def _central(self, year: int) -> Floats:
        return self.start + self.loadings @ self.walk.drift * self._ahead(year)

    def _rates(self, predictor: Floats) -> Floats:
        return np.logaddexp(0, predictor) if self.on_logits else np.exp(np.minimum(predictor, 100))


def forecast_mortality(
    fit: LeeCarter | CairnsBlakeDowd,
    *,
    from_fitted_rates: bool = False,
    drift_is_uncertain: bool = True,
    younger_rates: ArrayLike = (),
) -> Forecast:
    """Start from the last year's observed rates, or from the fitted one where that is zero or missing.

    `younger_rates` are that year's m at the ages just below those fitted. They move as the youngest fitted age does.
    """
    experience, younger = fit.experience, np.asarray(younger_rates, dtype=float)
    first_age, last_year = experience.first_age - len(younger), int(experience.years[-1])
    require_positive(younger[:, None], first_age, last_year)
    observed, fitted = experience.death_rates[:, -1], fit.death_rates[:, -1]
    rates = np.concatenate([younger, fitted if from_fitted_rates else np.where(observed > 0, observed, fitted)])
    if isinstance(fit, LeeCarter):
        start, loadings, indices = np.log(rates), fit.b[:, None], fit.k[None]
    else:
        start, loadings, indices = logit_of_probability(rates), age_terms(experience), np.stack([fit.k1, fit.k2])
    return Forecast(
        first_age=first_age,
        last_year=last_year,
        start=start,
        loadings=np.pad(loadings, ((len(younger), 0), (0, 0)), mode="edge"),
        walk=RandomWalk.through(indices, drift_is_uncertain),
        on_logits=isinstance(fit, CairnsBlakeDowd),
    )


def _tail(confidence: float) -> float:
    if not 0 < confidence < 1:
        raise ValueError("confidence must be between 0 and 1, such as 0.95")
    return (1 - confidence) / 2


def _percentiles(values: Floats, tail: float) -> Floats:
    """Each row's lower and upper percentile, as `np.quantile` gives them. Sorting is the quicker way to two."""
    ordered = np.sort(values, axis=1)
    below, part = divmod(tail * (values.shape[1] - 1), 1)
    outer = int(below)
    return ((1 - part) * ordered[:, [outer, -1 - outer]] + part * ordered[:, [outer + 1, -2 - outer]]).T
