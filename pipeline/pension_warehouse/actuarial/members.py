"""From a scheme's members to the pensions that it expects to pay, by the projected unit credit method.

Benefits are linear in pay and pension, so members are first added up by sex and age. The projection then costs the
same for ten members as for ten million.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.mortality import AGES, Mortality, pension_in_payment
from pension_warehouse.parameters import BenefitRules

ACTIVE, DEFERRED, RETIRED, SURVIVOR = 0, 1, 2, 3
UNKNOWN_SEX = 2
# Members are added up this many at a time, so that the working arrays stay in the processor's cache.
_BLOCK = 16_384

_Rules = TypeVar("_Rules", bound=BenefitRules)


class Members(NamedTuple):
    """Individuals, or cells of `number` alike. Salary and pension are one person's for a year, or 0."""

    status: NDArray[np.integer]
    sex: NDArray[np.integer]
    age: Floats
    number: Floats
    service: Floats
    salary: Floats
    pension: Floats
    # A member's own terms. NaN, or no array at all, leaves them to the rules.
    indexation: Floats | None = None
    survivor_share: Floats | None = None

    def select(self, rows: slice | NDArray[Any]) -> "Members":
        return Members._make(None if values is None else values[rows] for values in self)


class Payments(NamedTuple):
    """Expected payments in years 1, 2, …"""

    projected: Floats  # for service so far, on pay at retirement
    accrued: Floats  # for service so far, on today's pay
    new: Floats  # for the coming year's service


def career_average_ratio(years: Floats | float, real_growth: float) -> Floats:
    """Average pay over the last `years` as a share of the latest, in real terms: the mean of (1 + growth) ^ −k."""
    span = np.maximum(years, 1.0)
    shrink = -np.log1p(real_growth)
    return np.expm1(span * shrink) / (span * np.expm1(shrink)) if real_growth else np.ones_like(span)


def by_terms(members: Members, rules: _Rules) -> Iterator[tuple[_Rules, Members]]:
    """Groups that each have one indexation and one spouse's share, with the rules that say so.

    A survivor is a pensioner who leaves no pension. A pension already earned is linear in the spouse's share s, so its
    owner counts as s of a member with a full share and 1 − s of one with none, however many shares there are.
    """
    if members.indexation is None and members.survivor_share is None and not (members.status == SURVIVOR).any():
        yield rules, members
        return
    unstated = np.full(len(members.age), np.nan)
    indexation, share = (unstated if own is None else own for own in (members.indexation, members.survivor_share))
    share = np.where(members.status == SURVIVOR, 0.0, share)
    is_split = (members.status != ACTIVE) & (share > 0) & (share < 1)
    rows = np.concatenate([np.arange(len(share)), np.flatnonzero(is_split)])
    weights = np.concatenate([np.where(is_split, 1 - share, 1), share[is_split]])
    shares = np.concatenate([np.where(is_split, 0, share), np.ones(is_split.sum())])
    indexation, shares = (
        np.nan_to_num(indexation[rows], nan=rules.indexation),
        np.nan_to_num(shares, nan=rules.survivor_share),
    )
    plain = members._replace(indexation=None, survivor_share=None).select(rows)
    plain = plain._replace(status=np.minimum(plain.status, RETIRED), number=plain.number * weights)
    for each_indexation in np.unique(indexation):
        indexed_alike = indexation == each_indexation
        for each_share in np.unique(shares[indexed_alike]):
            terms = replace(rules, indexation=float(each_indexation), survivor_share=float(each_share))
            yield terms, plain.select(indexed_alike & (shares == each_share))


def condense(members: Members) -> Members:
    """One group of `by_terms` as a row of total pay or pension for each status, sex, whole age and whole service.

    Someone between two ages or two lengths of service is shared between them, as is someone of unknown sex.
    """
    is_active = members.status == ACTIVE
    amount = members.number * np.where(is_active, members.salary, members.pension)
    shape = (3, 3, AGES, AGES)
    totals = np.zeros(np.prod(shape))
    for age, age_weight in _whole_years(members.age):
        for service, service_weight in _whole_years(np.where(is_active, members.service, 0.0)):
            cell = np.ravel_multi_index((members.status, members.sex, age, np.minimum(service, age)), shape)
            totals += np.bincount(cell, amount * age_weight * service_weight, len(totals))
    by_sex = _of_known_sex(totals.reshape(shape))
    status, sex, age, service = np.nonzero(by_sex)
    total = by_sex[status, sex, age, service]
    salary, pension = total * (status == ACTIVE), total * (status != ACTIVE)
    return Members(status, sex, age.astype(float), np.ones(len(age)), service.astype(float), salary, pension)


