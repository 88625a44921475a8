"""The UN's World Population Prospects as CSV, from the 2022 revision on: population in thousands, and life tables.

Each row stands alone, so that a file of millions of rows can be read in blocks.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats, death_probability
from pension_warehouse.catalog.glossary import HIGHEST_AGE
from pension_warehouse.sources.cells.places import parse_country
from pension_warehouse.sources.cells.words import parse_sex
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records, Rows, rejected
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publishers import wpp
from pension_warehouse.sources.publishers.life_table_rows import slug

_KEY = ("ISO3_code", "Location", "Variant", "Time", "AgeGrpStart", "AgeGrpSpan")
_POPULATIONS = {"PopMale": "male", "PopFemale": "female"}
_LIFE_TABLE = ("Sex", "mx", "qx")


def is_header(line: bytes) -> bool:
    return b"SortOrder," in line and line.endswith(b"\n") and b"\r" not in line[:-2] and b",AgeGrpSpan," in line


def read(document: Document) -> Reading:
    found = document.find(*_KEY)
    if found is None:
        return
    revision = wpp.revision_in(document.name)
    if revision is None:
        raise document.refusal(
            "a UN file does not say which revision it is, so its path must. Keep the name WPP2024_…."
        )
    records = sheet_records(document, *found, only=(*_KEY, *_POPULATIONS, *_LIFE_TABLE))
    is_population = all(map(records.header, _POPULATIONS)) and not re.search("Percent|Exposure", document.name, re.I)
    if not is_population and not all(map(records.header, _LIFE_TABLE)):
        raise document.refusal(
            "of the UN's CSV files, only population in thousands by age and sex, and life tables, are read."
        )
    is_group = records.text("ISO3_code").isna() & records.text("Location").notna() & ~records.faulty
    yield from records.rejections()
    yield _groups_left_out(records.select(is_group))
    records = records.select(~is_group)
    country, year = records.parsed("ISO3_code", parse_country), records.whole_numbers("Time", 1900, 2300)
    first, span = records.whole_numbers("AgeGrpStart", 0, HIGHEST_AGE), records.whole_numbers("AgeGrpSpan", -1, 25)
    for column, values in (("ISO3_code", country), ("Time", year), ("AgeGrpStart", first), ("AgeGrpSpan", span)):
        records.require(column, values, "it")
    records.fault((span == 0) | (first + span > HIGHEST_AGE), "AgeGrpSpan", "is not the span of an age band")
    variants = {
        text: "" if text == "Medium" else f"-{slug(text)}" for text in records.text("Variant").dropna().unique()
    }
    facts = {
        "source": f"wpp{revision}" + records.text("Variant").map(variants).astype("str").fillna(""),
        "country": pd.Series(country, dtype="str"),
        "year": year,
        "projected": year > wpp.last_estimate(revision),
    }
    if is_population:
        yield from _population(records, facts, first, span, on_1_january="1January" in document.name)
    else:
        yield from _life_tables(records, facts, first, span, revision)


def _groups_left_out(groups: Records) -> Rows:
    """Over half of a file is regions and groups, so each is set aside once, at its first line."""
    lines = pd.Series(groups.lines).groupby(groups.text("Location")).agg(["min", "size"])
    reasons = [
        f'Location: "{name}" is a region or a group, not a country ({size:,} rows)'
        for name, size in lines["size"].items()
    ]
    return rejected(lines["min"].to_numpy(), reasons, is_wrong=False)


def _population(records: Records, facts: dict[str, Any], first: Floats, span: Floats, on_1_january: bool) -> Reading:
    thousands = {sex: records.numbers(column, 0, 1e8) for column, sex in _POPULATIONS.items()}
    for column, sex in _POPULATIONS.items():
        records.require(column, thousands[sex], "a number")
    for sex in _POPULATIONS.values():
        yield from records.emit(
            "raw.population",
            **facts,
            sex=sex,
            age_from=first,
            age_to=np.where(span > 0, first + span - 1, np.nan),
            persons=np.round(thousands[sex] * 1000, 3),
            counted_on="1 January" if on_1_january else "1 July",
        )


def _life_tables(records: Records, facts: dict[str, Any], first: Floats, span: Floats, revision: int) -> Reading:
    """A band wider than a year has its death rate at each of its ages. The open band ends the table."""
    sex, probability, rate = records.parsed("Sex", parse_sex), records.numbers("qx", 0, 1), records.numbers("mx", low=0)
    qx = np.where(span > 1, death_probability(rate.clip(0)), probability)
    records.require("Sex", sex, "it")
    records.require("qx", qx, "a probability")
    pieces = records.emit(
        "raw.mortality",
        table_id=facts["source"] + "-" + facts["country"].str.lower(),
        table_name=f"UN World Population Prospects {revision}",
        **{name: facts[name] for name in ("country", "year", "projected")},
        sex=sex,
        age=first,
        qx=qx,
    )
    return wpp.by_single_age(pieces, pd.Series(np.maximum(span, 1)))
