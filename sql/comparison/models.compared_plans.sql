/*
description = "The plans behind each country's place in the comparison, each also valued at the same real rate."
grain = "basis, plan and valuation date"
key = ["basis", "plan_id", "valuation_date"]

[columns]
country = { not_null = true }
basis = { not_null = true }
part = { type = "text", values = ["employees", "social_security"], not_null = true, description = "The part of the country's pension debt." }
plan_id = { not_null = true }
valuation_date = { not_null = true }
discount_rate = {}
quote_source = {}
inflation = {}
reference_inflation = {}
adjusted_rate = { type = "number", unit = "fraction", description = "The rate that gives the plan the basis's real rate; NULL where there is no adjustment." }
liability_pct_gdp = { type = "pct_gdp", min = 0, not_null = true, description = "The liability at the basis's rate." }
adjusted_liability_pct_gdp = { type = "pct_gdp", min = 0, not_null = true, description = "The liability at the adjusted rate." }
assets_pct_gdp = { type = "pct_gdp", min = 0, not_null = true, description = "The assets that the plan's own figures take off." }
*/

with held as (
    select
        headlines.country, basis, part, plan_id, valuation_date,
        case when at_latest_quote then headlines.discount_rate else plans.discount_rate end as discount_rate,
        case when at_latest_quote then quotes.quote_source else plans.quote_source end as quote_source,
        case when at_latest_quote then latest.liability else plans.liability end as liability
    from models.country_headlines as headlines
    join models.country_parts using (country)
    join marts.plan_revaluations as plans using (country, dataset, basis)
    left join models.latest_revaluations as latest using (plan_id, valuation_date, basis)
    left join models.latest_quotes as quotes using (country, basis)
    where counted and assets is not null and pension_debt_pct_gdp is not null
        and year = case part when 'employees' then employees_year else social_security_year end
),

rated as (
    select
        held.*, inflation, reference_inflation, base_liability, base_rate, duration, decay, assets, gdp,
        models.same_real_rate(discount_rate, reference_inflation, inflation) as adjusted_rate
    from held
    join models.valuation_terms using (country, plan_id, valuation_date)
    left join models.reference_inflation using (country, basis)
    where liability is not null
),

streams as (
    select
        plan_id, valuation_date, basis,
        models.ratio(
            models.total(models.discounted(payment, year, adjusted_rate)), models.total(models.discounted(payment, year, discount_rate))
        ) as stream_factor
    from marts.plan_payments
    join rated using (plan_id, valuation_date)
    group by plan_id, valuation_date, basis
)

select
    country, basis, part, plan_id, valuation_date, discount_rate, quote_source, inflation, reference_inflation, adjusted_rate,
    100 * liability / gdp as liability_pct_gdp,
    liability_pct_gdp * models.real_rate_factor(discount_rate, adjusted_rate, stream_factor, base_rate, duration, decay)
        as adjusted_liability_pct_gdp,
    100 * assets / gdp as assets_pct_gdp
from rated
left join streams using (plan_id, valuation_date, basis);
