"""Building an archived release again in an empty folder. Nothing is downloaded, and no one is told."""

import os
import shutil
import tempfile
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from pension_warehouse import clock
from pension_warehouse.archiving.comparing import how_it_differs, why_it_differs
from pension_warehouse.archiving.descriptor import PackagedRelease, path_of_mart
from pension_warehouse.archiving.mart_files import checksum_of_rows, write_as_csv
from pension_warehouse.archiving.opening import Package
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import validate_settings
from pension_warehouse.settings.inputs import inputs_for
from pension_warehouse.sources.inputs import Found
from pension_warehouse.warehouse.build.builder import Build
from pension_warehouse.warehouse.build.finalising import finalise
from pension_warehouse.warehouse.build.starting import read_inputs, staging_folder
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.database import literal
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.ingest.snapshot import Input, Snapshot
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.lock import Announce, sole_writer
from pension_warehouse.warehouse.releases.publish import drop_unpublished, install
from pension_warehouse.warehouse.releases.recipe import RAW
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace, checksum


@dataclass(frozen=True)
class Reproduction:
    equal: list[str]
    # By the cause: each mart, and how it differs.
    differing: dict[str, dict[str, str]]
    # Those that this version builds, and of which the archive knows nothing.
    not_compared: list[str]


def require_empty(workspace: Workspace) -> None:
    """Other files may lie there, such as the archive itself."""
    for path in (workspace.raw.parent, workspace.sql, workspace.settings_file, workspace.state):
        if path.exists() or path.is_symlink():
            raise PensionsError(f"{path} exists already. Run this in an empty folder, or name a new one with --home.")


def supplied_files(release: PackagedRelease, files: list[Path]) -> dict[str, Path]:
    """By the path that each had in the release. A folder supplies whichever of its files match."""
    by_checksum: dict[str, Path] = {}
    for path in files:
        if not path.exists():
            raise PensionsError(f"--add {path}: there is no such file.")
        found = {checksum(each): each for each in (path, *path.rglob("*")) if each.is_file()}
        if not found.keys() & set(release.recipe.files.values()):
            raise PensionsError(
                f"--add {path}: no input of the release has its checksum, so it is another file or another edition. "
                "README.txt in the archive lists those that are left out."
            )
        by_checksum |= found
    return {name: by_checksum[sha256] for name, sha256 in release.recipe.files.items() if sha256 in by_checksum}


def reproduce(package: Package, supplied: dict[str, Path], workspace: Workspace, announce: Announce) -> Reproduction:
    """The folder becomes a workspace, in which the rebuilt release is the published one."""
    with sole_writer(workspace, announce):
        missing = _unpack(package, supplied, workspace)
        with clock.as_if_on(package.release.recipe.today):
            rebuilt = _rebuild(package.release, _snapshot(package, missing, workspace), announce)
        announce("Comparing the marts")
        return _compare(package, rebuilt, missing, workspace)


def missing_files(package: Package, supplied: dict[str, Path]) -> list[str]:
    return [name for name in package.release.recipe.files if not package.has(name) and name not in supplied]


