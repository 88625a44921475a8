"""The cost methods worked forwards, one person and one exit at a time, as docs/methods/cost-methods.md describes them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import sqrt

from tests.by_hand.plan_inputs import LAST_AGE, Table

FIRST_AGE = 20


@dataclass(frozen=True)
class Scheme:
    """Tables are functions. The defaults are those of docs/reference/settings.md, with no decrements."""

    rate: float
    retired_table: Table
    service_table: Table
    improvement: float = 0
    years_improved: int = 0
    mid_year: bool = True
    accrual: float = 0.015
    cap: float = 0.6
    career_average: bool = False
    averaging: int = 1
    vesting: int = 0
    indexation: float = 0.02
    survivor_share: float = 0.5
    wife_younger_by: int = 4
    retirement_age: int = 65
    last_age: int = 75
    refund_rate: float = 0
    refund_interest: float = 0
    leaver_revaluation: float = 0
    also_unreduced: Callable = lambda age, service: False
    early_share: Callable = lambda age, service: None
    rise: Callable = lambda age, service: 0.03
    withdrawal: Callable = lambda sex, age, service, years_to_go: 0
    retirement: Callable = lambda age: 1
    early_retirement: Callable = lambda age: 0

    def dying(self, table, sex, age, age_today):
        if age >= LAST_AGE:
            return 1
        return table.qx(sex, max(age, FIRST_AGE)) * (1 - self.improvement) ** (self.years_improved + age - age_today)

    def is_unreduced(self, age, service):
        return service >= self.vesting and (age >= self.retirement_age or self.also_unreduced(age, service))


@cache
def annuity(scheme, sex, age, age_today):
    other, gap = ("female", -scheme.wife_younger_by) if sex == "male" else ("male", scheme.wife_younger_by)
    value, member, spouse = 0, 1, 1
    for year in range(100):
        at_start = member + scheme.survivor_share * spouse * (1 - member)
        member *= 1 - scheme.dying(scheme.retired_table, sex, age + year, age_today)
        spouse *= 1 - scheme.dying(scheme.retired_table, other, age + gap + year, age_today + gap)
        at_end = member + scheme.survivor_share * spouse * (1 - member)
        paid = (at_start + at_end) / 2 / sqrt(1 + scheme.rate) if scheme.mid_year else at_start
        value += paid * ((1 + scheme.indexation) / (1 + scheme.rate)) ** year
    return value


def deferred_annuity(scheme, sex, age, start, age_today, revaluation):
    value = annuity(scheme, sex, start, age_today)
    for attained in range(age, start):
        value *= (
            (1 - scheme.dying(scheme.service_table, sex, attained, age_today)) * (1 + revaluation) / (1 + scheme.rate)
        )
    return value


def exits(scheme, sex, age_today, entry_age, start, pay):
    """From `start` years of service: the value of future pay, and each exit's service, discounted chance and annuity."""
    found, future_pay, present, service = [], 0, 1, start
    while present:
        age = entry_age + service
        unreduced, vested = scheme.is_unreduced(age, service), service >= scheme.vesting
        early = scheme.early_share(age, service) if vested else None
        retiring = scheme.retirement(age) if unreduced else scheme.early_retirement(age) if early else 0
        retiring = 1 if age >= scheme.last_age else retiring
        share = 1 if unreduced else early or 0
        found.append((service, present * retiring, share * annuity(scheme, sex, age, age_today)))
        present *= 1 - retiring
        if not unreduced:
            to_go = next(years for years in range(99) if scheme.is_unreduced(age + years, service + years))
            leaving, price = scheme.withdrawal(sex, age, service, to_go), 0
            if vested:
                begins = next(later for later in range(age, 99) if scheme.is_unreduced(later, service))
                price = deferred_annuity(scheme, sex, age, begins, age_today, scheme.leaver_revaluation)
            found.append((service, present * leaving, price))
            present *= 1 - leaving
        dying = scheme.dying(scheme.service_table, sex, age, age_today)
        future_pay += present * pay[service] * ((1 - dying / 2) / sqrt(1 + scheme.rate) if scheme.mid_year else 1)
        found.append((service + 1, present * dying / (1 + scheme.rate), 0))
        present *= (1 - dying) / (1 + scheme.rate)
        service += 1
    return future_pay, found


def value_active(scheme, sex, age, service, salary):
    entry_age, pay = age - service, [1]
    for served in range(80):
        pay.append(pay[-1] * (1 + scheme.rise(entry_age + served, served)))
    pay = [salary * each / pay[max(service - 1, 0)] for each in pay]

    def benefit(leaves_at, price, earns_until):
        counted = pay[:earns_until][-scheme.averaging :]
        if scheme.career_average:
            counted = [pay[k] * (1 + scheme.indexation) ** (earns_until - 1 - k) for k in range(earns_until)]
        pension = min(scheme.accrual * earns_until, scheme.cap) * sum(counted) / max(len(counted), 1)
        refund = sum(
            scheme.refund_rate * pay[k] * (1 + scheme.refund_interest) ** (leaves_at - k - scheme.mid_year / 2)
            for k in range(earns_until)
        )
        return max(pension * price, refund)

    pay_at_entry, from_entry = exits(scheme, sex, age, entry_age, 0, pay)
    level = sum(chance * benefit(k, price, k) for k, chance, price in from_entry) / pay_at_entry if pay_at_entry else 0
    future_pay, ahead = exits(scheme, sex, age, entry_age, service, pay)
    values = [(k, chance * benefit(k, price, k)) for k, chance, price in ahead if k]
    coming_pay = pay[service] if future_pay else 0
    return {
        "future_benefits": sum(value for _, value in values),
        "future_pay": future_pay,
        "coming_payroll": coming_pay,
        "entry_age_liability": sum(value for _, value in values) - level * future_pay,
        "entry_age_normal_cost": level * coming_pay,
        "projected_unit_liability": sum(value * service / k for k, value in values),
        "projected_unit_normal_cost": sum(value / k for k, value in values if k > service),
        "traditional_unit_liability": sum(chance * benefit(k, price, service) for k, chance, price in ahead),
        "traditional_unit_normal_cost": sum(
            chance * (benefit(k, price, service + 1) - benefit(k, price, service))
            for k, chance, price in ahead
            if k > service
        ),
    }


def whole_years(years):
    return [(whole, weight) for whole, weight in ((int(years), 1 - years % 1), (int(years) + 1, years % 1)) if weight]


def value(members, schemes):
    """Totals over rows as a members file has them. `schemes` has one for each tier."""
    total = Counter()
    for member in members:
        own = {name: member[name] for name in ("indexation", "survivor_share") if member.get(name) is not None}
        own |= {"survivor_share": 0} if member["status"] == "survivor" else {}
        scheme, sexes = (
            replace(schemes[member.get("tier")], **own),
            [member["sex"]] if member["sex"] else ["male", "female"],
        )
        for sex in sexes:
            for age, of_age in whole_years(member["age"]):
                number = member["count"] * of_age / len(sexes)
                if member["status"] == "active":
                    for service, weight in whole_years(member["service"]):
                        total.update(value_active(scheme, sex, age, service, number * weight * member["salary"]))
                elif member["status"] == "deferred":
                    price = deferred_annuity(scheme, sex, age, max(age, scheme.retirement_age), age, scheme.indexation)
                    total["deferred_liability"] += number * member["pension"] * price
                else:
                    total["pensioner_liability"] += number * member["pension"] * annuity(scheme, sex, age, age)
    return total
