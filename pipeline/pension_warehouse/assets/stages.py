"""A refresh as Dagster's steps: download, read, one for each subject's tables, the analyst's checks, and publish.

The steps share one `Refresh`, which holds the writer's lock and the private database. Only the last step yields
the assets, once they are published. So any selection runs every step, and a failed run materializes nothing.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from typing import Any

import dagster as dg

from pension_warehouse.assets import check_results
from pension_warehouse.assets.observations import observe
from pension_warehouse.assets.origins import PublisherEdges
from pension_warehouse.assets.postgres import share_held_release
from pension_warehouse.assets.private_api import link_to_materialization
from pension_warehouse.assets.pruning import prune_runs
from pension_warehouse.assets.records import ReleaseRecords, Report
from pension_warehouse.assets.run_history import EVERY_ASSET_TAG
from pension_warehouse.assets.specs import (
    CHECK_NAMES,
    PUBLISHED,
    check_specs,
    output_name,
    published_spec,
    table_spec,
)
from pension_warehouse.catalog.schema import OWN, SUBJECTS
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.warehouse.checks.results import TableFailure
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.warehouse.releases.lock import sole_writer
from pension_warehouse.workspace import Workspace

# The name under `ops` in a run's configuration.
GRAPH = "build_check_publish"
_RESOURCE = "pension_warehouse_refresh"
_FORCE = dg.Field(bool, default_value=False, description="Read and build everything again.")
_PULL = dg.Field(bool, default_value=False, description="First download the sources in pensions.toml.")
_AFTER = {"after": dg.In(dg.Nothing)}


def warehouse_assets(
    workspace: Workspace, lineage: Lineage, edges: PublisherEdges, opened: Refresh | None, owns_history: bool
) -> dg.AssetsDefinition:
    """`opened` is the command line's refresh. History is pruned only if it is the workspace's own."""

    @dg.resource(description="The writer's lock and the private database.")
    def refresh_resource(context: dg.InitResourceContext) -> Iterator[Refresh]:
        if owns_history and context.instance:
            prune_runs(context.instance, workspace)
        with nullcontext(opened) if opened else Refresh(workspace, lambda _: None) as refresh:
            yield refresh

    # In the order of building, since Dagster records what each asset was made from as it is yielded.
    specs = [*(table_spec(table, lineage, edges) for table in lineage.tables), published_spec(lineage)]
    outputs = {f"table_{spec.key.to_python_identifier()}": spec for spec in specs}
    checks = check_specs(lineage)
    sources = {
        dep.asset_key.to_python_identifier(): dep.asset_key
        for spec in specs
        for dep in spec.deps
        if dep.asset_key.path[0] == "sources"
    }
    with warnings.catch_warnings(action="ignore", category=dg.BetaWarning):
        return dg.AssetsDefinition.from_graph(
            _graph(list(sources), outputs, checks),
            keys_by_input_name=sources,
            keys_by_output_name={name: spec.key for name, spec in outputs.items()},
            internal_asset_deps={name: {dep.asset_key for dep in spec.deps} for name, spec in outputs.items()},
            group_names_by_output_name={name: spec.group_name for name, spec in outputs.items()},
            descriptions_by_output_name={name: str(spec.description) for name, spec in outputs.items()},
            metadata_by_output_name={name: spec.metadata for name, spec in outputs.items()},
            tags_by_output_name={name: spec.tags for name, spec in outputs.items()},
            code_versions_by_output_name={name: spec.code_version for name, spec in outputs.items()},
            check_specs=checks,
            resource_defs={_RESOURCE: refresh_resource},
            can_subset=True,
        )


def _graph(sources: list[str], outputs: dict[str, dg.AssetSpec], checks: list[dg.AssetCheckSpec]) -> dg.GraphDefinition:
    step = partial(dg.op, required_resource_keys={_RESOURCE})
    results = [*outputs, *map(output_name, checks)]

    @step(ins=dict.fromkeys(sources, dg.In(dg.Nothing)), out=dg.Out(dg.Nothing), config_schema={"pull": _PULL})
    def download_sources(context: dg.OpExecutionContext) -> None:
        """Downloads the sources in pensions.toml, if `pull` is set."""
        with _stage(context) as refresh:
            if context.op_config["pull"]:
                _pull(context, refresh.workspace)

    @step(ins=_AFTER, out=dg.Out(dg.Nothing), config_schema={"force": _FORCE})
    def read_inputs(context: dg.OpExecutionContext) -> None:
        """Takes the writer's lock, and reads every input that has changed."""
        with _stage(context) as refresh:
            refresh.force = context.op_config["force"]
            _read(context, refresh)

    def build_step(subject: str) -> dg.OpDefinition:
        @step(name=f"build_{subject}", description=f"{SUBJECTS[subject]}.", ins=_AFTER, out=dg.Out(dg.Nothing))
        def build(context: dg.OpExecutionContext) -> None:
            with _stage(context) as refresh:
                # An executor that gives each step a process of its own leaves all the work to the last step.
                if refresh.build and (made := refresh.make(subject)):
                    times = [f"{each.name}: {'unchanged' if each.reused else f'{each.seconds} s'}" for each in made]
                    context.log.info("\n".join(times))

        return build

    @step(ins=_AFTER, out=dg.Out(dg.Nothing))
    def run_own_checks(context: dg.OpExecutionContext) -> None:
        """Runs your own checks and warnings, which may read any table."""
        with _stage(context) as refresh:
            if refresh.build:
                refresh.run_user_checks()

    @step(
        ins=_AFTER, out=dict.fromkeys(results, dg.Out(dg.Nothing, is_required=False)), config_schema={"force": _FORCE}
    )
    def publish_release(context: dg.OpExecutionContext) -> Iterator[Any]:
        """Replaces the published files, and only then records the tables as materialized."""
        with _stage(context) as refresh:
            if refresh.snapshot is None:
                refresh.force = context.op_config["force"]
                _read(context, refresh)
            release = refresh.publish()
        records = ReleaseRecords(refresh.workspace, release, is_new=refresh.build is not None)
        yield from _materialize(context, records, {spec.key: name for name, spec in outputs.items()})

    def share_out(config: dict[str, bool]) -> dict[str, Any]:
        force = {"config": {"force": config["force"]}}
        return {
            "download_sources": {"config": {"pull": config["pull"]}},
            "read_inputs": force,
            "publish_release": force,
        }

    def wire(**given: Any) -> dict[str, Any]:
        done = read_inputs(download_sources(**given))
        for subject in SUBJECTS:
            done = build_step(subject)(done)
            if subject == OWN:
                done = run_own_checks(done)
        return dict(zip(results, publish_release(done), strict=True))

    return dg.graph(
        name=GRAPH,
        ins=dict.fromkeys(sources, dg.GraphIn()),
        out=dict.fromkeys(results, dg.GraphOut()),
        config=dg.ConfigMapping(share_out, {"force": _FORCE, "pull": _PULL}),
    )(wire)


