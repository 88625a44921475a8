/*
description = "An actuary's tables of pay rises, withdrawal, retirement, reductions and mortality improvement, as read."
grain = "file and line"

[columns]
plan_id = {}
valuation_date = {}
assumption = { type = "text", description = "Which table the row belongs to, such as `withdrawal`." }
tier = { type = "text", description = "The tier that the table is for; NULL for every tier without its own." }
sex = {}
service = { type = "integer", min = 0, description = "Completed years of service." }
entry_age = { type = "integer", min = 0, description = "Age less service." }
years_to_unreduced = { type = "integer", min = 0, description = "Further years of work until an unreduced pension." }
age = {}
rate = { type = "fraction", description = "A yearly rate; for a reduction, the share of the pension that is paid." }
source_file = {}
line = {}
*/

-- check decrements_belong_to_members: Every row names a plan and date, and any tier, that a members file has.
with tiers as (
    select distinct plan_id, valuation_date, tier from raw.members
),

plans as (
    select plan_id, valuation_date, list(tier) filter (tier is not null) as tiers from tiers group by plan_id, valuation_date
)

select
    source_file, min(line) as line,
    case when plans.plan_id is null then 'plan_id' else 'tier' end as column_name,
    case
        when plans.plan_id is null then printf(
            'no members file has "%s" at %s. Add its members, or write its plan_id and valuation_date as they are there.',
            decrements.plan_id, decrements.valuation_date::text
        )
        else printf('no member of "%s" is in tier "%s". Write the tier as the members file does.', decrements.plan_id, tier)
    end as problem
from raw.decrements as decrements
left join plans on plans.plan_id = decrements.plan_id and plans.valuation_date = decrements.valuation_date
where plans.plan_id is null or (tier is not null and not coalesce(list_contains(tiers, tier), false))
group by source_file, decrements.plan_id, decrements.valuation_date, plans.plan_id, tier;

-- check decrements_give_one_rate: A table has one rate for each member: no row twice, and at most one layout with service and one without.
with laid_out as (
    select
        *,
        models.place(source_file, line) as place,
        [age is null, entry_age is null, years_to_unreduced is null] as layout
    from raw.decrements
),

compared as (
    select
        *,
        lag(place) over (
            partition by plan_id, valuation_date, assumption, tier, sex, service, entry_age, years_to_unreduced, age
            order by source_file, line
        ) as twin,
        first_value(layout) over parts as first_layout,
        first_value(place) over parts as first_place
    from laid_out
    window parts as (partition by plan_id, valuation_date, assumption, tier, sex, service is null order by source_file, line)
)

select
    source_file, line, 'assumption' as column_name,
    case
        when twin is not null then printf('this rate of %s is a duplicate of %s. Remove one of the rows.', assumption, twin)
        else printf(
            '%s is looked up by other columns here than in %s, so two rates could apply. Keep one of the two tables.',
            assumption, first_place
        )
    end as problem
from compared
where twin is not null or layout <> first_layout;

-- check decrements_run_one_by_one: A table has every year between its first and last, and service starts at 0. Only entry ages may skip.
with steps as (
    select
        *,
        lag(age) over (
            partition by plan_id, valuation_date, assumption, tier, sex, service, entry_age order by age
        ) as last_age,
        lag(service, 1, -1) over (
            partition by plan_id, valuation_date, assumption, tier, sex order by service, age
        ) as last_service,
        lag(years_to_unreduced) over (
            partition by plan_id, valuation_date, assumption, tier, sex order by years_to_unreduced
        ) as last_years
    from raw.decrements
),

gaps as (
    select
        *,
        case
            when service > last_service + 1 then 'service'
            when age > last_age + 1 then 'age'
            when years_to_unreduced > last_years + 1 then 'years_to_unreduced'
        end as column_name,
        1 + case column_name when 'service' then last_service when 'age' then last_age else last_years end as missing
    from steps
)

select
    source_file, line, column_name,
    printf(
        '%s has no row for %s %d. Write a rate for every single year%s.',
        assumption, column_name, missing, case when column_name = 'service' then ' of completed service, from 0' else '' end
    ) as problem
from gaps
where column_name is not null;

-- check decrements_cover_both_sexes: A table for one sex has one for the other, or for both, beside it.
select
    min(source_file) as source_file, arg_min(line, (source_file, line)) as line, 'sex' as column_name,
    printf('%s has only %s rates. Add the other sex''s, or leave sex empty if they serve for both.', assumption, min(sex)) as problem
from raw.decrements
group by plan_id, valuation_date, assumption, tier
having min(sex) = max(sex) and min(sex) <> 'total';

-- warning early_reductions_rise_with_age: A later retirement keeps no less of the pension.
select
    source_file, line, 'rate' as column_name,
    'early_reduction falls with age. Write the share of the pension that is paid, not the share that is lost.' as problem
from raw.decrements
where assumption = 'early_reduction'
qualify rate < lag(rate) over (partition by plan_id, valuation_date, tier, sex order by age);
