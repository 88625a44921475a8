"""The OECD's copy of Table 29, which has Eurostat's scheme codes and reaches beyond Europe."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pension_warehouse import clock
from pension_warehouse.sources.cells.places import settled_currency
from pension_warehouse.sources.files.records import Notice
from pension_warehouse.sources.publishers import statistics

# The Data Explorer splits an item into a transaction and an instrument. OECD.Stat wrote both after "PS".
_ITEMS = {
    "LE_F63": statistics.ENTITLEMENTS,
    "LS_F63": statistics.OPENING_ENTITLEMENTS,
    "D6141": statistics.PENSION_INTEREST,
    "D62": statistics.PENSION_BENEFITS,
}
_SCHEME = r"S1(?:PF?|2P(?:BI?|C)?|3P(?:BI|BX|C|S|U)|4N?R)"
_HOUSEHOLDS = ("S14", "S1", "_Z", "_T", "")
_NATIONAL_CURRENCY = ("XDC", "C")
_SHARE_OF_GDP = "PT_B1GQ"
# The codes that each other dimension may have, for a row to be the level at current prices.
_LEVELS = {"PRICE_BASE": ("V", "_Z", ""), "TRANSFORMATION": ("N", "_Z", "")}


def holds_table_29(dimensions: list[str]) -> bool:
    return {"PENSION_FUNDTYPE", "TRANSACTION"} <= set(dimensions) or {"PENSION", "TRANSACT"} <= set(dimensions)


def interpret(
    series: pd.DataFrame, dimensions: pd.DataFrame, has_power: NDArray[np.bool_]
) -> tuple[pd.DataFrame, list[Notice]]:
    """The series, with the scheme, concept and unit that Eurostat's rows would have."""

    def codes(*names: str) -> "pd.Series[str]":
        blank = pd.Series("", index=dimensions.index, dtype="str")
        return next((dimensions[name] for name in names if name in dimensions), blank)

    scheme, unit = codes("PENSION_FUNDTYPE", "PENSION"), codes("UNIT_MEASURE", "MEASURE")
    item = codes("TRANSACTION", "TRANSACT").str.removeprefix("PS")
    item = item.mask(item.isin(("LE", "LS")), item + "_" + codes("INSTR_ASSET"))
    is_money = unit.isin(_NATIONAL_CURRENCY) | (unit == "") & series["currency"].notna()
    last_years = series["period"].str[:4].groupby(series["country"]).max().dropna()
    year_end = date(clock.today().year, 12, 31)
    national = {
        code: settled_currency(str(code), date(int(year), 12, 31), year_end) for code, year in last_years.items()
    }
    currency = series["currency"].fillna(series["country"].map(national).astype("str")).where(is_money)
    # The table is in millions, which a download without its attributes does not say.
    value = series["value"] * np.where(is_money & ~has_power, 1e6, 1)
    fits = scheme.str.fullmatch(_SCHEME) & codes("COUNTERPART_SECTOR").isin(_HOUSEHOLDS)
    for name, allowed in _LEVELS.items():
        fits &= codes(name).isin(allowed)
    concept = item.map(_ITEMS).astype("str").where(fits & (currency.notna() | (unit == _SHARE_OF_GDP)))
    size = value.mask(concept == statistics.PENSION_INTEREST, value.abs())
    concept = statistics.usable(concept, series["period"], currency, size)
    notices = []
    if not (concept == statistics.ENTITLEMENTS).any():
        notices.append(Notice("No closing entitlements (LE, F63) in a known currency were found, so it makes no plan."))
    elif (is_money & ~has_power & concept.notna()).any():
        notices.append(Notice("The file does not give UNIT_MULT, so its amounts are taken to be millions."))
    return series.assign(
        scheme=scheme.where(fits),
        concept=concept,
        value=value,
        currency=currency,
        unit=series["unit"].mask(is_money, "national currency").mask(unit == _SHARE_OF_GDP, "PC_GDP"),
    ), notices
