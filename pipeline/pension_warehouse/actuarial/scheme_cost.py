"""What a year of pension promises costs, after Ramaswamy (2012), BIS Working Paper 368. Rates are real."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.mortality import Mortality, pension_in_payment
from pension_warehouse.parameters import BenefitRules, Career

Timing = Literal["advance", "arrears", "monthly"]
# What is taken off an annuity paid yearly in advance. Monthly is Woolhouse's approximation.
_DEDUCTION = {"advance": 0.0, "arrears": 1.0, "monthly": 11 / 24}


def pension_annuity(
    mortality: Mortality,
    age: int,
    rate: float,
    survivor_share: float = BenefitRules.survivor_share,
    wife_younger_by: int = BenefitRules.wife_younger_by,
    timing: Timing = "advance",
) -> float:
    """A = ä(member) + share × (ä(spouse) − ä(both)), averaged over men and women.

    The paper's formula pays at the year's end, and pays the spouse without waiting for the member's death. Its results
    can be reached only with this form, paid in advance.
    """
    due = pension_in_payment(mortality, np.array([age]), np.zeros(1), survivor_share, wife_younger_by).mean(axis=(0, 1))
    return float(due @ (1 + rate) ** -np.arange(len(due), dtype=float)) - _DEDUCTION[timing]


@dataclass(frozen=True)
class Workforce(Career):
    """Ages bell-shaped between entry and retirement; pay rising in a line from half at 20 to all at 65."""

    @property
    def ages(self) -> Floats:
        return np.arange(self.entry_age, self.retirement_age, dtype=float)

    @property
    def payroll_shares(self) -> Floats:
        payroll = np.exp(-0.5 * ((self.ages - self.mean_age) / self.age_spread) ** 2) * (0.5 + (self.ages - 20) / 90)
        return payroll / payroll.sum()


def service_cost(
    workforce: Workforce,
    accrual_rate: float,
    annuity: float,
    wage_growth: float,
    discount_rate: float,
    inflation: float,
) -> float:
    """A final-salary scheme's cost over payroll: Σ share × ((1 + g + π) / (1 + r + π)) ^ (T − age) × A × accrual."""
    growth = (1 + wage_growth + inflation) / (1 + discount_rate + inflation)
    accruing = workforce.ages - workforce.entry_age < workforce.accrual_years
    value = (workforce.payroll_shares * accruing) @ growth ** (workforce.retirement_age - workforce.ages)
    return float(value * annuity * accrual_rate)


def dc_income(contribution_rate: float, years: int, excess_return: float, annuity: float) -> float:
    """A defined-contribution pension over final salary: rate × Σ(k = 1..years) (1 + excess) ^ k / A."""
    return float(contribution_rate * np.sum((1 + excess_return) ** np.arange(1, years + 1)) / annuity)


def payg_shortfall(contribution_rate: float, cost: float, years: int) -> float:
    """The gap in a notional account, in years' contributions. It earns GDP growth, so it keeps pace with payroll."""
    return years * (cost / contribution_rate - 1)


def fund_return(
    bond_yield: float, dividend_yield: float, gdp_growth: float, equity_share: float, costs: float
) -> float:
    """Equities return their dividend yield plus GDP growth; a fund, its mix of bonds and equities less costs."""
    return equity_share * (dividend_yield + gdp_growth) + (1 - equity_share) * bond_yield - costs
