/*
description = "The region of each plan that names a state in any year."
grain = "plan and valuation date"
key = ["plan_id", "valuation_date"]

[columns]
plan_id = { not_null = true }
valuation_date = { not_null = true }
dataset = { not_null = true }
country = { not_null = true }
region = { not_null = true }
region_key = { not_null = true }
earlier_region = { type = "text", description = "The region at the plan's valuation before." }
*/

with spellings as (
    select
        dataset, country, state, region_key,
        coalesce(known_code, min(state) over (partition by dataset, country, region_key)) as region
    from (
        select *, models.region_key(country, state) as region_key
        from (select distinct dataset, country, state from core.plans where state is not null)
    )
    left join models.known_regions() on known_country = country and known_code = region_key
    where region_key is not null
),

named as (
    select plan_id, valuation_date, dataset, country, region, region_key
    from core.plans
    join spellings using (dataset, country, state)
),

-- A year that leaves the state blank would otherwise drop out of the region's total unseen.
-- It takes the region of the plan's nearest year.
blank as (
    select plan_id, valuation_date, dataset, country
    from core.plans
    semi join named using (plan_id)
    anti join named using (plan_id, valuation_date)
),

filled as (
    select blank.*, region, region_key
    from blank
    join named using (plan_id, dataset, country)
    qualify row_number() over (
        partition by plan_id, blank.valuation_date order by abs(named.valuation_date - blank.valuation_date), named.valuation_date
    ) = 1
)

select *, lag(region) over (partition by plan_id order by valuation_date) as earlier_region
from (select * from named union all select * from filled);

-- warning regions_are_spelt_one_way: No plan changes its region, and every US state is one that we know.
select source_file, line, 'state' as column_name, min(problem) as problem
from (
    select
        plan_id, valuation_date,
        case
            when earlier_region <> region then
                printf('%s moves from %s to %s, and leaves the first total. If they are one region, spell it one way.', plan_id, earlier_region, region)
            when country = 'USA' and region not in (select known_code from models.known_regions()) then
                printf('%s is no US state that we know, so it has a total of its own. Write a name or a postal code.', region)
        end as problem
    from models.plan_regions
)
join core.plans using (plan_id, valuation_date)
where problem is not null
group by source_file, line;
