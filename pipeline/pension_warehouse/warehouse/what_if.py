"""A build with other settings or inputs, which is checked and kept under a name, but never published."""

import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.settings import GivenSettings, read_settings, validate_settings
from pension_warehouse.settings.overrides import overridden
from pension_warehouse.sources.inputs import Found, all_files, as_if_copied
from pension_warehouse.warehouse.build.builder import Build
from pension_warehouse.warehouse.build.finalising import finalise
from pension_warehouse.warehouse.build.starting import read_inputs, staging_folder
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.releases.archive import Archive, Release, pins_in
from pension_warehouse.warehouse.releases.kept_files import drop_unneeded_files, keep_file
from pension_warehouse.warehouse.releases.lock import Announce, sole_writer
from pension_warehouse.warehouse.releases.names import check_name, folder_named, kept_release
from pension_warehouse.workspace import BUNDLED, WAREHOUSE_FILE, Workspace


def build_what_if(
    workspace: Workspace,
    name: str,
    assignments: list[str],
    settings_file: Path | None,
    files: list[Path],
    announce: Announce,
) -> Release:
    """From the workspace as it stands, with these changes. It takes the place of any what-if of the same name."""
    check_name(name)
    archive = Archive(workspace)
    own_settings = read_settings(workspace.settings_file)
    validate_settings(own_settings, workspace.settings_file.name)
    given, added = overridden(own_settings, settings_file, assignments), _as_inputs(files, workspace)
    # Before the lock, which would begin a workspace in any folder.
    kept_release(archive, None)
    with sole_writer(workspace, announce), staging_folder(workspace) as staging:
        published, earlier = archive.published(), _what_if_to_replace(archive, name)
        assert published
        if not published.is_made_from(Snapshot.take(workspace)):
            announce(
                f"Warning: the inputs, settings or code have changed since release {published.number}, and the what-if "
                "has those changes too. To see its own effect alone, run `pensions refresh` first."
            )
        snapshot = _snapshot_with(workspace, given, added)
        lineage, ingested = read_inputs(snapshot, announce, prunes_cache=False)
        announce("Building and checking tables")
        path = staging / WAREHOUSE_FILE
        with closing(Build(path, snapshot, lineage, ingested, published.number, published, what_if=name)) as build:
            list(build.make_up_to())
            built = finalise(build)
        for file in added:
            keep_file(file.path, snapshot.checksums[file.name], workspace)
        if earlier:
            operating_system.remove_folder(earlier)
        archive.what_if_folder.mkdir(exist_ok=True)
        what_if = replace(built, folder=operating_system.rename_folder(staging, archive.what_if_folder / name))
        drop_unneeded_files(archive)
        return what_if


def _what_if_to_replace(archive: Archive, name: str) -> Path | None:
    folder = folder_named(archive, name)
    if folder and (pins := pins_in(folder)):
        raise PensionsError(f"{name} names a pinned release. Choose another name, or run `pensions unpin {pins[0]}`.")
    return folder


def _as_inputs(files: list[Path], workspace: Workspace) -> list[Found]:
    """Each takes the place of the user's input of the same file name, in whichever folder, and so gets its mapping."""
    own = [file.name for file in all_files(workspace) if not file.name.startswith(("pulled/", f"{BUNDLED.name}/"))]
    added: dict[str, Found] = {}
    for path in files:
        if not path.is_file():
            raise PensionsError(f"--add {path}: there is no such file.")
        file = as_if_copied(path)
        namesakes = [name for name in own if f"/{name}".endswith(f"/{file.name}")]
        if len(namesakes) > 1:
            chosen = [name for name in namesakes if "/" in name and path.resolve().as_posix().endswith(f"/{name}")]
            if not chosen:
                raise PensionsError(
                    f"--add {path}: it could replace {' or '.join(map(locate, namesakes))}. Put it in a folder of the "
                    "same name as the one to replace, or rename it to add it."
                )
            namesakes = [max(chosen, key=len)]
        file = file._replace(name=namesakes[0]) if namesakes else file
        if file.name in added:
            raise PensionsError(f"--add {path}: {added[file.name].path} has the same name. Rename one of them.")
        added[file.name] = file
    return list(added.values())


def _snapshot_with(workspace: Workspace, given: GivenSettings, added: list[Found]) -> Snapshot:
    """An added file counts as saved last, as it would if it were copied in, and so is the latest edition."""
    snapshot, names = Snapshot.take(workspace, given, added), {file.name for file in added}
    for file in snapshot.skipped:
        if file.name in names:
            raise PensionsError(
                f"--add {file.path}: as {locate(file.name)} it would not be read. {file.skipped_because}"
            )
    inputs = (replace(file, saved_at=time.time()) if file.name in names else file for file in snapshot.inputs)
    return replace(snapshot, inputs=tuple(inputs))
