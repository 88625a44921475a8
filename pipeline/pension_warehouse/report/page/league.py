"""The league table: the countries that are ranked, and apart from them the partial figures and the estimates."""

from collections.abc import Iterable, Iterator

from pension_warehouse.report.headlines import rounded
from pension_warehouse.report.page.blocks import (
    EARLIER_VERSION,
    RATES,
    Block,
    ByRate,
    Caveats,
    Chart,
    Column,
    Table,
    Text,
    credited,
    naming_the_rate,
    nothing_to_show,
    percent,
)
from pension_warehouse.report.page.scope import Row, Scope
from pension_warehouse.report.page.standings import Standing, assumed_rates, estimate_range, moving_row
from pension_warehouse.report.page.wording import reworded

COUNTRY = Column("Country", "name", "text")
NET_DEBT = Column(
    naming_the_rate("Pension debt at {rate}"),
    "net_pct_gdp",
    is_drawn=True,
    low="net_low_pct_gdp",
    high="net_high_pct_gdp",
)
RANK, MAJOR_CAVEATS = Column("Rank", "place", "text"), Column("Major caveats", "major_caveats", "caveats")
_GOVERNMENT_DEBT = [
    Column("Government debt", "explicit_debt_pct_gdp"),
    Column("Debt of", "explicit_debt_year", "year"),
]
_BESIDE = [Column("Figures of", "source_year", "year"), Column("Covers", "scope", "text"), *_GOVERNMENT_DEBT]
_COLUMNS = [
    COUNTRY,
    RANK,
    NET_DEBT,
    MAJOR_CAVEATS,
    Column("Currency", "currency", "text"),
    Column("In that currency", "net_amount", "money"),
    Column("Per head", "net_per_head", "money"),
    Column("In euros", "net_eur", "money"),
    *_BESIDE,
]
_HOW_TO_READ = (
    "Each figure is net of known reserve funds. All are at the same real rate: the discount rate goes with inflation "
    "of 2%, and a country that assumes another is adjusted. Pension debt is not to be added to government debt, whose "
    "definition differs by publisher, and is no test of whether a scheme can be sustained. A range covers the move to "
    "another rate, the age of the figures and any plans left out, and not errors in what was reported."
)


def league(scope: Scope, every: list[Standing]) -> list[Block]:
    shown = [each for each in every if not scope.countries or each.row["country"] in scope.countries]
    ranked, partial, estimated, unknown = (
        [each for each in shown if each.row["standing"] == standing]
        for standing in ("official", "partial", "estimated", "none")
    )
    if not (ranked or partial or estimated):
        needs = nothing_to_show("countries' GDP, and their pensions from Eurostat or the OECD")
        return [needs if scope.has("marts.country_debt_at") else EARLIER_VERSION]
    none_ranked = Text(
        "No country is ranked, as none of these figures includes all of social security.", style="finding"
    )
    blocks = [*(_ranked(ranked) if ranked else [none_ranked]), *_partial(partial), *_estimated(estimated)]
    if unknown:
        names = ", ".join(each.row["country_name"] for each in unknown)
        blocks += [Text("No figure", style="heading"), Text(f"This report has nothing usable for {names}.")]
    return blocks


def publishers_of(rows: Iterable[Row]) -> list[str]:
    """The comparison credits each row as `Pensions, GDP: Eurostat. Spending: OECD.` Those of pensions come first."""
    said = [part for row in rows for part in (row.get("sources") or "").rstrip(".").split(". ") if part]
    credits = [part.partition(": ") for part in sorted(said, key=lambda part: not part.startswith("Pensions"))]
    # A published fund's source is a long one, and differs by country.
    names = (
        "reserve funds' own sources" if use == "Reserve fund" and reworded(name) == name else name
        for use, _, name in credits
    )
    return list(dict.fromkeys(each for name in names for each in name.split("; ")))


def in_order_of_size(countries: list[Standing]) -> dict[float, list[Row]]:
    """At each rate."""
    rows = {rate: [each.at(rate) for each in countries] for rate in RATES}
    return {
        rate: sorted(rows[rate], key=lambda row: (row["net_pct_gdp"] is None, -(row["net_pct_gdp"] or 0)))
        for rate in RATES
    }


