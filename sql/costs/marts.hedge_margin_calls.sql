/*
description = "The margin that a plan would post if it hedged its duration with swaps and rates then rose."
grain = "funded plan and rise in rates"
key = ["plan_id", "rate_rise"]
question = "funding"
position = 8
dated_by = "valuation_date"

[columns]
dataset = {}
plan_id = { not_null = true }
plan_name = {}
valuation_date = { not_null = true }
currency = {}
assets = {}
liability_duration = { type = "years", min = 0, description = "The liability's duration at 4.5%." }
duration_added = { type = "years", min = 0, description = "The liability's duration less the assets' assumed duration." }
rate_rise = { type = "fraction", description = "The rise in rates." }
margin_call_ratio = { type = "fraction", min = 0, description = "The call over assets: the duration added times the rise." }
margin_call = { type = "money", min = 0, description = "The margin that the plan would have to post." }
*/

-- One row per funded plan, at its latest valuation, and rise in rates. Swaps lengthen its assets to its liability's duration.
with latest as (
    select dataset, plan_id, plan_name, valuation_date, currency, assets, duration as liability_duration
    from marts.plan_revaluations
    semi join (select plan_id, max(valuation_date) as valuation_date from core.plans where assets > 0 group by plan_id) as dates
        using (plan_id, valuation_date)
    where basis = 'fixed_4_5' and duration is not null
)

select
    latest.*,
    greatest(liability_duration - holdings.value, 0) as duration_added,
    rises.value as rate_rise,
    duration_added * rate_rise as margin_call_ratio,
    margin_call_ratio * assets as margin_call
from latest
join core.cost_assumptions as holdings on holdings.assumption = 'asset_duration'
join core.cost_assumptions as rises on rises.assumption = 'rate_rise';
