"""`pensions checks`."""

import textwrap
from collections import Counter

from pension_warehouse.cli.status import when
from pension_warehouse.cli.summary import count_checks
from pension_warehouse.cli.terminal import count, say, sentence_case, show, show_table
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.checks.results import CheckResult, TableResult
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.last_refresh import last_refresh
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.workspace import Workspace


def print_checks(workspace: Workspace, html: bool, everything: bool, release: str | None = None) -> bool:
    """Returns False if a check stopped the last build."""
    title, tables = (
        _last_build(workspace) if release is None else _of_release(kept_release(Archive(workspace), release))
    )
    results = [(built.name, outcome) for built in tables for outcome in built.outcomes]
    failed = sorted(((name, each) for name, each in results if not each.passed), key=lambda found: not found[1].blocks)
    passed = [(name, outcome) for name, outcome in results if outcome.passed]
    show(title)
    for name, outcome in failed:
        _print_failure(name, outcome)
    strays = UserSql.find(workspace).warnings if release is None else ()
    for stray in strays:
        show(f"\nWarning: {stray}")
    listed = [(name, outcome) for name, outcome in passed if everything or outcome.kind != "column"]
    if listed:
        show()
        rows = [(name, each.check_name, each.kind or "", each.description) for name, each in listed]
        show_table(["passed on", "check", "kind", "expects"], rows)
    kinds = Counter(outcome.kind or "" for _, outcome in passed)
    stopping = sum(outcome.blocks for _, outcome in failed)
    show(
        f"\n{count(stopping, 'failure')}, {count(len(failed) - stopping + len(strays), 'warning')}. "
        # The releases of earlier versions do not tell the kinds apart.
        f"{count(len(passed), 'check') if kinds[''] else count_checks(kinds)} passed."
    )
    if html:
        from pension_warehouse.report.data_docs import write_data_docs

        say("Writing Data Docs")
        show(f"Wrote {write_data_docs(workspace.home / 'data_docs', title, tables)}")
    return not stopping


def _last_build(workspace: Workspace) -> tuple[str, list[TableResult]]:
    """A title, and the tables of the failed build if it got as far as checking any, or else of the release."""
    attempt, release = last_refresh(workspace), Archive(workspace).published()
    if attempt and attempt.failure and attempt.tables:
        tables = list(map(TableResult.from_dict, attempt.tables.values()))
        title = f"The build that failed {when(attempt.ended_at)}, as far as it got. It was not published."
        is_explained = any(built.is_blocked for built in tables)
        return title if is_explained else f"{title} No check stopped it:\n{attempt.failure}", tables
    if release is None:
        cause = attempt.failure if attempt and attempt.failure else "Run `pensions refresh`."
        raise PensionsError(f"No table has been checked yet. {cause}")
    title, tables = _of_release(release)
    if attempt and attempt.failure:
        title += " A later refresh failed before any check: `pensions status` says why."
    return title, tables


def _of_release(release: Release) -> tuple[str, list[TableResult]]:
    title = f"{sentence_case(release.title)}, built {when(release.built_at)}."
    return title, list(map(TableResult.from_dict, release.tables.values()))


def _print_failure(table: str, outcome: CheckResult) -> None:
    rows = f", {count(outcome.failing_rows, 'row')}" if outcome.failing_rows else ""
    show(f"\n{'FAILED' if outcome.blocks else 'Warning'}: {table}, {outcome.check_name}{rows}")
    defined_in = f" ({outcome.defined_in})" if outcome.defined_in else ""
    show(textwrap.indent(f"Expected: {outcome.description}{defined_in}\n{outcome.detail}", "  "))
