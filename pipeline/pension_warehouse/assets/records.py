"""Keeping Dagster's catalog true: a table's latest materialization is the one in the published release."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import Any

import dagster as dg

from pension_warehouse.assets.check_results import evaluations, record_outside_runs
from pension_warehouse.assets.observations import DATA_VERSION
from pension_warehouse.assets.origins import behind, publisher_edges
from pension_warehouse.assets.specs import (
    MOST_FILES_LISTED,
    PUBLISHED,
    as_table,
    column_schema,
    key_of,
    published_tables,
    source_key,
)
from pension_warehouse.catalog.schema import INPUTS, Column
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.database import open_read_only
from pension_warehouse.warehouse.ingest import stored_downloads
from pension_warehouse.warehouse.query.left_out import rows_set_aside, unreadable_downloads
from pension_warehouse.warehouse.query.reading import describe_tables
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.workspace import Workspace

# Takes a materialization or a check's evaluation.
Report = Callable[[Any], None]
_INPUT_VERSION, _INPUT_EVENT = "dagster/input_data_version/", "dagster/input_event_pointer/"
_ABOUT_ROWS_SET_ASIDE = ("raw.rejections", "meta.rejected_rows", "meta.sources")


class ReleaseRecords:
    """A release in Dagster's terms. `is_new` is false when a run found it published already."""

    def __init__(self, workspace: Workspace, release: Release, is_new: bool) -> None:
        self._workspace, self._release, self.is_new = workspace, release, is_new
        self.tables = {key_of(name): TableResult.from_dict(record) for name, record in release.tables.items()}
        self._by_name = {table.name: table for table in self.tables.values()}
        self._edges = publisher_edges(workspace)
        with open_read_only(release.warehouse if release.warehouse.exists() else workspace.warehouse) as connection:
            self._described = describe_tables(connection)
            rows = rows_set_aside(connection)
            self._set_aside = {"rows not needed": rows.not_needed, "rows wrong": rows.wrong} if rows else {}
            self._unreadable = stored_downloads.warnings(unreadable_downloads(connection))

    def version(self, key: dg.AssetKey) -> str:
        if key == PUBLISHED:
            return _version_of(self._release)
        return self._release.sources.get(key.path[1], "") if key.path[0] == "sources" else self.tables[key].fingerprint

    def metadata(self, key: dg.AssetKey) -> dict[str, Any]:
        metadata: dict[str, Any] = {"release": self._release.number, "unchanged": not self.is_new}
        if key == PUBLISHED:
            metadata |= {"downloads skipped": "\n".join(self._unreadable)} if self._unreadable else {}
            return metadata | self._set_aside | {"path": dg.MetadataValue.path(self._workspace.warehouse)}
        built = self.tables[key]
        metadata |= {"dagster/row_count": built.rows, "unchanged": built.reused or not self.is_new}
        if built.name in _ABOUT_ROWS_SET_ASIDE:
            metadata |= self._set_aside
        if built.seconds is not None:
            metadata["seconds"] = built.seconds
        if built.data_dates:
            metadata["date of its data"] = built.data_dates
        # The releases of earlier versions do not say which files fill each table.
        if built.name.startswith(("marts.", f"{INPUTS}.")) and "files" in self._release.tables[built.name]:
            credits, files = behind(built.name, self._by_name, self._release)
            metadata["publishers upstream"] = as_table([{"publisher": each} for each in credits or ["None."]])
            metadata |= (
                {"file count": len(files), "files upstream": as_table(files[:MOST_FILES_LISTED])} if files else {}
            )
        if built.preview:
            metadata["preview"] = as_table(built.preview)
        # The columns of an analyst's table or mart are known only once it is built.
        is_users_mart = f"sql/{key.to_user_string()}.sql" in map(str.lower, self._release.own_sql)
        if (is_users_mart or key.path[0] == INPUTS) and built.name in self._described:
            columns = self._described[built.name].columns
            metadata["dagster/column_schema"] = column_schema(
                Column(each.name, each.type, each.comment) for each in columns
            )
        return metadata

    def provenance(self, key: dg.AssetKey) -> dict[str, str]:
        """The tags from which Dagster tells what is stale: the asset's version, and those that it was made from."""
        tags = {DATA_VERSION: self.version(key)}
        if code_version := self._release.code_sha256 if key == PUBLISHED else self.tables[key].version:
            tags["dagster/code_version"] = code_version
            for parent in self._parents(key):
                tags[f"{_INPUT_VERSION}{parent.to_user_string()}"] = self.version(parent)
                tags[f"{_INPUT_EVENT}{parent.to_user_string()}"] = "NULL"
        return tags

    def outdated(self, instance: dg.DagsterInstance, keys: Collection[dg.AssetKey]) -> list[dg.AssetKey]:
        """Of these tables, those whose latest materialization is not this release's, or names other parents."""
        latest = latest_materializations(instance, list(keys))
        return [key for key in keys if key not in latest or not _agree(_tags(latest[key]), self.provenance(key))]

    def report(self, keys: Iterable[dg.AssetKey], report: Report) -> None:
        """For assets that no run has selected."""
        for key in keys:
            tags = self.provenance(key) | {"dagster/data_version_is_user_provided": "true"}
            report(dg.AssetMaterialization(key, metadata=self.metadata(key), tags=tags))

    def _parents(self, key: dg.AssetKey) -> Iterable[dg.AssetKey]:
        if key == PUBLISHED:
            return map(key_of, published_tables(self._release.tables))
        table = self.tables[key]
        if table.name.startswith("raw."):
            return map(source_key, self._edges.get(table.name, ()))
        return map(key_of, table.made_from)

    def forget_other_tables(self, instance: dg.DagsterInstance) -> None:
        """A user's table or mart that this release lacks has no published version. Only our records are touched."""
        recorded = [key for schema in ("marts", INPUTS) for key in instance.get_asset_keys(prefix=[schema])]
        gone = [key for key in recorded if key not in self.tables]
        ours = [
            key
            for key, entry in latest_materializations(instance, gone).items()
            if entry.asset_materialization and {"release", "unchanged"} <= entry.asset_materialization.metadata.keys()
        ]
        if ours:
            instance.wipe_assets(ours)


