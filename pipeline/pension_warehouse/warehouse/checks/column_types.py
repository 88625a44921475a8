"""Holding the values that a check names to its column's type."""

import re
from contextlib import suppress
from datetime import date, datetime

from pension_warehouse.catalog.schema import Column, SourceLocation
from pension_warehouse.errors import PensionsError

FLOATING_POINT = ("DOUBLE", "FLOAT")
_NUMBERS = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|FLOAT|DECIMAL\(.*\)")


def is_number(column: Column) -> bool:
    return _NUMBERS.fullmatch(str(column.type)) is not None


def in_type_of(column: Column, value: object, place: SourceLocation) -> object:
    """A value of another type would match no row, and so could pass unseen. A date in quotes is taken for a date."""
    if isinstance(value, list | tuple):
        return [in_type_of(column, each, place) for each in value]
    is_dated, is_text = column.type in ("DATE", "TIMESTAMP"), column.type == "VARCHAR"
    if is_dated:
        with suppress(ValueError):
            return datetime.fromisoformat(value.isoformat() if isinstance(value, date) else str(value))
    elif isinstance(value, str) == is_text or not (is_text or is_number(column)):
        return value
    example = "a date such as 2020-12-31" if is_dated else "it in quotes" if is_text else "a number"
    raise PensionsError(
        f"{place}: the type of {column.name} is {column.type}, and that of {value!r} is not. Write {example}."
    )
