/*
description = "Implicit debt and government debt beside the price of insuring against default (the CDS premium), for each dataset that has such a premium for some country."
grain = "dataset, country, year and basis"
key = ["dataset", "country", "year", "basis"]
question = "papers"
position = 2
dated_by = "year"

[columns]
dataset = { not_null = true }
country = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
cds_bp = { type = "number", unit = "basis points", min = 0, description = "The sovereign credit default swap premium." }
implicit_debt_pct_gdp = {}
explicit_debt_pct_gdp = {}
total_debt_pct_gdp = {}
printed_implicit_debt_pct_gdp = { type = "pct_gdp", description = "Implicit debt in Table 7.1 of OECD WP 8. It covers only government employees' plans, whereas a country's pension debt includes social security." }
note = {}
scope = {}
caveats = {}
*/

-- One row per dataset, country, year and basis, for each dataset and year with a CDS premium.
with premia as (
    select dataset, country, year, value as cds_bp from core.country_figures where concept = 'cds_bp'
)

select
    dataset, country, year, basis, cds_bp, implicit_debt_pct_gdp, explicit_debt_pct_gdp, total_debt_pct_gdp,
    printed.printed as printed_implicit_debt_pct_gdp,
    printed.note, scope, caveats
from marts.implicit_debt as debt
semi join premia as any_country using (dataset, year)
left join premia using (dataset, country, year)
left join core.printed_figures as printed
    on printed.paper = dataset and paper_table = '7.1' and item = country and measure = basis;
