"""The papers' models. They illustrate, and describe no country's law."""

from pension_warehouse.report.page.blocks import (
    Block,
    Chart,
    Column,
    Text,
    credited,
    nothing_to_show,
    plain_table,
    series_columns,
    words,
)
from pension_warehouse.report.page.scope import Row, Scope, grouped, spread

_NATIONAL_FILES = "the UN's population by age, with its projection, and the OECD's public pension spending"
# Only the paper's own countries are drawn. Their spending is not: it would pass for an outlook.
_CASES = """
    select country, base_year, discount_shift, population_source, spending_source,
        country_name || ' ' || base_year || case when population_source = 'stylised' then '*' else '' end as label
    from marts.national_liabilities
    join core.countries using (country)
    join marts.national_coverage using (country, base_year)
    where discount_shift = 0 and contains(spending_source, 'bundled/oecd_wp142/') and {country}
"""
_STYLISED = " A star marks a stylised population."
_YEAR = Column("Year", "year", "year")


def papers(scope: Scope) -> list[Block]:
    lead = Text("These models come from the papers that the warehouse follows. The slider does not move them.")
    parts = {
        "What a year of pension promises costs": (
            _service_cost,
            "The model of Ramaswamy (2012), BIS Working Paper 368, on each country's life table",
        ),
        "Which generations gain in a stylised national scheme": (
            _generations,
            "Van den Noord and Herd (1993), OECD Working Paper 142, with the UN's population",
        ),
        "Reserves of notional accounts under each indexation rule": (
            _reserves,
            "A calibration to Robalino and Bodor (2006), World Bank Working Paper 3966",
        ),
        "Who bears each balancing mechanism in a model scheme": (_burdens, "Our own model scheme"),
    }
    blocks: list[Block] = [lead]
    for title, (part, source) in parts.items():
        blocks += [Text(title, style="heading"), *credited(part(scope), source)]
    return blocks


def _dots(title: str, unit: str, heading: str, rows: list[Row], is_small: bool = False) -> Chart:
    """From rows with a `label`, a `series` and a `value`."""
    rows = [row | {"series": words(row["series"])} for row in rows]
    columns = [Column(heading, "label", "text"), *series_columns(rows, "series")]
    return Chart("dots", title, unit, columns, spread(rows, "label", "series", "value"), is_small)


def _service_cost(scope: Scope) -> list[Block]:
    rows = scope.rows("""
        select
            country_name || ' ' || coalesce(year::text, '') as label, table_id, real_wage_growth, real_yield,
            accrual_rate, 100 * service_cost as value,
            salary_basis || case mortality when 'improving' then ', lives lengthening' else '' end as series
        from marts.service_costs join core.countries using (country)
        where assumptions = 'grid' and return_before_retirement = real_yield and {country}
            and (len($countries::text[]) > 0 or country in (select country from core.plans))
        qualify rank() over (
            partition by country order by year desc, table_id, real_wage_growth, accrual_rate, real_yield
        ) = 1
        order by
            max(service_cost) filter (mortality = 'period')
                over (partition by country, table_id, real_wage_growth, accrual_rate, real_yield) desc,
            country, salary_basis desc, mortality desc
    """)
    if not rows:
        return [nothing_to_show("a life table from the UN, the Human Mortality Database or a statistics office")]
    first = rows[0]
    title = (
        f"Service cost with real wage growth of {first['real_wage_growth']:.1%}, an accrual rate of "
        f"{first['accrual_rate']:.2%} and a real yield of {first['real_yield']:.1%}"
    )
    return [
        Text("One standard scheme, costed on the latest life table of each country that has plans."),
        _dots(title, "% of payroll", "Country and life table's year", rows),
    ]


