/*
description = "Deaths, and the years lived in which they occurred."
grain = "table, sex, year and age"
key = ["table_id", "sex", "year", "age"]

[columns]
table_id = { not_null = true }
table_name = {}
country = {}
sex = { not_null = true }
year = { not_null = true }
age = { not_null = true }
deaths = { type = "number", unit = "persons", min = 0, description = "Deaths in the year. A publisher's adjustments leave fractions." }
exposure = { type = "number", unit = "person-years", min = 0, description = "Years lived in the year at that age." }
publisher = {}
deaths_source = { type = "text", description = "The file that the deaths came from." }
exposure_source = { type = "text", description = "The file that the exposure came from." }

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "deaths_are_mostly_below_exposure"
description = "Deaths exceed the years lived in at most a quarter of the rows, as they may at the oldest ages."
severity = "warning"
column_A = "exposure"
column_B = "deaths"
or_equal = true
ignore_row_if = "either_value_is_missing"
mostly = 0.75
*/

-- One row per table, sex, year and age, from the latest edition that has it.
with counts as (
    select * from raw.death_counts
    qualify row_number() over (
        partition by table_id, sex, year, age, measure order by edition desc, source_file desc, line, value
    ) = 1
)

select
    table_id, sex, year, age, min(table_name) as table_name, min(country) as country, min(publisher) as publisher,
    max(value) filter (measure = 'deaths') as deaths,
    max(value) filter (measure = 'exposure') as exposure,
    max(source_file) filter (measure = 'deaths') as deaths_source,
    max(source_file) filter (measure = 'exposure') as exposure_source
from counts
group by table_id, sex, year, age;
