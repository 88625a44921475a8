/*
description = "Each plan's chances of trouble on random returns. A plan that cannot be projected has one row, with the reason."
grain = "plan and policy"
key = ["plan_id", "policy"]
question = "funding"
position = 1
featured = true
dated_by = "valuation_date"

[columns]
dataset = {}
plan_id = { not_null = true }
plan_name = {}
valuation_date = { not_null = true }
policy = {}
funding_ratio = { type = "fraction", min = 0, description = "Market assets over the liability at the valuation." }
chance_low_funding = {}
chance_high_employer_rate = {}
chance_sharp_rise = {}
chance_of_depletion = {}
depletion_year = { type = "integer", description = "The calendar year in which the assets run out at the assumed return; NULL if they last." }
return_mean = {}
return_deviation = {}
limits = {}
caveats = { description = "The defaults used, and all else that qualifies the projection." }
gap_reason = { description = "Why the plan's chances could not be computed." }
start_is_stale = { not_null = true }
main_caveats = {}
*/

select
    dataset, plan_id, plan_name, plans.valuation_date, policy, funding_ratio,
    chance_low_funding, chance_high_employer_rate, chance_sharp_rise, chance_of_depletion, depletion_year,
    return_mean, return_deviation, limits, start_is_stale,
    nullif(concat_ws(' | ', overtaken, main_caveats), '') as main_caveats,
    nullif(concat_ws(' | ', overtaken, caveats), '') as caveats,
    coalesce(plans.gap_reason, chances.gap_reason) as gap_reason
from marts.funding_plans as plans
left join models.funding_chances as chances using (plan_id)
left join (
    select
        plan_id, policy, depletion_year,
        case when depletion_year < getvariable('this_year') then models.caveat_with('runs_out_in_the_past', depletion_year) end as overtaken
    from marts.funding_outcomes
    where scenario = 'baseline'
) using (plan_id, policy);
