"""What each reform of the settings would save a country."""

import json
from collections import defaultdict

from pension_warehouse.report.outlook_words import caveats_to_show
from pension_warehouse.report.page.blocks import (
    CAVEATS,
    Block,
    Caveats,
    Chart,
    Column,
    Table,
    Text,
    series_columns,
)
from pension_warehouse.report.page.scope import Row, Scope, spread

_MOST_IN_A_BRIEF = 4
# By the setting's name: its words for a value above zero, and for one below.
_CHANGES = {
    "pension_age_rise": ("pension age up {:g} years", "pension age down {:g} years"),
    "pension_cut": ("all pensions cut by {:.1%}", "all pensions raised by {:.1%}"),
    "new_pension_cut": ("new pensions cut by {:.1%}", "new pensions raised by {:.1%}"),
    "contribution_change_pct_gdp": ("contributions up {:g}% of GDP", "contributions down {:g}% of GDP"),
}
_LEVELS = {
    "wage_indexation": "pensions get {:.0%} of real wage growth",
    "contributions_pct_gdp": "contributions of {:g}% of GDP",
}
_PATHS = {"pension_age": "another pension age", "first_pension": "another level of new pensions"}


def descriptions(scope: Scope) -> dict[str, str]:
    """What each reform in the settings does, by its name."""
    parts: dict[str, dict[str, None]] = defaultdict(dict)
    for row in scope.rows("from meta.settings where starts_with(setting, 'outlook.reforms.') order by setting"):
        _, _, reform, name, *_ = row["setting"].split(".")
        if words := _in_words(name, json.loads(row["value"])):
            parts[reform][words] = None
    return {reform: "; ".join(words).capitalize().replace("gdp", "GDP") for reform, words in parts.items()}


def _in_words(setting: str, value: float | None) -> str | None:
    if value is not None and setting in _LEVELS:
        return _LEVELS[setting].format(value)
    if value and setting in _CHANGES:
        above, below = _CHANGES[setting]
        return (above if value > 0 else below).format(abs(value)).replace(".0%", "%").replace(" 1 years", " 1 year")
    return _PATHS.get(setting) if value else None


def major_caveats(row: Row) -> list[str]:
    return caveats_to_show(row["main_caveats"], row["evidence"])


def own_caveats(scenario: Row, outlook: Row, *others: str | None) -> Caveats | None:
    """Those of the outlook stand above, and are not said again."""
    own = (said for said in major_caveats(scenario) if said not in major_caveats(outlook))
    return Caveats.of(scenario["gap_reason"], *others, *own)


def reforms_of(outlook: Row, reforms: list[Row], paths: list[Row], is_brief: bool) -> list[Block]:
    """`paths` has the years of each of `reforms`. Savings are given only within the official projection."""
    if not reforms:
        return []
    if outlook["evidence"] == "demography":
        return [Text("No reform is costed, as that needs an official projection of spending.", style="empty")]
    last = outlook["official_last_year"]
    savings = [year for year in paths if year["scenario"] != "baseline" and year["year"] <= last]
    midway = int(round((outlook["base_year"] + last) / 2, -1))
    rows = [_row(reform, outlook, savings, midway) for reform in reforms]
    rows.sort(key=lambda row: -abs(row.get("saving_pct_gdp") or 0))
    money = savings[0] if savings else {"currency": None, "gdp_year": None}
    on_the_gap = [Column("Change in the gap", "gap_change_pct_gdp"), Column("Gap left", "gap_pct_gdp")]
    columns = [
        Column("Reform", "scenario", "text"),
        Column("What it does", "description", "text"),
        Column("From", "start_year", "year"),
        *([Column(f"Saving in {midway}", "saving_midway")] if midway < last else []),
        Column(f"Saving in {last}", "saving_pct_gdp"),
        Column(f"The same in {money['currency']}, at the GDP of {money['gdp_year']}", "saving_amount", "money"),
        *(on_the_gap if outlook["evidence"] == "balance" else []),
        CAVEATS,
    ]
    title = "Reforms, in % of GDP, with the largest effect first"
    if is_brief:
        return [Table(title, columns, rows, first_rows=_MOST_IN_A_BRIEF)]
    lines = [Column("Year", "year", "year"), *series_columns(savings, "scenario")]
    by_year = spread(savings, "year", "scenario", "saving_pct_gdp")
    notes = Caveats.of(*(row["main_caveats"] for row in rows))
    chart = Chart("lines", "What the reforms save each year", "% of GDP", lines, by_year, notes=notes)
    return [Table(title, columns, rows), *([chart] if savings else [])]


def _row(reform: Row, outlook: Row, savings: list[Row], midway: int) -> Row:
    last = outlook["official_last_year"]
    by_year = {year["year"]: year for year in savings if year["scenario"] == reform["scenario"]}
    late = f"It starts after {last}, when the official projection ends." if (reform["start_year"] or 0) > last else None
    own = {
        "saving_midway": by_year.get(midway, {}).get("saving_pct_gdp"),
        "caveats": own_caveats(reform, outlook, late),
    }
    return by_year.get(last, {}) | reform | own
