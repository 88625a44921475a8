"""The figures that a refresh ends with: all countries in one table, and then the datasets that stand for no country."""

import textwrap
from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import KINDS, caveat, code_of, sentences
from pension_warehouse.catalog.caveats.kind import SLOT
from pension_warehouse.cli.terminal import LINE_WIDTH, count, show, table_lines
from pension_warehouse.report.headlines import Figure
from pension_warehouse.warehouse.database import named_rows

_MOST_ROWS = 60
_MOST_CAVEATS = 3
_MOST_NAMED = 6
_COUNTRIES = """
    select
        compared.*, country_name as name, source_year as year,
        net_pct_gdp as debt, net_low_pct_gdp as low, net_high_pct_gdp as high, by_basis,
        country in (select country from models.country_parts where not models.is_paper(dataset)) as has_plans
    from marts.country_comparison as compared
    join (select country, map(list(basis), list(net_pct_gdp)) as by_basis from marts.country_comparison group by country)
        using (country)
    where basis = 'fixed_4_5'
    order by rank, country_name
"""
# Each one's latest year with a figure. The paper's totals are left out where a publisher's have replaced them.
_OTHER_DATASETS = """
    with totals as (
        select
            *,
            map(list(basis) over total, list(implicit_debt_pct_gdp) over total) as by_basis,
            count(implicit_debt_pct_gdp) over total > 0 as has_figure
        from marts.implicit_debt
        anti join models.country_parts using (country, dataset)
        where not models.is_paper(dataset)
        window total as (partition by dataset, country, year)
    )
    select
        dataset || ', ' || country as name, year, by_basis, main_caveats, caveats, gap_reason,
        implicit_debt_pct_gdp as debt, implicit_debt_low_pct_gdp as low, implicit_debt_high_pct_gdp as high
    from totals
    where basis = 'fixed_4_5'
    qualify row_number() over (partition by dataset, country order by has_figure desc, year desc) = 1
    order by name
"""

Row = dict[str, Any]


def print_league_table(connection: DuckDBPyConnection) -> None:
    countries, others = named_rows(connection, _COUNTRIES), named_rows(connection, _OTHER_DATASETS)
    ranked, partial, estimated, without = (
        [row for row in countries if row["standing"] == standing]
        for standing in ("official", "partial", "estimated", "none")
    )
    key = _Key({})
    if ranked or partial:
        show("\nPension debt in % of GDP, at the same real rate and net of reserve funds (marts.country_comparison)")
        _wrap(_what_holds_for_all(ranked, partial))
        _print_figures([*ranked, *partial], "country", key, with_reported=not ranked)
    if estimated:
        orders = "; ".join(f"{row['name']} {_order_of_magnitude(row)}" for row in estimated)
        _wrap(f"No official figure, only an order of magnitude from spending, at 4.5% and before funds: {orders}.")
    _print_gaps(without, [row for row in (*estimated, *without) if row["has_plans"]], is_ranked=bool(ranked))
    if others:
        show("\nUnfunded liabilities of other datasets, in % of GDP (marts.implicit_debt)")
        _print_figures(others, "dataset", key, with_reported=True)
        for row in others[:_MOST_ROWS]:
            if row["gap_reason"]:
                _wrap(f"{row['name']} has no figure at 4.5%. {row['gap_reason']}")
    key.print()


def _what_holds_for_all(ranked: list[Row], partial: list[Row]) -> str:
    years = sorted({row["as_of"].year for row in (*ranked, *partial) if row["as_of"]})
    if not years:
        return "These are the last known figures, and too partial to rank." if not ranked else "The last known figures."
    period = str(years[0]) if len(years) == 1 else f"{years[0]} to {years[-1]}"
    return (
        f"Our estimates for {period}, and at the latest swap rate, from each year's figures. A range covers the move to "
        "another rate and the figures' age, not errors in them."
        + (" Partial figures miss too much to be ranked." if partial else "")
    )


def _order_of_magnitude(row: Row) -> str:
    """A range in tens, and no central figure that could be taken for an official one."""
    return f"{round(row['from_spending_low_pct_gdp'], -1):.0f}–{round(row['from_spending_high_pct_gdp'], -1):.0f}"


