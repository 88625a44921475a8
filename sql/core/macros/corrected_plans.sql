-- Every valuation of every plan, from all sources, with the user's corrections applied.
create macro models.corrected_plans() as table
with published as not materialized (
    select * replace (year(valuation_date) as year) from raw.plans where publisher = 'user'
    union all by name
    select
        * replace (
            assets * coalesce(asset_share, 1) as assets,
            annual_benefits * coalesce(benefit_share, 1) as annual_benefits
        ),
        case when rate_is_assumed then
            models.caveat('rate_is_investment_return')
        end as rate_caveats
    from models.database_plans
    union all by name
    select * from models.table_29_plans()
    union all by name
    select * from models.federal_reserve_plans()
)

select
    plans.* replace (
        coalesce(fix.liability, plans.reported_liability) as reported_liability,
        coalesce(fix.discount_rate, plans.reported_rate) as reported_rate,
        plans.rate_is_assumed and fix.discount_rate is null as rate_is_assumed,
        case when fix.discount_rate is null then plans.rate_caveats end as rate_caveats,
        coalesce(fix.assets, plans.assets) as assets,
        case when fix.assets is null then plans.asset_caveats end as asset_caveats,
        case when fix.assets is null then plans.asset_share end as asset_share,
        coalesce(fix.annual_benefits, plans.annual_benefits) as annual_benefits,
        coalesce(fix.normal_cost, plans.normal_cost) as normal_cost,
        coalesce(fix.contributions, plans.contributions) as contributions,
        coalesce(fix.duration, plans.reported_duration) as reported_duration,
        coalesce(fix.indexation, plans.indexation) as indexation,
        coalesce(fix.inflation, plans.inflation, fix.indexation, plans.indexation) as inflation,
        -- Published sensitivities keep their ratio to a corrected liability.
        coalesce(
            fix.liability_rate_down,
            fix.net_liability_rate_down + coalesce(fix.assets, plans.assets),
            plans.liability_rate_down * coalesce(models.ratio(fix.liability, plans.reported_liability), 1)
        ) as liability_rate_down,
        coalesce(
            fix.liability_rate_up,
            fix.net_liability_rate_up + coalesce(fix.assets, plans.assets),
            plans.liability_rate_up * coalesce(models.ratio(fix.liability, plans.reported_liability), 1)
        ) as liability_rate_up,
        -- A twin that is given a liability of its own repeats nobody's.
        case when fix.liability is null then plans.twin_of end as twin_of,
        coalesce(fix.is_final, false) or coalesce(plans.final, false) as final
    ),
    fix.excluded_because,
    fix.excluded_because is not null as excluded,
    fix.caveats as correction_caveats
from published as plans
left join models.plan_corrections() as fix using (plan_id, valuation_date)
