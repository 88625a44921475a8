"""Putting a release where readers look, and clearing out the archive."""

import shutil
from contextlib import suppress
from pathlib import Path

import duckdb

from pension_warehouse import operating_system
from pension_warehouse.errors import FileInUse
from pension_warehouse.warehouse.database import open_read_only
from pension_warehouse.warehouse.releases.archive import UNPUBLISHED, Archive, Release, pins_in
from pension_warehouse.workspace import WAREHOUSE_FILE, checksum

_LOG_FILE = f"{WAREHOUSE_FILE}.wal"


def install(release: Release, archive: Archive) -> None:
    """Copy a release to data/marts. Renaming the database into place is the moment of publication.

    A file that is the same already is left alone, so whoever has it open is in nobody's way.
    """
    marts, outgoing = archive.workspace.marts, archive.published()
    changed = [name for name, expected in release.files.items() if not _has_checksum(marts / name, expected)]
    if (marts / _LOG_FILE).exists() and WAREHOUSE_FILE not in changed:
        changed.append(WAREHOUSE_FILE)
    # Releases whose publication was begun and not finished, which may have left some of their files.
    unfinished = archive.state().get("unfinished", [])
    earlier = [each for each in (outgoing, archive.last_installed(), *map(archive.get, unfinished)) if each]
    ours = {name for each in earlier for name in each.files} | set(archive.state().get("obsolete", []))
    if outgoing is None:
        ours.update(_parquet_files_of(archive.workspace.warehouse))
    obsolete = sorted(ours - release.files.keys())
    incoming = marts / ".incoming"
    operating_system.remove_folder(incoming)
    incoming.mkdir(parents=True)
    try:
        for name in changed:
            operating_system.flush(shutil.copyfile(release.folder / name, incoming / name))
        operating_system.wait_until_free(marts / name for name in (*changed, *obsolete, _LOG_FILE))
        archive.remember(unfinished=sorted({*unfinished, release.number}), obsolete=obsolete)
        if WAREHOUSE_FILE in changed:
            _set_edits_aside(archive, outgoing)
            operating_system.replace(incoming / WAREHOUSE_FILE, archive.workspace.warehouse)
        try:
            for name in changed:
                if name != WAREHOUSE_FILE:
                    operating_system.replace(incoming / name, marts / name)
            for name in obsolete:
                operating_system.remove(marts / name)
        except FileInUse as error:
            raise FileInUse(
                f"{error}\nThe database in data/marts is release {release.number}, but some Parquet files beside it "
                "are not. The next `pensions refresh` replaces them."
            ) from error
        operating_system.flush(marts)
    finally:
        shutil.rmtree(incoming, ignore_errors=True)
    archive.remember(published=release.number, unfinished=[], obsolete=[])


def finish_install(published: Release, archive: Archive) -> None:
    """Replace the Parquet files that a publication left old, if it was stopped after it had replaced the database."""
    state = archive.state()
    if (state.get("unfinished") or state.get("published") != published.number) and published.is_intact():
        install(published, archive)


def _parquet_files_of(warehouse: Path) -> list[str]:
    """By its marts' names. The file itself tells, even after .pensions and its manifests have been deleted."""
    with suppress(duckdb.Error), open_read_only(warehouse) as connection:
        marts = "from duckdb_tables() where database_name = 'warehouse' and schema_name = 'marts'"
        names = connection.execute(f"select table_name {marts} and regexp_full_match(table_name, '\\w+')").fetchall()
        return [f"{name}.parquet" for (name,) in names]
    return []


def _has_checksum(path: Path, expected: str) -> bool:
    return path.is_file() and checksum(path) == expected


def _set_edits_aside(archive: Archive, outgoing: Release | None) -> None:
    """Keep a published file that someone has written to. Left in place, its log would be replayed on the new one."""
    warehouse = archive.workspace.warehouse
    log = warehouse.with_name(_LOG_FILE)
    if warehouse.exists() and (log.exists() or not outgoing or checksum(warehouse) != outgoing.files[WAREHOUSE_FILE]):
        folder = archive.workspace.state / "edited"
        folder.mkdir(exist_ok=True)
        copy = shutil.copyfile(warehouse, folder / f"warehouse_{len(list(folder.glob('*.duckdb'))) + 1}.duckdb")
        if log.exists():
            shutil.copyfile(log, f"{copy}.wal")
    operating_system.remove(log)


def drop_unpublished(archive: Archive) -> None:
    """Remove every build that never reached data/marts, and unmark the one that did. The caller holds the lock."""
    for mark in archive.folder.glob(f"*/{UNPUBLISHED}"):
        if mark.parent.name == str(archive.published_number()):
            operating_system.remove(mark)
        else:
            # The mark goes last, so that a folder left half removed is still known for what it is.
            for path in set(mark.parent.iterdir()) - {mark}:
                operating_system.remove(path)
            operating_system.remove_folder(mark.parent)


def prune(archive: Archive, keep: int) -> None:
    """A release that someone is reading stays whole, until a later refresh finds it free. A pinned one always does."""
    published = archive.published_number()
    for number in archive.numbers()[:-keep]:
        folder = archive.folder / str(number)
        if number != published and not pins_in(folder) and all(map(operating_system.is_free, folder.glob("*"))):
            shutil.rmtree(folder, ignore_errors=True)
