/*
description = "The parts of each country's pension debt, added up."
grain = "country, year, basis and choice of quote"
key = ["country", "year", "basis", "at_latest_quote"]

[columns]
country = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
at_latest_quote = { not_null = true }
employees_pct_gdp = {}
social_security_pct_gdp = {}
pension_debt_pct_gdp = {}
pension_debt_low_pct_gdp = {}
pension_debt_high_pct_gdp = {}
assets_pct_gdp = { type = "pct_gdp", min = 0, description = "The assets that have been taken off, where the total has a range to widen." }
funded_employees_gross_pct_gdp = {}
last_valuation_date = {}
employees_dataset = {}
social_security_dataset = {}
scope = {}
caveats = {}
gap_reason = { description = "Why the pension debt is NULL." }
is_not_apart = { type = "boolean", description = "True where Table 29 reports no scheme for employees apart from social security." }
main_caveats = {}
employees_year = {}
social_security_year = {}
*/

select * from models.added_parts(false);