def _whole_years(years: Floats) -> Iterator[tuple[NDArray[np.intp], Floats]]:
    whole = years.astype(np.intp)
    fraction = years - whole
    yield whole, 1 - fraction
    if fraction.any():
        yield whole + 1, fraction


def _of_known_sex(totals: Floats) -> Floats:
    """Shares the third place on the second axis equally between the first two."""
    return totals[:, :UNKNOWN_SEX] + totals[:, UNKNOWN_SEX:] / 2


def first_pensions(members: Members, rules: BenefitRules) -> Floats:
    """[kind of payment, already retired, sex, age]: yearly pensions when they start, for one group of `by_terms`.

    A member of unknown sex is half a man and half a woman, and one aged 40.25 is three quarters 40 and one quarter 41.
    """
    totals = np.zeros((3, 9 * AGES))
    for start in range(0, len(members.age), _BLOCK):
        totals += _add_up(members.select(slice(start, start + _BLOCK)), rules)
    earned, earning, pensions = (_of_known_sex(total.reshape(3, 3, AGES)) for total in totals)
    nobody = np.zeros((2, AGES))
    active, accruing = np.array([earned[ACTIVE], nobody]), np.array([earning[ACTIVE], nobody])
    wait = _years_to_retirement(rules)
    pay_growth = (1 + (rules.indexation if rules.career_average else rules.salary_growth)) ** wait
    vested = pensions[[DEFERRED, RETIRED]] * (1 + rules.indexation) ** wait
    return np.array([active * pay_growth + vested, active + vested, accruing * pay_growth * (wait > 0)])


def _add_up(members: Members, rules: BenefitRules) -> Floats:
    """Pensions earned, being earned and held, each by status, sex and age.

    Each is worked out for every status, as it is quicker to drop the totals that mean nothing than to pick out rows.
    """
    share = np.minimum(rules.accrual_rate * members.service, rules.accrual_cap)
    payroll = members.number * members.salary
    earned = payroll * share
    if rules.career_average:
        earned *= career_average_ratio(members.service, (1 + rules.salary_growth) / (1 + rules.indexation) - 1)
    earning = payroll * np.minimum(rules.accrual_cap - share, rules.accrual_rate)
    amounts = (earned, earning, members.number * members.pension)
    whole_age = members.age.astype(np.intp)
    cell = (members.status.astype(np.intp, copy=False) * 3 + members.sex) * AGES + whole_age
    totals: Floats = np.array([np.bincount(cell, amount, 9 * AGES) for amount in amounts])
    if (members.age != whole_age).any():
        fraction = members.age - whole_age
        older = np.array([np.bincount(cell, amount * fraction, 9 * AGES) for amount in amounts])
        totals += np.roll(older, 1, axis=1) - older
    return totals


def _years_to_retirement(rules: BenefitRules) -> Floats:
    """[already retired, 1, age]. Someone still at work past the retirement age retires now."""
    return np.array([[np.maximum(rules.retirement_age - np.arange(AGES), 0)], [np.zeros(AGES)]], dtype=float)


def project_payments(pensions: Floats, rules: BenefitRules, mortality: Mortality) -> Payments:
    """Each year pays its indexed pension to the average of those alive at its start and its end."""
    payments = np.zeros((3, AGES))
    for retired, (waits,) in enumerate(_years_to_retirement(rules)):
        ages = np.flatnonzero(pensions[:, retired].any(axis=(0, 1)))
        if not len(ages):
            continue
        due = pension_in_payment(
            mortality, ages.astype(float), waits[ages], rules.survivor_share, rules.wife_younger_by
        )
        years_paid = np.arange(AGES) - waits[ages, None]
        per_unit = (
            (due[..., :-1] + due[..., 1:]) / 2 * np.where(years_paid >= 0, (1 + rules.indexation) ** years_paid, 0)
        )
        payments += np.einsum("ksa,sat->kt", pensions[:, retired][..., ages], per_unit)
    return Payments(*payments)


def standard_membership() -> Members:
    """A mature scheme, to stand in for a plan whose members are unknown.

    Men and women in equal numbers at each age from 25 to 64, all on the same pay and in service since 25. Pensioners
    on 60% of that pay, as many at 65 and dwindling evenly to none at 100.
    """
    age = np.arange(25.0, 100.0)
    retired = age >= 65
    number = np.minimum((100 - age) / 35, 1)
    return Members(
        np.where(retired, RETIRED, ACTIVE),
        np.full(len(age), UNKNOWN_SEX),
        age,
        number,
        age - 25,
        1.0 * ~retired,
        0.6 * retired,
    )
