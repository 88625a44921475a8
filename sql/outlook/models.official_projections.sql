/*
description = "The whole and plausible paths of public pensions in the latest edition of each official projection."
grain = "country, publisher, flow and year"
key = ["country", "publisher", "flow", "year"]

[columns]
country = { not_null = true }
publisher = { not_null = true, values = ["ageing_report", "oecd"], description = "Whose projection it is." }
flow = { type = "text", not_null = true, values = ["spending", "contributions"], description = "What is projected. Spending is gross of tax." }
year = { not_null = true }
pct_gdp = { type = "pct_gdp", not_null = true, min = 0, max = 50, description = "The projected figure." }
source_file = { not_null = true }
*/

-- models.projection_faults says why any other path is left out.
select distinct country, publisher, flow, year, pct_gdp, source_file
from raw.projections
semi join (select * from models.projection_paths() where fault is null) using (source_file, country, flow)
order by all;
