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
doubt = {}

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
        case when length(period) < 10 then models.caveat_with('average_yield', period) end as note,
        publisher, source_file, line, edition,
        -- Of averages that end on the same day, that over the shortest period wins.
        case when period like '%Q%' then 5 else length(period) end as precision
    from core.macro_series
    where concept = 'government_yield_10y_pct' and currency is not null
),

quotes as (
    select *, 10 as precision from raw.rates union all by name select * from long_term_yields
),

latest as (
    select
        * exclude (edition, precision) replace (coalesce(compounding, 'annual') as compounding),
        case compounding
            when 'continuous' then round(exp(rate) - 1, 14)
            when 'semi_annual' then round(pow(1 + rate / 2, 2) - 1, 14)
            when 'quarterly' then round(pow(1 + rate / 4, 4) - 1, 14)
            when 'monthly' then round(pow(1 + rate / 12, 12) - 1, 14)
            else rate
        end as annual_rate,
        concat_ws('|', coalesce(dataset, ''), curve_id, kind, currency, tenor_years) as curve
    from quotes
    qualify row_number() over (
        partition by dataset, curve_id, kind, currency, observation_date, tenor_years
        order by models.publisher_rank(publisher), precision desc, edition desc, source_file desc, line, rate
    ) = 1
),

-- Short and forward rates do move tenfold.
long_rates as (
    select {series: curve, day: observation_date, value: models.rate_scale(rate)} as point
    from latest
    where tenor_years between 10 and 50 and quote <> 'forward'
    qualify models.is_tenfold(
        models.rate_scale(max(rate) over (partition by curve)) / models.rate_scale(min(rate) over (partition by curve)), 0
    )
),

jumps as (
    select series as curve, day as observation_date, true as has_jumped
    from models.out_of_scale((select list(point) from long_rates))
    where times is not null
),

limits as (
    select
        *,
        year(observation_date) as year,
        -- Some euro governments have paid far more than the swap rate, and Greece over 30%.
        kind = 'government' and currency = 'EUR' as may_be_risky,
        quote <> 'forward' and kind <> 'plan' and tenor_years <= 30 and not may_be_risky as is_risk_free,
        case when tenor_years >= 10 and quote <> 'forward' then models.lowest_rate(currency, year) else -0.015 end as lowest,
        case when may_be_risky and year between 2009 and 2015 then 0.4 else models.highest_rate(currency, year, is_risk_free) end as highest
    from latest
)

select
    limits.* exclude (curve, year, may_be_risky, is_risk_free, lowest, highest),
    models.in_doubt(
        case
            when rate < lowest then printf('a %s rate is implausibly low for %s in %d.', kind, currency, year)
            when rate > highest then printf('a %s rate is implausibly high for %s in %d.', kind, currency, year)
            when has_jumped then printf('a %s rate is about tenfold or more from those of other dates.', kind)
        end
    ) as doubt
from limits
left join jumps using (curve, observation_date);

-- warning market_rates_are_plausible: A rate is usual for its currency and year, and near its rates of other dates.
select
    source_file, line, case when publisher = 'user' then 'rate' end as column_name,
    printf(
        'the %g-year rate at %s is read as %g%%. %s Check it, and write a per cent with its sign, such as 0.25%%.',
        tenor_years, observation_date::text, round(100 * rate, 8), doubt
    ) as problem
from core.yield_curves
where doubt is not null;
