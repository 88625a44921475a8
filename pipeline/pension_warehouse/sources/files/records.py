"""The rows under a header, read column by column.

Every fault is noted against its line. In a user's own file any fault refuses the file; in a publisher's, the
row is set aside with its reason, as it is in a user's whose mapping says so. No row disappears unaccounted for.

A row that is sound but not needed is set aside too, by `pass_over` or `set_aside`, and is never counted as wrong.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.glossary import HIGHEST_RATE, LOWEST_RATE
from pension_warehouse.errors import MOST_PROBLEMS_SHOWN, PensionsError, listing, locate
from pension_warehouse.settings.inputs import InputMapping
from pension_warehouse.sources.cells import dates, decimal_marks, numbers, rates
from pension_warehouse.sources.cells.date_order import settle_order
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.units import Unit
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import NO_MAPPING

_PLAIN_NUMBER = r"-?[0-9]{1,30}(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?"
_TWO_READINGS = r"-?[1-9][0-9]{0,2}\.[0-9]{3}"
_LONGEST_QUOTED = 60
REJECTIONS = "raw.rejections"


@dataclass(frozen=True)
class Rows:
    """Rows for a raw table, and the date of their edition if the file states it."""

    table: str
    frame: pd.DataFrame
    stated_on: date | None = None


@dataclass(frozen=True)
class Notice:
    """Something that a reader assumed or passed over. Unless it `warns`, it only says how the file was read."""

    text: str
    warns: bool = True
    # What to say beside each figure of a plan that was read so.
    caveat: str | None = None


Reading = Iterator[Rows | Notice]


class Fault(NamedTuple):
    """Why a row is left out. Unless it `is_wrong`, it is only not needed."""

    line: int
    column: str | None
    cause: str
    is_wrong: bool


def rejected(lines: Any, reasons: Any, *, is_wrong: Any) -> Rows:
    """Rows that are set aside. Each argument has a value for each row, or one for all."""
    frame = pd.DataFrame({"line": lines, "reason": reasons, "is_wrong": is_wrong})
    return Rows(REJECTIONS, frame.astype({"is_wrong": bool}))


def header_of(column: str) -> str:
    """The column that holds, for the rows made of a wide table, the header above each cell of another."""
    return f"header of {column}"


@dataclass
class Records:
    source_file: str
    cells: pd.DataFrame
    lines: NDArray[np.int64]
    strict: bool = False
    sheet: str | None = None
    # The decimal mark to assume when no cell shows it, and the columns that may show it.
    usual_mark: str | None = "."
    is_comma_separated: bool = False
    numeric: Sequence[str] = ()
    money: Sequence[str] = ()
    missing: frozenset[str] = numbers.MISSING
    faults: list[Fault] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    mapping: InputMapping = NO_MAPPING
    # The comment lines that were left out.
    comments: Sequence[str] = ()
    # In a user's table, by our name for each column: what the file calls it, and the unit that it states.
    written_as: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Unit] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.faulty = np.zeros(len(self.lines), dtype=bool)

    def __len__(self) -> int:
        return len(self.lines)

    def header(self, *names: str) -> str | None:
        """The file's own spelling of the first of these columns that it has."""
        for name in names:
            if name in self.cells:
                return name
            for header in self.cells.columns.tolist():
                if label(header) == label(name):
                    return header
        return None

    def _column(self, name: str) -> "pd.Series[Any]":
        header = self.header(name)
        return pd.Series("", index=self.cells.index, dtype="str") if header is None else self.cells[header]

    def is_typed(self, name: str) -> bool:
        """Whether a column holds numbers and no text, as a Parquet file's may."""
        return self._column(name).dtype.kind in "fiu"

    def strings(self, name: str) -> "pd.Series[str]":
        """As they are held, with the marks of a workbook's numbers. `text` is as they are shown."""
        column = self._column(name)
        if column.dtype.kind == "f":
            return column.astype("str").str.removesuffix(".0").fillna("")
        return column.astype("str").fillna("")

    def fault(self, rows: ArrayLike, column: str | None, cause: str | Callable[[int], str]) -> None:
        """Note a fault on each row selected, unless it has one. With a column, `cause` follows the cell's text."""
        self._leave_out(rows, column, cause, is_wrong=True)

    def pass_over(self, rows: ArrayLike, column: str | None, cause: str) -> None:
        """The same for a publisher's rows that are sound but not needed, such as a region's total."""
        self._leave_out(rows, column, cause, is_wrong=False)

    def pass_over_missing(self, column: str, values: Any) -> None:
        """For figures that a publisher may leave empty or mark as missing. An unreadable one has its fault by now."""
        self.pass_over(pd.isna(values), column, "gives no value")

    def _leave_out(
        self, rows: ArrayLike, column: str | None, cause: str | Callable[[int], str], is_wrong: bool
    ) -> None:
        fresh = np.flatnonzero(np.asarray(rows, dtype=bool) & ~self.faulty)
        self.faulty[fresh] = True
        described = fresh[:MOST_PROBLEMS_SHOWN] if self.strict else fresh
        if not len(described):
            return
        texts = self.strings(column).iloc[described].tolist() if column else [None] * len(described)
        for row, text in zip(described.tolist(), texts, strict=True):
            message = cause if isinstance(cause, str) else cause(row)
            if text is not None:
                shown = text.replace(numbers.EXACT, "")[:_LONGEST_QUOTED]
                message = f'"{shown}" {message}' if text else f"the cell {message}"
            self.faults.append(Fault(int(self.lines[row]), column and self.written_at(row, column), message, is_wrong))

    def written_at(self, row: int, column: str) -> str:
        """What the file calls one of our columns. In a wide table that differs from row to row."""
        if (headers := self.cells.get(header_of(column))) is not None:
            return str(headers.iloc[row])
        return self.written_as.get(column, column)

    def place_of(self, row: int) -> str:
        """To begin a notice with."""
        return f"Sheet {self.sheet}, line {self.lines[row]}" if self.sheet else f"Line {self.lines[row]}"

    def require(self, column: str, values: Any, example: str) -> None:
        self.fault(pd.isna(values), column, f"gives no value. Write {example}")

    def text(self, column: str) -> "pd.Series[str]":
        texts = self.strings(column).str.replace(numbers.EXACT, "")
        return texts.where(texts != "")

    def parsed(self, column: str, parser: Callable[[str], Any], where: ArrayLike | None = None) -> NDArray[Any]:
        """Apply a parser to each distinct text of a column, or of these rows. Empty and unreadable cells give None."""
        texts = self.strings(column)
        return self._apply(column, texts if where is None else texts.where(np.asarray(where), ""), parser)

    def _apply(self, column: str, texts: "pd.Series[str]", parser: Callable[[str], Any]) -> NDArray[Any]:
        codes, distinct = pd.factorize(texts)
        values = np.full(len(distinct), None, dtype=object)
        causes = {}
        for code, text in enumerate(distinct.tolist()):
            try:
                values[code] = parser(text) if text else None
            except Unreadable as error:
                causes[code] = str(error)
        self.fault(np.isin(codes, list(causes)), column, lambda row: causes[codes[row]])
        return values[codes]

    def numbers(self, column: str, low: float | None = None, high: float | None = None) -> Floats:
        values = self._numbers(column, self._column(column))
        if low is not None:
            self.fault(values < low, column, f"is too small. Write a number of {low:g} or more")
        if high is not None:
            self.fault(values > high, column, f"is too large. Write a number of {high:g} or less")
        return values

    def whole_numbers(self, column: str, low: int, high: int) -> Floats:
        values = self.numbers(column, low, high)
        self.fault(np.floor(values) < values, column, "has a fraction. Write a whole number")
        return values

    def _numbers(self, column: str, cells: "pd.Series[Any]", complaint: str | None = None) -> Floats:
        if cells.dtype.kind in "fiu":
            values: Floats = cells.to_numpy(dtype=np.float64, na_value=np.nan)
            self.fault(np.isinf(values), column, "is infinite. Write a number")
            return np.where(np.isinf(values), np.nan, values)
        if self.header(column) is None:
            return np.full(len(self), np.nan)
        texts = cells.astype("str").fillna("")
        digits = texts.str.removesuffix(numbers.EXACT)
        plain = digits.str.fullmatch(_PLAIN_NUMBER).to_numpy()
        two_readings = texts.str.fullmatch(_TWO_READINGS).to_numpy()
        # Finding the mark can take a look at every cell of the file.
        mark = cache(lambda: self._decimal_mark(column))
        if two_readings.any() and mark() != ".":
            plain = plain & ~two_readings
        values = np.asarray(digits.where(plain).astype("float64[pyarrow]").astype(float), dtype=np.float64)
        if (plain | (texts == "").to_numpy()).all():
            return values

        def parse(text: str) -> float | None:
            if text.casefold() in self.missing:
                return None
            if complaint and not numbers.readings(text):
                raise Unreadable(complaint)
            return numbers.parse_number(text, mark())

        return np.where(plain, values, self._apply(column, texts.where(~plain, ""), parse).astype(float))

    def _decimal_mark(self, column: str) -> str | None:
        """The stated mark, else the one that this column shows, or the file's other numbers, else the usual one."""
        if self.mapping.decimal_mark:
            return self.mapping.decimal_mark
        others = self.numeric or (() if self.is_comma_separated else [str(name) for name in self.cells])
        for columns in ([column], others):
            if marks := {mark for name in columns for mark in self._marks_in(name)}:
                mark = marks.pop() if len(marks) == 1 else None
                self._doubt_a_mark_of_rates(column, mark)
                return mark
        if column in self.money and (mark := self._mark_among_whole_numbers(column)):
            return mark
        # Where commas do not part the cells, a spreadsheet may have saved 110.600 as 110,600.
        if self.usual_mark == "." and not self.is_comma_separated and self.strings(column).str.contains(",").any():
            return None
        return self.usual_mark

    def _doubt_a_mark_of_rates(self, column: str, mark: str | None) -> None:
        """One who writes 4.250 for 4250 may well type a rate as 3.5%."""
        if column not in self.money or any(map(self._marks_in, self.money)):
            return
        found = decimal_marks.lone_separator(self.strings(column))
        if found and found[0] == mark:
            self._warn_of_mark(column, found[1], "was read as a decimal, though only the rates show that mark")

    def _warn_of_mark(self, column: str, row: int, reading: str) -> None:
        cell = f'{self.place_of(row)}, column {self.written_at(row, column)}: "{self.strings(column).iloc[row]}"'
        self.notices.append(Notice(f"{cell} {reading}. A mapping's decimal_mark settles it."))

    def _mark_among_whole_numbers(self, column: str) -> str | None:
        """Beside 900 and 410, an amount of 1,200 or 1.200 is likely 1200. In a workbook, it is taken for that."""
        texts = self.strings(column)
        found = decimal_marks.lone_separator(texts)
        if not found or not any(decimal_marks.has_whole_hundreds(self.strings(name)) for name in self.numeric):
            return None
        separator, row = found
        if self.sheet and not self.usual_mark:
            self._warn_of_mark(column, row, "is text, and was taken to have a thousands separator")
            return "," if separator == "." else "."
        if separator == self.usual_mark:
            self._warn_of_mark(column, row, "was read with a decimal point, among whole numbers")
        return None

    def _marks_in(self, column: str) -> set[str]:
        return set() if self.is_typed(column) else decimal_marks.marks_shown(self.strings(column))

    def without_per_cent_signs(self, column: str, complaint: str | None = None) -> tuple[Floats, NDArray[np.bool_]]:
        """The numbers as they are shown, so 7.5 for 7.5%, and which of them have the sign."""
        cells = self._column(column)
        if cells.dtype.kind in "fiu":
            return self._numbers(column, cells), np.zeros(len(self), dtype=bool)
        texts = self.strings(column)
        bare = texts.str.replace(r"(.)[%％](\)?)$", r"\1\2", regex=True)
        return self._numbers(column, bare.str.strip(), complaint), (bare != texts).to_numpy()

    def rates(self, column: str, per_cent: bool | None = None) -> Floats:
        """Rates as fractions. Unless `per_cent` says so, the column shows whether bare numbers are per cent."""
        values, signed = self.without_per_cent_signs(column, "is not a rate. Write 7.5% or 0.075")
        in_basis_points = ~signed & (column in self.units and self.units[column].basis_points)
        if not self.is_typed(column):
            in_basis_points |= self.strings(column).str.endswith(numbers.LABELLED_BASIS_POINTS).to_numpy()
        values, signed = np.where(in_basis_points, values / 100, values), signed | in_basis_points
        bare = np.where(signed, np.nan, values)
        if per_cent is None:
            bare, doubtful, cause = rates.settle_scale(bare)
            self.fault(doubtful, column, cause)
        elif per_cent:
            bare = rates.from_per_cent(bare)
        values = np.where(signed, rates.from_per_cent(values), np.round(bare, 14))
        outside = (values < LOWEST_RATE) | (values > HIGHEST_RATE)
        self.fault(
            outside, column, f"is not a rate between {LOWEST_RATE:.0%} and {HIGHEST_RATE:.0%}. Write 7.5% or 0.075"
        )
        return values

    def dates(
        self, column: str, order: dates.Order | None = None, parser: Callable[..., Any] = dates.parse_date
    ) -> NDArray[Any]:
        settled = settle_order(self.strings(column).unique().tolist(), self.mapping.date_order, order)
        if settled.remark:
            self.notices.append(Notice(settled.remark, settled.warns))
        parse = partial(parser, order=settled.order)
        return self.parsed(
            column, lambda text: None if text.casefold() in self.missing else parse(settled.mended.get(text, text))
        )

    def melt(self, headers: Sequence[str], keep: dict[str, Any]) -> "Records":
        """Turn a column per period into a row per value, with columns `heading`, `value` and those in `keep`."""
        texts = pd.concat([self.strings(header) for header in headers] or [pd.Series(dtype="str")], ignore_index=True)
        given = ~texts.str.lower().isin(self.missing).to_numpy().reshape(len(headers), len(self)).T
        self.pass_over(~given.any(axis=1), None, "no value is given")
        rows, columns = np.nonzero(given & ~self.faulty[:, None])
        cells = pd.DataFrame(keep, index=self.cells.index).iloc[rows].reset_index(drop=True)
        cells["heading"] = pd.array(list(headers), dtype="str").take(columns)
        cells["value"] = texts.array.take(columns * len(self) + rows)
        return replace(self, cells=cells, lines=self.lines[rows], numeric=())

    def leniently(self, column: str, read: Callable[["Records"], Any]) -> tuple["pd.Series[Any]", list[Notice]]:
        """Read a column that a row can do without. A cell at fault counts as empty, and a notice says so."""
        trial = replace(self, faults=[])
        values = pd.Series(read(trial), index=self.cells.index).mask(trial.faulty)
        if not trial.faults:
            return values, []
        first = min(trial.faults, key=lambda fault: fault.line)
        place = self.place_of(int(np.argmax(self.lines == first.line)))
        count = int(trial.faulty.sum())
        ignored = "It was ignored." if count == 1 else f"{count:,} such cells were ignored."
        return values, [Notice(f"{place}, column {column}: {first.cause}. {ignored}")]

    def select(self, rows: ArrayLike) -> "Records":
        """Those of these rows that are sound so far, to be read on their own. Their faults are noted apart."""
        chosen = np.asarray(rows, dtype=bool) & ~self.faulty
        return replace(self, cells=self.cells[chosen].reset_index(drop=True), lines=self.lines[chosen], faults=[])

    def set_aside(self, rows: ArrayLike, reason: str) -> tuple["Records", Rows]:
        """The other rows, and these as rows that are not needed, with any faults that they had forgotten."""
        chosen = np.asarray(rows, dtype=bool)
        left_out = set(self.lines[chosen].tolist())
        faults = [fault for fault in self.faults if fault.line not in left_out]
        rest = replace(self, cells=self.cells[~chosen].reset_index(drop=True), lines=self.lines[~chosen], faults=faults)
        rest.faulty = self.faulty[~chosen]
        prefix = f"sheet {self.sheet}: " if self.sheet else ""
        return rest, rejected(self.lines[chosen], prefix + reason, is_wrong=False)

    def from_row(self, first: int) -> "Records":
        return replace(self, cells=self.cells.iloc[first:].reset_index(drop=True), lines=self.lines[first:])

    def emit(self, table: str, **columns: Any) -> Reading:
        """Yield the sound rows for a raw table and the others as rejections, or refuse a user's faulty file."""
        if self.strict and self.faults:
            problems = [
                f"{locate(self.source_file, line, column, self.sheet)}: {cause}."
                for line, column, cause, _ in sorted(dict.fromkeys(self.faults), key=lambda fault: fault.line)
            ]
            raise PensionsError(listing(problems, max(len(problems), len(set(self.lines[self.faulty])))))
        yield from self.rejections()
        frame = pd.DataFrame(columns, index=self.cells.index).assign(line=self.lines)
        yield Rows(table, frame[~self.faulty])

    def rejections(self) -> Reading:
        """Hand over the faults and notices so far. A rejection keeps the cause and drops the advice on retyping."""
        yield from dict.fromkeys(self.notices)
        self.notices.clear()
        prefix = f"sheet {self.sheet}: " if self.sheet else ""
        faults = self.faults.copy()
        self.faults.clear()
        reasons = [
            prefix + (f"{fault.column}: " if fault.column else "") + fault.cause.partition(". Write")[0]
            for fault in faults
        ]
        if faults:
            yield rejected([fault.line for fault in faults], reasons, is_wrong=[fault.is_wrong for fault in faults])
