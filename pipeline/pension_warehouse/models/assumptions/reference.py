"""Tables that come from the settings or ship with the package."""

import pandas as pd

from pension_warehouse.catalog.caveats import KINDS
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check
from pension_warehouse.models.model import model
from pension_warehouse.settings.families import Families
from pension_warehouse.settings.valuation import (
    BUILT_IN_BASES,
    Basis,
    CountryDebt,
    Entitlements,
    FederalReserve,
    Revaluation,
)
from pension_warehouse.sources.cells.places import country_names, national_currency
from pension_warehouse.workspace import PACKAGE

_PAPERS = tuple(sorted((PACKAGE / "papers").glob("*.csv")))


ASSUMPTIONS = Table(
    name="core.assumptions",
    description="The revaluation settings in force.",
    grain="release",
    subject="assumptions",
    never_empty=True,
    columns=(
        column(
            "default_duration",
            type="years",
            min=0,
            description="The duration of a plan that discloses none and has no family.",
        ),
        column(
            "benefit_multiple",
            type="number",
            description="Liability over annual benefits, for a plan that gives only benefits.",
        ),
        column(
            "benefit_multiple_rate", type="rate", description="The discount rate at which the benefit multiple holds."
        ),
        column("max_quote_age_days", type="integer", description="How old a market quote may be."),
        column(
            "min_coverage", type="fraction", description="The share of liabilities below which a total is withheld."
        ),
        column(
            "default_duration_is_set",
            type="boolean",
            description="True if the user set that duration, which then serves every family too.",
        ),
        column(
            "max_age_years",
            type="integer",
            description="How old a country's figures may be, and still give an estimate for today.",
        ),
    ),
)


@model(ASSUMPTIONS)
def assumptions(revaluation: Revaluation, country_debt: CountryDebt) -> pd.DataFrame:
    settings = revaluation.model_dump(exclude={"market_tenor_years"})
    return pd.DataFrame([settings | {"max_age_years": country_debt.max_age_years}])


FAMILIES = Table(
    name="core.families",
    description="How duration follows from b, benefits over liability: duration_scale × exp(−duration_slope × b).",
    grain="family of plans",
    key=("family",),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("family", not_null=True),
        column(
            "duration_scale", type="years", min=0, not_null=True, description="The duration at a benefit ratio of 0."
        ),
        column(
            "duration_slope",
            type="number",
            min=0,
            not_null=True,
            description="How fast log duration falls as the benefit ratio rises.",
        ),
        column("decay", not_null=True),
        column(
            "lowest_ratio",
            type="fraction",
            min=0,
            max=1,
            not_null=True,
            description="A lower benefit ratio counts as this one.",
        ),
        column(
            "highest_ratio",
            type="fraction",
            min=0,
            max=1,
            not_null=True,
            description="A higher benefit ratio counts as this one.",
        ),
        column("range_width", not_null=True),
        column(
            "duration_without_benefits",
            type="years",
            min=0,
            not_null=True,
            description="The duration of a plan whose benefits are unknown.",
        ),
        column(
            "range_width_without_benefits",
            type="fraction",
            min=0,
            max=1,
            description="The range's width for a plan whose benefits are unknown.",
        ),
    ),
)


@model(FAMILIES)
def plan_families(families: Families) -> pd.DataFrame:
    return pd.DataFrame({"family": name, **terms} for name, terms in families.model_dump().items())


