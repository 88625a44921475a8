"""OECD: Data Explorer CSV with or without labels, OECD.Stat, and the DP_LIVE files of its old data portal."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from babel.numbers import list_currencies

from pension_warehouse.catalog.raw import PROJECTION_FAULTS, PROJECTIONS
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records, Rows
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import GDP_ADVICE, Publisher, Reader, Service
from pension_warehouse.sources.publishers import (
    oecd_columns,
    oecd_older,
    oecd_projections,
    oecd_table_29,
    sdmx,
    statistics,
)
from pension_warehouse.sources.publishers.headcounts import emit_headcounts
from pension_warehouse.sources.publishers.oecd_columns import AREA, TIME, VALUE

# The same series under its codes in the Data Explorer, OECD.Stat and DP_LIVE.
_SERIES = {
    "public_pension_spending_pct_gdp": ("PEP PT_B1GQ", "SOCX PT_B1GQ ES10 TP01 C", "PENSIONEXP PUB PC_GDP"),
    "old_age_and_survivors_spending_pct_gdp": ("SOCX PT_B1GQ ES10 TP01",),
    "private_pension_spending_pct_gdp": ("PENSIONEXP PRIV PC_GDP",),
    "pension_assets_pct_gdp": ("1000 PT_B1GQ",),
    "pension_fund_assets_pct_gdp": ("1000 PT_B1GQ PF", "APLANS ADEF PF 1000 GDP", "PENSIONASSET PC_GDP"),
    "old_age_dependency_pct": ("OAWAR", "PEN18", "OLDAGEDEP PC"),
    "retirement_age_men": ("CRPLF22 Y M", "PEN1A"),
    "retirement_age_women": ("CRPLF22 Y F", "PEN1B"),
    "future_retirement_age_men": ("FRPLF22 Y M", "PEN2A"),
    "future_retirement_age_women": ("FRPLF22 Y F", "PEN2B"),
    "exit_age_men": ("ELMEA Y M", "PEN19A"),
    "exit_age_women": ("ELMEA Y F", "PEN19B"),
    "explicit_debt_pct_gdp": ("GGD PT_B1GQ S13 YU PF", "GGD PT_B1GQ S13", "GGDEBT PC_GDP"),
    "gdp": (
        *(f"S1 B1GQ XDC V N {table}" for table in ("T0101", "T0102", "T0103")),
        *(f"{approach} {measure}" for approach in ("B1_GE", "B1_GA", "B1_GI") for measure in ("C", "CQR", "CQRSA")),
    ),
    statistics.GOVERNMENT_YIELD: ("IRLT", "IRLT ST", "IRLTLT01 ST", "IRLT PA", "IRLT PA N", "LTINT PC_PA"),
}
_CONCEPTS = {codes: concept for concept, spellings in _SERIES.items() for codes in spellings}


class _Layout(NamedTuple):
    records: Records
    area: str
    time: str
    value: str
    agency: str | None


def read(document: Document) -> Reading:
    layout = _find_layout(document)
    if layout is None:
        return
    # Every agency's SDMX has REF_AREA, so where none is named the other columns must be the OECD's.
    looks_like_oecd = layout.area != "REF_AREA" or layout.records.header("MEASURE", "TRANSACTION", "SUBJECT")
    if layout.agency == "OECD" or (layout.agency is None and looks_like_oecd):
        yield from _observations(layout, is_oecd=True)


def read_other_agency(document: Document) -> Reading:
    """Another agency's SDMX-CSV has the same shape and codes of its own, so no mart takes it for anything."""
    if layout := _find_layout(document):
        yield from _observations(layout, is_oecd=False)


def _find_layout(document: Document) -> _Layout | None:
    for sheet in document.sheets:
        for at, row in enumerate(sheet.head):
            names = oecd_columns.as_published(sdmx.column_codes(row), sheet.head[at + 1 :])
            area, time, value = (next((n for n in options if n in names), None) for options in (AREA, TIME, VALUE))
            if area and time and value:
                return _Layout(
                    sheet_records(document, sheet, at, names=names), area, time, value, sdmx.agency(sheet, at)
                )
    return None


