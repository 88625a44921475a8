/*
description = "The reserve fund that the comparison deducts from each figure that includes social security."
grain = "country and basis with a figure for social security"
key = ["country", "basis"]

[columns]
country = { not_null = true }
basis = { not_null = true }
fund_pct_gdp = { type = "pct_gdp", min = 0, description = "The fund; NULL if none is known." }
fund_year = { type = "integer", description = "The year of the fund's figure." }
origin = { type = "text", values = ["plan", "series", "built_in"], description = "The plan's own assets, the user's series, or core.reserve_funds." }
fund_source = { type = "text", description = "Whose figure it is, in words." }
source_file = {}
line = {}
already_deducted_pct_gdp = { type = "pct_gdp", min = 0, not_null = true, description = "What marts.country_debt_latest has taken off, which is added back first." }
caveats = {}
*/

-- The plans' own assets come first, then the user's series, then the built-in figure.
with social_security as (
    select
        country, basis, plans.year, models.total(assets_pct_gdp) as already_deducted_pct_gdp,
        -- A user who gives social security's assets, even as 0, has said what its fund is.
        bool_or(not is_gross) as has_own_assets,
        min(plans.source_file) as source_file, arg_min(plans.line, plans.source_file) as line
    from models.compared_plans
    join (select plan_id, valuation_date, is_gross from models.valuation_terms) using (plan_id, valuation_date)
    join core.plans as plans using (country, plan_id, valuation_date)
    where part = 'social_security'
    group by all
),

figures as (
    select
        country, 'series' as origin, year as fund_year, value as fund_pct_gdp, 'your own file' as fund_source, source_file, line,
        models.is_plausible_fund(value) as is_plausible, series.dataset
    from core.macro_series as series
    join (select country, dataset as social_security_dataset from models.country_parts where part = 'social_security') using (country)
    where publisher = 'user' and series_id = 'public_pension_assets_pct_gdp' and coalesce(series.dataset = social_security_dataset, true)
    union all by name
    select country, 'built_in' as origin, year as fund_year, fund_pct_gdp, source as fund_source, true as is_plausible, is_second_hand, note
    from core.reserve_funds
),

nearest as (
    select basis, figures.*
    from social_security
    join figures using (country)
    where abs(fund_year - year) <= 5
    qualify row_number() over (
        partition by country, basis, origin order by not is_plausible, abs(fund_year - year), fund_year desc, dataset nulls last
    ) = 1
),

candidates as (
    select
        country, basis, 'plan' as origin, year as fund_year, already_deducted_pct_gdp as fund_pct_gdp,
        'the assets that you gave for social security' as fund_source, source_file, line, true as is_plausible,
        -- Assets of 0 give way to the user's series, and to nothing else.
        case when already_deducted_pct_gdp > 0 then 1 else 3 end as preference
    from social_security
    where has_own_assets
    -- Where the series has the very year, the plan's assets came from it.
    and not exists (
        select 1 from nearest
        where (nearest.country, nearest.basis, nearest.origin, nearest.fund_year) = (social_security.country, social_security.basis, 'series', social_security.year)
            and abs(nearest.fund_pct_gdp - already_deducted_pct_gdp) < 1e-9
    )
    union all by name
    select *, case origin when 'series' then 2 else 4 end as preference from nearest
),

-- A figure of the user's that is set aside is still chosen, so that the built-in one does not take its place.
chosen as (
    select *, max(fund_pct_gdp) filter (origin = 'built_in') over (partition by country, basis) as built_in_pct_gdp
    from candidates
    qualify row_number() over (partition by country, basis order by preference) = 1
)

select
    country, basis, fund_year, origin, fund_source, chosen.source_file, chosen.line, already_deducted_pct_gdp,
    case when is_plausible then fund_pct_gdp end as fund_pct_gdp,
    case
        when coalesce(origin, 'built_in') = 'built_in' and country in (select country from figures where origin = 'series') then
            models.caveat('own_fund_too_far') || ' | '
        else ''
    end || case
        when origin is null then models.caveat('fund_unknown')
        when not is_plausible then models.caveat('fund_set_aside')
        else concat_ws(
            ' | ',
            case when built_in_pct_gdp >= 5 and models.is_tenfold(nullif(fund_pct_gdp, 0) / built_in_pct_gdp, 0) then
                models.in_doubt(printf('your reserve fund is about tenfold or more from the built-in %g%% of GDP, which suggests a slip of unit.', built_in_pct_gdp))
            end,
            models.caveat_with('fund_deducted', printf('%.1f%% of GDP in %d, from %s', fund_pct_gdp, fund_year, fund_source)),
            case when is_second_hand then models.caveat('fund_second_hand') end,
            models.caveat_with('fund_note', note)
        )
    end as caveats
from social_security
left join chosen using (country, basis);

-- warning reserve_funds_are_plausible: A user's reserve fund for a country with social security is for a year, and from 0 to 1,000% of GDP.
select
    source_file, line, 'value' as column_name,
    case
        when year is null then printf('the reserve fund of %s is set aside, as %s is not a year.', country, period)
        else printf(
            'a reserve fund of %g%% of GDP for %s is set aside, and not deducted from its pension debt. Write a per cent from 0 to 1,000.',
            value, country
        )
    end as problem
from core.macro_series
where publisher = 'user' and series_id = 'public_pension_assets_pct_gdp' and (year is null or not models.is_plausible_fund(value))
    and country in (select country from models.country_funds);
