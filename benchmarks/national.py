"""Valuing national schemes, with every financing option on both discount paths, through to the marts' rows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Cost, Figure, fastest, time_ratio, typical
from pension_warehouse.actuarial.life_tables import complete_table
from pension_warehouse.models.national.country_inputs import Case
from pension_warehouse.models.national.liabilities import value_cases
from pension_warehouse.schemes.national import Country, stable_population
from pension_warehouse.settings.national import National


def two_hundred_countries() -> Iterator[Figure]:
    random, cases = np.random.default_rng(1), []
    for number in range(200):
        table = complete_table(0, random.uniform(3e-5, 6e-5) * np.exp(0.09 * np.arange(100)))[0]
        people = stable_population((table, table), np.array([-50.0, 0.0]), random.uniform(-0.005, 0.015, 2), 80)
        spending = random.uniform(0.02, 0.14)
        cases.append(Case(f"{number:03}", 2020, "made up", Country(people, spending, spending)))

    value_all, value_fifty = (partial(value_cases, cases[:count], National()) for count in (200, 50))
    all_of_them = typical(lambda: Cost(fastest(value_all), gigabytes=0), repeats=1)
    yield Figure("200 national schemes with all options", all_of_them.times, "×", 1)
    yield Figure("The same: time per country, over that for 50", time_ratio(value_all, value_fifty) / 4, "×", 1.2)


BENCHMARKS = [two_hundred_countries]
