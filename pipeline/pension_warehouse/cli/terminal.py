"""Plain text for the terminal. Nothing here interprets markup, and control characters are shown, not obeyed."""

import re
import sys
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import Decimal

LINE_WIDTH = 120
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def say(message: str) -> None:
    """Progress and problems go to standard error, and leave standard output to results."""
    print(harmless(message), file=sys.stderr, flush=True)


def show(text: str = "") -> None:
    print(harmless(text))


def show_wrapped(text: str) -> None:
    """Lines that run on are indented, and a path or a command's flag is never broken."""
    show(
        textwrap.fill(
            harmless(text), LINE_WIDTH, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False
        )
    )


def _cell(value: object) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e6 <= abs(value) < 1e21 else f"{value:,.7g}"
    return harmless(str(value)).replace("\n", "\\n")


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def table_lines(
    header: Sequence[str], rows: Sequence[Sequence[object]], right: Sequence[bool] | None = None
) -> Iterator[str]:
    """Aligned columns, with numbers to the right. No value is ever cut short."""
    cells = [[_cell(value) for value in row] for row in (header, *rows)]
    widths = [max(_width(row[column]) for row in cells) for column in range(len(header))]
    right = right or [any(type(row[at]) in (int, float, Decimal) for row in rows) for at in range(len(header))]
    for row in (cells[0], ["-" * width for width in widths], *cells[1:]):
        padding = [" " * (width - _width(text)) for text, width in zip(row, widths, strict=True)]
        padded = (
            pad + text if to_right else text + pad for text, pad, to_right in zip(row, padding, right, strict=True)
        )
        yield "  ".join(padded).rstrip()


def show_table(header: Sequence[str], rows: Sequence[Sequence[object]], right: Sequence[bool] | None = None) -> None:
    print("\n".join(table_lines(header, rows, right)))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def sentence_case(text: str) -> str:
    """Unlike `capitalize`, it leaves the names within alone."""
    return text[:1].upper() + text[1:]
