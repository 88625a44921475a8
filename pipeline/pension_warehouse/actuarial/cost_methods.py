"""Members' liabilities and normal costs by the entry-age, projected-unit and traditional-unit methods.

The methods share one recursion, and differ only in how much of each future benefit they book today.

With no decrement tables, the two unit methods give the obligations of marts.member_valuations, except for a pension
that reaches its cap or rests on career-average pay. Here the projected pension is spread evenly over service, and a
frozen pension is not revalued.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from pension_warehouse.actuarial.careers import Careers, careers
from pension_warehouse.actuarial.decrements import Decrements, Whole
from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.members import ACTIVE, DEFERRED, RETIRED, Members, by_terms, condense
from pension_warehouse.actuarial.mortality import AGES, FEMALE, MALE, Mortality
from pension_warehouse.arguments.units import RATE, SHARE, require_fractions
from pension_warehouse.parameters import TierRules

Timing = Literal["mid_year", "textbook"]
METHODS = ("entry_age", "projected_unit", "traditional_unit")


class Valuation(NamedTuple):
    """Present values. All but the last two are of active members alone."""

    future_benefits: float = 0.0
    future_pay: float = 0.0
    coming_payroll: float = 0.0  # a full year's pay, of those who are not certain to leave at once
    entry_age_liability: float = 0.0
    entry_age_normal_cost: float = 0.0
    projected_unit_liability: float = 0.0
    projected_unit_normal_cost: float = 0.0
    traditional_unit_liability: float = 0.0
    traditional_unit_normal_cost: float = 0.0
    deferred_liability: float = 0.0
    pensioner_liability: float = 0.0


def add_valuations(valuations: Iterable[Valuation]) -> Valuation:
    return Valuation(*(float(sum(amounts)) for amounts in zip(*valuations, strict=True)))


def value_members(
    members: Members,
    rules: TierRules,
    rate: float,
    mortality: Mortality,
    decrements: Decrements | tuple[Decrements, Decrements] | None = None,
    *,
    in_service: Mortality | None = None,
    timing: Timing = "mid_year",
) -> Valuation:
    """One tier's members at a flat rate. `decrements` may be a pair, for men and for women.

    `mortality` is that of pensioners and spouses. It also serves until the pension starts, unless `in_service` does.
    """
    if timing not in ("mid_year", "textbook"):
        raise ValueError('timing must be "mid_year" or "textbook"')
    if not -0.1 <= rate <= 1:
        raise ValueError("the rate must be a fraction between -0.1 and 1. Write 7% as 0.07")
    require_fractions(RATE, indexation=_largest(members.indexation))
    require_fractions(SHARE, survivor_share=_largest(members.survivor_share))
    if not np.all((members.age >= 0) & (members.age < AGES - 1)):
        raise ValueError(f"every age must be from 0 up to {AGES - 1}")
    if not np.all(((members.service >= 0) & (members.service <= members.age)) | (members.status != ACTIVE)):
        raise ValueError("an active member's service must be between 0 and their age")
    by_sex = decrements if isinstance(decrements, tuple) else (decrements or Decrements(),) * 2
    parts = []
    for terms, alike in by_terms(members, rules):
        cells = condense(alike)
        for sex in np.unique(cells.sex).tolist():
            prices = _Prices(sex, terms, rate, mortality, in_service or mortality, timing == "mid_year")
            active, deferred, retired = (
                cells.select((cells.sex == sex) & (cells.status == status)) for status in (ACTIVE, DEFERRED, RETIRED)
            )
            parts.append(_value_others(deferred, retired, terms, prices))
            if len(active.age):
                parts.append(_value_actives(active, terms, by_sex[sex], prices))
    return add_valuations(parts)


class _Prices:
    """What pensions are worth for one sex. Arrays are indexed by age today and by age attained."""

    def __init__(
        self, sex: int, rules: TierRules, rate: float, retired: Mortality, in_service: Mortality, mid_year: bool
    ) -> None:
        self.discount, self.mid_year = 1 / (1 + rate), mid_year
        self.dying_in_service = in_service.cohort_death_rates[sex]
        # In logarithms, so that a chance of living between any two ages is a difference.
        living = np.log(np.maximum(1 - self.dying_in_service, 1e-300))
        self._log_survivors = np.cumsum(living, axis=1) - living

        spouse_sex, gap = (FEMALE, -rules.wife_younger_by) if sex == MALE else (MALE, rules.wife_younger_by)
        spouse_age = np.clip(np.arange(AGES) + gap, 0, AGES - 1)
        member = 1 - retired.cohort_death_rates[sex]
        spouse = 1 - retired.cohort_death_rates[spouse_sex][np.ix_(spouse_age, spouse_age)]
        lives = np.array([member, spouse, member * spouse])
        own, spouses, joint = _roll_back(self.year_s_pay(lives), self.discount * (1 + rules.indexation) * lives)
        self.annuity: Floats = own + rules.survivor_share * (spouses - joint)

    def year_s_pay(self, living: Floats) -> Floats:
        """θ: the value at a year's start of 1 paid in it, mid-year to the average number alive or else in advance."""
        return np.sqrt(self.discount) * (1 + living) / 2 if self.mid_year else np.ones_like(living)

    def deferred(self, age_today: Whole, age: Whole, start: Whole, revaluation: float) -> Floats:
        """The value at `age` of a pension of 1 that is revalued until it starts."""
        survival = np.exp(self._log_survivors[age_today, start] - self._log_survivors[age_today, age])
        return survival * (self.discount * (1 + revaluation)) ** (start - age) * self.annuity[age_today, start]


