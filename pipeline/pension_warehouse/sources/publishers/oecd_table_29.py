"""The OECD's copy of Table 29, which reaches beyond Europe and gives schemes' assets."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pension_warehouse import clock
from pension_warehouse.sources.cells.places import settled_currency
from pension_warehouse.sources.files.records import Notice
from pension_warehouse.sources.publishers import statistics, table_29_items

# Most schemes have Eurostat's codes. These three are its columns I, J and K under other names.
_EUROSTAT_CODES = {"_T": "S1P", "S14W2": "S14R", "S14NRW2": "S14NR"}
_SHARED_SCHEMES = ("S1PF", "S12P", "S12PC", "S12PB", "S12PBI", "S13PC", "S13PBI", "S13PU", "S13PBX", "S13PS")
# Subtotals, and entitlements abroad, that only the OECD gives. They keep its codes, and none becomes a plan.
_OECD_SCHEMES = ("S13P", "S14_S14NR", "S14W0", "S14W1", "S1T", "S1R")
_SCHEMES = (*_EUROSTAT_CODES.values(), *_SHARED_SCHEMES, *_OECD_SCHEMES)
# A flow of any other instrument is a change in the scheme's assets, not in its entitlements.
_INSTRUMENTS_OF_FLOWS = ("F63", "_Z", "")
_HOUSEHOLDS = ("S14", "S1", "_Z", "_T", "")
_NATIONAL_CURRENCY = ("XDC", "C")
_SHARE_OF_GDP = "PT_B1GQ"
# The codes that each other dimension may have, for a row to be the level at current prices, in the base case.
_LEVELS = {"PRICE_BASE": ("V", "_Z", ""), "TRANSFORMATION": ("N", "_Z", ""), "TABLE_IDENTIFIER": ("T2900", "_Z", "")}


def holds_table_29(dimensions: list[str]) -> bool:
    return {"PENSION_FUNDTYPE", "TRANSACTION"} <= set(dimensions) or {"PENSION", "TRANSACT"} <= set(dimensions)


def interpret(
    series: pd.DataFrame, dimensions: pd.DataFrame, has_power: NDArray[np.bool_]
) -> tuple[pd.DataFrame, list[Notice]]:
    """The series, with the scheme, concept and unit that Eurostat's rows would have."""

    def codes(*names: str) -> "pd.Series[str]":
        blank = pd.Series("", index=dimensions.index, dtype="str")
        return next((dimensions[name] for name in names if name in dimensions), blank)

    scheme, unit = (
        codes("PENSION_FUNDTYPE", "PENSION").replace(to_replace=_EUROSTAT_CODES),
        codes("UNIT_MEASURE", "MEASURE"),
    )
    # The Data Explorer splits an item into a transaction and an instrument. OECD.Stat wrote both after "PS".
    item, instrument = codes("TRANSACTION", "TRANSACT").str.removeprefix("PS"), codes("INSTR_ASSET")
    item = item.mask(item.isin(("LE", "LS")) | ~instrument.isin(_INSTRUMENTS_OF_FLOWS), item + "_" + instrument)
    is_money = unit.isin(_NATIONAL_CURRENCY) | (unit == "") & series["currency"].notna()
    last_years = series["period"].str[:4].groupby(series["country"]).max().dropna()
    year_end = date(clock.today().year, 12, 31)
    national = {
        code: settled_currency(str(code), date(int(year), 12, 31), year_end) for code, year in last_years.items()
    }
    currency = series["currency"].fillna(series["country"].map(national).astype("str")).where(is_money)
    # The table is in millions, which a download without its attributes does not say.
    value = series["value"] * np.where(is_money & ~has_power, 1e6, 1)
    fits = scheme.isin(_SCHEMES) & codes("COUNTERPART_SECTOR").isin(_HOUSEHOLDS)
    for name, allowed in _LEVELS.items():
        fits &= codes(name).isin(allowed)
    concept = item.map(table_29_items.BY_OECD_CODE).astype("str")
    concept = concept.where(fits & (currency.notna() | (unit == _SHARE_OF_GDP)))
    notices = table_29_items.wrongly_negative(concept, series["country"], series["period"], value)
    concept = table_29_items.usable(concept, series["period"], currency, value)
    if not (concept == statistics.ENTITLEMENTS).any():
        notices.append(Notice("No closing entitlements (LE, F63) in a known currency were found, so it makes no plan."))
    if (is_money & ~has_power & concept.notna()).any():
        notices.append(Notice("The file does not give UNIT_MULT, so its amounts are taken to be millions."))
    return series.assign(
        scheme=scheme.where(fits),
        concept=concept,
        value=value,
        currency=currency,
        unit=series["unit"].mask(is_money, "national currency").mask(unit == _SHARE_OF_GDP, "PC_GDP"),
    ), notices
