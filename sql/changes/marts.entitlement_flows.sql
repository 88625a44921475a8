/*
description = "Table 29's own account of each scheme's year, from opening to closing entitlements, in national currency."
grain = "country, year and scheme"
key = ["country", "year", "scheme"]
question = "changes"
position = 3
dated_by = "year"

[columns]
country = { not_null = true }
year = { not_null = true }
scheme = { type = "text", not_null = true, description = "Eurostat's code for the kind of scheme. Schemes overlap: never sum over them." }
scheme_name = { type = "text", description = "The kind of scheme." }
currency = { not_null = true }
opening = { type = "money", min = 0, description = "Entitlements at the start of the year." }
contributions = { type = "money", description = "Employers' actual and imputed contributions and households', less service charges." }
interest = { type = "money", description = "The unwinding of the discount, or the return credited." }
other_actuarial = { type = "money", description = "Other actuarial changes in social security." }
benefits = { type = "money", min = 0, description = "Pensions paid. This is the one flow that is subtracted." }
transfers = { type = "money", description = "Entitlements moved in from other schemes, less those moved out." }
reforms = { type = "money", description = "Reported reforms: negotiated changes to the scheme." }
revaluations = { type = "money", description = "Revaluations, such as from a new discount rate." }
other_volume = { type = "money", description = "Other changes in volume, such as from new life tables." }
discrepancy = { type = "money", description = "What the flows given leave unexplained, so that the row adds up; NULL without both ends." }
closing = { type = "money", min = 0, description = "Entitlements at the end of the year." }
publisher = {}
source_files = { type = "text", not_null = true, description = "The files that the account came from." }
*/

with accounts as (
    select
        *,
        case
            when coalesce(employer_contributions, imputed_contributions, household_contributions) is not null then
                coalesce(employer_contributions, 0) + coalesce(imputed_contributions, 0) + coalesce(household_contributions, 0)
                - coalesce(service_charges, 0)
            -- A publisher that gives only the subtotal has the interest in it.
            else net_contributions - interest
        end as contributions
    from core.entitlement_accounts
)

select
    country, year, scheme, scheme_name, currency,
    opening, contributions, interest, other_actuarial, benefits, transfers, reforms, revaluations, other_volume,
    closing - opening
        - list_sum([0, contributions, interest, other_actuarial, -benefits, transfers, reforms, revaluations, other_volume]) as discrepancy,
    closing, publisher, source_files
from accounts
left join models.table_29_schemes() using (scheme);
