/*
description = "The GDP and population of states and other regions, as read. They are kept apart from countries' series."
grain = "file, concept, region and year"

[columns]
dataset = { description = "The one dataset that this row serves; NULL if it serves all." }
concept = { type = "text", description = "`gdp` or `population`." }
country = {}
region = { description = "The region, as the file spells it." }
period = {}
value = { type = "number", description = "The observation, with any thousands or millions multiplied out." }
currency = { description = "The currency of GDP." }
publisher = {}
source_file = {}
line = {}
edition = {}
*/

-- check no_duplicate_region_observation: The user's files give one value for each series, region and year.
select
    source_file, line, 'period' as column_name,
    printf(
        '%s for %s in %s is a duplicate of %s. Remove one of the rows, or name the dataset each serves.',
        concept, region, period, first_value(models.place(source_file, line)) over copies
    ) as problem
from (select *, models.region_key(country, region) as region_key from raw.region_series where publisher = 'user')
window copies as (partition by dataset, concept, country, region_key, period order by source_file, line)
qualify row_number() over copies > 1;
