"""Why a country's figure changed, and the steps from there to its headline."""

import re

from pension_warehouse.catalog.caveats import changes, code_of, sentences
from pension_warehouse.report.explain_changes import STEPS, latest_country_change
from pension_warehouse.report.headlines import rounded
from pension_warehouse.report.page.blocks import Block, Caveats, Chart, Column, Text
from pension_warehouse.report.page.scope import Row, Scope
from pension_warehouse.report.page.wording import reworded

_NAMES = STEPS | {"paid": "Paid out or paid in", "other": "Unexplained", "coverage_change": "Plans joining or leaving"}
_COLUMNS = [
    Column("Step", "step", "text"),
    Column("Pension debt", "level", is_drawn=True),
    Column("Change", "change", "change", True),
]
_HEADING = Text("Why it changed", style="heading")
_TOO_SMALL_TO_SHOW = 0.05
# With these, the change is one of measurement, and a reader would quote it as real.
_NOT_COMPARABLE = ("fund_comes_or_goes", "measure_changed")


def why_it_changed(scope: Scope, headline: Row) -> tuple[list[Block], list[str]]:
    """`headline` is its row of the comparison at 4.5%. Returns the minor caveats too."""
    if not scope.has("marts.country_comparison"):
        return [], []
    found = latest_country_change(scope.connection, headline["country"], "fixed_4_5")
    majors = [said for change in found for said in sentences(change["main_caveats"])]
    unlike = [said for said in majors if code_of(said) in _NOT_COMPARABLE]
    if unlike or not found:
        said = "Its last two figures cannot be compared." if unlike else "No earlier figure is in this report."
        why = Text(said, Caveats.of(*unlike), style="empty")
        return [_HEADING, why, *_from_the_gross_figure(headline)], []
    (change,) = found
    on_the_steps = [said for said in sentences(change["caveats"]) if code_of(said) in changes.KINDS]
    major = [said for said in majors if said in on_the_steps or said.startswith(f"In {change['from_year']}: ")]
    rows = [
        {"step": f"In {change['from_year']}", "level": change["opening_pct_gdp"]},
        *_steps({name: change[f"{step}_pct_gdp"] for step, name in _NAMES.items()}),
        {"step": f"In {change['to_year']}", "level": change["closing_pct_gdp"]},
        *_steps_to_the_headline(change["closing_pct_gdp"], headline),
    ]
    finding = reworded(f"At a constant 4.5%: {_summary(change)}{_as_published(scope, change)}")
    title = f"From {change['from_year']} to {change['to_year']}, and on to the headline, at 4.5%"
    blocks: list[Block] = [
        _HEADING,
        Text(finding, Caveats.of(*major), style="finding"),
        Chart("waterfall", title, "% of GDP", _COLUMNS, rows, notes=Caveats.of(finding, *major)),
    ]
    return blocks, [said for said in on_the_steps if said not in major]


def _from_the_gross_figure(headline: Row) -> list[Block]:
    steps = _steps_to_the_headline(headline["gross_pct_gdp"], headline)
    rows = [{"step": "Before any reserve fund", "level": headline["gross_pct_gdp"]}, *steps]
    chart = Chart("waterfall", "From the gross figure to the headline, at 4.5%", "% of GDP", _COLUMNS, rows)
    return [chart] if len(steps) > 1 else []


def _steps(sizes: dict[str, float | None]) -> list[Row]:
    return [{"step": name, "change": size} for name, size in sizes.items() if size and abs(size) >= _TOO_SMALL_TO_SHOW]


def _steps_to_the_headline(closing: float, headline: Row) -> list[Row]:
    steps = {
        "Parts of other years, and funds added back": headline["gross_pct_gdp"] - closing,
        "Moved to the same real rate": headline["inflation_adjustment_pct_gdp"],
        "Reserve fund": -headline["reserve_fund_pct_gdp"],
    }
    year = headline["as_of"].year if headline["as_of"] else headline["source_year"]
    return [*_steps(steps), {"step": f"The headline, for {year}", "level": headline["net_pct_gdp"]}]


def _summary(change: Row) -> str:
    """In the page's rounding."""
    said: str = re.sub(r"\d{3,}\.\d", lambda number: rounded(float(number[0])), change["summary"])
    return said[0].lower() + said[1:]


def _as_published(scope: Scope, change: Row) -> str:
    """Only where a change of rate, which a constant one leaves out, moved the published figure by a point or more."""
    for published in latest_country_change(scope.connection, change["country"], "reported"):
        if abs(published["rate_change_pct_gdp"] or 0) >= 1:
            return f" At each year's own rate: {_summary(published)}"
    return ""
