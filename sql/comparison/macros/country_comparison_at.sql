-- The comparison at any flat rate: select * from marts.country_comparison_at(0.052).
-- Each country with a figure at 4.5% keeps its standing, plans, scope, fund and caveats.
create macro marts.country_comparison_at(rate) as table
with rated as (
    select
        compared.country, part, plan_id, valuation_date, moved.liability_pct_gdp, base_rate, terms.duration, decay,
        models.same_real_rate(rate::double, reference_inflation, compared.inflation) as adjusted_rate
    from (select * from models.compared_plans where basis = 'fixed_4_5') as compared
    join marts.revalue_at(rate) as moved using (plan_id, valuation_date)
    join models.valuation_terms as terms using (plan_id, valuation_date)
),

streams as (
    select
        plan_id, valuation_date,
        models.ratio(
            models.total(models.discounted(payment, year, adjusted_rate)), models.total(models.discounted(payment, year, rate::double))
        ) as stream_factor
    from marts.plan_payments
    join rated using (plan_id, valuation_date)
    group by plan_id, valuation_date
),

adjusted_parts as (
    select
        country, part,
        models.total(liability_pct_gdp) as plain,
        models.total(liability_pct_gdp * models.real_rate_factor(rate::double, adjusted_rate, stream_factor, base_rate, duration, decay))
            as adjusted,
        coalesce(models.ratio(adjusted, plain), 1) as scaling
    from rated
    left join streams using (plan_id, valuation_date)
    group by country, part
),

totals as (
    select
        country,
        sum(debt) as debt,
        sum(adjusted - plain) as adjustment,
        case when bool_and(has_range) then sum(models.widen(low, assets_pct_gdp, scaling / widening)) end as low,
        case when bool_and(has_range) then sum(models.widen(high + omitted, assets_pct_gdp, scaling * widening)) end as high,
        bool_or(inflation_is_high) as inflation_is_high,
        max(gap_reason) as no_figure_because
    from models.parts_at(rate)
    join adjusted_parts using (country, part)
    group by country
),

figures as (
    select
        at_4_5.*, totals.* exclude (country),
        case when no_figure_because is null then coalesce(already_deducted_pct_gdp, 0) end as added_back,
        debt + added_back + adjustment - reserve_fund_pct_gdp as net,
        net is not null and standing = 'official' as is_ranked,
        models.caveat_with('inflation_adjusted', printf('%+.1f', inflation_adjustment_pct_gdp)) as adjustment_at_4_5,
        models.caveat_with('inflation_adjusted', printf('%+.1f', adjustment)) as adjustment_at_rate,
        case when inflation_is_high then 'For some or all plans: ' || models.inflation_caveat() end as high_inflation
    from (select * from marts.country_comparison where basis = 'fixed_4_5' and net_pct_gdp is not null) as at_4_5
    join totals using (country)
    left join (select country, already_deducted_pct_gdp from models.country_funds where basis = 'fixed_4_5') using (country)
)

select
    country, country_name, rate::double as discount_rate, source_year, as_of, standing,
    debt + added_back as gross_pct_gdp,
    case when net is not null then adjustment end as inflation_adjustment_pct_gdp,
    reserve_fund_pct_gdp,
    net as net_pct_gdp,
    low + added_back - reserve_fund_pct_gdp as net_low_pct_gdp,
    high + added_back - reserve_fund_pct_gdp as net_high_pct_gdp,
    case when is_ranked then rank() over (partition by is_ranked order by net desc) end as rank,
    case when is_ranked then count(*) over (partition by is_ranked) end as ranked_count,
    case when is_ranked then median(net) over (partition by is_ranked) end as median_pct_gdp,
    figures.currency,
    net / 100 * gdp as net_amount,
    models.ratio(net / 100 * gdp, population) as net_per_head,
    figures.gdp_year, scope, sources,
    nullif(concat_ws(
        ' | ',
        replace(main_caveats, adjustment_at_4_5, adjustment_at_rate),
        case when not contains(coalesce(main_caveats, ''), models.inflation_caveat()) then high_inflation end
    ), '') as main_caveats,
    nullif(concat_ws(
        ' | ',
        replace(caveats, adjustment_at_4_5, adjustment_at_rate),
        case when not contains(coalesce(caveats, ''), models.inflation_caveat()) then high_inflation end
    ), '') as caveats,
    no_figure_because as gap_reason
from figures
left join (select country, gdp, population from models.country_sizes) using (country)
