/*
description = "Rates at which mortality is expected to fall."
grain = "scale, sex, year and age"
key = ["scale_id", "sex", "year", "age"]
never_empty = true

[columns]
scale_id = { not_null = true }
scale_name = {}
sex = { not_null = true }
year = { description = "The year of the improvement; NULL if the scale holds in all years." }
age = { not_null = true }
improvement_rate = { not_null = true }
publisher = {}
source_file = { not_null = true }
line = {}

[[expect]]
type = "ExpectColumnDistinctValuesToContainSet"
name = "built_in_scale_is_there"
description = "The built-in scale mp-2020 is there."
column = "scale_id"
value_set = ["mp-2020"]

[[expect]]
type = "ExpectColumnMedianToBeBetween"
name = "typical_improvement_is_plausible"
description = "The median yearly fall in death rates is between -2% and 5%."
severity = "warning"
column = "improvement_rate"
min_value = -0.02
max_value = 0.05
*/

-- One row per scale, sex, year and age, from the latest edition that has it.
with published as (
    select * from raw.improvements
    qualify row_number() over (partition by scale_id, sex, year, age order by edition desc, source_file desc, line) = 1
)

select * exclude (pair_key, edition) from published
union all
select published.* exclude (pair_key, edition) replace (pairs.id as scale_id, null as line)
from published
join models.other_sexes() as pairs on pairs.other_id = published.scale_id;
