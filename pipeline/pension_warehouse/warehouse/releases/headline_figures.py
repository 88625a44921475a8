"""The figures that people quote, for comparing releases. An outlook gives only those that its evidence supports."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import duckdb

from pension_warehouse.warehouse.database import open_read_only
from pension_warehouse.warehouse.releases.archive import Release


class Headline(NamedTuple):
    title: str
    number_format: str
    # Gives a label and a value.
    sql: str


class Compared(NamedTuple):
    """`values` has one for each release, with None where it has no such figure."""

    label: str
    values: list[float | None]


# Figures on this basis are listed before those on any other.
_AT_4_5 = " at 4.5%"
_ON_BASIS = f"if(basis = 'fixed_4_5', '{_AT_4_5}', ' on basis ' || basis)"
_PLANS_AT_RISK = "marts.funding_risks where policy = 'current' and not start_is_stale"
HEADLINES = (
    Headline(
        "Pension debt less reserve funds, % of GDP",
        "z,.1f",
        f"""
        select country_name || if(standing = 'partial', ' (partial)', '') || {_ON_BASIS}, net_pct_gdp
        from marts.country_comparison
        """,
    ),
    Headline("Rank", ".0f", f"select country_name || {_ON_BASIS}, rank from marts.country_comparison"),
    Headline(
        "Unfunded liability of plans in their latest year",
        "z,.0f",
        f"""
        select concat_ws(' ', dataset, country, year, currency) || {_ON_BASIS}, covered_unfunded_liability
        from marts.implicit_debt
        where gap_reason is null or coverage = 1
        qualify year = max(year) over (partition by dataset, country)
        """,
    ),
    Headline(
        "The outlook's gap, % of GDP a year",
        "z.2f",
        "select country, gap_pct_gdp from marts.country_outlook where evidence = 'balance'",
    ),
    Headline(
        "The cost of spending's rise, % of GDP a year",
        "z.2f",
        "select country, cost_of_rise_pct_gdp from marts.country_outlook where evidence = 'spending'",
    ),
    Headline(
        "A reform's change in the gap, % of GDP a year",
        "+z.2f",
        """
        select country || ' ' || scenario, gap_change_pct_gdp
        from marts.country_outlook_scenarios where kind = 'reform' and evidence = 'balance'
        """,
    ),
    Headline(
        "A reform's saving in the last official year, % of GDP",
        "z.2f",
        """
        select concat_ws(' ', country, scenario, 'in', year), saving_pct_gdp
        from marts.country_outlook_paths
        semi join (from marts.country_outlook_scenarios where kind = 'reform') using (country, mode, scenario)
        semi join (select country, mode, official_last_year as year from marts.country_outlook)
            using (country, mode, year)
        """,
    ),
    Headline(
        "The chance that a plan runs out on its current policy, %",
        ".1f",
        f"select plan_id, 100 * chance_of_depletion from {_PLANS_AT_RISK}",
    ),
    Headline(
        "The year in which it runs out at its assumed return",
        ".0f",
        f"select plan_id, depletion_year from {_PLANS_AT_RISK}",
    ),
)


def figures_that_differ(releases: Sequence[Release]) -> dict[Headline, list[Compared]]:
    """As they are printed, and the largest move first. A headline that any release lacks is left out."""
    figures = [_figures_of(release) for release in releases]
    found = {}
    for headline in (each for each in HEADLINES if all(each in of_release for of_release in figures)):
        labels = sorted({label for of_release in figures for label in of_release[headline]})
        rows = [Compared(label, [of_release[headline].get(label) for of_release in figures]) for label in labels]
        if moved := [row for row in rows if len({as_printed(value, headline) for value in row.values}) > 1]:
            found[headline] = sorted(moved, key=lambda row: (not row.label.endswith(_AT_4_5), -_spread(row)))
    return found


def uncosted_reforms(release: Release) -> set[str]:
    """Those of which no saving may be quoted, each with its country."""
    sql = """
        select country || ' ' || scenario from marts.country_outlook_scenarios where kind = 'reform'
        group by country, scenario having not bool_or(evidence <> 'demography' and gap_reason is null)
    """
    with open_read_only(release.warehouse) as connection, suppress(duckdb.CatalogException, duckdb.BinderException):
        return {reform for (reform,) in connection.execute(sql).fetchall()}
    return set()


def as_printed(value: float | None, headline: Headline) -> str:
    return "-" if value is None else format(value, headline.number_format)


def _spread(row: Compared) -> float:
    """A figure that comes or goes counts as a move of its whole size."""
    values = [value or 0 for value in row.values]
    return max(values) - min(values)


def _figures_of(release: Release) -> dict[Headline, dict[str, float | None]]:
    figures = {}
    with open_read_only(release.warehouse) as connection:
        for headline in HEADLINES:
            # An earlier version's release lacks some tables and columns.
            with suppress(duckdb.CatalogException, duckdb.BinderException):
                figures[headline] = dict(connection.execute(headline.sql).fetchall())
    return figures
