/*
description = "Life tables as published."
grain = "table, sex, year and age"
key = ["table_id", "sex", "year", "age"]
never_empty = true

[columns]
table_id = { not_null = true }
table_name = {}
country = {}
sex = { not_null = true }
year = { description = "The year that the table describes, or the middle of its period: its vintage." }
age = { not_null = true }
qx = { not_null = true }
projected = {}
publisher = {}
source_file = { not_null = true }
line = {}
insured_lives = {}

[[expect]]
type = "ExpectTableRowCountToBeBetween"
name = "built_in_tables_are_there"
description = "There are at least 25,000 rates, as the built-in life tables alone have more."
min_value = 25000

[[expect]]
type = "ExpectColumnDistinctValuesToContainSet"
name = "both_sexes_are_there"
description = "There are rates for men and for women."
column = "sex"
value_set = ["male", "female"]

[[expect]]
type = "ExpectColumnMedianToBeBetween"
name = "typical_death_rate_is_plausible"
description = "The median chance of dying within a year is between 0.01% and 50%."
severity = "warning"
column = "qx"
min_value = 0.0001
max_value = 0.5
*/

-- An observation beats a projection, and then the later edition wins.
with files as (
    select
        table_id, sex, year, source_file,
        row_number() over (partition by table_id, sex, year order by projected, edition desc, source_file desc) as rank,
        publisher,
        size > ages as has_repeats
    from (
        select
            table_id, sex, year, source_file, publisher, bool_and(projected) as projected, max(edition) as edition,
            count(*) as size, count(distinct age) as ages
        from raw.mortality
        group by table_id, sex, year, source_file, publisher
    )
),

-- A publisher's table for one year comes whole from one file.
-- The UN's tables have millions of rows, which are quicker to read again than to hold.
chosen as not materialized (
    select mortality.*, has_repeats
    from raw.mortality as mortality
    join files
        on files.table_id = mortality.table_id
        and files.sex = mortality.sex
        and files.year is not distinct from mortality.year
        and files.source_file = mortality.source_file
    where rank = 1 or files.publisher = 'user'
),

published as not materialized (
    select * from chosen where not has_repeats
    union all
    -- An archive may hold a table twice.
    select * from chosen where has_repeats
    qualify row_number() over (partition by table_id, sex, year, age order by line, qx) = 1
)

select * exclude (pair_key, edition, has_repeats) from published
union all by name
select * from models.counted_death_rates anti join files using (table_id, sex, year)
union all by name
-- The borrowed sex has no country, so that a table of one region or people does not become its country's.
select published.* exclude (pair_key, edition, has_repeats) replace (pairs.id as table_id, null as country, null as line)
from published
join models.other_sexes() as pairs on pairs.other_id = published.table_id;
