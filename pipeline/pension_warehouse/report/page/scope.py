"""The release that a report reads, narrowed to the countries and plans that were asked for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection

from pension_warehouse.warehouse.query.reading import describe_tables

Row = dict[str, Any]


@dataclass(frozen=True)
class Scope:
    """An empty list of countries, or of plans, means all."""

    connection: DuckDBPyConnection
    countries: list[str]
    plans: list[str]

    def rows(self, sql: str, **values: object) -> list[Row]:
        """SQL in which {country} and {plan} stand for the conditions that narrow it, and $name for a value."""
        sql = sql.format(
            country="(len($countries::text[]) = 0 or list_contains($countries::text[], country))",
            plan="(len($plans::text[]) = 0 or list_contains($plans::text[], plan_id))",
        )
        values |= {name: getattr(self, name) for name in ("countries", "plans") if f"${name}" in sql}
        result = self.connection.execute(sql, values)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def has(self, name: str) -> bool:
        """Whether the release has this table, column or macro. One made by an earlier version may not."""
        return name in self._names

    @cached_property
    def _names(self) -> set[str]:
        tables = describe_tables(self.connection).values()
        macros = self.rows("select function_name from duckdb_functions() where schema_name = 'marts'")
        return {
            *(table.name for table in tables),
            *(f"{table.name}.{column.name}" for table in tables for column in table.columns),
            *(f"marts.{macro['function_name']}" for macro in macros),
        }


def grouped(rows: Iterable[Row], field: str) -> defaultdict[Any, list[Row]]:
    """The rows for each value of a field, in the order in which the values first appear."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[field]].append(row)
    return groups


def spread(rows: Iterable[Row], index: str, series: str, value: str) -> list[Row]:
    """One row for each value of `index`, with a `series_field` for each series."""
    return [
        {index: key} | {series_field(row[series]): row[value] for row in group}
        for key, group in grouped(rows, index).items()
    ]


def series_field(name: str) -> str:
    """A prefix keeps a series that the user has named, such as a basis called `year`, apart from other fields."""
    return f"series {name}"
