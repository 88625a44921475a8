/*
description = "Projected payments as read."
grain = "file, plan, date and year"

[columns]
plan_id = {}
valuation_date = {}
year = { type = "integer", min = 1, description = "Years after the valuation date; 1 is the first." }
payment = {}
source_file = {}
line = {}
total_payment = { type = "money", description = "Current members' benefits in the year, with those that they have yet to earn." }
contributions = { description = "Contributions in the year that go to current members' benefits." }
expenses = {}
normal_cost = {}
payroll = {}
*/

-- check cash_flows_belong_to_a_plan: Every row names a plan and date that a plans file has.
select
    source_file, min(line) as line, 'plan_id' as column_name,
    printf(
        'no plans file has "%s" at %s. Add the plan, or write its plan_id and valuation_date as they are there.',
        plan_id, valuation_date::text
    ) as problem
from raw.cash_flows
anti join core.plans using (plan_id, valuation_date)
group by source_file, plan_id, valuation_date;

-- check years_run_one_by_one: A plan's payments run from year 1, with each year once.
select
    source_file, line, 'year' as column_name,
    case
        when year = lag(year) over years then printf(
            'year %d of "%s" is a duplicate of %s. Remove one of the rows.',
            year, plan_id, lag(models.place(source_file, line)) over years
        )
        else printf('"%s" has no row for year %d. Write every year from 1, with 0 if nothing is paid.', plan_id, year - 1)
    end as problem
from raw.cash_flows
window years as (partition by plan_id, valuation_date order by year, source_file, line)
qualify year <> lag(year, 1, 0) over years + 1;
