"""A refresh as Dagster's steps: download, read, one step for each subject, and publish.

The steps share one `Refresh`, which holds the writer's lock and the private database. Only the last step yields
the assets, once they are published. So any selection runs every step, and a failed run materializes nothing.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

import dagster as dg

from pension_warehouse.assets.observations import observe
from pension_warehouse.assets.pruning import prune_runs
from pension_warehouse.assets.records import ReleaseRecords, evaluation, restate_checks
from pension_warehouse.assets.specs import (
    CHECK_NAMES,
    PUBLISHED,
    check_specs,
    key_of,
    published_spec,
    source_specs,
    table_spec,
)
from pension_warehouse.assets.unofficial import link_to_materialization
from pension_warehouse.catalog.schema import SUBJECTS
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.warehouse.last_refresh import last_failure
from pension_warehouse.warehouse.lineage import Lineage
from pension_warehouse.warehouse.outcomes import TableFailure
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.warehouse.session import sole_writer
from pension_warehouse.workspace import Workspace

# The name under `ops` in a run's configuration.
GRAPH = "build_check_publish"
_RESOURCE = "pension_warehouse_refresh"
_FORCE = dg.Field(bool, default_value=False, description="Read and build everything again.")
_PULL = dg.Field(bool, default_value=False, description="First download the sources in pensions.toml.")
_AFTER = {"after": dg.In(dg.Nothing)}


def warehouse_assets(
    workspace: Workspace, lineage: Lineage, opened: Refresh | None, owns_history: bool
) -> dg.AssetsDefinition:
    """`opened` is the command line's refresh. History is pruned only if it is the workspace's own."""

    @dg.resource(description="The writer's lock and the private database.")
    def refresh_resource(context: dg.InitResourceContext) -> Iterator[Refresh]:
        if owns_history and context.instance:
            prune_runs(context.instance, workspace)
        with nullcontext(opened) if opened else Refresh(workspace, lambda _: None) as refresh:
            yield refresh

    # In the order of building, since Dagster records what each asset was made from as it is yielded.
    tables = [lineage.catalog.tables[name] for name in lineage.steps if name in lineage.catalog.tables]
    specs = [*(table_spec(table, lineage) for table in tables), published_spec()]
    outputs = {f"table_{spec.key.to_python_identifier()}": spec for spec in specs}
    checks = [spec for table in tables for spec in check_specs(table, lineage)]
    sources = {spec.key.to_python_identifier(): spec.key for spec in source_specs()}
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
    results = [*outputs, *(f"{check.asset_key.to_python_identifier()}_{check.name}" for check in checks)]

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
        yield from _materialize(context, refresh.workspace, records, {spec.key: name for name, spec in outputs.items()})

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
    except TableFailure as failure:
        checks = ", ".join(failure.checks)
        restate_checks(context.instance, refresh.workspace, context.selected_asset_check_keys)
        for built in refresh.build.tables.values() if refresh.build else ():
            if built.is_blocked:
                found = evaluation(key_of(built.name), "error", built.outcomes)
                # An event logged in the run would be lost, as the step ends here.
                context.instance.report_runless_asset_event(link_to_materialization(found, context.instance))
        summary = f"{failure.table} ({failure.file}) " + (f"failed {checks}." if checks else "could not be built.")
        metadata = {"table": failure.table, "file": failure.file} | ({"checks": checks} if checks else {})
        raise dg.Failure(f"{summary}\n{failure}", metadata, allow_retries=False) from failure.__cause__
    except PensionsError as failure:
        if isinstance(failure.__cause__, dg.DagsterExecutionInterruptedError):
            raise failure.__cause__ from None
        restate_checks(context.instance, refresh.workspace, context.selected_asset_check_keys)
        raise dg.Failure(str(failure), allow_retries=False) from failure.__cause__
    finally:
        refresh.announce = announce_elsewhere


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
    context: dg.OpExecutionContext, workspace: Workspace, records: ReleaseRecords, outputs: dict[dg.AssetKey, str]
) -> Iterator[Any]:
    """The selected assets and checks are the step's outputs. Any other table that is new or rebuilt is reported too."""
    instance, report = context.instance, context.log_event
    selected = [key for key in outputs if key in context.selected_asset_keys and key in (*records.tables, PUBLISHED)]
    outdated = records.outdated(instance, apart_from=selected)
    rebuilt = {key for key, built in records.tables.items() if records.is_new and not built.reused} - {*selected}
    others = [key for key in records.tables if key in rebuilt or key in outdated]
    records.report(others, report)
    for key in selected:
        version = dg.DataVersion(records.version(key))
        # Dagster took its inputs' versions when the step began, before those that were not selected were reported.
        yield dg.Output(None, outputs[key], records.metadata(key), version, tags=records.provenance(key))
    if PUBLISHED not in selected:
        records.report([PUBLISHED], report)
    # An analyst's check can change while its table does not, and an earlier run's failure would otherwise still show.
    is_recovery = last_failure(workspace) is not None
    checked = records.tables if records.is_new or is_recovery else [*others, *selected]
    unselected = {*checked} - {check.asset_key for check in context.selected_asset_check_keys}
    # A run that changes nothing is soon pruned, and a recovery recorded in it would be lost.
    report_check = instance.report_runless_asset_event if is_recovery and not records.is_new else report
    records.report_checks(instance, [key for key in records.tables if key in unselected], report_check)
    for key, built in records.tables.items():
        for severity, name in CHECK_NAMES.items():
            if dg.AssetCheckKey(key, name) in context.selected_asset_check_keys:
                found = evaluation(key, severity, built.outcomes)
                yield dg.AssetCheckResult(
                    asset_key=key,
                    check_name=name,
                    passed=found.passed,
                    severity=found.severity,
                    description=found.description,
                    metadata=found.metadata,
                )
    records.forget_other_marts(instance)
