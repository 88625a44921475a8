"""Sharing the published release: which tables go, and the record of how that ended."""

from dataclasses import replace

import duckdb

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.settings.operations import Share
from pension_warehouse.sharing.last_share import UNFINISHED, ShareAttempt
from pension_warehouse.sharing.schema import Schema
from pension_warehouse.sharing.server import transaction
from pension_warehouse.sharing.tables import SharedTable, shared_table
from pension_warehouse.warehouse.database import identifier, literal
from pension_warehouse.warehouse.query.reading import (
    Described,
    DescribedColumn,
    describe_tables,
    open_release,
    provenance_of,
)
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.last_refresh import now
from pension_warehouse.warehouse.releases.lock import Announce, sole_writer
from pension_warehouse.warehouse.releases.members import marts_that_read_members
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.workspace import Workspace

# Where the workspace's state says what the last share that succeeded left, and in which database and schema.
_LAST_SUCCESS = "shared_tables"
_RELEASE_TABLE = Described(
    "shared_release",
    "One row: the release that every mart in this schema is from.",
    [
        DescribedColumn("release", "BIGINT", "The release's number in the workspace that shared it.", ""),
        DescribedColumn("built_at", "TIMESTAMP", "When it was built, in UTC.", ""),
        DescribedColumn("shared_at", "TIMESTAMP WITH TIME ZONE", "When it was shared.", ""),
        DescribedColumn("provenance", "VARCHAR", "A sentence to put under a table or a chart.", ""),
    ],
)


def share(workspace: Workspace, announce: Announce) -> ShareAttempt:
    """Under the writer's lock, so that no release is published meanwhile and then overwritten by this older one."""
    archive = Archive(workspace)
    if archive.published_number() is None:
        raise PensionsError("Nothing has been published yet. Run `pensions refresh` first.")
    with sole_writer(workspace, announce):
        settings, release = load_settings(workspace.settings_file).share, archive.published()
        release = release or kept_release(archive, None)
        attempt = ShareAttempt.of(release, settings)
        replace(attempt, failure=UNFINISHED).record(workspace)
        announce(f"Sharing release {release.number} in PostgreSQL")
        try:
            attempt = _copy(workspace, release, settings, attempt)
        except Exception as error:
            cause = str(error) if isinstance(error, PensionsError) else f"It failed unexpectedly: {error!r}."
            replace(attempt, failure=cause, at=now()).record(workspace)
            raise
        attempt.record(workspace)
        return attempt


def _copy(workspace: Workspace, release: Release, settings: Share, attempt: ShareAttempt) -> ShareAttempt:
    named = {f"marts.{name.lower().removeprefix('marts.')}" for name in settings.marts_with_members}
    withheld = marts_that_read_members(release) - named
    with transaction() as server, open_release(workspace, release.number) as connection:
        marts = [
            shared_table(table, f"marts.{identifier(name.removeprefix('marts.'))}")
            for name, table in describe_tables(connection).items()
            if name.startswith("marts.") and name not in withheld
        ]
        if any(mart.name == _RELEASE_TABLE.name for mart in marts):
            raise PensionsError(f"The table {_RELEASE_TABLE.name} names the release. Rename your mart of that name.")
        schema = Schema(server, settings.schema_name, connection, provenance_of(connection))
        tables = [_release_table(connection), *marts]
        last = Archive(workspace).state().get(_LAST_SUCCESS, {})
        held, place = schema.built_at_of(_RELEASE_TABLE.name), [attempt.database, settings.schema_name]
        is_ours = place == last.get("place") and held == last.get("built_at")
        short_names = [name.removeprefix("marts.") for name in withheld]
        warnings = schema.replace_tables(tables, last["columns"] if is_ours else {}, short_names)
    if held and not is_ours:
        warnings.append(
            f"The schema held a release built at {held} that this workspace did not last share there. "
            "Give each workspace its own schema."
        )
    if last and place != last["place"]:
        warnings.append(
            f"Schema {last['place'][1]}, which was shared to before, keeps its old tables. "
            "Drop them, unless they are still wanted."
        )
    warnings += [
        f"share.marts_with_members names {name}, and there is no such mart."
        for name in sorted(named - release.tables.keys())
    ]
    columns = {table.name: [column.name for column in table.columns] for table in tables}
    success = {"place": place, "built_at": release.built_at[:19].replace("T", " "), "columns": columns}
    Archive(workspace).remember(**{_LAST_SUCCESS: success})
    return replace(attempt, at=now(), marts=len(marts), withheld=sorted(withheld), warnings=warnings)


def _release_table(connection: duckdb.DuckDBPyConnection) -> SharedTable:
    added = f"{literal(now())} as shared_at, {literal(provenance_of(connection))} as provenance"
    return shared_table(_RELEASE_TABLE, f"(select release, built_at, {added} from meta.release)")
