"""Running Great Expectations on a table's real rows, as a data frame. Its route through SQLAlchemy fails on DuckDB."""

import importlib.util
import os
import sys
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from pension_warehouse.catalog.schema import Column, Expectation, Table
from pension_warehouse.errors import MOST_PROBLEMS_SHOWN, PensionsError, listing, suggest
from pension_warehouse.warehouse.checks.column_types import FLOATING_POINT
from pension_warehouse.warehouse.checks.expectations import (
    columns_needed,
    for_a_data_frame,
    in_the_columns_type,
    plain_name,
)
from pension_warehouse.warehouse.checks.failing_rows import columns_that_identify, describe_values, rounded
from pension_warehouse.warehouse.checks.results import CheckResult
from pension_warehouse.warehouse.database import identifier

_RESULT_FORMAT = {"result_format": "SUMMARY", "partial_unexpected_count": 100}
_LONGEST_OBSERVATION = 500


@cache
def library() -> Any:
    """It takes seconds to import, so that is left until a table with expectations has been built."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    # A fifth of its import, which only its tests of a distribution need.
    _import_when_used("scipy.stats")
    import great_expectations

    return great_expectations


def _import_when_used(name: str) -> None:
    """The standard library's recipe for a lazy import, for a module inside a package."""
    spec = None if name in sys.modules else importlib.util.find_spec(name)
    if spec and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        package, _, short_name = name.rpartition(".")
        setattr(sys.modules[package], short_name, module)


@cache
def _batch_definition() -> Any:
    context = library().get_context(mode="ephemeral")
    context.variables.progress_bars = library().data_context.types.base.ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("warehouse").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("rows")


def expectation_class(type_name: str) -> Any:
    """One of the library's core expectations, by the name of its class or by that name in lower case."""
    classes = _core_expectations()
    if plain_name(type_name) not in classes:
        near = suggest(type_name.title().replace("_", "") if "_" in type_name else type_name, classes.values())
        raise LookupError(f"Great Expectations has no {type_name}.{near}")
    return getattr(library().expectations, classes[plain_name(type_name)])


@cache
def _core_expectations() -> dict[str, str]:
    names = dir(library().expectations)
    return {plain_name(name): name for name in names if name.startswith(("ExpectC", "ExpectM", "ExpectS", "ExpectT"))}


def run_expectations(
    connection: duckdb.DuckDBPyConnection, table: Table, suite: Sequence[Expectation], is_user_defined: bool
) -> list[CheckResult]:
    if not suite:
        return []
    rows = _rows(connection, table, {name for expectation in suite for name in columns_needed(expectation, table)})
    frame = rows.to_pandas(date_as_object=False, types_mapper=_keeping_whole_numbers)
    batch = _batch_definition().get_batch(batch_parameters={"dataframe": frame})
    return [_judge(connection, table, each, _validate(batch, each, table), frame, is_user_defined) for each in suite]


def _validate(batch: Any, expectation: Expectation, table: Table) -> Any:
    as_run = for_a_data_frame(in_the_columns_type(expectation, table))
    try:
        result = batch.validate(expectation_class(as_run.type)(**as_run.arguments), result_format=_RESULT_FORMAT)
    except MemoryError:
        raise
    except Exception as error:
        faults = [_in_one_line(error)]
    else:
        reports = [result.exception_info, *(each for each in result.exception_info.values() if hasattr(each, "get"))]
        faults = [each["exception_message"].strip() for each in reports if each.get("raised_exception")]
    if faults:
        raise PensionsError(f"{expectation.place}: the check {expectation.name} cannot be run: {faults[0]}")
    return result


def _judge(
    connection: duckdb.DuckDBPyConnection,
    table: Table,
    expectation: Expectation,
    result: Any,
    frame: pd.DataFrame,
    is_user_defined: bool,
) -> CheckResult:
    found = result.to_json_dict()["result"]
    positions = found.get("partial_unexpected_index_list") or []
    count = (found.get("unexpected_count") or 0) if positions else 0
    observed = found.get("observed_value")
    # An expectation on distinct values lists those that offend, and no rows.
    if observed is None and not positions:
        observed = found.get("partial_unexpected_list") or None
    passed, severity, limits = bool(result.success), expectation.severity, list(expectation.arguments.values())
    observed = None if observed is None else str(rounded(observed, limits))[:_LONGEST_OBSERVATION]
    if is_user_defined and "row_condition" in expectation.arguments and len(frame) and found.get("element_count") == 0:
        passed, severity, detail = False, "warning", "Its row_condition matches no row, so nothing was tested."
    elif passed or (not (is_user_defined or positions) and _lacks_values(frame, expectation)):
        passed, detail = True, None
    elif positions:
        detail = listing(_describe_rows(connection, table, expectation, positions[:MOST_PROBLEMS_SHOWN]), count)
    else:
        detail = f"It found {observed}." if observed else "It is not so."
    as_run = for_a_data_frame(expectation)
    return CheckResult(
        check_name=expectation.name,
        description=expectation.description,
        severity=severity,
        passed=passed,
        failing_rows=count if passed or count else None,
        detail=detail,
        kind="expectation",
        defined_in=str(expectation.place),
        expectation={"type": as_run.type, "arguments": as_run.arguments, "observed": observed},
    )


def _lacks_values(frame: pd.DataFrame, expectation: Expectation) -> bool:
    """Ours serve every workspace, and one may have no values of which to take a median. That is no fault."""
    return "column" in expectation.arguments and frame[expectation.arguments["column"]].count() == 0


def _describe_rows(
    connection: duckdb.DuckDBPyConnection, table: Table, expectation: Expectation, positions: list[int]
) -> list[str]:
    arguments = expectation.arguments
    shown = [arguments["column"]] if "column" in arguments else columns_needed(expectation, table)
    rows = _rows(connection, table, {*shown, *columns_that_identify(table)}).take(positions).to_pylist()
    return [describe_values(row, shown, table, limits=list(arguments.values())) for row in rows]


def _rows(connection: duckdb.DuckDBPyConnection, table: Table, names: Collection[str]) -> pa.Table:
    selected = ", ".join(_for_pandas(column) for column in table.columns if column.name in names)
    return connection.sql(f"select {selected} from {table.name}").to_arrow_table()


def _for_pandas(column: Column) -> str:
    name, sql_type = identifier(column.name), str(column.type)
    if sql_type in FLOATING_POINT:
        # To pandas a NaN is a NULL, which passes a range. Shown as infinity, it fails.
        return f"case when isnan({name}) then 'infinity'::double else {name} end as {name}"
    if sql_type.startswith(("DECIMAL", "HUGEINT")) and not sql_type.endswith("]"):
        return f"{name}::double as {name}"
    return name


def _keeping_whole_numbers(kind: pa.DataType) -> Any:
    """Otherwise one NULL would turn a column's 1 into 1.0."""
    return pd.Int64Dtype() if pa.types.is_signed_integer(kind) else None


def _in_one_line(error: Exception) -> str:
    """The library checks its arguments with Pydantic, whose own message is written for programmers."""
    if hasattr(error, "errors"):
        faults = {f"{fault['loc'][0]}: {fault['msg']}".removeprefix("__root__: ") for fault in error.errors()}
        return "; ".join(sorted(faults)) + "."
    return " ".join(str(error).split())
