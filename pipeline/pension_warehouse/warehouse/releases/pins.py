"""Pinning a release, so that it is never pruned and keeps its inputs, settings and SQL."""

from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.archive import PIN, Archive, Release, pins_in
from pension_warehouse.warehouse.releases.kept_files import drop_unneeded_files, find_files, keep_file, recipe_of
from pension_warehouse.warehouse.releases.names import check_name, folder_named, those_kept
from pension_warehouse.workspace import write_atomically


def pin(archive: Archive, name: str, release: Release) -> tuple[list[str], list[str]]:
    """Returns the files that are kept, and those that are no longer to be had. The caller holds the writer's lock."""
    check_name(name)
    if folder_named(archive, name) not in (None, release.folder):
        raise PensionsError(f"The name {name} is taken. Choose another, or free it with `pensions unpin {name}`.")
    recipe = recipe_of(release, archive.workspace)
    found = find_files(recipe, archive.workspace)
    for file, path in found.items():
        keep_file(path, recipe.files[file], archive.workspace)
    spelling = next((each for each in release.pins if each.lower() == name.lower()), name)
    write_atomically(release.folder / f"{spelling}{PIN}", recipe.model_dump_json().encode())
    return sorted(found), sorted(recipe.files.keys() - found.keys())


def unpin(archive: Archive, name: str) -> Path:
    """Takes a pin away, or else deletes the what-if of that name. Returns the release's folder."""
    folder = folder_named(archive, name)
    if folder is None:
        raise PensionsError(f"No release is named {name}. {those_kept(archive)}")
    pins = {each.lower(): each for each in pins_in(folder)}
    if name.lower() in pins:
        operating_system.remove(folder / f"{pins[name.lower()]}{PIN}")
    elif pins:
        raise PensionsError(f"What-if {name} is pinned as {', '.join(pins.values())}. Unpin that first.")
    else:
        operating_system.remove_folder(folder)
    drop_unneeded_files(archive)
    return folder
