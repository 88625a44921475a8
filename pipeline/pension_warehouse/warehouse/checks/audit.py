"""Running all of a table's checks, and stopping a build that fails one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import duckdb

from pension_warehouse.catalog.schema import Expectation, Rule, Table
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.checks.columns import column_checks, run_column_checks
from pension_warehouse.warehouse.checks.results import CheckResult, TableFailure
from pension_warehouse.warehouse.checks.rules import implied_rules, run_rule
from pension_warehouse.warehouse.checks.validator import run_expectations
from pension_warehouse.warehouse.database import interruptibly, with_enough_memory


def run_declared_checks(connection: duckdb.DuckDBPyConnection, table: Table) -> list[CheckResult]:
    """The rules come first, because theirs are the messages that name a line of an input."""
    _refuse_taken_names(table, [*table.rules, *table.expectations])
    return [
        *_run_rules(connection, table.rules, "rule"),
        *_run_rules(connection, implied_rules(table), "column"),
        *_run_expectations(connection, table, table.expectations, table.is_user_defined),
        *interruptibly(connection, partial(run_column_checks, connection, table)),
    ]


def run_user_checks(
    connection: duckdb.DuckDBPyConnection, table: Table, checks: Sequence[Rule | Expectation]
) -> list[CheckResult]:
    _refuse_taken_names(table, checks)
    results = [
        *_run_rules(connection, [check for check in checks if isinstance(check, Rule)], "rule"),
        *_run_expectations(connection, table, [check for check in checks if isinstance(check, Expectation)], True),
    ]
    return [replace(result, is_own=True) for result in results]


def stop_if_blocked(checked: list[tuple[Table, list[CheckResult]]]) -> None:
    """The message gives every failure, and the failure is named for the first table with one."""
    if blocking := [(table, outcome) for table, outcomes in checked for outcome in outcomes if outcome.blocks]:
        first, _ = blocking[0]
        message = "\n".join(_message(table, outcome) for table, outcome in blocking)
        checks = tuple(outcome.check_name for table, outcome in blocking if table is first)
        raise TableFailure(message, first.name, first.file, checks)


def _message(table: Table, outcome: CheckResult) -> str:
    """Where one of our rules finds the fault in an input, the input's line is all that the user needs."""
    if str(outcome.detail).startswith(("data/raw/", "pensions.toml")) and not (outcome.is_own or table.is_user_defined):
        return str(outcome.detail)
    failure = f"{table.name} failed the check {outcome.check_name}"
    return f"{outcome.defined_in}: {failure}: {outcome.description}\n{outcome.detail}"


def _run_rules(connection: duckdb.DuckDBPyConnection, rules: Sequence[Rule], kind: str) -> list[CheckResult]:
    return [interruptibly(connection, partial(run_rule, connection, rule, kind)) for rule in rules]


def _run_expectations(
    connection: duckdb.DuckDBPyConnection, table: Table, suite: Sequence[Expectation], is_user_defined: bool
) -> list[CheckResult]:
    return with_enough_memory(connection, partial(run_expectations, connection, table, suite, is_user_defined))


def _refuse_taken_names(table: Table, checks: Sequence[Rule | Expectation]) -> None:
    taken = {rule.name for rule in implied_rules(table)} | {check.name for check in column_checks(table)}
    if clashing := [check for check in checks if check.name in taken]:
        raise PensionsError(
            f"{clashing[0].place}: the declaration of {table.name} already gives it a check named {clashing[0].name}. "
            "Rename this one."
        )
