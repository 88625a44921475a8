/*
description = "What each broad generation will receive in pensions, less what it will contribute. The accounts' sum, less assets, is the net liability."
grain = "case, scenario and generation"
key = ["country", "base_year", "population_source", "discount_shift", "scenario", "generation"]
question = "same_rules"
position = 4
dated_by = "base_year"

[columns]
country = { not_null = true }
base_year = { not_null = true }
population_source = {}
discount_shift = {}
scenario = { not_null = true, description = "`baseline`; the financing option `pay_as_you_go`, `funding`, `reduced_uprating`, `pension_age` or `mixed`; or a reform." }
generation = {}
accrued_pct_gdp = {}
future_rights_pct_gdp = {}
future_contributions_pct_gdp = {}
account_pct_gdp = {}
illustration = { not_null = true }
*/

-- One row per case, scenario and broad generation.
select
    country, base_year, population_source, discount_shift, scenario, generation, illustration,
    models.total(accrued_pct_gdp) as accrued_pct_gdp,
    models.total(future_rights_pct_gdp) as future_rights_pct_gdp,
    models.total(future_contributions_pct_gdp) as future_contributions_pct_gdp,
    models.total(account_pct_gdp) as account_pct_gdp
from marts.cohort_accounts
group by country, base_year, population_source, discount_shift, scenario, generation, illustration;

-- check accounts_sum_to_the_net_liability: In every scenario the generations' accounts, less assets, sum to the net liability.
select printf('%s, %d, %s.', country, base_year, scenario) as problem
from marts.generational_accounts
join marts.national_scenarios using (country, base_year, population_source, discount_shift, scenario)
join models.national_values using (country, base_year, population_source, discount_shift)
group by country, base_year, population_source, discount_shift, scenario, assets_pct_gdp, net_liability_pct_gdp
having abs(sum(account_pct_gdp) - assets_pct_gdp - net_liability_pct_gdp) > 1e-6 + 1e-10 * sum(future_rights_pct_gdp);
