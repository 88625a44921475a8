"""What the page is made of. A value that the slider moves is a `ByRate`, wherever it stands."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from pension_warehouse.catalog.caveats import sentences as split_caveats
from pension_warehouse.report.headlines import doubts_first
from pension_warehouse.report.page.scope import Row, Scope, series_field
from pension_warehouse.report.page.wording import for_readers, reworded

# The slider's positions: 0% to 10%, by quarters of a point.
RATES = tuple(quarters / 400 for quarters in range(41))
OPENING_RATE = 0.045


@dataclass(frozen=True)
class ByRate:
    """One value for each of RATES."""

    values: tuple[Any, ...]

    def at(self, rate: float) -> Any:
        return self.values[RATES.index(rate)]


def by_rate(rows: Iterable[Row], value: Callable[[Row], Any]) -> Any:
    """From one row for each of RATES. A value that is the same at every rate is given once."""
    values = tuple(value(row) for row in rows)
    return values[0] if len(set(values)) == 1 else ByRate(values)


def at_each_rate(scope: Scope, sql: str, **values: object) -> list[Row]:
    """A query's rows with each of RATES in turn as its $rate."""
    return [row for rate in RATES for row in scope.rows(sql, rate=rate, **values)]


def naming_the_rate(text: str) -> ByRate:
    """Our own words, in which {rate} stands for the slider's rate."""
    return ByRate(tuple(text.format(rate=percent(rate)) for rate in RATES))


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


@dataclass(frozen=True)
class Caveats:
    sentences: tuple[str, ...]

    @classmethod
    def of(cls, *texts: str | None) -> "Caveats | None":
        """From the warehouse's `caveats` and any other remarks. Each sentence is said once, and doubts first."""
        sentences = dict.fromkeys(filter(None, (for_readers(each) for text in texts for each in split_caveats(text))))
        return cls(tuple(doubts_first(sentences))) if sentences else None


@dataclass(frozen=True)
class Link:
    """A name that leads to a country's or a plan's own part of the page."""

    text: str
    kind: Literal["country", "plan"]
    key: str


@dataclass(frozen=True)
class Column:
    """`low` and `high` name the fields of a range, and the inner two those of a narrower band within it.

    A `number` is rounded as `rounded` does it in a sentence, a `change` has its sign too, and a `small` one has more
    decimals where it is under 1.
    """

    heading: str | ByRate
    field: str
    style: Literal["text", "number", "small", "change", "money", "count", "rate", "year", "caveats"] = "number"
    is_drawn: bool = False
    low: str | None = None
    high: str | None = None
    inner_low: str | None = None
    inner_high: str | None = None


CAVEATS = Column("Caveats", "caveats", "caveats")


def series_columns(rows: Iterable[Row], series: str, style: Literal["number", "money"] = "number") -> list[Column]:
    """The columns that draw what `spread` makes of these rows."""
    names = dict.fromkeys(row[series] for row in rows)
    return [Column(name, series_field(name), style, is_drawn=True) for name in names]


@dataclass(frozen=True)
class Text:
    """A paragraph. Its caveats are in view, or a click away if `folded`."""

    text: str | ByRate
    caveats: Caveats | ByRate | None = None
    style: Literal["plain", "finding", "heading", "source", "empty"] = "plain"
    folded: bool = False


@dataclass(frozen=True)
class Table:
    """A column with no value in any row is left out. `tiles` shows a single row as large figures."""

    title: str | ByRate
    columns: Sequence[Column]
    rows: Sequence[Row]
    layout: Literal["table", "folded", "tiles"] = "table"
    # A longer table starts with this many rows, and a button for the rest.
    first_rows: int = 60
    # What the page says nearby of these figures, for a download to carry.
    notes: Caveats | ByRate | None = None
    # Whom to credit. It is shown under the figures, and goes into their download.
    source: str | None = None


@dataclass(frozen=True)
class Chart:
    """The first column labels the rows, and those that are drawn are the series. Hovering shows every column.

    A waterfall has two series: the figures at which it rests, and the steps between them.
    """

    kind: Literal["bars", "waterfall", "dots", "lines"]
    title: str | ByRate
    unit: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    # Half the width, where the screen has room for two.
    is_small: bool = False
    # Whether its table starts open.
    shows_table: bool = False
    # Its first column is the discount rate, on which the slider's position is marked.
    marks_rate: bool = False
    # As for a table.
    notes: Caveats | ByRate | None = None
    source: str | None = None


Block = Text | Table | Chart


@dataclass(frozen=True)
class Choice:
    """A country or a plan. `detail` tells it from others of its name, and is searched too."""

    key: str
    name: str
    detail: str
    blocks: list[Block] = field(default_factory=list)
    # Other words by which it is found.
    aliases: tuple[str, ...] = ()


def nothing_to_show(what_it_needs: str) -> Text:
    return Text(f"Nothing to show. This needs {what_it_needs}.", style="empty")


EARLIER_VERSION = Text("Nothing to show: an earlier version of Pension Warehouse made these figures.", style="empty")


def credited(blocks: Iterable[Block], *sources: str | None) -> list[Block]:
    """Each chart and table that names no source gets these."""
    names = "; ".join(dict.fromkeys(reworded(source).rstrip(".") for source in sources if source))
    source = f"{names}. Calculated by Pension Warehouse." if names else "Pension Warehouse."
    return [each if isinstance(each, Text) or each.source else replace(each, source=source) for each in blocks]


def minor_caveats(caveats: Caveats | ByRate | None) -> Text:
    return Text("", caveats, folded=True)


def plain_table(title: str, rows: Sequence[Row], layout: Literal["table", "folded"] = "table") -> list[Table]:
    """A query's rows as they are, under its own column names. No rows make no table."""

    def column(name: str) -> Column:
        kinds = {type(row[name]) for row in rows}
        if name.endswith("year"):
            return Column(words(name), name, "year")
        return Column(words(name), name, "count" if int in kinds else "small" if float in kinds else "text")

    return [Table(title, [column(name) for name in rows[0]], rows, layout)] if rows else []


def words(name: str) -> str:
    """One of our own names as a label: `cut_all_pensions` is "Cut all pensions"."""
    spaced = name.replace("_", " ").replace("gdp", "GDP")
    return spaced[:1].upper() + spaced[1:]
