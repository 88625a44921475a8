/*
description = "The spending and contribution rate of a pay-as-you-go scheme as the population ages, if pensions and the pension age never changed."
grain = "country and year, or rise listed in the settings"
key = ["country", "year", "dependency_increase"]
never_empty = true
question = "scheme_cost"
position = 4
dated_by = "base_year"

[columns]
country = { description = "The country; NULL for a rise listed in the settings." }
base_year = { description = "The latest year with a population estimate." }
year = {}
dependency_ratio = {}
dependency_increase = { type = "fraction", not_null = true, description = "The dependency ratio's rise since the base year, as a share of its level then. Spending and the rate rise by as much." }
base_contribution_rate = { type = "fraction", description = "The rate that pays the base year's pensions: the country's spending over its `payroll_pct_gdp`, and NULL without both. A row with no country takes the rate in the settings." }
contribution_rate = {}
base_spending_pct_gdp = { type = "pct_gdp", min = 0, description = "The country's pension spending, taken for the base year's; NULL if there is none within five years." }
spending_year = { type = "integer", description = "The year of that spending." }
spending_pct_gdp = { description = "Base spending, grown with the dependency ratio." }
illustration = { not_null = true }
*/

-- One row per rise in the dependency ratio: those of the settings, and those that each country's population implies.
with ratios as (
    select country, year, projected, dependency_ratio from models.population_years where rank = 1 and dependency_ratio is not null
),

base_years as (
    select country, year as base_year, dependency_ratio as base_ratio
    from ratios
    qualify row_number() over (partition by country order by projected, case when projected then year else -year end) = 1
),

spending as (
    select country, year as spending_year, spending_pct_gdp as base_spending_pct_gdp, caveats
    from models.pension_spending
    join base_years using (country)
    where abs(year - base_year) <= 5
    qualify row_number() over (partition by country order by score desc) = 1
),

payrolls as (
    select country, value as payroll_pct_gdp
    from core.macro_series
    join spending using (country)
    where publisher = 'user' and series_id = 'payroll_pct_gdp' and dataset is null and year is not null and value between 1 and 100
    qualify row_number() over (partition by country order by abs(year - spending_year), year desc) = 1
),

increases as (
    select
        country, base_year, year, dependency_ratio, spending_year, base_spending_pct_gdp, caveats,
        models.ratio(dependency_ratio, base_ratio) - 1 as dependency_increase,
        models.ratio(base_spending_pct_gdp, payroll_pct_gdp) as base_contribution_rate
    from ratios
    join base_years using (country)
    left join spending using (country)
    left join payrolls using (country)
    where year >= base_year and dependency_increase is not null
    union all by name
    select rises.value as dependency_increase, rates.value as base_contribution_rate
    from core.cost_assumptions as rises
    join core.cost_assumptions as rates on rates.assumption = 'contribution_rate'
    where rises.assumption = 'dependency_increase'
)

select
    * exclude (caveats),
    base_contribution_rate * (1 + dependency_increase) as contribution_rate,
    base_spending_pct_gdp * (1 + dependency_increase) as spending_pct_gdp,
    concat_ws(
        ' | ',
        'An illustration, and no forecast: cost follows the number of people over 65 for each of working age, and no law changes it.',
        caveats
    ) as illustration
from increases;
