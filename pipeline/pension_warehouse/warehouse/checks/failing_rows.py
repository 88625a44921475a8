"""How a row that fails a check is put in words."""

import math
import sys
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import locate

_MOST_COLUMNS_SHOWN = 8
_FEWEST_DIGITS = 6


def columns_that_identify(table: Table) -> list[str]:
    return [name for name in table.column_names if name in (*table.key, "source_file", "line")]


def describe_values(row: Mapping[str, Any], columns: Sequence[str], table: Table, limits: Collection[Any]) -> str:
    """For a check on some of a table's columns. `limits` are the numbers that the check names."""
    values = " and ".join(
        f"{name} is {_shown(row[name], [*limits, *row.values()])}" for name in columns[:_MOST_COLUMNS_SHOWN]
    )
    key = ", ".join(str(row[name]) for name in table.key)
    return f"{_input_line(row)}{values} for {key or 'a row'}."


def describe_problem(row: Mapping[str, Any]) -> str:
    """For a rule. One that selects no `problem` shows its row."""
    if "problem" in row:
        return _input_line(row) + (row["problem"] or "A row with missing values offends.")
    cells = [f"{name} {_shown(value, row.values())}" for name, value in row.items()]
    more = ", …" if len(cells) > _MOST_COLUMNS_SHOWN else ""
    return _input_line(row) + ", ".join(cells[:_MOST_COLUMNS_SHOWN]) + more


def rounded(value: Any, others: Collection[Any] = ()) -> Any:
    """To six digits, or as many more as keep it apart from a whole number and from the other numbers given."""
    if not isinstance(value, float) or not math.isfinite(value):
        return value
    apart_from = [each for each in (*others, round(value)) if isinstance(each, int | float) and each != value]
    for digits in range(_FEWEST_DIGITS, sys.float_info.dig + 1):
        shorter = float(f"{value:.{digits}g}")
        if abs(shorter - value) < 0.5 and all(float(f"{each:.{digits}g}") != shorter for each in apart_from):
            return shorter
    return value


def _shown(value: Any, others: Collection[Any]) -> str:
    return "NULL" if value is None else " ".join(str(rounded(value, others)).splitlines())


def _input_line(row: Mapping[str, Any]) -> str:
    if not row.get("source_file"):
        return ""
    return locate(row["source_file"], row.get("line"), row.get("column_name")) + ": "
