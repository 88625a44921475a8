"""A national pay-as-you-go scheme, after Van den Noord and Herd (1993), OECD Economics Department Working Paper 142.

The population comes in five-year bands at five-year steps, so a cohort moves up one band at each step. Flows are
interpolated between steps and integrated by the trapezoid rule. Money is a multiple of base-year GDP.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats, LifeTable
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import MULTIPLE, SHARE_OF_GDP, SMALL_RATE, require_fields
from pension_warehouse.parameters import PRODUCTIVITY_GROWTH, Method, Reform

STEP = 5
BANDS = 21  # 0–4, 5–9, … 100 and over


@takes_setting_names
@dataclass(frozen=True, eq=False)
class Country:
    population: Floats  # [step, band] from the base year; the last step holds to the horizon
    spending: float
    contributions: float
    assets: float = 0.0
    productivity_growth: float = PRODUCTIVITY_GROWTH
    # While a scheme matures, first pensions grow at this rate in place of productivity's.
    maturing_growth: float = 0.0
    maturing_years: float = 0.0

    def __post_init__(self) -> None:
        require_fields(self, SHARE_OF_GDP, "spending", "contributions")
        require_fields(self, MULTIPLE, "assets")
        require_fields(self, SMALL_RATE, "productivity_growth", "maturing_growth")


class Accounts(NamedTuple):
    """Present values by cohort, oldest first."""

    age: Floats  # the cohort's lowest age in the base year; negative for the unborn
    accrued: Floats
    future_rights: Floats
    contributions: Floats


class Flows(NamedTuple):
    """By year from the base year; money as a share of that year's GDP."""

    spending: Floats
    contributions: Floats
    fund: Floats
    dependency_ratio: Floats
    relative_pension: Floats  # spending per person past the base pension age, over GDP per person of working age


