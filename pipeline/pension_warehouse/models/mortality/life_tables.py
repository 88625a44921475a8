"""Life tables made ready for use, and their annuity factors."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.annuities import annuities_due, life_expectancies
from pension_warehouse.actuarial.life_tables import LifeTable, complete_table, death_probability
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check, warning
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.settings.benefits import LifeTables

# BIS WP 368 prices its annuities on the UK's table for 2007–09.
_PAPERS_TABLES = ["ons-gbr@2008"]

# A year other than the latest is known as table@year.
_LATEST_AND_NAMED = """
    with latest as (
        select table_id, sex, coalesce(max(year) filter (not projected), min(year)) as latest_year
        from core.mortality_rates group by table_id, sex
    )
    select rates.* from core.mortality_rates as rates join latest using (table_id, sex)
    where year is not distinct from latest_year
    union all
    select * replace (table_id || '@' || year as table_id) from core.mortality_rates
    where list_contains(?, table_id || '@' || year)
"""
_NEAREST_TO_VALUATIONS = """
    select rates.* replace (dated.table_id as table_id)
    from core.mortality_rates as rates
    join (select distinct table_id, published_id, table_year from models.country_life_tables) as dated
        on rates.table_id = dated.published_id and rates.year = dated.table_year
    where dated.table_id not in (select table_id from models.life_tables)
"""
# Death rates for the very old have gaps, so a table ends at its first missing age.
_ONE_ROW_PER_TABLE = """
    with unbroken as (
        select * from ({rates})
        window ages as (partition by table_id, sex order by age)
        qualify age - first_value(age) over ages = row_number() over ages - 1
    )
    select
        table_id, sex, year, min(table_name) as table_name,
        min(country) filter (insured_lives is not true) as country,
        min(publisher) as publisher, min(source_file) as source_file,
        min(age) as first_age, list(qx order by age) as qx
    from unbroken
    group by table_id, sex, year
"""

# A market basis prices a country's table at the latest general quote in its currency.
_TABLES_ON_EACH_BASIS = """
    with lives as (
        select
            table_id, sex, year, table_name, country, min(age) as first_age,
            list(qx order by age) as qx, list(extended order by age) as extended
        from models.life_tables group by table_id, sex, year, table_name, country
    ),
    quotes as (
        select basis, countries.country, annual_rate as rate, observation_date as quote_date
        from models.market_quotes() as curves
        join core.countries as countries
            on models.quote_applies(curves.currency, curves.country, countries.currency, countries.country)
        where dataset is null
        qualify row_number() over (partition by basis, countries.country order by rank_for_today) = 1
    )
    select lives.*, basis, coalesce(fixed_rate, rate) as discount_rate, quote_date
    from lives cross join core.bases left join quotes using (basis, country)
    where discount_rate is not null and mortality_table is null