def _roll_back(now: Floats, carried: Floats) -> Floats:
    """V(k) = now(k) + carried(k) × V(k + 1), along the last axis, with nothing beyond its end."""
    values = np.array(now)
    for k in range(values.shape[-1] - 2, -1, -1):
        values[..., k] += carried[..., k] * values[..., k + 1]
    return values


def _value_others(deferred: Members, retired: Members, rules: TierRules, prices: _Prices) -> Valuation:
    waiting, paid = deferred.age.astype(int), retired.age.astype(int)
    per_unit = prices.deferred(waiting, waiting, np.maximum(waiting, rules.retirement_age), rules.indexation)
    return Valuation(
        deferred_liability=float(deferred.pension @ per_unit),
        pensioner_liability=float(retired.pension @ prices.annuity[paid, paid]),
    )


class _Recursion:
    """In each year some retire, some of the rest withdraw, and the others are paid and may die."""

    def __init__(self, career: Careers, age_today: Whole, rules: TierRules, prices: _Prices) -> None:
        cohort = age_today[:, None]
        dying = prices.dying_in_service[cohort, career.age]
        staying = (1 - career.retiring) * (1 - career.withdrawing)
        self._retiring, self._withdrawing = career.retiring, (1 - career.retiring) * career.withdrawing
        self._dying = staying * prices.discount * dying
        self._carried = staying * prices.discount * (1 - dying)
        self._on_retiring = career.share_paid * prices.annuity[cohort, career.age]
        self._on_leaving = career.vested * prices.deferred(
            cohort, career.age, career.deferred_to, rules.leaver_revaluation
        )
        self.future_pay = _roll_back(staying * prices.year_s_pay(1 - dying) * career.pay, self._carried)

    def future_benefits(self, pension: Floats, refund: Floats, weight: Floats | float = 1.0) -> Floats:
        """F(k) = rR + (1 − r)wW + uv(qZ + (1 − q)F(k + 1)), with each exit weighted by the service that it ends."""
        retirement = np.maximum(pension * self._on_retiring, refund)
        withdrawal = np.maximum(pension * self._on_leaving, refund)
        now = weight * (self._retiring * retirement + self._withdrawing * withdrawal)
        now[:, :-1] += self._dying[:, :-1] * (weight * refund)[:, 1:]
        return _roll_back(now, self._carried)


def _value_actives(cells: Members, rules: TierRules, decrements: Decrements, prices: _Prices) -> Valuation:
    age, service = cells.age.astype(int), cells.service.astype(int)
    career = careers(age, service, rules, decrements, prices.mid_year)
    recursion = _Recursion(career, age, rules, prices)
    rows, served = np.arange(len(age)), np.arange(career.pay.shape[1])
    today, is_later = (rows, service), 1.0 * (served > service[:, None])

    def projected(weight: Floats) -> Floats:
        return recursion.future_benefits(career.pension, career.contributions, weight)[today]

    def frozen(at: Whole, weight: Floats | float) -> Floats:
        """With no pension earned and no contribution paid after `at` years of service."""
        refund = career.contributions[rows, at][:, None] * (1 + rules.refund_interest) ** (served - at[:, None])
        return recursion.future_benefits(career.pension[rows, at][:, None], refund, weight)[today]

    benefits, pay = recursion.future_benefits(career.pension, career.contributions), recursion.future_pay
    level_rate = np.divide(benefits[:, 0], pay[:, 0], out=np.zeros(len(age)), where=pay[:, 0] > 0)
    # Someone who is certain to leave at once earns no more pay, and so costs nothing more.
    coming_pay = career.pay[today] * (pay[today] > 0)
    per_year = 1 / np.maximum(served, 1)
    per_unit_of_pay = {
        "future_benefits": benefits[today],
        "future_pay": pay[today],
        "coming_payroll": coming_pay,
        "entry_age_liability": np.where(service > 0, benefits[today] - level_rate * pay[today], 0.0),
        "entry_age_normal_cost": level_rate * coming_pay,
        "projected_unit_liability": projected(service[:, None] * per_year),
        "projected_unit_normal_cost": projected(is_later * per_year),
        "traditional_unit_liability": frozen(service, 1.0),
        "traditional_unit_normal_cost": frozen(service + 1, is_later) - frozen(service, is_later),
    }
    return Valuation(**{name: float(cells.salary @ values) for name, values in per_unit_of_pay.items()})


def _largest(terms: Floats | None) -> float | None:
    """Of the members' own terms, among which NaN is one not given."""
    return None if terms is None else float(np.fmax.reduce(terms, initial=0))
