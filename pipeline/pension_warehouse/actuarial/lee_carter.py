"""The Lee-Carter model: ln m(x, t) = a(x) + b(x) × k(t), where b sums to 1 and k to 0."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pension_warehouse.actuarial.experience import CannotForecast, Experience
from pension_warehouse.actuarial.life_tables import Floats

Estimator = Literal["svd", "matching_deaths", "poisson"]
_TOLERANCE = 1e-10
_NEARLY_SETTLED = 0.01
_MOST_STEPS = 2000


@dataclass(frozen=True, eq=False)
class LeeCarter:
    """`a` and `b` run over the experience's ages, and `k` over its years."""

    experience: Experience
    estimator: Estimator
    a: Floats
    b: Floats
    k: Floats
    # The first singular value's share of the sum of squares. A Poisson fit has none.
    variance_explained: float | None = None

    @property
    def death_rates(self) -> Floats:
        """The fitted rates, by age and year."""
        return np.exp(self.a[:, None] + np.outer(self.b, self.k))

    @property
    def deviance(self) -> float:
        """2 × Σ (D × ln(D / μ) − D + μ), where μ is the deaths that the fit expects."""
        deaths, exposures = self.experience.counts()
        expected, some = exposures * self.death_rates, deaths > 0
        return float(2 * (deaths[some] @ np.log(deaths[some] / expected[some]) - deaths.sum() + expected.sum()))

    def refits(self, count: int, seed: int = 0) -> list["LeeCarter"]:
        """Poisson fits to deaths drawn around those expected. Their spread is the sampling error of a, b and k."""
        _, exposures = self.experience.counts()
        expected, random = exposures * self.death_rates, np.random.default_rng(seed)
        first_age, first_year = self.experience.first_age, self.experience.first_year
        draws = (
            Experience.from_counts(first_age, first_year, random.poisson(expected), exposures) for _ in range(count)
        )
        try:
            return [_by_likelihood(drawn, self) for drawn in draws]
        except CannotForecast as reason:
            # Leaving such draws out would understate the error.
            raise CannotForecast(f"One of the random draws of deaths cannot be fitted. {reason}") from None


def fit_lee_carter(experience: Experience, estimator: Estimator | None = None) -> LeeCarter:
    """By default `poisson` if there are exposures, and `svd` if there are only rates."""
    match estimator or ("svd" if experience.exposures is None else "poisson"):
        case "svd":
            return _by_singular_vectors(experience, np.log(experience.positive_rates()))
        case "matching_deaths":
            return _matching_deaths(fit_lee_carter(experience, "svd"))
        case "poisson":
            return _by_likelihood(experience)
    raise ValueError(f'"{estimator}" is not an estimator; choose svd, matching_deaths or poisson')


def _by_singular_vectors(experience: Experience, log_rates: Floats) -> LeeCarter:
    a = log_rates.mean(axis=1)
    centred = log_rates - a[:, None]
    # The first right singular vector of a matrix is the leading eigenvector of its cross-product, which is quicker.
    squares, vectors = np.linalg.eigh(centred.T @ centred)
    if squares[-1] < 1e-20:
        return LeeCarter(experience, "svd", a, np.full(len(a), 1 / len(a)), np.zeros(len(squares)), 1.0)
    b, k = _summing_to_one(centred @ vectors[:, -1], vectors[:, -1])
    return LeeCarter(experience, "svd", a, b, k, min(float(squares[-1] / squares.sum()), 1.0))


def _summing_to_one(b: Floats, k: Floats) -> tuple[Floats, Floats]:
    total = b.sum()
    if abs(total) < 1e-8 * np.abs(b).sum():
        raise CannotForecast("Rates rose at some ages as much as they fell at others, so they share no trend.")
    return b / total, k * total


def _matching_deaths(fit: LeeCarter) -> LeeCarter:
    """Solve each year's k by Newton's method, so that the fit expects that year's total of deaths."""
    deaths, exposures = fit.experience.counts()
    with np.errstate(all="ignore"):
        for _ in range(100):
            expected = exposures * fit.death_rates
            step = (deaths - expected).sum(axis=0) / (fit.b @ expected)
            fit = replace(fit, estimator="matching_deaths", k=fit.k + step)
            if np.abs(step).max() < _TOLERANCE:
                return fit
    year = fit.experience.years[np.argmin(np.abs(step) < _TOLERANCE)]
    raise CannotForecast(f"No level of mortality gives the total of deaths in {year}.")


def _by_likelihood(experience: Experience, start: LeeCarter | None = None) -> LeeCarter:
    """Maximise the Poisson likelihood by steps in a, k and b in turn, until no ln m moves."""
    deaths, exposures = experience.counts()
    at_age, in_year = deaths.sum(axis=1), deaths.sum(axis=0)
    if not at_age.all():
        raise CannotForecast(f"No deaths are recorded at age {experience.ages[at_age.argmin()]} in any year.")
    if not in_year.all():
        raise CannotForecast(f"No deaths are recorded in {experience.years[in_year.argmin()]} at any age.")
    if start is None:
        # An empty cell has no logarithm, so it starts from its age's rate over all the years.
        overall = (at_age / exposures.sum(axis=1))[:, None]
        start = _by_singular_vectors(experience, np.log(np.where(deaths > 0, experience.death_rates, overall)))

    # ln m is the product of the columns (a, b) and the rows (1, k), which are updated in place.
    by_age, by_year = np.column_stack([start.a, start.b]), np.stack([np.ones_like(start.k), start.k])
    (a, b), k = by_age.T, by_year[1]
    log_rates, moved = by_age @ by_year, np.inf
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            expected = exposures * np.exp(log_rates)
            # Given b and k, the best a is exact: it scales each age's expected deaths to those observed.
            ratio = at_age / (expected @ by_year[0])
            a += np.log(ratio)
            k += (b @ deaths - (b * ratio) @ expected) / ((b * b * ratio) @ expected)
            mean = k.mean()
            a += b * mean
            k -= mean
            expected = exposures * np.exp(by_age @ by_year)
            # Turning each age's line about the mean k of its deaths halves the steps, but from afar it can overshoot.
            total, weighted_k, weighted_square = expected @ by_year[0], expected @ k, expected @ (k * k)
            pivot = weighted_k / total if moved < _NEARLY_SETTLED else 0.0
            slope = deaths @ k - weighted_k - pivot * (at_age - total)
            # Any b will do for an age known in only one year, and for rates that never change, which leave k at zero.
            least_curvature = np.maximum(weighted_square / 100, _TOLERANCE)
            turn = slope / np.maximum(weighted_square - pivot * weighted_k, least_curvature)
            b += turn
            a -= turn * pivot
            before, log_rates = log_rates, by_age @ by_year
            moved = np.abs(log_rates - before).max()
            if moved < _TOLERANCE:
                _require_believable_changes(experience, log_rates)
                return LeeCarter(experience, "poisson", a.copy(), *_summing_to_one(b, k))
            if not np.isfinite(moved):
                break
    raise CannotForecast("The Poisson fit does not settle, as happens when there are too few deaths.")


def _require_believable_changes(experience: Experience, log_rates: Floats) -> None:
    """A few deaths that happen to fall close together are best fitted by a rate that is all but zero in other years."""
    changes = np.ptp(log_rates, axis=1)
    if changes.max() > np.log(1e6):
        raise CannotForecast(
            f"The Poisson fit has the rate at age {experience.ages[changes.argmax()]} change more than a millionfold, "
            "as happens when there are too few deaths. Fit only the ages that have more."
        )
