"""The type of a column that nothing declares. It is text, unless every cell is surely of another."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from pension_warehouse.sources.cells import dates, numbers
from pension_warehouse.sources.cells.decimal_marks import proven_marks
from pension_warehouse.sources.cells.rates import from_per_cent
from pension_warehouse.sources.files.records import Records

# What a column holds. With `EMPTY` no cell tells, so it fits whatever the table's other files have.
TEXT, EMPTY, WHOLE, NUMBERS, PER_CENTS = "text", "nothing", "whole numbers", "numbers", "per cents"
DATES, TIMES, TRUTHS = "dates", "times", "true and false"

_TRUE, _FALSE = ("true", "yes", "wahr", "vrai", "verdadero"), ("false", "no", "falsch", "faux", "falso")
_PER_CENT_SIGN = r"\s*[%％](\)?)$"
_NAMED_AS_PER_CENT = re.compile(r"(^|_)(pct|percent|percentage|per_cent)(_|$)")
# A leading zero, or more digits than a whole number can hold.
_CODE = r"0\d.*|\d{19,}"
_LIKE_A_CODE = r"\d+[eE]\d+|\d+_[\d_]+"
_TWO_READINGS = r"\D*[1-9]\d{0,2}[.,]\d{3}\D*"
_TIME_OF_DAY = r"\d:\d\d"
_MIDNIGHT = r"[T ]00?:00(:00(\.0+)?)?Z?$"
_SHORT_YEAR = r"\d\d?[-. ]\d\d?[-. ]\d\d\.?"
_SETTLED_BY = {"shows its decimal mark": "decimal_mark", "the month first": "date_order"}
_LARGEST_EXACT_FLOAT = 2**53
_CELLS_SAMPLED = 1000


class TypedColumn(NamedTuple):
    """A `doubt` is for the user to hear. It is a line, and what is amiss there."""

    holds: str
    values: pa.Array
    doubt: tuple[int, str] | None = None


class _StaysText(Exception):
    def __init__(self, line: int, cause: str) -> None:
        self.doubt = line, f"{cause}. The column was kept as text"


def as_written(records: Records, column: str) -> pa.Array:
    return pa.array(records.text(column).to_numpy(dtype=object), pa.large_string(), from_pandas=True)


def infer(records: Records, column: str) -> TypedColumn:
    """As elsewhere in the warehouse, per cents become fractions unless the column's name says `pct`."""
    cells = records.cells[column]
    is_dash = cells.str.fullmatch(numbers.DASH)
    cells = cells.mask(is_dash | cells.str.lower().isin(records.missing), "")
    given = cells[cells != ""]
    if given.empty:
        return TypedColumn(EMPTY, as_written(records, column))
    # Faults are noted on a copy, as here they only mean that the column is of another type.
    trial = replace(records, cells=records.cells.assign(**{column: cells}), faults=[], strict=True)
    sample = given.iloc[:: 1 + len(given) // _CELLS_SAMPLED].tolist()
    typed = None
    try:
        if _are_truths(given):
            typed = TypedColumn(TRUTHS, pa.array(cells.str.lower().isin(_TRUE), mask=(cells == "").to_numpy()))
        elif _most(sample, _is_number) and not given.str.fullmatch(_CODE).any():
            typed = _numbers(trial, column)
        elif _most(sample, _is_date):
            typed = _dates(trial, column)
    except _StaysText as refusal:
        return TypedColumn(TEXT, as_written(records, column), refusal.doubt)
    if typed and (is_scaled := cells.str.contains(numbers.SCALED_BY_FORMAT)).any():
        cause = "the cell's format shows it in thousands, millions or the like, and it is published in whole units"
        return typed._replace(doubt=(int(records.lines[is_scaled][0]), cause))
    if typed and is_dash.any():
        return typed._replace(doubt=(int(records.lines[is_dash][0]), "a dash was taken for unknown, and not for 0"))
    return typed or TypedColumn(TEXT, as_written(records, column))


def declared(values: pa.Array) -> TypedColumn | None:
    """A column of a Parquet file, which states its own types. None for one that is best kept as text."""
    kind = values.type
    if pa.types.is_null(kind):
        return TypedColumn(EMPTY, values.cast(pa.large_string()))
    if pa.types.is_integer(kind):
        return TypedColumn(WHOLE, values.cast(pa.int64()))
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        # By way of text, so that a single-precision 0.07 does not become 0.07000000029.
        floats = values if pa.types.is_float64(kind) else values.cast(pa.string()).cast(pa.float64())
        return TypedColumn(NUMBERS, pa.array(floats.to_numpy(zero_copy_only=False), from_pandas=True))
    if pa.types.is_timestamp(kind):
        return TypedColumn(TIMES, values.cast(pa.timestamp("us"), safe=False))
    if pa.types.is_date(kind):
        return TypedColumn(DATES, values.cast(pa.date32()))
    return TypedColumn(TRUTHS, values) if pa.types.is_boolean(kind) else None


def _most(sample: list[str], test: Callable[[str], bool]) -> bool:
    return 2 * sum(map(test, sample)) >= len(sample)


def _are_truths(given: "pd.Series[str]") -> bool:
    """NO alone may be Norway."""
    words = given.str.lower()
    return bool(words.isin([*_TRUE, *_FALSE]).all() and (words != "no").any())


def _is_number(text: str) -> bool:
    return bool(numbers.readings(re.sub(_PER_CENT_SIGN, r"\1", text)))


def _is_date(text: str) -> bool:
    try:
        dates.parse_date(text, "day_first")
    except numbers.Unreadable:
        return False
    return not _is_number(text)


def _stop_at_first_fault(trial: Records) -> None:
    if trial.faults:
        line, _, cause, _ = min(trial.faults, key=lambda fault: fault.line)
        setting = next((name for words, name in _SETTLED_BY.items() if words in cause), None)
        raise _StaysText(line, f"{cause}, or give {setting} in its mapping" if setting else cause)


def _numbers(trial: Records, column: str) -> TypedColumn:
    cells = trial.cells[column]
    digits = cells.str.replace(_PER_CENT_SIGN, r"\1", regex=True)
    is_signed = (digits != cells).to_numpy()
    bare = replace(trial, cells=digits.to_frame(column), usual_mark=None)
    if digits.str.fullmatch(_TWO_READINGS).any():
        bare.usual_mark = _files_mark(trial)
    bare.fault(digits.str.fullmatch(_LIKE_A_CODE), column, "could be a number or a code")
    signs = digits.str.replace(r"[^$€£¥]+", "", regex=True)
    _refuse_a_second(bare, column, signs.where(signs != ""), "currency")
    _refuse_a_second(bare, column, proven_marks(digits), "decimal mark", trial.mapping.decimal_mark)
    values = bare.numbers(column)
    if is_signed.any():
        bare.fault(~is_signed & (np.nan_to_num(values) != 0), column, "has no % sign, and other cells have")
    _stop_at_first_fault(bare)
    if is_signed.any() and not _NAMED_AS_PER_CENT.search(column):
        return TypedColumn(PER_CENTS, pa.array(from_per_cent(values), from_pandas=True))
    if digits.str.fullmatch(r"-?[0-9]{0,18}").all():
        # Straight from the text, as a float would round a long id.
        return TypedColumn(WHOLE, pa.array(digits.where(digits != ""), from_pandas=True).cast(pa.int64()))
    known, floats = values[~np.isnan(values)], pa.array(values, from_pandas=True)
    is_whole = bool(np.all((known == np.floor(known)) & (np.abs(known) < _LARGEST_EXACT_FLOAT)))
    return TypedColumn(WHOLE, floats.cast(pa.int64())) if is_whole else TypedColumn(NUMBERS, floats)


def _files_mark(records: Records) -> str | None:
    """For a column such as 1,234 and 5,678. Another's 1.2 may be a code, so it only counts with the delimiter."""
    with_marks = pd.concat([cells[cells.str.contains(r"\d[.,]\d")] for _, cells in records.cells.items()])
    shown = set(proven_marks(with_marks).dropna())
    if records.is_comma_separated:
        return None if "," in shown else "."
    return "," if shown == {","} else None


def _refuse_a_second(
    trial: Records, column: str, found: "pd.Series[Any]", what: str, expected: str | None = None
) -> None:
    """`found` is what each cell shows, if anything. It must be the one `expected`, or else the same throughout."""
    if found.notna().any():
        expected = expected or found.dropna().iloc[0]
        trial.fault(found.notna() & (found != expected), column, f'has another {what} than "{expected}"')


def _dates(trial: Records, column: str) -> TypedColumn | None:
    """None if there are times of day, which a date would lose."""
    cells = trial.cells[column]
    if cells.str.replace(_MIDNIGHT, "", regex=True).str.contains(_TIME_OF_DAY).any():
        return None
    trial.fault(cells.str.fullmatch(r"\d{1,7}(\.\d+)?"), column, "is a number, and other cells are dates")
    if not trial.mapping.date_order:
        trial.fault(cells.str.fullmatch(_SHORT_YEAR), column, "could be a date or a code. Write the year in full")
    days = trial.dates(column)
    orders = cells.map({text: dates.proven_order([text]) for text in cells.unique()})
    _refuse_a_second(trial, column, orders, "order", trial.mapping.date_order)
    _stop_at_first_fault(trial)
    return TypedColumn(DATES, pa.array(days, pa.date32()))
