"""The totals of the datasets that stand for no country, such as the user's own."""

from pension_warehouse.report.headlines import Headline, dataset_headlines
from pension_warehouse.report.page.bases import basis_name
from pension_warehouse.report.page.blocks import CAVEATS, Block, Caveats, Column, Table, Text
from pension_warehouse.report.page.scope import Row, Scope
from pension_warehouse.settings.valuation import BUILT_IN_BASES


def dataset_totals(scope: Scope) -> list[Block]:
    if scope.has("marts.country_debt_at"):
        lines = dataset_headlines(scope.connection)
        rows = [_dataset_row(line) for line in lines if not scope.countries or line.country in scope.countries]
    else:
        rows = _earlier_dataset_rows(scope)
    if not rows:
        return []
    columns = [
        Column("Country", "country", "text"),
        Column("Covers", "scope", "text"),
        Column("Figures of", "year", "year"),
        *(
            Column(basis_name(basis), basis, "small", low=f"{basis} low", high=f"{basis} high")
            for basis in BUILT_IN_BASES
        ),
        CAVEATS,
        Column("Government debt", "government_debt"),
    ]
    return [
        Text("Totals of groups of plans", style="heading"),
        Text("These stand for no whole country, and may overlap, so do not add them. The slider does not move them."),
        Table("Liabilities less assets on each basis, in % of GDP", columns, rows),
    ]


def _dataset_row(line: Headline) -> Row:
    row: Row = {"country": line.country_name, "scope": line.scope, "year": line.year}
    for basis, figure in line.figures.items():
        row |= {basis: figure.debt, f"{basis} low": figure.low, f"{basis} high": figure.high}
    return row | {"caveats": Caveats.of(*line.caveats), "government_debt": line.explicit_debt}


def _earlier_dataset_rows(scope: Scope) -> list[Row]:
    bases = ", ".join(f"max(implicit_debt_pct_gdp) filter (basis = '{name}') as {name}" for name in BUILT_IN_BASES)
    rows = scope.rows(f"""
        select country_name as country, 'The plans loaded in dataset ' || dataset as scope, year, {bases},
            max(explicit_debt_pct_gdp) as government_debt
        from marts.implicit_debt join core.countries using (country)
        where {{country}}
        group by dataset, country_name, year
        having fixed_4_5 is not null
        qualify row_number() over (partition by dataset, country_name order by year desc) = 1
        order by dataset, fixed_4_5 desc
    """)
    warning = "An earlier version made this total. It has no range, and may leave out social security or some plans."
    return [row | {"caveats": Caveats.of(warning)} for row in rows]
