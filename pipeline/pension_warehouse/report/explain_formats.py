"""How `pensions explain` writes its numbers, for a plan and for a country."""

from collections.abc import Iterable, Iterator
from typing import Any

Row = dict[str, Any]


def format_money(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 10_000 else f"{amount:,.6g}"


def format_rounded_money(amount: float) -> str:
    """For quoting."""
    if abs(amount) < 1e9:
        return format_money(amount) if abs(amount) < 1e7 else f"{amount / 1e6:,.0f}m"
    return f"{amount / 1e9:,.{0 if abs(amount) >= 1e11 else 1}f}bn"


def format_rate(rate: float) -> str:
    return f"{100 * rate:.6g}%"


def format_rates(rates: Iterable[float]) -> str:
    """The one rate, or the lowest and the highest."""
    ordered = sorted(rates)
    return " to ".join(dict.fromkeys(map(format_rate, (ordered[0], ordered[-1]))))


def format_share(pct_gdp: float) -> str:
    return f"{pct_gdp:z,.2f}% of GDP"


def section(heading: str, lines: Iterable[str]) -> Iterator[str]:
    """Indented lines under a heading, or nothing if there are none."""
    if indented := [f"  {line}" for line in lines]:
        yield f"\n{heading}"
        yield from indented
