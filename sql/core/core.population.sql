/*
description = "Population by age. Filter on `preferred`, or on one `source`, before adding anything up."
grain = "source, country, sex, year and age band"
key = ["source", "country", "sex", "year", "age_from"]

[columns]
source = { not_null = true }
country = { not_null = true }
sex = { not_null = true }
year = { not_null = true }
age_from = { not_null = true }
age_to = {}
persons = { not_null = true }
projected = { description = "True where the number is a projection." }
publisher = {}
source_file = { not_null = true }
line = {}
preferred = { type = "boolean", description = "True for one source in each country and year." }
counted_on = {}

[[expect]]
type = "ExpectColumnValuesToBeBetween"
name = "persons_are_plausible"
description = "No age band of any country holds more than two billion people."
severity = "warning"
column = "persons"
min_value = 0
max_value = 2e9
*/

-- Each country and year prefers the best source that has it.
with files as (
    select source, country, sex, year, source_file, has_repeats, preferred.country is not null as preferred
    from models.population_files
    left join (
        select * from models.population_years qualify rank = min(rank) over (partition by country, year)
    ) as preferred using (source, country, year)
),

counts as not materialized (
    select * from raw.population join files using (source, country, sex, year, source_file)
)

select * exclude (edition, has_repeats) from counts where not has_repeats
union all
select * exclude (edition, has_repeats) from counts where has_repeats
qualify row_number() over (partition by source, country, sex, year, age_from order by line, persons) = 1;

-- check bands_run_upwards: An age band ends no earlier than it starts.
select source_file, line, printf('an age band of %s runs from %d down to %d.', country, age_from, age_to) as problem
from core.population
where age_to < age_from;
