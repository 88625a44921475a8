"""A country's view: what it owes, its rank, why that changed, and its outlook."""

from pension_warehouse.catalog.caveats import sentences
from pension_warehouse.report.headlines import rounded
from pension_warehouse.report.page.bases import history_chart, with_bases
from pension_warehouse.report.page.blocks import (
    OPENING_RATE,
    RATES,
    Block,
    ByRate,
    Caveats,
    Chart,
    Choice,
    Column,
    Table,
    Text,
    credited,
    minor_caveats,
    naming_the_rate,
)
from pension_warehouse.report.page.changes import why_it_changed
from pension_warehouse.report.page.league import (
    COUNTRY,
    MAJOR_CAVEATS,
    NET_DEBT,
    RANK,
    in_order_of_size,
    places,
    publishers_of,
)
from pension_warehouse.report.page.outlooks import Outlooks
from pension_warehouse.report.page.scope import Row, Scope, grouped
from pension_warehouse.report.page.standings import (
    Standing,
    assumed_rates,
    dated,
    estimate_in_words,
    in_words,
    minor_of,
    moving_row,
)
from pension_warehouse.report.page.wording import reworded
from pension_warehouse.sources.cells.places import other_names

_PEERS_SHOWN = 7
_YEARS = """
    select *, coalesce(gap_reason, 'It covers: ' || scope || '.' || coalesce(' | ' || caveats, '')) as remarks
    from marts.country_debt where {country}
"""


