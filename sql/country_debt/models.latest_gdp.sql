/*
description = "Each country's latest actual GDP, in its own currency if that is loaded. It turns shares of GDP into today's money."
grain = "country with an actual GDP"
key = ["country"]

[columns]
country = { not_null = true }
gdp_year = { not_null = true }
currency = { description = "The currency of GDP." }
gdp = { not_null = true }
gdp_publisher = { type = "text", description = "Whose GDP it is." }
gdp_source = {}
doubt = {}
*/

-- A country that has just changed its currency has its last GDP in the old one, which is that of its plans.
with own_currencies as (
    select country, currency from core.countries
    union
    select country, currency from core.plans semi join models.country_parts using (country, dataset)
)

select country, year as gdp_year, currency, value as gdp, publisher as gdp_publisher, source_file as gdp_source, doubt
from models.outturns()
left join (select *, true as is_own from own_currencies) using (country, currency)
where concept = 'gdp'
qualify row_number() over (partition by country order by is_own nulls last, year desc, preference) = 1;
