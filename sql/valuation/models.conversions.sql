/*
description = "Exchange rates on each valuation date, and GDP in the plan's currency."
grain = "dataset, country, currency and valuation date"
key = ["dataset", "country", "currency", "valuation_date", "year"]

[columns]
dataset = { not_null = true }
country = {}
currency = {}
valuation_date = {}
year = { description = "The year whose totals the row belongs to: the fiscal year, else the valuation date's." }
gdp = {}
gdp_source = {}
eur_per_unit = {}
usd_per_unit = {}
gdp_caveat = { type = "text", description = "What qualifies the figure for GDP." }
*/

-- One row per dataset, country, currency and valuation date: exchange rates, and GDP in that currency.
with wanted as (
    select distinct dataset, country, currency, valuation_date, year from core.plans
),

dates as (
    select distinct valuation_date from wanted
),

currencies as (
    select currency from wanted
    union select currency from core.country_figures where currency is not null
    union select 'USD'
),

closing as (
    select valuation_date, asked.currency, per_eur
    from (select * from dates, currencies) as asked
    asof join core.exchange_rates as quotes
        on quotes.currency = asked.currency and quotes.observation_date <= asked.valuation_date
    cross join core.assumptions
    where valuation_date - observation_date <= max_quote_age_days
),

closing_rates as (
    select * from closing union all select valuation_date, 'EUR', 1 from dates
),

average_rates as (
    select * from models.average_exchange_rates()
    union all
    select distinct 'EUR', year, 1 from wanted
),

-- GDP in the plan's own currency needs no conversion. Against GDP in the country's currency, a stock converts at
-- its closing rate. GDP in a third currency was converted at the year's average, so it is converted back at that.
gdp as (
    select
        wanted.dataset, wanted.country, wanted.currency, wanted.valuation_date, wanted.year,
        case when figures.currency = wanted.currency then 1 when figures.currency = countries.currency then 2 else 3 end as route,
        figures.value * case route
            when 1 then 1
            when 2 then plan_closing.per_eur / gdp_closing.per_eur
            else plan_average.per_eur / gdp_average.per_eur
        end as gdp,
        preference, source_file as gdp_source,
        doubt as gdp_doubt,
        case
            when models.is_paper(wanted.dataset) then models.caveat('gdp_inferred')
            else models.caveat_with('gdp_flagged', models.flag_words(flag))
        end as gdp_caveat
    from wanted
    join core.country_figures as figures using (dataset, country, year)
    join core.countries as countries using (country)
    left join closing_rates as plan_closing
        on plan_closing.valuation_date = wanted.valuation_date and plan_closing.currency = wanted.currency
    left join closing_rates as gdp_closing
        on gdp_closing.valuation_date = wanted.valuation_date and gdp_closing.currency = figures.currency
    left join average_rates as plan_average on plan_average.year = wanted.year and plan_average.currency = wanted.currency
    left join average_rates as gdp_average on gdp_average.year = wanted.year and gdp_average.currency = figures.currency
    where concept = 'gdp'
),

best_gdp as (
    select * from gdp
    where gdp is not null
    qualify row_number() over (
        partition by dataset, country, currency, valuation_date, year order by preference > 0, route, preference
    ) = 1
)

select
    wanted.*, gdp, gdp_source,
    nullif(concat_ws(' | ', gdp_doubt, gdp_caveat, case when gdp is null then gdp_gap_reason end), '') as gdp_caveat,
    1 / own.per_eur as eur_per_unit,
    case when wanted.currency = 'USD' then 1 else dollar.per_eur / own.per_eur end as usd_per_unit
from wanted
left join best_gdp using (dataset, country, currency, valuation_date, year)
left join models.withheld_gdp() using (dataset, country, year)
left join closing_rates as own using (currency, valuation_date)
left join closing_rates as dollar on dollar.currency = 'USD' and dollar.valuation_date = wanted.valuation_date;
