"""A user's file of economic series."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.raw import (
    EXPECTED_INFLATION,
    NATIONAL_SERIES,
    OFFICIAL_SPENDING,
    OUTLOOK_SERIES,
    SMALLEST_USUAL_SPENDING,
)
from pension_warehouse.sources import plausibility
from pension_warehouse.sources.cells.dates import Order, fiscal_year, parse_period
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import parse_country, parse_currency
from pension_warehouse.sources.cells.rates import from_per_cent
from pension_warehouse.sources.cells.units import parse_scale
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.records import Notice, Reading, Records
from pension_warehouse.sources.own import regions
from pension_warehouse.sources.own.layout import LARGEST_AMOUNT, Layout, stated_scale
from pension_warehouse.sources.own.multipliers import multipliers

CONCEPTS = ("gdp", "explicit_debt_pct_gdp", "cds_bp", "public_pension_spending_pct_gdp")
_SMALLEST_USUAL_DEBT = 3
_PATHS = (OFFICIAL_SPENDING, "pension_contributions_pct_gdp", "pension_age_by_birth_year", "first_pension_level")
_NEVER_IN_PER_CENT = ("gdp", "cds_bp", "pension_age_by_birth_year", "first_pension_growth_until")
_WORDS_FOR_PEOPLE = ("persons", "people", "residents", "inhabitants", "number")
_CONCEPT_BY_LABEL = {label(concept): concept for concept in CONCEPTS}
_MODEL_SERIES_BY_LABEL = {label(name): name for name in (*NATIONAL_SERIES, *OUTLOOK_SERIES, EXPECTED_INFLATION)}


def _read_unit(text: str, other_words: tuple[str, ...] = ()) -> tuple[float, str | None, bool]:
    """The scale and currency in a unit such as `EUR millions`, and whether that is all it says."""
    scale, currency, understood = 1.0, None, True
    for word in re.findall(r"[^\s,()]+", text):
        with suppress(Unreadable):
            scale *= parse_scale(word)
            continue
        with suppress(Unreadable):
            currency = parse_currency(word if word.isupper() or len(word) != 3 else "")
            continue
        understood &= word.casefold() in ("of", "in", "current", *other_words)
    return scale, currency, understood


def _scale_of_people(text: str) -> float:
    scale, currency, understood = _read_unit(text, _WORDS_FOR_PEOPLE)
    if currency or not understood:
        raise Unreadable("is not a unit of population. Write persons, thousands or millions")
    return scale


def _population_scales(records: Records, is_population: "pd.Series[bool]") -> Floats:
    """A row's own unit counts. A table's scale counts only where it cannot be that of money."""
    scales = records.parsed("unit", _scale_of_people, where=is_population).astype(float)
    stated = stated_scale(records, "value") or 1.0
    is_unsaid = is_population & records.text("unit").isna()
    may_be_of_money = stated > 1 and (not is_population.all() or records.units["value"].is_money)
    if may_be_of_money or (scales > 1).any():
        records.fault(is_unsaid, "unit", "gives no unit for this population. Write persons, thousands or millions")
    return np.nan_to_num(scales, nan=stated)


def _parse_fiscal_period(text: str, order: Order | None) -> str:
    return str(fiscal_year(text) or parse_period(text, order))


def _values(records: Records, series_id: "pd.Series[str]") -> Floats:
    """A cell that shows 110.6% is 110.6 in a series in per cent, and 1.106 in any other."""
    shown, signed = records.without_per_cent_signs("value")
    records.fault(np.abs(shown) > LARGEST_AMOUNT, "value", "is too large. Write a smaller number")
    if not signed.any():
        return shown
    names = records.parsed("series_id", label)
    is_never = np.isin(names, [label(name) for name in _NEVER_IN_PER_CENT])
    records.fault(signed & is_never, "value", "is in per cent, and this series is not. Write a plain number")
    words = series_id.fillna("") + " " + records.text("unit").fillna("")
    is_per_cent = words.str.contains("pct|per.?cent|%", case=False).to_numpy()
    if "value" in records.units and records.units["value"].per_cent:
        is_per_cent = is_per_cent | ~series_id.isin([*NATIONAL_SERIES, *OUTLOOK_SERIES]).to_numpy()
    return np.where(signed & ~is_per_cent, from_per_cent(shown), shown)


def _read(records: Records) -> Reading:
    series_id, country = records.text("series_id"), records.parsed("country", parse_country)
    period = records.dates("period", parser=_parse_fiscal_period if records.mapping.year_ends else parse_period)
    records.require("series_id", series_id, f"{', '.join(CONCEPTS)} or a name of your own")
    records.require("country", country, "its code, such as FRA")
    records.require("period", period, "a year such as 2020")
    known = records.parsed("series_id", lambda text: _MODEL_SERIES_BY_LABEL.get(label(text)))
    series_id = pd.Series(known, dtype="str").fillna(series_id)
    value = _values(records, series_id)
    # A gap in a path touches only that country's outlook, whose coverage table gives the line.
    records.require("value", np.where(series_id.isin(_PATHS), 0, value), "a number, or remove the row")
    concept = pd.Series(records.parsed("series_id", lambda text: _CONCEPT_BY_LABEL.get(label(text))), dtype="str")
    is_population = regions.is_population(records)
    unit = records.text("unit").fillna("").mask(is_population, "")
    units = {text: _read_unit(text) for text in unit.unique()}
    scale, unit_currency, understood = (
        unit.map({text: read[part] for text, read in units.items()}) for part in range(3)
    )
    is_gdp = concept == "gdp"
    if stated := stated_scale(records, "value"):
        # A table's scale is that of its money, not of the per cents beside it.
        is_money = (is_gdp | ~series_id.str.contains("pct|ratio|_bp|until", case=False)) & understood
        is_money &= ~series_id.isin(OUTLOOK_SERIES)
        records.fault(is_money & (scale > 1) & (scale != stated), "unit", "is not the scale stated for the table")
        scale = scale.mask(is_money, stated)
    records.fault(is_gdp & ~understood, "unit", "is not a unit of GDP. Write units, thousands, millions or billions")
    if (is_gdp & (scale > 1)).any() and not stated:
        records.fault(is_gdp & (unit == ""), "unit", "gives no unit, though other GDP rows do. Write units or millions")
    records.fault(is_gdp & (value <= 0), "value", "is not a GDP. Write a number above 0")
    records.fault(concept.notna() & (value < 0), "value", "is negative. Write a number of 0 or more")
    records.fault(
        plausibility.is_impossible(concept, value),
        "value",
        lambda row: f"{plausibility.complaint(concept.iloc[row])}. Write it in per cent, with a decimal point",
    )
    currency = pd.Series(records.parsed("currency", parse_currency), dtype="str")
    records.fault(
        currency.notna() & unit_currency.notna() & (currency != unit_currency),
        "unit",
        "names another currency than the column currency. Write the same in both",
    )
    currency = currency.fillna(unit_currency.astype("str"))
    if "value" in records.units and (in_header := records.units["value"].currency):
        currency = currency.mask(is_gdp & currency.isna(), in_header)
    usable = (pd.Series(period, dtype="str").str.len() == 4) & (currency.notna() | ~is_gdp)
    scales = np.where(is_population, _population_scales(records, is_population), np.where(understood, scale, 1.0))
    value_in_units = value * multipliers(records, "value", scales)
    regions.check_rows(records, is_gdp=is_gdp, period=period, currency=currency, value=value_in_units)
    series = records.emit(
        "raw.series",
        dataset=records.text("dataset"),
        series_id=concept.fillna(series_id),
        concept=concept.where(usable),
        country=country,
        period=period,
        value=value_in_units,
        unit=currency.where(understood, unit),
        currency=currency,
    )
    yield from regions.kept_apart(series, records)
    if (tiny := (concept == "explicit_debt_pct_gdp") & (value > 0) & (value < _SMALLEST_USUAL_DEBT)).any():
        yield Notice(
            f"Line {records.lines[tiny.to_numpy()][0]} gives a debt below {_SMALLEST_USUAL_DEBT}% of GDP. "
            "Write 128% as 128, not 1.28."
        )
    is_flow = (concept == "public_pension_spending_pct_gdp") | (series_id == "pension_contributions_pct_gdp")
    if (tiny := is_flow & (value > 0) & (value < SMALLEST_USUAL_SPENDING)).any():
        yield Notice(
            f"Line {records.lines[tiny.to_numpy()][0]} gives pensions or contributions below "
            f"{SMALLEST_USUAL_SPENDING}% of GDP. Write 6% as 6, not 0.06."
        )
    if (unused := concept.notna() & ~usable).any():
        yield Notice(
            f"Line {records.lines[unused.to_numpy()][0]} and any like it are loaded but enter no ratio: "
            "that needs a year as the period and, for GDP, a currency."
        )


SERIES = Layout(
    name="series",
    kind="series",
    required=("series_id", "country", "period", "value"),
    optional=("unit", "currency", "dataset"),
    only_if_mapped=("region",),
    numeric=("value",),
    amounts=("value",),
    read=_read,
)
