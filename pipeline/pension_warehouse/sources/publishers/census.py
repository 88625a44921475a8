"""The US Census Bureau's estimates of each state's population on 1 July: its NST-EST…-ALLDATA files."""

import re

from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader

_ESTIMATE = re.compile(r"popestimate(\d{4})")
_BREAKDOWNS = {"age", "sex", "race", "origin"}
# The smallest territory has tens of thousands of people, and the largest state tens of millions.
_FEWEST_PEOPLE, _MOST_PEOPLE = 10_000, 200_000_000
_ADVICE = "Download the states' totals, NST-EST…-ALLDATA.csv."


def read(document: Document) -> Reading:
    if (found := document.find("REGION", "DIVISION")) is None:
        return
    sheet, header_at = found
    years = {name: parts[1] for name in sheet.head[header_at] if (parts := _ESTIMATE.fullmatch(label(name)))}
    if not years:
        return
    if _BREAKDOWNS & sheet.labels[header_at]:
        raise document.not_needed(f"the Census Bureau's estimates by age, sex or race are not read. {_ADVICE}")
    table = sheet_records(document, sheet, header_at, only=("STATE", "NAME", *years))
    if lacking := [name for name in ("STATE", "NAME") if table.header(name) is None]:
        raise document.refusal(f"this looks like the Census Bureau's, but it has no column {lacking[0]}. {_ADVICE}")
    table.pass_over(table.text("STATE").isna() & table.text("NAME").isna(), None, "the row names no area")
    state_code = table.numbers("STATE")
    table.require("STATE", state_code, "the state's code")
    table.pass_over(state_code == 0, "NAME", "is not a state")
    table.require("NAME", table.text("NAME"), "the state's name")
    records = table.melt(list(years), {"state": table.text("NAME")})
    people = records.whole_numbers("value", _FEWEST_PEOPLE, _MOST_PEOPLE)
    yield from records.emit(
        "raw.region_series",
        concept="population",
        country="USA",
        region=records.text("state"),
        period=records.text("heading").map(years),
        value=people,
    )


PUBLISHER = Publisher(
    name="census",
    title="The US Census Bureau",
    credit="US Census Bureau, Population Estimates Program",
    rank=114,
    fills=("raw.region_series",),
    readers=(Reader(read),),
    advice=_ADVICE,
)
