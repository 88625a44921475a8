"""The checks that a column's declaration implies. One SQL aggregate judges all of a table's."""

from collections.abc import Iterator
from dataclasses import dataclass

import duckdb

from pension_warehouse.catalog.schema import Column, SourceLocation, Table
from pension_warehouse.errors import MOST_PROBLEMS_SHOWN, PensionsError, listing
from pension_warehouse.warehouse.checks.column_types import FLOATING_POINT, in_type_of, is_number
from pension_warehouse.warehouse.checks.failing_rows import columns_that_identify, describe_values
from pension_warehouse.warehouse.checks.results import CheckResult
from pension_warehouse.warehouse.database import identifier, literal, named_rows


@dataclass(frozen=True)
class ColumnCheck:
    name: str
    description: str
    column: Column
    # A condition in SQL, which is true for a row that fails.
    offends: str
    severity: str = "error"


def column_checks(table: Table) -> list[ColumnCheck]:
    """Raw values are checked once, in the table that takes them over."""
    return [] if table.schema == "raw" else [check for column in table.columns for check in _implied_by(column, table)]


def run_column_checks(connection: duckdb.DuckDBPyConnection, table: Table) -> list[CheckResult]:
    checks = column_checks(table)
    if not checks:
        return []
    aggregates = ", ".join(f"coalesce(count_if({check.offends}), 0)" for check in checks)
    (counts,) = connection.execute(f"select {aggregates} from {table.name}").fetchall()
    return [
        CheckResult(
            check_name=check.name,
            description=check.description,
            severity=check.severity,
            passed=not count,
            failing_rows=count,
            detail=listing(_first_offenders(connection, table, check), count) if count else None,
            kind="column",
            defined_in=table.file,
        )
        for check, count in zip(checks, counts, strict=True)
    ]


def _implied_by(column: Column, table: Table) -> Iterator[ColumnCheck]:
    name, value, place = column.name, identifier(column.name), SourceLocation(table.file)
    if column.not_null:
        yield ColumnCheck(f"{name}_is_given", f"{name} is never NULL.", column, f"{value} is null")
    if column.values:
        allowed = ", ".join(literal(str(in_type_of(column, each, place))) for each in column.values)
        description = f"{name} is one of {', '.join(map(str, column.values))}."
        yield ColumnCheck(f"{name}_is_known", description, column, f"{value} not in ({allowed})")
    bounds = [
        (words, beyond, bound)
        for words, beyond, bound in (("at least", "<", column.low), ("at most", ">", column.high))
        if bound is not None
    ]
    if bounds and not (is_number(column) or column.type == "BOOLEAN"):
        raise PensionsError(f"{place}: min and max are for numbers, and the type of {name} is {column.type}.")
    if bounds or column.type in FLOATING_POINT:
        number_type = column.type if column.type in FLOATING_POINT else "DOUBLE"
        number = f"{value}::{number_type}"
        faults = [
            f"not isfinite({number})",
            *(f"{number} {beyond} '{bound}'::{number_type}" for _, beyond, bound in bounds),
        ]
        description = f"{name} is finite{''.join(f', {words} {bound:g}' for words, _, bound in bounds)}."
        # An analyst who declared no range is told of a division by zero, but not stopped by it.
        severity = "warning" if table.is_user_defined and not bounds else "error"
        yield ColumnCheck(f"{name}_is_in_range", description, column, " or ".join(faults), severity)


def _first_offenders(connection: duckdb.DuckDBPyConnection, table: Table, check: ColumnCheck) -> list[str]:
    column = check.column
    as_text = [
        f"{identifier(name)}::text as {identifier(name)}"
        for name in columns_that_identify(table)
        if name != column.name
    ]
    offenders = f"select * from {table.name} where {check.offends} limit {MOST_PROBLEMS_SHOWN}"
    rows = named_rows(connection, f"select {', '.join([*as_text, identifier(column.name)])} from ({offenders})")
    return [describe_values(row, [column.name], table, limits=(column.low, column.high)) for row in rows]
