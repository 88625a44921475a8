"""Dagster's definitions: the assets, the refresh job, its daily schedule and the sensor."""

from contextlib import suppress

import dagster as dg

from pension_warehouse.assets.observations import source_assets
from pension_warehouse.assets.origins import publisher_edges
from pension_warehouse.assets.postgres import shared_asset
from pension_warehouse.assets.sensor import SENSOR, look_for_changes
from pension_warehouse.assets.stages import GRAPH, warehouse_assets
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings, load_settings
from pension_warehouse.sources.inputs import all_files
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.loader import Catalog, load_catalog, package_catalog
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.workspace import Workspace

JOB = "refresh"


def build_definitions(workspace: Workspace, opened: Refresh | None = None, *, alone: bool = False) -> dg.Definitions:
    """`alone` is for the workspace's own instance. Another project keeps its own executor and history."""
    # With faulty settings or SQL the UI must still load, so that the failed run can show what is wrong with them.
    settings, lineage = Settings(), None
    with suppress(PensionsError):
        settings = load_settings(workspace.settings_file)
    with suppress(PensionsError, OSError):
        lineage = Lineage(_catalog(workspace, settings, opened))
    edges = publisher_edges(workspace)
    tables = warehouse_assets(workspace, lineage or Lineage(package_catalog()), edges, opened, owns_history=alone)
    shared = [shared_asset(workspace, opened.announce if opened else None)] if settings.shares_each_release else []
    job = dg.define_asset_job(
        JOB,
        [tables, *shared],
        description="Build, check and publish the warehouse.",
        executor_def=dg.in_process_executor,
    )
    schedule = dg.ScheduleDefinition(
        name="daily_refresh",
        job=job,
        description="Downloads the sources in pensions.toml, then refreshes.",
        run_config={"ops": {GRAPH: {"config": {"pull": True}}}},
        cron_schedule=settings.refresh.schedule,
        execution_timezone=settings.refresh.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )

    @dg.sensor(
        name=SENSOR,
        job=job,
        minimum_interval_seconds=settings.refresh.watch_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Refreshes once data/raw, sql or pensions.toml has changed and then stayed still.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        return look_for_changes(context, workspace, settings.refresh.watch_seconds)

    return dg.Definitions(
        assets=[tables, *shared, source_assets(workspace, edges)],
        jobs=[job],
        schedules=[schedule],
        sensors=[sensor],
        executor=dg.in_process_executor if alone else None,
    )


def _catalog(workspace: Workspace, settings: Settings, opened: Refresh | None) -> Catalog:
    if opened:
        snapshot = opened.open()
        return load_catalog(snapshot.user_sql, snapshot.settings.inputs, snapshot.checksums)
    # A mapping can claim a file whose name would have it skipped.
    names = [file.name for file in all_files(workspace) if not file.skipped_because or file.name in settings.inputs]
    return load_catalog(UserSql.find(workspace), settings.inputs, names)
