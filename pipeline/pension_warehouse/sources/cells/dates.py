"""Dates and periods in their common spellings."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from typing import Literal

from babel.dates import get_month_names

from pension_warehouse import clock
from pension_warehouse.sources.cells.numbers import EXACT, Unreadable, plain_digits

Order = Literal["day_first", "month_first"]

_TIME = re.compile(r"[T ,]\s?\d{1,2}:\d{2}(:\d{2}([.,]\d+)?)?\s?([ap]\.?m\.?)?\s?(Z|UTC|[+-]\d{2}:?\d{2})?$", re.I)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. 年]\s?(\d{1,2})[-/. 月]\s?(\d{1,2})[.日]?|(\d{2})(\d{2}))")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/. ])\s?(\d{1,2})\2\s?(\d{4}|\d{2})\.?")
_FILLER = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b")
_FISCAL_YEAR = re.compile(
    r"(?:(?:FYE?|fiscal(?: year)?)[ -]?'?(?P<short>\d\d)"
    r"|(?:FYE?|fiscal(?: year)?)?[ -]?(?P<year>[12]\d{3})(?:\.0+|\s?[-–/]\s?(?P<end>\d{4}|\d\d))?)",
    re.I,
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SPREADSHEET_SERIALS = range(10_000, 80_000)
_LAST_YEAR_OF_2000S = 49
_NOT_A_DATE = "is not a date. Write one such as 2020-12-31"
_LONGEST_DATE = 80


@cache
def _months() -> dict[str, int]:
    widths: tuple[Literal["wide", "abbreviated"], ...] = ("wide", "abbreviated")
    return {"sept": 9, "mrz": 3} | {
        name.casefold().rstrip("."): month
        for language in ("sv", "pt", "nl", "it", "es", "fr", "de", "en")
        for width in widths
        for month, name in get_month_names(width, locale=language).items()
    }


def _clean(text: str) -> str:
    return _TIME.sub("", " ".join(plain_digits(text[:_LONGEST_DATE]).removesuffix(EXACT).split())).strip(" ,")


def year_last(text: str) -> re.Match[str] | None:
    """The parts of a date such as 03/04/2020: a number, the mark after it, another number and the year."""
    return _YEAR_LAST.fullmatch(_clean(text))


def has_two_readings(text: str) -> bool:
    found = year_last(text)
    return found is not None and int(found[1]) != int(found[3]) and max(int(found[1]), int(found[3])) <= 12


def proven_order(texts: Iterable[str]) -> Order | None:
    """The order of day and month that a column shows, if it shows just one."""
    parts = [found for text in texts if (found := year_last(text))]
    day_first, month_first = (any(int(found[group]) > 12 for found in parts) for group in (1, 3))
    return None if day_first == month_first else "day_first" if day_first else "month_first"


def parse_date(text: str, order: Order | None = None) -> date:
    """Read a date. `order` decides only between two readings that differ, as for 03/04/2020."""
    cleaned = _clean(text)
    if found := _YEAR_FIRST.fullmatch(cleaned):
        return _date(found[1], int(found[2] or found[4]), int(found[3] or found[5]))
    if found := _YEAR_LAST.fullmatch(cleaned):
        first, second = int(found[1]), int(found[3])
        # Where dates are written with dots, the day comes first.
        if order is None and found[2] != "." and has_two_readings(cleaned):
            raise Unreadable(
                "could have the day or the month first, and no other date in the column settles it. "
                'Write the year first, as in 2020-12-31, or give the file a mapping with date_order = "day_first" or '
                '"month_first"'
            )
        month_first = second > 12 or (order == "month_first" and first <= 12)
        return _date(found[4], *((first, second) if month_first else (second, first)))
    if (found := re.fullmatch(r"(\d{5})(\.\d+)?", cleaned)) and int(found[1]) in _SPREADSHEET_SERIALS:
        return _SPREADSHEET_EPOCH + timedelta(days=int(found[1]))
    return _with_month_name(cleaned)


def fiscal_year(text: str) -> int | None:
    """The calendar year in which 2024, FY2024, FY24 or 2023/24 ends."""
    found = _FISCAL_YEAR.fullmatch(_clean(text))
    if not found:
        return None
    if found["short"]:
        return int(found["short"]) + (2000 if int(found["short"]) <= _LAST_YEAR_OF_2000S else 1900)
    if not found["end"]:
        return int(found["year"])
    following = int(found["year"]) + 1
    return following if str(following).endswith(found["end"]) else None


def parse_date_or_year(text: str, order: Order | None = None, year_ends: str | None = None) -> date:
    """A date, or the end of a fiscal year. `year_ends` is its month and day, such as 06-30."""
    year = fiscal_year(text)
    if year is None:
        return parse_date(text, order)
    if year_ends is None:
        raise Unreadable(
            'is a year, not a date. Write one such as 2020-12-31, or give the file a mapping with year_ends = "06-30"'
        )
    return _date(str(year), int(year_ends[:2]), int(year_ends[3:]))


def _with_month_name(text: str) -> date:
    plain = _FILLER.sub(" ", text.casefold())
    words, numbers = re.findall(r"[^\W\d]+", plain), re.findall(r"\d+", plain)
    if len(words) != 1 or words[0] not in _months() or len(numbers) != 2 or max(map(len, numbers)) > 4:
        raise Unreadable(_NOT_A_DATE)
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(year, _months()[words[0]], int(day))


def _date(year: str, month: int, day: int) -> date:
    full_year = int(year) + (0 if len(year) != 2 else 2000 if int(year) <= _LAST_YEAR_OF_2000S else 1900)
    try:
        parsed = date(full_year, month, day)
    except (ValueError, OverflowError):
        raise Unreadable(_NOT_A_DATE) from None
    if not 1700 <= full_year <= 2200:
        raise Unreadable(_NOT_A_DATE)
    if len(year) == 2 and full_year > clock.today().year:
        raise Unreadable(f"would be {parsed}, which is in the future. Write the year in full, as in 2020-12-31")
    return parsed


def parse_period(text: str, order: Order | None = None) -> str:
    """Spell a period one way: 2008, 2008-S1, 2008-Q4, 2008-12, 2008-W05 or 2008-12-31."""
    cleaned = _clean(text).upper()
    if found := re.fullmatch(r"([12]\d{3})([.,]0+)?", cleaned):
        return found[1]
    if found := re.fullmatch(r"(\d{4})[- ]?(Q[1-4]|S[12]|W\d{2})", cleaned):
        return f"{found[1]}-{found[2]}"
    if found := re.fullmatch(r"(Q[1-4])[- /]?(\d{4})", cleaned):
        return f"{found[2]}-{found[1]}"
    if found := re.fullmatch(r"(\d{4})(?:-M?|M|/)(0?[1-9]|1[0-2])", cleaned):
        return f"{found[1]}-{int(found[2]):02}"
    try:
        return parse_date(text, order).isoformat()
    except Unreadable as error:
        if str(error) != _NOT_A_DATE:
            raise
        raise Unreadable("is not a period. Write 2008, 2008-Q4, 2008-12 or 2008-12-31") from None