NAMED_DATASETS = Table(
    name="models.named_datasets",
    description="The datasets that the settings name for a country.",
    grain="country and part",
    key=("country", "part"),
    subject="valuation",
    columns=(
        column("country", not_null=True),
        column(
            "part",
            type="text",
            values=["employees", "social_security"],
            not_null=True,
            description="The part of the country's pension debt.",
        ),
        column("dataset", not_null=True),
        column("includes_employees", type="boolean", description="True if social security covers employees too."),
    ),
    rules=(
        check(
            "named_datasets_are_loaded",
            "A dataset that the settings name for a country has plans there, and is not a publisher's "
            "for the other part.",
            """
            with loaded as (
                select distinct dataset, country from core.plans where not models.is_example(dataset)
            ),

            offered as (
                select country, string_agg(dataset, ', ' order by dataset) as choices from loaded group by country
            )

            select
                printf('pensions.toml, setting country_debt.datasets.%s.%s: ', country, named.part) || case
                    when known.part <> named.part then
                        printf('"%s" holds the other part, %s. Name it there.', dataset, known.part)
                    else printf(
                        'no dataset "%s" has plans in %s. %s', dataset, country,
                        coalesce('Write one of ' || choices || '.', 'Load its plans, or remove the setting.')
                    )
                end as problem
            from models.named_datasets as named
            left join models.datasets() as known using (dataset)
            left join offered using (country)
            where known.part <> named.part or (dataset, country) not in (select dataset, country from loaded)
            """,
        ),
    ),
)


@model(NAMED_DATASETS)
def named_datasets(country_debt: CountryDebt) -> pd.DataFrame:
    return pd.DataFrame(
        {"country": country, "part": part, "dataset": dataset, "includes_employees": parts.includes_employees}
        for country, parts in country_debt.datasets.items()
        for part, dataset in parts.model_dump(exclude_none=True, exclude={"includes_employees"}).items()
    )


BASES = Table(
    name="core.bases",
    description="The discount bases.",
    grain="basis",
    key=("basis",),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("basis", not_null=True),
        column(
            "follows",
            type="text",
            values=["fixed", "real", "reported", "swap", "government"],
            description="Where the rate comes from.",
        ),
        column("fixed_rate", type="rate", description="The rate of a fixed basis."),
        column("tenor_years", description="The term of the market rate."),
        column("mortality_table", description="The common life table onto which plans are restated."),
        column("improvement_scale", description="The improvement scale that goes with the life table."),
        column("position", type="integer", description="The order in which to show the bases."),
        column("real_rate", type="rate", description="The rate of a real basis, above each plan's inflation."),
    ),
)


@model(BASES)
def discount_bases(revaluation: Revaluation, bases: dict[str, Basis]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "basis": name,
            "follows": basis.rate_source,
            "fixed_rate": basis.rate,
            "real_rate": basis.real_rate,
            "tenor_years": (basis.tenor_years or revaluation.market_tenor_years) if basis.is_market else None,
            "mortality_table": basis.mortality_table,
            "improvement_scale": basis.improvement_scale,
            "position": position,
        }
        for position, (name, basis) in enumerate([*BUILT_IN_BASES.items(), *sorted(bases.items())], start=1)
    )


REPORTING_ROUNDS = Table(
    name="core.reporting_rounds",
    description="The discount rate assumed for each round of ESA Table 29.",
    grain="round",
    key=("round_year",),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("round_year", type="integer", not_null=True, description="The reference year of the reporting round."),
        column("discount_rate", not_null=True),
    ),
)


@model(REPORTING_ROUNDS)
def reporting_rounds(entitlements: Entitlements) -> pd.DataFrame:
    rounds = [(int(year), rate) for year, rate in entitlements.discount_rates.items()]
    return pd.DataFrame(rounds, columns=["round_year", "discount_rate"])


REPORTING_EXCEPTIONS = Table(
    name="core.reporting_exceptions",
    description="Countries whose Table 29 is assumed to use another rate than the round's.",
    grain="country and year from which a rate holds",
    key=("country", "from_year"),
    subject="assumptions",
    columns=(
        column("country", not_null=True),
        column("from_year", not_null=True),
        column("discount_rate", not_null=True),
    ),
)


@model(REPORTING_EXCEPTIONS)
def reporting_exceptions(entitlements: Entitlements) -> pd.DataFrame:
    return pd.DataFrame(
        {"country": country, "from_year": int(year), "discount_rate": rate}
        for country, rates in entitlements.country_rates.items()
        for year, rate in rates.items()
    )


