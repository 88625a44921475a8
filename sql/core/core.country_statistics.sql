/*
description = "The figure chosen for each annual indicator that we recognise, where publishers overlap."
grain = "country, year, concept and currency"
key = ["country", "year", "concept", "currency"]

[columns]
country = { not_null = true }
year = { not_null = true }
concept = { type = "text", not_null = true, description = "The indicator, such as `gdp`, `consumer_inflation_pct` or `total_population`." }
currency = { description = "The currency of GDP." }
value = { type = "number", min = -100, not_null = true, description = "The indicator's value. Only `consumer_inflation_pct` can be negative." }
flag = { type = "text", description = "The publisher's mark on the figure. The IMF's `e` marks a forecast." }
preference = {}
publisher = {}
series_id = { description = "The series that the figure came from." }
source_file = {}
doubt = {}

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"
*/

-- A figure that cannot be right is left out.
select chosen.* exclude (line), caveat as doubt
from models.chosen_statistics() as chosen
left join models.statistic_doubts as doubts
    on doubts.dataset is null and doubts.country = chosen.country and doubts.year = chosen.year
    and doubts.concept = chosen.concept and doubts.currency is not distinct from chosen.currency
where is_withheld is not true;

-- check only_inflation_is_negative: No indicator but inflation is below 0.
select source_file, printf('%s of %s in %d is negative.', concept, country, year) as problem
from core.country_statistics
where value < 0 and concept <> 'consumer_inflation_pct';
