"""What the plans of each state owe, against the state's own GDP."""

from statistics import median

from pension_warehouse.report.headlines import rounded
from pension_warehouse.report.page.blocks import Block, Caveats, Chart, Column, Table, Text, credited
from pension_warehouse.report.page.credits import Credits
from pension_warehouse.report.page.league import MAJOR_CAVEATS
from pension_warehouse.report.page.scope import Row, Scope, grouped

# The latest year in which nearly as many regions have a total as in any, since a dataset's last year is often thin.
_IN_ONE_YEAR = """
    with years as (
        select dataset, country, year, count(unfunded_liability) as totals
        from marts.region_debt where basis = 'fixed_4_5' and {country} group by all
    ),
    chosen as (
        select dataset, country, max(year) as year
        from (from years qualify totals >= 0.8 * max(totals) over (partition by dataset, country))
        group by all
    )
    select totals.*, country_name, dataset || ' ' || country as subject
    from marts.region_debt as totals join chosen using (dataset, country, year) join core.countries using (country)
    where basis = 'fixed_4_5'
    order by country <> 'USA', subject, unfunded_pct_gdp desc nulls last, unfunded_liability desc nulls last, region
"""
_FILES = "select distinct source_file from core.plans where dataset = $dataset and country = $home and year = $year"
_SCOPE = (
    "A total is that of the plans in this report, which may be a sample, and includes those of cities and "
    "counties. So it is not the debt of the state's government. The slider does not move it."
)
_REGION = Column("State", "region_name", "text")


def regions(scope: Scope, credits: Credits) -> tuple[str, list[Block]]:
    """The view's title, and its blocks. It has none where no plan names a state."""
    rows = scope.rows(_IN_ONE_YEAR) if scope.has("marts.region_debt") else []
    datasets, blocks = grouped(rows, "subject"), list[Block]()
    for totals in datasets.values():
        first = totals[0]
        plans = scope.rows(_FILES, dataset=first["dataset"], home=first["country"], year=first["year"])
        files = [
            *(row["source_file"] for row in plans),
            *(row[name] for row in totals for name in ("gdp_source", "population_source")),
        ]
        heading = [Text(f"{first['country_name']}: the plans of {first['dataset']}", style="heading")]
        blocks += [*(heading if len(datasets) > 1 else []), *credited(_of_a_dataset(totals), *credits.of(files))]
    return "US states" if {row["country"] for row in rows} <= {"USA"} else "Regions", blocks


def _of_a_dataset(totals: list[Row]) -> list[Block]:
    rows: list[Row] = [row | {"major_caveats": Caveats.of(row["main_caveats"])} for row in totals]
    year = rows[0]["year"]
    shares = [row for row in rows if row["unfunded_pct_gdp"] is not None]
    money = [
        Column("Currency", "currency", "text"),
        Column("Deficit in that currency", "unfunded_liability", "money"),
        Column("Per head", "unfunded_per_head", "money"),
        Column("Population of", "population_year", "year"),
        Column("Plans", "plan_count", "count"),
        MAJOR_CAVEATS,
    ]
    blocks: list[Block] = []
    if shares:
        deficit = Column(
            "Deficit", "unfunded_pct_gdp", is_drawn=True, low="unfunded_low_pct_gdp", high="unfunded_high_pct_gdp"
        )
        title = f"Pension plans' deficit by state in {year}, at 4.5%"
        blocks += [
            _finding(shares),
            Chart("bars", title, "% of the state's GDP", [_REGION, deficit, *money], shares, notes=Caveats.of(_SCOPE)),
        ]
    if no_gdp := [row for row in rows if row["unfunded_pct_gdp"] is None and not row["gap_reason"]]:
        blocks.append(Table(f"Deficits in {year} at 4.5%, where the state's GDP is unknown", [_REGION, *money], no_gdp))
    if withheld := [row | {"why": Caveats.of(row["gap_reason"])} for row in rows if row["gap_reason"]]:
        blocks.append(Table(f"States with no total for {year}", [_REGION, Column("Why", "why", "caveats")], withheld))
    return blocks if shares else [Text(_SCOPE), *blocks]


def _finding(shares: list[Row]) -> Text:
    first, middle = shares[0], median(row["unfunded_pct_gdp"] for row in shares)
    return Text(
        f"The plans of {first['region_name']} had the largest deficit in {first['year']}: "
        f"{rounded(first['unfunded_pct_gdp'])}% of its GDP, at a discount rate of 4.5%. "
        f"The median of the {len(shares)} with a figure is {rounded(middle)}%.",
        Caveats.of(_SCOPE, first["main_caveats"]),
        style="finding",
    )
