"""The IMF's data portal: long and wide CSV, SDMX-CSV and the workbook. Users choose which columns they get."""

import re
from datetime import date

import numpy as np
import pandas as pd

from pension_warehouse import clock
from pension_warehouse.catalog.raw import TOTAL_POPULATION
from pension_warehouse.sources.cells.places import settled_currency
from pension_warehouse.sources.cells.units import parse_scale
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Notice, Reading, Records
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publishers import imf_indicators, sdmx, statistics
from pension_warehouse.sources.publishers.imf_indicators import DOLLAR_GDP, INDICATORS, NATIONAL_GDP

_CONCEPTS = {indicator.code: indicator.concept for indicator in INDICATORS}
_CODES_BY_NAME = {label(indicator.portal_name): indicator.code for indicator in INDICATORS}
# The concepts that a wide file gives in millions or billions, and what is lost where it does not say which.
_SCALED = {"gdp": "GDP enters no ratio", TOTAL_POPULATION: "Population is not used"}
_PERIOD = re.compile(r"\d{4}(-[QM]\d\d?)?")
_OTHER_PUBLISHERS_COLUMNS = {"REF_AREA", "LOCATION", "COU"}
_YEARS_PROJECTED = 5


def read(document: Document) -> Reading:
    for sheet in document.sheets:
        at = next((at for at in range(len(sheet.head)) if _is_header(sheet, at)), None)
        # The workbook's other sheets hold groups of countries and commodity prices.
        if at is not None and not re.search("group|commodity", sheet.name or "", re.I):
            names = [name.upper() for name in sdmx.column_codes(sheet.head[at])]
            yield from _observations(sheet_records(document, sheet, at, names=names), document)
            return


def _is_header(sheet: Sheet, at: int) -> bool:
    names = {name.upper().removesuffix(".ID") for name in sdmx.column_codes(sheet.head[at])}
    is_long, is_wide = {"TIME_PERIOD", "OBS_VALUE"} <= names, any(map(_PERIOD.fullmatch, names))
    if not (is_long or is_wide) or names & _OTHER_PUBLISHERS_COLUMNS or sdmx.agency(sheet, at) not in (None, "IMF"):
        return False
    return "SERIES_CODE" in names or (
        {"COUNTRY", "INDICATOR"} <= names and (is_long or bool(names & {"DATASET", "FREQUENCY", "SCALE"}))
    )


def _describe(records: Records) -> dict[str, "pd.Series[str]"]:
    """Each row's country and indicator, from whichever columns name them. A code such as DEU.NGDP.A names both."""
    parts = records.text("SERIES_CODE").str.extract(r"^([^.]+)\.(.+)\.[^.]+$")
    area = records.text("COUNTRY.ID").fillna(parts[0]).fillna(statistics.codes(records, "COUNTRY"))
    records.cells["COUNTRY"] = area
    name = records.text("INDICATOR")
    known = name.map({text: _CODES_BY_NAME.get(label(text)) for text in name.dropna().unique()}).astype("str")
    coded = statistics.codes(records, "INDICATOR")
    # Some datasets have further dimensions, between the indicator and the frequency.
    columns = [str(column) for column in records.cells]
    if {"INDICATOR", "FREQUENCY"} <= set(columns):
        further = columns[columns.index("INDICATOR") + 1 : columns.index("FREQUENCY")]
        for column in (column for column in further if re.fullmatch("[A-Z_]+", column) and "INDICATOR" not in column):
            coded = coded + "." + statistics.codes(records, column)
    code = parts[1].fillna(records.text("INDICATOR.ID")).fillna(known).fillna(coded).astype("str")
    records.fault(code == "", None, "the row names no indicator")
    return {
        "country": statistics.countries(records, "COUNTRY"),
        "code": code,
        "name": name.where(name != code),
        "unit": records.text("UNIT"),
        "last_actual": records.text("LATEST_ACTUAL_ANNUAL_DATA").str.extract(r"(\d{4})")[0],
        "published": records.text("PUBLICATION_DATE").str.extract(r"(\d{4})")[0],
    }


