"""What `pensions explain` says of a country's outlook: as much as its evidence supports."""

from collections.abc import Iterator
from functools import partial

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import code_of
from pension_warehouse.report.explain_formats import Row, format_rounded_money, section
from pension_warehouse.report.outlook_words import (
    BEST_OUTLOOKS,
    CLOSINGS,
    caveats_to_show,
    final_fund,
    findings,
    gives_remedies,
)
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.reading import describe_tables

_YEARS_BETWEEN_SAVINGS = 10
_ASSUMPTIONS = ("pension_age_from_oecd", "wage_indexation_assumed", "wage_indexation_built_in", "known_fund_left_out")
_BURDENS = """
    select
        mechanism, outcome, gap_reason, final_fund_pct_gdp,
        string_agg(
            printf('%s %+.1f%%', generation, 100 * burden_share), ', ' order by generation <> 'retired', generation desc
        ) as burdens
    from marts.country_outlook_fairness
    where country = ? and mode = ?
    group by all order by mechanism
"""


def explain_outlook(connection: DuckDBPyConnection, country: str) -> Iterator[str]:
    if "models.official_projections" not in describe_tables(connection):
        return
    rows = partial(named_rows, connection)
    outlooks = rows(f"from ({BEST_OUTLOOKS}) where country = ?", country)
    if not outlooks:
        reasons = rows("select distinct gap_reason from marts.country_outlook_coverage where country = ?", country)
        yield from section("There is no outlook", (row["gap_reason"] for row in reasons))
        return
    (outlook,) = outlooks
    case, evidence = (country, outlook["mode"]), outlook["evidence"]
    paths = rows("from marts.country_outlook_paths where country = ? and mode = ? order by year", *case)
    major = caveats_to_show(outlook["main_caveats"], evidence)
    minor = [said for said in caveats_to_show(outlook["caveats"], evidence) if said not in major]
    lines = [
        *findings(outlook, [year for year in paths if year["scenario"] == "baseline"]),
        *([f"Why no more is said: {outlook['evidence_reason']}"] if outlook["evidence_reason"] else []),
        *(f"Major caveat: {said}" for said in major),
        *(f"Note: {said}" for said in minor if code_of(said) in _ASSUMPTIONS),
    ]
    yield from section(f"Outlook, on the evidence `{evidence}` (marts.country_outlook)", lines)
    scenarios = rows("from marts.country_outlook_scenarios where country = ? and mode = ? order by scenario", *case)
    if gives_remedies(outlook):
        closings = [row for row in scenarios if row["kind"] == "closing"]
        yield from section("Any one of these would bring the gap to zero", _closings(closings, major))
        heading = "Who would bear each balancing rule: the loss, in % of remaining income"
        yield from section(heading, map(_rule, rows(_BURDENS, *case)))
    for reform in (row for row in scenarios if row["kind"] == "reform"):
        years = [year for year in paths if year["scenario"] == reform["scenario"]]
        yield from section(f"Your reform {reform['scenario']}", _reform(reform, years, outlook, major))


def _own_caveats(scenario: Row, said_above: list[str]) -> list[str]:
    return [said for said in caveats_to_show(scenario["main_caveats"], scenario["evidence"]) if said not in said_above]


def _closings(closings: list[Row], said_above: list[str]) -> Iterator[str]:
    for closing in closings:
        name = CLOSINGS[closing["scenario"]]
        if closing["gap_reason"]:
            yield f"{name}: no. {closing['gap_reason']}"
            continue
        size = {
            "raise_contributions": f"{closing['contribution_change_pct_gdp']:+z.1f}% of GDP",
            "cut_all_pensions": f"{-closing['pension_cut']:+z.1%}",
            "cut_new_pensions": f"{-closing['new_pension_cut']:+z.1%}",
            "raise_pension_age": f"{closing['pension_age_rise']:+z.1f} years",
        }[closing["scenario"]]
        yield f"{name} by {size}, from {closing['start_year']}."
    notes = (said for closing in closings for said in _own_caveats(closing, said_above))
    yield from (f"Note: {said}" for said in dict.fromkeys(notes))


def _rule(rule: Row) -> str:
    name = f"{rule['mechanism'].replace('_', ' ').capitalize()} ({rule['outcome'].replace('_', ' ')})"
    if rule["gap_reason"]:
        return f"{name}: {rule['gap_reason']}"
    return f"{name}: {rule['burdens']}; {final_fund(rule)}"


def _reform(reform: Row, years: list[Row], outlook: Row, said_above: list[str]) -> Iterator[str]:
    if outlook["evidence"] == "demography":
        yield "It is not costed without an official projection of spending."
        return
    if reform["gap_reason"]:
        yield f"It is not costed. {reform['gap_reason']}"
        return
    yield f"It starts in {reform['start_year']}."
    last = max(outlook["official_last_year"], reform["start_year"])
    shown = {*range(reform["start_year"], last, _YEARS_BETWEEN_SAVINGS), last}
    for year in (year for year in years if year["year"] in shown):
        amount = year["saving_amount"]
        money = (
            ""
            if amount is None
            else f", or {format_rounded_money(amount)} {year['currency']} at the GDP of {year['gdp_year']}"
        )
        ours = "" if year["year"] <= outlook["official_last_year"] else ", past the official projection"
        yield f"Saving in {year['year']}: {year['saving_pct_gdp']:z.2f}% of GDP{money}{ours}"
    if outlook["evidence"] == "balance":
        yield f"It changes the gap by {reform['gap_change_pct_gdp']:+z.2f}% of GDP, to {reform['gap_pct_gdp']:z.2f}%."
    yield from (f"Major caveat: {said}" for said in _own_caveats(reform, said_above))
