/*
description = "The latest market quote in each country's present currency, for OECD members and countries with a pension debt."
grain = "country and market basis with a quote"
key = ["country", "basis"]

[columns]
country = { not_null = true }
basis = { not_null = true }
discount_rate = { not_null = true }
curve_id = {}
quote_date = {}
quote_source = {}
note = {}
*/

-- One row per country and market basis: the latest quote in the country's present currency.
with countries as (
    select country, currency, list(dataset) filter (not models.is_paper(dataset)) as datasets
    from core.countries
    left join models.country_parts using (country)
    where is_oecd or dataset is not null
    group by country, currency
)

select
    countries.country, basis,
    annual_rate as discount_rate, curve_id, observation_date as quote_date, source_file as quote_source, note
from countries
join models.market_quotes() as quotes
    on models.quote_applies(quotes.currency, quotes.country, countries.currency, countries.country)
where quotes.dataset is null or list_contains(datasets, quotes.dataset)
qualify row_number() over (partition by countries.country, basis order by rank_for_today) = 1;
