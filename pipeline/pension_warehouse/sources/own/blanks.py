"""Cells that mean less than they hold: marks for an empty cell, and characters that cannot be seen."""

import re

import numpy as np

from pension_warehouse.plain_text import plain_text
from pension_warehouse.sources.cells.numbers import DASH, EXACT
from pension_warehouse.sources.files.records import Notice, Reading, Records
from pension_warehouse.sources.own.headers import Header
from pension_warehouse.sources.own.layout import REMARKS

# As R, pandas, SQL and spreadsheets write an empty cell.
_EMPTY_MARKS = ("NA", "N/A", "n/a", "n.a.", "#N/A", "<NA>", "NaN", "nan", "NULL", "null")
_NAMIBIA = "NA"
_NOT_PLAIN = f"[^ -~{EXACT}]|  |[^0-9]{EXACT}"
_TYPED_NUMBER = re.compile(rf"[-+.e\d]+{EXACT}.*")


def make_plain(records: Records) -> None:
    """So that two ids which look the same are the same."""
    for name in records.cells.columns.difference([*REMARKS, "reason", "plan_name"]):
        column = records.cells[name]
        if column.dtype.kind not in "fiu" and (is_odd := column.str.contains(_NOT_PLAIN)).any():
            odd = (text for text in column[is_odd].unique() if not _TYPED_NUMBER.fullmatch(text))
            records.cells[name] = column.map({text: plain_text(text) for text in odd}).astype("str").fillna(column)


def blank_dashes(records: Records, header: Header) -> Reading:
    """An accountant's dash is 0, and a statistician's is a missing figure."""
    layout = header.layout
    for name in (name for name in records.cells if name in (*layout.numeric, *layout.amounts, *layout.rates)):
        column = records.cells[name]
        if column.dtype.kind not in "fiu" and (is_dash := column.str.fullmatch(DASH)).any():
            first = int(np.argmax(is_dash))
            yield Notice(
                f'{records.place_of(first)}, column {records.written_at(first, str(name))}: "{column.iloc[first]}" was '
                f"read as unknown, as was any other dash there, {is_dash.sum():,} in all. If it means 0, write 0."
            )
            records.cells[name] = column.mask(is_dash, "")


def blank_empty_marks(records: Records, header: Header) -> Reading:
    """NA is an empty cell in an optional column. As a country it is Namibia if the row needs one, or is in NAD."""
    layout = header.layout
    for name in header.sources:
        column = records.cells[name]
        if name in layout.numeric or column.dtype.kind in "fiu" or (name in layout.required and name != "country"):
            continue
        # A row whose region is unknown must not become its country's.
        if name == "region":
            continue
        is_mark = column.isin(_EMPTY_MARKS)
        if name == "country" and is_mark.any():
            in_doubt = (column == _NAMIBIA) & (records.text("currency").str.upper() != "NAD")
            is_mark &= (column != _NAMIBIA) | (in_doubt & (name not in layout.required))
            if in_doubt.any() and name in layout.required:
                line = records.lines[in_doubt.to_numpy()][0]
                yield Notice(f"Line {line}: the country NA was taken for Namibia. Write NAM, or the right country.")
        if is_mark.any():
            records.cells[name] = column.mask(is_mark, "")