def latest_materializations(
    instance: dg.DagsterInstance, keys: list[dg.AssetKey] | None = None
) -> dict[dg.AssetKey, dg.EventLogEntry]:
    entries = [record.asset_entry for record in instance.get_asset_records(keys)] if keys != [] else []
    return {entry.asset_key: entry.last_materialization for entry in entries if entry.last_materialization}


def catch_up(instance: dg.DagsterInstance, workspace: Workspace) -> None:
    """Record a release that was published outside any run: by a rollback, or just before a run was killed."""
    release = None
    with suppress(PensionsError):
        release = Archive(workspace).published()
    latest = instance.get_latest_materialization_event(PUBLISHED)
    if release is None or (latest and _tags(latest).get(DATA_VERSION) == _version_of(release)):
        return
    records = ReleaseRecords(workspace, release, is_new=True)
    outdated = records.outdated(instance, records.tables)
    records.report(outdated, instance.report_runless_asset_event)
    record_outside_runs(instance, evaluations(records.tables[key] for key in outdated).values())
    records.forget_other_tables(instance)
    # Last, as it marks the rest as done.
    records.report([PUBLISHED], instance.report_runless_asset_event)


def _version_of(release: Release) -> str:
    return f"release {release.number} of {release.built_at}"


def _agree(recorded: dict[str, str], provenance: dict[str, str]) -> bool:
    parents = {tag for tag in recorded if tag.startswith(_INPUT_VERSION)}
    return provenance.items() <= recorded.items() and parents <= provenance.keys()


def _tags(entry: dg.EventLogEntry) -> dict[str, str]:
    return dict(entry.asset_materialization.tags or {}) if entry.asset_materialization else {}
