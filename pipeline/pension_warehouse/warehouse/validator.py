"""Great Expectations, in a process of its own.

The library takes seconds to import and milliseconds for each expectation. On a second core that time overlaps the
build. The process reads requests from its standard input, so it ends with its parent even if that is killed.
"""

import gc
import importlib.util
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from threading import Lock
from typing import TYPE_CHECKING, Any

from pension_warehouse.catalog.schema import Expectation
from pension_warehouse.errors import PassingFailure, suggest
from pension_warehouse.warehouse.expectations import plain_name
from pension_warehouse.warehouse.outcomes import Verdict
from pension_warehouse.warehouse.workers import Worker, WorkerStopped, serve

if TYPE_CHECKING:
    import pyarrow as pa

NO_TELEMETRY = {"GX_ANALYTICS_ENABLED": "false"}
_IN_DETAIL = {"result_format": "SUMMARY", "partial_unexpected_count": 100}
# By the pool's name: the values that the library has passed, as far as they decide for others.
_PASSED: dict[str, "pa.Array"] = {}


class Validator:
    def __init__(self) -> None:
        self._worker = Worker(__name__, NO_TELEMETRY)
        self.process = self._worker.process
        self._courier = ThreadPoolExecutor(1)

    def submit(self, rows: "pa.Table", suite: list[Expectation], in_detail: bool = False) -> Future[dict[str, Verdict]]:
        """Verdicts by name. `in_detail` also gives what was observed where an expectation is met, and is slower.

        Without it, each expectation must be one that judges every value of one column on its own.
        """
        return self._courier.submit(self._ask, "validate", rows, suite, in_detail)

    def screen(self, columns: dict[str, "pa.Array"], checks: list[Expectation]) -> Future[set[str]]:
        """The names of the column checks that every value meets. Any other shares a pool with one that fails."""
        return self._courier.submit(self._ask, "screen", columns, checks)

    def stop(self) -> None:
        self._worker.stop()
        self._courier.shutdown(cancel_futures=True)

    def _ask(self, *request: object) -> Any:
        try:
            reply = self._worker.ask(*request)
        except WorkerStopped:
            reply = "its process was stopped, perhaps for lack of memory"
        if isinstance(reply, str):
            raise PassingFailure(f"Great Expectations could not run the checks: {reply}.")
        return reply


_start = cache(Validator)
_STARTING = Lock()


def validator() -> Validator:
    """This process's validator. The first call starts it, and returns at once."""
    with _STARTING:
        if _start().process.poll() is not None:
            _start().stop()
            _start.cache_clear()
        return _start()


@cache
def _library() -> tuple[Any, Any]:
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("warehouse").add_dataframe_asset("table")
    return gx, asset.add_batch_definition_whole_dataframe("rows")


def expectation_class(type_name: str) -> Any:
    """One of the library's core expectations, by the name of its class or by that name in lower case."""
    classes = _core_expectations()
    if plain_name(type_name) not in classes:
        near = suggest(type_name.title().replace("_", "") if "_" in type_name else type_name, classes.values())
        raise LookupError(f"Great Expectations has no {type_name}.{near}")
    return getattr(_library()[0].expectations, classes[plain_name(type_name)])


@cache
def _core_expectations() -> dict[str, str]:
    names = dir(_library()[0].expectations)
    return {plain_name(name): name for name in names if name.startswith(("ExpectC", "ExpectM", "ExpectS", "ExpectT"))}


def _validate(rows: "pa.Table", suite: list[Expectation], in_detail: bool) -> dict[str, Verdict]:
    if in_detail:
        batch = _batch(rows, in_detail)
        return {each.name: _run_alone(batch, rows, each) for each in suite}
    results = _run_together(rows, suite, _IN_DETAIL)
    return {each.name: _verdict(results[each.name], rows, each) for each in suite}


def _batch(rows: "pa.Table", in_detail: bool = False) -> Any:
    # The library copies every column for each expectation, and categories are cheaper to copy than text.
    options = {"types_mapper": _keeping_whole_numbers} if in_detail else {"strings_to_categorical": True}
    frame = rows.to_pandas(date_as_object=False, **options)
    return _library()[1].get_batch(batch_parameters={"dataframe": frame})


