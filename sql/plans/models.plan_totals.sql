/*
description = "Plans added up, with what is left out, before any total is withheld."
grain = "dataset, country, year, basis and choice of quote"
key = ["dataset", "country", "year", "basis", "at_latest_quote"]

[columns]
dataset = { not_null = true }
country = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
at_latest_quote = { not_null = true }
plans_held = { type = "integer", min = 0, not_null = true, description = "Plans with a liability and known assets." }
plans_omitted = { type = "integer", min = 0, not_null = true, description = "Plans that belong in the total and lack a liability or known assets." }
plans_apart = { type = "integer", min = 0, not_null = true, description = "Table 29's funded schemes with unknown assets, which are neither held nor omitted." }
coverage = { type = "fraction", min = 0, max = 1, description = "The share of liabilities held, without the schemes apart." }
coverage_of_all = { type = "fraction", min = 0, max = 1, description = "The share of liabilities held, with the schemes apart as missing." }
currency = { description = "The currency of the sums; NULL if the plans use several." }
liability = { description = "The liabilities of the plans held." }
assets = { description = "The assets of the plans held." }
unfunded_pct_gdp = { type = "pct_gdp", description = "The liabilities of the plans held, less their assets." }
unfunded_low_pct_gdp = { type = "pct_gdp", description = "The unfunded liability with every plan at the low end of its range." }
unfunded_high_pct_gdp = { type = "pct_gdp", description = "The unfunded liability with every plan at the high end of its range." }
assets_pct_gdp = { type = "pct_gdp", min = 0, description = "The assets that have been taken off, where the total has a range to widen." }
omitted_pct_gdp = { type = "pct_gdp", min = 0, description = "The liabilities of the plans omitted." }
omission_is_guessed = { type = "boolean", not_null = true, description = "True where the size of a plan omitted is in doubt." }
apart_pct_gdp = { type = "pct_gdp", min = 0, description = "The liabilities of the schemes apart, at 4.5% where the basis has no rate." }
funded_employees_gross_pct_gdp = {}
covers = { type = "text", not_null = true, description = "The plans held, in a few words." }
last_valuation_date = {}
gdp_source = {}
caveats = {}
plan_gap_reason = { type = "text", description = "Why the largest plan that is not held has no value, or no assets." }
gdp_gap_reason = { type = "text", description = "Why a figure for the year's GDP is withheld." }
main_caveats = {}
*/

select * exclude (region, liability_low, liability_high, missing_liability) from models.added_plans('country');