@contextmanager
def _stage(context: dg.OpExecutionContext) -> Iterator[Refresh]:
    """The shared refresh, announcing to the run's log too. Its failure names the table, the file and the checks."""
    refresh: Refresh = getattr(context.resources, _RESOURCE)
    announce_elsewhere = refresh.announce

    def announce(message: str) -> None:
        (context.log.warning if message.startswith("Warning") else context.log.info)(message)
        announce_elsewhere(message)

    refresh.announce = announce
    try:
        with refresh.stage():
            yield refresh
    except PensionsError as failure:
        _restate_checks(context, refresh)
        if isinstance(failure.__cause__, dg.DagsterExecutionInterruptedError):
            raise failure.__cause__ from None
        with suppress(PensionsError, OSError):
            if refresh.snapshot is None and refresh.archive.is_held():
                share_held_release(context, refresh.workspace)
        raise _as_dagsters(failure, refresh) from failure.__cause__
    finally:
        refresh.announce = announce_elsewhere


def _restate_checks(context: dg.OpExecutionContext, refresh: Refresh) -> None:
    """Only the checks that failed are to be red. Dagster would show so all that the run had planned."""
    checked = refresh.build.tables.values() if refresh.build else ()
    failed = check_results.evaluations(table for table in checked if table.is_blocked)
    found = check_results.published_evaluations(refresh.workspace) | failed
    of_this_run = {*failed, *context.selected_asset_check_keys}
    # A blocking check may be red from an earlier failure, which this run did not meet.
    restated = [
        evaluation
        for key, evaluation in found.items()
        if key in of_this_run or evaluation.severity == dg.AssetCheckSeverity.ERROR
    ]
    # An event logged in the run would be lost, as the step ends here.
    check_results.record_outside_runs(context.instance, restated)


