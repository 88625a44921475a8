"""What a plan will owe and pay, which no investment return changes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import RATE, SHARE, require_fields, require_fractions
from pension_warehouse.parameters import PAYROLL_GROWTH

MID_YEAR, START_OF_YEAR = 0.5, 1.0
_TIMINGS = {"mid_year": MID_YEAR, "start_of_year": START_OF_YEAR}
# Benefits' share of the liability rises so for 15 years. It was chosen on the sample of the back-test.
_MATURING_RATE, _MATURING_YEARS = 0.02, 15


@takes_setting_names
@dataclass(frozen=True, eq=False)
class FundedPlan:
    """Each flow is one amount for the year just ended, or a list of amounts for the years ahead."""

    liability: float
    assets: float
    discount_rate: float  # the return that the liability and the contributions assume
    normal_cost: ArrayLike
    benefits: ArrayLike  # with refunds
    expenses: ArrayLike = 0.0
    payroll: ArrayLike = np.nan
    payroll_growth: float = PAYROLL_GROWTH
    member_rate: float = 0.0  # members' contributions over payroll
    smoothed_assets: float | None = None
    timing: float = MID_YEAR  # the part of the year for which its flows earn interest

    def __post_init__(self) -> None:
        require_fields(self, RATE, "discount_rate", "payroll_growth")
        require_fields(self, SHARE, "member_rate")
        object.__setattr__(self, "timing", part_of_year(self.timing))
        for name in ("liability", "assets", "normal_cost", "benefits", "expenses", "payroll"):
            if (np.asarray(getattr(self, name)) < 0).any():
                raise ValueError(f"{name} cannot be negative.")


def part_of_year(timing: float | str) -> float:
    """The part of the year for which its flows earn interest, from that number or from the setting's words."""
    if not isinstance(timing, str):
        require_fractions(SHARE, timing=timing)
        return timing
    if timing not in _TIMINGS:
        raise ValueError(f'There is no timing "{timing}". Choose from {", ".join(_TIMINGS)}.')
    return _TIMINGS[timing]


class Obligations(NamedTuple):
    """The liability is that at each valuation, from the opening one. The flows are those of each year between."""

    liability: Floats
    normal_cost: Floats
    benefits: Floats
    expenses: Floats
    payroll: Floats


def roll_forward(opening: Floats | float, net_flow: Floats | float, rate: float, timing: float = MID_YEAR) -> Floats:
    """A year on: opening × (1 + rate) + net flow × (1 + rate) ^ timing."""
    return np.asarray(opening * (1 + rate) + net_flow * (1 + rate) ** timing)


def grown(flow: ArrayLike, growth: float, years: int) -> Floats:
    """By year ahead. Past the amounts given, the last one grows."""
    given = np.asarray(flow, dtype=float)
    known = given[:years] if given.ndim else np.empty(0)
    last = known[-1] if len(known) else given
    return np.append(known, last * (1 + growth) ** np.arange(1, years - len(known) + 1))


def project_obligations(plan: FundedPlan, years: int) -> Obligations:
    """Without projected payments, benefits follow the liability. Grown on their own, they could turn it negative."""
    normal_cost, expenses, payroll = (
        grown(flow, plan.payroll_growth, years) for flow in (plan.normal_cost, plan.expenses, plan.payroll)
    )
    given = np.asarray(plan.benefits, dtype=float)
    benefits = np.append(given, np.zeros(years))[:years]
    liability = np.full(years + 1, float(plan.liability))
    for t in range(years):
        if not given.ndim:
            share = given * (1 + plan.payroll_growth) / plan.liability
            benefits[t] = share * (1 + _MATURING_RATE) ** min(t + 1, _MATURING_YEARS) * liability[t]
        liability[t + 1] = roll_forward(liability[t], normal_cost[t] - benefits[t], plan.discount_rate, plan.timing)
    return Obligations(liability, normal_cost, benefits, expenses, payroll)