def _unpack(package: Package, supplied: dict[str, Path], workspace: Workspace) -> list[str]:
    recipe = package.release.recipe
    workspace.raw.mkdir(parents=True)
    workspace.settings_file.write_text(recipe.settings, encoding="utf-8")
    for name in recipe.files:
        if package.has(name):
            package.unpack(name, workspace.home / name)
        elif name in supplied:
            (workspace.home / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(supplied[name], workspace.home / name)
    # So that a later refresh here finds the editions in the same order.
    for name, file in recipe.inputs.items():
        with suppress(OSError, OverflowError):
            os.utime(workspace.raw / name, (file.saved_at, file.saved_at))
    return missing_files(package, supplied)


def _snapshot(package: Package, missing: list[str], workspace: Workspace) -> Snapshot:
    """With each file's time and origin as they were recorded, and not as they are now."""
    recipe, settings = package.release.recipe, validate_settings(package.settings, workspace.settings_file.name)
    inputs = tuple(
        Input(
            name=name,
            path=workspace.raw / name,
            sha256=file.sha256,
            origin={str(column): text for column, text in file.origin.items()},
            mappings=inputs_for(settings.inputs, name),
            saved_at=file.saved_at,
        )
        for name, file in recipe.inputs.items()
        if f"{RAW}{name}" not in missing
    )
    if not inputs:
        raise PensionsError("The archive holds none of the release's inputs.")
    return Snapshot(
        inputs=inputs,
        settings=settings,
        skipped=tuple(Found(name, workspace.raw, reason) for name, reason in recipe.skipped.items()),
        user_sql=UserSql.find(workspace),
        today=recipe.today,
        workspace=workspace,
        damaged_downloads=recipe.damaged_downloads,
        given_settings=package.settings,
    )


def _rebuild(release: PackagedRelease, snapshot: Snapshot, announce: Announce) -> Release:
    """A mart that reads meta.release sees the archived number and time. The file then says what it is."""
    workspace, archive = snapshot.workspace, Archive(snapshot.workspace)
    lineage, ingested = read_inputs(snapshot, announce)
    lineage = Lineage(lineage.catalog.without_user_checks())
    announce("Building and checking tables")
    with staging_folder(workspace) as staging:
        path = staging / WAREHOUSE_FILE
        build = Build(path, snapshot, lineage, ingested, release.number, None, release.what_if, release.built_at)
        with closing(build):
            # The archive's SQL is a stranger's.
            build.connection.execute(f"set allowed_directories = [{literal(workspace.state)}]")
            build.connection.execute("set enable_external_access = false")
            list(build.make_up_to())
            build.built_at = datetime.now(UTC).replace(microsecond=0)
            relabel = "update meta.release set built_at = ?, is_reproduction = true"
            build.connection.execute(relabel, [build.built_at.replace(tzinfo=None)])
            rebuilt = replace(finalise(build), is_reproduction=True)
            rebuilt.write_manifest()
            rebuilt = archive.add(rebuilt)
    install(rebuilt, archive)
    drop_unpublished(archive)
    return rebuilt


def _compare(package: Package, rebuilt: Release, missing: list[str], workspace: Workspace) -> Reproduction:
    tables = {name: TableResult.from_dict(record) for name, record in rebuilt.tables.items()}
    unknown = sorted(name for name in tables if name.startswith("marts.") and name not in package.release.marts)
    found = Reproduction([], {}, unknown)
    with tempfile.TemporaryDirectory(dir=workspace.state) as folder:
        for mart in package.release.marts:
            try:
                how = _how_mart_differs(package, mart, rebuilt, Path(folder))
            except duckdb.Error:
                how = "cannot be compared, as the archive's copy is no Parquet file that we can read"
            if how:
                found.differing.setdefault(why_it_differs(mart, package.release, tables, missing), {})[mart] = how
            else:
                found.equal.append(mart)
    return found


def _how_mart_differs(package: Package, mart: str, rebuilt: Release, scratch: Path) -> str | None:
    archived, sha256 = scratch / path_of_mart(mart), package.release.marts[mart]
    ours = rebuilt.folder / archived.name
    if not ours.exists():
        return "was not built"
    if mart in package.release.left_out:
        return None if checksum_of_rows(ours) == sha256 else "has other rows, of which the archive has only a checksum"
    package.unpack(path_of_mart(mart), archived)
    write_as_csv(archived, scratch / "mart.csv")
    if checksum(scratch / "mart.csv") != package.checksum_of(path_of_mart(mart, "csv")):
        return "has a CSV file in the archive that is not the same as its Parquet file"
    return None if rebuilt.files[archived.name] == sha256 else how_it_differs(archived, ours)
