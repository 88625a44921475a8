"""Blocks as the JSON that the page's scripts read."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import asdict, fields
from datetime import date
from decimal import ROUND_DOWN, Context, Decimal
from typing import Any

from pension_warehouse.report.page.blocks import ByRate, Caveats, Chart, Choice, Column, Link, Table, Text
from pension_warehouse.report.page.scope import Row

_RANGE_ENDS = ("low", "high", "inner_low", "inner_high")
_DIGITS = Context(prec=7, rounding=ROUND_DOWN)


class Encoder:
    """Sentences and slider values recur all over the page. Each is stored once, and referred to by its place."""

    def __init__(self) -> None:
        self._sentences: dict[str, int] = {}
        self._by_rate: dict[ByRate, int] = {}
        self.by_rate: list[list[Any]] = []

    @property
    def sentences(self) -> list[str]:
        return list(self._sentences)

    def encode(self, value: Any) -> Any:
        match value:
            case None | str() | int():
                return value
            case float() | Decimal():
                return _shortened(float(value))
            case date():
                return value.isoformat()
            case list() | tuple():
                return [self.encode(each) for each in value]
            case ByRate():
                if value not in self._by_rate:
                    self.by_rate.append(self.encode(value.values))
                return {"by_rate": _place(self._by_rate, value)}
            case Caveats():
                return {"caveats": [_place(self._sentences, sentence) for sentence in value.sentences]}
            case Link():
                return asdict(value)
            case Table() | Chart():
                return self._record(value, "columns", "rows") | self._grid(value.columns, value.rows)
            case Text() | Choice():
                return self._record(value)
        raise TypeError(f"The report cannot hold a {type(value).__name__}.")

    def _record(self, record: Any, *left_out: str) -> dict[str, Any]:
        names = [each.name for each in fields(record) if each.name not in left_out]
        return {"type": type(record).__name__.lower()} | {name: self.encode(getattr(record, name)) for name in names}

    def _grid(self, columns: Sequence[Column], rows: Sequence[Row]) -> dict[str, Any]:
        """Each column holds its own values, and those of its range's ends."""
        encoded = []
        for column in columns:
            parts = {"values": column.field} | {end: getattr(column, end) for end in _RANGE_ENDS}
            known = {
                part: self.encode([row.get(name) for row in rows])
                for part, name in parts.items()
                if name and any(row.get(name) is not None for row in rows)
            }
            if "values" in known:
                heading = self.encode(column.heading)
                encoded.append({"heading": heading, "style": column.style, "is_drawn": column.is_drawn} | known)
        return {"columns": encoded}


def _place(places: dict[Any, int], item: Hashable) -> int:
    return places.setdefault(item, len(places))


def _shortened(number: float) -> float | None:
    """To keep the file small: seven digits, or whole units from a million.

    The rest is cut off and not rounded, as the page rounds again: 12.349999 must not become 12.35, and then 12.4.
    """
    if not math.isfinite(number):
        return None
    without_noise = Decimal(f"{number:.14g}")
    return round(number) if abs(number) >= 10 ** (_DIGITS.prec - 1) else float(_DIGITS.plus(without_noise))
