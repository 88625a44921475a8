/*
description = "The valuation from which each plan's funding is projected: its latest with all that is needed, else its latest."
grain = "plan"
key = ["plan_id"]

[columns]
plan_id = { not_null = true }
plan_name = {}
dataset = {}
valuation_date = { not_null = true }
latest_date = { type = "date", description = "The date of the plan's latest valuation." }
currency = {}
publisher = {}
liability = { description = "The funding liability, or else the reported one." }
discount_rate = { description = "The rate behind that liability." }
assumed_return = {}
assets = {}
smoothed_assets = {}
payroll = {}
normal_cost = {}
annual_benefits = {}
refunds = {}
expenses = {}
contributions = {}
usual_contributions = { type = "money", description = "The year's contributions at the median share of payroll of the three years before." }
member_contribution_rate = {}
funding_policy = {}
amortisation_years = {}
amortisation_method = {}
smoothing_years = {}
payroll_growth = {}
funding_date = {}
earlier_contributions = { type = "money", description = "The contributions of the year before." }
unused_payment_scale = { type = "number", description = "The liability over the value of the plan's cash flows, where they are too far apart to be used." }
caveats = {}
gap_reason = { description = "Why the plan cannot be projected." }
start_is_stale = { not_null = true }
*/

with projected as (
    select plan_id, valuation_date, bool_or(year = 1 and normal_cost is not null) as has_normal_costs
    from raw.cash_flows
    group by plan_id, valuation_date
),

corrected as (
    select
        plan_id, valuation_date,
        bool_or(column_name = 'normal_cost') as has_new_cost,
        bool_or(column_name in ('liability', 'discount_rate')) as has_new_liability,
        bool_or(column_name = 'assets') as has_new_assets
    from core.corrections
    group by plan_id, valuation_date
),

figures as (
    select
        plan_id, valuation_date, dataset, publisher, financing, excluded, twin_of, not_counted_because, indexation, liability_measure,
        assets, annual_benefits, has_normal_costs, has_new_liability, unused_payment_scale,
        projected.plan_id is not null and unused_payment_scale is null as has_payments,
        publisher = 'ppd' as is_database,
        -- A correction replaces the funding liability too, as does a reported liability that is the funding one.
        funding_liability is not null and has_new_liability is not true and liability_measure is distinct from 'funding'
            and (assumed_return is not null or not is_database) as is_apart,
        case when is_apart then funding_liability else reported_liability end as liability,
        case when is_apart then coalesce(assumed_return, reported_rate) else reported_rate end as discount_rate,
        case when not (is_database and has_new_liability is true) then assumed_return end as expected_return,
        models.ratio(smoothed_assets, assets) not between 0.5 and 2 as smoothing_is_odd,
        case when has_new_assets is not true and not (is_database and smoothing_is_odd) then smoothed_assets end as opening_smoothed_assets,
        -- A new plan's yearly flows can exceed its liability, but the database has no plan so young.
        case when is_database then 0.5 else 5 end * liability as largest_flow,
        models.usable_normal_cost(is_database and has_new_cost is not true, normal_cost, normal_cost_rate, payroll, liability) as cost,
        case
            when is_database and models.benefits_are_odd(annual_benefits, liability) then 'annual_benefits'
            when annual_benefits > largest_flow then 'annual_benefits'
            when cost > largest_flow then 'normal_cost'
            when contributions > largest_flow then 'contributions'
            when not is_database and smoothing_is_odd then 'smoothed_assets'
            when models.ratio(coalesce(expenses, 0) + coalesce(refunds, 0), liability) > 0.25 then 'expenses or refunds'
            when payroll > 0 and models.ratio(payroll, liability) not between 0.0001 and 50 then 'payroll'
        end as implausible
    from core.plans
    left join projected using (plan_id, valuation_date)
    left join corrected using (plan_id, valuation_date)
    left join models.mismatched_cash_flows() using (plan_id, valuation_date)
),

