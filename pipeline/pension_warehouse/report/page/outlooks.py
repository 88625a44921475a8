"""A country's outlook, as far as its evidence goes, and who would bear each balancing rule."""

import re
from operator import itemgetter

from pension_warehouse.catalog.caveats import sentences_besides
from pension_warehouse.report.outlook_words import (
    BEST_OUTLOOKS,
    YEARS_OF_AGEING,
    caveats_to_show,
    final_fund,
    findings,
    gives_remedies,
)
from pension_warehouse.report.page.blocks import (
    CAVEATS,
    EARLIER_VERSION,
    Block,
    Caveats,
    Chart,
    Column,
    Table,
    Text,
    credited,
    minor_caveats,
    nothing_to_show,
    words,
)
from pension_warehouse.report.page.reforms import descriptions, major_caveats, own_caveats, reforms_of
from pension_warehouse.report.page.scope import Row, Scope, grouped
from pension_warehouse.report.page.wording import reworded
from pension_warehouse.sources.registry import PUBLISHERS

_RULES = (
    "A balancing rule changes pensions or contributions by itself when a scheme falls short. The Swedish rule slows "
    "the growth of rights and pensions. The Canadian raises contributions and freezes pensions. The German ties "
    "pensions to the number of pensioners per worker, and contributions meet the rest. The Dutch raises contributions "
    "a little, and then cuts indexation. The sustainable return credits rights with the one return that leaves no gap. "
    "Read a burden with the rule's final fund: a rule that leaves a debt has only put the cost off."
)
_OUTCOMES = {
    "holds": "holds",
    "overwhelmed": "overwhelmed: debt keeps growing",
    "unstable": "unstable: contributions swing",
    "diverged": "breaks down",
    "no_solution": "has no solution",
}
# Each way to close the gap: the field that holds its size, and its name with a deficit and with a surplus.
_CLOSINGS = {
    "raise_contributions": ("rise", "Raise contributions, in % of GDP", "Cut contributions, in % of GDP"),
    "cut_all_pensions": ("cut", "Cut all pensions, in %", "Raise all pensions, in %"),
    "cut_new_pensions": ("new_cut", "Cut new pensions, in %", "Raise new pensions, in %"),
    "raise_pension_age": ("years", "Raise the pension age, in years", "Lower the pension age, in years"),
}
_YEAR = Column("Year", "year", "year")


