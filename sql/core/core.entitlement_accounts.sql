/*
description = "Table 29's account of each scheme, from opening to closing entitlements, as one publisher gives it."
grain = "country, year and scheme"
key = ["country", "year", "scheme"]

[columns]
country = { not_null = true }
year = { not_null = true }
scheme = { type = "text", not_null = true, description = "Eurostat's code for the kind of scheme. Schemes overlap: never sum over them." }
currency = { not_null = true }
opening = { type = "money", min = 0, description = "Entitlements at the start of the year (`F63_LS`)." }
net_contributions = { type = "money", description = "A subtotal (`D61`): the three kinds of contribution and the interest, less service charges." }
employer_contributions = { type = "money", description = "Employers' actual contributions (`D6111`)." }
imputed_contributions = { type = "money", description = "Employers' imputed contributions (`D6121`), which social security never has." }
household_contributions = { type = "money", description = "Households' actual contributions (`D6131`)." }
interest = { type = "money", description = "The unwinding of the discount, or the return credited (`D6141`)." }
service_charges = { type = "money", min = 0, description = "The scheme's charges, which reduce entitlements (`D61SC`)." }
other_actuarial = { type = "money", description = "Other actuarial changes in social security (`D619`)." }
benefits = { type = "money", min = 0, description = "Pensions paid, which reduce entitlements (`D62`)." }
net_accrual = { type = "money", description = "A subtotal (`D8`): net contributions and other actuarial changes, less benefits." }
transfers = { type = "money", description = "Entitlements moved in from other schemes, less those moved out (`D81`)." }
reforms = { type = "money", description = "Negotiated changes to the scheme (`D82`)." }
revaluations = { type = "money", description = "Revaluations, such as from a new discount rate (`K7`)." }
other_volume = { type = "money", description = "Other changes in volume, such as from new life tables (`K5`)." }
closing = { type = "money", min = 0, description = "Entitlements at the end of the year (`F63_LE`); NULL where only flows are reported." }
published_assets = { type = "money", min = 0, description = "Closing assets as this publisher gives them, even if 0. core.entitlements has those that can be set against entitlements." }
publisher = {}
source_files = { type = "text", not_null = true, description = "The files that the account came from." }

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "country_is_a_code"
description = "Each country is a code of three capitals."
column = "country"
regex = "^[A-Z]{3}$"
*/

-- Two publishers' rows are never mixed, as they would not add up. The account is one that closes at the entitlements
-- that the marts use, and has flows if any such account does.
select accounts.* exclude (unit, assets_flag, assets_source, has_flows)
from models.table_29_accounts() as accounts
left join core.entitlements as stocks using (country, year, scheme)
qualify row_number() over (
    partition by country, year, scheme
    order by
        entitlements is not null and (accounts.currency = stocks.currency and models.amounts_agree(closing, entitlements)) is not true,
        not has_flows, models.publisher_rank(accounts.publisher), unit <> 'national currency', accounts.currency
) = 1;
