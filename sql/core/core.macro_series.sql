/*
description = "GDP, debt and every other economic series loaded."
grain = "series, country and period"
key = ["dataset", "publisher", "series_id", "country", "period"]

[columns]
dataset = { description = "The one dataset that this row serves; NULL if it serves all." }
series_id = { not_null = true }
series_name = {}
concept = { type = "text", description = "What the series is taken for, such as `gdp`; NULL if it is not recognised, or not fit to use." }
scheme = { type = "text", description = "The scheme's code, in ESA Table 29." }
country = {}
period = { not_null = true }
value = { type = "number", not_null = true, description = "The observation, with any thousands or millions multiplied out." }
unit = { type = "text", description = "The value's unit." }
currency = {}
flag = { type = "text", description = "The publisher's mark on the observation, such as `e` for an estimate." }
publisher = {}
source_file = { not_null = true }
line = {}
year = { description = "The year of an annual observation; NULL for any other period." }
edition = {}

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "period_starts_with_a_year"
description = "Each period starts with its year, by which periods are sorted."
column = "period"
regex = "^[0-9]{4}"
*/

-- One row per series, country and period, from the latest edition that has it.
select *, case when length(period) = 4 then period::bigint end as year
from raw.series
where value is not null
qualify row_number() over (
    partition by dataset, publisher, series_id, country, period order by edition desc, source_file desc, line, value
) = 1;
