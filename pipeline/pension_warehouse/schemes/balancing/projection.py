"""One earnings-related scheme, projected cohort by cohort.

It starts mature, stationary and in balance. Rights and pensions normally follow wages, so money is counted in each
year's average wages, for each of a normal year's entrants. Shocks strike in year 1.
"""

from typing import NamedTuple

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.parameters import Terms
from pension_warehouse.schemes.balancing.mechanisms import (
    Adjustment,
    Mechanism,
    Year,
    pensions_less_interest,
    target_rate,
    turnover_duration,
)
from pension_warehouse.schemes.notional.kernel import AGES, ENTRY_AGE

AGE = np.arange(ENTRY_AGE, AGES)


class Shock(NamedTuple):
    death_rate_cut: float = 0.0
    entrant_fall: float = 0.0
    extra_unemployment: float = 0.0
    unemployment_years: int = 0
    investment_loss: float = 0.0
    benefit_improvement: float = 0.0


class Projection(NamedTuple):
    """Year 0 is the last before the shock. The arrays are [year − 1, age − 20]."""

    years: list[Year]
    adjustments: list[Adjustment]
    pensions_lost: Floats
    extra_contributions: Floats
    income: Floats  # wages and pensions without any adjustment
    diverged_in: int | None
    average_pension_levels: list[float]  # by year: all pensions paid, over what they would have been


class _Values(NamedTuple):
    """What each age's pension rights, future pay and future accrual are worth after this year's flows."""

    right: Floats
    pay: Floats
    accrual: Floats


def _values(survival: Floats, working: Floats, discount: float) -> _Values:
    # Plain floats, as NumPy is slow on three numbers at a time.
    survives, works = survival.tolist(), working.tolist()
    right, pay, accrual = ([0.0] * len(AGE) for _ in range(3))
    for a in range(len(AGE) - 2, -1, -1):
        factor = discount * survives[a]
        right[a] = factor * (1 - works[a + 1] + right[a + 1])
        pay[a] = factor * (works[a + 1] + pay[a + 1])
        accrual[a] = factor * (works[a + 1] * right[a + 1] + accrual[a + 1])
    return _Values(*np.array([right, pay, accrual]))


class _Scheme:
    def __init__(self, death_probabilities: Floats, terms: Terms, mechanism: Mechanism) -> None:
        self.terms, self.mechanism = terms, mechanism
        self.working, self.retired = 1.0 * (terms.retirement_age > AGE), 1.0 * (terms.retirement_age <= AGE)
        self.discount = (1 + terms.wage_growth) / (1 + terms.fund_return)
        self.set_mortality(death_probabilities)
        self.people = np.cumprod(np.append(1, self.survival[:-1]))
        self.pay = self.people * self.working * (1 - terms.unemployment)
        self.promised = self.people * np.cumsum(self.working) * terms.accrual_rate * (1 - terms.unemployment)
        self.insured_share = terms.annuitised_share if mechanism.funded else 0.0
        self.insured = self.promised * self.retired * self.insured_share
        self.rights = self.promised - self.insured
        self.instalments = np.zeros(terms.commitment_years)
        # Balancing cuts spare it: a cut in both the assets and the liability would barely improve their ratio.
        self.commitment = 0.0
        self.fund = self.liability if mechanism.funded else terms.buffer_years * float(self.rights @ self.retired)
        if mechanism.funded and mechanism.books_commitments:
            self.fund *= terms.opening_funding_ratio
        self.book(self.liability - self.fund)

    def set_mortality(self, death_probabilities: Floats) -> None:
        self.survival = 1 - death_probabilities[ENTRY_AGE:]
        self.at_return = _values(self.survival, self.working, self.discount)
        self.at_wage_growth = _values(self.survival, self.working, 1.0)

    @property
    def liability(self) -> float:
        """A funded plan discounts at its fund's return, and a pay-as-you-go scheme at wage growth."""
        return float(self.rights @ (self.at_return if self.mechanism.funded else self.at_wage_growth).right)

    def book(self, amount: float) -> None:
        """Add to the commitment asset. A funded plan's employers pay it off, in instalments that follow wages."""
        self.commitment += amount
        if self.mechanism.funded:
            self.instalments += amount / np.sum(self.discount ** np.arange(1, len(self.instalments) + 1))

    def advance(self, entrants: float, unemployment: float, loss: float, adjustment: Adjustment) -> None:
        cohorts = np.array([self.people, self.promised, self.rights, self.insured])
        older = np.zeros(cohorts.shape)
        older[0, 0], older[:, 1:] = entrants, (cohorts * self.survival)[:, :-1]
        self.people, self.promised, self.rights, self.insured = older
        self.pay = self.people * self.working * (1 - unemployment)
        self.promised += self.terms.accrual_rate * self.pay
        self.rights = (
            self.rights * np.where(self.working, adjustment.rights, adjustment.pensions)
            + self.terms.accrual_rate * self.pay
        )
        self.fund = (
            self.fund * (1 - loss * (self.fund > 0)) / self.discount + adjustment.contribution_rate * self.pay.sum()
        )
        if self.mechanism.funded:
            new = self.terms.retirement_age - ENTRY_AGE
            self.insured[new] = self.rights[new] * self.insured_share
            self.rights[new] -= self.insured[new]
            self.fund += self.instalments[0] - self.insured[new] * (1 + self.at_return.right[new])
            self.commitment = self.commitment / self.discount - self.instalments[0]
            self.instalments = np.append(self.instalments[1:], 0)
        self.fund -= self.rights @ self.retired

    def improve(self, rise: float) -> None:
        if self.mechanism.books_commitments:
            self.book(rise * self.liability)
        self.promised += rise * (self.promised - self.insured)
        self.rights = self.rights * (1 + rise)

    def close(self, rate: float | None = None) -> Year:
        """The year's figures; with no rate given, at the one that keeps the scheme in balance."""
        terms, values, paid = self.terms, self.at_return, self.rights * self.retired
        payroll, pensions, liability = float(self.pay.sum()), float(paid.sum()), self.liability
        # Entrants go on arriving in today's numbers, and unemployment is back to normal.
        entrants = self.people[0] * self.discount / (1 - self.discount)
        future_pay = (1 - terms.unemployment) * (self.people @ values.pay + entrants * (1 + values.pay[0]))
        future_rights = (
            (1 - terms.unemployment)
            * terms.accrual_rate
            * (self.people @ values.accrual + entrants * (values.right[0] + values.accrual[0]))
        )
        accrued, assets = float(self.rights @ values.right), self.fund + self.commitment * self.mechanism.funded
        sustaining = (accrued + future_rights - assets) / future_pay
        if self.mechanism.funded:
            cost, target = terms.accrual_rate * float(self.pay @ values.right), liability
        else:
            cost, target = pensions_less_interest(pensions, self.fund, self.discount), terms.buffer_years * pensions
        rate = sustaining if rate is None else rate
        return Year(
            contribution_rate=rate,
            payroll=payroll,
            pensions=pensions,
            fund=float(self.fund),
            liability=liability,
            turnover_duration=turnover_duration(AGE.astype(float), paid, self.pay),
            commitment_asset=float(self.commitment),
            pensioner_quotient=float(self.people @ self.retired / (self.people @ self.working)),
            sustaining_rate=float(sustaining),
            rate_per_cut=float(accrued / future_pay),
            target_rate=target_rate(cost, float(target - assets), payroll, terms.recovery_years),
        )


