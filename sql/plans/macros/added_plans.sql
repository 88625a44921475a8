-- One row per dataset, country, region, year, basis and choice of quote: what the total holds, and what it leaves out.
-- `total_by` is as in models.members_by. GDP here is always the country's, so a region takes only the sums in money.
create macro models.added_plans(total_by) as table
with groups as (
    select
        dataset, country, region, year,
        case when count(distinct currency) filter (role <> 'excluded') = 1 then
            min(currency) filter (role <> 'excluded')
        end as group_currency,
        min(gdp) filter (not is_absent and role <> 'excluded') as group_gdp,
        min(gdp_source) filter (not is_absent) as gdp_source,
        max(valuation_date) filter (not is_absent) as last_valuation_date,
        -- Plans in different currencies can be weighed only through GDP.
        group_currency is not null or bool_and(gdp is not null or role = 'excluded') as can_be_weighed,
        case
            when group_currency is not null then models.total(case when role in ('present', 'absent') then size end)
            else models.total(case when role in ('present', 'absent') then size / gdp end)
        end as expected_weight,
        case
            when bool_and(size is not null) and count(distinct currency) = 1 then
                models.ratio(models.total(case when role = 'excluded' then size end), models.total(size))
            when bool_and(size / gdp is not null) then
                models.ratio(models.total(case when role = 'excluded' then size / gdp end), models.total(size / gdp))
        end as excluded_share,
        string_agg(plan_name || ': ' || not_counted_because, ' | ' order by size desc, plan_id)
            filter (role = 'excluded') as exclusions
    from models.members_by(total_by)
    group by dataset, country, region, year
),

held as (
    select
        dataset, country, region, year, basis, at_latest_quote,
        count(*) as plans_held,
        models.total(liability) as held_liability,
        models.total(assets) as held_assets,
        models.total(case when total_by = 'region' then liability_low end) as held_low,
        models.total(case when total_by = 'region' then liability_high end) as held_high,
        count(gdp) = count(*) as has_gdp,
        count(liability_low) = count(*) as has_range,
        models.total(100 * models.ratio(liability - assets, gdp)) as unfunded,
        models.total(100 * models.ratio(liability_low - assets, gdp)) as unfunded_low,
        models.total(100 * models.ratio(liability_high - assets, gdp)) as unfunded_high,
        models.total(case when liability_low is not null then 100 * models.ratio(assets, gdp) end) as assets_share,
        bool_or(is_gross) as is_gross,
        bool_and(plan_id = 'z1-federal') as has_only_federal_plans,
        bool_and(plan_id = 'z1-state-local') as has_only_state_plans,
        bool_or(is_funded_scheme) as has_funded_schemes,
        bool_and(is_funded_scheme) as has_only_funded_schemes
    from models.total_values(total_by)
    where is_held
    group by dataset, country, region, year, basis, at_latest_quote
),

-- A plan left out counts at its liability on the basis, or at its size where it has none.
left_out_plans as (
    select
        *,
        case when group_currency is not null then size else size / gdp end as weight,
        models.omitted_liability(liability, size, size_is_in_doubt) as amount,
        100 * amount / coalesce(gdp, case when group_currency is not null then group_gdp end) as share_of_gdp
    from models.total_values(total_by)
    join (select dataset, country, region, year, group_currency, group_gdp from groups) using (dataset, country, region, year)
    where not is_held
),

