"""What a refresh ends with: the headline results, what needs a look, and where everything is."""

import textwrap
from collections import Counter

from pension_warehouse.cli.terminal import count, show, show_table
from pension_warehouse.report.headlines import Headline, HeadlineTable, doubts_first, headline_tables, is_in_doubt
from pension_warehouse.warehouse.checks.every_line import names_every_line
from pension_warehouse.warehouse.checks.results import CheckResult, TableResult
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.query.left_out import RowsSetAside, rows_set_aside
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.releases.archive import Release
from pension_warehouse.workspace import Workspace

_MOST_ROWS = 60
_LINE_WIDTH = 118
_COUNTS = """
    select
        (select count(*) from meta.sources where skipped_because is null),
        (select count(*) from meta.sources where skipped_because is not null),
        (select count(distinct plan_id) from core.plans)
"""


def print_summary(workspace: Workspace, release: Release) -> None:
    with open_published(workspace) as connection:
        _print_headlines(headline_tables(connection))
        files, skipped, plans = connection.execute(_COUNTS).fetchall()[0]
        set_aside = rows_set_aside(connection)
    results = [
        (name, outcome) for name, record in release.tables.items() for outcome in TableResult.from_dict(record).outcomes
    ]
    passed = Counter(str(outcome.kind) for _, outcome in results if outcome.passed)
    warnings = [(name, outcome) for name, outcome in results if not outcome.passed]
    strays = UserSql.find(workspace).warnings
    loaded = f"{count(files, 'file')}, {count(plans, 'plan')}"
    show(f"\n{loaded}. {count_checks(passed)} passed, {count(len(warnings) + len(strays), 'warning')}.")
    if skipped:
        show(f"{count(skipped, 'file')} skipped: meta.sources gives each reason.")
    for line in describe_rows_set_aside(set_aside):
        show(line)
    for name, outcome in warnings:
        _print_warning(name, outcome)
    for stray in strays:
        show(f"Warning: {stray}")
    show(f"Results: {workspace.warehouse}, with a Parquet file for each mart beside it.")


def describe_rows_set_aside(rows: RowsSetAside | None) -> list[str]:
    lines = []
    if rows and rows.not_needed:
        lines.append(f"{count(rows.not_needed, 'row')} not needed, such as totals and missing figures. That is normal.")
    if rows and rows.wrong:
        where = '`pensions query "from meta.rejected_rows where is_wrong"`'
        lines.append(f"{count(rows.wrong, 'row')} rejected as wrong: {where} says why.")
    return lines


def _print_warning(table: str, outcome: CheckResult) -> None:
    sentences = str(outcome.detail).splitlines()
    if names_every_line(outcome.check_name, outcome.defined_in):
        for sentence in sentences:
            show(f"Warning: {sentence}")
        return
    # Our own rules' findings are whole sentences, and need no name.
    named = f"{table}, {outcome.check_name}: " if outcome.is_own or outcome.kind != "rule" else ""
    # Where no row is at fault, what was found means little without what was expected.
    named += f"Expected: {outcome.description} " if outcome.failing_rows is None else ""
    more = (outcome.failing_rows or 1) - 1
    rest = f" ({more:,} more in meta.checks)" if more else ""
    show(f"Warning: {named}{sentences[0]}{rest}")


def count_checks(by_kind: Counter[str]) -> str:
    """Rules and named expectations test the figures. Column checks, which are many, only keys, ranges and NULLs."""
    rules, expectations = count(by_kind["rule"], "rule"), count(by_kind["expectation"], "expectation")
    return f"{rules}, {expectations} and {count(by_kind['column'], 'column check')}"


def _print_headlines(tables: list[HeadlineTable]) -> None:
    for table in tables:
        show(f"\n{table.title}, % of GDP ({table.mart})")
        shown = HeadlineTable(table.title, table.mart, table.headlines[:_MOST_ROWS])
        caveats = [caveat for _, headlines in shown.by_scope() for line in headlines for caveat in line.caveats]
        distinct = doubts_first(dict.fromkeys(caveats))
        common = [caveat for caveat in distinct if caveats.count(caveat) == len(shown.headlines)]
        numbered = [caveat for caveat in distinct if caveat not in common]
        for scope, headlines in shown.by_scope():
            show(f"\n{scope}")
            _print_figures(headlines, numbered)
        if len(table.headlines) > _MOST_ROWS:
            show(f"… and {len(table.headlines) - _MOST_ROWS:,} more in {table.mart}.")
        if caveats:
            show()
        marked = [*(("All", caveat) for caveat in common), *enumerate(numbered, start=1)]
        for mark, caveat in sorted(marked, key=lambda pair: not is_in_doubt(pair[1])):
            show(textwrap.fill(f"{mark:>3}  {caveat}", _LINE_WIDTH, subsequent_indent=" " * 5))
    if any(figure.low is not None for table in tables for line in table.headlines for figure in line.figures.values()):
        show("\nA range covers the move to another rate and an estimate's age, not any error in the reported figure.")


def _print_figures(headlines: list[Headline], numbered: list[str]) -> None:
    """Columns that would be empty are left out."""
    rows = [_cells(line, numbered) for line in headlines]
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    show_table(
        columns,
        [[row[name] for name in columns] for row in rows],
        right=[name not in ("country", "doubts", "notes") for name in columns],
    )


def _cells(line: Headline, numbered: list[str]) -> dict[str, str]:
    def shown(basis: str, with_range: bool = False) -> str:
        return line.figures[basis].text(with_range) if basis in line.figures else "-"

    fixed, swap = line.figures.get("fixed_4_5"), line.figures.get("swap")
    marks = {caveat: str(place) for place, caveat in enumerate(numbered, start=1) if caveat in line.caveats}
    return {
        "country": line.country,
        "figures of": str(line.year),
        "reported": shown("reported"),
        "fixed_4_5": shown("fixed_4_5", with_range=True),
        "fixed_6": shown("fixed_6"),
        "these as of": str(fixed.as_of) if fixed and fixed.as_of else "",
        "swap": shown("swap", with_range=True),
        "swap as of": str(swap.as_of) if swap and swap.as_of else "",
        "funded, gross": "" if line.funded_gross is None else f"{line.funded_gross:.1f}",
        "doubts": ",".join(dict.fromkeys(marks.get(caveat, "All") for caveat in line.caveats if is_in_doubt(caveat))),
        "notes": ",".join(mark for caveat, mark in marks.items() if not is_in_doubt(caveat)),
    }