def project(
    death_probabilities: Floats, mechanism: Mechanism, shock: Shock = Shock(), terms: Terms = Terms()
) -> Projection:
    """`death_probabilities` run from age 0 to 110. The fund's return must exceed wage growth."""
    scheme = _Scheme(death_probabilities, terms, mechanism)
    years, adjustments = [scheme.close()], list[Adjustment]()
    pension_levels = [1.0]
    lost, extra, income = np.zeros((3, terms.years, len(AGE)))
    shocked = np.minimum(death_probabilities * (1 - shock.death_rate_cut), 1)
    scheme.set_mortality(np.where(death_probabilities < 1, shocked, 1))
    scheme.improve(shock.benefit_improvement)
    severity = terms.industry_unemployment_multiple if mechanism.funded else 1
    for t in range(terms.years):
        adjustment = mechanism.adjust(years)
        if adjustment.diverges:
            return Projection(years, adjustments, lost, extra, income, t + 1, pension_levels)
        unemployment = terms.unemployment + severity * shock.extra_unemployment * (t < shock.unemployment_years)
        scheme.advance(1 - shock.entrant_fall, unemployment, shock.investment_loss * (t == 0), adjustment)
        years.append(scheme.close(adjustment.contribution_rate))
        adjustments.append(adjustment)
        lost[t] = (scheme.promised - scheme.rights - scheme.insured) * scheme.retired
        extra[t] = (adjustment.contribution_rate - years[0].contribution_rate) * scheme.pay
        income[t] = scheme.pay + scheme.promised * scheme.retired
        pension_levels.append(1 - float(lost[t].sum() / (scheme.promised @ scheme.retired)))
    return Projection(years, adjustments, lost, extra, income, None, pension_levels)


def by_cohort(
    flows: Floats, wage_growth: float, discount_rate: float, rise_per_year: float = 0.0
) -> tuple[Floats, Floats]:
    """Each cohort's age in year 1, and the present value then of its flows, in year 1's wages.

    A payment t years off is discounted at `discount_rate` + t × `rise_per_year`. Cohorts that outlive the projection
    are left out.
    """
    wait = np.arange(len(flows))[:, None]
    worth = flows * ((1 + wage_growth) / (1 + discount_rate + rise_per_year * wait)) ** wait
    totals = np.bincount((AGE[-1] - AGE + wait).ravel(), worth.ravel())[: len(flows)]
    return AGE[-1] - np.arange(len(totals), dtype=float), totals.astype(float)
