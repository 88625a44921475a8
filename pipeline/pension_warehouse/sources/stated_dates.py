"""The date that a file states for itself, and the last period that its rows cover."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise

import pandas as pd

from pension_warehouse.sources.cells.date_order import settle_order
from pension_warehouse.sources.cells.dates import Order, parse_date
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document

_STATEMENT = re.compile(
    r"(?:last ?updated?(?: date)?|last modified|\"updated)[\W_]{1,8}"
    r"(?P<day>\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}|\d\d?[ -][a-z]{3}[ -]\d{4}|[a-z]{3,9} \d\d?, \d{4})"
    r"|World Economic Outlook Database\W+(?P<month>[a-z]+ \d{4})",
    re.I,
)
_DATE_COLUMNS = {"lastupdate", "updatedate", "publicationdate"}
_CHARACTERS_SEARCHED = 3000
_PERIOD_COLUMNS = ("observation_date", "valuation_date", "period")


def stated_date(document: Document, order: Order) -> date | None:
    heads = [sheet.head for sheet in document.sheets]
    ends = document.text[:_CHARACTERS_SEARCHED], document.text[-_CHARACTERS_SEARCHED:]
    text = "\n".join(ends if document.text else (" ".join(row) for head in heads for row in head))
    statements = [found["day"] or f"1 {found['month']}" for found in _STATEMENT.finditer(text)]
    for head in heads:
        for row, below in pairwise(head):
            statements += [cell for name, cell in zip(row, below, strict=False) if label(name) in _DATE_COLUMNS]
    days = []
    for statement in statements:
        with suppress(Unreadable):
            days.append(parse_date(statement, settle_order([statement], document.mapping.date_order, order).order))
    return max(days, default=None)


def last_days(frame: pd.DataFrame) -> list[str]:
    """The last date in each dated column. A year, quarter or month counts as its year's end."""
    return [text[:10] if re.match(r"\d{4}-\d\d-\d\d", text) else f"{text[:4]}-12-31" for text in last_periods(frame)]


def last_periods(frame: pd.DataFrame, names: Sequence[str] = _PERIOD_COLUMNS) -> list[str]:
    columns = (frame[name].dropna() for name in names if name in frame)
    return [str(column.max()) for column in columns if len(column)]
