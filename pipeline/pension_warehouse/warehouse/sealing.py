"""Turning a checked build into a release."""

import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from pathlib import Path

from pension_warehouse import __version__, operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.build import Build, naming_failures
from pension_warehouse.warehouse.database import lift_memory_limit, literal
from pension_warehouse.warehouse.releases import FORMAT_VERSION, UNPUBLISHED, Archive, Release
from pension_warehouse.warehouse.source_versions import source_versions
from pension_warehouse.warehouse.versions import code_checksum
from pension_warehouse.workspace import WAREHOUSE_FILE, checksum


def seal(build: Build, staging: Path, archive: Archive, previous: Release | None) -> Release:
    """Add the Parquet files and the manifest, and move the build into the archive."""
    passed = {name for name, built in build.tables.items() if not any(outcome.blocks for outcome in built.outcomes)}
    if unchecked := sorted(build.catalog.tables.keys() - passed):
        raise PensionsError(f"These tables have not passed their checks: {', '.join(unchecked)}.")
    build.stop()
    lift_memory_limit(build.connection)
    # Each file is flushed and read back while the next is written.
    with ThreadPoolExecutor(2) as helpers:
        finished = {
            path.name: (helpers.submit(operating_system.flush, path), helpers.submit(checksum, path))
            for path in _write_files(build, staging, previous)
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


def _write_files(build: Build, staging: Path, previous: Release | None) -> Iterator[Path]:
    """Yields each once it is whole, and closes the database."""
    for name, table in build.catalog.marts.items():
        path = staging / f"{table.short_name}.parquet"
        if previous and build.tables[name].reused:
            shutil.copyfile(previous.folder / path.name, path)
        else:
            with naming_failures(table):
                build.connection.execute(f"copy {name} to {literal(path)} (format parquet)")
        yield path
    build.connection.execute("checkpoint")
    build.connection.close()
    yield staging / WAREHOUSE_FILE
