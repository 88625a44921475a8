"""Turning a checked build into a release."""

import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import duckdb

from pension_warehouse import __version__, operating_system
from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.build import Build
from pension_warehouse.warehouse.database import identifier, in_one_transaction, lift_memory_limit, literal
from pension_warehouse.warehouse.releases import FORMAT_VERSION, UNPUBLISHED, Archive, Release
from pension_warehouse.warehouse.source_versions import source_versions
from pension_warehouse.warehouse.versions import code_checksum
from pension_warehouse.workspace import WAREHOUSE_FILE, checksum


def start_sealing(build: Build, staging: Path, previous: Release | None) -> None:
    """Have each table's comments, and each mart's Parquet file, written whenever the build leaves a core idle."""

    def finish(name: str, connection: duckdb.DuckDBPyConnection) -> None:
        table = build.declared[name]
        _add_comments(connection, table)
        if table.schema != "marts":
            return
        path = _parquet_file(staging, table)
        if previous and build.is_reused(name):
            shutil.copyfile(previous.folder / path.name, path)
        else:
            _write_parquet(connection, table, path)

    for name, table in build.catalog.tables.items():
        if table.schema != "raw":
            build.when_idle(name, partial(finish, name))


def seal(build: Build, staging: Path, archive: Archive) -> Release:
    """Finish what `start_sealing` began, add the manifest, and move the build into the archive."""
    passed = {name for name, built in build.tables.items() if not any(outcome.blocks for outcome in built.outcomes)}
    if unchecked := sorted(build.catalog.tables.keys() - passed):
        raise PensionsError(f"These tables have not passed their checks: {', '.join(unchecked)}.")
    build.finish()
    # The Parquet files are flushed and read back while the database is written.
    with ThreadPoolExecutor(2) as helpers:
        finished = {
            path.name: (helpers.submit(operating_system.flush, path), helpers.submit(checksum, path))
            for path in _whole_files(build, staging)
        }
    for flushed, _ in finished.values():
        flushed.result()
    release = Release(
        folder=staging,
        format_version=FORMAT_VERSION,
        number=build.number,
        built_at=build.built_at.isoformat(),
        fingerprint=build.snapshot.fingerprint,
        code_version=__version__,
        code_sha256=code_checksum(),
        settings=build.snapshot.settings.affecting_results(),
        inputs=build.snapshot.checksums,
        tables={name: asdict(built) for name, built in build.tables.items()},
        files={name: summed.result() for name, (_, summed) in finished.items()},
        own_sql=build.snapshot.own_sql.checksums,
        publishers=build.ingested.publishers,
        sources=source_versions(build.snapshot, build.ingested.publishers),
    )
    release.write_manifest()
    (staging / UNPUBLISHED).touch()
    archive.folder.mkdir(exist_ok=True)
    return replace(release, folder=operating_system.rename_folder(staging, archive.folder / str(release.number)))


def _add_comments(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    comments = [f"comment on table {table.name} is {literal(table.comment)}"] + [
        f"comment on column {table.name}.{identifier(column.name)} is {literal(column.comment)}"
        for column in table.columns
        if column.comment
    ]
    in_one_transaction(connection, ["; ".join(comments)])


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


def _parquet_file(staging: Path, mart: Table) -> Path:
    return staging / f"{mart.short_name}.parquet"


def _whole_files(build: Build, staging: Path) -> Iterator[Path]:
    """Yields each once it is whole, and closes the database."""
    yield from (_parquet_file(staging, mart) for mart in build.catalog.marts.values())
    lift_memory_limit(build.connection)
    build.connection.execute("checkpoint")
    build.connection.close()
    yield staging / WAREHOUSE_FILE
