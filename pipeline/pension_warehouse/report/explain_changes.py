"""What `pensions explain` says of the latest change in a plan's figure, or a country's."""

from collections.abc import Callable, Iterator

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import changes, code_of, sentences
from pension_warehouse.report.explain_formats import Row, format_money, section
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.reading import describe_tables

STEPS = {
    "gdp_growth": "Growth of GDP",
    "interest": "Interest",
    "new_rights": "New rights",
    "paid": "Paid",
    "investment_return": "Investment return",
    "reforms": "Reported reforms",
    "rate_change": "Change of rate",
    "other": "Other",
    "coverage_change": "Change of coverage",
}
_OF_A_PLAN = """
    select * from marts.plan_changes join core.bases using (basis)
    where plan_id = ? and to_date = ? and basis = coalesce(?, basis)
    order by position
"""
# The change that leads to the year from which today's figure is estimated, and not to a later one that lacks a part.
_OF_A_COUNTRY = """
    select changes.*
    from marts.country_debt_changes as changes
    left join models.country_headlines using (country, basis)
    where country = ? and basis = ?
    order by to_year <= coalesce(social_security_year, source_year) desc, to_year desc
    limit 1
"""


def explain_plan_change(connection: DuckDBPyConnection, plan: Row, basis: str | None) -> Iterator[str]:
    """The change that ends at this valuation, with a column for each basis."""
    if "marts.plan_changes" not in describe_tables(connection):
        return
    found = named_rows(connection, _OF_A_PLAN, plan["plan_id"], plan["valuation_date"], basis)
    if not found:
        return
    table = [
        ["", *(change["basis"] for change in found)],
        ["Since", *(str(change["from_date"]) for change in found)],
        ["Rate", *(_rates(change) for change in found)],
        *_steps(found, "", format_money),
    ]
    heading = f"Why the unfunded liability changed, in {plan['currency']} (marts.plan_changes)"
    yield from section(heading, [*_aligned(table), *_caveats(found)])


def latest_country_change(connection: DuckDBPyConnection, country: str, basis: str) -> list[Row]:
    """One row, or none."""
    return named_rows(connection, _OF_A_COUNTRY, country, basis)


def explain_country_change(connection: DuckDBPyConnection, country: str, basis: str) -> Iterator[str]:
    if "marts.country_debt_changes" not in describe_tables(connection):
        return
    for change in latest_country_change(connection, country, basis):
        lines = [
            change["summary"],
            *_aligned(_steps([change], "_pct_gdp", "{:z,.1f}".format)),
            "The ends are those of marts.country_debt: at each year's own rate, before the steps from gross to net.",
            *_caveats([change]),
        ]
        yield from section("Why it changed, in points of GDP (marts.country_debt_changes)", lines)


def _rates(change: Row) -> str:
    rates = ("not given" if change[end] is None else f"{100 * change[end]:.3g}%" for end in ("from_rate", "to_rate"))
    return " to ".join(dict.fromkeys(rates))


def _steps(found: list[Row], suffix: str, shown: Callable[[float], str]) -> list[list[str]]:
    names = {"opening": "Opening", **STEPS, "closing": "Closing"}
    return [
        [name, *("not given" if change[step + suffix] is None else shown(change[step + suffix]) for change in found)]
        for step, name in names.items()
        if step + suffix in found[0]
    ]


def _aligned(table: list[list[str]]) -> Iterator[str]:
    name_width, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    for name, *cells in table:
        yield "  ".join([name.ljust(name_width), *map(str.rjust, cells, widths)])


def _caveats(found: list[Row]) -> Iterator[str]:
    """Those on the steps, and the major ones of the opening figure alone. The rest are given with the closing one."""
    bases: dict[str, list[str]] = {}
    for change in found:
        major, of_opening = sentences(change["main_caveats"]), f"In {change['from_year']}: "
        for said in sentences(change["caveats"]):
            if code_of(said) in changes.KINDS or (said in major and said.startswith(of_opening)):
                bases.setdefault(said, []).append(change["basis"])
    for said, on in bases.items():
        yield f"Note{'' if len(on) == len(found) else ', on ' + ', '.join(on)}: {said}"
