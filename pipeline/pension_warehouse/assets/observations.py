"""What Dagster is told of each source: its files, its last download, its freshness and its version."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import dagster as dg

from pension_warehouse.assets.origins import PublisherEdges
from pension_warehouse.assets.specs import MOST_FILES_LISTED, as_table, source_key, source_specs
from pension_warehouse.errors import PensionsError
from pension_warehouse.sources.credits import BUILT_IN
from pension_warehouse.warehouse.graph.versions import digest
from pension_warehouse.warehouse.ingest.snapshot import Input, Publishers, Snapshot
from pension_warehouse.warehouse.ingest.source_versions import (
    SETTINGS,
    files_by_publisher,
    recognise_publishers,
    source_versions,
)
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.workspace import Workspace

DATA_VERSION = "dagster/data_version"


class _Observed(NamedTuple):
    version: str
    metadata: dict[str, Any]


def observe(instance: dg.DagsterInstance, snapshot: Snapshot, publishers: Publishers) -> None:
    """Record each source that has changed. The records belong to no run, so pruning runs never loses one."""
    for source, observed in _look_at(snapshot, publishers).items():
        _record(instance, source, observed)


def observe_workspace(instance: dg.DagsterInstance, workspace: Workspace) -> None:
    """The same, between refreshes."""
    with suppress(OSError):
        try:
            snapshot = Snapshot.take(workspace)
            observe(instance, snapshot, _publishers(snapshot, workspace))
        except PensionsError as error:
            if str(error).startswith(workspace.settings_file.name):
                _record(instance, SETTINGS, _Observed(digest(str(error)), {"fault": str(error)}))


def source_assets(workspace: Workspace, edges: PublisherEdges) -> dg.AssetsDefinition:
    """The sources, with the UI's Observe button."""

    def observe_pension_sources(context: dg.AssetExecutionContext) -> Iterator[dg.ObserveResult]:
        try:
            snapshot = Snapshot.take(workspace)
            publishers = _publishers(snapshot, workspace)
        except PensionsError as error:
            raise dg.Failure(str(error)) from None
        for source, observed in _look_at(snapshot, publishers).items():
            if source_key(source) in context.selected_asset_keys:
                version = dg.DataVersion(observed.version)
                yield dg.ObserveResult(asset_key=source_key(source), data_version=version, metadata=observed.metadata)

    with warnings.catch_warnings(action="ignore", category=dg.BetaWarning):
        return dg.multi_observable_source_asset(specs=source_specs(edges), can_subset=True)(observe_pension_sources)


def _publishers(snapshot: Snapshot, workspace: Workspace) -> Publishers:
    release = Archive(workspace).published()
    return recognise_publishers(snapshot, release.publishers if release else {})


def _record(instance: dg.DagsterInstance, source: str, observed: _Observed) -> None:
    records = instance.fetch_observations(source_key(source), limit=1).records
    latest = records[0].asset_observation if records else None
    if latest is None or latest.tags.get(DATA_VERSION) != observed.version:
        instance.report_runless_asset_event(
            dg.AssetObservation(source_key(source), metadata=observed.metadata, tags={DATA_VERSION: observed.version})
        )


def _look_at(snapshot: Snapshot, publishers: Publishers) -> dict[str, _Observed]:
    metadata = {name: _describe(files) for name, files in files_by_publisher(snapshot, publishers).items()}
    metadata[BUILT_IN] = {"freshness": "These tables come with the package."}
    metadata[SETTINGS] = {"sections given": ", ".join(sorted(snapshot.settings.model_fields_set)) or "None."}
    return {name: _Observed(version, metadata[name]) for name, version in source_versions(snapshot, publishers).items()}


def _describe(files: list[Input]) -> dict[str, Any]:
    if not files:
        return {"file count": 0, "freshness": "No file is loaded."}
    downloads = [file.origin["downloaded_at"] for file in files if "downloaded_at" in file.origin]
    stale = " ".join(file.origin["note"] for file in files if "note" in file.origin)
    rows: list[dict[str, object]] = [
        {"file": file.name, "downloaded": file.origin.get("downloaded_at"), "checksum": file.sha256[:12]}
        for file in files[:MOST_FILES_LISTED]
    ]
    return {
        "file count": len(files),
        "files": as_table(rows),
        "last download": max(downloads, default="None: the files were put there by hand."),
        "freshness": stale or ("Fresh." if downloads else "Unknown, as `pensions pull` did not download the files."),
    }
