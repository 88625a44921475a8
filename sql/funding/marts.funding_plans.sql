/*
description = "The figures and terms from which each plan's funding is projected, or why it cannot be."
grain = "plan"
key = ["plan_id"]
question = "funding"
position = 5
dated_by = "valuation_date"

[columns]
dataset = {}
plan_id = { not_null = true }
plan_name = {}
valuation_date = { not_null = true, description = "The plan's latest valuation with all that is needed." }
currency = {}
liability = { description = "The funding liability, or else the reported one." }
discount_rate = { description = "The rate behind that liability, at which it grows." }
assumed_return = { description = "The return in the baseline." }
assets = {}
funding_ratio = { type = "fraction", min = 0, description = "Market assets over the liability." }
payroll = {}
payroll_growth = {}
current_policy = { type = "text", values = ["fixed", "open", "closed"], description = "What the policy `current` is for this plan; `fixed` keeps its share of payroll." }
stated_policy = { type = "text", description = "How the plan says that its required contribution is set." }
amortisation_years = {}
amortisation_method = {}
smoothing_years = {}
caveats = { description = "The defaults used, and all else that qualifies the projection." }
gap_reason = { description = "Why the plan is not projected." }
start_is_stale = { not_null = true }
main_caveats = {}
*/

select
    dataset, plan_id, plan_name, starts.valuation_date, currency, liability, discount_rate, terms.assumed_return, assets,
    models.ratio(assets, liability) as funding_ratio,
    payroll, terms.payroll_growth, current_policy, funding_policy as stated_policy,
    terms.amortisation_years, terms.amortisation_method, terms.smoothing_years, start_is_stale,
    models.main_caveats(terms.caveats) as main_caveats, models.main_first(terms.caveats, main_caveats) as caveats,
    coalesce(starts.gap_reason, terms.gap_reason) as gap_reason
from models.funding_starts as starts
left join models.funding_terms as terms using (plan_id);
