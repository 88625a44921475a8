"""The few values of a column that decide its checks, so that a table that passes need not leave the database.

A column is in range if its least and greatest values are. It is in a set if its distinct values are, and it is never
NULL if there is no NULL among them.
"""

import duckdb
import pyarrow as pa

from pension_warehouse.catalog.schema import Expectation
from pension_warehouse.warehouse.database import identifier

# Up to this many rows are quicker to send whole than to sum up.
_FEW_ROWS = 10_000


def deciding_values(rows: duckdb.DuckDBPyRelation, row_count: int, checks: list[Expectation]) -> dict[str, pa.Array]:
    """By column, for the checks that a declaration implies."""
    if row_count <= _FEW_ROWS:
        whole = rows.to_arrow_table()
        return {name: whole[name].combine_chunks() for name in whole.column_names}
    lists: dict[str, list[str]] = {}
    for check in checks:
        lists.setdefault(check.arguments["column"], []).append(_list_that_decides(check))
    selected = ", ".join(f"{' || '.join(parts)} as {identifier(name)}" for name, parts in lists.items())
    found = rows.aggregate(selected).to_arrow_table()
    return {name: found[name].combine_chunks().flatten() for name in lists}


def _list_that_decides(check: Expectation) -> str:
    column = identifier(check.arguments["column"])
    if check.type == "ExpectColumnValuesToBeBetween":
        return f"[min({column}), max({column})]"
    if check.type == "ExpectColumnValuesToBeInSet":
        # With more than the set's values and NULL, one is sure to offend.
        return f"list_sort(list(distinct {column}))[:{len(check.arguments['value_set']) + 2}]"
    if check.type == "ExpectColumnValuesToNotBeNull":
        return f"[case when count({column}) = count(*) then any_value({column}) end]"
    raise LookupError(f"No few values decide {check.type}")
