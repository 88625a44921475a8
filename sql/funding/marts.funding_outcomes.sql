/*
description = "Whether and when each plan runs out, and the most that it costs, in the baseline and under each stress."
grain = "projected plan, scenario and policy"
key = ["plan_id", "scenario", "policy"]
question = "funding"
position = 2
dated_by = "valuation_date"

[columns]
plan_id = { not_null = true }
plan_name = {}
valuation_date = { not_null = true }
scenario = { not_null = true, description = "`baseline`, the stress `low_returns` or `crash`, or your own." }
policy = { not_null = true }
years = { type = "integer", description = "The years projected." }
depletion_years_ahead = { type = "integer", min = 1, description = "The first year in which the assets run out, 1 being the coming one; NULL if they last." }
depletion_year = { type = "integer", description = "The calendar year in which that year ends." }
final_funding_ratio = { type = "fraction", min = 0, description = "Market assets over the liability in the last year." }
lowest_funding_ratio = { type = "fraction", min = 0, description = "The lowest funding ratio, today's included." }
first_employer_rate = { type = "fraction", min = 0, description = "The employer's share of payroll in the coming year." }
highest_employer_rate = { type = "fraction", min = 0, description = "The employer's highest share of payroll." }
caveats = { description = "The defaults used, and all else that qualifies the projection." }
*/

with outcomes as (
    select
        plan_id, scenario, policy,
        max(years_ahead) as years,
        min(years_ahead) filter (shortfall > 0) as depletion_years_ahead,
        arg_max_null(funding_ratio, years_ahead) as final_funding_ratio,
        min(funding_ratio) as lowest_funding_ratio,
        max(employer_rate) filter (years_ahead = 1) as first_employer_rate,
        max(employer_rate) as highest_employer_rate
    from marts.funding_projections
    group by plan_id, scenario, policy
)

select outcomes.*, plan_name, valuation_date, year(valuation_date) + depletion_years_ahead as depletion_year, caveats
from outcomes
join marts.funding_plans using (plan_id);
