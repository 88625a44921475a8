"""`pensions query`: rows are printed as they arrive."""

import io
import json
import math
import sys
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

import duckdb

from pension_warehouse import operating_system
from pension_warehouse.catalog.questions import group_marts, marts_to_start_from
from pension_warehouse.cli.terminal import count, harmless, say, show, show_table
from pension_warehouse.errors import PensionsError
from pension_warehouse.report.csv_text import write_csv
from pension_warehouse.warehouse.database import count_rows
from pension_warehouse.warehouse.query.lookup import explain_error
from pension_warehouse.warehouse.query.reading import describe_tables, open_release, run_query
from pension_warehouse.workspace import Workspace

_ROWS_AT_A_TIME = 5_000
Pages = Iterator[list[tuple[Any, ...]]]


class _ListedMart(NamedTuple):
    name: str
    rows: int
    grain: str


def print_query(
    workspace: Workspace, sql: str | None, output: str, everything: bool = False, release: str | None = None
) -> None:
    if everything and sql is not None:
        raise PensionsError(
            "--all is for the list of marts, so leave out either it or the SQL. A query gives every row."
        )
    # DuckDB can keep Python from seeing Ctrl-C for as long as a query runs.
    with open_release(workspace, release) as connection, operating_system.ending_at_once_on_ctrl_c():
        if sql is None:
            _list_marts(connection, output, everything)
            return
        try:
            result = run_query(connection, sql)
            if result is None or not result.description:
                raise PensionsError('There is no statement to run. Try "select * from marts.country_debt".')
            header = [column[0] for column in result.description]
            _PRINTERS[output](header, iter(lambda: result.fetchmany(_ROWS_AT_A_TIME), []))
        except duckdb.Error as error:
            raise PensionsError(explain_error(connection, sql, str(error))) from None


def _list_marts(connection: duckdb.DuckDBPyConnection, output: str, everything: bool) -> None:
    # Slow to import, and a query has no need of it.
    from pension_warehouse.warehouse.graph.loader import package_catalog

    tables, declared = describe_tables(connection), package_catalog().tables
    shown = list(tables) if everything or output != "table" else marts_to_start_from(tables, declared)
    by_question = group_marts(shown, declared)

    def listed(name: str) -> _ListedMart:
        _, is_stated, grain = tables[name].comment.rpartition("One row per ")
        return _ListedMart(name, count_rows(connection, name), grain.rstrip(".") if is_stated else "")

    groups = {question: [listed(name) for name in names] for question, names in by_question.items()}
    if output == "table":
        _show_groups(groups)
    else:
        # Programs read these forms, so they stay one flat list with these three columns.
        _PRINTERS[output](["mart", "rows", "one row per"], iter([[*chain.from_iterable(groups.values())]]))
    say("")
    if left_out := len(tables) - len(shown):
        say(f"These are the marts to start from. `pensions query --all` lists {count(left_out, 'more mart')}.")
    say(
        'For a mart\'s columns: pensions query "describe marts.country_debt".\n'
        "For any rate: marts.revalue_at(0.052), marts.country_debt_at(0.052) and marts.country_comparison_at(0.052).\n"
        "A mart with 0 rows needs more data: `pensions status` says what to load."
    )


def _show_groups(groups: dict[str, list[_ListedMart]]) -> None:
    """A table for each question, which heads the column of names. The headers are padded so that all line up."""
    every_mart = list(chain.from_iterable(groups.values()))
    name_width = max(map(len, [*groups, *(mart.name for mart in every_mart)]), default=0)
    rows_width = max((len(str(mart.rows)) for mart in every_mart), default=0)
    for position, (question, marts) in enumerate(groups.items()):
        if position:
            show()
        show_table([question.ljust(name_width), "rows".rjust(rows_width), "one row per"], marts)


def _print_table(header: list[str], pages: Pages) -> None:
    show_table(header, next(pages, []))
    for page in pages:
        print()
        show_table(header, page)


def _print_csv(header: list[str], pages: Pages) -> None:
    write_csv(sys.stdout, [[harmless(name) for name in header]])
    for page in pages:
        text = io.StringIO()
        write_csv(text, page)
        sys.stdout.write(harmless(text.getvalue()) if sys.stdout.isatty() else text.getvalue())


def _print_json(header: list[str], pages: Pages) -> None:
    names = [name if name not in header[:at] else f"{name}_{at + 1}" for at, name in enumerate(header)]
    separator = "\n"
    sys.stdout.write("[")
    for page in pages:
        for row in page:
            sys.stdout.write(separator + json.dumps(_plain(dict(zip(names, row, strict=True))), default=str))
            separator = ",\n"
    sys.stdout.write("\n]\n")


def _plain(value: object) -> object:
    """JSON has no decimals and no infinity."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)
    return value


_PRINTERS = {"table": _print_table, "csv": _print_csv, "json": _print_json}
