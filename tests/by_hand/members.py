"""A plan's members valued one at a time under the default benefit rules, as in docs/methods/revaluation.md."""

from tests.by_hand.lives import OLDEST, survival


def member_value(tables, sex, age, first_pension, wait, rate, death_multiple=1):
    """A pension that starts after `wait` years and rises by 2%, half of it going on to a spouse, paid mid-year."""
    men, women = tables
    own_table, spouse_table, gap = (men, women, -4) if sex == "male" else (women, men, 4)
    member = survival(own_table, age, lambda *_: death_multiple)[wait:]
    spouse = survival(spouse_table, age + gap + wait, lambda *_: death_multiple)
    due = [member[t] + 0.5 * spouse[t] * (member[0] - member[t]) for t in range(OLDEST - wait)]
    return sum(
        first_pension * 1.02**t * (due[t] + due[t + 1]) / 2 / (1 + rate) ** (wait + t + 0.5)
        for t in range(len(due) - 1)
    )


def active_pension(age, service, salary):
    """1.5% a year, up to 60%, of pay that grows by 3% until 65."""
    return min(0.015 * service, 0.6) * salary * 1.03 ** (65 - age)


def standard_membership_value(tables, rate, death_multiple=1):
    pensions = {age: active_pension(age, age - 25, 1) for age in range(25, 65)}
    pensions |= {age: 0.6 * (100 - age) / 35 for age in range(65, 100)}
    return sum(
        member_value(tables, sex, age, pension, max(65 - age, 0), rate, death_multiple)
        for age, pension in pensions.items()
        for sex in ("male", "female")
    )
