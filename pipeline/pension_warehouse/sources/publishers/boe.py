"""The Bank of England's fitted curves: a row per day and a column per term, in per cent, compounded continuously."""

import re

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.sources.cells.numbers import EXACT
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Reading
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader

_SPOT_SHEET = re.compile(r"\d\. (\w+ )?spot curve")
_TERM = re.compile(r"\d{1,2}(\.\d+)?")
_SWAPS = {"curve_id": "boe-ois", "kind": "swap", "note": caveat("bank_of_england_rate", "OIS")}
_GILTS = {
    "curve_id": "boe-gilts",
    "kind": "government",
    "country": "GBR",
    "note": caveat("bank_of_england_rate", "gilt"),
}


def read(document: Document) -> Reading:
    for sheet in document.sheets if document.is_workbook else ():
        if _SPOT_SHEET.fullmatch((sheet.name or "").strip().casefold()) and (at := sheet.header("years")) is not None:
            yield from _curve(document, sheet, at)


def _curve(document: Document, sheet: Sheet, at: int) -> Reading:
    title = " ".join(cell for row in sheet.head[:at] for cell in row).casefold()
    # The commercial banks' curve is a nominal one too, and is no government's.
    if re.search(
        r"\breal\b|inflation|bank liability|commercial|\bblc\b", f"{title} {document.name.rpartition('/')[2]}", re.I
    ):
        raise document.not_needed("of the Bank of England's curves only OIS and nominal gilts are read.")
    if not re.search(r"\bois\b|nominal", title):
        raise document.refusal(
            f"sheet {sheet.name} does not say whether it is the OIS or the nominal gilt curve.", at + 1
        )
    names = ["day", *(name.removesuffix(EXACT) for name in sheet.head[at][1:])]
    terms = {name: round(float(name), 4) for name in names[1:] if _TERM.fullmatch(name)}
    wide = sheet_records(document, sheet, at, names=names)
    day = wide.dates("day", "day_first")
    wide.require("day", day, "a date")
    records = wide.melt(list(terms), {"day": day})
    yield from records.emit(
        "raw.rates",
        **(_SWAPS if "ois" in title.split() else _GILTS),
        currency="GBP",
        observation_date=records.cells["day"],
        tenor_years=records.cells["heading"].map(terms),
        rate=records.rates("value", per_cent=True),
        quote="zero",
        compounding="continuous",
    )


PUBLISHER = Publisher(
    name="boe",
    title="The Bank of England",
    credit="Bank of England, yield curves",
    restriction="Passing on the Bank of England's yield curves may need its permission.",
    rank=140,
    fills=("raw.rates",),
    # Early, because its archives are large and it knows a file without loading all of it.
    readers=(Reader(read, turn=20),),
    bundles_other_files=True,
)
