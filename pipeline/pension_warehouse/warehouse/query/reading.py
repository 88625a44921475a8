"""Read-only access to the published release, or any other that is kept."""

from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.database import literal, named_rows, open_read_only
from pension_warehouse.warehouse.releases.archive import Archive, pins_in, refuse_newer, release_title
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace


class DescribedColumn(NamedTuple):
    name: str
    type: str
    comment: str
    unit: str


class Described(NamedTuple):
    name: str
    comment: str
    columns: list[DescribedColumn]


def open_release(workspace: Workspace, wanted: int | str | None) -> duckdb.DuckDBPyConnection:
    """Any kept release or what-if, by number or name, or else the published release."""
    archive = Archive(workspace)
    if wanted is None:
        connection = open_published(workspace)
        pins = pins_in(archive.folder / str(_identity(connection)["release"]))
    else:
        release = kept_release(archive, wanted)
        connection, pins = open_read_only(release.warehouse), release.pins
    # A pin comes after the file is written, so the connection carries it.
    connection.execute(f"set variable release_pins = {literal(' '.join(pins))}")
    return connection


def _identity(connection: duckdb.DuckDBPyConnection) -> dict[str, Any]:
    return named_rows(connection, "select *, getvariable('release_pins') as pins from meta.release")[0]


def title_of(connection: duckdb.DuckDBPyConnection) -> str:
    """Such as `release 7 (budget-2027)`."""
    identity = _identity(connection)
    pins = (identity["pins"] or "").split()
    return release_title(identity["release"], identity.get("what_if"), pins, identity.get("is_reproduction", False))


def provenance_of(connection: duckdb.DuckDBPyConnection) -> str:
    """A sentence for whatever leaves the workspace. Numbers differ between workspaces, so it has the time too."""
    identity = _identity(connection)
    built = f"built on {identity['built_at']:%Y-%m-%d at %H:%M} UTC"
    return f"Pension Warehouse {identity['code_version']}, {title_of(connection)}, {built}."


def open_published(workspace: Workspace) -> duckdb.DuckDBPyConnection:
    """Open the published file or, while another program has it locked for writing, the archive's copy of it."""
    if not workspace.warehouse.exists():
        raise PensionsError(f"There is no warehouse in {workspace.home} yet. Run `pensions refresh` first.")
    try:
        connection = open_read_only(workspace.warehouse)
        versions = connection.execute("select format_version from meta.release").fetchall()
    except duckdb.Error as error:
        is_locked = "lock" in str(error).lower() or operating_system.refuses_readers(workspace.warehouse)
        release = Archive(workspace).published() if is_locked else None
        if release is None or not release.warehouse.exists():
            raise PensionsError(
                f"data/marts/{WAREHOUSE_FILE} cannot be opened: {error}\nRun `pensions refresh` to put it right."
            ) from None
        return open_read_only(release.warehouse)
    refuse_newer(max((version for (version,) in versions), default=0), f"data/marts/{WAREHOUSE_FILE}")
    return _archived_copy(connection, workspace) if operating_system.readers_block_writers() else connection


def _archived_copy(published: duckdb.DuckDBPyConnection, workspace: Workspace) -> duckdb.DuckDBPyConnection:
    """The same release from the archive, where a reader is not in a refresh's way. Failing that, `published`."""
    identity = "select release, built_at from meta.release"
    with suppress(duckdb.Error):
        rows = published.execute(identity).fetchall()
        for number, _ in rows:
            archived = open_read_only(Archive(workspace).folder / str(number) / WAREHOUSE_FILE)
            if archived.execute(identity).fetchall() == rows:
                published.close()
                return archived
            archived.close()
    return published


def run_query(connection: duckdb.DuckDBPyConnection, sql: str) -> duckdb.DuckDBPyConnection:
    """Run the user's SQL, which can neither change the warehouse nor touch another file."""
    _confine(connection)
    return connection.execute(sql)


def query_as_table(connection: duckdb.DuckDBPyConnection, sql: str, output: Path) -> Described:
    """The rows of the user's SQL, as a table in memory that may then be written to `output` and nowhere else."""
    connection.execute(f"set allowed_paths = [{literal(output)}]")
    _confine(connection)
    rows = connection.sql(sql)
    if rows is None:
        raise PensionsError('--sql gives no rows to export. Try "select * from marts.country_comparison".')
    rows.create("memory.main.query")
    created = connection.execute("select column_name, column_type from (describe memory.main.query)").fetchall()
    columns = [DescribedColumn(name, sql_type, "", "") for name, sql_type in created]
    return Described("memory.query", f"The rows of this query: {sql}", columns)


def _confine(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(
        "set enable_progress_bar = false; set enable_external_access = false; set lock_configuration = true"
    )


def describe_tables(connection: duckdb.DuckDBPyConnection) -> dict[str, Described]:
    """The tables as the file itself describes them, which may be an earlier version's."""
    rows = connection.execute("""
        select schema_name || '.' || table_name as name, coalesce(tables.comment, ''),
            list([column_name, data_type, coalesce(columns.comment, '')] order by column_index)
        from duckdb_tables() as tables
        join duckdb_columns() as columns using (database_name, schema_name, table_name)
        where database_name = 'warehouse' and regexp_full_match(schema_name || table_name, '\\w+')
        group by all order by name
    """).fetchall()
    units = {}
    if any(name == "meta.columns" for name, _, _ in rows):
        listed = connection.execute("select table_name, column_name, coalesce(unit, '') from meta.columns").fetchall()
        units = {(table, column): unit for table, column, unit in listed}

    def described(table: str, column: str, sql_type: str, comment: str) -> DescribedColumn:
        # A release without meta.columns states units only in its comments.
        return DescribedColumn(column, sql_type, comment, units.get((table, column), comment.partition("Unit: ")[2]))

    return {
        name: Described(name, comment, [described(name, *column) for column in columns])
        for name, comment, columns in rows
    }
