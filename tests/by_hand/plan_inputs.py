"""Small made-up inputs, and the formulas of docs/methods/revaluation.md written out again to check the marts against."""

import functools
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import exp, log

from pytest import approx

from tests.support import Lab

# The made-up life tables end at this age and date from this year. Members are valued five years on.
LAST_AGE, TABLE_YEAR, YEAR = 110, 2016, 2021


def csv(rows):
    """A file with one line for each dictionary. A name that a row lacks is an empty cell."""
    rows = list(rows)
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [",".join("" if row.get(name) is None else str(row[name]) for name in names) for row in rows]
    return "\n".join([",".join(names), *lines]) + "\n"


def plan(plan_id, day="2021-12-31", country="USA", currency="USD", **columns):
    return {"plan_id": plan_id, "country": country, "valuation_date": day, "currency": currency, **columns}


def cash_flows(plan_id, payments, day="2021-12-31"):
    return [
        {"plan_id": plan_id, "valuation_date": day, "year": year, "payment": payment}
        for year, payment in enumerate(payments, start=1)
    ]


def quote(currency, day, rate, tenor=30, kind="swap", **columns):
    return {
        "kind": kind,
        "currency": currency,
        "date": day,
        "tenor_years": tenor,
        "rate": f"{100 * rate:.8f}%",
        **columns,
    }


def series(series_id, country, by_year, **columns):
    return [
        {"series_id": series_id, "country": country, "period": year, "value": value, **columns}
        for year, value in by_year.items()
    ]


@contextmanager
def warehouse(tmp_path_factory, cache, files, *tables, settings=""):
    """A lab with just these tables built from these files."""
    lab = Lab(tmp_path_factory.mktemp("numbers"), cache).settings(settings)
    for name, content in files.items():
        lab.write(name, content)
    try:
        yield lab.make(*tables)
    finally:
        lab.close()


def rows(lab, table, **where):
    """The rows whose columns have the values given, each as a dictionary."""
    conditions = " and ".join(f"{name} = '{value}'" for name, value in where.items()) or "true"
    return [found for (found,) in lab.rows(f"select found from {table} as found where {conditions}")]


def row(lab, table, **where):
    found = rows(lab, table, **where)
    assert len(found) == 1, f"{table} has {len(found)} rows for {where}"
    return found[0]


def close_to(expected, rel=1e-9):
    return approx(expected, rel=rel, abs=1e-12) if isinstance(expected, int | float | dict | list) else expected


def assert_figures(found, rel=1e-9, **expected):
    """Each column named has the value given. None stands for NULL."""
    __tracebackhide__ = True
    wrong = [
        f"{name} is {found[name]}, not {value}"
        for name, value in expected.items()
        if found[name] != close_to(value, rel)
    ]
    assert not wrong, "; ".join(wrong)


def present_value(payments, rate):
    """Each year's payments fall at its middle."""
    return sum(payment / (1 + rate) ** (year - 0.5) for year, payment in enumerate(payments, start=1))


def moved(liability, from_rate, to_rate, duration=15, decay=0):
    """A liability at another rate. Without a decay, k, this is the fixed-duration rule."""
    step = (1 + from_rate) / (1 + to_rate)
    return liability * (exp(duration * (step**decay - 1) / decay) if decay else step**duration)


def bounds(before, after, width):
    """The low and high ends of the range for a liability that has moved."""
    spread = width * abs(log(after / before))
    return after * exp(-spread), after * exp(spread)


@dataclass(frozen=True)
class Table:
    """Death probabilities that grow by 9% with each year of age. A woman's are 70% of a man's."""

    at_65: float
    multiple: float = 1
    improvement: dict | None = field(default=None, compare=False)
    scale: str = ""

    def qx(self, sex, age, years_ahead=0):
        if age >= LAST_AGE:
            return 1
        chance = self.multiple * self.at_65 * 1.09 ** (age - 65) * (1 if sex == "male" else 0.7)
        if self.improvement:
            last_year = max(self.improvement[sex, 65])
            for year in range(TABLE_YEAR + 1, YEAR + years_ahead + 1):
                chance *= 1 - self.improvement[sex, age][min(year, last_year)]
        return chance


@dataclass(frozen=True)
class Rules:
    """The defaults are those of docs/reference/settings.md."""

    accrual_rate: float = 0.015
    accrual_cap: float = 0.6
    salary_basis: str = "final_salary"
    retirement_age: int = 65
    indexation: float = 0.02
    salary_growth: float = 0.03
    survivor_share: float = 0.5
    wife_younger_by: int = 4


@functools.cache
def payments_per_unit(table, rules, sex, age, wait):
    """What is paid in each year ahead for a pension of 1 that starts after `wait` years."""
    other_sex, spouse_age = (
        ("female", age - rules.wife_younger_by) if sex == "male" else ("male", age + rules.wife_younger_by)
    )
    alive = 1
    for year in range(wait):
        alive *= 1 - table.qx(sex, age + year, year)
    retires, spouse_alive, payments = alive, 1, [0] * wait
    for year in range(wait, 100):
        at_start = alive + rules.survivor_share * spouse_alive * (retires - alive)
        alive *= 1 - table.qx(sex, age + year, year)
        spouse_alive *= 1 - table.qx(other_sex, spouse_age + year, year)
        at_end = alive + rules.survivor_share * spouse_alive * (retires - alive)
        payments.append((at_start + at_end) / 2 * (1 + rules.indexation) ** (year - wait))
    return payments


def first_pension(member, rules, wait, measure):
    """One member's pension when it starts: `projected`, `accrued` on today's pay, or `new` for the coming year."""
    if member["status"] != "active":
        return 0 if measure == "new" else member["pension"] * (1 + rules.indexation) ** wait
    service, pay, growth = member["service"], member["salary"], rules.salary_growth
    share, share_next_year = (min(rules.accrual_rate * years, rules.accrual_cap) for years in (service, service + 1))
    pay_so_far = pay
    if rules.salary_basis == "career_average":
        revalued = [pay * ((1 + rules.indexation) / (1 + growth)) ** years_ago for years_ago in range(service)]
        pay_so_far, growth = sum(revalued) / service, rules.indexation
    if measure == "new":
        return (share_next_year - share) * pay * (1 + growth) ** wait if wait else 0
    return share * pay_so_far * ((1 + growth) ** wait if measure == "projected" else 1)


def project(members, rules, table, measure="projected"):
    """Someone of unknown sex is half of each, and someone between two ages is split between them."""
    total = [0] * 100
    for member in members:
        age, fraction = int(member["age"]), member["age"] % 1
        sexes = [member["sex"]] if member["sex"] else ["male", "female"]
        for whole_age, weight in ((age, 1 - fraction), (age + 1, fraction)):
            wait = 0 if member["status"] == "retired" else max(rules.retirement_age - whole_age, 0)
            pension = member["count"] * weight / len(sexes) * first_pension(member, rules, wait, measure)
            for sex in sexes:
                for year, payment in enumerate(payments_per_unit(table, rules, sex, whole_age, wait)):
                    total[year] += pension * payment
    return total
