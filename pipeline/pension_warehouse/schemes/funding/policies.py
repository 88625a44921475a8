"""How a plan sets its contributions."""

from dataclasses import dataclass

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import RATE, require_fractions
from pension_warehouse.parameters import AMORTISATION_YEARS, SMOOTHING_YEARS
from pension_warehouse.schemes.funding.liabilities import MID_YEAR, FundedPlan, Obligations, part_of_year, roll_forward

KINDS = ("fixed", "open", "closed", "tread_water", "steady_debt")


@takes_setting_names
@dataclass(frozen=True)
class FundingPolicy:
    kind: str
    amortisation_years: int = AMORTISATION_YEARS
    level_dollar: bool = False  # otherwise payments grow with payroll
    smoothing_years: int = SMOOTHING_YEARS
    fixed_contributions: float | None = None  # in the year just ended; they keep their share of payroll

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f'There is no policy "{self.kind}". Choose from {", ".join(KINDS)}.')
        if self.kind == "fixed" and self.fixed_contributions is None:
            raise ValueError("The policy fixed needs fixed_contributions.")
        if self.amortisation_years < 1 or self.smoothing_years < 0:
            raise ValueError("amortisation_years must be 1 or more, and smoothing_years 0 or more.")


def amortisation_factor(rate: float, growth: float, years: int, timing: float | str = MID_YEAR) -> float:
    """The value of so many yearly payments that start at 1 and grow."""
    require_fractions(RATE, rate=rate, growth=growth)
    return float((1 + rate) ** (part_of_year(timing) - 1) * np.sum(((1 + growth) / (1 + rate)) ** np.arange(years)))


class Contributions:
    """A policy at work on many paths at once. Ask for each year in turn, as closed layers remember the past."""

    def __init__(self, plan: FundedPlan, policy: FundingPolicy, obligations: Obligations) -> None:
        self._plan, self._policy, self._obligations = plan, policy, obligations
        self._growth = 0.0 if policy.level_dollar else plan.payroll_growth
        self._factor = amortisation_factor(plan.discount_rate, self._growth, policy.amortisation_years, plan.timing)
        self._first_payments: list[Floats] = []
        self._layers_payment: Floats | float = 0.0
        self._layers_balance: Floats | float = 0.0

    def due(self, t: int, assets: Floats, smoothed_assets: Floats) -> Floats:
        """For the year that starts `t` years ahead."""
        plan, ahead, kind = self._plan, self._obligations, self._policy.kind
        if kind == "fixed":
            return np.full_like(assets, (self._policy.fixed_contributions or 0) * self._payroll_index(t))
        if kind == "open":
            towards_debt = (ahead.liability[t] - smoothed_assets) / self._factor
        elif kind == "closed":
            towards_debt = self._pay_layers(ahead.liability[t] - smoothed_assets)
        else:
            interest = plan.discount_rate - (plan.payroll_growth if kind == "steady_debt" else 0)
            towards_debt = (ahead.liability[t] - assets) * (interest / (1 + plan.discount_rate) ** plan.timing)
        return np.asarray(np.maximum(towards_debt + (ahead.normal_cost[t] + ahead.expenses[t]), 0))

    def _payroll_index(self, t: int) -> float:
        payroll = self._obligations.payroll
        change = payroll[t] / payroll[0] if payroll[0] > 0 else (1 + self._plan.payroll_growth) ** t
        return float((1 + self._plan.payroll_growth) * change)

    def _pay_layers(self, unfunded: Floats) -> Floats:
        """Whatever the older layers do not account for starts a new one."""
        years = self._policy.amortisation_years
        self._first_payments.append((unfunded - self._layers_balance) / self._factor)
        payment = self._layers_payment * (1 + self._growth) + self._first_payments[-1]
        if len(self._first_payments) > years:
            payment -= self._first_payments[-1 - years] * (1 + self._growth) ** years
        self._layers_payment = payment
        self._layers_balance = roll_forward(unfunded, -payment, self._plan.discount_rate, self._plan.timing)
        return payment
