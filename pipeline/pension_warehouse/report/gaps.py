"""What a release lacks, and what to load to fill each gap."""

from collections.abc import Iterator
from typing import NamedTuple

import duckdb

_MOST_NAMED = 8


class Gap(NamedTuple):
    missing: str
    remedy: str


class _Search(NamedTuple):
    """`sql` selects one name for each thing that the gap affects, which take the place of {names} in `missing`."""

    sql: str
    missing: str
    remedy: str


def _countries_of_plans(condition: str) -> str:
    return f"select distinct country from marts.plan_revaluations where counted and {condition}"


_SEARCHES = (
    _Search(
        "select 'any country' where not exists (select 1 from core.entitlements)",
        "Social security is left out, as ESA Table 29 is not loaded for {names}.",
        "Eurostat's nasa_10_pens1 and nasa_10_pens2, or the OECD's Table 29",
    ),
    _Search(
        "select country from core.entitlements where publisher = 'eurostat' "
        "group by country having count(rate_down_ratio) = 0",
        "Table 29 is moved to other rates without the country's own sensitivities for {names}.",
        "Eurostat's nasa_10_pens2, where the country reports it",
    ),
    _Search(
        """select printf(
            '%s in %s (%s)', basis, discount_currency, concat_ws(' to ', min(year), nullif(max(year), min(year)))
        )
        from (select plan_id, valuation_date, discount_currency from core.plans)
        join marts.plan_revaluations using (plan_id, valuation_date)
        where counted and gap_reason like 'No % rate is %' group by basis, discount_currency""",
        "Some valuations have no market rate: {names}.",
        "EIOPA's curves for those month ends, which start in December 2014, or a rates file of your own",
    ),
    _Search(
        "select distinct country from marts.country_debt_latest where gap_reason like 'No % rate is %'",
        "There is no estimate at today's market rate for {names}.",
        "EIOPA's latest curves, or a rates file of your own for a currency that they lack",
    ),
    _Search(
        _countries_of_plans("liability is not null and liability_pct_gdp is null"),
        "Some liabilities have no share of GDP in {names}.",
        "GDP at current prices: Eurostat's gov_10dd_edpt1, the IMF's NGDP or the World Bank's NY.GDP.MKTP.CN",
    ),
    _Search(
        "select distinct country from marts.implicit_debt "
        "where implicit_debt_pct_gdp is not null and explicit_debt_pct_gdp is null",
        "Some totals have no government debt beside them in {names}.",
        "Eurostat's gov_10dd_edpt1, or the IMF's GGXWDG_NGDP",
    ),
    _Search(
        _countries_of_plans("liability is not null and liability_eur + liability_usd is null"),
        "Some liabilities are not converted to euros and dollars in {names}.",
        "the ECB's daily exchange rates (EXR), which start in 1999",
    ),
    _Search(
        _countries_of_plans("gap_reason like 'The plan states no discount rate%'"),
        "Some plans state no discount rate, and have only their reported liability, in {names}.",
        "a corrections file with each plan's discount_rate",
    ),
    _Search(
        "select distinct country from core.plans join marts.longevity_stress using (plan_id, valuation_date) "
        "where counted and table_id is null",
        "Some plans have no life table for a longevity stress in {names}.",
        "life tables from Eurostat (demo_mlifetable), the UN or the Human Mortality Database",
    ),
    _Search(
        "select distinct country from marts.national_liabilities where population_source = 'stylised'",
        "National schemes rest on a stylised population for {names}.",
        "the UN's population by age, with its projection",
    ),
    _Search(
        "select distinct country from marts.national_coverage where not valued",
        "No national scheme is valued for {names}; marts.national_coverage says why.",
        "the UN's population by age, and the OECD's public pension spending",
    ),
    _Search(
        "select distinct country from marts.national_coverage where valued and figures_not_used is not null",
        "The national schemes leave out some of your figures for {names}; marts.national_coverage says why.",
        "spending for the same year, and a population that is projected far enough from it",
    ),
    _Search(
        "select 'any country' where not exists (select 1 from marts.country_outlook_coverage)",
        "There is no outlook for {names}.",
        "the UN's population by age, and the OECD's public pension spending and Pensions at a Glance",
    ),
    _Search(
        "select country from marts.country_outlook_coverage where mode = 'ageing_only' and not valued",
        "There is no outlook for {names}.",
        "what marts.country_outlook_coverage names in gap_reason",
    ),
    _Search(
        "select country from marts.country_outlook group by country having bool_and(evidence = 'demography')",
        "The outlook's evidence is `demography`, so it gives no spending path, for {names}.",
        "an official projection, to raise it to `spending`: `pensions pull --essential` fetches the Ageing Report's "
        "and the OECD's, or give the series official_pension_spending_pct_gdp",
    ),
    _Search(
        "select country from marts.country_outlook where evidence = 'spending' and contributions_are_assumed",
        "The outlook's evidence is `spending`, so it gives no gap, for {names}.",
        "contributions of the same schemes, to raise it to `balance`: the series pension_contributions_pct_gdp, and "
        "public_pension_assets_pct_gdp for any fund. `pensions explain` says if any are passed over",
    ),
    _Search(
        "select country from marts.country_outlook where evidence = 'spending' and not contributions_are_assumed",
        "The outlook's evidence stays `spending`, as taxes pay most pensions, for {names}.",
        "the series pension_contributions_pct_gdp with any subsidies that the law earmarks, if they bring "
        "contributions to half of spending",
    ),
    _Search(
        "select country from marts.country_outlook where contains(main_caveats, 'fund_pct_gdp')",
        "The outlook's gap leaves out a large reserve fund, for {names}.",
        "the series public_pension_assets_pct_gdp, for the schemes that the projection covers",
    ),
    _Search(
        "select distinct country from models.projection_faults where country is not null",
        "A publisher's projection is set aside for {names}.",
        "a sound copy. models.projection_faults says what is wrong",
    ),
    _Search(
        "select distinct country from marts.country_outlook_scenarios "
        "where evidence <> 'demography' and contains(gap_reason, 'Give wage_indexation')",
        "A reform of indexation is not costed, as today's rule is unknown, for {names}.",
        "the series pension_wage_indexation_share",
    ),
    _Search(
        "select 'data/raw/' || source_file from meta.sources where unused_because is not null",
        "Some files feed no mart: {names}.",
        "what meta.sources advises for each, in unused_because",
    ),
)


def find_gaps(connection: duckdb.DuckDBPyConnection) -> Iterator[Gap]:
    for search in _SEARCHES:
        try:
            names = sorted(name for (name,) in connection.execute(search.sql).fetchall())
        except (duckdb.CatalogException, duckdb.BinderException):
            continue  # An earlier version's release lacks the table or the column.
        if names:
            rest = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
            yield Gap(search.missing.format(names=", ".join(names[:_MOST_NAMED]) + rest), search.remedy)
