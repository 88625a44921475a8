"""The single discount rate of GASB Statement 67."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pension_warehouse.actuarial.curves import present_value
from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.solving import bisect
from pension_warehouse.arguments.units import RATE, require_fractions
from pension_warehouse.schemes.funding.liabilities import roll_forward


class BlendedRate(NamedTuple):
    rate: float
    crossover_year: int | None  # the first that opens with less than its benefits; 1 is the coming year
    net_position: Floats  # at each valuation, from the opening one up to the crossover
    funded_value: float  # of the payments before the crossover, at the assumed return
    unfunded_value: float  # of the rest, at the municipal rate


def blended_rate(
    assets: float,
    benefits: ArrayLike,
    contributions: ArrayLike,
    assumed_return: float,
    municipal_rate: float,
    expenses: ArrayLike = 0.0,
) -> BlendedRate:
    """The flows are current members', by year ahead, and fall mid-year."""
    payments = np.asarray(benefits, dtype=float)
    require_fractions(RATE, assumed_return=assumed_return, municipal_rate=municipal_rate)
    if not (payments >= 0).all():
        raise ValueError("Every year's benefits must be 0 or more.")
    positions = [float(assets)]
    for payment, net_flow in zip(payments, np.subtract(contributions, expenses) - payments, strict=True):
        if positions[-1] < payment:
            break
        positions.append(float(roll_forward(positions[-1], net_flow, assumed_return)))
    is_funded = np.arange(len(payments)) < len(positions) - 1
    funded = float(present_value(payments * is_funded, assumed_return))
    unfunded = float(present_value(payments * ~is_funded, municipal_rate))
    if is_funded.all():
        return BlendedRate(assumed_return, None, np.array(positions), funded, 0.0)
    low, high = sorted((assumed_return, municipal_rate))
    rate = bisect(lambda trial: funded + unfunded - present_value(payments, trial), low, high)
    return BlendedRate(float(rate), len(positions), np.array(positions), funded, unfunded)
