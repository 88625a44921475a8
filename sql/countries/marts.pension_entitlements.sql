/*
description = "Pension entitlements in ESA Table 29. They are not government debt, nor a test of sustainability."
grain = "country, year and scheme"
key = ["country", "year", "scheme"]
question = "country_detail"
position = 2
featured = true
dated_by = "year"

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
scheme_name = { type = "text", description = "The kind of scheme." }
part_of = { description = "The wider scheme that includes this one." }
entitlements_pct_gdp = { type = "pct_gdp", min = 0, description = "Entitlements over the GDP loaded, else Eurostat's own ratio." }
gdp_source = {}
doubt = { description = "Why the entitlements, or the GDP that divides them, may be wrong." }
assets = { description = "The scheme's closing assets, from the OECD; NULL if there are none that can be set against these entitlements." }
assets_pct_gdp = { type = "pct_gdp", min = 0, description = "Assets over the same GDP as the entitlements." }
assets_source = {}
assets_caveat = {}
*/

-- One row per country, year and scheme of ESA Table 29. Schemes overlap, so nothing here is summed.
select
    stocks.country, stocks.year, scheme, scheme_name, part_of, stocks.currency, entitlements, entitlements_eur,
    coalesce(100 * models.ratio(entitlements, gdp.value), published_pct_gdp) as entitlements_pct_gdp,
    published_pct_gdp,
    case when scheme in ('S13PU', 'S13PBX', 'S13PS', 'S13PBI', 'S12PBI') then assumed_discount_rate end as assumed_discount_rate,
    stocks.flag, gdp.source_file as gdp_source, stocks.source_file,
    nullif(concat_ws(' | ', doubts.doubt, gdp.doubt), '') as doubt,
    assets, entitlements_pct_gdp * models.ratio(assets, entitlements) as assets_pct_gdp, assets_source, assets_caveat
from core.entitlements as stocks
left join models.table_29_schemes() using (scheme)
left join (
    select plan_id, year(valuation_date) as doubted_year, min(caveat) as doubt
    from models.plan_doubts
    where column_name = 'liability'
    group by all
) as doubts on plan_id = models.table_29_plan_id(stocks.country, scheme) and doubted_year = stocks.year
left join core.country_statistics as gdp
    on gdp.concept = 'gdp' and gdp.country = stocks.country and gdp.year = stocks.year and gdp.currency = stocks.currency;
