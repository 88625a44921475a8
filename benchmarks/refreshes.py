"""Whole refreshes, and the commands that must start at once."""

import gzip
import sys
from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from pathlib import Path

import iso3166
import numpy as np
import pandas as pd

from benchmarks.measure import (
    ALL_SAMPLES,
    PENSIONS,
    Cost,
    Figure,
    against_baseline,
    first_refresh,
    refresh,
    run,
    typical,
    workspace,
)
from pension_warehouse.warehouse.releases.archive import Archive

_YEARS = 20
_US_RATES_AND_GDP = ("published/fred/DSWP30.csv", "published/world_bank/*.csv")
_READ = """
import pathlib, sys
from pension_warehouse.sources.readers import read_file
list(read_file("plans.xlsx", pathlib.Path(sys.argv[1])))
"""


def bundled() -> Iterator[Figure]:
    with workspace() as place:
        refresh(place)
        yield from against_baseline(
            "Forced refresh of the bundled data", typical(lambda: refresh(place, "--force")), 3.5, 1
        )
        releases = Archive(place).numbers()
        yield from against_baseline("Refresh with nothing changed", typical(lambda: refresh(place)), 0.2)
        yield Figure("The same: releases published", Archive(place).numbers()[-1] - releases[-1], "", 0)
        for name, arguments in {"--help": ["--help"], 'query "select 1"': ["query", "select 1"]}.items():
            command = [PENSIONS, "--home", str(place.home), *arguments]
            cost = typical(partial(run, *command), repeats=5, modules="duckdb")
            yield Figure(f"`pensions {name}`, against `import duckdb`", cost.times, "×", 4)


def us_plans() -> Iterator[Figure]:
    cost = typical(lambda: first_refresh("published/ppd/2018*", *_US_RATES_AND_GDP))
    yield from against_baseline("First refresh with the US plan database", cost, 4.5, 1)


def every_publisher() -> Iterator[Figure]:
    cost = typical(lambda: first_refresh(*ALL_SAMPLES))
    yield from against_baseline("First refresh with every publisher's sample", cost, 9, 2)


def what_if() -> Iterator[Figure]:
    with workspace(*ALL_SAMPLES) as place:
        refresh(place)
        command = (PENSIONS, "what-if", "lower", "--set", "outlook.real_return=0.025", "--home", place.home)
        cost = typical(lambda: run(*command))
        yield from against_baseline("A what-if that changes an outlook setting, on all those samples", cost, 3.5)


def one_file_changed() -> Iterator[Figure]:
    with workspace(*ALL_SAMPLES) as place:
        sizes = iter(range(1, 100))

        def edit_and_refresh() -> Cost:
            _plans(next(sizes) * _YEARS).to_csv(place.raw / "plans.csv", index=False)
            return refresh(place)

        edit_and_refresh()
        yield from against_baseline(
            "Refresh among all those samples after one plan file changes", typical(edit_and_refresh), 3.5
        )


def million_plan_years() -> Iterator[Figure]:
    def first_refresh_of(plan_years: int) -> Cost:
        with workspace(*_US_RATES_AND_GDP) as place:
            _plans(plan_years).to_csv(place.raw / "plans.csv", index=False)
            return refresh(place)

    small, large = (typical(partial(first_refresh_of, size), repeats=1) for size in (100_000, 1_000_000))
    yield from against_baseline("First refresh of a million plan-years from CSV", large, 12, 3)
    yield Figure("The same, against 100,000", large.times / small.times, "×", 10)


