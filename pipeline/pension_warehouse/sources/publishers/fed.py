"""The Federal Reserve's financial accounts (Z.1): US public defined-benefit plans, in millions of dollars."""

import re
from typing import NamedTuple

import pandas as pd

from pension_warehouse.sources.cells.dates import parse_period
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service


class PensionSeries(NamedTuple):
    scheme: str
    concept: str


# "Total financial assets" includes the claim on the sponsor, so assets are entitlements less the unfunded part.
PENSION_SERIES = {
    "FL224190043": PensionSeries("state_local", "z1_entitlements"),
    "FL223073045": PensionSeries("state_local", "z1_unfunded"),
    "FL344190045": PensionSeries("federal", "z1_entitlements"),
    "FL343073045": PensionSeries("federal", "z1_unfunded"),
}
_CODE = re.compile(r"(?P<series>[A-Z]{2}\d{9})\.[QA]")
_HEADER_CHARACTERS = 2000
_OTHER_TABLES = (
    "of the Federal Reserve's Z.1 only the tables of government defined-benefit plans are read: L.119.b and L.120.b."
)


def read(document: Document) -> Reading:
    if not _CODE.search(document.text[:_HEADER_CHARACTERS].upper()) and not document.is_workbook:
        return
    if (found := document.find("date")) is None:
        if _CODE.match(document.text):
            raise document.not_needed(f"this is a data dictionary, and {_OTHER_TABLES}")
        return
    names = found[0].head[found[1]]
    codes = {name: parts["series"] for name in names if (parts := _CODE.fullmatch(name.upper()))}
    wanted = {name: code for name, code in codes.items() if code in PENSION_SERIES}
    if codes and not wanted:
        raise document.not_needed(_OTHER_TABLES)
    for name, code in wanted.items():
        records = sheet_records(document, *found, only=("date", name))
        records.missing |= {"nd"}
        period = records.parsed("date", lambda text: parse_period(text.replace(":", "-")))
        records.require("date", period, "a quarter")
        yield from emit_pension_series(records, name, name.upper(), code, pd.Series(period, dtype="str"))


def emit_pension_series(records: Records, column: str, series_id: str, code: str, period: "pd.Series[str]") -> Reading:
    """FRED republishes these series, so its reader comes here too."""
    millions = records.numbers(column, -1e12, 1e12)
    records.pass_over_missing(column, millions)
    return records.emit(
        "raw.series",
        series_id=series_id,
        **PENSION_SERIES[code]._asdict(),
        country="USA",
        period=period,
        value=millions * 1e6,
        unit="USD",
        currency="USD",
    )


PUBLISHER = Publisher(
    name="fed",
    title="The Federal Reserve's financial accounts, Z.1",
    credit="Board of Governors of the Federal Reserve System, Financial Accounts of the United States",
    rank=110,
    fills=("raw.series",),
    # Early, because its archives are large and it knows a file without loading all of it.
    readers=(Reader(read, turn=30),),
    bundles_other_files=True,
    # The address is that of a page, which links to the files.
    service=Service(
        name="fed",
        base_url="https://www.federalreserve.gov",
        path="/releases/z1/",
        may_hold_plans=True,
        max_data_age_days=800,
    ),
)
