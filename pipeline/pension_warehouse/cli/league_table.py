"""The figures that a refresh ends with: all countries in one table, and then the datasets that stand for no country."""

from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import KINDS, code_of, sentences
from pension_warehouse.catalog.caveats.kind import SLOT
from pension_warehouse.cli.terminal import LINE_WIDTH, count, show, show_wrapped, table_lines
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
    join (select country, map(list(basis), list(net_pct_gdp)) as by_basis from marts.country_comparison group by all)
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
    legend = _Legend({})
    if ranked or partial:
        show("Pension debt in % of GDP, at the same real rate and net of reserve funds (marts.country_comparison)")
        show_wrapped(_what_holds_for_all(ranked, partial))
        _print_figures([*ranked, *partial], "country", legend, _MOST_CAVEATS, with_reported=not ranked)
    _print_those_without_a_figure(estimated, without, any_is_ranked=bool(ranked))
    if others:
        show("\nUnfunded liabilities of other datasets, in % of GDP (marts.implicit_debt)")
        # Beside the league table they matter less, and show only their largest caveat.
        _print_figures(others, "dataset", legend, 1 if ranked else _MOST_CAVEATS, with_reported=True)
        for row in others[:_MOST_ROWS]:
            if row["gap_reason"]:
                show_wrapped(f"{row['name']} has no figure at 4.5%. {row['gap_reason']}")
    if ranked or partial or others:
        legend.print()


def _what_holds_for_all(ranked: list[Row], partial: list[Row]) -> str:
    years = sorted({row["as_of"].year for row in (*ranked, *partial) if row["as_of"]})
    if years:
        period = str(years[0]) if len(years) == 1 else f"{years[0]} to {years[-1]}"
        what = f"Our estimates for {period} (swap: its latest date), from figures of the year shown."
    else:
        what = "The last known figures."
    covers = "the move to another rate" + (" and their age" if years else "")
    said = [what, f"A range covers {covers}, not errors in them."]
    if partial:
        said.append("Partial ones are not ranked.")
    if outside := sum(not row["is_oecd"] for row in ranked):
        said.append(f"Ranked, but outside the OECD: {outside}.")
    return " ".join(said)


def _order_of_magnitude(row: Row) -> str:
    """A range in tens, and no central figure that could be taken for an official one."""
    return f"{round(row['from_spending_low_pct_gdp'], -1):.0f}–{round(row['from_spending_high_pct_gdp'], -1):.0f}"


def _print_those_without_a_figure(estimated: list[Row], without: list[Row], any_is_ranked: bool) -> None:
    withheld = [row for row in (*estimated, *without) if row["has_plans"]][:_MOST_NAMED]
    unexplained = [row["name"] for row in without if row not in withheld]
    remarks = []
    if estimated:
        orders = "; ".join(f"{row['name']} {_order_of_magnitude(row)}" for row in estimated)
        remarks.append(
            f"No official figure loaded, only an order of magnitude from spending, at 4.5% and before funds: {orders}."
        )
    if unexplained and any_is_ranked:
        names = ", ".join(unexplained) if len(unexplained) <= _MOST_NAMED else f"{len(unexplained)} countries"
        remarks.append(f"Nothing usable is loaded for {names}.")
    if remarks:
        show_wrapped(" ".join(remarks))
    for row in withheld:
        show_wrapped(f"{row['name']} has no figure. {row['gap_reason']}")
    if not any_is_ranked:
        show_wrapped(
            "For today's figures of the OECD's members, run `pensions pull --essential` and then `pensions refresh`."
        )


@dataclass
class _Legend:
    """What each label in the tables stands for: the sentences, by their code and then by the row that has them."""

    used: dict[str, dict[str, list[str]]]

    def labels(self, row: Row, said_above: list[str], most: int, room: int) -> str:
        """The largest major caveats, as many as there is room for, and a count of the rest."""
        by_code: dict[str, list[str]] = {}
        for sentence in sentences(row["main_caveats"]):
            if sentence not in said_above and (code := code_of(sentence)):
                by_code.setdefault(code, []).append(sentence)
        total = len([sentence for sentence in sentences(row["caveats"]) if sentence not in said_above])

        def text(codes: list[str]) -> str:
            rest = total - sum(len(by_code[code]) for code in codes)
            return (", ".join(KINDS[code].label for code in codes) + (f" +{rest}" if rest else "")).strip()

        shown = list(by_code)[:most]
        while len(shown) > 1 and len(text(shown)) > room:
            shown.pop()
        for code in shown:
            self.used.setdefault(code, {})[row["name"]] = by_code[code]
        return text(shown)

    def print(self) -> None:
        show("Main caveats (+ counts the others; `pensions explain` gives them all for a country or a plan):")
        for code in sorted(self.used, key=lambda code: -KINDS[code].weight):
            kind, by_row = KINDS[code], self.used[code]
            if kind.wording.endswith(SLOT):
                # Its particulars are the whole of it.
                for name, found in by_row.items():
                    for sentence in found[:_MOST_CAVEATS]:
                        show_wrapped(f"  {name}: {sentence}")
                continue
            # Less the part or the plans that each is about.
            said = {name: found[0][found[0].index(kind.fixed_words[0]) :] for name, found in by_row.items()}
            first_name, first = next(iter(said.items()))
            show_wrapped(f"  {kind.label}{'' if set(said.values()) == {first} else f', as in {first_name}'}: {first}")


def _print_figures(rows: list[Row], heading: str, legend: _Legend, most_caveats: int, with_reported: bool) -> None:
    """A major caveat of every row is said once, above them. Columns that would be empty are left out."""
    shown = rows[:_MOST_ROWS]
    first, *others = (sentences(row["main_caveats"]) for row in shown)
    common = [sentence for sentence in first if others and all(sentence in each for each in others)]
    for sentence in common:
        show_wrapped(f"All: {sentence}")
    cells = [_cells(row, heading, with_reported) for row in shown]
    columns = [name for name in cells[0] if any(each[name] for each in cells)]
    right = [name != heading for name in columns]
    table = [[each[name] for name in columns] for each in cells]
    _, rule, *_ = table_lines(columns, table, right)
    room = LINE_WIDTH - len(rule) - len("  ")
    with_caveats = [
        [*line, legend.labels(row, common, most_caveats, room)] for line, row in zip(table, shown, strict=True)
    ]
    header, _, *lines = table_lines([*columns, "main caveats"], with_caveats, [*right, False])
    show("\n".join([header, *lines]))
    if len(rows) > len(shown):
        show(f"… and {count(len(rows) - len(shown), 'more row')}.")


def _cells(row: Row, heading: str, with_reported: bool) -> dict[str, str]:
    def at(basis: str) -> str:
        debt = row["by_basis"].get(basis)
        return "-" if debt is None else Figure(debt, low=None, high=None).text()

    has_figure = row["debt"] is not None
    return {
        "rank": f"{row['rank']} of {row['ranked_count']}" if row.get("rank") else row.get("standing", ""),
        heading: row["name"],
        "year": str(row["year"]),
        "reported": at("reported") if with_reported else "",
        "4.5%": at("fixed_4_5"),
        "range": (has_figure and Figure(row["debt"], row["low"], row["high"]).range_text()) or "",
        "bn euros": "" if row.get("net_eur") is None else f"{row['net_eur'] / 1e9:,.0f}",
        "6%": at("fixed_6"),
        "swap": at("swap"),
    }
