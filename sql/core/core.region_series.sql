/*
description = "The GDP and population of states and other regions, from each publisher. None is ever taken for a country's."
grain = "publisher, concept, region and year"
key = ["dataset", "publisher", "concept", "country", "region_key", "year"]

[columns]
dataset = { description = "The one dataset that this row serves; NULL if it serves all." }
concept = { type = "text", values = ["gdp", "population"], not_null = true, description = "What the figure measures." }
country = { not_null = true }
region_key = { not_null = true }
region = { not_null = true, description = "The region, as the file spells it." }
year = { not_null = true }
value = { type = "number", min = 0, not_null = true, description = "GDP at current prices, or the number of people." }
currency = { description = "The currency of GDP." }
publisher = {}
source_file = { not_null = true }
line = {}
*/

-- One row per publisher, concept, region and year, from the latest edition that has it.
select dataset, concept, country, region_key, region, period::bigint as year, value, currency, publisher, source_file, line
from (select *, models.region_key(country, region) as region_key from raw.region_series)
qualify row_number() over (
    partition by dataset, publisher, concept, country, region_key, period order by edition desc, source_file desc, line, value
) = 1;
