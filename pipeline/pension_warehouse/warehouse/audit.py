"""Checking a table: its rules in SQL, and its columns and named expectations with Great Expectations."""

from collections.abc import Collection, Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from itertools import islice
from typing import Any

import duckdb
import pyarrow as pa

from pension_warehouse.catalog.schema import Column, Expectation, Place, Query, Rule, Table
from pension_warehouse.errors import MOST_PROBLEMS_SHOWN, PensionsError, listing, locate
from pension_warehouse.warehouse.database import STORAGE_ERRORS, count_rows, identifier
from pension_warehouse.warehouse.deciding_values import deciding_values
from pension_warehouse.warehouse.expectations import (
    columns_needed,
    for_a_data_frame,
    implied_by_columns,
    in_the_columns_type,
)
from pension_warehouse.warehouse.outcomes import Outcome, TableFailure, Verdict
from pension_warehouse.warehouse.queries import explain_failure
from pension_warehouse.warehouse.validator import validator

# DuckDB yields no more than a row group at once, and each call to the library has a fixed cost.
_BATCH_ROWS, _BATCHES_AT_A_TIME = 122_880, 3
_MOST_COLUMNS_SHOWN = 8


class Audit:
    """Making it runs the rules and sends the values to Great Expectations; `outcomes` waits for the verdicts.

    It makes the checks in the table's declaration or, if they are given, only the analyst's `own_checks`.
    """

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, table: Table, own_checks: Sequence[Rule | Expectation] = ()
    ) -> None:
        self._connection, self._table, self._is_own = connection, table, bool(own_checks)
        self.rows = count_rows(connection, table.name)
        checks = own_checks or [*table.rules, *table.expectations]
        self._of_rules = [self._run(check, "rule") for check in checks if isinstance(check, Rule)]
        self._of_rules += [] if own_checks else [self._run(rule, "column") for rule in _implied_rules(table)]
        self._named = [check for check in checks if isinstance(check, Expectation)]
        self._implied = [] if own_checks else implied_by_columns(table)
        self._verdicts: list[Future[dict[str, Verdict]]] = []
        _refuse_taken_names(table, [*checks], {rule.name for rule in _implied_rules(table)})
        if self._named:
            self._send_whole_table()
        self._cleared = self._send_deciding_values()

    @property
    def awaited(self) -> list[Future[Any]]:
        """What Great Expectations has been asked."""
        return [*self._verdicts, self._cleared]

    def cancel(self) -> None:
        for verdict in self.awaited:
            verdict.cancel()

    def outcomes(self) -> list[Outcome]:
        """The rules come first, because theirs are the messages that name a line of an input."""
        if in_doubt := [check for check in self._implied if check.name not in self._cleared.result()]:
            self._send_in_batches(in_doubt)
        named = [self._judge(expectation, "expectation") for expectation in self._named]
        implied = [self._judge(expectation, "column") for expectation in self._implied]
        return [replace(outcome, is_own=self._is_own) for outcome in (*self._of_rules, *named, *implied)]

    def _run(self, rule: Rule, kind: str) -> Outcome:
        offenders = f"({rule.query.text}\n)"
        try:
            first = self._connection.execute(
                f"select columns(*)::text from (select * from {offenders} order by all limit {MOST_PROBLEMS_SHOWN})"
            )
            names = [column[0] for column in first.description]
            sample = [dict(zip(names, row, strict=True)) for row in first.fetchall()]
            count = len(sample) if len(sample) < MOST_PROBLEMS_SHOWN else count_rows(self._connection, offenders)
        except (duckdb.OutOfMemoryException, *STORAGE_ERRORS):
            raise
        except duckdb.Error as error:
            raise PensionsError(explain_failure(rule.query, error, f"the rule {rule.name} cannot be run")) from None
        detail = listing([_input_line(row) + _problem(row) for row in sample], count) or None
        return Outcome(
            rule.name, rule.description, rule.severity, not count, count, detail, kind, str(rule.query.place)
        )

    def _send_whole_table(self) -> None:
        """A named expectation may be about all rows together, as a mean is."""
        needed = {name for expectation in self._named for name in columns_needed(expectation, self._table)}
        rows = self._rows(needed).to_arrow_table()
        suite = [for_a_data_frame(in_the_columns_type(expectation, self._table)) for expectation in self._named]
        self._verdicts.append(validator().submit(rows, suite, in_detail=True))

    def _send_deciding_values(self) -> Future[set[str]]:
        """Gives the names of the column checks that are met."""
        suite = [in_the_columns_type(check, self._table) for check in self._implied]
        if suite and self.rows:
            columns = self._columns({check.arguments["column"] for check in suite})
            return validator().screen(deciding_values(columns, self.rows, suite), suite)
        nothing_to_check: Future[set[str]] = Future()
        nothing_to_check.set_result({check.name for check in suite})
        return nothing_to_check

    def _send_in_batches(self, checks: list[Expectation]) -> None:
        """Finds and counts the rows that offend."""
        reader = self._rows({check.arguments["column"] for check in checks}).to_arrow_reader(_BATCH_ROWS)
        suite = [in_the_columns_type(check, self._table) for check in checks]
        verdicts: list[Future[dict[str, Verdict]]] = []
        while batches := list(islice(reader, _BATCHES_AT_A_TIME)):
            # So that a large table is never held whole.
            wait(verdicts[:-1])
            verdicts.append(validator().submit(pa.Table.from_batches(batches), suite))
        # Only now, so that a second attempt counts no row twice.
        self._verdicts += verdicts

    def _rows(self, needed: Collection[str]) -> duckdb.DuckDBPyRelation:
        """With the columns that say which row offends."""
        return self._columns({*needed, *self._table.key, "source_file", "line"})

    def _columns(self, names: Collection[str]) -> duckdb.DuckDBPyRelation:
        selected = ", ".join(_for_pandas(column) for column in self._table.columns if column.name in names)
        return self._connection.sql(f"select {selected} from {self._table.name}")

    def _judge(self, expectation: Expectation, kind: str) -> Outcome:
        verdicts = [each.result()[expectation.name] for each in self._verdicts if expectation.name in each.result()]
        if errors := [verdict.error for verdict in verdicts if verdict.error]:
            raise PensionsError(f"{expectation.place}: the check {expectation.name} cannot be run: {errors[0]}")
        passed = all(verdict.passed for verdict in verdicts)
        count = sum(verdict.count for verdict in verdicts)
        observed = next((verdict.observed for verdict in verdicts), None)
        rows = [self._describe(row, expectation) for verdict in verdicts for row in verdict.rows]
        detail = listing(rows, count) if rows else f"It found {observed}." if observed else "It is not so."
        as_run = for_a_data_frame(expectation)
        if any(verdict.tested_nothing for verdict in verdicts):
            passed, detail = False, "Its row_condition matches no row, so nothing was tested."
            expectation = replace(expectation, severity="warning")
        return Outcome(
            check_name=expectation.name,
            description=expectation.description,
            severity=expectation.severity,
            passed=passed,
            failing_rows=count if passed or count else None,
            detail=None if passed else detail,
            kind=kind,
            defined_in=str(expectation.place),
            expectation={"type": as_run.type, "arguments": as_run.arguments, "observed": observed},
        )

    def _describe(self, row: dict[str, Any], expectation: Expectation) -> str:
        names = [expectation.arguments["column"]] if "column" in expectation.arguments else None
        shown = (names or columns_needed(expectation, self._table))[:_MOST_COLUMNS_SHOWN]
        values = " and ".join(f"{name} is {'NULL' if row[name] is None else row[name]}" for name in shown)
        key = ", ".join(str(row[name]) for name in self._table.key)
        return f"{_input_line(row)}{values} for {key or 'a row'}."


