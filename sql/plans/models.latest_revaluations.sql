/*
description = "The plans behind countries' pension debts, valued at the latest market quote."
grain = "plan, valuation date and market basis"
key = ["plan_id", "valuation_date", "basis"]

[columns]
plan_id = { not_null = true }
valuation_date = { not_null = true }
basis = { not_null = true }
liability = {}
liability_low = {}
liability_high = {}
caveats = {}
*/

-- Payments too are discounted at the one latest quote.
with rated as (
    select * from models.latest_plan_rates()
),

streams as (
    select plan_id, valuation_date, basis, models.total(models.discounted(payment, payments.year, discount_rate)) as stream_value
    from marts.plan_payments as payments
    join rated using (plan_id, valuation_date)
    group by plan_id, valuation_date, basis
),

valued as (
    select
        *,
        coalesce(
            payment_scale * stream_value, models.move_liability(base_liability, base_rate, discount_rate, duration, decay)
        ) as moved_liability,
        case when is_restated then restatement else 1 end * moved_liability as liability,
        models.range_factor(moved_liability, base_liability, range_width) as range_factor
    from rated
    left join streams using (plan_id, valuation_date, basis)
    left join models.mortality_factors
        using (membership, own_table, own_scale, used_table, used_scale, mortality_year, discount_rate)
)

select
    plan_id, valuation_date, basis, liability,
    liability / range_factor as liability_low,
    liability * range_factor as liability_high,
    nullif(concat_ws(' | ', caveats, models.move_caveats(method_caveat, inflation, discount_rate), quote_note), '') as caveats
from valued;
