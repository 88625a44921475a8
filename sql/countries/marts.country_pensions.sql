/*
description = "The OECD's figures on pension spending, assets and retirement ages, beside pension debt and government debt."
grain = "country and year"
key = ["country", "year"]
question = "country_detail"
position = 3
featured = true
dated_by = "year"

[columns]
country = { not_null = true }
year = { not_null = true }
public_pension_spending_pct_gdp = { type = "pct_gdp", description = "Public cash benefits for old age and survivors." }
old_age_and_survivors_spending_pct_gdp = { type = "pct_gdp", description = "Public benefits for old age and survivors, with those in kind, such as care." }
private_pension_spending_pct_gdp = { type = "pct_gdp", description = "Private pension benefits." }
pension_fund_assets_pct_gdp = { type = "pct_gdp", description = "Assets of autonomous pension funds." }
pension_assets_pct_gdp = { type = "pct_gdp", description = "Pension assets in all vehicles." }
old_age_dependency_ratio = { type = "fraction", description = "People of 65 and over for each one aged 20 to 64." }
retirement_age_men = { type = "years", min = 0, max = 120, description = "The normal retirement age after a career from 22, for men." }
retirement_age_women = { type = "years", min = 0, max = 120, description = "The normal retirement age after a career from 22, for women." }
future_retirement_age_men = { type = "years", min = 0, max = 120, description = "The normal retirement age of men who start work now." }
future_retirement_age_women = { type = "years", min = 0, max = 120, description = "The normal retirement age of women who start work now." }
exit_age_men = { type = "years", min = 0, max = 120, description = "The average age of leaving the labour market, for men." }
exit_age_women = { type = "years", min = 0, max = 120, description = "The average age of leaving the labour market, for women." }
implicit_debt_dataset = { type = "text", description = "The country's dataset of government employees' plans, the same in every year. Implicit debt covers only these, whereas a country's pension debt includes social security." }
implicit_debt_4_5_pct_gdp = { type = "pct_gdp", description = "Employees' implicit debt at 4.5%. It leaves out social security, whereas a country's pension debt includes it, and can be ten times as large." }
implicit_debt_swap_pct_gdp = { type = "pct_gdp", description = "Employees' implicit debt at the swap rate. It leaves out social security, whereas a country's pension debt includes it, and can be ten times as large." }
explicit_debt_pct_gdp = {}
source_files = { type = "text", description = "The files that the indicators came from." }
pension_debt_4_5_pct_gdp = { type = "pct_gdp", description = "The country's pension debt at 4.5%, as in marts.country_debt." }
pension_debt_swap_pct_gdp = { type = "pct_gdp", description = "The country's pension debt at the swap rate." }
funded_employees_gross_4_5_pct_gdp = { type = "pct_gdp", description = "Liabilities at 4.5% of employees' funded schemes with unknown assets, which are in neither debt." }
explicit_debt_concept = {}
scope = { description = "What the pension debt at 4.5% covers." }
caveats = { description = "Everything that qualifies the debts at 4.5% and at the swap rate." }
*/

-- One row per country and year with any pension indicator or implicit debt.
with indicators as (
    select
        country, year,
        max(value) filter (concept = 'public_pension_spending_pct_gdp') as public_pension_spending_pct_gdp,
        max(value) filter (concept = 'old_age_and_survivors_spending_pct_gdp') as old_age_and_survivors_spending_pct_gdp,
        max(value) filter (concept = 'private_pension_spending_pct_gdp') as private_pension_spending_pct_gdp,
        max(value) filter (concept = 'pension_fund_assets_pct_gdp') as pension_fund_assets_pct_gdp,
        max(value) filter (concept = 'pension_assets_pct_gdp') as pension_assets_pct_gdp,
        max(value) filter (concept = 'old_age_dependency_pct') / 100 as old_age_dependency_ratio,
        max(value) filter (concept = 'retirement_age_men') as retirement_age_men,
        max(value) filter (concept = 'retirement_age_women') as retirement_age_women,
        max(value) filter (concept = 'future_retirement_age_men') as future_retirement_age_men,
        max(value) filter (concept = 'future_retirement_age_women') as future_retirement_age_women,
        max(value) filter (concept = 'exit_age_men') as exit_age_men,
        max(value) filter (concept = 'exit_age_women') as exit_age_women,
        string_agg(distinct source_file, '; ' order by source_file) as source_files,
        string_agg(distinct doubt, ' | ' order by doubt) as indicator_doubts
    from core.country_statistics
    where concept not in ('gdp', 'explicit_debt_pct_gdp', 'cds_bp', 'consumer_inflation_pct', 'total_population')
    group by country, year
),

-- Each country's debts come from the same datasets in every year.
debts as (
    select
        country, year, employees_dataset as implicit_debt_dataset,
        max(employees_pct_gdp) filter (basis = 'fixed_4_5') as implicit_debt_4_5_pct_gdp,
        max(employees_pct_gdp) filter (basis = 'swap') as implicit_debt_swap_pct_gdp,
        max(pension_debt_pct_gdp) filter (basis = 'fixed_4_5') as pension_debt_4_5_pct_gdp,
        max(pension_debt_pct_gdp) filter (basis = 'swap') as pension_debt_swap_pct_gdp,
        max(funded_employees_gross_pct_gdp) filter (basis = 'fixed_4_5') as funded_employees_gross_4_5_pct_gdp,
        first(scope order by basis = 'swap') as scope,
        coalesce(string_split(max(caveats) filter (basis = 'fixed_4_5'), ' | '), []) as at_4_5,
        coalesce(string_split(max(caveats) filter (basis = 'swap'), ' | '), []) as at_swap
    from marts.country_debt
    where basis in ('fixed_4_5', 'swap') and pension_debt_pct_gdp is not null
    group by country, year, employees_dataset
),

explicit as (
    select
        country, year, value as explicit_debt_pct_gdp, models.debt_concept(publisher, false) as explicit_debt_concept,
        doubt as debt_doubt
    from core.country_statistics
    where concept = 'explicit_debt_pct_gdp'
)

select
    * exclude (at_4_5, at_swap, indicator_doubts, debt_doubt),
    models.doubts_first(
        array_to_string(
            list_concat(
                [doubt for doubt in [indicator_doubts, debt_doubt] if doubt is not null and list_contains(at_4_5, doubt) is not true],
                at_4_5,
                ['At the swap rate: ' || caveat for caveat in at_swap if not list_contains(at_4_5, caveat)]
            ),
            ' | '
        )
    ) as caveats
from indicators
full join debts using (country, year)
left join explicit using (country, year);
