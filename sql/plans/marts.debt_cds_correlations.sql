/*
description = "How closely CDS premia follow debt, across the countries that have both kinds of debt and a premium."
grain = "dataset, year, basis and measure of debt"
key = ["dataset", "year", "basis", "measure"]
question = "papers"
position = 3
dated_by = "year"

[columns]
dataset = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
measure = { type = "text", values = ["implicit", "explicit", "total"], description = "The kind of debt that CDS premia are compared with." }
country_count = { type = "integer", min = 1, description = "Countries compared." }
correlation = { type = "number", min = -1, max = 1, description = "Pearson's coefficient; NULL for fewer than three countries." }
printed_correlation = { type = "number", description = "The coefficient in Table 7.1 of OECD WP 8." }
note = {}
*/

-- All three measures use the same countries.
with debts as (
    select
        dataset, year, basis, country, cds_bp,
        unnest(['implicit', 'explicit', 'total']) as measure,
        unnest([implicit_debt_pct_gdp, explicit_debt_pct_gdp, total_debt_pct_gdp]) as debt
    from marts.debt_and_cds
    where cds_bp is not null and total_debt_pct_gdp is not null
),

correlated as (
    select dataset, year, basis, measure, count(*) as country_count, corr(cds_bp, debt order by country) as coefficient
    from debts
    group by dataset, year, basis, measure
)

select
    dataset, year, basis, correlated.measure, country_count,
    case when country_count >= 3 and isfinite(coefficient) then round(coefficient, 12) end as correlation,
    printed.printed as printed_correlation,
    printed.note
from correlated
left join core.printed_figures as printed
    on printed.paper = dataset
    and paper_table = '7.1'
    and item = 'correlation with ' || correlated.measure || ' debt'
    and printed.measure = basis;
