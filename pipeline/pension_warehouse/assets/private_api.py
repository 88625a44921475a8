"""Every use of Dagster beyond its public interface. Each has a fallback, which costs speed or detail and no result."""

import importlib
import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import dagster as dg

from pension_warehouse import operating_system

FAST_EVENT_LOG = ("pension_warehouse.assets.event_log", "KeptOpenEventLog")
NO_COMPUTE_LOGS = ("dagster._core.storage.noop_compute_log_manager", "NoOpComputeLogManager")
CHECK_TARGET = (
    "dagster._core.definitions.asset_checks.asset_check_evaluation",
    "AssetCheckEvaluationTargetMaterializationData",
)
_COMPUTE_LOG_SETTING = re.compile(
    r"^compute_logs:\n  module: (dagster\._[\w.]+)\n  class: (\w+)$(?!\n )\n?", re.MULTILINE
)
# dagster.yaml says so too, but Dagster reads its path as a pattern, and so misses it in a folder named with [brackets].
_NO_TELEMETRY = {"telemetry": {"enabled": False}}


def find(module: str, name: str) -> Any:
    """None if this Dagster has moved it."""
    with suppress(ImportError, AttributeError):
        return getattr(importlib.import_module(module), name)
    return None


def compute_log_setting() -> str:
    """Steps print nothing, and capturing their output starts processes. Fallback: Dagster captures it."""
    module, name = NO_COMPUTE_LOGS
    return f"compute_logs:\n  module: {module}\n  class: {name}\n" if find(module, name) else ""


def without_moved_classes(configuration: str) -> str:
    """dagster.yaml outlasts an upgrade of Dagster, so that setting is taken out once its class has gone."""
    return _COMPUTE_LOG_SETTING.sub(lambda found: found[0] if find(found[1], found[2]) else "", configuration)


def open_with_fast_event_log(home: Path) -> dg.DagsterInstance:
    """Fallback: Dagster's own event log, on the same files."""
    module, name = FAST_EVENT_LOG
    with suppress(Exception):
        event_log = {"module": module, "class": name, "config": {"base_dir": str(home / "history" / "runs")}}
        instance = dg.DagsterInstance.local_temp(str(home), overrides={**_NO_TELEMETRY, "event_log_storage": event_log})
        instance.get_asset_keys(limit=1)
        return instance
    return dg.DagsterInstance.local_temp(str(home), overrides=_NO_TELEMETRY)


def mark_as_failed(instance: dg.DagsterInstance, run: dg.DagsterRun, why: str) -> None:
    """Fallback: the run is removed, so that it does not seem to be running for ever."""
    try:
        instance.report_run_failed(run, why)
    except (AttributeError, TypeError):
        instance.delete_run(run.run_id)


def link_to_materialization(
    evaluation: dg.AssetCheckEvaluation, instance: dg.DagsterInstance
) -> dg.AssetCheckEvaluation:
    """Say which materialization was checked. Fallback: the result is only in the check's history."""
    for latest in instance.fetch_materializations(evaluation.asset_key, limit=1).records:
        with suppress(TypeError):
            target = find(*CHECK_TARGET)(storage_id=latest.storage_id, run_id=latest.run_id, timestamp=latest.timestamp)
            return dg.AssetCheckEvaluation(
                asset_key=evaluation.asset_key,
                check_name=evaluation.check_name,
                passed=evaluation.passed,
                severity=evaluation.severity,
                description=evaluation.description,
                metadata=evaluation.metadata,
                target_materialization_data=target,
            )
    return evaluation


def free_space_of_run(home: Path, run_id: str) -> None:
    """Deleting a run leaves its file, and its checks' results, behind. Fallback: they stay."""
    folder = home / "history" / "runs"
    with suppress(OSError):
        for path in filter(operating_system.is_free, folder.glob(f"{run_id}.db*")):
            operating_system.remove(path)
    # By path, since SQLite takes no file: address on a network drive.
    if (folder / "index.db").is_file():
        with suppress(sqlite3.Error), closing(sqlite3.connect(folder / "index.db")) as index, index:
            index.execute("delete from asset_check_executions where run_id = ?", [run_id])
