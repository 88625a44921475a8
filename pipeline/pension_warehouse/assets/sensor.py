"""The sensor: it tells Dagster which sources have changed, and asks for a refresh once they are still."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import dagster as dg

from pension_warehouse.assets.observations import observe_workspace
from pension_warehouse.assets.records import catch_up
from pension_warehouse.errors import PensionsError
from pension_warehouse.sharing.last_share import is_due
from pension_warehouse.sources.inputs import all_files
from pension_warehouse.warehouse.graph.user_sql import user_files
from pension_warehouse.warehouse.graph.versions import code_checksum, digest
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.warehouse.releases.last_refresh import last_refresh, now
from pension_warehouse.warehouse.releases.lock import is_being_written
from pension_warehouse.workspace import Workspace

SENSOR = "inputs_changed"
_LONGEST_WAIT = timedelta(hours=1)
_UNDER_WAY = [dg.DagsterRunStatus.QUEUED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
# A run that was killed says for ever that it has started.
_TIME_TO_TAKE_THE_LOCK = timedelta(minutes=10)


@dataclass(frozen=True)
class _Watch:
    """The sensor's cursor: the files as last seen, and what has been done about them."""

    files: str = ""
    is_settled: bool = False
    tries: int = 0
    tried_at: str = ""


def look_for_changes(
    context: dg.SensorEvaluationContext, workspace: Workspace, seconds_between_looks: int
) -> dg.RunRequest | dg.SkipReason:
    if is_being_written(workspace):
        return dg.SkipReason("A refresh is running.")
    catch_up(context.instance, workspace)
    watch, files = _recall(context.cursor), _signature(workspace)
    if files != watch.files:
        observe_workspace(context.instance, workspace)
        _remember(context, _Watch(files))
        return dg.SkipReason("Waiting for the files to stop changing.")
    if Archive(workspace).is_held():
        return dg.SkipReason("The published release is held after a rollback. `pensions refresh` lifts the hold.")
    attempt = last_refresh(workspace)
    result = attempt if attempt and watch.tries and attempt.ended_at >= watch.tried_at else None
    if watch.is_settled or (result and not result.failure) or (not watch.tries and _is_current(workspace)):
        _remember(context, replace(watch, is_settled=True))
        return dg.SkipReason("Nothing has changed.")
    if result and not result.is_passing:
        return dg.SkipReason(f"The refresh failed, and waits for a file to be mended: {result.failure}")
    if watch.tries:
        # Each wait is twice the last, from four looks up to an hour.
        wait = min(timedelta(seconds=seconds_between_looks * 2 ** min(watch.tries + 1, 20)), _LONGEST_WAIT)
        due = datetime.fromisoformat(result.ended_at if result else watch.tried_at) + wait
        if datetime.now(UTC) < due or _has_a_run_under_way(context.instance):
            return dg.SkipReason(f"The refresh has not succeeded yet. It is tried again from {due:%H:%M:%S} UTC.")
    _remember(context, replace(watch, tries=watch.tries + 1, tried_at=now()))
    return dg.RunRequest()


def stamps(paths: list[Path]) -> str:
    """Changes when any of the files does, without reading them."""
    found = []
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            found.append((str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return digest(found)


def definition_files(workspace: Workspace) -> list[Path]:
    """The files on which Dagster's definitions depend."""
    return [workspace.settings_file, *(path for _, path in user_files(workspace))]


def _signature(workspace: Workspace) -> str:
    inputs = [file.path for file in all_files(workspace) if not file.is_passing]
    return digest(stamps([*inputs, *definition_files(workspace)]), code_checksum())


def _recall(cursor: str | None) -> _Watch:
    with suppress(TypeError, ValueError):
        return _Watch(**json.loads(cursor or ""))
    return _Watch()


def _remember(context: dg.SensorEvaluationContext, watch: _Watch) -> None:
    context.update_cursor(json.dumps(asdict(watch)))


def _is_current(workspace: Workspace) -> bool:
    """After a failure a run is still asked for, so that the UI and `pensions status` show the recovery."""
    with suppress(PensionsError, OSError):
        release, attempt = Archive(workspace).published(), last_refresh(workspace)
        is_sound = release is not None and not (attempt and attempt.failure) and not is_due(workspace)
        return bool(release and is_sound and release.is_made_from(Snapshot.take(workspace)))
    return False


def _has_a_run_under_way(instance: dg.DagsterInstance) -> bool:
    recent = datetime.now(UTC) - _TIME_TO_TAKE_THE_LOCK
    ours = dg.RunsFilter(statuses=_UNDER_WAY, tags={"dagster/sensor_name": SENSOR}, updated_after=recent)
    return bool(instance.get_run_records(ours, limit=1))
