"""Marts as CSV, Parquet or a workbook."""

import json
import math
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import quote

import xlsxwriter
from duckdb import DuckDBPyConnection

from pension_warehouse.errors import PensionsError
from pension_warehouse.report.csv_text import write_csv
from pension_warehouse.warehouse.database import count_rows, literal
from pension_warehouse.warehouse.query.reading import Described, provenance_of

SHEET_ROWS = 1_048_575


def _rows(connection: DuckDBPyConnection, table: Described) -> Iterator[tuple[Any, ...]]:
    result = connection.execute(f"select * from {table.name}")
    while page := result.fetchmany(10_000):
        yield from page


def export_csv(connection: DuckDBPyConnection, table: Described, path: Path) -> None:
    # The byte-order mark is what makes Excel read accents rightly.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        write_csv(file, [[column.name for column in table.columns]])
        write_csv(file, _rows(connection, table))


def describe_csv(connection: DuckDBPyConnection, table: Described, csv_name: str) -> str:
    """A CSV file has no room for its source, so that goes beside it, in the W3C's format for CSV on the Web."""
    columns = [{"titles": column.name, "dc:description": column.comment} for column in table.columns]
    description = {
        "@context": "http://www.w3.org/ns/csvw",
        "url": quote(csv_name),
        "dc:source": provenance_of(connection),
        "dc:description": table.comment,
        "tableSchema": {"columns": columns},
    }
    return json.dumps(description, indent=1, ensure_ascii=False)


def export_parquet(connection: DuckDBPyConnection, table: Described, path: Path) -> None:
    source = literal(provenance_of(connection))
    connection.execute(f"copy {table.name} to {literal(path)} (format parquet, kv_metadata {{source: {source}}})")


def export_workbook(connection: DuckDBPyConnection, tables: list[Described], path: Path) -> None:
    """A sheet for each table, and one of definitions. Text is always written as text, never as a formula or a link."""
    for table in tables:
        if count_rows(connection, table.name) > SHEET_ROWS:
            raise PensionsError(f"{table.name} has more rows than a sheet can hold. Export it as CSV or Parquet.")
    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
        for table, sheet_name in zip(tables, _sheet_names(tables), strict=True):
            formats = [_number_format(column.type, column.unit) for column in table.columns]
            widths = [
                max(len(column.name) + 3, 40 if column.name in _LONG_TEXT else 20 if "#,##0" in kind else 12)
                for column, kind in zip(table.columns, formats, strict=True)
            ]
            _write_sheet(
                book,
                sheet_name,
                [column.name for column in table.columns],
                _rows(connection, table),
                widths,
                formats,
            )
        definitions = [("", "", "", f"{provenance_of(connection)} An empty cell is unknown, not 0.")]
        for table in tables:
            definitions.append((table.name, "", "", table.comment))
            definitions += [(table.name, column.name, column.type, column.comment) for column in table.columns]
        _write_sheet(
            book, "Definitions", ["table", "column", "type", "meaning"], iter(definitions), [34, 40, 11, 130], ["@"] * 4
        )


_LONG_TEXT = ("plan_name", "note", "gap_reason", "item", "source_file", "table_name", "scheme_name")


def _sheet_names(tables: list[Described]) -> list[str]:
    """Excel allows 31 characters, no name twice, and no sheet named History."""
    names: list[str] = []
    for table in tables:
        name = table.name.partition(".")[2][:31]
        names.append(f"{name[:26]} ({len(names) + 1})" if name in (*names, "definitions", "history") else name)
    return names


def _as_cell(value: object) -> object:
    """An analyst's mart may hold what a sheet has no type for, such as a list or infinity. That is written as text."""
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)
    has_zone = isinstance(value, datetime) and value.tzinfo is not None
    return value if isinstance(value, str | int | date | None) and not has_zone else str(value)


def _number_format(sql_type: str, unit: str) -> str:
    if sql_type != "DOUBLE":
        return {"DATE": "yyyy-mm-dd", "TIMESTAMP": "yyyy-mm-dd hh:mm", "BIGINT": "0", "VARCHAR": "@"}.get(
            sql_type, "General"
        )
    if unit.startswith(("whole units", "euros", "US dollars", "money", "persons")):
        return "#,##0"
    return "0.00%" if unit.startswith("fraction") else "0.00" if unit else "0.000"


def _write_sheet(
    book: Any, name: str, header: list[str], rows: Iterator[tuple[Any, ...]], widths: list[int], formats: list[str]
) -> None:
    sheet = book.add_worksheet(name)
    styles = [book.add_format({"num_format": kind}) for kind in formats]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bg_color": "#DDEBF7", "bottom": 1}))
    sheet.freeze_panes(1, 0)
    number = 0
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(map(_as_cell, row)):
            if isinstance(value, str):
                # XlsxWriter would take text of this shape for its own markup.
                sheet.write_string(number, column, f"{value} " if value.startswith("<r>") else value, styles[column])
            elif value is not None:
                (sheet.write_datetime if isinstance(value, date) else sheet.write)(
                    number, column, value, styles[column]
                )
    sheet.autofilter(0, 0, number, len(header) - 1)
