"""How a result shows itself: as plain text, and as HTML in Jupyter."""

import math
from collections.abc import Sequence
from dataclasses import fields
from html import escape
from typing import Any, NamedTuple, TypeVar

Subclass = TypeVar("Subclass")


class Summary(NamedTuple):
    """All of it is plain text."""

    title: str
    figures: dict[str, str]  # by label
    notes: Sequence[str] = ()

    def text(self) -> str:
        width = max(map(len, self.figures), default=0)
        rows = [f"  {label:<{width}}  {figure}" for label, figure in self.figures.items()]
        return "\n".join([self.title, *rows, *self.notes])

    def html(self) -> str:
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = "".join(
            f"<tr>{cell('th', escape(label))}{cell('td', escape(figure))}</tr>"
            for label, figure in self.figures.items()
        )
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<div><p><strong>{escape(self.title)}</strong></p><table>{rows}</table>{notes}</div>"


class Displayed:
    """Gives both displays from one `_summary`. Put it first among the bases, so that its `repr` is the one used."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Without this, IPython would list a tuple's arrays."""
        printer.text(repr(self))


def per_cent(fraction: float, decimals: int = 1, signed: bool = False) -> str:
    if math.isnan(fraction):
        return "unknown"
    return f"{100 * fraction:{'+' if signed else ''}z,.{decimals}f}%"


def copy_as(subclass: type[Subclass], result: Any) -> Subclass:
    """One of the maths' dataclasses, as its subclass here."""
    return subclass(**{field.name: getattr(result, field.name) for field in fields(result)})
