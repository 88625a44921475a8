/*
description = "Plans' disclosures as read."
grain = "file, plan and date"

[columns]
dataset = {}
plan_id = {}
plan_name = {}
country = {}
valuation_date = {}
year = { description = "The year whose totals the row belongs to: the fiscal year, else the valuation date's." }
currency = {}
discount_currency = {}
financing = {}
reported_liability = {}
reported_rate = {}
rate_is_assumed = {}
indexation = {}
reported_duration = {}
assets = {}
annual_benefits = {}
liability_rate_down = {}
liability_rate_up = {}
normal_cost = {}
contributions = {}
liability_measure = {}
curve_id = { description = "The plan's own discount curve." }
mortality_table = {}
improvement_scale = {}
part_of = {}
note = {}
publisher = {}
source_file = {}
line = {}
family = { optional_input = true }
inflation = { optional_input = true }
state = { optional_input = true }
final = { optional_input = true }
date_is_assumed = { type = "boolean", description = "True where the publisher gives only the year." }
edition = {}
payroll = { optional_input = true }
normal_cost_rate = { optional_input = true }
member_contribution_rate = { optional_input = true }
refunds = { optional_input = true }
expenses = { optional_input = true }
funding_liability = { optional_input = true }
funding_date = {}
assumed_return = { optional_input = true }
smoothed_assets = { optional_input = true }
smoothing_years = { optional_input = true }
funding_policy = {}
amortisation_years = { optional_input = true }
amortisation_method = {}
payroll_growth = { optional_input = true }
municipal_rate = { optional_input = true }
full_name = { optional_input = true, type = "text", description = "The plan's name in full, by which the report's search finds it too." }
*/

-- check no_duplicate_plan_and_date: A plan has one row for each valuation date, in all files together.
with repeated as (
    select plan_id, valuation_date
    from raw.plans
    group by plan_id, valuation_date
    having count(*) > 1 and bool_or(publisher = 'user')
)

select
    source_file, line, 'plan_id' as column_name,
    printf(
        '"%s" at %s is a duplicate of %s. Remove one of the rows, or write another plan_id or valuation_date. '
        || 'A mapping can join several columns into a plan_id.',
        plan_id, valuation_date::text, first_value(models.place(source_file, line)) over copies
    ) as problem
from raw.plans
semi join repeated using (plan_id, valuation_date)
window copies as (partition by plan_id, valuation_date order by publisher = 'user', source_file, line)
qualify row_number() over copies > 1;

-- check no_plan_is_part_of_itself: No chain of part_of leads back to where it began.
with recursive links as (
    select distinct plan_id, part_of from raw.plans where part_of is not null
),

wholes (plan_id, whole) as (
    select plan_id, part_of from links
    union
    select wholes.plan_id, links.part_of from wholes join links on links.plan_id = wholes.whole
)

select
    source_file, line, 'part_of' as column_name,
    printf('"%s" makes %s a part of itself. Leave part_of empty for the largest plan.', part_of, plan_id) as problem
from raw.plans
where part_of is not null and plan_id in (select plan_id from wholes where plan_id = whole);

-- check part_of_names_a_plan: A plan can be part only of a plan in its own dataset and country.
select
    source_file, line, 'part_of' as column_name,
    printf(
        '"%s" is not a plan of %s in dataset %s. Write the plan_id of the larger plan, or leave the cell empty.',
        part_of, country, dataset
    ) as problem
from raw.plans as part
where part_of is not null and not exists (
    select 1 from raw.plans as whole
    where whole.plan_id = part.part_of and whole.dataset = part.dataset and whole.country = part.country
);
