"""Building an archived release again in an empty folder. Nothing is downloaded, and no one is told."""

import os
import shutil
import tempfile
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from pension_warehouse import clock
from pension_warehouse.archiving.comparing import how_it_differs, why_it_differs
from pension_warehouse.archiving.descriptor import PackagedRelease, path_of_mart
from pension_warehouse.archiving.opening import Package
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import validate_settings
from pension_warehouse.settings.inputs import inputs_for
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
    # The archive does not hold these, and their checksums are not the archived ones.
    not_compared: list[str]


def require_empty(workspace: Workspace) -> None:
    """Other files may lie there, such as the archive itself."""
    for path in (workspace.raw.parent, workspace.sql, workspace.settings_file, workspace.state):
        if os.path.lexists(path):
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
    return Snapshot(inputs, settings, (), UserSql.find(workspace), recipe.today, workspace, {}, package.settings)


def _rebuild(release: PackagedRelease, snapshot: Snapshot, announce: Announce) -> Release:
    """A mart that reads meta.release sees the archived number and time. The file then gets the true time."""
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
            build.connection.execute("update meta.release set built_at = ?", [build.built_at.replace(tzinfo=None)])
            rebuilt = archive.add(finalise(build))
    install(rebuilt, archive)
    drop_unpublished(archive)
    return rebuilt


def _compare(package: Package, rebuilt: Release, missing: list[str], workspace: Workspace) -> Reproduction:
    tables = {name: TableResult.from_dict(record) for name, record in rebuilt.tables.items()}
    found = Reproduction([], {}, [])
    with tempfile.TemporaryDirectory(dir=workspace.state) as folder:
        for mart, sha256 in package.release.marts.items():
            archived = Path(folder) / path_of_mart(mart)
            if rebuilt.files.get(archived.name) == sha256:
                found.equal.append(mart)
            elif not package.has(path_of_mart(mart)):
                found.not_compared.append(mart)
            else:
                package.unpack(path_of_mart(mart), archived)
                if how := how_it_differs(archived, rebuilt.folder / archived.name):
                    found.differing.setdefault(why_it_differs(mart, package.release, tables, missing), {})[mart] = how
                else:
                    found.equal.append(mart)
    return found