@dataclass(frozen=True, eq=False)
class Scheme:
    country: Country
    method: Method = Method()
    discount_shift: float = 0.0

    def __post_init__(self) -> None:
        require_fields(self, SMALL_RATE, "discount_shift")

    @cached_property
    def _times(self) -> Floats:
        return np.arange(0.0, self.method.horizon_years + 1, STEP)

    @cached_property
    def _years(self) -> Floats:
        return np.arange(self.method.horizon_years + 1.0)

    @cached_property
    def _ages(self) -> Floats:
        return np.arange(0.0, STEP * BANDS, STEP)

    @cached_property
    def _people(self) -> Floats:
        population = self.country.population
        return population[np.minimum(np.arange(len(self._times)), len(population) - 1)]

    @cached_property
    def _base_age(self) -> Floats:
        return self._ages - self._times[:, None]

    @cached_property
    def _workers(self) -> Floats:
        return self._people @ ((self._ages >= self.method.work_age) & (self._ages < self.method.pension_age))

    @cached_property
    def _elderly(self) -> Floats:
        return self._people @ (self._ages >= self.method.pension_age)

    @cached_property
    def _gdp(self) -> Floats:
        return (1 + self.country.productivity_growth) ** self._times * self._workers / self._workers[0]

    @cached_property
    def _discounts(self) -> Floats:
        method = self.method
        turns = (method.discount_falls_after_years, method.discount_settles_after_years)
        rates = np.interp(self._years[:-1], turns, (method.discount_rate, method.final_discount_rate))
        return np.append(1.0, 1 / np.cumprod(1 + rates + self.discount_shift))

    @cached_property
    def _to_years(self) -> Floats:
        """[year, step]: linear interpolation."""
        return np.maximum(1 - np.abs(self._years[:, None] - self._times) / STEP, 0)

    @cached_property
    def _weights(self) -> Floats:
        """What a flow of 1 at each step adds to the present value."""
        return np.asarray(np.trapezoid(self._discounts[:, None] * self._to_years, axis=0))

    def _delay(self, reform: Reform) -> Floats:
        """How much later each cohort retires. Cohorts reaching the old age after the start wait longer and longer."""
        due = self.method.pension_age - self._base_age
        return reform.age_increase * np.clip((due - reform.starts_after_years) / reform.phase_in_years, 0, 1)

    def _retired(self, reform: Reform) -> Floats:
        return np.clip((self._ages + STEP - self.method.pension_age - self._delay(reform)) / STEP, 0, 1)

    def _pensions(self, reform: Reform) -> tuple[Floats, Floats]:
        """[step, band]: pensions paid for service before the base year, and for service after it."""
        method, country = self.method, self.country
        # A later pension age shortens a cohort's pension, and leaves its level as it would have been.
        start = np.maximum(method.pension_age - self._base_age, 0)
        maturing = np.minimum(start, country.maturing_years)
        first = (1 + reform.earnings_elasticity * country.maturing_growth) ** maturing
        first *= (1 + reform.earnings_elasticity * country.productivity_growth) ** (start - maturing)
        indexed = (1 + reform.indexation) ** np.maximum(self._times[:, None] - start, 0)
        full = country.spending / self._elderly[0] * self._people * self._retired(reform) * first * indexed
        # A year's service earns 1 / career_years, up to a full pension.
        career = min(method.pension_age - method.work_age, method.career_years) / method.career_years
        served = np.clip((self._base_age - method.work_age) / method.career_years, 0, career)
        served = np.where(self._base_age >= method.pension_age, 1.0, served)
        pace = 1.0 if reform.accrual_rate is None else reform.accrual_rate * method.career_years
        return full * served, full * np.maximum(career - served, 0) * pace

    def _contributions(self, reform: Reform, spending: Floats) -> Floats:
        """[step, band]: the total is a share of GDP, and each cohort pays in proportion to its earnings."""
        method = self.method
        pay = (1 + method.earnings_rise) ** (
            np.minimum(self._ages + STEP / 2, method.earnings_peak_age) - method.work_age
        )
        earnings = self._people * (self._ages >= method.work_age) * (1 - self._retired(reform)) * pay
        total = (
            spending if reform.pay_as_you_go else (self.country.contributions + reform.contribution_change) * self._gdp
        )
        return total[:, None] * earnings / earnings.sum(axis=1, keepdims=True)

    @cached_property
    def value_of_gdp(self) -> float:
        return float(self._weights @ self._gdp)

    def net_liability(self, reform: Reform = Reform()) -> float:
        """Accrued and future rights, less assets and future contributions."""
        rights = float(self._weights @ np.add(*self._pensions(reform)).sum(axis=1))
        paid = (
            rights
            if reform.pay_as_you_go
            else (self.country.contributions + reform.contribution_change) * self.value_of_gdp
        )
        return rights - paid - self.country.assets

    def accounts(self, reform: Reform = Reform()) -> Accounts:
        accrued, future = self._pensions(reform)
        flows = (accrued, future, self._contributions(reform, (accrued + future).sum(axis=1)))
        cohort = ((self._ages[-1] - self._base_age) // STEP).astype(int).ravel()
        values = [np.bincount(cohort, (flow * self._weights[:, None]).ravel()).astype(float) for flow in flows]
        return Accounts(self._ages[-1] - STEP * np.arange(len(values[0])), *values)

    def flows(self, reform: Reform = Reform()) -> Flows:
        at_steps = np.add(*self._pensions(reform)).sum(axis=1)
        series = (at_steps, self._contributions(reform, at_steps).sum(axis=1), self._gdp, self._elderly, self._workers)
        spending, contributions, gdp, elderly, workers = (self._to_years @ values for values in series)
        surplus = (contributions - spending) * self._discounts
        fund = (self.country.assets + np.append(0, np.cumsum(surplus[1:] + surplus[:-1]) / 2)) / self._discounts
        return Flows(
            spending / gdp, contributions / gdp, fund / gdp, elderly / workers, (spending / elderly) / (gdp / workers)
        )


def stable_population(tables: tuple[LifeTable, LifeTable], growth_from: Floats, growth: Floats, years: int) -> Floats:
    """[step, band] where births grow at `growth[i]` from year `growth_from[i]`, and at the first rate before that."""
    ages = np.arange(STEP * BANDS)
    qx = [np.interp(ages, table.ages, table.qx, left=0) for table in tables]
    alive = np.mean([np.cumprod(1 - q) + np.cumprod(np.append(1, 1 - q[:-1])) for q in qx], axis=0) / 2
    born = np.arange(-ages[-1], years + 1)
    births = np.cumprod(1 + growth[np.maximum(np.searchsorted(growth_from, born) - 1, 0)])
    people = births[np.arange(0, years + 1, STEP)[:, None] - ages + ages[-1]] * alive
    return people.reshape(-1, BANDS, STEP).sum(axis=2)