def large_workbook() -> Iterator[Figure]:
    """Reading is also timed by itself, as most of a refresh takes the same for any number of rows."""
    reading = {}
    for plan_years in (50_000, 100_000, 200_000):
        with workspace(*_US_RATES_AND_GDP) as place:
            path = place.raw / "plans.xlsx"
            _write_workbook(path, _plans(plan_years))
            reading[plan_years] = min(
                (run(sys.executable, "-c", _READ, path) for _ in range(3)), key=attrgetter("seconds")
            )
            if plan_years == 100_000:
                cost = typical(partial(refresh, place), repeats=1)
                yield from against_baseline("First refresh of a workbook of 100,000 plan-years", cost, 8)
    # Each doubling should add twice what the last did.
    for name, sizes in {
        "time": [cost.seconds for cost in reading.values()],
        "memory": [cost.gigabytes for cost in reading.values()],
    }.items():
        small, middle, large = sizes
        growth = (large - middle) / (middle - small) / 2
        yield Figure(f"Reading it: {name} for each row beyond 100,000, over that beyond 50,000", growth, "×", 1.3)


def _write_workbook(path: Path, plans: pd.DataFrame) -> None:
    """As a spreadsheet would hold them: with dates, per cents and thousands separators."""
    plans = plans.assign(valuation_date=pd.to_datetime(plans["valuation_date"]))
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        plans.to_excel(writer, sheet_name="Plans", index=False)
        for columns, code in {"E:E": "#,##0", "F:F": "0.00%", "G:G": "#,##0"}.items():
            writer.sheets["Plans"].set_column(columns, None, writer.book.add_format({"num_format": code}))


def _plans(plan_years: int) -> pd.DataFrame:
    """Plans of random size that each grow for twenty years."""
    random, plans = np.random.default_rng(0), plan_years // _YEARS
    plan, year = np.divmod(np.arange(plan_years), _YEARS)
    liability = random.uniform(1e6, 1e8, plans)[plan] * 1.04**year
    return pd.DataFrame(
        {
            "plan_id": "plan-" + pd.Series(plan).astype(str),
            "country": "USA",
            "valuation_date": pd.Series(2001 + year).astype(str) + "-06-30",
            "currency": "USD",
            "liability": liability.round(),
            "discount_rate": random.uniform(0.05, 0.08, plan_years).round(4),
            "assets": (liability * random.uniform(0.5, 1.1, plan_years)).round(),
        }
    )


def un_population() -> Iterator[Figure]:
    def first_refresh_of(rows: int) -> Cost:
        with workspace() as place:
            _write_un_population(place.raw / "WPP2024_PopulationBySingleAgeSex_Medium_1950-2023.csv.gz", rows)
            return refresh(place)

    small, large = (typical(partial(first_refresh_of, rows), repeats=1) for rows in (1_000_000, 4_000_000))
    yield Figure("First refresh with a UN file of four million rows: memory", large.gigabytes, " GB", 1.5)
    yield Figure("The same: time, against one million", large.times / small.times, "×", 4)


def _write_un_population(path: Path, rows: int) -> None:
    """As in the UN's file, each location has 101 ages in 74 years, and three in seven are countries."""
    header = (
        "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,VarID,Variant,"
        "Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal"
    )
    random, countries = np.random.default_rng(0), iter(iso3166.countries)
    cells = [(year, age) for year in range(1950, 2024) for age in range(101)]
    with gzip.open(path, "wt", encoding="utf-8-sig", compresslevel=1) as file:
        print(header, file=file)
        for location in range(-(-rows // len(cells))):
            if location % 7 < 3:
                country = next(countries)
                place = f'{location},{location},,{country.alpha3},{country.alpha2},1,4,Country/Area,9,"{country.name}"'
            else:
                place = f',{location},,,,,,,,"Group of countries, number {location}"'
            for (year, age), (men, women) in zip(cells, random.uniform(1, 900, (len(cells), 2)).tolist(), strict=True):
                band = f"{age},{age},1" if age < 100 else "100+,100,-1"
                file.write(f"{place},2,Medium,{year},{year}.5,{band},{men:.3f},{women:.3f},{men + women:.3f}\n")


BENCHMARKS = [
    bundled,
    us_plans,
    every_publisher,
    one_file_changed,
    what_if,
    million_plan_years,
    large_workbook,
    un_population,
]
