"""Eurostat's layouts, each brought to a row per observation: TSV, SDMX-CSV, JSON-stat, labelled CSV and workbooks.

The `eurostat` packages of R and Python save two more: R's is like SDMX-CSV, and Python's like TSV.
"""

import math
import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import json_records, sheet_records
from pension_warehouse.sources.publisher import GDP_ADVICE, Publisher, Reader, Service
from pension_warehouse.sources.publishers import eurostat_series, eurostat_workbook, statistics
from pension_warehouse.sources.publishers.sdmx import column_codes, find_codes

# As in `freq,unit,geo\TIME_PERIOD`. Python gives each dimension a column, which leaves `geo\TIME_PERIOD`.
_KEY = re.compile(r"([\w ]+(?:,[\w ]+)*)\\(TIME[_ ]PERIOD|time|geo)", re.I)
# What pandas and R call the numbers of the rows, once they have read a file that they saved.
_ROW_NUMBERS = re.compile(r"unnamed(: ?[\d.]+)?|index|level_0|x(\.?\d)?|v1|\.\.\.\d", re.I)
_ENVELOPE = {"dataflow", "last update", "last_update", "structure", "structure_id", "structure_name", "action"}
# By our name for each column, its names in SDMX-CSV, in labelled CSV and in R.
_OBSERVATION = {
    "time": ("time_period", "time"),
    "value": ("obs_value", "value", "values"),
    "flag": ("obs_flag", "flag and footnotes", "flags"),
}
_ATTRIBUTES = {"conf_status", *(name for names in _OBSERVATION.values() for name in names)}
_CODE = r"[A-Z0-9_.-]+"
_REMARKS = re.compile(r"(notes?|remarks?|comments?|checked( by)?|my .*)")
_FLAGS = r"\s+[A-Za-z@][A-Za-z@ ]*$"


@dataclass(frozen=True)
class _Observations:
    """Records with columns `time`, `value`, `flag`, `geo` and the other dimensions."""

    records: Records
    dimensions: list[str]
    dataset: str | None = None


def read(document: Document) -> Reading:
    tables = list(eurostat_workbook.tables_in(document))
    for table in tables:
        yield from eurostat_series.read(table.records, table.dataset, table.dimensions)
    if tables:
        return
    if found := _json_stat(document) or _wide(document) or _csv(document):
        # Only SDMX-CSV and JSON-stat name their dataset; Eurostat names the file after it.
        stem = re.sub(r"^estat_|(_\d+_data|_tabular|_linear|\..*)+$", "", PurePosixPath(document.name).name.lower())
        others = [name for name in found.dimensions if name != "geo"]
        yield from eurostat_series.read(found.records, (found.dataset or stem).lower(), others)


def _wide(document: Document) -> _Observations | None:
    headers = ((sheet, at, cell) for sheet in document.sheets for at, row in enumerate(sheet.head) for cell in row)
    keys = [(sheet, at, key) for sheet, at, cell in headers if (key := _KEY.fullmatch(cell))]
    if not keys:
        return None
    # A TSV file that is split at its commas can show the end of its key too.
    sheet, at, key = max(keys, key=lambda found: len(found[2][0]))
    *names, across = (name.lower().replace(" ", "_").removesuffix("_period") for name in [*key[1].split(","), key[2]])
    wide, key_column = sheet_records(document, sheet, at), key[0]
    columns = [str(name) for name in wide.cells if not _ROW_NUMBERS.fullmatch(str(name))]
    if len(names) > 1:
        packed = wide.text(key_column).fillna("")
        wide.fault(packed.str.count(",") != len(names) - 1, key_column, f"does not have {len(names)} parts")
        parts = packed.str.split(",", expand=True).reindex(columns=range(len(names)))
        dimensions, others = {name: parts[at] for at, name in enumerate(names)}, []
    else:
        # Countries' columns, unlike periods', can be told from the dimensions only by their place.
        beside = columns[: columns.index(key_column)] if across == "geo" else columns
        others = [name for name in beside if name != key_column and not name[0].isdigit()]
        dimensions = {name.lower(): wide.text(name) for name in others} | {names[0]: wide.text(key_column)}
    headings = [
        name
        for name in columns
        if name not in (key_column, *others) and not name.endswith("_flag") and (across == "geo" or name[0].isdigit())
    ]
    if not headings or not {"geo", "time"} <= {*dimensions, across} or len(dimensions) < 2:
        return None
    for heading in headings:
        # Python puts the flag of 2020_value in 2020_flag.
        if (flags := heading.removesuffix("_value") + "_flag") in columns:
            flagged = wide.cells[heading] + " " + wide.cells[flags]
            wide.cells[heading] = wide.cells[heading].mask(flagged.str.contains(r"\d\W?" + _FLAGS), flagged)
        wide.cells[heading] = wide.cells[heading].str.replace(r"^:.*", ":", regex=True)
    records = wide.melt(headings, dimensions)
    records.cells[across] = records.cells["heading"].str.removesuffix("_value")
    records.cells["flag"] = records.cells["value"].str.extract(f"({_FLAGS})")[0].str.strip()
    records.cells["value"] = records.cells["value"].str.replace(_FLAGS, "", regex=True)
    added = [name for name in map(str.lower, others) if name != "geo" and _is_users_own(records, name)]
    return _Observations(records, [name for name in (*dimensions, across) if name not in ("time", *added)])