def _keeping_whole_numbers(kind: "pa.DataType") -> Any:
    """Otherwise one NULL would turn a column's 1 into 1.0."""
    import pandas as pd
    import pyarrow as pa

    return pd.Int64Dtype() if pa.types.is_signed_integer(kind) else None


def _screen(columns: dict[str, "pa.Array"], checks: list[Expectation]) -> set[str]:
    from pension_warehouse.warehouse.pools import pools_of, side_by_side

    pools = [pool.joined_to(_PASSED.get(pool.name)) for pool in pools_of(columns, checks)]
    failed = set()
    if new := [pool for pool in pools if pool.values != _PASSED.get(pool.name)]:
        results = _run_together(side_by_side(new), [pool.check for pool in new], "BOOLEAN_ONLY")
        failed = {pool.name for pool in new if not results[pool.name].success}
        _PASSED.update({pool.name: pool.values for pool in new if pool.name not in failed})
    return {name for pool in pools if pool.name not in failed for name in pool.check_names}


def _run_together(rows: "pa.Table", suite: list[Expectation], result_format: object) -> dict[str, Any]:
    """The library's results, by name, as they come back in an order of its own."""
    expectations = [expectation_class(each.type)(**each.arguments, meta={"name": each.name}) for each in suite]
    found = _batch(rows).validate(_library()[0].ExpectationSuite("checks", expectations), result_format=result_format)
    return {result.expectation_config.meta["name"]: result for result in found.results}


def _run_alone(batch: Any, rows: "pa.Table", expectation: Expectation) -> Verdict:
    try:
        result = batch.validate(expectation_class(expectation.type)(**expectation.arguments), result_format=_IN_DETAIL)
    except Exception as error:
        return Verdict(False, error=_in_one_line(error))
    return _verdict(result, rows, expectation)


def _verdict(result: Any, rows: "pa.Table", expectation: Expectation) -> Verdict:
    raised = [result.exception_info, *(each for each in result.exception_info.values() if hasattr(each, "get"))]
    if messages := [each["exception_message"] for each in raised if each.get("raised_exception")]:
        return Verdict(False, error=messages[0].strip())
    found = result.result
    offending = found.get("partial_unexpected_index_list") or []
    plain = result.to_json_dict()["result"]
    # An expectation on distinct values lists those that offend, and no rows.
    observed = plain.get("observed_value")
    if observed is None and not offending:
        observed = plain.get("partial_unexpected_list") or None
    return Verdict(
        passed=bool(result.success),
        count=(found.get("unexpected_count") or 0) if offending else 0,
        rows=rows.take(offending).to_pylist() if offending else [],
        observed=None if observed is None else str(observed)[:500],
        tested_nothing="row_condition" in expectation.arguments and len(rows) > 0 and found.get("element_count") == 0,
    )


def _in_one_line(error: Exception) -> str:
    """The library checks its arguments with Pydantic, whose own message is written for programmers."""
    if hasattr(error, "errors"):
        faults = {f"{fault['loc'][0]}: {fault['msg']}".removeprefix("__root__: ") for fault in error.errors()}
        return "; ".join(sorted(faults)) + "."
    return " ".join(str(error).split())


def _import_when_used(name: str) -> None:
    """The standard library's recipe for a lazy import, for a module inside a package."""
    spec = importlib.util.find_spec(name)
    if spec and spec.loader and name not in sys.modules:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        package, _, short_name = name.rpartition(".")
        setattr(sys.modules[package], short_name, module)


def _import_library() -> None:
    # Importing makes many objects and no garbage.
    gc.disable()
    with suppress(Exception):  # The first request meets the same error, and reports it.
        # A quarter of the library's import, which only its tests of a distribution need.
        _import_when_used("scipy.stats")
        _library()
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)
    gc.enable()


def _answer(task: str, *arguments: Any) -> object:
    """A text is the reason for a failure."""
    try:
        return _screen(*arguments) if task == "screen" else _validate(*arguments)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    serve(_answer, _import_library)
