"""Discounting on a flat rate or a curve. Rates compound yearly, and a year's payments fall at its middle."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.solving import bisect
from pension_warehouse.arguments.units import RATE, require_fractions

Quote = Literal["par", "zero", "forward"]


@dataclass(frozen=True, eq=False)
class Curve:
    """Discount factors, with the forward rate constant between `times` and held flat beyond the last."""

    times: Floats
    log_discounts: Floats

    @classmethod
    def from_quotes(cls, tenors: ArrayLike, rates: ArrayLike, quote: Quote) -> "Curve":
        """A forward rate runs from the previous tenor to its own. Par rates have yearly coupons."""
        require_fractions(RATE, rates=rates)
        order = np.argsort(tenors)
        times, quoted = np.asarray(tenors, dtype=float)[order], np.asarray(rates, dtype=float)[order]
        if quote == "par":
            times, logs = _bootstrap(times, quoted)
        elif quote == "forward":
            logs = -np.cumsum(np.diff(times, prepend=0) * np.log1p(quoted))
        else:
            logs = -times * np.log1p(quoted)
        return cls(np.append(0.0, times), np.append(0.0, logs))

    def discount(self, times: ArrayLike) -> Floats:
        at = np.asarray(times, dtype=float)
        last_forward = np.diff(self.log_discounts)[-1] / np.diff(self.times)[-1]
        return np.exp(np.interp(at, self.times, self.log_discounts) + last_forward * np.maximum(at - self.times[-1], 0))


def _bootstrap(tenors: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """D(n) = (1 − s(n) × Σ earlier D) / (1 + s(n)), with par rates s interpolated linearly to every whole year.

    A tenor under a year has no coupon before maturity, so its rate is a zero rate.
    """
    years = np.arange(1.0, np.ceil(tenors[-1]) + 1)
    discounts: list[float] = []
    for par in np.interp(years, tenors, rates):
        discounts.append((1 - par * sum(discounts)) / (1 + par))
    if min(discounts) <= 0:
        raise ValueError("the par rates rise too steeply to be a curve: they imply a discount factor below zero")
    short = tenors < 1
    return np.append(tenors[short], years), np.append(-tenors[short] * np.log1p(rates[short]), np.log(discounts))


def present_value(payments: ArrayLike, rate: ArrayLike) -> Floats:
    """Σ payment(k) / (1 + rate) ^ (k − ½) over years k = 1, 2, …, for one rate or an array of them."""
    require_fractions(RATE, rate=rate)
    return _discounted(payments, rate)


def _discounted(payments: ArrayLike, rate: ArrayLike) -> Floats:
    discount = 1 / (1 + np.asarray(rate, dtype=float))
    return np.sqrt(discount) * np.polyval(np.asarray(payments, dtype=float)[::-1], discount)


def equivalent_rate(payments: Floats, curve: Curve) -> float:
    """The single rate at which the payments are worth what they are on the curve."""
    times = np.arange(len(payments)) + 0.5
    discounts = curve.discount(times)
    zero_rates = discounts ** (-1 / times) - 1
    value = payments @ discounts
    return round(
        float(bisect(lambda rate: value - _discounted(payments, rate), zero_rates.min(), zero_rates.max())), 14
    )
