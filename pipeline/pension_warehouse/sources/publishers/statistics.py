"""What the statistical offices' files share: observations keyed by codes, a country and a period."""

from collections.abc import Callable, Mapping
from datetime import date

import pandas as pd

from pension_warehouse.sources.cells.country_groups import is_group
from pension_warehouse.sources.cells.dates import parse_period
from pension_warehouse.sources.cells.places import national_currency, parse_country
from pension_warehouse.sources.files.records import Records

GOVERNMENT_YIELD = "government_yield_10y_pct"
ENTITLEMENTS = "pension_entitlements"
OPENING_ENTITLEMENTS = "pension_entitlements_opening"
PENSION_INTEREST = "pension_interest"
PENSION_BENEFITS = "pension_benefits"
# Codes that say "everything" or "not applicable", and frequencies: none of them narrows a series.
_NEUTRAL = {"", "_T", "_Z", "_X", "TOT", "TOTAL"}
_FREQUENCY = ("FREQ", "FREQUENCY")


def codes(records: Records, column: str) -> "pd.Series[str]":
    """A column's codes, less the label in `CODE: Label`."""
    return records.text(column).fillna("").str.replace(r"^([A-Z0-9_.-]+):.*", r"\1", regex=True)


def pass_over_groups(records: Records, column: str, is_a_group: Callable[[str], bool] = is_group) -> None:
    areas = records.text(column)
    groups = list(filter(is_a_group, areas.dropna().unique()))
    records.pass_over(areas.isin(groups), column, "is a region or a group, not a country")


def countries(records: Records, column: str) -> "pd.Series[str]":
    records.cells[records.header(column) or column] = codes(records, column)
    pass_over_groups(records, column)
    found = pd.Series(records.parsed(column, parse_country), dtype="str")
    records.require(column, found, "a country")
    return found


def periods(records: Records, column: str, frequency: "pd.Series[str] | None" = None) -> "pd.Series[str]":
    """`frequency` stands in for a column of that name."""
    found = pd.Series(records.dates(column, parser=parse_period), dtype="str")
    records.require(column, found, "a period")
    return periods_of_days(found, frequencies(records) if frequency is None else frequency)


def frequencies(records: Records) -> "pd.Series[str]":
    """Each row's frequency by its first letter, as in A or Annual. It is empty if the file has no such column."""
    return records.text(records.header(*_FREQUENCY) or _FREQUENCY[0]).fillna("").str[:1].str.upper()


def periods_of_days(period: "pd.Series[str]", frequency: "pd.Series[str]") -> "pd.Series[str]":
    """A spreadsheet or a client library may write a year, quarter or month as one of its days."""
    is_day = (period.str.len() == len("2020-12-31")) & frequency.isin(["A", "S", "Q", "M"])
    if not is_day.any():
        return period
    day, kind = period[is_day], frequency[is_day]
    year, month = day.str[:4], day.str[5:7].astype(int)
    half, quarter = (
        year + f"-{letter}" + ((month - 1) // size + 1).astype("str") for letter, size in (("S", 6), ("Q", 3))
    )
    return period.mask(is_day, day.str[:7].mask(kind == "A", year).mask(kind == "S", half).mask(kind == "Q", quarter))


def joined(dimensions: pd.DataFrame) -> "pd.Series[str]":
    key = pd.Series("", index=dimensions.index, dtype="str")
    for position, name in enumerate(dimensions):
        key = key + ("." if position else "") + dimensions[name]
    return key


def concepts(dimensions: pd.DataFrame, known: Mapping[str, str]) -> "pd.Series[str]":
    """What each row is taken for. `known` maps codes, separated by spaces, to a concept.

    A series must have exactly those codes, so that a breakdown never passes for its total.
    """
    by_codes = {frozenset(key.split()): concept for key, concept in known.items()}
    telling = dimensions[[name for name in dimensions if str(name).upper() not in _FREQUENCY]]
    key = joined(telling)
    distinct = ~key.duplicated()
    found = [by_codes.get(frozenset(map(str.upper, row)) - _NEUTRAL) for row in telling[distinct].to_numpy().tolist()]
    return key.map(dict(zip(key[distinct], found, strict=True))).astype("str")


def usable(
    concept: "pd.Series[str]", period: "pd.Series[str]", currency: "pd.Series[str]", value: object
) -> "pd.Series[str]":
    """Keep a concept only where the marts can rely on it: annual, not negative and, for GDP, in a known currency."""
    amount = pd.Series(value, index=concept.index)
    is_yield = (concept == GOVERNMENT_YIELD) & amount.between(-10, 100) & period.str.fullmatch(r"\d{4}(-Q?\d+)*")
    annual = (period.str.len() == 4) & (amount >= 0) & (concept != GOVERNMENT_YIELD)
    return concept.where(is_yield | (annual & ((concept != "gdp") | (currency.notna() & (amount > 0)))))


def currency_of_the_day(country: "pd.Series[str]", period: "pd.Series[str]") -> "pd.Series[str]":
    pairs = zip(country.tolist(), period.tolist(), strict=True)
    found = [
        national_currency(c, date(int(p[:4]), 7, 1)) if isinstance(c, str) and isinstance(p, str) else None
        for c, p in pairs
    ]
    return pd.Series(found, index=country.index, dtype="str")
