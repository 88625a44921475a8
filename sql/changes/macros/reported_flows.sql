-- Each plan's flows in each year that reports any. In Table 29, contributions stand in for the normal cost.
create macro models.reported_flows() as table
with of_plans as (
    select
        plan_id, valuation_date, currency,
        models.usable_normal_cost(publisher = 'ppd', normal_cost, normal_cost_rate, payroll, reported_liability) as normal_cost,
        case when (publisher = 'ppd' and contributions > 0.5 * reported_liability) is not true then contributions end as contributions,
        case when (publisher = 'ppd' and models.benefits_are_odd(annual_benefits, reported_liability)) is not true then annual_benefits end
            as benefits
    from core.plans
),

of_table_29 as (
    select
        models.table_29_plan_id(country, scheme) as plan_id, make_date(year::int, 12, 31) as valuation_date, flows.currency,
        flows.contributions as normal_cost,
        -- An imputed contribution is never paid.
        list_sum([employer_contributions, household_contributions]) as contributions,
        flows.benefits, flows.reforms
    from marts.entitlement_flows as flows
    join core.entitlement_accounts using (country, year, scheme)
)

select
    plan_id, valuation_date, currency, reforms,
    coalesce(of_plans.normal_cost, of_table_29.normal_cost) as normal_cost,
    coalesce(of_plans.contributions, of_table_29.contributions) as contributions,
    coalesce(of_plans.benefits, of_table_29.benefits) as benefits
from of_plans
full join of_table_29 using (plan_id, valuation_date, currency)
