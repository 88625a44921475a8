/*
description = "Pension entitlements at the end of the year, from ESA Table 29."
grain = "country, year and scheme"
key = ["country", "year", "scheme"]

[columns]
country = { not_null = true }
year = { not_null = true }
scheme = { type = "text", not_null = true, description = "Eurostat's code for the kind of scheme. Schemes overlap: never sum over them." }
currency = {}
entitlements = {}
entitlements_eur = {}
published_pct_gdp = {}
assumed_discount_rate = {}
flag = { type = "text", description = "Eurostat's mark, such as `e` for an estimate." }
source_file = {}
round_year = { type = "integer", description = "The year from which the assumed rate holds." }
line = {}
annual_benefits = { description = "Pensions paid in the year." }
implied_rate = { type = "fraction", description = "The year's interest over opening entitlements, which reveals the rate used." }
rate_down_ratio = { type = "number", min = 1, description = "Entitlements at a rate one point lower, over those at the base rate." }
rate_up_ratio = { type = "number", min = 0, max = 1, description = "Entitlements at a rate one point higher, over those at the base rate." }
sensitivity_source = { type = "text", description = "The file that `rate_down_ratio` and `rate_up_ratio` came from." }
publisher = {}
assets = { description = "The scheme's closing assets, from the OECD; NULL if there are none that can be set against these entitlements." }
assets_source = {}
assets_caveat = {}

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"

[[expect]]
type = "ExpectColumnValuesToBeBetween"
name = "share_of_gdp_is_plausible"
description = "No scheme's entitlements are published as more than 2,000% of GDP."
severity = "warning"
column = "published_pct_gdp"
min_value = 0
max_value = 2000
*/

-- One row per country, year and scheme of ESA Table 29, in national currency where the file gives it.
with table_29 as (
    select *
    from core.macro_series
    where scheme is not null and starts_with(concept, 'pension_')
),

-- A closing stock is taken in all its units from one edition. Other figures may be downloaded a unit at a time.
figures as (
    select * from table_29
    qualify dense_rank() over (
        partition by country, year, scheme, concept, case when concept <> 'pension_entitlements' then unit end
        order by models.publisher_rank(publisher), edition desc, source_file desc
    ) = 1
),

stocks as (
    select
        country, year, scheme,
        max(value) filter (unit = 'national currency') as national,
        max(currency) filter (unit = 'national currency') as national_currency,
        max(value) filter (unit = 'EUR') as entitlements_eur,
        max(value) filter (unit = 'PC_GDP') as published_pct_gdp,
        case when national is not null then national_currency when entitlements_eur is not null then 'EUR' end as stock_currency,
        max(flag) as flag, min(publisher) as publisher, min(source_file) as source_file,
        coalesce(min(line) filter (unit = 'national currency'), min(line)) as line
    from figures
    where concept = 'pension_entitlements'
    group by country, year, scheme
),

flows as (
    select
        country, year, scheme, currency as stock_currency,
        max(value) filter (concept = 'pension_benefits') as annual_benefits,
        models.ratio(
            max(value) filter (concept = 'pension_interest'),
            max(value) filter (concept = 'pension_entitlements_opening')
        ) as implied_rate
    from figures
    group by country, year, scheme, currency
),

assets as (
    select * from models.table_29_assets((
        select list({
            country: country, year: year, scheme: scheme, currency: stock_currency,
            entitlements: coalesce(national, entitlements_eur), publisher: publisher
        })
        from stocks
    ))
),

three_rates as (
    select
        country, year, scheme, unit,
        max(value) filter (concept = 'pension_entitlements_base') as base,
        models.ratio(max(value) filter (concept = 'pension_entitlements_rate_down'), base) as rate_down_ratio,
        models.ratio(max(value) filter (concept = 'pension_entitlements_rate_up'), base) as rate_up_ratio,
        min(source_file) filter (concept = 'pension_entitlements_base') as sensitivity_source
    from figures
    group by country, year, scheme, unit
),

-- Some countries send one value three times. Money comes before per cents of GDP, which are whole numbers.
sensitivities as (
    select * from three_rates
    where rate_down_ratio > 1 and rate_up_ratio < 1 and rate_down_ratio <= 2 and rate_up_ratio >= 0.5
    qualify row_number() over (partition by country, year, scheme order by unit = 'PC_GDP', unit = 'EUR') = 1
),

rounds as (
    select *, lead(round_year) over (order by round_year) as next_year, min(round_year) over () as first_year
    from core.reporting_rounds
),

exceptions as (
    select *, lead(from_year) over (partition by country order by from_year) as next_year
    from core.reporting_exceptions
),

-- The year whose common rate applies. Finland's and the Netherlands' entitlements stepped up in 2017, a year after
-- others', and Sweden's social security never did.
-- Over 2015–17 Finland's were 301, 299 and 364% of GDP, and the Netherlands' 165, 163 and 204%. Finland's interest fell
-- in 2016 already, so that year has a caveat.
dated as (
    select
        *,
        case
            when country in ('FIN', 'NLD') and year = 2016 then 2015
            when (country, scheme) = ('SWE', 'S13PS') then greatest(year, 2018)
            else year
        end as rate_year
    from stocks
)

select
    stocks.country, year, scheme,
    stock_currency as currency,
    coalesce(national, entitlements_eur) as entitlements,
    entitlements_eur, published_pct_gdp,
    coalesce(exceptions.discount_rate, rounds.discount_rate) as assumed_discount_rate,
    coalesce(from_year, round_year) as round_year,
    annual_benefits, implied_rate, rate_down_ratio, rate_up_ratio, sensitivity_source,
    flag, publisher, source_file, line, assets.assets, assets_source, assets_caveat
from dated as stocks
left join flows using (country, year, scheme, stock_currency)
left join assets using (country, year, scheme)
left join sensitivities using (country, year, scheme)
join rounds on greatest(rate_year, first_year) >= round_year and rate_year < coalesce(rounds.next_year, 9999)
left join exceptions
    on exceptions.country = stocks.country and year >= from_year and year < coalesce(exceptions.next_year, 9999);
