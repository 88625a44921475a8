/*
description = "The figures from which the comparison starts: the estimate for today or, until there is any, the last known."
grain = "country and basis"
key = ["country", "basis"]

[columns]
country = { not_null = true }
basis = { not_null = true }
at_latest_quote = { not_null = true }
discount_rate = { description = "The rate of a fixed or market basis." }
source_year = {}
as_of = {}
employees_year = {}
social_security_year = {}
pension_debt_pct_gdp = {}
funded_employees_gross_pct_gdp = {}
explicit_debt_pct_gdp = {}
explicit_debt_year = {}
explicit_debt_concept = {}
scope = {}
main_caveats = {}
caveats = {}
gap_reason = { description = "Why the pension debt is NULL." }
*/

with last_known as (
    select
        country, basis, false as at_latest_quote, fixed_rate as discount_rate, year as source_year,
        case when employees_pct_gdp is not null then year end as employees_year,
        case when social_security_pct_gdp is not null then year end as social_security_year,
        pension_debt_pct_gdp, funded_employees_gross_pct_gdp, explicit_debt_pct_gdp, explicit_debt_year, explicit_debt_concept,
        scope, main_caveats, caveats, gap_reason
    from marts.country_debt
    join core.bases using (basis)
    where not exists (select 1 from marts.country_debt_latest)
    -- Every basis shows one year: the latest with a figure at 4.5%, or else with any.
    qualify year = coalesce(
        max(year) filter (pension_debt_pct_gdp is not null and basis = 'fixed_4_5') over (partition by country),
        max(year) filter (pension_debt_pct_gdp is not null) over (partition by country),
        max(year) over (partition by country)
    )
)

select
    country, basis, follows in ('swap', 'government') as at_latest_quote, discount_rate, source_year, as_of,
    employees_year, social_security_year,
    pension_debt_pct_gdp, funded_employees_gross_pct_gdp, explicit_debt_pct_gdp, explicit_debt_year, explicit_debt_concept,
    scope, main_caveats, caveats, gap_reason
from marts.country_debt_latest
join core.bases using (basis)
union all by name
select * from last_known;
