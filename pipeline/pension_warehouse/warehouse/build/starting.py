"""Getting ready to build: reading the inputs, and making room for the private database."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.loader import load_catalog
from pension_warehouse.warehouse.ingest import stored_downloads
from pension_warehouse.warehouse.ingest.loading import Ingested, ingest
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.releases.lock import Announce
from pension_warehouse.workspace import Workspace


def read_inputs(
    snapshot: Snapshot, announce: Announce, *, force: bool = False, prunes_cache: bool = True
) -> tuple[Lineage, Ingested]:
    """The definitions are loaded first, as a fault in them is quicker to find."""
    lineage = Lineage(load_catalog(snapshot.user_sql, snapshot.settings.inputs, snapshot.checksums))
    ingested = ingest(snapshot, snapshot.workspace.state / "cache", force, announce, prunes_cache)
    if ingested.refused_downloads:
        for warning in stored_downloads.warnings(ingested.refused_downloads):
            announce(f"Warning: {warning}")
        # One of them may have been the only file of one of the user's own tables.
        names = [name for name in snapshot.checksums if name not in ingested.refused_downloads]
        lineage = Lineage(load_catalog(snapshot.user_sql, snapshot.settings.inputs, names))
    return lineage, ingested


@contextmanager
def staging_folder(workspace: Workspace) -> Iterator[Path]:
    """Empty, and removed afterwards unless it has become a release. The caller holds the writer's lock."""
    folder = workspace.state / "build"
    operating_system.remove_folder(folder)
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
