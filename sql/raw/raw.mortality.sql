/*
description = "Life tables as read."
grain = "file, table, sex, year and age"

[columns]
table_id = {}
table_name = {}
country = {}
sex = {}
year = { description = "The year that the table describes, or the middle of its period: its vintage." }
age = {}
qx = {}
projected = {}
publisher = {}
source_file = {}
line = {}
insured_lives = {}
pair_key = {}
edition = {}
*/

-- check ages_run_one_by_one: A user's life table has each age once, with none left out.
select
    source_file, line, 'age' as column_name,
    case
        when age = lag(age) over ages then printf(
            'age %d of "%s" (%s) is a duplicate of %s. Remove one of the rows.',
            age, table_id, sex, lag(models.place(source_file, line)) over ages
        )
        else printf(
            '"%s" (%s) jumps from age %d to %d. Write a row for every single year of age.',
            table_id, sex, lag(age) over ages, age
        )
    end as problem
from raw.mortality
where publisher = 'user'
window ages as (partition by table_id, sex, year order by age, source_file, line)
qualify age <> lag(age) over ages + 1;

-- check table_ids_are_distinct: A user's life table does not take the id of a publisher's.
select
    source_file, min(line) as line, 'table_id' as column_name,
    printf('"%s" is already the id of a published table. Write another.', table_id) as problem
from raw.mortality
where publisher = 'user' and table_id in (select table_id from raw.mortality where publisher <> 'user')
group by source_file, table_id;
