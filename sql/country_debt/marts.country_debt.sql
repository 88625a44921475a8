/*
description = "Each country's pension debt, for government employees and social security, beside its government debt."
grain = "country, year and basis"
key = ["country", "year", "basis"]
question = "start_here"
position = 3
dated_by = "year"

[columns]
country = { not_null = true }
year = { not_null = true }
basis = { not_null = true }
employees_pct_gdp = {}
social_security_pct_gdp = {}
pension_debt_pct_gdp = {}
pension_debt_low_pct_gdp = {}
pension_debt_high_pct_gdp = {}
explicit_debt_pct_gdp = { description = "Gross government debt. Pension debt stands beside it, and is not to be added to it." }
explicit_debt_concept = {}
scope = {}
caveats = {}
gap_reason = { description = "Why the pension debt is NULL." }
funded_employees_gross_pct_gdp = {}
explicit_debt_year = {}
employees_dataset = {}
social_security_dataset = {}
main_caveats = {}

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"

[[expect]]
type = "ExpectColumnPairValuesAToBeGreaterThanB"
name = "range_is_in_order"
description = "A range's high end is no lower than its low end."
column_A = "pension_debt_high_pct_gdp"
column_B = "pension_debt_low_pct_gdp"
or_equal = true
ignore_row_if = "either_value_is_missing"

[[expect]]
type = "ExpectColumnMedianToBeBetween"
name = "typical_debt_is_plausible"
description = "The median pension debt is between -100% and 1,500% of GDP."
severity = "warning"
column = "pension_debt_pct_gdp"
min_value = -100
max_value = 1500
*/

-- Pension debt stands beside government debt and is not added to it.
with debts as (
    select
        country, year,
        value as explicit_debt_pct_gdp,
        figure_year as explicit_debt_year,
        doubt,
        models.debt_concept(publisher, models.is_paper(dataset)) as explicit_debt_concept
    from core.country_figures
    semi join models.country_parts using (country, dataset)
    where concept = 'explicit_debt_pct_gdp'
    qualify row_number() over (partition by country, year order by preference, dataset) = 1
)

select
    * exclude (at_latest_quote, assets_pct_gdp, last_valuation_date, is_not_apart, employees_year, social_security_year, doubt)
    replace (
        nullif(concat_ws(' | ', doubt, caveats), '') as caveats,
        nullif(concat_ws(' | ', doubt, main_caveats), '') as main_caveats
    )
from models.country_totals
left join debts using (country, year)
where not at_latest_quote;

-- check parts_add_up_from_plans: A country's pension debt is the sum of its datasets' counted plans, for the parts that it shows.
with from_plans as (
    select dataset, country, year, basis, sum(unfunded_pct_gdp) as debt
    from marts.plan_revaluations
    semi join models.country_parts using (country, dataset)
    where counted
    group by dataset, country, year, basis
)

select printf('%s, %d, %s does not equal the sum of its plans.', country, year, basis) as problem
from marts.country_debt
left join from_plans using (country, year, basis)
where pension_debt_pct_gdp is not null
group by country, year, basis, pension_debt_pct_gdp
having coalesce(
    abs(
        pension_debt_pct_gdp - sum(debt) filter (
            (dataset = employees_dataset and employees_pct_gdp is not null)
            or (dataset = social_security_dataset and social_security_pct_gdp is not null)
        )
    ) > 1e-6 + 1e-9 * abs(pension_debt_pct_gdp),
    true
);
