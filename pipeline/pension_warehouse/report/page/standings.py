"""Each country's place in the comparison, at each of the slider's rates, in figures and in words."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import methodcaller
from typing import Any

from pension_warehouse.catalog.caveats import code_of, sentences, sentences_besides
from pension_warehouse.report.headlines import Figure, rounded
from pension_warehouse.report.page.blocks import RATES, Caveats, Column, Link, at_each_rate, by_rate, percent
from pension_warehouse.report.page.scope import Row, Scope, grouped

_AT_4_5 = "from marts.country_comparison where basis = 'fixed_4_5' order by net_pct_gdp desc nulls last, country_name"
_RATE_ASSUMED = ("table_29_rate_assumed", "federal_reserve_rate_assumed")
# A release from before the comparison has only each country's gross figure, which is not to be ranked.
_EARLIER = """
    select
        country, country_name, 'partial' as standing, source_year, as_of, scope, gap_reason,
        pension_debt_pct_gdp as net_pct_gdp, pension_debt_low_pct_gdp as net_low_pct_gdp,
        pension_debt_high_pct_gdp as net_high_pct_gdp,
        'An earlier version made this figure. It is before most reserve funds, and is not ranked.' as main_caveats,
        concat_ws(' | ', main_caveats, caveats) as caveats
    from marts.country_debt_at($rate) join core.countries using (country)
    order by net_pct_gdp desc
"""


@dataclass(frozen=True)
class Standing:
    """`row` is the country's in the comparison at 4.5%. If it has a figure, `moved` has its row at each of RATES."""

    row: Row
    moved: dict[float, Row]

    @property
    def link(self) -> Link:
        return Link(self.row["country_name"], "country", self.row["country"])

    def at(self, rate: float) -> Row:
        """With what a table or a chart shows of it."""
        row = self.row | self.moved.get(rate, {})
        rank = f"{row['rank']} of {row['ranked_count']}" if row.get("rank") else None
        major = Caveats.of(row["gap_reason"] if self.moved else None, row["main_caveats"])
        return row | {"name": self.link, "place": rank, "major_caveats": major}

    def by_rate(self, value: Callable[[Row], Any]) -> Any:
        return by_rate(map(self.at, RATES), value)


def moving_row(rows: list[Row], columns: list[Column]) -> Row:
    """One row, whose values in these columns follow the slider, from one row for each of RATES."""
    names = [name for column in columns for name in (column.field, column.low, column.high) if name]
    return {name: by_rate(rows, methodcaller("get", name)) for name in names}


def standings(scope: Scope) -> list[Standing]:
    """Of every country, whatever the scope, as ranks are among them all. The largest figure comes first."""
    if scope.has("marts.country_comparison_at"):
        rows, at_rate = scope.rows(_AT_4_5), "select * from marts.country_comparison_at($rate)"
    elif scope.has("marts.country_debt_at"):
        rows, at_rate = scope.rows(_EARLIER, rate=0.045), _EARLIER
    else:
        return []
    moved = grouped(at_each_rate(scope, at_rate), "country")
    return [Standing(row, dict(zip(RATES, moved[row["country"]], strict=False))) for row in rows]


def assumed_rates(row: Row) -> list[str]:
    """Every restated figure rests on the rate that it started from, so a guess at that stands beside it."""
    return [said for said in sentences(row["caveats"]) if code_of(said) in _RATE_ASSUMED]


def minor_of(row: Row) -> list[str]:
    return [said for said in sentences_besides(row["caveats"], row["main_caveats"]) if said not in assumed_rates(row)]


def estimate_range(row: Row) -> str:
    """To the nearest ten, as it is only an order of magnitude."""
    return " to ".join(f"{round(row[f'from_spending_{end}_pct_gdp'], -1):.0f}" for end in ("low", "high"))


def estimate_in_words(row: Row) -> str:
    return (
        f"Its spending on public pensions suggests that they owe very roughly {estimate_range(row)}% of GDP in all, "
        "at a discount rate of 4.5% and before any fund. That is no official figure."
    )


def in_words(row: Row, rate: float) -> str:
    """`row` is from `Standing.at`. The country is named above."""
    if row["standing"] == "estimated":
        return f"It has no usable figure of its own in this report, and is not ranked. {estimate_in_words(row)}"
    if row["net_pct_gdp"] is None:
        return f"It has no figure for its pension debt at a discount rate of {percent(rate)}."
    figure = Figure(row["net_pct_gdp"], row["net_low_pct_gdp"], row["net_high_pct_gdp"])
    ends = f" (range {figure.range_text()})" if figure.range_text() else ""
    size = f"{figure.text(with_range=False)}% of GDP{', a surplus' if figure.debt < 0 else ''}{ends}".replace("-", "−")
    opening = f"At a discount rate of {percent(rate)}, "
    if row["standing"] == "partial":
        return f"{opening}the known part of its pension debt is {size}. It is not ranked."
    place = f"That ranks {row['place']}, largest first, where the median is {rounded(row['median_pct_gdp'])}%."
    return f"{opening}its pension debt is {size}. {place}"


def dated(row: Row) -> str:
    if row["as_of"]:
        return f"It is our estimate for {row['as_of'].year}, from figures of {row['source_year']}."
    return f"It is the figure of {row['source_year']}."