left_out as (
    select
        dataset, country, region, year, basis, at_latest_quote,
        count(*) filter (role in ('present', 'absent')) as plans_omitted,
        count(*) filter (role = 'apart') as plans_apart,
        bool_or(size_is_in_doubt) as omission_is_guessed,
        models.total(case when role in ('present', 'absent') then weight end) as omitted_weight,
        models.total(case when role = 'apart' then weight end) as apart_weight,
        models.total(case when role in ('present', 'absent') then share_of_gdp end) as omitted_pct_gdp,
        models.total(case when role = 'apart' then share_of_gdp end) as apart_pct_gdp,
        models.total(case when role <> 'excluded' then amount end) as missing_amount,
        models.total(case when role = 'apart' and not is_absent then 100 * liability / gdp end) as funded_gross,
        -- A doubt is among the caveats already.
        string_agg(plan_name || ', left out: ' || assets_withheld_because, ' | ' order by plan_id)
            filter (role = 'apart' and not is_absent and not models.is_in_doubt(assets_withheld_because)) as unused_assets,
        first(
            plan_name || ': ' || case
                when is_absent then 'It has no figures for this year.'
                when liability is null then coalesce(gap_reason, 'It states no discount rate.')
                else coalesce(assets_withheld_because, 'Its assets are unknown.')
            end || case when size_is_in_doubt then ' Its size is a guess.' else '' end
            order by role = 'apart', weight desc, plan_id
        ) filter (role <> 'excluded') as plan_gap_reason
    from left_out_plans
    group by dataset, country, region, year, basis, at_latest_quote
),

sums as (
    select * replace (
        coalesce(plans_held, 0) as plans_held,
        coalesce(plans_omitted, 0) as plans_omitted,
        coalesce(plans_apart, 0) as plans_apart
    )
    from held
    full join left_out using (dataset, country, region, year, basis, at_latest_quote)
    left join models.total_caveats(total_by) using (dataset, country, region, year, basis, at_latest_quote)
    join groups using (dataset, country, region, year)
),

totals as (
    select
        dataset, country, region, year, basis, at_latest_quote, plans_held, plans_omitted, plans_apart,
        greatest(expected_weight - coalesce(omitted_weight, 0), 0) as held_weight,
        case
            when plans_held = 0 then 0
            when plans_omitted = 0 then 1
            when can_be_weighed then models.ratio(held_weight, expected_weight)
        end as coverage,
        case
            when plans_held = 0 or plans_apart = 0 then coverage
            when can_be_weighed then models.ratio(held_weight, expected_weight + apart_weight)
        end as coverage_of_all,
        group_currency as currency,
        case when group_currency is not null then held_liability end as liability,
        case when group_currency is not null then held_assets end as assets,
        case when group_currency is not null and has_range then held_low end as liability_low,
        case when group_currency is not null and has_range then held_high end as liability_high,
        case when plans_omitted + plans_apart = 0 then 0 when group_currency is not null then missing_amount end as missing_liability,
        case when has_gdp then unfunded end as unfunded_pct_gdp,
        case when has_gdp and has_range then unfunded_low end as unfunded_low_pct_gdp,
        case when has_gdp and has_range then unfunded_high end as unfunded_high_pct_gdp,
        case when has_gdp and has_range then assets_share end as assets_pct_gdp,
        case when plans_omitted = 0 then 0 else omitted_pct_gdp end as omitted_pct_gdp,
        coalesce(omission_is_guessed, false) as omission_is_guessed,
        case when plans_apart = 0 then 0 else apart_pct_gdp end as apart_pct_gdp,
        funded_gross as funded_employees_gross_pct_gdp,
        case
            when has_only_federal_plans then 'federal plans, and no state or local ones'
            when has_only_state_plans then 'state and local plans, and no federal ones'
            when plans_held = 0 or not models.is_table_29(dataset) then coalesce(description, 'dataset ' || dataset)
            when part = 'social_security' and is_gross then 'gross of reserve funds'
            when part = 'social_security' then 'net of reserve funds'
            when has_only_funded_schemes then 'funded schemes'
            when has_funded_schemes then 'funded and unfunded schemes'
            else 'unfunded schemes'
        end as covers,
        gdp_source, last_valuation_date,
        concat_ws(' | ', caveats, unused_assets, exclusions) as all_caveats,
        list_concat(majors, models.majors(exclusions, excluded_share)) as all_majors,
        plan_gap_reason, gdp_gap_reason
    from sums
    left join models.withheld_gdp() using (dataset, country, year)
    left join models.datasets() using (dataset)
)

select * exclude (held_weight, all_caveats, all_majors, weighed), weighed.caveats, weighed.main_caveats
from (select *, models.weighed_caveats(all_caveats, all_majors) as weighed from totals)
