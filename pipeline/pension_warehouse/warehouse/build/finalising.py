"""Turning a checked build into a release."""

import shutil
from dataclasses import asdict
from functools import partial
from pathlib import Path

import duckdb

from pension_warehouse import __version__, operating_system
from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.build.builder import Build, naming_failures
from pension_warehouse.warehouse.database import (
    identifier,
    in_one_transaction,
    interruptibly,
    lift_memory_limit,
    literal,
)
from pension_warehouse.warehouse.graph.versions import code_checksum
from pension_warehouse.warehouse.ingest.source_versions import source_versions
from pension_warehouse.warehouse.releases.archive import FORMAT_VERSION, Release
from pension_warehouse.warehouse.releases.recipe import Recipe
from pension_warehouse.workspace import WAREHOUSE_FILE, checksum


def finalise(build: Build) -> Release:
    """Add the comments, the Parquet files and the manifest to the build's folder."""
    passed = {name for name, result in build.tables.items() if not result.is_blocked}
    if unchecked := sorted(build.catalog.tables.keys() - passed):
        raise PensionsError(f"These tables have not passed their checks: {', '.join(unchecked)}.")
    connection, staging, files = build.connection, build.folder, []
    in_one_transaction(connection, [_comments(table) for table in build.declared.values() if table.schema != "raw"])
    for mart in build.catalog.marts.values():
        files.append(path := staging / f"{mart.short_name}.parquet")
        if build.previous and build.tables[mart.name].reused:
            shutil.copyfile(build.previous.folder / path.name, path)
        else:
            with naming_failures(mart):
                interruptibly(connection, partial(_write_parquet, connection, mart, path))
    lift_memory_limit(connection)
    connection.execute("checkpoint")
    connection.close()
    files.append(staging / WAREHOUSE_FILE)
    for path in files:
        operating_system.flush(path)
    release = Release(
        folder=staging,
        format_version=FORMAT_VERSION,
        number=build.number,
        built_at=build.built_at.isoformat(),
        fingerprint=build.snapshot.fingerprint(build.ingested.publishers),
        code_version=__version__,
        code_sha256=code_checksum(),
        settings=build.snapshot.settings.affecting_results(),
        inputs=build.snapshot.checksums,
        tables={name: asdict(built) for name, built in build.tables.items()},
        files={path.name: checksum(path) for path in files},
        own_sql=build.snapshot.user_sql.checksums,
        publishers=build.ingested.publishers,
        sources=source_versions(build.snapshot, build.ingested.publishers),
        recipe=Recipe.of(build.snapshot).model_dump(mode="json"),
        what_if=build.what_if,
    )
    release.write_manifest()
    return release


def _comments(table: Table) -> str:
    comments = [f"comment on table {table.name} is {literal(table.comment)}"] + [
        f"comment on column {table.name}.{identifier(column.name)} is {literal(column.comment)}"
        for column in table.columns
        if column.comment
    ]
    return "; ".join(comments)


def _write_parquet(connection: duckdb.DuckDBPyConnection, mart: Table, path: Path) -> None:
    try:
        connection.execute(f"copy {mart.name} to {literal(path)} (format parquet)")
    except duckdb.IOException as error:
        # DuckDB raises this for a failure of the disk too.
        _, is_about_a_value, values = str(error).partition("Parquet files do not support ")
        if not is_about_a_value:
            raise
        raise PensionsError(
            f"{mart.file}: {mart.name} has {values}, which its Parquet file cannot hold. "
            "Give them as numbers or text, as date_diff('day', earlier, later) does."
        ) from None