def places(rows_by_rate: dict[float, list[Row]], columns: list[Column]) -> list[Row]:
    """A row for each place, which the slider may give to another country."""
    return [moving_row(list(in_place), columns) for in_place in zip(*rows_by_rate.values(), strict=True)]


def _ranked(countries: list[Standing]) -> list[Block]:
    ordered = in_order_of_size(countries)
    title = naming_the_rate("Pension debt at {rate}, with its range")
    rows = [each.row for each in countries]
    notes = " ".join([_dates(rows), *_differences(rows), _HOW_TO_READ])
    chart = Chart("bars", title, "% of GDP", _COLUMNS, places(ordered, _COLUMNS), notes=Caveats.of(notes))
    finding = Text(
        ByRate(tuple(_finding(ordered[rate], rate) for rate in RATES)),
        ByRate(tuple(_of_the_first(ordered[rate][0]) for rate in RATES)),
        style="finding",
    )
    return [finding, *credited([chart], *publishers_of(rows)), Text(notes)]


def _differences(rows: list[Row]) -> Iterator[str]:
    if assumed := sum(bool(assumed_rates(row)) for row in rows):
        yield f"For {assumed} of the {len(rows)}, the source states no discount rate, and we assume the one it used."
    if outside := [row["country_name"] for row in rows if not row["is_oecd"]]:
        yield f"Outside the OECD: {', '.join(sorted(outside))}."


def _finding(rows: list[Row], rate: float) -> str:
    first = rows[0]
    if first["net_pct_gdp"] is None:
        return f"No country has a figure at a discount rate of {percent(rate)}."
    place = "has the largest pension debt" if first["rank"] == 1 else f"ranks {first['place']} in pension debt"
    return (
        f"{first['country_name']} {place}: {rounded(first['net_pct_gdp'])}% of GDP, at a discount rate of "
        f"{percent(rate)}. The median of the {first['ranked_count']} ranked is {rounded(first['median_pct_gdp'])}%."
    )


def _of_the_first(row: Row) -> Caveats | None:
    said = row["major_caveats"].sentences if row["major_caveats"] else ()
    return Caveats.of(*(f"{row['country_name']}: {each}" for each in said))


def _dates(rows: list[Row]) -> str:
    def span(years: list[int]) -> str:
        return " to ".join(map(str, dict.fromkeys((min(years), max(years)))))

    estimated, reported = (
        [row["as_of"].year for row in rows if row["as_of"]],
        span([row["source_year"] for row in rows]),
    )
    if not estimated:
        return f"These are the figures of {reported}."
    return f"These are our estimates for {span(estimated)}, from figures of {reported} held at their share of GDP."


def _partial(countries: list[Standing]) -> list[Block]:
    if not countries:
        return []
    columns = [COUNTRY, NET_DEBT, MAJOR_CAVEATS, *_BESIDE]
    table = Table(
        naming_the_rate("Partial pension debt at {rate}, in % of GDP"),
        columns,
        places({rate: [each.at(rate) for each in countries] for rate in RATES}, columns),
        notes=Caveats.of("These figures leave out much, and are not ranked."),
    )
    return [
        Text("Not ranked: only a part is known", style="heading"),
        Text("These leave out much, and so cannot be compared with a ranked country's figure or with each other."),
        *credited([table], *publishers_of(each.row for each in countries)),
    ]


def _estimated(countries: list[Standing]) -> list[Block]:
    if not countries:
        return []
    warning = (
        "These are no official figures. Each is an order of magnitude from the country's spending on pensions, at 4.5% "
        "and before any fund. They run high outside Europe, and the slider does not move them."
    )
    rows = [each.row | {"name": each.link, "range": estimate_range(each.row)} for each in countries]
    columns = [
        COUNTRY,
        Column("Very roughly", "range", "text"),
        Column("Spending of", "spending_year", "year"),
        *_GOVERNMENT_DEBT,
    ]
    table = Table("Pension debt estimated from spending, in % of GDP", columns, rows, notes=Caveats.of(warning))
    return [
        Text("Not ranked: only an estimate from spending", style="heading"),
        Text(warning),
        *credited([table], *publishers_of(rows)),
    ]