valuations as (
    select
        plan_id, valuation_date, liability, discount_rate, expected_return, opening_smoothed_assets, cost, unused_payment_scale,
        nullif(
            concat_ws(
                ', ',
                case when not coalesce(liability > 0, false) then 'liability' end,
                case when discount_rate is null then 'discount_rate' end,
                case when assets is null then 'assets' end,
                case when annual_benefits is null and not has_payments then 'annual_benefits' end,
                case when cost is null and has_normal_costs is not true then 'normal_cost' end
            ),
            ''
        ) as lacking,
        case
            when excluded or twin_of is not null then not_counted_because
            when assets = 0 and dataset = 'esa_table_29_social_security' then
                'Social security is paid as you go, and any reserve fund is not projected.'
            when assets = 0 then 'The plan has no fund.'
            when financing in ('pay_as_you_go', 'book_reserved') then 'Its financing is ' || financing || ', so it is not funded.'
            when lacking is not null then 'No valuation has all that is needed. The latest lacks: ' || lacking || '.'
            when implausible is not null then 'Its figure for ' || implausible || ' is out of all proportion. Check the unit.'
            when indexation is not null and not (is_apart and expected_return is not null) then
                'Its rate is net of indexation, and a projection needs a nominal one.'
            when is_database and not is_apart and liability_measure = 'accounting' and has_new_liability is not true then
                'The database gives only its accounting liability, which need not be at the assumed return.'
        end as gap_reason
    from figures
),

-- A plan that has since merged or closed is not projected from an earlier year.
latest as (
    select
        plan_id, max(valuation_date) as latest_date,
        arg_max(final or excluded or twin_of is not null, valuation_date) as has_ended
    from core.plans
    group by plan_id
),

chosen as (
    select
        plan_id, latest_date, has_ended,
        coalesce(max(valuation_date) filter (gap_reason is null and not has_ended), latest_date) as valuation_date
    from valuations
    join latest using (plan_id)
    group by plan_id, latest_date, has_ended
),

-- The funding liability can be stale where the reported one is not.
stale as (
    select plan_id, valuation_date, models.caveat('liability_repeated') as stale_caveat
    from figures
    where is_database
    qualify liability = lag(liability) over (partition by plan_id order by valuation_date)
),

earlier_shares as (
    select
        chosen.plan_id,
        median(models.ratio(contributions, payroll)) as usual_share,
        arg_max(contributions, earlier.valuation_date) as earlier_contributions
    from chosen
    join core.plans as earlier
        on earlier.plan_id = chosen.plan_id and year(chosen.valuation_date) - year(earlier.valuation_date) between 1 and 3
    where payroll > 0
    group by chosen.plan_id
)

select
    plan_id, plan_name, dataset, valuation_date, latest_date, currency, publisher, liability, discount_rate,
    expected_return as assumed_return, assets, opening_smoothed_assets as smoothed_assets,
    earlier_contributions, unused_payment_scale, nullif(payroll, 0) as payroll, cost as normal_cost, annual_benefits, refunds, expenses,
    contributions, usual_share * payroll as usual_contributions, member_contribution_rate, funding_policy,
    amortisation_years, amortisation_method, smoothing_years, payroll_growth, funding_date,
    -- The other plans of a publisher's database show how late this one could have reported.
    greatest(year(latest_date), case when publisher <> 'user' then median(year(latest_date)) over (partition by dataset) end)
        - year(valuation_date) > 2
        or (getvariable('this_year') - year(valuation_date) > max_age_years and not models.is_example(dataset)) as start_is_stale,
    nullif(concat_ws(' | ', case when start_is_stale then models.caveat_with('stale_start', year(valuation_date)) end, caveats, case when not contains(coalesce(caveats, ''), stale_caveat) then stale_caveat end), '') as caveats,
    coalesce(gap_reason, case when has_ended then 'This is the plan''s final valuation.' end) as gap_reason
from chosen
join valuations using (plan_id, valuation_date)
join core.plans using (plan_id, valuation_date)
cross join (select max_age_years from core.assumptions)
left join stale using (plan_id, valuation_date)
left join earlier_shares using (plan_id);
