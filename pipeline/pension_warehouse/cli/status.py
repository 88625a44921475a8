"""`pensions status`. It changes nothing, and never waits for a refresh."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

from pension_warehouse.cli.sharing import notes_on, out_of_date
from pension_warehouse.cli.summary import describe_rows_set_aside
from pension_warehouse.cli.terminal import count, sentence_case, show
from pension_warehouse.errors import FileInUse, NewerFormat, PensionsError
from pension_warehouse.report.gaps import find_gaps
from pension_warehouse.settings import load_settings
from pension_warehouse.sharing.last_share import UNFINISHED, is_automatic, is_shared, last_share
from pension_warehouse.sources.pulling.receipts import latest_receipt, removed_sources, staleness
from pension_warehouse.warehouse.graph.versions import code_checksum
from pension_warehouse.warehouse.ingest import stored_downloads
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.query.left_out import rows_set_aside, unreadable_downloads
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.history import OTHER_CAUSES, changes
from pension_warehouse.warehouse.releases.last_refresh import last_failure, last_refresh, running
from pension_warehouse.warehouse.releases.lock import is_being_written
from pension_warehouse.workspace import Workspace

_MOST_NAMED = 5


def print_status(workspace: Workspace) -> bool:
    """Returns False if the last refresh failed."""
    archive = Archive(workspace)
    release = archive.published()
    if release:
        show(f"Release {release.number} is published. It was built {when(release.built_at)}.")
        if archive.is_held():
            show("It is held after a rollback, so no scheduled refresh replaces it.")
    else:
        show(f"Nothing is published in {workspace.home}. Run `pensions refresh`.")
    succeeded = _print_refreshes(workspace)
    if sharing := list(_sharing(workspace)):
        _print_section("Sharing", sharing)
    snapshot = _take_snapshot(workspace)
    if release:
        _print_section("Since the release", list(_changes_since(workspace, release, snapshot)), "Nothing has changed.")
    unreadable = _unreadable_now(workspace, release, snapshot) if isinstance(snapshot, Snapshot) else {}
    _print_section(
        "Sources",
        list(_sources(workspace, unreadable)),
        "None is listed. `pensions pull --standard` adds the usual ones.",
    )
    if release:
        _print_contents(workspace)
    return succeeded


def when(moment: str) -> str:
    """Such as `3 days ago, on 2026-06-30 at 06:00 UTC`."""
    time = datetime.fromisoformat(moment)
    minutes = max(int((datetime.now(UTC) - time).total_seconds()) // 60, 0)
    number, unit = next(
        (minutes // size, unit)
        for unit, size in (("day", 1440), ("hour", 60), ("minute", 1))
        if minutes >= size or size == 1
    )
    return f"{count(number, unit)} ago, on {time:%Y-%m-%d at %H:%M} UTC"


def _print_refreshes(workspace: Workspace) -> bool:
    latest, failed = last_refresh(workspace), last_failure(workspace)
    if is_being_written(workspace):
        user_sql, since = running(workspace) or ("", "")
        show("A refresh is running." + (f" It began {user_sql} {when(since)}." if user_sql else ""))
    if latest and not latest.failure:
        show(f"The last refresh succeeded {when(latest.ended_at)}.")
    if failed:
        opening = "The last refresh FAILED" if latest and latest.failure else "The last failure was"
        _print_section(f"{opening} {when(failed.ended_at)}", str(failed.failure).splitlines())
    return not (latest and latest.failure)


def _sharing(workspace: Workspace) -> Iterator[str]:
    """Nothing, for a workspace that has never shared and is not set to."""
    last, automatic = last_share(workspace), is_automatic(workspace)
    remedy = "Run `pensions share`" + (", or wait for the next refresh." if automatic else ".")
    if last is None:
        yield from [f"Nothing has been shared yet. {remedy}"] if automatic else []
    elif last.failure == UNFINISHED and is_being_written(workspace):
        yield f"Sharing release {last.release} began {when(last.at)}, and has not finished."
    elif last.failure:
        yield f"Sharing release {last.release} FAILED {when(last.at)}, so readers may have another release."
        yield from (*last.failure.splitlines(), remedy)
    elif is_shared(workspace):
        yield f"Release {last.release} was shared in PostgreSQL's schema {last.schema} {when(last.at)}."
        yield from notes_on(last)
    else:
        yield f"{out_of_date(last)} {remedy}"


def _take_snapshot(workspace: Workspace) -> Snapshot | Exception:
    try:
        return Snapshot.take(workspace)
    except (PensionsError, OSError) as error:
        return error


def _unreadable_now(workspace: Workspace, release: Release | None, snapshot: Snapshot) -> dict[str, str]:
    """The downloads that are damaged, and those that a reader refused and that have not changed since."""
    refused = {}
    if release:
        with suppress(PensionsError), open_published(workspace) as connection:
            refused = unreadable_downloads(connection)
    unchanged = dict(release.inputs.items() & snapshot.checksums.items()) if release else {}
    return {name: note for name, note in refused.items() if name in unchanged} | snapshot.damaged_downloads


def _changes_since(workspace: Workspace, release: Release, snapshot: Snapshot | Exception) -> Iterator[str]:
    if isinstance(snapshot, Exception):
        yield f"The next refresh will fail: {snapshot}"
        return
    try:
        if not release.is_intact(workspace.marts):
            yield "Files in data/marts are missing or altered. A refresh puts them back."
    except FileInUse as error:
        yield f"The next refresh will fail: {error}"
    yield from snapshot.user_sql.warnings
    if release.is_made_from(snapshot):
        return
    changed = [
        *(f"data/raw/{change.name}" for change in changes(release.inputs, snapshot.checksums)),
        *(change.name for change in changes(release.own_sql, snapshot.user_sql.checksums)),
        *(["the settings"] if release.settings != snapshot.settings.affecting_results() else []),
        *(["the code"] if release.code_sha256 != code_checksum() else []),
    ] or [OTHER_CAUSES]
    rest = f" and {len(changed) - _MOST_NAMED:,} more" if len(changed) > _MOST_NAMED else ""
    yield f"Changed: {', '.join(changed[:_MOST_NAMED])}{rest}. Run `pensions refresh`."


def _sources(workspace: Workspace, unreadable: dict[str, str]) -> Iterator[str]:
    try:
        pull = load_settings(workspace.settings_file).pull
    except PensionsError:
        yield "Unknown, until pensions.toml is mended."
        return
    yield from stored_downloads.warnings(unreadable)
    fresh = 0
    for name in pull.enabled_sources:
        receipt = latest_receipt(workspace, name)
        if receipt is None:
            yield f"Source {name} has never been downloaded. Run `pensions pull {name}`."
        elif stale := staleness(receipt, pull, name):
            yield stale
        elif name not in map(stored_downloads.source_of, unreadable):
            fresh += 1
    yield from map(sentence_case, removed_sources(workspace, pull))
    if fresh:
        yield f"Fresh: {count(fresh, 'source')}."


def _print_contents(workspace: Workspace) -> None:
    try:
        connection = open_published(workspace)
    except NewerFormat:
        raise
    except PensionsError as error:
        _print_section("The warehouse", str(error).splitlines())
        return
    with connection:
        (warnings,) = connection.execute("select count(*) from meta.checks where not passed").fetchall()[0]
        gaps = [f"{gap.missing}\n    Load {gap.remedy}." for gap in find_gaps(connection)]
        set_aside = describe_rows_set_aside(rows_set_aside(connection))
    if set_aside:
        _print_section("Rows set aside", set_aside)
    if warnings:
        _print_section("Checks", [f"{count(warnings, 'warning')}. `pensions checks` shows each."])
    _print_section("Gaps", gaps, "None that a file would fill.")


def _print_section(title: str, lines: list[str], otherwise: str = "") -> None:
    show(f"\n{title}:")
    for line in lines or [otherwise]:
        show(f"  {line}")