def _as_dagsters(failure: PensionsError, refresh: Refresh) -> dg.Failure:
    if not isinstance(failure, TableFailure):
        return dg.Failure(str(failure), allow_retries=False)
    metadata: dict[str, Any] = {"table": failure.table, "file": failure.file}
    summary = f"{failure.table} ({failure.file}) could not be built."
    if checks := ", ".join(failure.checks):
        summary = f"{failure.table} ({failure.file}) failed {checks}."
        outcomes = refresh.build.tables[failure.table].outcomes if refresh.build else []
        metadata = check_results.failing_rows(each for each in outcomes if each.blocks) | metadata | {"checks": checks}
    return dg.Failure(f"{summary}\n{failure}", metadata, allow_retries=False)


def _pull(context: dg.OpExecutionContext, workspace: Workspace) -> None:
    """A failed or slow download only warns: the refresh goes on with the last good copy."""
    # Slow to import, and most refreshes download nothing.
    from pension_warehouse.sources.pulling.run import pull_sources

    settings, writer_lock = load_settings(workspace.settings_file), partial(sole_writer, workspace)
    for result in pull_sources(
        workspace, settings, announce=context.log.info, writer_lock=writer_lock, before_refresh=True
    ):
        (context.log.warning if result.needs_attention else context.log.info)(str(result))


def _read(context: dg.OpExecutionContext, refresh: Refresh) -> None:
    refresh.read()
    if refresh.build:
        observe(context.instance, refresh.open(), refresh.build.ingested.publishers)
    elif refresh.release:
        observe(context.instance, refresh.open(), refresh.release.publishers)
        context.log.info(f"Nothing has changed: release {refresh.release.number} is current.")


def _materialize(
    context: dg.OpExecutionContext, records: ReleaseRecords, outputs: dict[dg.AssetKey, str]
) -> Iterator[Any]:
    """The selected assets and checks are the step's outputs. Any other table that is new or rebuilt is reported too."""
    instance = context.instance
    report: Report = context.log_event
    selected = [key for key in outputs if key in context.selected_asset_keys and key in (*records.tables, PUBLISHED)]
    unselected = [key for key in records.tables if key not in selected]
    outdated = records.outdated(instance, unselected)
    others = [key for key in unselected if key in outdated or (records.is_new and not records.tables[key].reused)]
    records.report(others, report)
    for key in selected:
        version = dg.DataVersion(records.version(key))
        # Dagster took its inputs' versions when the step began, before those that were not selected were reported.
        yield dg.Output(None, outputs[key], records.metadata(key), version, tags=records.provenance(key))
    # Dagster adds the parents that it knew when the run began, among them any publisher whose last file has gone.
    records.report(records.outdated(instance, [key for key in selected if key.path[0] == "raw"]), report)
    if PUBLISHED not in selected:
        records.report([PUBLISHED], report)
    # An analyst's check can change while its table does not.
    reported = records.tables if records.is_new else {*others, *selected}
    found = check_results.evaluations(records.tables.values())
    for check, evaluation in found.items():
        if check.asset_key in reported and check not in context.selected_asset_check_keys:
            report(link_to_materialization(evaluation, instance))
    for check in context.selected_asset_check_keys:
        if check.name == CHECK_NAMES["warning"] and check.asset_key in records.tables:
            found.setdefault(check, check_results.summary(records.tables[check.asset_key], "warning"))
        if result := found.get(check):
            yield dg.AssetCheckResult(
                asset_key=check.asset_key,
                check_name=check.name,
                passed=result.passed,
                severity=result.severity,
                description=result.description,
                metadata=result.metadata,
            )
    records.forget_other_tables(instance)
    if context.selected_asset_keys >= outputs.keys() and context.run.asset_check_selection is None:
        instance.add_run_tags(context.run_id, {EVERY_ASSET_TAG: "true"})
