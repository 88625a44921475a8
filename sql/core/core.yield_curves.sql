/*
description = "Swap rates, government yields and plans' own discount curves."
grain = "curve, date and tenor"
key = ["dataset", "curve_id", "kind", "currency", "observation_date", "tenor_years"]

[columns]
dataset = { description = "The one dataset that this row serves; NULL if it serves all." }
curve_id = { not_null = true, description = "The curve's identifier." }
kind = { type = "text", values = ["swap", "government", "plan"], not_null = true, description = "What the rate is." }
currency = {}
country = { description = "The issuer of a government bond." }
observation_date = { not_null = true }
tenor_years = { not_null = true }
rate = { type = "rate", not_null = true, description = "The rate a year, as quoted." }
quote = {}
note = {}
publisher = {}
source_file = { not_null = true }
line = {}
compounding = {}
annual_rate = { type = "fraction", min = -0.1, not_null = true, description = "The rate compounded once a year, which values plans." }

[[expect]]
type = "ExpectColumnValuesToMatchRegex"
name = "currency_is_a_code"
description = "Each currency is a code of three capitals."
column = "currency"
regex = "^[A-Z]{3}$"

[[expect]]
type = "ExpectColumnMedianToBeBetween"
name = "typical_rate_is_plausible"
description = "The median market rate is between -2% and 50%."
severity = "warning"
column = "rate"
min_value = -0.02
max_value = 0.5
*/

-- One row per curve, date and tenor, from the latest edition that has it.
with long_term_yields as (
    select
        publisher || '-government-' || lower(country) as curve_id,
        'government' as kind, currency, country,
        -- An average is known only once its period is over.
        case
            when length(period) = 4 then make_date(period::int, 12, 31)
            when period like '%Q%' then last_day(make_date(period[:4]::int, 3 * period[7:]::int, 1))
            when length(period) = 7 then last_day((period || '-01')::date)
            else period::date
        end as observation_date,
        10.0 as tenor_years,
        round(value / 100, 14) as rate,
        'par' as quote,
        case when length(period) < 10 then 'The rate is the average yield over ' || period || '.' end as note,
        publisher, source_file, line, edition,
        -- Of averages that end on the same day, that over the shortest period wins.
        case when period like '%Q%' then 5 else length(period) end as precision
    from core.macro_series
    where concept = 'government_yield_10y_pct' and currency is not null
),

quotes as (
    select *, 10 as precision from raw.rates union all by name select * from long_term_yields
)

select
    * exclude (edition, precision) replace (coalesce(compounding, 'annual') as compounding),
    case compounding
        when 'continuous' then round(exp(rate) - 1, 14)
        when 'semi_annual' then round(pow(1 + rate / 2, 2) - 1, 14)
        when 'quarterly' then round(pow(1 + rate / 4, 4) - 1, 14)
        when 'monthly' then round(pow(1 + rate / 12, 12) - 1, 14)
        else rate
    end as annual_rate
from quotes
qualify row_number() over (
    partition by dataset, curve_id, kind, currency, observation_date, tenor_years
    order by models.publisher_rank(publisher), precision desc, edition desc, source_file desc, line, rate
) = 1;
