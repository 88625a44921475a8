-- Each country's headline at any flat rate: select * from marts.country_debt_at(0.052).
-- It is the estimate for today, or else the last year with a figure, with the plans and the scope that it has at 4.5%.
create macro marts.country_debt_at(rate) as table
with headlines as (
    select * from models.headlines_at_4_5()
),

moved_parts as (
    select * from models.parts_at(rate)
),

countries as (
    select
        country,
        max(debt) filter (part = 'employees') as employees,
        max(debt) filter (part = 'social_security') as social_security,
        sum(debt) as debt,
        case when bool_and(has_range) then sum(models.widen(low, assets_pct_gdp, 1 / widening)) end as low,
        case when bool_and(has_range) then sum(models.widen(high + omitted, assets_pct_gdp, widening)) end as high,
        bool_or(inflation_is_high) as inflation_is_high,
        max(gap_reason) as gap_reason
    from moved_parts
    group by country
),

-- Two caveats depend on the rate, and are said afresh: the size of the plans left out, and high inflation.
lasting_caveats as (
    select sentences.country, string_agg(coalesce(replace(sentence, omission_at_4_5, omission), sentence), ' | ' order by position) as caveats
    from (
        select country, unnest(string_split(caveats, ' | ')) as sentence, generate_subscripts(string_split(caveats, ' | '), 1) as position
        from headlines
    ) as sentences
    left join moved_parts on moved_parts.country = sentences.country and ends_with(sentence, omission_at_4_5)
    where not ends_with(sentence, models.inflation_caveat())
    group by sentences.country
),

described as (
    select *
    from (select country, source_year, as_of, scope from headlines)
    join countries using (country)
    left join lasting_caveats using (country)
)

select
    country, source_year, as_of,
    rate::double as discount_rate,
    case when gap_reason is null then employees end as employees_pct_gdp,
    case when gap_reason is null then social_security end as social_security_pct_gdp,
    case when gap_reason is null then debt end as pension_debt_pct_gdp,
    case when gap_reason is null then low end as pension_debt_low_pct_gdp,
    case when gap_reason is null then high end as pension_debt_high_pct_gdp,
    scope,
    nullif(
        concat_ws(' | ', caveats, case when inflation_is_high then 'For some or all plans: ' || models.inflation_caveat() end),
        ''
    ) as caveats,
    gap_reason
from described
