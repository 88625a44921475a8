/*
description = "Euro reference rates."
grain = "currency and date"
key = ["currency", "observation_date"]

[columns]
currency = { not_null = true }
observation_date = { not_null = true }
per_eur = { not_null = true }
publisher = {}
source_file = { not_null = true }
line = {}

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "currency_is_a_code"
description = "Each currency is a code of three capitals."
column = "currency"
regex = "^[A-Z]{3}$"
*/

-- One row per currency and date, from the latest edition that has it.
select * exclude (edition) from raw.exchange_rates
qualify row_number() over (partition by currency, observation_date order by edition desc, source_file desc, line) = 1;
