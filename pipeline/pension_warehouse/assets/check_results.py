"""A table's checks in Dagster's terms."""

from collections.abc import Iterable
from contextlib import suppress

import dagster as dg

from pension_warehouse.assets.private_api import link_to_materialization
from pension_warehouse.assets.specs import CHECK_NAMES, as_plain_text, as_table, is_listed_by_name, key_of
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.checks.results import CheckResult, TableResult
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.workspace import Workspace

_SEVERITIES = {"error": dg.AssetCheckSeverity.ERROR, "warning": dg.AssetCheckSeverity.WARN}


def evaluations(tables: Iterable[TableResult]) -> dict[dg.AssetCheckKey, dg.AssetCheckEvaluation]:
    """For each table a summary for each severity that it has, and each of the analyst's checks by its name."""
    found = []
    for table in tables:
        for severity in {"error", *(outcome.severity for outcome in table.outcomes)}:
            found.append(summary(table, severity))
        found += [
            _evaluation(table, outcome.check_name, outcome.severity, [outcome])
            for outcome in table.outcomes
            if _is_the_analysts(outcome) and is_listed_by_name(outcome.check_name)
        ]
    return {dg.AssetCheckKey(each.asset_key, each.check_name): each for each in found}


def summary(table: TableResult, severity: str) -> dg.AssetCheckEvaluation:
    alike = [outcome for outcome in table.outcomes if outcome.severity == severity]
    return _evaluation(table, CHECK_NAMES[severity], severity, alike)


def failing_rows(outcomes: Iterable[CheckResult]) -> dict[str, dg.TableMetadataValue]:
    """A table for each check that failed, since the UI would run the lines of a text together."""
    return {
        outcome.check_name: as_table(
            [{f"found by {outcome.defined_in}": line} for line in str(outcome.detail).splitlines()]
        )
        for outcome in outcomes
        if not outcome.passed
    }


def published_evaluations(workspace: Workspace) -> dict[dg.AssetCheckKey, dg.AssetCheckEvaluation]:
    with suppress(PensionsError, OSError):
        if release := Archive(workspace).published():
            return evaluations(map(TableResult.from_dict, release.tables.values()))
    return {}


def record_outside_runs(instance: dg.DagsterInstance, found: Iterable[dg.AssetCheckEvaluation]) -> None:
    for evaluation in found:
        instance.report_runless_asset_event(link_to_materialization(evaluation, instance))


def restate_checks_never_run(instance: dg.DagsterInstance, workspace: Workspace) -> None:
    """Dagster shows as failed every check that a stopped run had planned. The release's results still stand."""
    published = published_evaluations(workspace)
    latest = {key: instance.get_latest_asset_check_evaluation_record(key) for key in published}
    never_run = [key for key, record in latest.items() if record and record.status.value == "PLANNED"]
    record_outside_runs(instance, [published[key] for key in never_run])


def _is_the_analysts(outcome: CheckResult) -> bool:
    return outcome.is_own or (
        outcome.kind == "expectation" and str(outcome.defined_in).lower().startswith("sql/marts/")
    )


def _evaluation(table: TableResult, name: str, severity: str, outcomes: list[CheckResult]) -> dg.AssetCheckEvaluation:
    failed = [f"{outcome.check_name}: {outcome.description}" for outcome in outcomes if not outcome.passed]
    return dg.AssetCheckEvaluation(
        asset_key=key_of(table.name),
        check_name=name,
        passed=not failed,
        severity=_SEVERITIES[severity],
        description=as_plain_text(f"Failed {' '.join(failed)}") if failed else None,
        metadata={"expectations": len(outcomes), **failing_rows(outcomes)},
    )