def _generations(scope: Scope) -> list[Block]:
    rows = scope.rows(f"""
        select cases.*, generation as series, account_pct_gdp as value
        from ({_CASES}) as cases join marts.generational_accounts using (country, base_year, discount_shift)
        where scenario = 'baseline'
        order by sum(account_pct_gdp) over (partition by country, base_year) desc, label,
            list_position(['retired', 'workforce', 'children', 'unborn'], generation)
    """)
    if not rows:
        return [nothing_to_show(_NATIONAL_FILES)]
    lead = (
        "This is an OECD paper's exercise on 1990. It knows of no later reform, and is no forecast. It shows the "
        "pensions that each generation will get, less the contributions that it has still to pay, at present value."
    )
    return [
        Text(lead + _STYLISED * any(row["population_source"] == "stylised" for row in rows)),
        _dots("Net gain by generation", "% of base-year GDP", "Country and base year", rows),
    ]


def _reserves(scope: Scope) -> list[Block]:
    rows = scope.rows("""
        select rule, annuity, year, quantile_cont(reserves_to_gdp, [0.05, 0.25, 0.5, 0.75, 0.95]) as quantiles
        from marts.ndc_paths
        semi join (select * from marts.ndc_runs where scenario_set = 'sample' and diverged_in_year is null) as sound
            using (scenario, rule, annuity)
        where year % 3 = 0 group by all order by all
    """)
    if not rows:
        return [Text("Nothing to show: every run diverges.", style="empty")]
    lead = (
        "A model scheme of notional accounts, of no particular country, over a sample of scenarios. Lines are medians, "
        "and bands hold the middle 50% and 90%. Below zero the scheme is in debt. Each chart has its own scale."
    )
    diverged = """select distinct rule, annuity, scenarios, diverged from marts.ndc_summary
        where scenario_set = 'sample' and diverged > 0 order by all"""
    return [
        Text(lead),
        *(_reserves_chart(rule, of_rule) for rule, of_rule in grouped(rows, "rule").items()),
        *plain_table("Runs that diverged and are left out", scope.rows(diverged)),
    ]


def _reserves_chart(rule: str, rows: list[Row]) -> Chart:
    parts = ("low", "inner_low", "median", "inner_high", "high")
    years = [
        {"year": year}
        | {
            f"{row['annuity']} {part}": value
            for row in group
            for part, value in zip(parts, row["quantiles"], strict=True)
        }
        for year, group in sorted(grouped(rows, "year").items())
    ]
    fans = [
        Column(
            f"{words(annuity)} annuity",
            f"{annuity} median",
            is_drawn=True,
            low=f"{annuity} low",
            high=f"{annuity} high",
            inner_low=f"{annuity} inner_low",
            inner_high=f"{annuity} inner_high",
        )
        for annuity in grouped(rows, "annuity")
    ]
    return Chart(
        "lines",
        words(rule),
        "reserves in multiples of GDP",
        [Column("Years from the start", "year", "count"), *fans],
        years,
        is_small=True,
    )


def _burdens(scope: Scope) -> list[Block]:
    rows = scope.rows("""
        select shock || case discounting when 'rising' then ', with a rising discount rate' else '' end as title,
            mechanism, member_group as series, 100 * burden_share as value
        from marts.balancing_fairness
        where 'none' not in (shock, mechanism) and shock <> 'benefit_improvement'
            and (discounting = 'flat' or shock = 'combined')
        order by shock = 'combined', title, mechanism, list_position(['pensioners', 'contributors'], member_group)
    """)
    if all(row["value"] is None for row in rows):
        return [Text("Nothing to show: every run diverges.", style="empty")]
    rows = [row | {"label": words(row["mechanism"])} for row in rows]
    diverged = """select distinct mechanism, shock, diverged_in_year from marts.balancing_fairness
        where diverged_in_year is not null order by all"""
    return [
        Text("Pensions lost and extra contributions paid after each shock to one made-up scheme."),
        *(
            _dots(f"Shock: {words(title).lower()}", "% of remaining lifetime income", "Mechanism", group, is_small=True)
            for title, group in grouped(rows, "title").items()
        ),
        *plain_table("Runs that diverged and are left out", scope.rows(diverged)),
    ]
