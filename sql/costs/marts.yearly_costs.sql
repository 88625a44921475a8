/*
description = "Each year's cost of a plan, split as in IAS 19, on the plan's reported basis."
grain = "plan and year that follows another"
key = ["plan_id", "valuation_date"]
question = "plan_detail"
position = 4
dated_by = "valuation_date"

[columns]
dataset = {}
plan_id = { not_null = true }
plan_name = {}
valuation_date = { not_null = true }
currency = {}
year = { description = "The year whose totals the row belongs to: the fiscal year, else the valuation date's." }
opening_deficit = { type = "money", description = "Liability less assets a year earlier." }
service_cost = { type = "money", description = "The normal cost reported for the year, employees' share included." }
net_interest = { type = "money", description = "The opening deficit times the opening discount rate." }
remeasurement = { type = "money", description = "The rest of the change in the deficit, after contributions." }
total_cost = { type = "money", description = "Service cost, net interest and remeasurement together." }
contributions = {}
closing_deficit = { type = "money", description = "Liability less assets." }
note = {}
*/

-- One row per plan and year that follows another, on the plan's reported basis: the three parts of IAS 19's cost.
with years as (
    select
        dataset, plan_id, plan_name, valuation_date, year, currency,
        normal_cost as service_cost, contributions,
        reported_liability - assets as closing_deficit,
        lag(reported_liability - assets) over history as opening_deficit,
        lag((1 + reported_rate) * (1 + coalesce(indexation, 0)) - 1) over history as opening_rate,
        valuation_date - lag(valuation_date) over history as days,
        liability_measure <> lag(liability_measure) over history as measure_changed,
        currency = lag(currency) over history as same_currency
    from core.plans
    semi join (select plan_id from core.plans where normal_cost + contributions is not null) as costed using (plan_id)
    window history as (partition by plan_id order by valuation_date)
)

select
    * exclude (opening_rate, days, measure_changed, same_currency),
    opening_deficit * opening_rate as net_interest,
    closing_deficit - opening_deficit + contributions as total_cost,
    total_cost - service_cost - net_interest as remeasurement,
    case when measure_changed then
        'The database changes its measure of the liability this year, and the remeasurement includes that change.'
    end as note
from years
where days between 350 and 380 and same_currency and remeasurement is not null;
