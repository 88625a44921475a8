"""The workspace's Dagster instance, which the command line and the UI share."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import dagster as dg

from pension_warehouse import operating_system
from pension_warehouse.assets import private_api
from pension_warehouse.assets.automation import JOB, build_definitions
from pension_warehouse.assets.check_results import restate_checks_never_run
from pension_warehouse.assets.postgres import SHARED, SHARING_STEP
from pension_warehouse.assets.records import catch_up
from pension_warehouse.assets.run_history import shows_a_failure
from pension_warehouse.assets.specs import PUBLISHED
from pension_warehouse.assets.stages import GRAPH
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.warehouse.releases.lock import Announce, sole_writer
from pension_warehouse.workspace import Workspace, write_atomically

_CONFIGURATION = """\
telemetry:
  enabled: false
nux:
  enabled: false
retention:
  sensor:
    purge_after_days:
      skipped: 1
"""
_FROM_COMMAND_LINE = {"launched_from": "command line"}
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_UNFINISHED = [dg.DagsterRunStatus[name] for name in ("NOT_STARTED", "STARTING", "STARTED", "CANCELING")]


def prepare_home(workspace: Workspace) -> Path:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    home = workspace.dagster_home
    home.mkdir(parents=True, exist_ok=True)
    file = home / "dagster.yaml"
    text = file.read_text(encoding="utf-8", errors="surrogateescape") if file.exists() else None
    wanted = (
        _CONFIGURATION + private_api.compute_log_setting() if text is None else private_api.without_moved_classes(text)
    )
    if wanted != text:
        write_atomically(file, wanted.encode(errors="surrogateescape"))
    return home


def set_damaged_history_aside(workspace: Workspace, announce: Announce) -> None:
    """No figure depends on the run history, so damage to it must not stop a refresh."""
    home = prepare_home(workspace)
    folders = [home / "history", home / "schedules"]
    databases = [folders[0] / "runs.db", folders[0] / "runs" / "index.db", folders[1] / "schedules.db"]
    if any(map(_is_damaged, filter(Path.exists, databases))):
        kept = Path(tempfile.mkdtemp(prefix="damaged_", dir=home))
        for folder in filter(Path.exists, folders):
            operating_system.rename_folder(folder, kept / folder.name)
        announce(f"Warning: Dagster's run history was damaged, and starts afresh. The old one is in {kept}.")


def _is_damaged(database: Path) -> bool:
    try:
        with closing(sqlite3.connect(database)) as connection:
            return bool(connection.execute("pragma quick_check(1)").fetchone() != ("ok",))
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def open_instance(workspace: Workspace) -> dg.DagsterInstance:
    return private_api.open_with_fast_event_log(prepare_home(workspace))


def record_published_release(workspace: Workspace, announce: Announce) -> None:
    set_damaged_history_aside(workspace, announce)
    with open_instance(workspace) as instance:
        catch_up(instance, workspace)


def run_refresh(refresh: Refresh) -> bool:
    """Take an open refresh through the job in this process, and record the run where the UI will show it.

    Returns whether the refresh succeeded, which it has even if the release could not then be shared.
    """
    workspace = refresh.workspace
    job = build_definitions(workspace, refresh, alone=True).resolve_job_def(JOB)
    config = {"ops": {GRAPH: {"config": {"force": refresh.force}}}, **_QUIET}
    set_damaged_history_aside(workspace, refresh.announce)
    with open_instance(workspace) as instance:
        # Under the lock no other command is running, so any run that says so was killed.
        for run in _unfinished_runs(instance, of_commands=True):
            private_api.mark_as_failed(instance, run, "The command was stopped before it finished.")
        # Any selection brings every table up to date, and all of them together triple the events to store.
        published = [PUBLISHED, SHARED] if job.graph.has_node_named(SHARING_STEP) else [PUBLISHED]
        selection = None if shows_a_failure(workspace) else published
        result = job.execute_in_process(
            config, instance, asset_selection=selection, tags=_FROM_COMMAND_LINE, raise_on_error=False
        )
        return result.success or result.get_failed_step_keys() == {SHARING_STEP}


def run_share(workspace: Workspace, announce: Announce) -> None:
    """Materialize only the asset that shares the published release. `last_share` tells how that ended."""
    with sole_writer(workspace, announce):
        job = build_definitions(workspace, alone=True).resolve_job_def(JOB)
        set_damaged_history_aside(workspace, announce)
        with open_instance(workspace) as instance:
            job.execute_in_process(
                _QUIET, instance, asset_selection=[SHARED], tags=_FROM_COMMAND_LINE, raise_on_error=False
            )


def end_stopped_runs(workspace: Workspace) -> None:
    """For `pensions ui`, while none of its servers is running: close the runs that stopped with them."""
    if shows_a_failure(workspace):
        with open_instance(workspace) as instance:
            for run in _unfinished_runs(instance, of_commands=False):
                private_api.mark_as_failed(instance, run, "`pensions ui` was stopped before this run finished.")
            restate_checks_never_run(instance, workspace)


def _unfinished_runs(instance: dg.DagsterInstance, of_commands: bool) -> list[dg.DagsterRun]:
    runs = [record.dagster_run for record in instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED))]
    return [run for run in runs if (_FROM_COMMAND_LINE.items() <= run.tags.items()) == of_commands]
