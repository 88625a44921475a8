"""What a release left out of its inputs: rows that were set aside, and downloads that could not be read."""

from typing import NamedTuple

import duckdb

from pension_warehouse.warehouse.ingest.stored_downloads import UNREADABLE


class RowsSetAside(NamedTuple):
    not_needed: int
    wrong: int


def rows_set_aside(connection: duckdb.DuckDBPyConnection) -> RowsSetAside | None:
    """None for a release of an earlier version, which did not tell the two kinds apart."""
    if not _has_column(connection, "rows_wrong"):
        return None
    (totals,) = connection.execute("select sum(rows_not_needed), sum(rows_wrong) from meta.sources").fetchall()
    return RowsSetAside(*totals)


def unreadable_downloads(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """The cause and the remedy, by the file's path below data/raw."""
    if not _has_column(connection, "skipped_because"):
        return {}
    query = "select source_file, note from meta.sources where skipped_because = ? order by source_file"
    return dict(connection.execute(query, [UNREADABLE]).fetchall())


def _has_column(connection: duckdb.DuckDBPyConnection, name: str) -> bool:
    return name in connection.sql("select * from meta.sources").columns