def _csv(document: Document) -> _Observations | None:
    found = (
        find_codes(document, "geo", "TIME_PERIOD", "OBS_VALUE")
        or document.find("GEO", "TIME", "Value")
        or document.find("geo", "TIME_PERIOD", "values")
        or document.find("geo", "time", "values")
    )
    if found is None:
        return None
    sheet, at = found
    names = _code_columns(sheet, at)
    records = sheet_records(document, sheet, at, names=names)
    flow = records.header("dataflow", "structure_id")
    dataset = re.search(r":(\w+)", str(records.cells[flow].iloc[0])) if flow and len(records) else None
    for name, options in _OBSERVATION.items():
        records.cells[name] = records.text(records.header(*options) or "").fillna("")
    # R writes NA in an empty cell.
    records.cells["flag"] = records.cells["flag"].replace("NA", "")
    dimensions = [
        name
        for name in names
        if name and label(name) not in map(label, _ENVELOPE | _ATTRIBUTES) and not name.endswith("_label")
    ]
    dimensions = [name for name in dimensions if name == "geo" or not _is_users_own(records, name)]
    return _Observations(records, dimensions, dataset and dataset[1])


def _is_users_own(records: Records, column: str) -> bool:
    """A dimension has values and, where countries are given by their codes, codes."""
    cells = statistics.codes(records, column)[records.text("time").notna()]
    is_coded = statistics.codes(records, "geo").str.fullmatch(_CODE).all()
    return bool(
        _REMARKS.fullmatch(column)
        or _ROW_NUMBERS.fullmatch(column)
        or (cells == "").all()
        or (is_coded and not cells.str.fullmatch(_CODE).any())
    )


def _code_columns(sheet: Sheet, at: int) -> list[str]:
    """Column names in lower case. Where a label column follows each code column, the labels are blanked out."""
    header = column_codes(sheet.head[at])
    paired = "STRUCTURE_NAME" in map(str.upper, header)
    return ["" if paired and not re.fullmatch("[a-z0-9_]+|[A-Z_]+", name) else name.lower() for name in header]


def _json_stat(document: Document) -> _Observations | None:
    content = document.json
    if not isinstance(content, dict) or not {"id", "size", "dimension", "value"} <= content.keys():
        return None
    try:
        names = [name.lower() for name in content["id"]]
        categories = [_categories(content["dimension"][name]["category"]) for name in content["id"]]
        values, flags = _by_position(content["value"]), _by_position(content.get("status", {}))
        strides = [math.prod(map(len, categories[at + 1 :])) for at in range(len(names))]
        if not {"geo", "time"} <= set(names) or not all(0 <= at < strides[0] * len(categories[0]) for at in values):
            raise ValueError("its values do not fit dimensions that include geo and time")
        rows = [
            {
                name: codes[at // stride % len(codes)]
                for name, codes, stride in zip(names, categories, strides, strict=True)
            }
            | {"value": value, "flag": flags.get(at)}
            for at, value in sorted(values.items())
        ]
        dataset = str(content.get("extension", {}).get("id", ""))
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise document.refusal(f"this is not a JSON-stat dataset from Eurostat: {error}. Download it again.") from None
    records = json_records(document, pd.DataFrame(rows, columns=[*names, "value", "flag"], dtype=object))
    return _Observations(records, [name for name in names if name != "time"], dataset)


def _categories(category: dict[str, Any]) -> list[str]:
    index = category.get("index", list(category.get("label", ())))
    return sorted(index, key=index.__getitem__) if isinstance(index, dict) else list(index)


def _by_position(values: Any) -> dict[int, Any]:
    if isinstance(values, str):
        return {}
    return {int(at): value for at, value in (values.items() if isinstance(values, dict) else enumerate(values))}


PUBLISHER = Publisher(
    name="eurostat",
    title="Eurostat",
    credit="Eurostat",
    citation="Eurostat, which is not responsible for our changes to its data",
    rank=60,
    fills=("raw.series", "raw.population", "raw.mortality"),
    readers=(Reader(read, turn=100),),
    date_order="day_first",
    advice=f"Download nasa_10_pens1, gov_10dd_edpt1 or nama_10_gdp, with codes and no other column. {GDP_ADVICE}",
    service=Service(
        name="eurostat",
        base_url="https://ec.europa.eu",
        path="/eurostat/api/dissemination/sdmx/2.1/data/{id}/{key}",
        parameters={"format": "TSV", "compressed": "true"},
        empty=(400, r'"id"\s*:\s*"?100\b|NO_RESULTS'),
        codes_path="/eurostat/api/dissemination/sdmx/2.1/contentconstraint/ESTAT/{id}",
        # It queues requests that come at the same time.
        requests_at_once=1,
        may_hold_plans=True,
    ),
)
