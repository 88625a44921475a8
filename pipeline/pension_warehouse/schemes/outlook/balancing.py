"""The balancing mechanisms at work on one country, from its opening balance sheet.

Each cohort holds a share of its baseline pension. Without a mechanism, that share is its service.
Where contributions follow a path, a mechanism's rate moves with it, unless the mechanism sets the rate from the cost.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.parameters import Terms
from pension_warehouse.schemes.balancing.mechanisms import (
    Adjustment,
    German,
    Mechanism,
    Year,
    pensions_less_interest,
    target_rate,
    turnover_duration,
)
from pension_warehouse.schemes.outlook.cohorts import PUBLISHED_YEARS, YEARS, Outlook

LOWEST_FACTOR, HIGHEST_FACTOR = 0.5, 1.2
# One year's survival zigzags where a population comes in five-year bands.
_SURVIVAL_YEARS = 5


class Burdens(NamedTuple):
    """By cohort: present values over the years run."""

    pensions_lost: Floats
    extra_contributions: Floats
    income: Floats  # wages and pensions without any adjustment


class RuleRun(NamedTuple):
    """`years` start with the base year, and `adjustments` with year 1. A run that diverged has no burdens."""

    years: list[Year]
    adjustments: list[Adjustment]
    burdens: Burdens | None
    diverged_in: int | None  # years after the base year


class BalanceSheets:
    """What the mechanisms read of a country. It is worked out once, and serves each of them."""

    def __init__(self, outlook: Outlook, recovery_years: int = Terms.recovery_years) -> None:
        if outlook.reform.contribution_change:
            raise ValueError("A mechanism starts from the opening rate. Change the system's contributions instead.")
        self.outlook, self.recovery_years = outlook, recovery_years
        self._wages = outlook.assumptions.payroll * outlook.pay
        self._payroll = self._wages.sum(axis=1)
        self._baseline_rates = outlook.contribution_share / outlook.assumptions.payroll

    def opening(self) -> Year:
        outlook = self.outlook
        return self._close(0, outlook.service[0], outlook.system.fund, float(self._baseline_rates[0]))

    def run(self, mechanism: Mechanism) -> RuleRun:
        """For 100 years. A mechanism remembers its past, so give each run a new one."""
        outlook = self.outlook
        held = outlook.service[: PUBLISHED_YEARS + 1].copy()
        years, adjustments, pension_value = [self.opening()], list[Adjustment](), 1.0
        for t in range(1, PUBLISHED_YEARS + 1):
            adjustment = mechanism.adjust(years)
            if not isinstance(mechanism, German):
                step = float(self._baseline_rates[t] - self._baseline_rates[t - 1])
                adjustment = adjustment._replace(contribution_rate=adjustment.contribution_rate + step)
            if adjustment.diverges:
                return RuleRun(years, adjustments, None, t)
            # German pensions are points times one pension value, so new service is worth what the old is.
            pension_value *= adjustment.rights if isinstance(mechanism, German) else 1
            factors = np.where(outlook.retired_share[t - 1, :-1] > 0, adjustment.pensions, adjustment.rights)
            held[t] = pension_value * self._new_service[t]
            held[t, 1:] += held[t - 1, :-1] * factors
            balance = adjustment.contribution_rate * self._payroll[t] - held[t] @ outlook.pensions[t]
            fund = years[-1].fund / outlook.discount + float(balance)
            years.append(self._close(t, held[t], fund, adjustment.contribution_rate))
            adjustments.append(adjustment)
        return RuleRun(years, adjustments, self._burdens(held, years), None)

    def sustainable_factor(self) -> float | None:
        """The yearly factor on rights and pensions that leaves no open liability. None if it is not from 0.5 to 1.2.

        The return that it credits, factor × (1 + wage growth) − 1, is that of equation 3 in Robalino and Bodor (2006),
        World Bank WPS3966, with consistent expectations.
        """
        outlook = self.outlook
        assets = float(outlook.weights @ outlook.contributions) + outlook.system.fund

        def open_liability(factor: float) -> float:
            held = self._new_service.copy()
            for age in range(1, len(outlook.ages)):
                held[1:, age] += factor * held[:-1, age - 1]
            return float(outlook.weights @ (held * outlook.pensions).sum(axis=1)) - assets

        if not open_liability(LOWEST_FACTOR) <= 0 <= open_liability(HIGHEST_FACTOR):
            return None
        return float(scipy.optimize.brentq(open_liability, LOWEST_FACTOR, HIGHEST_FACTOR, xtol=1e-14))

    def _close(self, t: int, held: Floats, fund: float, rate: float) -> Year:
        outlook = self.outlook
        paid, payroll = held * outlook.pensions[t], float(self._payroll[t])
        pensions, rights = float(paid.sum()), float(held @ self._later_pensions[t])
        future_payroll = float(self._later_payroll[t])
        buffer = outlook.system.fund / outlook.system.spending * pensions
        cost = pensions_less_interest(pensions, fund, outlook.discount)
        return Year(
            contribution_rate=rate,
            payroll=payroll,
            pensions=pensions,
            fund=fund,
            liability=float(held @ self._expected_pensions[t]),
            turnover_duration=turnover_duration(outlook.ages, paid, outlook.pay[t]),
            commitment_asset=0.0,
            pensioner_quotient=float(outlook.pensioner_quotient[t]),
            sustaining_rate=(rights + float(self._future_service[t] - self._later_rises[t]) - fund) / future_payroll,
            rate_per_cut=rights / future_payroll,
            target_rate=target_rate(cost, buffer - fund, payroll, self.recovery_years),
            baseline_rise=float(self._baseline_rates[t] - self._baseline_rates[0]),
        )

    def _burdens(self, held: Floats, years: list[Year]) -> Burdens:
        outlook, run = self.outlook, slice(len(years))
        extra_rate = np.array([year.contribution_rate for year in years]) - self._baseline_rates[run]
        return Burdens(
            pensions_lost=outlook.present_values((outlook.service[run] - held) * outlook.pensions[run]),
            extra_contributions=outlook.present_values(extra_rate[:, None] * self._wages[run]),
            income=outlook.present_values(self._wages[run] + outlook.pensions[run]),
        )

    @cached_property
    def _new_service(self) -> Floats:
        """The year's rise in service. The base year brings all that went before."""
        new = self.outlook.service.copy()
        new[1:, 1:] -= self.outlook.service[:-1, :-1]
        return new

    @cached_property
    def _later_pensions(self) -> Floats:
        """[year, age]: the value in that year of the cohort's baseline pensions in all later ones."""
        outlook = self.outlook
        weighted, values = outlook.weights[:, None] * outlook.pensions, np.zeros_like(outlook.pensions)
        for age in range(len(outlook.ages) - 2, -1, -1):
            values[:-1, age] = weighted[1:, age + 1] + values[1:, age + 1]
        return values / outlook.discount ** np.arange(YEARS + 1.0)[:, None]

    @cached_property
    def _later_payroll(self) -> Floats:
        return self._value_of_later(self._payroll)

    @cached_property
    def _later_rises(self) -> Floats:
        """By year: the value of what the baseline's later changes of rate will add to contributions."""
        rises = self._baseline_rates - self._baseline_rates[0]
        return np.asarray(self._value_of_later(rises * self._payroll) - rises * self._later_payroll)

    @cached_property
    def _future_service(self) -> Floats:
        """By year: the value of the pensions that are still to be earned, by future entrants too."""
        earned = (self.outlook.service * self._later_pensions).sum(axis=1)
        return np.asarray(self._value_of_later(self.outlook.spending) - earned)

    def _value_of_later(self, flows: Floats) -> Floats:
        """By year: the value in that year of the flows in all later ones."""
        from_then_on = np.cumsum((self.outlook.weights * flows)[::-1])[::-1]
        return np.append(from_then_on[1:], 0) / self.outlook.discount ** np.arange(YEARS + 1.0)

    @cached_property
    def _expected_pensions(self) -> Floats:
        """[year, age]: the cohort's later pensions, undiscounted, if that year's survival held. Sweden counts so."""
        outlook, years = self.outlook, PUBLISHED_YEARS + 1
        alive, expected = outlook.people[:years], np.zeros((years, len(outlook.ages)))
        for wait in range(1, len(outlook.ages)):
            alive = alive[:, :-1] * self._survival[:, wait - 1 :]
            expected[:, :-wait] += alive * outlook.pension_per_head[wait : wait + years, wait:]
        return expected

    @cached_property
    def _survival(self) -> Floats:
        """[year, age], without the last age. It is frozen at the last five years of the population's projection."""
        people, last_start = self.outlook.people, len(self.outlook.system.population) - 1 - _SURVIVAL_YEARS
        years = np.minimum(np.arange(PUBLISHED_YEARS + 1), max(last_start, 0))[:, None] + np.arange(_SURVIVAL_YEARS)
        before, after = people[years, :-1].sum(axis=1), people[years + 1, 1:].sum(axis=1)
        return np.asarray(np.minimum(np.divide(after, before, out=np.zeros_like(before), where=before > 0), 1))
