"""Eurostat's layouts, each brought to a row per observation: TSV, SDMX-CSV, JSON-stat, labelled CSV and workbooks."""

import math
import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import json_records, sheet_records
from pension_warehouse.sources.publisher import GDP_ADVICE, Publisher, Reader, Service
from pension_warehouse.sources.publishers import eurostat_series, eurostat_workbook, statistics
from pension_warehouse.sources.publishers.sdmx import column_codes, find_codes

_PACKED_KEY = re.compile(r"([\w ]+(?:,[\w ]+)+)\\(TIME[_ ]PERIOD|time|geo)", re.I)
_ENVELOPE = {"dataflow", "last update", "last_update", "structure", "structure_id", "structure_name", "action"}
_ATTRIBUTES = {"obs_value", "obs_flag", "conf_status", "flag and footnotes", "value", "time", "time_period"}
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
    if found := _json_stat(document) or _tsv(document) or _csv(document):
        # The TSV and labelled layouts do not name their dataset; Eurostat names the file after it.
        stem = re.sub(r"^estat_|(_\d+_data|_tabular|_linear|\..*)+$", "", PurePosixPath(document.name).name.lower())
        others = [name for name in found.dimensions if name != "geo"]
        yield from eurostat_series.read(found.records, (found.dataset or stem).lower(), others)


def _tsv(document: Document) -> _Observations | None:
    headers = ((sheet, at, cell) for sheet in document.sheets for at, row in enumerate(sheet.head) for cell in row)
    found = next(((sheet, at, packed) for sheet, at, cell in headers if (packed := _PACKED_KEY.fullmatch(cell))), None)
    if found is None:
        return None
    sheet, at, packed = found
    *names, across = (
        name.lower().replace(" ", "_").removesuffix("_period") for name in [*packed[1].split(","), packed[2]]
    )
    wide, key_column = sheet_records(document, sheet, at), packed[0]
    headings = [str(name) for name in wide.cells if name != key_column and (across == "geo" or str(name)[0].isdigit())]
    if not headings:
        return None
    key = wide.text(key_column).fillna("")
    wide.fault(key.str.count(",") != len(names) - 1, key_column, f"does not have {len(names)} parts")
    for heading in headings:
        wide.cells[heading] = wide.cells[heading].str.replace(r"^:.*", ":", regex=True)
    parts = key.str.split(",", expand=True).reindex(columns=range(len(names)))
    records = wide.melt(headings, {name: parts[at] for at, name in enumerate(names)})
    records.cells[across] = records.cells["heading"]
    records.cells["flag"] = records.cells["value"].str.extract(f"({_FLAGS})")[0].str.strip()
    records.cells["value"] = records.cells["value"].str.replace(_FLAGS, "", regex=True)
    return _Observations(records, [name for name in (*names, across) if name != "time"])


def _csv(document: Document) -> _Observations | None:
    found = find_codes(document, "geo", "TIME_PERIOD", "OBS_VALUE") or document.find("GEO", "TIME", "Value")
    if found is None:
        return None
    sheet, at = found
    names = _code_columns(sheet, at)
    records = sheet_records(document, sheet, at, names=names)
    flow = records.header("dataflow", "structure_id")
    dataset = re.search(r":(\w+)", str(records.cells[flow].iloc[0])) if flow and len(records) else None
    for name, options in {
        "time": "time_period|time",
        "value": "obs_value|value",
        "flag": "obs_flag|flag and footnotes",
    }.items():
        records.cells[name] = records.text(records.header(*options.split("|")) or "").fillna("")
    dimensions = [
        name for name in names if name and name not in _ENVELOPE | _ATTRIBUTES and not name.endswith("_label")
    ]
    dimensions = [name for name in dimensions if name == "geo" or not _is_users_own(records, name)]
    return _Observations(records, dimensions, dataset and dataset[1])


def _is_users_own(records: Records, column: str) -> bool:
    """A dimension has values and, where countries are given by their codes, codes."""
    cells = statistics.codes(records, column)[records.text("time").notna()]
    is_coded = statistics.codes(records, "geo").str.fullmatch(_CODE).all()
    return bool(
        _REMARKS.fullmatch(column) or (cells == "").all() or (is_coded and not cells.str.fullmatch(_CODE).any())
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
        may_hold_plans=True,
    ),
)
