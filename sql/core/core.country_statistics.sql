/*
description = "The figure chosen for each annual indicator that the marts use, where publishers overlap."
grain = "country, year, concept and currency"
key = ["country", "year", "concept", "currency"]

[columns]
country = { not_null = true }
year = { not_null = true }
concept = { type = "text", not_null = true, description = "The indicator, such as `gdp`." }
currency = { description = "The currency of GDP." }
value = { type = "number", min = 0, not_null = true, description = "The indicator's value." }
flag = { type = "text", description = "The publisher's mark on the figure." }
preference = {}
publisher = {}
series_id = { description = "The series that the figure came from." }
source_file = {}

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"
*/

-- An outturn beats a forecast; then publishers go in
-- order; then the later edition wins.
with general as (
    select *
    from core.macro_series
    where dataset is null and year is not null and scheme is null and concept <> 'government_yield_10y_pct'
),

ranked as (
    select
        country, year, concept,
        case when concept = 'gdp' then currency end as currency,
        value, flag, publisher, series_id, source_file,
        row_number() over (
            partition by country, year, concept
            order by
                models.is_forecast(publisher, flag), flag is not distinct from 'old age only',
                models.publisher_rank(publisher), edition desc, series_id desc
        ) as preference
    from general
)

select * from ranked
qualify row_number() over (partition by country, year, concept, currency order by preference) = 1;
