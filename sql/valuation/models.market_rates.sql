/*
description = "The market quote that applies on each valuation date."
grain = "basis, dataset, country, currency and date with a quote"
key = ["basis", "dataset", "country", "discount_currency", "valuation_date"]

[columns]
basis = { not_null = true }
dataset = {}
country = {}
discount_currency = { description = "The currency of the quote." }
valuation_date = {}
discount_rate = { not_null = true }
curve_id = {}
quote_date = {}
quote_source = {}
note = {}
*/

-- One row per basis, dataset, country, currency and valuation date that has a recent enough quote.
with wanted as (
    select distinct dataset, country, discount_currency, valuation_date from core.plans
)

select
    basis, wanted.*,
    annual_rate as discount_rate, curve_id, observation_date as quote_date, source_file as quote_source, note
from wanted
cross join core.assumptions
join models.market_quotes() as quotes
    on models.quote_applies(quotes.currency, quotes.country, wanted.discount_currency, wanted.country)
    and observation_date <= valuation_date
    and valuation_date - observation_date <= max_quote_age_days
    and coalesce(quotes.dataset = wanted.dataset, true)
qualify row_number() over (
    partition by basis, wanted.dataset, wanted.country, discount_currency, valuation_date
    order by rank_for_a_valuation
) = 1;
