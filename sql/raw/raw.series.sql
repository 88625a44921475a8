/*
description = "Economic series as read."
grain = "file, series, country and period"

[columns]
dataset = { description = "The one dataset that this row serves; NULL if it serves all." }
series_id = {}
series_name = {}
concept = { type = "text", description = "What the series is taken for, such as `gdp`; NULL if it is not recognised, or not fit to use." }
scheme = { type = "text", description = "The scheme's code, in ESA Table 29." }
country = {}
period = {}
value = { type = "number", description = "The observation, with any thousands or millions multiplied out." }
unit = { type = "text", description = "The value's unit." }
currency = {}
flag = { type = "text", description = "The publisher's mark on the observation, such as `e` for an estimate." }
publisher = {}
source_file = {}
line = {}
edition = {}
*/

-- check no_duplicate_observation: The user's files give one value for each series, country and period.
select
    source_file, line, 'period' as column_name,
    printf(
        '%s for %s in %s is a duplicate of %s. Remove one of the rows, or name the dataset each serves.',
        series_id, country, period, first_value(models.place(source_file, line)) over copies
    ) as problem
from raw.series
where publisher = 'user'
window copies as (partition by dataset, series_id, country, period order by source_file, line)
qualify row_number() over copies > 1;