class Outlooks:
    """A country's official outlook is shown where it has one, and only its ageing where it has not."""

    def __init__(self, scope: Scope) -> None:
        self._is_in_release = scope.has("models.official_projections")

        def by_country(sql: str) -> dict[str, list[Row]]:
            return grouped(scope.rows(sql) if self._is_in_release else [], "country")

        shown = f"(from ({BEST_OUTLOOKS}) where {{country}})"
        self._outlooks = by_country(f"from {shown} order by country")
        self._paths = by_country(f"""
            select *, 100 * old_age_ratio as old_per_100
            from marts.country_outlook_paths semi join {shown} using (country, mode)
            where scenario not in (select scenario from marts.country_outlook_scenarios where kind = 'closing')
            order by year, scenario
        """)
        self._scenarios = by_country(f"""
            select *, 100 * nullif(pension_cut, 0) as cut, 100 * nullif(new_pension_cut, 0) as new_cut,
                nullif(contribution_change_pct_gdp, 0) as rise, nullif(pension_age_rise, 0) as years
            from marts.country_outlook_scenarios semi join {shown} using (country, mode)
            order by kind, scenario
        """)
        self._burdens = by_country(f"""
            select country, mechanism, outcome, final_fund_pct_gdp, gap_reason, caveats,
                100 * max(burden_share) filter (generation = 'retired') as retired,
                100 * max(burden_share) filter (generation = 'workforce') as workforce,
                100 * max(burden_share) filter (generation = 'children') as children
            from marts.country_outlook_fairness semi join {shown} using (country, mode)
            where mechanism <> 'none'
            group by all order by mechanism
        """)
        self._descriptions = descriptions(scope) if self._is_in_release else {}
        self._gaps = by_country("from marts.country_outlook_coverage where mode = 'ageing_only' and not valued")

    @property
    def countries(self) -> list[str]:
        return list(self._outlooks)

    def blocks(self, country: str, is_brief: bool) -> list[Block]:
        heading = Text("Its outlook", style="heading")
        if not self._is_in_release:
            return [heading, EARLIER_VERSION]
        if not self._outlooks[country]:
            why = Caveats.of(*(gap["gap_reason"] for gap in self._gaps[country]))
            needs = nothing_to_show("the country's population by age, and its spending on pensions")
            return [heading, Text("Nothing to show.", why, style="empty") if why else needs]
        (outlook,) = self._outlooks[country]
        years = [year for year in self._paths[country] if year["scenario"] == "baseline"]
        finding, major = reworded(" ".join(findings(outlook, years))), major_caveats(outlook)
        minor = [said for said in caveats_to_show(outlook["caveats"], outlook["evidence"]) if said not in major]
        blocks: list[Block] = [
            heading,
            Text(finding, Caveats.of(*major), style="finding"),
            minor_caveats(Caveats.of(*minor)),
        ]
        if outlook["evidence"] == "demography":
            columns = [_YEAR, Column("Aged 65 or more", "old_per_100", "count", is_drawn=True)]
            blocks.append(Chart("lines", "Ageing", "per 100 aged 20 to 64", columns, years[: YEARS_OF_AGEING + 1]))
        else:
            blocks.append(_official_path(outlook, years, Caveats.of(finding, *major, *minor)))
        reforms = [
            row | {"description": self._descriptions.get(row["scenario"], "Figures given by year")}
            for row in self._scenarios[country]
            if row["kind"] == "reform"
        ]
        blocks += reforms_of(outlook, reforms, self._paths[country], is_brief)
        if gives_remedies(outlook):
            blocks += [self._closings(outlook), *([] if is_brief else self._rules(outlook))]
        projection = outlook["official_source"] and f"Projection: {outlook['official_source']}"
        return credited(blocks, projection, f"Population: {_population_credit(outlook['population_source'])}")

    def _closings(self, outlook: Row) -> Table:
        columns = [
            Column("Policy", "name", "text"),
            Column("By", "size"),
            Column("From", "start_year", "year"),
            CAVEATS,
        ]
        has_surplus = outlook["gap_pct_gdp"] < 0
        rows = [
            row
            | {"name": with_surplus if has_surplus else with_deficit, "size": row[size] and abs(row[size])}
            | {"caveats": own_caveats(row, outlook)}
            for scenario, (size, with_deficit, with_surplus) in _CLOSINGS.items()
            for row in self._scenarios[outlook["country"]]
            if (row["kind"], row["scenario"]) == ("closing", scenario)
        ]
        aim = "use up the surplus" if has_surplus else "bring the gap to zero"
        return Table(f"Any one of these would {aim}", columns, rows)

    def _rules(self, outlook: Row) -> list[Block]:
        year = outlook["base_year"]
        columns = [
            Column("Rule", "rule", "text"),
            Column(f"Retired in {year}", "retired", is_drawn=True),
            Column(f"At work in {year}", "workforce", is_drawn=True),
            Column(f"Children in {year}", "children", is_drawn=True),
            Column("Fund after 100 years, % of GDP", "final_fund_pct_gdp"),
            CAVEATS,
        ]
        rows = [
            row
            | {"rule": f"{words(row['mechanism'])} ({_OUTCOMES[row['outcome']]})"}
            | {"caveats": Caveats.of(row["gap_reason"], *sentences_besides(row["caveats"], outlook["caveats"]))}
            for row in self._burdens[outlook["country"]]
        ]
        return [
            Text("Who bears each balancing rule", style="heading"),
            *_who_bears_most(rows),
            Text(_RULES),
            Chart(
                "dots",
                "Pensions lost and extra contributions paid",
                "% of remaining lifetime income; below zero is a gain",
                columns,
                rows,
                shows_table=True,
            ),
        ]


def _population_credit(source: str) -> str:
    revision = re.fullmatch(r"wpp(\d{4})", source)
    return f"{PUBLISHERS['wpp'].credit} {revision[1]}" if revision else source


def _official_path(outlook: Row, years: list[Row], notes: Caveats | None) -> Chart:
    columns = [_YEAR, Column("Pensions, on the official projection", "spending_pct_gdp", is_drawn=True)]
    if outlook["evidence"] == "balance":
        columns.append(Column("Contributions", "contributions_pct_gdp", is_drawn=True))
    official = [year for year in years if year["on_official_path"]]
    return Chart("lines", "Public pensions", "% of GDP", columns, official, notes=notes)


def _who_bears_most(rules: list[Row]) -> list[Text]:
    """Among the rules that hold, since one that fails has not yet charged anyone in full."""
    sentences = []
    for generation, name in {"retired": "The retired", "workforce": "Those at work", "children": "Children"}.items():
        holding = [rule for rule in rules if rule["outcome"] == "holds" and rule[generation] is not None]
        if holding:
            rule = max(holding, key=itemgetter(generation))
            sentences.append(
                f"{name} lose most under the {words(rule['mechanism'])} rule: {rule[generation]:.1f}% of their "
                f"remaining income, and {final_fund(rule)}."
                if round(rule[generation], 1) > 0
                else f"{name} lose nothing under any."
            )
    opening = "This compares the rules that hold."
    return [Text(" ".join([opening, *sentences]), style="finding")] if sentences else []
