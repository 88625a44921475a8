"""The mechanisms. Each sees the years closed so far, and sets the coming year's contribution rate and indexation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pension_warehouse import parameters
from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.units import FACTOR, require_fields
from pension_warehouse.schemes.notional.kernel import balance_index, balance_ratio


class Year(NamedTuple):
    """A scheme at the close of a year. Money is in that year's average wages, so normal indexation leaves it level."""

    contribution_rate: float
    payroll: float
    pensions: float
    fund: float
    liability: float
    turnover_duration: float
    commitment_asset: float
    pensioner_quotient: float  # pensioners over contributors plus unemployed
    sustaining_rate: float  # the constant rate that pays for the scheme for ever, at the fund's return
    rate_per_cut: float  # how far that rate would fall if all rights and pensions were cut to nothing
    target_rate: float  # the rate that covers the year's cost and brings the fund back to its target
    baseline_rise: float = 0.0  # how far the contribution rate has risen since the opening without any mechanism

    @property
    def contribution_asset(self) -> float:
        return self.turnover_duration * self.contribution_rate * self.payroll


def turnover_duration(ages: Floats, pensions: Floats, pay: Floats) -> float:
    """The mean age at which pensions are drawn, less that at which pay is earned."""
    return float(pensions @ ages / pensions.sum() - pay @ ages / pay.sum())


def target_rate(cost: float, fund_shortfall: float, payroll: float, recovery_years: int) -> float:
    """The contribution rate that meets the year's cost, and a year's share of the fund's shortfall."""
    return (cost + fund_shortfall / recovery_years) / payroll


def pensions_less_interest(pensions: float, fund: float, discount: float) -> float:
    """A pay-as-you-go scheme's cost. Only the return above wage growth can be spent."""
    return pensions - fund * (1 / discount - 1)


class Adjustment(NamedTuple):
    """The factors are on top of normal indexation; 1 changes nothing."""

    contribution_rate: float
    rights: float = 1.0
    pensions: float = 1.0

    @property
    def diverges(self) -> bool:
        """True if it would wipe out pensions or take all pay."""
        return not (min(self.rights, self.pensions) > 0 and self.contribution_rate < 1 and math.isfinite(sum(self)))


class Mechanism:
    """No mechanism: the yardstick."""

    funded = False
    books_commitments = False

    def adjust(self, years: Sequence[Year]) -> Adjustment:
        return Adjustment(years[-1].contribution_rate)

    def ratio(self, year: Year) -> float:
        asset = year.commitment_asset if self.books_commitments or self.funded else year.contribution_asset
        return balance_ratio(year.fund, asset, year.liability)


@dataclass
class Swedish(Mechanism):
    damped: bool = False
    books_commitments: bool = False
    funded: bool = False
    level: float = 1.0

    def step(self, ratio: float) -> float:
        """Move the balance index by a year's ratio, and return the factor by which it moved."""
        last, self.level = self.level, balance_index(self.level, 1 + (ratio - 1) / 3 if self.damped else ratio)
        return self.level / last

    def adjust(self, years: Sequence[Year]) -> Adjustment:
        factor = self.step(self.ratio(years[-1]))
        return Adjustment(years[-1].contribution_rate, factor, factor)


@dataclass
class Canadian(Mechanism):
    inflation: float
    valuation_years: int = parameters.CANADIAN_VALUATION_YEARS
    deferred: bool = False
    largest_cut: float = 1.0
    _was_short: bool = False
    _suspended: bool = False

    def adjust(self, years: Sequence[Year]) -> Adjustment:
        rate = years[-1].contribution_rate
        if (len(years) - 1) % self.valuation_years == 0:
            gap = years[-1].sustaining_rate - rate
            short = gap > 1e-9
            rate += gap / 2 if short else 0
            self._suspended, self._was_short = self._was_short if self.deferred else short, short
        cut = min(self.inflation, self.largest_cut) if self._suspended else 0
        return Adjustment(rate, pensions=1 - cut / (1 + self.inflation))


def german_factor(
    incomes: tuple[float, float], rates: tuple[float, float], quotients: tuple[float, float], alpha: float
) -> float:
    """V(t) / V(t − 1). Each pair is for years t − 2 and t − 3; a rate is the supplementary plus the statutory one."""
    return incomes[0] / incomes[1] * (1 - rates[0]) / (1 - rates[1]) * (1 + alpha * (1 - quotients[0] / quotients[1]))


@dataclass
class German(Mechanism):
    """The formula sets the pension value, and the contribution rate meets whatever cost remains."""

    alpha: float = parameters.GERMAN_ALPHA
    supplementary_rate: float = parameters.GERMAN_SUPPLEMENTARY_RATE
    reset_years: int = 1
    funded: bool = False

    def adjust(self, years: Sequence[Year]) -> Adjustment:
        later, earlier = (years[max(len(years) - back, 0)] for back in (2, 3))
        rates = (self.supplementary_rate + later.contribution_rate, self.supplementary_rate + earlier.contribution_rate)
        factor = german_factor((1, 1), rates, (later.pensioner_quotient, earlier.pensioner_quotient), self.alpha)
        reset = (len(years) - 1) % self.reset_years == 0
        return Adjustment(max(years[-1].target_rate, 0) if reset else years[-1].contribution_rate, factor, factor)


@dataclass
class Dutch(Mechanism):
    largest_rise: float = parameters.DUTCH_LARGEST_RISE
    largest_cut: float = parameters.DUTCH_LARGEST_CUT

    def adjust(self, years: Sequence[Year]) -> Adjustment:
        last = years[-1]
        normal = years[0].contribution_rate + last.baseline_rise
        rate = min(max(last.sustaining_rate, normal), normal + self.largest_rise)
        factor = 1 - min(max(last.sustaining_rate - rate, 0) / last.rate_per_cut, self.largest_cut)
        return Adjustment(rate, factor, factor)


@dataclass
class ConstantFactor(Mechanism):
    """Rights and pensions follow wages times one factor, every year."""

    factor: float

    def __post_init__(self) -> None:
        require_fields(self, FACTOR, "factor")

    def adjust(self, years: Sequence[Year]) -> Adjustment:
        return Adjustment(years[-1].contribution_rate, self.factor, self.factor)


def as_arrays(years: Sequence[Year]) -> dict[str, Floats]:
    """Each of the figures, as an array."""
    figures = {name: np.array(values) for name, values in zip(Year._fields, zip(*years, strict=True), strict=True)}
    return figures | {"contribution_asset": np.array([year.contribution_asset for year in years])}


def nominal_indexation(factors: Floats, real_growth: float, inflation: float) -> Floats:
    """The yearly rise, where a mechanism's factors come on top of normal indexation."""
    return (1 + real_growth) * (1 + inflation) * factors - 1
