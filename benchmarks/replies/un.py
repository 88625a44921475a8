"""The UN's population by five-year age group, and its two complete life tables of four million rows each."""

import gzip
import io
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import iso3166
import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.replies import world

_Columns = dict[str, np.ndarray]
_GROUPS = [f"Group of countries number {number}" for number in range(318)]
_PLACE = "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,VarID,Variant"
_AGES = 101


def files() -> dict[str, bytes]:
    tables = {
        **{f"Life_Table_Complete_Medium_{sex}_1950-2023": partial(_life_table, sex=sex) for sex in ("Male", "Female")},
        "PopulationByAge5GroupSex_Medium": _population,
    }
    with ThreadPoolExecutor() as threads:
        return dict(zip(map("WPP2024_{}.csv.gz".format, tables), threads.map(_gzipped, tables.values()), strict=True))


def _gzipped(columns_of: Callable[[str], _Columns]) -> bytes:
    content = io.BytesIO()
    with gzip.GzipFile(fileobj=content, mode="wb", compresslevel=4, mtime=0) as file:
        file.write(f"\ufeff{_PLACE},{','.join(columns_of('USA'))}\n".encode())
        for number, place in enumerate([*_GROUPS, *world.COUNTRIES], 1):
            rows = io.BytesIO()
            options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
            pyarrow.csv.write_csv(pa.table(columns_of(place)), rows, options)
            start = f"{_describe(number, place)},2,Medium,".encode()
            file.write(start + start.join(rows.getvalue().splitlines(keepends=True)))
    return content.getvalue()


def _describe(number: int, place: str) -> str:
    if place in _GROUPS:
        return f",{1000 + number},,,,,,,,{place}"
    country = iso3166.countries.get(place)
    name, code = f'"{country.name}"' if "," in country.name else country.name, int(country.numeric)
    return f"{number},{code},,{place},{country.alpha2},{code},4,Country/Area,900,{name}"


def _years(years: range, ages: int) -> _Columns:
    return {"Time": np.repeat(years, ages), "MidPeriod": np.repeat(years, ages) + 0.5}


def _age_groups(years: range, span: int) -> _Columns:
    starts = range(0, 100, span)
    return {
        "AgeGrp": np.tile([*(f"{age}-{age + span - 1}" for age in starts), "100+"], len(years)),
        "AgeGrpStart": np.tile([*starts, 100], len(years)),
        "AgeGrpSpan": np.tile([span] * len(starts) + [-1], len(years)),
    }


def _life_table(place: str, sex: str) -> _Columns:
    years = range(1950, 2024)
    mx = world.death_rates(place, sex, years, _AGES)
    qx = mx / (1 + mx / 2)
    qx[:, -1] = 1
    lx = 100_000 * np.cumprod(np.insert(1 - qx[:, :-1], 0, 1, axis=1), axis=1)
    lived = lx * qx / mx
    still_to_live = np.cumsum(lived[:, ::-1], axis=1)[:, ::-1]
    rounded = {
        "mx": mx.round(8),
        "qx": qx.round(8),
        "px": (1 - qx).round(8),
        "lx": lx.round(3),
        "dx": (lx * qx).round(3),
        "Lx": lived.round(3),
        "Sx": (lived / np.insert(lived[:, :-1], 0, 100_000, axis=1)).round(8),
        "Tx": still_to_live.round(3),
        "ex": (still_to_live / lx).round(4),
        "ax": np.full(mx.shape, 0.5),
    }
    return {
        **_years(years, _AGES),
        "SexID": np.full(mx.size, 1 if sex == "Male" else 2),
        "Sex": np.full(mx.size, sex),
        **_age_groups(years, 1),
        **{name: values.ravel() for name, values in rounded.items()},
    }


def _population(place: str) -> _Columns:
    """Each year's ages are those of its life table's survivors, so the population grows older."""
    years, thousands = range(1950, 2101), {}
    totals = np.array([world.economy(place).population(year) for year in years])[:, None] / 1000
    for sex in ("Male", "Female"):
        survivors = np.exp(-np.cumsum(world.death_rates(place, sex, years, _AGES), axis=1))
        groups = np.add.reduceat(survivors, range(0, _AGES, 5), axis=1)
        thousands[f"Pop{sex}"] = (totals / 2 * groups / groups.sum(axis=1, keepdims=True)).round(3).ravel()
    both = (thousands["PopMale"] + thousands["PopFemale"]).round(3)
    return {**_years(years, len(both) // len(years)), **_age_groups(years, 5), **thousands, "PopTotal": both}
