/*
description = "Plans that belong in a year's total but have no figures for that year."
grain = "plan and year"
key = ["dataset", "country", "plan_id", "year"]

[columns]
dataset = {}
country = {}
plan_id = { not_null = true }
year = { not_null = true }
nearest_date = { type = "date", not_null = true, description = "The plan's nearest valuation, which gives its weight in coverage." }
*/

-- One row per plan and year for which the plan has no figures, though it belongs in its dataset's total.
-- A publisher's database is a panel, so each of its plans belongs in every year. A user's plan belongs from its first
-- year, or its parts' first. Only a row marked final closes a plan: late reporting is usual in the latest year.
with recursive years as (
    select dataset, country, year, count(*) over (partition by dataset, country order by year desc) as years_from_here
    from (select distinct dataset, country, year from core.plans)
),

part_years (dataset, country, plan_id, year) as (
    select dataset, country, part_of, min(year) from core.plans where part_of is not null group by dataset, country, part_of
    union
    select part_years.dataset, part_years.country, plans.part_of, part_years.year
    from part_years
    join core.plans as plans using (dataset, country, plan_id)
    where plans.part_of is not null
),

spans as (
    select
        dataset, country, plan_id, count(distinct year) as years_given,
        case when bool_and(publisher = 'user') then min(year) else 0 end as own_first_year
    from core.plans
    group by dataset, country, plan_id
),

-- Most plans have every year, and need no search.
incomplete as (
    select dataset, country, plan_id, least(own_first_year, parts_first_year) as first_year
    from spans
    left join (
        select dataset, country, plan_id, min(year) as parts_first_year from part_years group by dataset, country, plan_id
    ) using (dataset, country, plan_id)
    left join (select * rename (year as own_first_year) from years) using (dataset, country, own_first_year)
    where years_given < coalesce(years_from_here, 9999) or parts_first_year < own_first_year
),

valuations as (
    select dataset, country, plan_id, year, valuation_date, final, excluded, twin_of, part_of, publisher, financing,
        reported_liability
    from core.plans
    semi join incomplete using (dataset, country, plan_id)
),

gaps as (
    select dataset, country, plan_id, year
    from incomplete
    join years using (dataset, country)
    anti join valuations using (dataset, country, plan_id, year)
    where year >= first_year
),

absences as (
    select
        dataset, country, plan_id, gaps.year, valuation_date as nearest_date, twin_of, part_of, publisher, financing,
        reported_liability,
        arg_max(final, valuation_date) filter (valuations.year < gaps.year) over gap as has_closed
    from gaps
    join valuations using (dataset, country, plan_id)
    window gap as (partition by dataset, country, plan_id, gaps.year)
    qualify row_number() over (
        gap order by excluded, abs(valuations.year - gaps.year), valuation_date desc
    ) = 1
),

expected as (
    select * from absences
    where not coalesce(has_closed, false) and reported_liability is distinct from 0 and twin_of is null and not models.is_example(dataset)
        -- A blank for Table 29's unfunded employees' schemes means that they are not reported apart. But where funded
        -- schemes alone would make a total, their small deficit must not pass for that of all employees.
        and (
            not (dataset = 'esa_table_29' and publisher <> 'user' and financing = 'pay_as_you_go')
            or (country, year) in (select country, year from core.plans where dataset = 'esa_table_29' and assets is not null)
        )
)

-- A part is not missed where its whole is there, or is missed itself.
select dataset, country, plan_id, year, nearest_date
from expected as part
where not exists (
    select 1
    from (select dataset, plan_id, year from core.plans union all select dataset, plan_id, year from expected) as whole
    where whole.dataset = part.dataset and whole.plan_id = part.part_of and whole.year = part.year
);
