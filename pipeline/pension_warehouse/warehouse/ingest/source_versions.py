"""Which publisher each input is from, and one version for each publisher's files and for the settings."""

import time
from contextlib import closing, suppress

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings
from pension_warehouse.sources.credits import BUILT_IN, USER, credited_with
from pension_warehouse.sources.readers import Skipped, read_file, refusing_the_unforeseen
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.graph import meta_tables
from pension_warehouse.warehouse.graph.loader import Catalog
from pension_warehouse.warehouse.graph.versions import digest
from pension_warehouse.warehouse.ingest.parsed_files import reader_version
from pension_warehouse.warehouse.ingest.snapshot import Input, Publishers, Snapshot

SETTINGS = "settings"
_SECONDS_TO_RECOGNISE_FILES = 20


def files_by_publisher(snapshot: Snapshot, publishers: Publishers) -> dict[str, list[Input]]:
    credited = [(file, credited_with(file.name, publishers[file.name])) for file in snapshot.inputs]
    return {name: [file for file, names in credited if name in names] for name in PUBLISHERS}


def source_versions(snapshot: Snapshot, publishers: Publishers) -> dict[str, str]:
    versions = {
        name: digest([(file.fingerprint, file.origin) for file in files], reader_version(name))
        if files or name == BUILT_IN
        else digest()
        for name, files in files_by_publisher(snapshot, publishers).items()
    }
    return versions | {SETTINGS: settings_version(snapshot.settings)}


def settings_read_by(table_name: str, catalog: Catalog) -> list[str]:
    """The settings' name as a source, if the table is made from them."""
    model = catalog.models.get(table_name)
    return [SETTINGS] if table_name == meta_tables.SETTINGS.name or (model and model.sections) else []


def settings_version(settings: Settings) -> str:
    """A mapping counts as a change to its files."""
    return digest(settings.affecting_results() | {"inputs": None})


def recognise_publishers(snapshot: Snapshot, known: Publishers) -> Publishers:
    """Without a refresh. A file that is not `known` from a release is read until its publisher shows.

    One that is refused, or that there is no time for, counts as the user's own until a refresh has read it.
    """
    deadline = time.monotonic() + _SECONDS_TO_RECOGNISE_FILES
    return {
        file.name: known[file.name] if file.name in known else _recognise(file, deadline) for file in snapshot.inputs
    }


def _recognise(file: Input, deadline: float) -> list[str]:
    if time.monotonic() < deadline:
        with suppress(PensionsError, OSError), refusing_the_unforeseen(file.name):
            try:
                with closing(read_file(file.name, file.path, file.mappings)) as pieces:
                    publisher, _ = next(pieces)
                    return [publisher]
            except Skipped:
                return []
    return [USER]
