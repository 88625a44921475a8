"""An input file, seen as text or as sheets of cells."""

import csv
import io
import json
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property, partial
from itertools import islice, tee
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.settings.inputs import InputMapping
from pension_warehouse.sources.cells.numbers import EXACT
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.decoding import decode

Row = tuple[int, Sequence[Any]]

HEADER_WITHIN = 50
NO_MAPPING = InputMapping()
_DELIMITERS = ",;\t|"
_HEAD_CHARACTERS = 500_000
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class NotNeeded(PensionsError):
    """A publisher's file that is known, and of no use. In an archive that has a useful one, it is passed over."""


class _UnendingCell(PensionsError):
    pass


def cell_text(cell: object) -> str:
    """A workbook's typed cell, as text that reads back as the same value."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell!r}{EXACT}"
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


class Sheet:
    """Rows of cells with their line numbers: a worksheet, or text split at one delimiter."""

    def __init__(
        self,
        rows: Callable[[], Iterator[Row]],
        name: str | None = None,
        delimiter: str | None = None,
        is_hidden: bool = False,
    ) -> None:
        self.is_hidden = is_hidden
        self.rows = rows
        self.name = name
        self.delimiter = delimiter

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, among which the header must be."""
        head = []
        # Text that cannot be split at this delimiter may well split at another.
        with suppress(_UnendingCell):
            for _, cells in islice(self.rows(), HEADER_WITHIN):
                head.append([cell_text(cell).strip() for cell in cells])
        return head

    def spread_across(self, at: int) -> list[str]:
        """A row of the head, with a merged cell's text in each of its columns."""
        return self.head[at]

    def labels_outside_cells(self, positions: Collection[int]) -> list[str]:
        """Words that are shown with these columns, though no cell holds them."""
        return []

    def as_table(self, header_at: int, positions: Collection[int]) -> "Sheet":
        """The sheet from which to take these columns below this header."""
        return self

    @cached_property
    def labels(self) -> list[set[str]]:
        return [{label(cell) for cell in row if cell} for row in self.head]

    def header(self, *names: str) -> int | None:
        """The index of the first row that holds all these column names."""
        wanted = {label(name) for name in names}
        return next((index for index, found in enumerate(self.labels) if wanted <= found), None)


class Document:
    """One input, or one member of an archive. `name` is the input's path below data/raw."""

    def __init__(self, name: str, source: Path | bytes, mapping: InputMapping = NO_MAPPING) -> None:
        self.name = name
        self.mapping = mapping
        self.source = source
        self.guessed_code_page: str | None = None

    def refusal(self, cause: str, line: int | None = None) -> PensionsError:
        return PensionsError(f"{locate(self.name, line)}: {cause}")

    def not_needed(self, cause: str) -> NotNeeded:
        return NotNeeded(f"{locate(self.name)}: {cause}")

    def open(self) -> io.BufferedIOBase:
        return self.source.open("rb") if isinstance(self.source, Path) else io.BytesIO(self.source)

    def starts_with(self, *signatures: bytes) -> bool:
        with self.open() as file:
            return file.read(8).startswith(signatures)

    @cached_property
    def is_parquet(self) -> bool:
        return self.starts_with(b"PAR1")

    @cached_property
    def is_workbook(self) -> bool:
        return self.starts_with(*_WORKBOOK_SIGNATURES)

    @cached_property
    def text(self) -> str:
        """The decoded content; empty for a workbook or Parquet file."""
        if self.is_workbook or self.is_parquet:
            return ""
        with self.open() as file:
            try:
                text, self.guessed_code_page = decode(file.read(), self.mapping.encoding)
            except UnicodeError as error:
                raise self.refusal(f"this is not readable text ({error}). Save it again as CSV or Excel.") from None
        return text

    @cached_property
    def json(self) -> Any:
        """The parsed content, or None if the text does not begin like JSON."""
        if not re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{"])', self.text):
            return None
        try:
            return json.loads(self.text)
        except RecursionError:
            raise self.refusal("this JSON is nested far deeper than any publisher's.") from None
        except ValueError as error:
            raise self.refusal(f"this JSON is damaged or cut off ({error}). Download it again.") from None

    @cached_property
    def sheets(self) -> list[Sheet]:
        """A workbook's sheets, or the text split at each delimiter that it might use."""
        if self.is_workbook:
            workbook = _from_workbook(self.name, lambda: CalamineWorkbook.from_filelike(self.open()))
            hidden = {sheet.name for sheet in workbook.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
            names = self._wanted(workbook.sheet_names)
            return [Sheet(_worksheet(self.name, workbook, name), name, is_hidden=name in hidden) for name in names]
        head = self.text[:_HEAD_CHARACTERS] if self.json is None else ""
        delimiters = sorted((mark for mark in _DELIMITERS if mark in head), key=head.count, reverse=True)
        return [Sheet(partial(_split, self.name, self.text, mark), delimiter=mark) for mark in delimiters]

    @cached_property
    def one_column(self) -> Sheet:
        """The text of a table whose lines have no delimiter."""
        return Sheet(partial(_split, self.name, self.text, "\t"), delimiter="\t")

    def _wanted(self, sheet_names: list[str]) -> list[str]:
        wanted = self.mapping.sheet
        names = [name for name in sheet_names if wanted is None or name.strip().casefold() == wanted.strip().casefold()]
        if wanted and not names:
            raise self.refusal(f'its mapping names the sheet "{wanted}", but it has only {", ".join(sheet_names)}.')
        return names

    def find(self, *names: str) -> tuple[Sheet, int] | None:
        """The first sheet with a header that holds all these column names, and the header's index."""
        return next(((sheet, at) for sheet in self.sheets if (at := sheet.header(*names)) is not None), None)


# These take a file's name, not its document. A sheet that referred back to its document would keep both in memory until
# the garbage collector next ran, which for a file read in blocks can be gigabytes later.


def _split(file_name: str, text: str, delimiter: str) -> Iterator[Row]:
    lines, as_written = tee(_lines(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if len(written := list(islice(as_written, reader.line_num + 1 - line))) > 1:
                _check_quotation_marks(written, delimiter)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _UnendingCell(
            f"{locate(file_name, line)}: a quotation mark is never closed, so its cell never ends. "
            "Close it, or remove it."
        ) from None


def _worksheet(file_name: str, workbook: CalamineWorkbook, name: str) -> Callable[[], Iterator[Row]]:
    loaded: list[list[Any]] = []

    def rows() -> Iterator[Row]:
        if not loaded:
            loaded.extend(_from_workbook(file_name, lambda: workbook.get_sheet_by_name(name).to_python(False)))
        return enumerate(loaded, start=1)

    return rows


def _from_workbook(file_name: str, action: Callable[[], Any]) -> Any:
    try:
        return action()
    except (CalamineError, ValueError, OverflowError) as error:
        raise PensionsError(
            f"{locate(file_name)}: this workbook cannot be opened ({error}). Save or download it again."
        ) from None


def _check_quotation_marks(lines: list[str], delimiter: str) -> None:
    """Of one row that runs over several lines. A stray mark swallows the rows after it, up to the next or the end."""
    if any(delimiter in line for line in lines[1:]):
        padded = rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)'
        unpadded = (re.sub(padded, "", line) for line in lines)
        next(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))


def _lines(text: str) -> Iterator[str]:
    """Lines with their endings, a block at a time: a second copy of a large text would double the memory used."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _HEAD_CHARACTERS) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end
