"""A country's pay, pensions and liabilities, by year and age.

Money is a multiple of base-year GDP, deflated by wage growth, and flows fall at year ends. Arrays are [year, age]
unless they say otherwise, with the base year first. Those by cohort start with the oldest alive in the base year.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import MULTIPLE, SHARE, SHARE_OF_GDP, require_fields
from pension_warehouse.parameters import AGE_RISE_PHASE_IN_YEARS, OutlookAssumptions

YEARS = 250
_TIMES_APART_IN_TWO_UNITS = 30
PUBLISHED_YEARS = 100
# One value for ever, or values in some years: a line joins them, and it is flat outside them.
Path = float | Mapping[int, float] | Mapping[float, float]
Evidence = Literal["balance", "spending", "demography"]


def value_in(path: Path, years: ArrayLike) -> Floats:
    points = sorted(path.items()) if isinstance(path, Mapping) else [(0, path)]
    return np.asarray(np.interp(np.asarray(years), [year for year, _ in points], [value for _, value in points]))


@takes_setting_names
@dataclass(frozen=True, eq=False)
class PensionSystem:
    """Spending, contributions and the fund are fractions of GDP. Contributions may be given by year."""

    base_year: int
    population: Floats  # its last year holds for ever
    spending: float
    contributions: float
    pension_age: Path  # by year of birth
    fund: float = 0.0
    first_pension: Path = 1.0  # over wages, by year of retirement; only its changes matter
    official_spending: Mapping[int, float] | None = None  # without it, the outlook prices ageing alone
    assumptions: OutlookAssumptions = field(default_factory=OutlookAssumptions)
    contribution_path: Mapping[int, float] | None = None  # its changes from the base year on move `contributions`
    contributions_are_assumed: bool = False

    def __post_init__(self) -> None:
        if hasattr(self.contributions, "items"):
            path = dict(self.contributions.items())
            if self.contribution_path is not None:
                raise ValueError("Give contributions by year or a contribution_path, not both.")
            if not path:
                raise ValueError("contributions by year need at least one year.")
            object.__setattr__(self, "contribution_path", path)
            object.__setattr__(self, "contributions", float(value_in(path, self.base_year)))
        # Only the proportions of official_spending count, so it may be in any one unit.
        for (_, earlier), (year, later) in pairwise(sorted((self.official_spending or {}).items())):
            if 0 < _TIMES_APART_IN_TWO_UNITS * min(earlier, later) < max(earlier, later):
                raise ValueError(f"Official spending jumps {later / earlier:.3g}-fold to {year}. Give it in one unit.")
        if self.is_in_fractions_of_gdp:
            require_fields(self, SHARE_OF_GDP, "spending", "contributions", "contribution_path")
            require_fields(self, MULTIPLE, "fund")
            require_fields(self.assumptions, SHARE, "payroll")

    @property
    def is_in_fractions_of_gdp(self) -> bool:
        """False where spending and the payroll are both above 1: all money is then in a unit of the caller's."""
        return not (self.spending > 1 and self.assumptions.payroll > 1)

    @property
    def evidence(self) -> Evidence:
        """What the inputs let an outlook say: its gap, only the official path of spending, or only the ageing.

        Where contributions are under half of spending, pensions are paid from taxes, and a gap would mean nothing.
        """
        years = list(self.official_spending or ())
        if len(years) < 2 or max(years) <= self.base_year:
            return "demography"
        if self.contributions_are_assumed or self.contributions < self.spending / 2:
            return "spending"
        return "balance"


@takes_setting_names
@dataclass(frozen=True, eq=False)
class OutlookReform:
    """Changes from `start_year` on. Nobody with a pension in the year before gets another age or first pension."""

    pension_age: Path | None = None
    age_rise: float = 0.0
    phase_in_years: float = AGE_RISE_PHASE_IN_YEARS  # those this far from retiring get the whole rise
    first_pension: Path | None = None  # its changes from the year before the start replace the baseline's
    wage_indexation: Path | None = None  # by year
    pension_cut: float = 0.0
    new_pension_cut: float = 0.0
    contribution_change: Path = 0.0  # by year, as a share of GDP
    start_year: int | None = None  # the year after the base year, unless it is given

    def __post_init__(self) -> None:
        # The change in contributions is in the units of a system, so `Outlook.reformed` checks it.
        require_fields(self, SHARE, "wage_indexation", "pension_cut", "new_pension_cut")


