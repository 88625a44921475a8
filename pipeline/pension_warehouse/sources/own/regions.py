"""The rows of a user's series that are a region's. A table has a `region` only where its mapping names one."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.records import Notice, Reading, Records, Rows

# A state of a few people is a population in millions, without its unit.
_FEWEST_PEOPLE = 250
_MOST_PEOPLE = 2e9


def is_population(records: Records) -> "pd.Series[bool]":
    return records.text("region").notna() & (records.parsed("series_id", label) == "population")


def check_rows(
    records: Records, *, is_gdp: "pd.Series[bool]", period: NDArray[Any], currency: "pd.Series[str]", value: Floats
) -> None:
    """A region's row serves nothing but marts.region_debt, so one that could not is a fault."""
    has_region, is_people = records.text("region").notna(), is_population(records)
    if not has_region.any():
        return
    is_nameless = has_region & (records.parsed("region", label) == "")
    records.fault(is_nameless, "region", "is not a region. Write its name, or nothing for the whole country")
    records.fault(has_region & ~is_gdp & ~is_people, "series_id", "cannot have a region. Write gdp or population")
    is_year = np.array([len(text or "") == 4 for text in period])
    records.fault(
        has_region & ~is_year, "period", "is not a year, which a region's figure needs. Write one such as 2020"
    )
    records.fault(
        has_region & is_gdp & currency.isna(), "currency", "gives no currency for this GDP. Write its code, such as USD"
    )
    records.fault(
        is_people & ((value < _FEWEST_PEOPLE) | (value > _MOST_PEOPLE)),
        "value",
        "is not a region's population in this unit. Write the number of people, or give the unit",
    )


def kept_apart(series: Reading, records: Records) -> Reading:
    """The same reading, with the regions' rows in a table of their own, where no country's figure is looked for."""
    regions = records.text("region")
    for piece in series:
        if not isinstance(piece, Rows) or piece.table != "raw.series" or regions.isna().all():
            yield piece
            continue
        region = regions[piece.frame.index]
        of_regions, of_countries = piece.frame[region.notna()], piece.frame[region.isna()]
        is_gdp = of_regions["concept"] == "gdp"
        yield Rows(
            "raw.region_series",
            of_regions[["dataset", "country", "period", "value", "line"]].assign(
                region=region.dropna(),
                concept=np.where(is_gdp, "gdp", "population"),
                currency=of_regions["currency"].where(is_gdp),
            ),
        )
        if len(of_countries):
            yield Rows(piece.table, of_countries)
            first = of_countries["line"].iloc[0]
            yield Notice(f"Rows with no region were read as their country's, the first at line {first}.", warns=False)