def stop_if_blocked(checked: list[tuple[Table, list[Outcome]]]) -> None:
    """The message gives every failure, and the failure is named for the first table with one."""
    if blocking := [(table, outcome) for table, outcomes in checked for outcome in outcomes if outcome.blocks]:
        first, _ = blocking[0]
        message = "\n".join(_message(table, outcome) for table, outcome in blocking)
        checks = tuple(outcome.check_name for table, outcome in blocking if table is first)
        raise TableFailure(message, first.name, first.file, checks)


def _message(table: Table, outcome: Outcome) -> str:
    """Where one of our rules finds the fault in an input, the input's line is all that the user needs."""
    if str(outcome.detail).startswith(("data/raw/", "pensions.toml")) and not (outcome.is_own or table.is_own):
        return str(outcome.detail)
    failure = f"{table.name} failed the check {outcome.check_name}"
    return f"{outcome.defined_in}: {failure}: {outcome.description}\n{outcome.detail}"


def _implied_rules(table: Table) -> list[Rule]:
    rules, place = [], Place(table.file)
    if table.key:
        key = ", ".join(map(identifier, table.key))
        repeated = f"from {table.name} group by {key} having count(*) > 1"
        query = Query(f"select concat_ws(', ', {key}) || ' is repeated.' as problem {repeated}", place)
        rules.append(Rule("unique_key", f"There is one row per {table.grain or ', '.join(table.key)}.", "error", query))
    if table.never_empty:
        query = Query(f"select 'It is empty.' as problem where not exists (select 1 from {table.name})", place)
        rules.append(Rule("has_rows", "The table has rows.", "error", query))
    return rules


def _refuse_taken_names(table: Table, checks: list[Rule | Expectation], of_rules: set[str]) -> None:
    taken = of_rules | {expectation.name for expectation in implied_by_columns(table)}
    if clashing := [check for check in checks if check.name in taken]:
        raise PensionsError(
            f"{clashing[0].place}: the declaration of {table.name} already gives it a check named {clashing[0].name}. "
            "Rename this one."
        )


def _for_pandas(column: Column) -> str:
    name, sql_type = identifier(column.name), str(column.type)
    if sql_type in ("DOUBLE", "FLOAT"):
        # To pandas a NaN is a NULL, which passes a range. Shown as infinity, it fails.
        return f"case when isnan({name}) then 'infinity'::double else {name} end as {name}"
    if sql_type.startswith(("DECIMAL", "HUGEINT")) and not sql_type.endswith("]"):
        return f"{name}::double as {name}"
    return name


def _input_line(row: dict[str, Any]) -> str:
    if not row.get("source_file"):
        return ""
    return locate(row["source_file"], row.get("line"), row.get("column_name")) + ": "


def _problem(row: dict[str, Any]) -> str:
    """A rule that selects no `problem` shows its row."""
    if "problem" in row:
        return row["problem"] or "A row with missing values offends."
    cells = [f"{name} {'NULL' if value is None else value}" for name, value in row.items()]
    return ", ".join(cells[:_MOST_COLUMNS_SHOWN]) + (", …" if len(cells) > _MOST_COLUMNS_SHOWN else "")