class CohortAccounts(NamedTuple):
    """Present values in the base year."""

    birth_year: NDArray[np.int64]
    accrued: Floats
    pensions: Floats
    contributions: Floats


class Peak(NamedTuple):
    year: int
    share: float  # of GDP


class _Calibration(NamedTuple):
    """What a reform leaves as it was in the baseline."""

    pay: float
    pension: float
    factor: Floats  # by year


class Outlook:
    """A system as it stands, or reformed. One that cannot be valued raises ValueError, with the reason."""

    def __init__(self, system: PensionSystem) -> None:
        self.system, self.reform, self.assumptions = system, OutlookReform(), system.assumptions
        population = np.asarray(system.population, dtype=float)
        _require_sound(system, population)
        self.discount = (1 + self.assumptions.wage_growth) / (1 + self.assumptions.real_return)
        self.years = system.base_year + np.arange(YEARS + 1)
        self.ages = np.arange(population.shape[1], dtype=float)
        self.people: Floats = population[np.minimum(np.arange(YEARS + 1), len(population) - 1)]
        self.birth_years = np.arange(system.base_year - len(self.ages) + 1, self.years[-1] + 1)
        # [year, age]: the cohort's place in an array by cohort.
        self.cohort = np.arange(YEARS + 1)[:, None] + np.arange(len(self.ages))[::-1]
        self._unreformed_age = value_in(system.pension_age, self.birth_years)
        self.has_no_pension_yet = self._has_no_pension_in(system.base_year)

    def reformed(self, reform: OutlookReform) -> Self:
        """The baseline with this reform, in place of any other."""
        if reform.start_year is not None and reform.start_year <= self.system.base_year:
            raise ValueError(f"A reform must start after the base year, {self.system.base_year}.")
        if self.system.is_in_fractions_of_gdp:
            require_fields(reform, SHARE_OF_GDP, "contribution_change")
        outlook = type(self)(self.system)
        outlook.reform, outlook._calibration = reform, self._calibration
        return outlook

    @property
    def start_year(self) -> int:
        """The first year in which the reform can change anything."""
        return self.reform.start_year or self.system.base_year + 1

    def first_year_of_change(self, baseline: "Outlook") -> int:
        """The start, unless the reform's figures have dates of their own and do nothing until later."""
        has_dates = any(
            isinstance(each, Mapping) for each in (self.reform.wage_indexation, self.reform.contribution_change)
        )
        changed = self.years[np.abs(self.saving(baseline)) > 1e-12]
        return int(changed[0]) if has_dates and len(changed) else self.start_year

    @cached_property
    def pension_age(self) -> Floats:
        """By cohort."""
        reform, age = self.reform, self._unreformed_age
        age_at_start = self.start_year - self.birth_years
        if reform.pension_age is not None:
            wanted = np.maximum(value_in(reform.pension_age, self.birth_years), age_at_start)
            age = np.where(self._has_no_pension_in(self.start_year - 1), wanted, age)
        wait = np.maximum(age - age_at_start, 0)
        return age + np.maximum(reform.age_rise * np.minimum(wait / reform.phase_in_years, 1), -wait)

    @cached_property
    def retired_share(self) -> Floats:
        return _retired_share(self.ages, self.pension_age[self.cohort])

    @cached_property
    def service(self) -> Floats:
        """The share of one surviving member's career pay that is earned by the year's end."""
        earned = np.cumsum((1 - _retired_share(self.ages, self.pension_age[:, None])) * self._pay_scale, axis=1)
        return np.asarray((earned / earned[:, -1:])[self.cohort, self.ages.astype(int)])

    @cached_property
    def pay(self) -> Floats:
        """Scaled so that a year's sum is its GDP."""
        return self._calibration.pay * self._unscaled_pay

    @cached_property
    def pension_per_head(self) -> Floats:
        """For each person of that age, whether retired or not."""
        return self._calibration.pension * self._calibration.factor[:, None] * self._unscaled_pension

    @cached_property
    def pensions(self) -> Floats:
        return self.people * self.pension_per_head

    @property
    def calibration_factor(self) -> Floats:
        """By year: what every pension is multiplied by to meet the official path."""
        return self._calibration.factor

    @cached_property
    def gdp(self) -> Floats:
        return np.asarray(self.pay.sum(axis=1))

    @cached_property
    def spending(self) -> Floats:
        return np.asarray(self.pensions.sum(axis=1))

    @cached_property
    def contribution_share(self) -> Floats:
        """By year, as a share of that year's GDP."""
        path = value_in(self.system.contribution_path or 0.0, self.years)
        change = value_in(self.reform.contribution_change, self.years)
        return np.asarray(self.system.contributions + (path - path[0]) + change * (self.years >= self.start_year))

    @cached_property
    def contributions(self) -> Floats:
        return self.contribution_share * self.gdp

    @cached_property
    def fund(self) -> Floats:
        """By year: F(t) = F(t − 1) / discount + contributions − pensions. Negative is debt."""
        discounts = self.discount ** np.arange(YEARS + 1)
        gains = discounts * (self.contributions - self.spending)
        return (self.system.fund + np.append(0, np.cumsum(gains[1:]))) / discounts

    @cached_property
    def pensioner_quotient(self) -> Floats:
        """By year: retired people over other adults."""
        adults = self.people * (self.ages >= self.assumptions.work_age)
        return np.asarray((adults * self.retired_share).sum(axis=1) / (adults * (1 - self.retired_share)).sum(axis=1))

    @cached_property
    def weights(self) -> Floats:
        """By year: what a flow of 1 adds to a present value. The last year stands for all that follow it."""
        weights = self.discount ** np.arange(YEARS + 1.0)
        weights[0], weights[-1] = 0, weights[-1] / (1 - self.discount)
        return weights

    @cached_property
    def accrued_pensions(self) -> Floats:
        """The pensions that service up to the end of the base year has earned."""
        served = np.append(self.service[0, ::-1], np.zeros(YEARS))
        return np.asarray(self.pensions * served[self.cohort])

    def accrued_liability(self) -> float:
        return float(self.weights @ self.accrued_pensions.sum(axis=1))

    def open_liability(self, years: int = YEARS) -> float:
        """Pensions less contributions over so many years, less the fund. The default stands for ever."""
        return float(self.weights[: years + 1] @ (self.spending - self.contributions)[: years + 1]) - self.system.fund

    def gap(self, years: int = YEARS) -> float:
        """The share of GDP, in each of those years, that would pay off the open liability."""
        return self.open_liability(years) / float(self.weights[: years + 1] @ self.gdp[: years + 1])

    @cached_property
    def is_on_official_path(self) -> NDArray[np.bool_]:
        """By year."""
        given = list(self.system.official_spending or ())
        return (self.years >= min(given, default=np.inf)) & (self.years <= max(given, default=0))

    def official_peak(self) -> Peak | None:
        """In the official years alone: later spending is the model's, and may be far higher."""
        shares = self.spending / self.gdp
        # Rounded, so that the first year of a plateau is the peak.
        at = np.where(self.is_on_official_path, shares.round(12), 0).argmax()
        return Peak(int(self.years[at]), float(shares[at])) if self.is_on_official_path.any() else None

    def cost_of_rise(self) -> float:
        """The share of GDP, in every year, that would pay for all spending above the base year's share of GDP."""
        return self.as_yearly_share(float(self.weights @ self.spending)) - self.system.spending

    def change_after_official_path(self) -> float:
        """The part of the gap, and of that cost, which would go if spending kept its last official share of GDP."""
        last = np.flatnonzero(self.is_on_official_path).max(initial=0)
        beyond_that_share = self.spending - self.spending[last] / self.gdp[last] * self.gdp
        return self.as_yearly_share(float(self.weights[last:] @ beyond_that_share[last:]))

    def as_yearly_share(self, present_value: float) -> float:
        """The share of GDP, in every year for ever, that is worth this much."""
        return present_value / float(self.weights @ self.gdp)

    def saving(self, baseline: "Outlook") -> Floats:
        """By year: the fall in spending plus the rise in contributions, each as a share of its own GDP."""
        fall = baseline.spending / baseline.gdp - self.spending / self.gdp
        return np.asarray(fall + (self.contribution_share - baseline.contribution_share))

    def accounts(self) -> CohortAccounts:
        return CohortAccounts(
            birth_year=self.birth_years,
            accrued=self.present_values(self.accrued_pensions),
            pensions=self.present_values(self.pensions),
            contributions=self.present_values(self.contribution_share[:, None] * self.pay),
        )

    def present_values(self, flows: Floats) -> Floats:
        """By cohort. The flows may end before the last year."""
        return self.by_cohort(flows * self.weights[: len(flows), None])

    def by_cohort(self, flows: Floats) -> Floats:
        return np.bincount(self.cohort[: len(flows)].ravel(), flows.ravel(), len(self.birth_years)).astype(float)

    def _has_no_pension_in(self, year: int) -> NDArray[np.bool_]:
        """By cohort, without the reform."""
        return np.asarray(year - self.birth_years + 1 <= self._unreformed_age)

    @cached_property
    def _pay_scale(self) -> Floats:
        """By age."""
        assumed = self.assumptions
        rises = np.minimum(self.ages, assumed.earnings_peak_age) - assumed.work_age
        return np.where(self.ages >= assumed.work_age, (1 + assumed.earnings_rise) ** rises, 0.0)

    @cached_property
    def _unscaled_pay(self) -> Floats:
        return self.people * (1 - self.retired_share) * self._pay_scale

    @cached_property
    def _unscaled_pension(self) -> Floats:
        reform, year_before = self.reform, self.start_year - 1
        # A later pension age leaves the first pension as it was: the extra work earns nothing.
        retires_in = self.birth_years + self._unreformed_age
        first = value_in(self.system.first_pension, retires_in)
        new = first
        if reform.first_pension is not None:
            scale = value_in(self.system.first_pension, year_before) / value_in(reform.first_pension, year_before)
            new = scale * value_in(reform.first_pension, retires_in)
        first = np.where(self._has_no_pension_in(year_before), new * (1 - reform.new_pension_cut), first)
        years_retired = np.maximum(self.ages - self.pension_age[self.cohort], 0)
        return (
            self.retired_share
            * first[self.cohort]
            * self._erosion(years_retired)
            * (1 - reform.pension_cut * (self.years[:, None] > year_before))
        )

    def _erosion(self, years_retired: Floats) -> Floats:
        """What its years in payment have done to a pension, against wages."""
        growth, elapsed = self.assumptions.wage_growth, np.arange(YEARS + 1)
        yearly = (1 + self.assumptions.wage_indexation * growth) / (1 + growth)
        if self.reform.wage_indexation is None:
            return np.asarray(yearly**years_retired)
        reformed = (1 + value_in(self.reform.wage_indexation, self.years[1:]) * growth) / (1 + growth)
        # By year: what the reform has added since the base year, in logs.
        added = np.append(0, np.cumsum(np.log(reformed / yearly) * (self.years[1:] >= self.start_year)))
        since_retiring = added[:, None] - np.interp(elapsed[:, None] - years_retired, elapsed, added)
        return np.asarray(yearly**years_retired * np.exp(since_retiring))

    @cached_property
    def _calibration(self) -> _Calibration:
        system = self.system
        pay, pensions = self._unscaled_pay.sum(axis=1), (self.people * self._unscaled_pension).sum(axis=1)
        if not (pay.all() and pensions.all()):
            raise ValueError("The population has a year in which nobody works, or nobody has reached the pension age.")
        factor = np.ones(YEARS + 1)
        if system.official_spending:
            official = value_in(system.official_spending, self.years)
            factor = (official / official[0]) / ((pensions / pensions[0]) / (pay / pay[0]))
            # After the path ends the factor holds, not the share of GDP.
            last = min(max(max(system.official_spending) - system.base_year, 0), YEARS)
            factor[last:] = factor[last]
        return _Calibration(pay=1 / pay[0], pension=system.spending / pensions[0], factor=factor)


def _retired_share(ages: Floats, pension_age: Floats) -> Floats:
    return np.clip(ages + 1 - pension_age, 0, 1)


def _require_sound(system: PensionSystem, population: Floats) -> None:
    assumed = system.assumptions
    if assumed.real_return <= assumed.wage_growth:
        raise ValueError(
            f"The real return, {100 * assumed.real_return:g}%, is not above real wage growth, "
            f"{100 * assumed.wage_growth:g}%, so pensions for ever have no finite value."
        )
    if population.ndim != 2 or not (population >= 0).all():
        raise ValueError("The population needs a number of 0 or more for each year and age.")
    if min([system.spending, *(system.official_spending or {}).values()]) <= 0:
        raise ValueError("Pension spending must be above 0.")
