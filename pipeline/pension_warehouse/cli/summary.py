"""What a refresh ends with: the headline results, what needs a look, and where everything is."""

from collections import Counter

from pension_warehouse.cli.league_table import print_league_table
from pension_warehouse.cli.terminal import count, show, show_wrapped
from pension_warehouse.errors import locate
from pension_warehouse.warehouse.checks.every_line import names_every_line
from pension_warehouse.warehouse.checks.results import CheckResult, TableResult
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.query.left_out import RowsSetAside, rows_set_aside
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.releases.archive import Release
from pension_warehouse.workspace import Workspace

# Beyond this many, warnings about publishers' own figures are only counted. The figures carry them as caveats.
_MOST_ABOUT_PUBLISHERS = 3
_COUNTS = """
    select
        (select count(*) from meta.sources where skipped_because is null),
        (select count(*) from meta.sources where skipped_because is not null),
        (select count(distinct plan_id) from core.plans)
"""
# A note on a download says that it is stale or damaged, which the user can mend.
_PUBLISHERS_FILES = """
    select source_file from meta.sources
    where format <> 'user' and not (starts_with(source_file, 'pulled/') and note is not null)
"""


def print_summary(workspace: Workspace, release: Release) -> None:
    with open_published(workspace) as connection:
        print_league_table(connection)
        publishers_files = tuple(locate(name) for (name,) in connection.execute(_PUBLISHERS_FILES).fetchall())
        files, skipped, plans = connection.execute(_COUNTS).fetchall()[0]
        set_aside = rows_set_aside(connection)
    results = _results_of(release)
    passed = Counter(str(outcome.kind) for _, outcome in results if outcome.passed)
    warnings = [(name, outcome) for name, outcome in results if not outcome.passed]
    strays = UserSql.find(workspace).warnings
    more = f" ({skipped:,} skipped: meta.sources)" if skipped else ""
    loaded = f"{count(files, 'file')}{more}, {count(plans, 'plan')}"
    show(f"\n{loaded}. {count_checks(passed)} passed, {count(len(warnings) + len(strays), 'warning')}.")
    for line in describe_rows_set_aside(set_aside):
        show(line)
    _print_warnings(warnings, publishers_files)
    for stray in strays:
        show(f"Warning: {stray}")
    show(f"Results: {workspace.warehouse}, with a Parquet file for each mart beside it.")


def print_new_warnings(before: Release, after: Release) -> None:
    known = {(name, outcome.check_name, outcome.detail) for name, outcome in _results_of(before)}
    warnings = [(name, outcome) for name, outcome in _results_of(after) if not outcome.passed]
    _print_warnings([(name, each) for name, each in warnings if (name, each.check_name, each.detail) not in known], ())


def _results_of(release: Release) -> list[tuple[str, CheckResult]]:
    return [
        (name, outcome) for name, record in release.tables.items() for outcome in TableResult.from_dict(record).outcomes
    ]


def describe_rows_set_aside(rows: RowsSetAside | None) -> list[str]:
    lines = []
    if rows and rows.not_needed:
        lines.append(f"{count(rows.not_needed, 'row')} not needed, such as totals and missing figures. That is normal.")
    if rows and rows.wrong:
        where = '`pensions query "from meta.rejected_rows where is_wrong"`'
        lines.append(f"{count(rows.wrong, 'row')} rejected as wrong: {where} says why.")
    return lines


def _print_warnings(warnings: list[tuple[str, CheckResult]], publishers_files: tuple[str, ...]) -> None:
    lines = [(line, outcome) for table, outcome in warnings for line in _warning_lines(table, outcome)]
    about_publishers = [line for line, outcome in lines if not outcome.is_own and line.startswith(publishers_files)]
    only_counted = about_publishers if len(about_publishers) > _MOST_ABOUT_PUBLISHERS else []
    for line, _ in lines:
        if line not in only_counted:
            # One that names a line of a file stays on one line, for whoever searches a log for it.
            (show if line.startswith(locate("")) else show_wrapped)(f"Warning: {line}")
    if only_counted:
        show(f"Warning: {len(only_counted):,} findings in publishers' files. `pensions checks` shows each.")


def _warning_lines(table: str, outcome: CheckResult) -> list[str]:
    sentences = str(outcome.detail).splitlines()
    if names_every_line(outcome.check_name, outcome.defined_in):
        return sentences
    # Our own rules' findings are whole sentences, and need no name.
    named = f"{table}, {outcome.check_name}: " if outcome.is_own or outcome.kind != "rule" else ""
    # Where no row is at fault, what was found means little without what was expected.
    named += f"Expected: {outcome.description} " if outcome.failing_rows is None else ""
    more = (outcome.failing_rows or 1) - 1
    rest = f" ({more:,} more in meta.checks)" if more else ""
    return [f"{named}{sentences[0]}{rest}"]


def count_checks(by_kind: Counter[str]) -> str:
    """Rules and named expectations test the figures. Column checks, which are many, only keys, ranges and NULLs."""
    rules, expectations = count(by_kind["rule"], "rule"), count(by_kind["expectation"], "expectation")
    return f"{rules}, {expectations} and {count(by_kind['column'], 'column check')}"