def _observations(records: Records, document: Document) -> Reading:
    described = _describe(records)
    is_long, has_scale = bool(records.header("OBS_VALUE")), bool(records.header("SCALE"))
    if is_long:
        # A long file holds whole units, whatever its SCALE says.
        records.cells = records.cells.assign(**described)
        period, value = statistics.periods(records, "TIME_PERIOD"), records.numbers("OBS_VALUE", -1e20, 1e20)
        records.pass_over_missing("OBS_VALUE", value)
    else:
        if records.header("OBS_MEASURE"):
            records.pass_over(records.text("OBS_MEASURE").str.upper() != "OBS_VALUE", "OBS_MEASURE", "is not a value")
        records.missing |= {"--"}
        scale = records.parsed("SCALE", parse_scale).astype(float)
        periods = [str(name) for name in records.cells if _PERIOD.fullmatch(str(name))]
        records = records.melt(periods, {**described, "scale": scale})
        period = statistics.periods(records, "heading")
        value = records.numbers("value", -1e20, 1e20) * np.nan_to_num(records.numbers("scale"), nan=1.0)
    cells = records.cells.astype(dict.fromkeys(described, "str"))
    year, edition = period.str[:4].astype(float), _edition(cells, period, document)
    concept = cells["code"].map(_CONCEPTS).astype("str")
    if not is_long:
        lacks_scale = concept.isin(_SCALED) & np.isnan(records.numbers("scale"))
        cause = "some rows' SCALE is empty" if has_scale else "it has no column SCALE"
        for unscaled in concept[lacks_scale].unique():
            yield Notice(f"{_SCALED[unscaled]} where its scale is unknown: {cause}. Download it with that column.")
        concept = concept.mask(lacks_scale)
    last_actual = cells["last_actual"].astype(float).fillna(edition - 1 if edition else np.nan)
    if (concept.notna() & cells["last_actual"].isna()).any() and not cells["last_actual"].notna().any():
        assumed = f"years from {edition} are taken for projections" if edition else "every year is taken for an outturn"
        yield Notice(f"The file does not mark projections, so {assumed}. Download it with LATEST_ACTUAL_ANNUAL_DATA.")
    currency = _currencies(cells, edition or int(min(year.max() if year.notna().any() else 2000, clock.today().year)))
    yield from records.emit(
        "raw.series",
        series_id=cells["code"],
        series_name=cells["name"],
        concept=imf_indicators.usable(concept, period, currency, value),
        country=cells["country"],
        period=period,
        value=imf_indicators.in_whole_persons(concept, value),
        unit=cells["unit"],
        currency=currency,
        flag=pd.Series("e", index=period.index).where(year > last_actual),
    )


def _edition(cells: pd.DataFrame, period: "pd.Series[str]", document: Document) -> int | None:
    """The year of the edition: as it states, or as its name does, or five before the end of its projections."""
    if cells["published"].notna().any():
        return int(cells["published"].max())
    if dated := re.findall(r"(20\d\d)-[01]\d(?!\d)|WEO[A-Za-z]{3}(20\d\d)", document.name):
        return int("".join(dated[-1]))
    last_year = int(period.max()[:4]) if period.notna().any() else 0
    return min(last_year - _YEARS_PROJECTED, clock.today().year) if last_year > clock.today().year else None


def _currencies(cells: pd.DataFrame, edition: int) -> "pd.Series[str]":
    start = date(max(edition, 1900), 7, 1)
    national = {code: settled_currency(code, start, date.max) for code in cells["country"].dropna().unique()}
    currency = cells["country"].map(national).astype("str").where(cells["code"] == NATIONAL_GDP)
    return currency.mask(cells["code"] == DOLLAR_GDP, "USD")
