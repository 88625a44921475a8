"""Made-up life tables, as {age: probability of dying}, and the annuities that they price."""

OLDEST = 131


def made_up_table(level, rise, first_age=0, last_age=106):
    return {age: round(0.0008 + level * rise**age, 8) for age in range(first_age, last_age)} | {last_age: 1.0}


MEN, WOMEN = made_up_table(0.00006, 1.09), made_up_table(0.00002, 1.098, last_age=108)
LATER_MEN, LATER_WOMEN = made_up_table(0.00003, 1.094), made_up_table(0.00001, 1.102, last_age=108)


def table_file(table_id, country="", year="", **sexes):
    rows = [
        f"{table_id},{country},{year},{sex},{age},{qx}" for sex, table in sexes.items() for age, qx in table.items()
    ]
    return "\n".join(["table_id,country,year,sex,age,qx", *rows])


def loaded_tables(lab, table_id):
    """The men's and women's death probabilities of a built-in table."""
    rates = f"select age, qx from models.life_tables where table_id = '{table_id}' and sex ="
    return dict(lab.rows(f"{rates} 'male'")), dict(lab.rows(f"{rates} 'female'"))


def dying(table, age):
    """Nobody dies before a table starts, or outlives it."""
    return table[age] if age in table else float(age > max(table))


def both_sexes(men, women):
    """The mean probability of dying at each age from 0 to 110."""
    return [(dying(men, age) + dying(women, age)) / 2 for age in range(111)]


def survival(table, age, multiple=lambda age, wait: 1):
    """The chance of being alive after 0, 1, 2, … years. `multiple` scales each probability but the last."""
    chances, last_age = [1.0], max(table)
    for wait in range(OLDEST):
        now = age + wait
        chances.append(chances[-1] * (1 - dying(table, now) * multiple(now, wait)) if now < last_age else 0.0)
    return chances


def present_value(payments, rate):
    return sum(payment / (1 + rate) ** wait for wait, payment in enumerate(payments))


def couple_annuity(men, women, age, rate, survivor_share, wife_younger_by, multiples=(lambda age, wait: 1,) * 2):
    """1 a year in advance to a member, then a share to the widow or widower: the mean for a man and a woman."""
    his, hers = multiples
    couples = [
        (survival(men, age, his), survival(women, age - wife_younger_by, hers)),
        (survival(women, age, hers), survival(men, age + wife_younger_by, his)),
    ]
    values = [
        present_value([own + survivor_share * other * (1 - own) for own, other in zip(*couple, strict=True)], rate)
        for couple in couples
    ]
    return sum(values) / 2
