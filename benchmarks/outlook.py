"""Countries' outlooks in both modes, with every closing, rule and bond conversion, through to the marts' rows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measure import Cost, Figure, fastest, time_ratio, typical
from pension_warehouse.models.outlook.bonds import convert_cases
from pension_warehouse.models.outlook.pension_systems import AGEING_ONLY, OFFICIAL, OutlookCase
from pension_warehouse.models.outlook.rules import balance_cases
from pension_warehouse.models.outlook.scenarios import project_cases
from pension_warehouse.schemes.outlook.cohorts import PensionSystem
from pension_warehouse.schemes.outlook.population import AGES
from pension_warehouse.settings.solvency import Balancing


def _both_modes(number: int) -> list[OutlookCase]:
    random, year, age = np.random.default_rng(number), np.arange(79)[:, None], np.arange(AGES)
    births = random.uniform(0.992, 1.008) ** (year - age)
    spending = random.uniform(0.04, 0.15)
    system = PensionSystem(
        base_year=2022,
        population=births * np.exp(-((age / (random.uniform(80, 88) + year / 12)) ** 7)),
        spending=spending,
        contributions=spending * random.uniform(0.7, 1),
        pension_age={1958: 62, 1998: random.uniform(62, 70)},
    )
    official = replace(system, official_spending={2022: spending, 2070: spending * random.uniform(0.9, 1.3)})
    return [
        OutlookCase(f"{number:03}", mode, each, reforms={}, population_source="made up", caveats="")
        for mode, each in {AGEING_ONLY: system, OFFICIAL: official}.items()
    ]


def _project(countries: list[list[OutlookCase]], at_a_time: int) -> None:
    for first in range(0, len(countries), at_a_time):
        cases = [case for modes in countries[first : first + at_a_time] for case in modes]
        project_cases(cases, {}, {})
        balance_cases(cases, Balancing())
        convert_cases(cases)


def forty_outlooks() -> Iterator[Figure]:
    countries = [_both_modes(number) for number in range(160)]
    forty = typical(lambda: Cost(fastest(partial(_project, countries[:40], 40)), gigabytes=0), repeats=1)
    yield Figure("40 countries' outlooks, in both modes and with every rule", forty.times, "×", 1)
    growth = time_ratio(partial(_project, countries, 160), partial(_project, countries, 10), repeats=2)
    yield Figure("The same: time for 160 at once, over that for 10 at a time", growth, "×", 1.2)


BENCHMARKS = [forty_outlooks]