class Countries:
    """A brief has only what fits on two pages."""

    def __init__(self, scope: Scope, standings: list[Standing], is_brief: bool) -> None:
        self._scope, self._is_brief = scope, is_brief
        self._standings = {each.row["country"]: each for each in standings}
        self._ranked = in_order_of_size([each for each in standings if each.row["standing"] == "official"])
        self._outlooks = Outlooks(scope)
        self._names = {row["country"]: row["country_name"] for row in scope.rows("from core.countries where {country}")}
        self._years = grouped(with_bases(scope, _YEARS, "year") if standings else [], "country")
        on_bases = "from marts.country_comparison where {country}"
        self._bases = grouped(
            with_bases(scope, on_bases, "country") if scope.has("marts.country_comparison") else [], "country"
        )

    def choices(self) -> list[Choice]:
        """In the order of the league table. A country of which nothing at all is known has none."""
        known = [code for code, each in self._standings.items() if each.row["standing"] != "none"]
        known.sort(key=lambda code: self._standings[code].row["standing"] != "official")
        codes = [code for code in dict.fromkeys([*known, *self._outlooks.countries]) if code in self._names]
        return [Choice(code, self._names[code], "", self._blocks(code), other_names(code)) for code in codes]

    def _blocks(self, code: str) -> list[Block]:
        standing, outlook = self._standings.get(code), self._outlooks.blocks(code, self._is_brief)
        if standing is None:
            return [Text("This report has no figure for its pension debt.", style="empty"), *outlook]
        row = standing.row
        finding = Text(
            ByRate(tuple(in_words(standing.at(rate), rate) for rate in RATES)),
            standing.by_rate(lambda each: each["major_caveats"]),
            style="finding",
        )
        if row["net_pct_gdp"] is None:
            folded = minor_caveats(Caveats.of(*minor_of(row)))
            return [finding, *_government_debt(row), folded, *self._leaders(), *outlook]
        change, minor_on_the_change = why_it_changed(self._scope, row)
        minor = standing.by_rate(lambda each: Caveats.of(*minor_of(each), *minor_on_the_change))
        detail = [] if self._is_brief else [*self._on_each_basis(code), *self._history(code)]
        whole = f" {estimate_in_words(row)}" if row.get("from_spending_pct_gdp") else ""
        covers = Text(
            f"{dated(row)} It covers: {row['scope']}.{whole if row['standing'] == 'partial' else ''}",
            Caveats.of(*(said for said in assumed_rates(row) if said not in sentences(row["main_caveats"]))),
        )
        lead = credited([finding, _tiles(standing), covers, minor_caveats(minor)], row.get("sources"))
        peers = self._peers(standing) if row["standing"] == "official" else self._leaders()
        publishers = publishers_of([row])
        return [*lead, *peers, *credited(change, *publishers), *outlook, *credited(detail, *publishers)]

    def _peers(self, standing: Standing) -> list[Block]:
        """Its neighbours in the league table, at each rate."""
        if len(self._ranked[OPENING_RATE]) < 2:
            return []

        def neighbours(rows: list[Row]) -> list[Row]:
            place = [row["country"] for row in rows].index(standing.row["country"])
            first = max(0, min(place - _PEERS_SHOWN // 2, len(rows) - _PEERS_SHOWN))
            return [
                row
                | ({"peer_pct_gdp": row["net_pct_gdp"], "net_pct_gdp": None} if row["name"] != standing.link else {})
                for row in rows[first : first + _PEERS_SHOWN]
            ]

        own = Column(standing.link.text, "net_pct_gdp", is_drawn=True)
        columns = [COUNTRY, RANK, own, Column("Others", "peer_pct_gdp", is_drawn=True), MAJOR_CAVEATS]
        shown = {rate: neighbours(rows) for rate, rows in self._ranked.items()}
        chart = Chart(
            "bars",
            naming_the_rate("Its neighbours in the ranking, at {rate}"),
            "% of GDP",
            columns,
            places(shown, columns),
        )
        return [Text("Its rank", style="heading"), *credited([chart], *publishers_of(shown[OPENING_RATE]))]

    def _leaders(self) -> list[Block]:
        """For a country that is not ranked: the span of those that are, and no chart that would set it among them."""
        rows = [row for row in self._ranked[OPENING_RATE] if row["net_pct_gdp"] is not None]
        if len(rows) < 2:
            return []
        ends = (f"{rounded(row['net_pct_gdp'])}% of GDP ({row['country_name']})" for row in (rows[-1], rows[0]))
        return [
            Text("Its rank", style="heading"),
            Text(f"It has none. At 4.5%, the {len(rows)} countries that are ranked run from {' to '.join(ends)}."),
        ]

    def _on_each_basis(self, code: str) -> list[Block]:
        rows = [
            row
            | {
                "major_caveats": Caveats.of(row["gap_reason"], row["main_caveats"]),
                "rate": _percent(row["discount_rate"]),
                "basis_name": "Each scheme's own rate" if row["basis"] == "reported" else row["basis_name"],
                "adjustment": row["inflation_adjustment_pct_gdp"] or None,
                "fund": -row["reserve_fund_pct_gdp"] if row["reserve_fund_pct_gdp"] else None,
            }
            for row in self._bases[code]
        ]
        columns = [
            Column("Basis", "basis_name", "text"),
            Column("Rate, %", "rate", "rate"),
            Column("Gross", "gross_pct_gdp"),
            Column("To the same real rate", "adjustment", "change"),
            Column("Reserve fund", "fund", "change"),
            Column("Pension debt", NET_DEBT.field, low=NET_DEBT.low, high=NET_DEBT.high),
            Column("Rank", "rank", "count"),
            Column("Of", "ranked_count", "count"),
            MAJOR_CAVEATS,
        ]
        return (
            [Text("On other bases", style="heading"), Table("Pension debt on each basis, in % of GDP", columns, rows)]
            if rows
            else []
        )

    def _history(self, code: str) -> list[Block]:
        """The parts are drawn apart, as a total would jump in a year that lacks one of them."""
        charts = [
            *history_chart("Social security", "% of GDP", self._years[code], "social_security_pct_gdp"),
            *history_chart("Government employees", "% of GDP", self._years[code], "employees_pct_gdp"),
        ]
        before = Text("Each year's figure is before the steps from the gross figure to the headline.")
        return [Text("Its parts over time", style="heading"), before, *charts] if charts else []


def _tiles(standing: Standing) -> Table:
    row = standing.row
    money = f"{row.get('currency')}, at the GDP of {row.get('gdp_year')}"
    columns = [
        Column("% of GDP", NET_DEBT.field, low=NET_DEBT.low, high=NET_DEBT.high),
        Column(money, "net_amount", "money"),
        Column(f"{row.get('currency')} per head", "net_per_head", "money"),
        RANK,
        Column(f"Government debt in {row.get('explicit_debt_year')}, % of GDP", "explicit_debt_pct_gdp"),
    ]
    figures = moving_row([standing.at(rate) for rate in RATES], columns)
    what = "The known part of its pension debt" if row["standing"] == "partial" else "Its pension debt"
    return Table(naming_the_rate(what + " at {rate}"), columns, [figures], "tiles")


def _government_debt(row: Row) -> list[Block]:
    """For a country that has no tiles, with the credit that they would carry."""
    debt, year = row.get("explicit_debt_pct_gdp"), row.get("explicit_debt_year")
    said = [] if debt is None else [Text(f"Its government debt was {rounded(debt)}% of GDP in {year}.")]
    return [*said, *([Text(f"Source: {reworded(row['sources'])}", style="source")] if row.get("sources") else [])]


def _percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction
