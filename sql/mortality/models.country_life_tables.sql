/*
description = "The life table nearest to each year in which a country has plans."
grain = "country, year and kind of dataset"
key = ["country", "year", "sealed"]

[columns]
country = { not_null = true }
year = { not_null = true }
sealed = { type = "boolean", not_null = true, description = "True for the paper's plans, which take the built-in tables first." }
table_id = { not_null = true, description = "The table, as `table@year` unless that year is its latest." }
published_id = { type = "text", not_null = true, description = "The table's id in core.mortality_rates." }
table_year = { type = "integer", description = "The year that the table describes." }
insured_lives = { description = "True if the country has no table of its population." }
*/

-- One row per country and year with plans: the observed life table nearest to that year. The user's own comes first.
-- The paper's plans are sealed off from downloads wherever a built-in table can serve.
with years as (
    select
        table_id, country, publisher, year as table_year,
        coalesce(bool_or(insured_lives), false) as insured_lives,
        min(age) <= 25 and max(age) >= 80 as covers_working_life
    from core.mortality_rates
    where country is not null and projected is not true and country in (select country from core.plans)
    group by table_id, country, publisher, year
    having count(distinct sex) > 1 or min(sex) = 'total'
),

latest_years as (
    select table_id, min(year) as lowest, max(year) as highest from models.life_tables group by table_id
),

wanted as (
    select distinct country, year, models.is_paper(dataset) as sealed from core.plans
)

select
    country, year, sealed, table_year, insured_lives,
    table_id as published_id,
    case
        when table_year is null or (table_year = lowest and table_year = highest) then table_id
        else table_id || '@' || table_year
    end as table_id
from wanted
join years using (country)
left join latest_years using (table_id)
qualify row_number() over (
    partition by country, year, sealed
    order by
        insured_lives, sealed and publisher <> 'soa', publisher <> 'user', not (covers_working_life or publisher = 'user'),
        abs(table_year - year), models.publisher_rank(publisher), table_year desc, published_id
) = 1;
