-- Each country's headline at any flat rate: select * from marts.country_debt_at(0.052).
-- It is the estimate for today, or else the last year with a figure, with the plans and the scope that it has at 4.5%.
create macro marts.country_debt_at(rate) as table
with headlines as (
    select *
    from (
        select country, source_year, as_of, employees_year, social_security_year, scope, caveats
        from marts.country_debt_latest
        where basis = 'fixed_4_5' and pension_debt_pct_gdp is not null
        union all by name
        select
            country, year as source_year, scope, caveats,
            case when employees_pct_gdp is not null then year end as employees_year,
            case when social_security_pct_gdp is not null then year end as social_security_year
        from marts.country_debt
        where basis = 'fixed_4_5' and pension_debt_pct_gdp is not null
    )
    qualify row_number() over (partition by country order by as_of is null, source_year desc) = 1
),

parts as (
    select totals.*, part, models.drift(coalesce(year(as_of) - year, 0)) as widening
    from headlines
    join models.country_parts using (country)
    join models.plan_totals as totals using (country, dataset)
    where basis = 'fixed_4_5' and year = case part when 'employees' then employees_year else social_security_year end
),

plans as (
    select
        members.country, part, members.assets, size, size_is_in_doubt, liability, liability_low, liability_high, inflation,
        moved.unfunded_pct_gdp,
        role = 'present' and liability is not null and members.assets is not null as is_held,
        coalesce(gdp, min(gdp) filter (not is_absent) over (partition by members.country, part)) as gdp
    from models.total_members() as members
    join (select dataset, country, year, part from parts) using (dataset, country, year)
    join marts.revalue_at(rate) as moved using (plan_id, valuation_date)
    where role in ('present', 'absent')
),

sums as (
    select
        country, part,
        models.total(case when is_held then unfunded_pct_gdp end) as debt,
        bool_and(liability_low is not null or not is_held) as has_range,
        models.total(case when is_held then 100 * (liability_low - assets) / gdp end) as low,
        models.total(case when is_held then 100 * (liability_high - assets) / gdp end) as high,
        coalesce(models.total(case when not is_held then 100 * models.omitted_liability(liability, size, size_is_in_doubt) / gdp end), 0)
            as omitted,
        bool_or(is_held and models.inflation_is_high(inflation, rate::double)) as inflation_is_high
    from plans
    group by country, part
),

moved_parts as (
    select
        sums.*, assets_pct_gdp, widening,
        models.withheld_because(plans_held, coverage, min_coverage, debt, omitted, plan_gap_reason, gdp_gap_reason) as gap_reason,
        models.omission_caveat(plans_omitted, omitted_pct_gdp, omission_is_guessed) as omission_at_4_5,
        models.omission_caveat(plans_omitted, omitted, omission_is_guessed) as omission
    from sums
    join parts using (country, part)
    cross join core.assumptions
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
