/*
description = "Each plan's published flows, summed over the time between two of its valuations."
grain = "plan and pair of valuations"
key = ["plan_id", "from_date", "to_date"]

[columns]
plan_id = { not_null = true }
from_date = { not_null = true }
to_date = { not_null = true }
years = { type = "years", min = 0, not_null = true, description = "The time between the two, to the nearest month." }
normal_cost = { description = "The cost of the rights earned; for Table 29, its contributions." }
contributions = { description = "Contributions paid in." }
benefits = { type = "money", description = "Benefits paid." }
reforms = { type = "money", description = "The reforms of the years that report them." }
reform_years = {}
flows_are_estimated = { not_null = true }
*/

with periods as (
    select plan_id, from_date, to_date, currency, models.month_number(to_date) - models.month_number(from_date) as months
    from (select distinct plan_id, from_date, to_date from models.valuation_pairs())
    join (select plan_id, valuation_date as to_date, currency from core.plans) using (plan_id, to_date)
),

reported as (
    select * from models.reported_flows() where coalesce(normal_cost, contributions, benefits, reforms) is not null
),

-- Most periods are one year, whose closing valuation gives every flow that the plan has at all.
whole as (
    select
        periods.plan_id, from_date, to_date, closing.normal_cost, closing.contributions, closing.benefits, closing.reforms,
        (closing.reforms is not null)::int as reform_years, false as flows_are_estimated
    from periods
    left join (select * rename (valuation_date as from_date) from reported) as opening using (plan_id, from_date, currency)
    left join (select * rename (valuation_date as to_date) from reported) as closing using (plan_id, to_date, currency)
    where months = 12
        and (closing.normal_cost is not null or opening.normal_cost is null)
        and (closing.contributions is not null or opening.contributions is null)
        and (closing.benefits is not null or opening.benefits is null)
),

-- For the others, each figure reported from the opening date to the closing one, by its months after the opening.
figures as (
    unpivot (
        select
            plan_id, from_date, to_date, months, models.month_number(valuation_date) - models.month_number(from_date) as month,
            normal_cost, contributions, benefits, reforms
        from periods
        anti join whole using (plan_id, from_date, to_date)
        join reported using (plan_id, currency)
        where valuation_date between from_date and to_date
    )
    on normal_cost, contributions, benefits, reforms into name flow value amount
),

-- Years are counted back from the closing date, and the first may be only part of one.
neighbours as (
    select
        plan_id, from_date, to_date, flow, year_end, least(year_end / 12, 1) as share_of_year,
        max({month: month, amount: amount}) filter (month <= year_end) as earlier,
        min({month: month, amount: amount}) filter (month >= year_end) as later
    from (select *, unnest(range(months, 0, -12)) as year_end from figures where flow <> 'reforms')
    group by plan_id, from_date, to_date, flow, year_end
),

filled as (
    select
        plan_id, from_date, to_date, flow,
        share_of_year * coalesce(
            earlier.amount + (later.amount - earlier.amount) * models.ratio(year_end - earlier.month, later.month - earlier.month),
            earlier.amount,
            later.amount
        ) as amount,
        share_of_year < 1 or earlier.month is distinct from year_end as is_estimated
    from neighbours
    union all
    -- Reforms are never filled in.
    select plan_id, from_date, to_date, flow, amount, false from figures where flow = 'reforms' and month > 0
),

summed as (
    select
        plan_id, from_date, to_date,
        models.total(case when flow = 'normal_cost' then amount end) as normal_cost,
        models.total(case when flow = 'contributions' then amount end) as contributions,
        models.total(case when flow = 'benefits' then amount end) as benefits,
        models.total(case when flow = 'reforms' then amount end) as reforms,
        count(*) filter (flow = 'reforms') as reform_years,
        bool_or(is_estimated) as flows_are_estimated
    from filled
    group by plan_id, from_date, to_date
)

select
    plan_id, from_date, to_date, months / 12 as years, normal_cost, contributions, benefits, reforms,
    coalesce(reform_years, 0) as reform_years,
    coalesce(flows_are_estimated, false) as flows_are_estimated
from periods
left join (select * from whole union all by name select * from summed) using (plan_id, from_date, to_date);
