/*
description = "The value of a country's whole pay-as-you-go promise, by the stylised method of OECD WP 142."
grain = "country, base year, population and discount path"
key = ["country", "base_year", "population_source", "discount_shift"]
question = "same_rules"
position = 1
dated_by = "base_year"

[columns]
country = { not_null = true }
base_year = { not_null = true }
population_source = {}
discount_shift = {}
accrued_pct_gdp = { not_null = true }
accrued_retired_pct_gdp = { type = "pct_gdp", min = 0, description = "The accrued rights of the retired." }
accrued_workforce_pct_gdp = { type = "pct_gdp", min = 0, description = "The accrued rights of the workforce, by the share of a career served." }
accrued_net_pct_gdp = { type = "pct_gdp", description = "Accrued rights less assets." }
closed_group_gross_pct_gdp = { type = "pct_gdp", min = 0, description = "All rights of today's retired and workforce." }
closed_group_net_pct_gdp = { type = "pct_gdp", description = "All rights of today's retired and workforce, less assets and their contributions." }
new_entrant_gross_pct_gdp = { type = "pct_gdp", min = 0, description = "The rights of children and the unborn." }
new_entrant_net_pct_gdp = { type = "pct_gdp", description = "The rights of children and the unborn, less their contributions." }
new_entrant_contributions_pct_gdp = { type = "pct_gdp", description = "The yearly contributions at which children and the unborn would just pay for their own pensions." }
future_rights_pct_gdp = {}
future_contributions_pct_gdp = {}
gross_liability_pct_gdp = { type = "pct_gdp", min = 0, description = "Past and future rights of all generations, before assets and contributions are deducted." }
net_liability_pct_gdp = { not_null = true }
table_29_pct_gdp = {}
table_29_year = {}
table_29_scheme = {}
table_29_note = {}
spending_pct_gdp = {}
contributions_pct_gdp = {}
assets_pct_gdp = { type = "pct_gdp", description = "The reserve fund assumed." }
productivity_growth = {}
horizon_year = {}
longer_horizon_net_liability_pct_gdp = {}
note = {}
table_29_real_rate = {}
accrued_on_table_29_terms_pct_gdp = {}
illustration = { not_null = true }
*/

-- One row per country, base year, population and discount path, for the scheme as it stands.
with measures as (
    select
        country, base_year, population_source, discount_shift,
        max(accrued_pct_gdp) filter (generation = 'retired') as accrued_retired_pct_gdp,
        max(accrued_pct_gdp) filter (generation = 'workforce') as accrued_workforce_pct_gdp,
        max(future_rights_pct_gdp) filter (generation = 'workforce') as members_rights,
        max(future_contributions_pct_gdp) filter (generation = 'workforce') as members_contributions,
        models.total(case when generation in ('children', 'unborn') then future_rights_pct_gdp end) as new_entrant_gross_pct_gdp,
        models.total(case when generation in ('children', 'unborn') then future_contributions_pct_gdp end) as entrants_contributions
    from marts.generational_accounts
    where scenario = 'baseline'
    group by country, base_year, population_source, discount_shift
)

select
    * exclude (is_paper, pension_age, discount_rate, members_rights, members_contributions, entrants_contributions),
    accrued_retired_pct_gdp + accrued_workforce_pct_gdp as accrued_pct_gdp,
    accrued_pct_gdp - assets_pct_gdp as accrued_net_pct_gdp,
    accrued_pct_gdp + members_rights as closed_group_gross_pct_gdp,
    closed_group_gross_pct_gdp - members_contributions - assets_pct_gdp as closed_group_net_pct_gdp,
    new_entrant_gross_pct_gdp - entrants_contributions as new_entrant_net_pct_gdp,
    contributions_pct_gdp * models.ratio(new_entrant_gross_pct_gdp, entrants_contributions) as new_entrant_contributions_pct_gdp,
    members_rights + new_entrant_gross_pct_gdp as future_rights_pct_gdp,
    members_contributions + entrants_contributions as future_contributions_pct_gdp,
    accrued_pct_gdp + future_rights_pct_gdp as gross_liability_pct_gdp,
    gross_liability_pct_gdp - future_contributions_pct_gdp - assets_pct_gdp as net_liability_pct_gdp
from models.national_values
join measures using (country, base_year, population_source, discount_shift);
