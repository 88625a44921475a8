"""What the publishers of population by age and sex share."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.sources.cells.ages import finest_bands, parse_band
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.words import parse_sex
from pension_warehouse.sources.files.records import Reading, Records

OPEN_CLASS = ("Y_OPEN", "Open-ended age class")
# How publishers code and label everyone, and those whose age or sex is not known.
_TOTAL_OR_UNKNOWN = r"(?i)TOTAL|_T|All ages|UNK|_U|Unknown"


def sexes_of(texts: "pd.Series[str]") -> "pd.Series[str]":
    sexes = {}
    for text in texts.unique():
        with suppress(Unreadable):
            sexes[text] = parse_sex(text)
    return texts.map(sexes).astype("str")


def emit_headcounts(
    records: Records,
    *,
    sex: "pd.Series[str]",
    age: "pd.Series[str]",
    country: "pd.Series[str]",
    period: "pd.Series[str]",
    persons: Floats,
    **labels: Any,
) -> Reading:
    """Rows for raw.population, without the totals and subtotals that would count anyone twice."""
    records.pass_over(period.str.len() != 4, None, "the period is not a year")
    records.fault(persons < 0, None, "the number of people is negative")
    sexes = sexes_of(sex)
    records.pass_over(sexes.isna() & sex.str.fullmatch(_TOTAL_OR_UNKNOWN), None, "the sex is unknown")
    records.fault(sexes.isna(), None, "the sex cannot be read")
    by_sex = sum((sexes == name).groupby([country, period]).transform("any").eq(True) for name in ("male", "female"))
    records.pass_over((sexes == "total") & (by_sex == 2), None, "the row adds up both sexes")
    bands = finest_bands(age.unique())
    age_from = age.map({text: band.first for text, band in bands.items()}).astype(float)
    age_to = age.map({text: band.last for text, band in bands.items()}).astype(float)
    # The open class begins wherever that country's single years end.
    after_last = age_to.where(~np.isnan(persons)).groupby([country, period, sexes]).transform("max") + 1
    age_from = age_from.mask(age.isin(OPEN_CLASS), after_last)
    is_readable = age.isin([*OPEN_CLASS, *filter(parse_band, age.unique())]) | age.str.fullmatch(_TOTAL_OR_UNKNOWN)
    records.fault(~is_readable, None, "the age cannot be read")
    records.pass_over(age_from.isna(), None, "the age is unknown, or adds up other ages")
    return records.emit(
        "raw.population",
        country=country,
        sex=sexes,
        year=pd.to_numeric(period, errors="coerce"),
        age_from=age_from,
        age_to=age_to,
        persons=persons,
        **labels,
    )
