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
blank as (
    select plan_id, valuation_date, dataset, country
    from core.plans
    semi join named using (plan_id)
    anti join named using (plan_id, valuation_date)
)

select * from named
union all
select blank.*, region, region_key
from blank
join named using (plan_id, dataset, country)
qualify row_number() over (
    partition by plan_id, blank.valuation_date order by abs(named.valuation_date - blank.valuation_date), named.valuation_date
) = 1;
