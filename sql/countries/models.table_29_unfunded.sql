/*
description = "A country's unfunded pensions in Table 29, to set beside the national models."
grain = "country and year"
key = ["country", "year"]

[columns]
country = { not_null = true }
year = { not_null = true }
schemes = { type = "text", values = ["S13PU", "S13PS+S13PBX", "S13PS"], description = "All unfunded schemes, their two parts added, or social security alone." }
entitlements_pct_gdp = { type = "pct_gdp", min = 0, not_null = true, description = "The schemes' accrued entitlements." }
benefits_pct_gdp = { type = "pct_gdp", description = "The pensions that the schemes paid in the year." }
assumed_discount_rate = {}
real_rate = { type = "rate", description = "The assumed rate, less the inflation that goes with it." }
*/

with stocks as (
    select
        country, year, scheme, entitlements_pct_gdp, published.assumed_discount_rate,
        case
            when entitlements_pct_gdp = 0 then 0
            else entitlements_pct_gdp * models.ratio(annual_benefits, published.entitlements)
        end as benefits_pct_gdp
    from marts.pension_entitlements as published
    join core.entitlements using (country, year, scheme)
    where scheme in ('S13PU', 'S13PS', 'S13PBX') and entitlements_pct_gdp is not null
),

totals as (
    select
        country, year, string_agg(scheme, '+' order by scheme desc) as schemes,
        sum(entitlements_pct_gdp) as entitlements_pct_gdp,
        case when count(benefits_pct_gdp) = count(*) then sum(benefits_pct_gdp) end as benefits_pct_gdp,
        max(assumed_discount_rate) as assumed_discount_rate
    from stocks
    group by country, year, scheme = 'S13PU'
)

-- The publisher's own total wins, unless only its parts say what was paid.
select *, assumed_discount_rate - models.table_29_inflation(assumed_discount_rate) as real_rate
from totals
where schemes <> 'S13PBX' and entitlements_pct_gdp > 0
qualify row_number() over (
    partition by country, year order by schemes = 'S13PS', benefits_pct_gdp is null, schemes = 'S13PU' desc
) = 1;