"""


def life_tables_in(frame: pd.DataFrame) -> Iterator[LifeTable]:
    """The table in each row of a frame with `first_age` and a list `qx`."""
    return (LifeTable(int(first_age), qx) for first_age, qx in zip(frame["first_age"], frame["qx"], strict=True))


def _by_age(tables: pd.DataFrame, **columns: list[Any]) -> pd.DataFrame:
    """Spread a row per table into a row per age, given an array per table for each new column."""
    rows = np.repeat(np.arange(len(tables)), [len(ages) for ages in columns["age"]])
    labels = tables.drop(columns=["first_age", "qx", "extended"], errors="ignore").iloc[rows]
    return labels.assign(**{name: np.concatenate(arrays) for name, arrays in columns.items()})


LIFE_TABLES = Table(
    name="models.life_tables",
    description="Each table in its latest observed year, and as `table@year` in any other named, completed to old age.",
    grain="table, sex, year and age",
    key=("table_id", "sex", "year", "age"),
    subject="mortality",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("table_name"),
        column("country"),
        column("sex", not_null=True),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("age", not_null=True),
        column("qx", not_null=True),
        column("extended"),
        column("publisher"),
        column("source_file"),
    ),
    rules=(
        warning(
            "tables_run_to_the_end_of_life",
            "No table had to be closed at an age that many people outlive.",
            """
            select
                source_file,
                printf(
                    '"%s" (%s) cannot be extended, so everyone is taken to die by age %d. Add the older ages.',
                    table_id, sex, max(age)
                ) as problem
            from models.life_tables
            group by source_file, table_id, sex, year
            having max(age) < 100
            """,
        ),
    ),
)


@model(LIFE_TABLES, reads=("core.mortality_rates",))
def completed_tables(inputs: Inputs, life_tables: LifeTables) -> pd.DataFrame:
    published = inputs.query(
        _ONE_ROW_PER_TABLE.format(rates=_LATEST_AND_NAMED), [*_PAPERS_TABLES, *life_tables.other_years]
    )
    if unknown := sorted(set(life_tables.other_years) - set(published["table_id"])):
        raise PensionsError(
            f'pensions.toml, setting life_tables.other_years: "{unknown[0]}" is not in core.mortality_rates.'
        )
    return _completed(published)


DATED_LIFE_TABLES = Table(
    name="models.dated_life_tables",
    description="The earlier years of life tables that plans take, completed to old age.",
    grain="table, sex, year and age",
    key=("table_id", "sex", "year", "age"),
    subject="mortality",
    columns=(
        column("table_id", not_null=True),
        column("table_name"),
        column("country"),
        column("sex", not_null=True),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("age", not_null=True),
        column("qx", not_null=True),
        column("extended"),
        column("publisher"),
        column("source_file"),
    ),
)


# Kept apart from models.life_tables, so that a change of plans does not price every table again.
@model(DATED_LIFE_TABLES, reads=("core.mortality_rates", "models.country_life_tables", "models.life_tables"))
def dated_tables(inputs: Inputs) -> pd.DataFrame:
    published = inputs.query(_ONE_ROW_PER_TABLE.format(rates=_NEAREST_TO_VALUATIONS))
    return _completed(published) if len(published) else pd.DataFrame()


def _completed(published: pd.DataFrame) -> pd.DataFrame:
    completed = [complete_table(int(age), qx) for age, qx in zip(published["first_age"], published["qx"], strict=True)]
    return _by_age(
        published,
        age=[table.ages for table, _ in completed],
        qx=[table.qx for table, _ in completed],
        extended=[np.arange(len(table.qx)) >= own_ages for table, own_ages in completed],
    )


ANNUITY_FACTORS = Table(
    name="marts.annuity_factors",
    description="Life expectancy and the value of 1 a year for life, on each fixed basis and each market "
    "basis with a quote.",
    grain="table, sex, year, age and basis",
    key=("table_id", "sex", "year", "age", "basis"),
    subject="mortality",
    question="longevity",
    position=2,
    dated_by="year",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("table_name"),
        column("country"),
        column("sex", not_null=True),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("age", not_null=True),
        column("basis", not_null=True),
        column("discount_rate"),
        column("quote_date", description="The date of a market basis's latest quote in the country's currency."),
        column("life_expectancy", type="years", min=0.5, max=132, not_null=True, description="Years still to live."),
        column(
            "annuity_due", type="number", min=1, not_null=True, description="The value of 1 a year, paid in advance."
        ),
        column("annuity_immediate", type="number", min=0, description="The value of 1 a year, paid in arrears."),
        column("extended"),
    ),
    rules=(
        check(
            "annuities_are_worth_less_than_their_payments",
            "At a positive rate an annuity is worth no more than its expected payments.",
            """
            select printf('%s, %s, age %d, on basis %s.', table_id, sex, age, basis) as problem
            from marts.annuity_factors
            where discount_rate >= 0 and annuity_due > life_expectancy + 0.5 + 1e-9
            """,
        ),
    ),
)


@model(
    ANNUITY_FACTORS,
    reads=("models.life_tables", "core.bases", "models.market_quotes", "models.quote_applies", "core.countries"),
)
def annuity_factors(inputs: Inputs) -> pd.DataFrame:
    cases = inputs.query(_TABLES_ON_EACH_BASIS)
    tables = list(life_tables_in(cases))
    factors = _by_age(
        cases,
        age=[table.ages for table in tables],
        extended=cases["extended"].tolist(),
        life_expectancy=[life_expectancies(table) for table in tables],
        annuity_due=[annuities_due(table, rate) for table, rate in zip(tables, cases["discount_rate"], strict=True)],
    )
    return factors.assign(annuity_immediate=factors["annuity_due"] - 1)


COUNTED_DEATH_RATES = Table(
    name="models.counted_death_rates",
    description="Probabilities of dying from deaths over exposure. They serve in years for which no death "
    "rates are loaded.",
    grain="table, sex, year and age",
    key=("table_id", "sex", "year", "age"),
    subject="core",
    columns=(
        column("table_id", not_null=True),
        column("table_name"),
        column("country"),
        column("sex", not_null=True),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("age", not_null=True),
        column("qx", not_null=True),
        column("projected", description="Always false, as deaths are observed."),
        column("publisher"),
        column("source_file"),
    ),
)


@model(COUNTED_DEATH_RATES, reads=("core.death_counts",))
def counted_death_rates(inputs: Inputs) -> pd.DataFrame:
    rates = inputs.query("""
        select
            table_id, table_name, country, sex, year, age, deaths / exposure as death_rate,
            false as projected, publisher, deaths_source as source_file
        from core.death_counts
        where deaths is not null and exposure > 0
    """)
    return rates.drop(columns="death_rate").assign(qx=death_probability(rates["death_rate"]))