def _observations(layout: _Layout, is_oecd: bool) -> Reading:
    records = layout.records
    columns = [str(name) for name in records.cells]
    names = oecd_columns.dimensions(columns, layout.area, layout.time, layout.value)
    dimensions = pd.DataFrame({name: statistics.codes(records, name) for name in names}, index=records.cells.index)
    flow = records.header(*sdmx.FLOW_COLUMNS)
    if flow:
        records.fault(records.text(flow).isna(), None, "the row names no dataflow: it was not published with the rest")
    country, period = statistics.countries(records, layout.area), statistics.periods(records, layout.time)
    power_column = records.header("UNIT_MULT", "PowerCode Code", "POWERCODE") or "UNIT_MULT"
    records.cells[power_column] = statistics.codes(records, power_column)
    power = records.whole_numbers(power_column, -9, 15)
    amount = records.numbers(layout.value, -1e20, 1e20) * 10 ** np.nan_to_num(power)
    records.pass_over_missing(layout.value, amount)
    unit_code = statistics.codes(records, records.header("UNIT_MEASURE", "Unit Code", "UNIT") or "")
    currency = statistics.codes(records, "CURRENCY") if "CURRENCY" in columns else unit_code
    currency = currency.where(currency.str.fullmatch("[A-Z]{3}") & currency.isin(list_currencies()))
    concept = statistics.concepts(_for_matching(dimensions), _CONCEPTS if is_oecd else {})
    concept = concept.mask(oecd_projections.is_projected_dependency(dimensions, period))
    is_yield = concept == statistics.GOVERNMENT_YIELD
    currency = currency.mask(is_yield, statistics.currency_of_the_day(country[is_yield], period[is_yield]))
    prefix = records.text(flow).str.replace(r"^[^:]*:|\(.*", "", regex=True) + ":" if flow else ""
    series = pd.DataFrame(
        {
            "series_id": prefix + statistics.joined(dimensions),
            "series_name": _labels(records, columns, names),
            "concept": statistics.usable(concept, period, currency, amount),
            "country": country,
            "period": period,
            "value": amount,
            "unit": unit_code.where(unit_code != "", dimensions.get("MEASURE")),
            "currency": currency,
            "flag": statistics.codes(records, records.header("OBS_STATUS", "Flag Codes") or "").replace(
                ["", "A"], None
            ),
        }
    )
    if is_oecd and oecd_table_29.holds_table_29(names):
        series, notices = oecd_table_29.interpret(series, dimensions, has_power=~np.isnan(power))
        yield from notices
    if is_oecd:
        yield from oecd_projections.spending_paths(records, series, dimensions, layout.value)
    yield from records.emit("raw.series", **{str(name): column for name, column in series.items()})
    sound = series.assign(line=records.lines)[~records.faulty]
    if is_oecd and oecd_older.holds_social_spending(names):
        yield from oecd_older.cash_spending(sound, dimensions[~records.faulty])
    if is_oecd and {"SEX", "AGE", "TIME_HORIZ", "MEASURE", "UNIT_MEASURE"} <= set(names):
        yield from _population(records, series, dimensions)


def _population(records: Records, series: pd.DataFrame, dimensions: pd.DataFrame) -> Reading:
    """Subtotals are no fault here: they stay among the series."""
    is_headcount = (dimensions["MEASURE"] == "POP") & (dimensions["UNIT_MEASURE"] == "PS") & ~records.faulty
    counts, codes = (frame[is_headcount].reset_index(drop=True) for frame in (series, dimensions))
    pieces = emit_headcounts(
        records.select(is_headcount),
        sex=codes["SEX"],
        age=codes["AGE"],
        country=counts["country"],
        period=counts["period"],
        persons=counts["value"].to_numpy(),
        source="oecd",
        projected=codes["TIME_HORIZ"] != "H",
    )
    return (piece for piece in pieces if isinstance(piece, Rows) and piece.table == "raw.population")


def _for_matching(dimensions: pd.DataFrame) -> pd.DataFrame:
    """The dependency ratio is always 65+ over 20–64, in per cent, so its unit and age codes tell nothing."""
    ratio = (dimensions == "OAWAR").any(axis=1)
    return dimensions.assign(
        **{name: dimensions[name].mask(ratio, "") for name in ("UNIT_MEASURE", "AGE") if name in dimensions}
    )


def _labels(records: Records, columns: list[str], names: list[str]) -> "pd.Series[str] | None":
    following = [after for name, after in pairwise(columns) if name in names and not name.startswith("FREQ")]
    labels = [records.text(name).fillna("") for name in following if not name.isupper() and name not in VALUE]
    return labels[0].str.cat(pd.concat(labels[1:], axis=1), sep="; ") if labels[1:] else next(iter(labels), None)


PUBLISHER = Publisher(
    name="oecd",
    title="The OECD",
    credit="OECD",
    rank=90,
    fills=("raw.series", "raw.population", PROJECTIONS, PROJECTION_FAULTS),
    readers=(Reader(read, turn=130),),
    advice=f"Download Table 29, Pensions at a Glance, or public cash pensions in per cent of GDP. {GDP_ADVICE}",
    service=Service(
        name="oecd",
        base_url="https://sdmx.oecd.org",
        path="/public/rest/data/{id}/{key}",
        also_serves=("sdmx",),
        parameters={"format": "csvfile"},
        default_key="all",
        empty=(404, "No(Results|Records)Found"),
        codes_path="/public/rest/contentconstraint/{agency}/CR_A_{flow}/",
        requests_at_once=1,
        when_throttled="The OECD allows about 60 downloads an hour, and none through a VPN. Try again in an hour.",
        may_hold_plans=True,
    ),
)


OTHER_AGENCIES = Publisher(
    name="sdmx",
    title="Other agencies' SDMX files",
    credit="The agency that the file names",
    citation="Other agencies' statistics, from the agency that each file names",
    restriction="The terms of the agency that made the file are unknown.",
    rank=190,
    fills=("raw.series",),
    readers=(Reader(read_other_agency, turn=140),),
)
