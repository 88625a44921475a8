"""A figure with its range, and the totals of the datasets that stand for no country."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.glossary import IN_DOUBT
from pension_warehouse.settings.valuation import BUILT_IN_BASES
from pension_warehouse.warehouse.database import named_rows

# The paper's totals are left out where a publisher's have replaced them.
_OTHER_DATASETS = """
    select
        country, country_name, dataset || ' ' || country as subject, basis, scope, caveats, gap_reason, year,
        implicit_debt_pct_gdp as debt, implicit_debt_low_pct_gdp as low, implicit_debt_high_pct_gdp as high,
        explicit_debt_pct_gdp
    from marts.implicit_debt
    join core.countries using (country)
    anti join models.country_parts using (country, dataset)
    where not models.is_paper(dataset)
"""


def is_in_doubt(caveats: str | None) -> bool:
    """Whether any says that a figure may be wrong."""
    return IN_DOUBT in (caveats or "")


def doubts_first(caveats: Iterable[str]) -> list[str]:
    return sorted(caveats, key=lambda caveat: not is_in_doubt(caveat))


def rounded(pct: float, within: float | None = None) -> str:
    """The one rounding of a per cent. The ends of a range are rounded as the figure `within` it is."""
    return f"{pct:z,.{0 if abs(pct if within is None else within) >= 100 else 1}f}"


@dataclass(frozen=True)
class Figure:
    """A debt on one basis, in per cent of GDP."""

    debt: float
    low: float | None
    high: float | None

    def text(self, with_range: bool = True) -> str:
        ends = self.range_text() if with_range else None
        return self._rounded(self.debt) + (f" ({ends})" if ends else "")

    def range_text(self) -> str | None:
        ends = [self._rounded(end) for end in (self.low, self.high) if end is not None]
        return " to ".join(ends) if len(set(ends)) == 2 else None

    def _rounded(self, number: float) -> str:
        return rounded(number, within=self.debt)


@dataclass
class Headline:
    """One country's figures of one year and scope. `caveats` includes why any basis has no figure."""

    country: str
    country_name: str
    year: int
    scope: str
    explicit_debt: float | None
    figures: dict[str, Figure] = field(default_factory=dict)
    caveats: list[str] = field(default_factory=list)


def _best_year(totals: str) -> str:
    """The latest year with a figure, or failing that the latest."""
    return f"""
        select * from (select *, count(debt) over (partition by subject, year) > 0 as has_figure from ({totals}))
        qualify rank() over (partition by subject order by has_figure desc, year desc) = 1
    """


def dataset_headlines(connection: DuckDBPyConnection) -> list[Headline]:
    totals = _best_year(_OTHER_DATASETS)
    rows = named_rows(
        connection,
        f"""select * from ({totals}) join core.bases using (basis) where list_contains(?, basis)
        order by subject, basis <> 'fixed_4_5', position""",
        list(BUILT_IN_BASES),
    )
    return [line for _, bases in groupby(rows, lambda row: row["subject"]) for line in _lines(list(bases))]


def _lines(bases: list[dict[str, Any]]) -> list[Headline]:
    """One line, unless the bases differ in their year or scope."""
    lines: dict[tuple[int, str], Headline] = {}
    for row in [row for row in bases if row["debt"] is not None] or bases[:1]:
        line = lines.setdefault(
            (row["year"], row["scope"]),
            Headline(
                country=row["country"],
                country_name=row["country_name"],
                year=row["year"],
                scope=row["scope"] or "Withheld",
                explicit_debt=row["explicit_debt_pct_gdp"],
            ),
        )
        if row["debt"] is not None:
            line.figures[row["basis"]] = Figure(row["debt"], row["low"], row["high"])
            line.caveats += row["caveats"].split(" | ") if row["caveats"] else []
    gaps: dict[str, list[str]] = {}
    for row in bases:
        if row["debt"] is None:
            gaps.setdefault(row["gap_reason"], []).append(row["basis"])
    reasons = [f"No figure on basis {', '.join(names)}. {reason}" for reason, names in gaps.items()]
    for line in lines.values():
        line.caveats = doubts_first(_said_once(line.caveats) + reasons)
    return list(lines.values())


def _said_once(caveats: list[str]) -> list[str]:
    """Where the bases' caveats differ only in the share of GDP left out, the first stands for all."""
    distinct: dict[str, str] = {}
    for caveat in caveats:
        distinct.setdefault(re.sub(r"liabilities of [^%]*% of GDP", "", caveat), caveat)
    return list(distinct.values())
