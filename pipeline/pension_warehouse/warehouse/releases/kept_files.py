"""The inputs and SQL that named releases keep. Each distinct file is stored once, under its checksum."""

import shutil
from contextlib import suppress
from datetime import datetime
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError, TransientError
from pension_warehouse.settings import Settings, without_defaults
from pension_warehouse.sources.inputs import Found, all_files
from pension_warehouse.warehouse.graph.user_sql import user_files
from pension_warehouse.warehouse.ingest.snapshot import Input
from pension_warehouse.warehouse.releases.archive import PIN, Archive, Release, pins_in
from pension_warehouse.warehouse.releases.recipe import Recipe, RecordedInput, settings_to_keep
from pension_warehouse.workspace import Workspace, checksum


def _store(workspace: Workspace) -> Path:
    return workspace.state / "kept_files"


def recipe_of(release: Release, workspace: Workspace) -> Recipe:
    """An earlier version's release recorded none. Its recipe is pieced together, and a pin then keeps that."""
    if release.recipe:
        return Recipe.model_validate(release.recipe)
    for name in release.pins:
        with suppress(ValidationError):
            return Recipe.model_validate_json((release.folder / f"{name}{PIN}").read_bytes())
    built_at = datetime.fromisoformat(release.built_at)
    inputs = {
        name: RecordedInput(sha256=sha256, saved_at=built_at.timestamp()) for name, sha256 in release.inputs.items()
    }
    for name, sha256 in release.inputs.items():
        with suppress(PensionsError, OSError):
            file = Input.take(Found(name, workspace.raw / name, None), workspace, Settings())
            if file.sha256 == sha256:
                inputs[name] = RecordedInput.of(file)
    settings = settings_to_keep(without_defaults(release.settings))
    return Recipe(today=built_at.date(), settings=settings, inputs=inputs, sql=release.own_sql)


def find_files(recipe: Recipe, workspace: Workspace) -> dict[str, Path]:
    """Those of its files that are still to be had: kept, in their place, or moved elsewhere in the workspace."""
    checksum_of = cache(lambda path: checksum(path) if path.is_file() else None)
    elsewhere = [*(file.path for file in all_files(workspace)), *(path for _, path in user_files(workspace))]
    found = {}
    for name, sha256 in recipe.files.items():
        for path in (_store(workspace) / sha256, workspace.home / name, *elsewhere):
            with suppress(PermissionError):
                if checksum_of(path) == sha256:
                    found[name] = path
                    break
    return found


def keep_file(path: Path, sha256: str, workspace: Workspace) -> None:
    kept = _store(workspace) / sha256
    if path == kept:
        return
    kept.parent.mkdir(exist_ok=True)
    partial = shutil.copyfile(path, kept.with_suffix(".partial"))
    if checksum(partial) != sha256:
        raise TransientError(f"{path} changed while it was being kept. Try again.")
    operating_system.flush(partial)
    operating_system.replace(partial, kept)


def drop_unneeded_files(archive: Archive) -> None:
    """While any named release cannot be read, nobody knows what is needed, and everything stays."""
    pinned = [folder for folder in archive.folder.glob("*/") if pins_in(folder)]
    needed: set[str] = set()
    for release in map(archive.read, [*pinned, *archive.what_if_folder.glob("*/")]):
        if release is None:
            return
        needed.update(release.inputs.values(), release.own_sql.values())
    for path in _store(archive.workspace).glob("*"):
        if path.name not in needed:
            operating_system.remove(path)
