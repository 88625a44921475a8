"""Keeping the workspace's run history small."""

from contextlib import suppress

import dagster as dg

from pension_warehouse.assets.private_api import free_space_of_run
from pension_warehouse.assets.records import latest_materializations
from pension_warehouse.assets.run_history import EVERY_ASSET_TAG
from pension_warehouse.assets.specs import PUBLISHED
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.workspace import Workspace

_FINISHED = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
# A long history from before pruning began goes a part at a time, so that no refresh waits long for it.
_MOST_AT_ONCE = 25


def prune_runs(instance: dg.DagsterInstance, workspace: Workspace) -> None:
    """Make room for the run that is starting: remove runs that changed nothing, and all but the latest of the rest.

    A run stays for as long as it holds a table's latest materialization, or is what clears earlier failures.
    """
    keep = None
    with suppress(PensionsError, OSError):
        keep = load_settings(workspace.settings_file).refresh.keep_runs
    if keep is None:
        return
    newest_first = [record.dagster_run.run_id for record in instance.get_run_records(dg.RunsFilter(statuses=_FINISHED))]
    idle = {
        record.run_id
        for record in instance.fetch_materializations(PUBLISHED, limit=keep + _MOST_AT_ONCE).records
        if record.asset_materialization and _changed_nothing(record.asset_materialization)
    }
    eventful = [run_id for run_id in newest_first if run_id not in idle]
    clearing = dg.RunsFilter(statuses=[dg.DagsterRunStatus.SUCCESS], tags={EVERY_ASSET_TAG: "true"})
    kept = {
        *eventful[: keep - 1],
        *(record.dagster_run.run_id for record in instance.get_run_records(clearing, limit=1)),
    }
    kept |= {entry.run_id for entry in latest_materializations(instance).values()}
    for run_id in [run_id for run_id in newest_first if run_id not in kept][-_MOST_AT_ONCE:]:
        instance.delete_run(run_id)
        free_space_of_run(workspace.dagster_home, run_id)


def _changed_nothing(published: dg.AssetMaterialization) -> bool:
    return "unchanged" in published.metadata and published.metadata["unchanged"].value is True