def _print_gaps(without: list[Row], withheld: list[Row], is_ranked: bool) -> None:
    for row in withheld[:_MOST_NAMED]:
        _wrap(f"{row['name']} has no figure. {row['gap_reason']}")
    unexplained = [row["name"] for row in without if row not in withheld[:_MOST_NAMED]]
    names = ", ".join(unexplained) if len(unexplained) <= _MOST_NAMED else f"{len(unexplained)} countries"
    if not is_ranked:
        _wrap("For today's figures of the OECD's members, run `pensions pull --essential` and then `pensions refresh`.")
    elif unexplained:
        _wrap(f"No figure or estimate for {names}: gap_reason says why.")


@dataclass
class _Key:
    """What each label in the tables stands for: the sentences, by their code and then by the row that has them."""

    used: dict[str, dict[str, list[str]]]

    def labels(self, row: Row, said_above: list[str], room: int) -> str:
        """The largest major caveats, as many as there is room for, and a count of the rest."""
        by_code: dict[str, list[str]] = {}
        for sentence in sentences(row["main_caveats"]):
            if sentence not in said_above and (code := code_of(sentence)):
                by_code.setdefault(code, []).append(sentence)
        total = len([sentence for sentence in sentences(row["caveats"]) if sentence not in said_above])

        def text(codes: list[str]) -> str:
            rest = total - sum(len(by_code[code]) for code in codes)
            return (", ".join(KINDS[code].label for code in codes) + (f" +{rest}" if rest else "")).strip()

        shown = list(by_code)[:_MOST_CAVEATS]
        while len(shown) > 1 and len(text(shown)) > room:
            shown.pop()
        for code in shown:
            self.used.setdefault(code, {})[row["name"]] = by_code[code]
        return text(shown)

    def print(self) -> None:
        show("\nA number after + counts further caveats: `pensions explain COUNTRY` gives them all, and the working.")
        for code in sorted(self.used, key=lambda code: -KINDS[code].weight):
            kind = KINDS[code]
            if not kind.wording.endswith(SLOT):
                _wrap(f"  {kind.label}: {caveat(code, '…')}")
                continue
            # Its particulars are the whole of it.
            for name, found in self.used[code].items():
                for sentence in found[:_MOST_CAVEATS]:
                    _wrap(f"  {name}: {sentence}")


def _print_figures(rows: list[Row], heading: str, key: _Key, with_reported: bool) -> None:
    """A major caveat of every row is said once, above them. Columns that would be empty are left out."""
    shown = rows[:_MOST_ROWS]
    first, *others = (sentences(row["main_caveats"]) for row in shown)
    common = [sentence for sentence in first if others and all(sentence in each for each in others)]
    for sentence in common:
        _wrap(f"All: {sentence}")
    cells = [_cells(row, heading, with_reported) for row in shown]
    columns = [name for name in cells[0] if any(each[name] for each in cells)]
    right = [name != heading for name in columns]
    table = [[each[name] for name in columns] for each in cells]
    _, rule, *_ = table_lines(columns, table, right)
    room = LINE_WIDTH - len(rule) - len("  ")
    with_caveats = [[*line, key.labels(row, common, room)] for line, row in zip(table, shown, strict=True)]
    header, _, *lines = table_lines([*columns, "main caveats"], with_caveats, [*right, False])
    show("\n".join([header, *lines]))
    if len(rows) > len(shown):
        show(f"… and {count(len(rows) - len(shown), 'more row')}.")


def _cells(row: Row, heading: str, with_reported: bool) -> dict[str, str]:
    def at(basis: str) -> str:
        debt = row["by_basis"].get(basis)
        return "-" if debt is None else Figure(debt, None, None, None, None).text()

    has_figure = row["debt"] is not None
    return {
        "rank": f"{row['rank']} of {row['ranked_count']}" if row.get("rank") else row.get("standing", ""),
        heading: row["name"],
        "year": str(row["year"]),
        "reported": at("reported") if with_reported else "",
        "4.5%": at("fixed_4_5"),
        "range": (has_figure and Figure(row["debt"], row["low"], row["high"], None, None).range_text()) or "",
        "bn euros": "" if row.get("net_eur") is None else f"{row['net_eur'] / 1e9:,.0f}",
        "6%": at("fixed_6"),
        "swap": at("swap"),
    }


def _wrap(text: str) -> None:
    show(textwrap.fill(text, LINE_WIDTH, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False))
