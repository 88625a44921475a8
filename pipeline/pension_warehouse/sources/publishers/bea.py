"""The Bureau of Economic Analysis's GDP by state: table SAGDP1, with a column per year, alone or in its zip."""

import re
from pathlib import PurePosixPath

from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import find_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service

_TABLE = "SAGDP1"
# The table's other lines are real GDP, an index and the components of income.
_CURRENT_DOLLAR_LINE = 3
_UNIT = "Millions of current dollars"
# The nation's code is 0, and BEA's groups of states have codes from this one up.
_FIRST_GROUP_CODE = 90_000
# The zip has hundreds of these, which their names tell without reading them.
_OTHER_FILE = re.compile(r"SAGDP(?!1_.*\.csv$)\d+[A-Z]?_.*\.(csv|xml|html)", re.I)
_ADVICE = f"Download SAGDP.zip, or only its file {_TABLE}__ALL_AREAS."
_NOT_NEEDED = f"of BEA's regional accounts only the figures of table {_TABLE} are read. Remove this file. {_ADVICE}"


def read(document: Document) -> Reading:
    if _OTHER_FILE.fullmatch(PurePosixPath(document.name).name):
        raise document.not_needed(_NOT_NEEDED)
    if (table := find_records(document, "GeoFIPS", "LineCode")) is None:
        return
    if lacking := [name for name in ("GeoName", "TableName", "Description", "Unit") if table.header(name) is None]:
        raise document.refusal(f"this looks like a table of BEA's, but it has no column {lacking[0]}. {_ADVICE}")
    is_ours = table.parsed("TableName", label) == label(_TABLE)
    if len(table) and not is_ours.any():
        raise document.not_needed(_NOT_NEEDED)
    years = [str(name) for name in table.cells if re.fullmatch(r"\d{4}", str(name))]
    if not years:
        raise document.refusal(f"this is BEA's table {_TABLE}, but no column is headed by a year. {_ADVICE}")
    table.pass_over(table.text("GeoName").isna() & table.text("LineCode").isna(), None, "the row is a footnote")
    table.pass_over(~is_ours, "TableName", f"is not {_TABLE}")
    _keep_states_gdp(table)
    table.missing |= {"(na)", "(d)", "(nm)", "(l)", "(t)"}
    records = table.melt(years, {"state": table.text("GeoName").str.rstrip("* ")})
    millions = records.numbers("value", 1, 1e9)
    yield from records.emit(
        "raw.region_series",
        concept="gdp",
        country="USA",
        region=records.text("state"),
        period=records.text("heading"),
        value=millions * 1e6,
        currency="USD",
    )


def _keep_states_gdp(table: Records) -> None:
    line = table.numbers("LineCode")
    table.require("LineCode", line, "the line's number")
    table.pass_over(line != _CURRENT_DOLLAR_LINE, "LineCode", "is not the line of GDP in current dollars")
    # A spreadsheet keeps the quotation marks of a code that follows a space.
    table.cells["area code"] = table.strings("GeoFIPS").str.strip('" ')
    area = table.numbers("area code")
    table.require("GeoFIPS", area, "the area's code")
    table.pass_over((area == 0) | (area >= _FIRST_GROUP_CODE), "GeoName", "is not a state")
    table.require("GeoName", table.text("GeoName"), "the state's name")
    is_gdp = table.strings("Description").str.contains("GDP|gross domestic product", case=False)
    table.fault(~is_gdp, "Description", f"is not GDP, which line {_CURRENT_DOLLAR_LINE} should be")
    table.fault(table.parsed("Unit", label) != label(_UNIT), "Unit", f"is not {_UNIT.lower()}")


PUBLISHER = Publisher(
    name="bea",
    title="The US Bureau of Economic Analysis",
    credit="US Bureau of Economic Analysis, GDP by state",
    rank=112,
    fills=("raw.region_series",),
    # Before the readers that would parse each of the hundreds of files in its zip.
    readers=(Reader(read, turn=31),),
    date_order="month_first",
    advice=_ADVICE,
    bundles_other_files=True,
    service=Service(name="bea", base_url="https://apps.bea.gov", path="/regional/zip/SAGDP.zip", max_data_age_days=800),
)
