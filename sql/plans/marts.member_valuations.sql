/*
description = "Obligations and service cost from members' data, on the plan's own life table. They are not scaled to a reported liability."
grain = "plan with members, valuation date and basis with a rate"
key = ["plan_id", "valuation_date", "basis"]
question = "plan_detail"
position = 2
dated_by = "valuation_date"

[columns]
dataset = {}
plan_id = { not_null = true }
valuation_date = { not_null = true }
basis = { not_null = true }
currency = {}
discount_rate = {}
table_id = {}
members = { type = "number", min = 0, description = "People valued." }
payroll = { type = "money", min = 0, description = "Active members' pay." }
accrued_obligation = { type = "money", min = 0, description = "The obligation for service so far, on today's pay." }
projected_obligation = { type = "money", min = 0, description = "The obligation for service so far, on pay at retirement." }
service_cost = { type = "money", min = 0, description = "The value of the pension that the coming year's service earns." }
service_cost_rate = { type = "fraction", min = 0, description = "The service cost over payroll." }
caveats = { description = "The defaults that stand in for the plan's own rules, and whatever else qualifies the row, as sentences separated by ` | `." }
*/

-- One row per plan with members, valuation date and basis with a rate, on the plan's own mortality and unscaled.
with workforces as (
    select plan_id, valuation_date, sum(number::decimal(38, 10))::double as members, sum((number * salary)::decimal(38, 4))::double as payroll
    from raw.members
    group by plan_id, valuation_date
),

obligations as (
    select
        dataset, plan_id, valuation_date, basis, currency, discount_rate, own_table as table_id, own_scale as scale_id,
        models.total(models.discounted(accrued_payment, payments.year, discount_rate)) as accrued_obligation,
        models.total(models.discounted(payment, payments.year, discount_rate)) as projected_obligation,
        models.total(models.discounted(new_payment, payments.year, discount_rate)) as service_cost
    from models.member_payments as payments
    join models.plan_rates() using (plan_id, valuation_date)
    where membership <> 'standard' and discount_rate is not null and not wants_restating
    group by dataset, plan_id, valuation_date, basis, currency, discount_rate, own_table, own_scale
)

select
    * exclude (member_caveats, scale_id, forecast_caveats),
    models.ratio(service_cost, payroll) as service_cost_rate,
    nullif(concat_ws(' | ', member_caveats, forecast_caveats), '') as caveats
from obligations
join workforces using (plan_id, valuation_date)
join models.member_caveats using (plan_id, valuation_date)
left join models.forecast_caveats() using (scale_id);
