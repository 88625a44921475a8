"""A life table for each calendar year, and what it means to those who live through them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.experience import CannotForecast
from pension_warehouse.actuarial.life_tables import OLDEST_AGE, Floats, LifeTable, death_probability
from pension_warehouse.actuarial.mortality import Improvement
from pension_warehouse.arguments.units import RATE, require_fractions
from pension_warehouse.parameters import CLOSING_AGES

_OLDEST_CLOSING_AGE = 99
_YEARS_OF_EARLY_TREND = 30


class LifeValues(NamedTuple):
    """Each by age and year. A period value keeps one year's rates for life; a cohort value meets each year's."""

    period_expectancy: Floats
    cohort_expectancy: Floats
    period_annuity_due: Floats
    cohort_annuity_due: Floats


@dataclass(frozen=True, eq=False)
class ProjectedTable:
    """`qx[age − first_age, year − first_year]` up to age 119. Nobody outlives 120, and the last year holds for ever."""

    first_age: int
    first_year: int
    qx: Floats

    def __post_init__(self) -> None:
        qx = np.asarray(self.qx, dtype=float)
        if qx.ndim != 2 or len(qx) != OLDEST_AGE - self.first_age or not np.all((qx >= 0) & (qx <= 1)):
            raise ValueError("qx needs a row of probabilities for each age up to 119; from_rates() closes fewer")
        object.__setattr__(self, "qx", qx)

    @classmethod
    def from_rates(
        cls, first_age: int, years: Sequence[int] | NDArray[np.int64], death_rates: Floats
    ) -> "ProjectedTable":
        """Central death rates by age and year, closed to age 119. Between the years given, ln m moves evenly."""
        given, rates = np.asarray(years), np.asarray(death_rates, dtype=float)
        if rates.ndim != 2 or rates.shape[1] != len(given) or np.any(np.diff(given) <= 0):
            raise ValueError("death_rates needs a row for each age, and a column for each year in rising order")
        every_year = np.arange(given[0], given[-1] + 1)
        known = rates > 0
        if not known.any(axis=1).all():
            raise CannotForecast(f"There is no death rate above zero at age {first_age + known.any(axis=1).argmin()}.")
        if len(every_year) > len(given) or not known.all():
            logs = np.log(np.where(known, rates, 1))
            rates = np.exp([np.interp(every_year, given[has], row[has]) for row, has in zip(logs, known, strict=True)])
        return cls(first_age, int(given[0]), death_probability(closed(first_age, rates)))

    @property
    def last_year(self) -> int:
        return self.first_year + self.qx.shape[1] - 1

    def period_table(self, year: int) -> LifeTable:
        return LifeTable(self.first_age, np.append(self.qx[:, self._columns(np.array(year))], 1))

    def cohort_table(self, age: int, year: int) -> LifeTable:
        """The rates q(age + j, year + j) that someone of that age in that year will meet."""
        rows = np.arange(int(self._rows(np.array(age))), len(self.qx))
        return LifeTable(age, np.append(self.qx[rows, self._columns(year + np.arange(len(rows)))], 1))

    def values(self, ages: range, years: range, rate: float) -> LifeValues:
        """ä(x, t) = 1 + (1 − q(x, t)) × ä(x + 1, t + 1) / (1 + rate), and life expectancy is ä at no interest − ½."""
        require_fractions(RATE, rate=rate)
        rows, columns = self._rows(np.array(ages)), self._columns(np.array(years))
        discounted = (1 - self.qx)[:, None, :] / np.array([[1], [1 + rate]])
        period, cohort = np.ones((2, len(self.qx) + 1, *discounted.shape[1:]))
        next_year = self._columns(np.arange(self.first_year, self.last_year + 1) + 1)
        for row in reversed(range(rows.min(), len(self.qx))):
            period[row] += discounted[row] * period[row + 1]
            cohort[row] += discounted[row] * cohort[row + 1].take(next_year, axis=1)
        period, cohort = period[rows][..., columns], cohort[rows][..., columns]
        return LifeValues(period[:, 0] - 0.5, cohort[:, 0] - 0.5, period[:, 1], cohort[:, 1])

    def improvement(self) -> Improvement:
        """1 − q(x, t) / q(x, t − 1) for each year after the first.

        A scale's first year serves for all earlier ones. So it holds the early trend, not one year's chance movement.
        """
        qx = np.maximum(self.qx, np.finfo(float).tiny)
        span = min(_YEARS_OF_EARLY_TREND, qx.shape[1] - 1)
        early_trend = (qx[:, span] / qx[:, 0]) ** (1 / max(span, 1))
        return Improvement(1 - np.column_stack([early_trend, qx[:, 1:] / qx[:, :-1]]), self.first_age, self.first_year)

    def _rows(self, ages: NDArray[np.int64]) -> NDArray[np.int64]:
        if ages.min() < self.first_age or ages.max() >= OLDEST_AGE:
            raise ValueError(f"the table has ages {self.first_age} to {OLDEST_AGE - 1}")
        return ages - self.first_age

    def _columns(self, years: NDArray[np.int64]) -> NDArray[np.int64]:
        if years.min() < self.first_year:
            raise ValueError(f"the table starts in {self.first_year}")
        return np.minimum(years, self.last_year) - self.first_year


def closed(first_age: int, death_rates: Floats) -> Floats:
    """Carry each column of rates on to age 119, along a least-squares line through logit m."""
    kept = death_rates[: OLDEST_AGE - first_age]
    last_age = first_age + len(kept) - 1
    steering, weights = closing_line(first_age, last_age)
    level, slope = weights @ closing_logits(kept[steering - first_age])
    beyond = np.arange(last_age + 1, OLDEST_AGE) - steering.mean()
    return np.vstack([kept, 1 / (1 + np.exp(-level - np.outer(beyond, slope)))])


@cache
def closing_line(first_age: int, last_age: int) -> tuple[NDArray[np.int64], Floats]:
    """The last 15 ages up to 99, and the weights on their logits that give the line's level at their mean and slope."""
    ages = np.arange(first_age, min(last_age, _OLDEST_CLOSING_AGE) + 1)[-CLOSING_AGES:]
    if len(ages) < CLOSING_AGES:
        raise CannotForecast(f"Closing a table takes {CLOSING_AGES} ages under 100, and there are {len(ages)}.")
    centred = ages - ages.mean()
    return ages, np.stack([np.full(len(ages), 1 / len(ages)), centred / (centred @ centred)])


def closing_logits(death_rates: Floats) -> Floats:
    """Among a handful of very old people a rate can reach 1, where it has no logit."""
    rates = np.clip(death_rates, 1e-12, 0.99)
    return np.log(rates / (1 - rates))