FEDERAL_RESERVE_RATES = Table(
    name="core.federal_reserve_rates",
    description="The discount rates assumed for the Federal Reserve's figures.",
    grain="kind of plan and year from which a rate holds",
    key=("scheme", "from_year"),
    subject="assumptions",
    never_empty=True,
    columns=(
        column(
            "scheme",
            type="text",
            values=["state_local", "federal"],
            not_null=True,
            description="Whose plans: those of state and local governments, or the federal government's.",
        ),
        column("from_year", not_null=True),
        column("discount_rate", not_null=True),
    ),
)


@model(FEDERAL_RESERVE_RATES)
def federal_reserve_rates(federal_reserve: FederalReserve) -> pd.DataFrame:
    by_scheme = {"state_local": federal_reserve.state_local_rates, "federal": federal_reserve.federal_rates}
    return pd.DataFrame(
        {"scheme": scheme, "from_year": int(year), "discount_rate": rate}
        for scheme, rates in by_scheme.items()
        for year, rate in rates.items()
    )


COUNTRIES = Table(
    name="core.countries",
    description="Countries, their names and their currencies today.",
    grain="country",
    key=("country",),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("country", not_null=True),
        column("country_name", type="text", description="The English name."),
        column("currency"),
        column("is_oecd", not_null=True),
    ),
)
_OECD_MEMBERS = (
    *("AUS", "AUT", "BEL", "CAN", "CHE", "CHL", "COL", "CRI", "CZE", "DEU", "DNK", "ESP", "EST", "FIN", "FRA", "GBR"),
    *("GRC", "HUN", "IRL", "ISL", "ISR", "ITA", "JPN", "KOR", "LTU", "LUX", "LVA", "MEX", "NLD", "NOR", "NZL", "POL"),
    *("PRT", "SVK", "SVN", "SWE", "TUR", "USA"),
)


@model(COUNTRIES)
def countries() -> pd.DataFrame:
    rows = [(code, name, national_currency(code), code in _OECD_MEMBERS) for code, name in country_names().items()]
    return pd.DataFrame(rows, columns=["country", "country_name", "currency", "is_oecd"])


PRINTED_FIGURES = Table(
    name="core.printed_figures",
    description="Figures printed in the papers.",
    grain="printed figure",
    key=("paper", "paper_table", "item", "measure"),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("paper", not_null=True),
        column("paper_table", not_null=True),
        column("item", not_null=True),
        column("measure", type="text", not_null=True, description="The quantity that the figure measures."),
        column("printed", not_null=True),
        column("unit", type="text", description="The paper's own unit."),
        column("tolerance"),
        column(
            "by_stated_method",
            type="number",
            description="What the paper's stated method gives, where that was worked separately.",
        ),
        column("note"),
        column("evidence", not_null=True),
    ),
)


@model(PRINTED_FIGURES, files=_PAPERS)
def printed_figures() -> pd.DataFrame:
    return pd.concat(pd.read_csv(path, dtype={"paper_table": "str"}).assign(paper=path.stem) for path in _PAPERS)


CAVEAT_KINDS = Table(
    name="core.caveat_kinds",
    description="The kinds of caveat on plans, countries and outlooks. models.caveat_code(sentence) gives one's code.",
    grain="kind of caveat",
    key=("code",),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("code", type="text", not_null=True, description="The caveat's lasting name."),
        column(
            "weight",
            type="number",
            min=0,
            not_null=True,
            description="The share by which it could move a figure, as we judge it. From 0.1 it can be major.",
        ),
        column("wording", type="text", not_null=True, description="What it says, with {} for any particulars."),
    ),
)


@model(CAVEAT_KINDS)
def caveat_kinds() -> pd.DataFrame:
    return pd.DataFrame({"code": code, "weight": kind.weight, "wording": kind.wording} for code, kind in KINDS.items())
