/*
description = "The mix of the standard membership's pensioners and active members that matches a plan's duration or benefits."
grain = "plan and valuation date with no members, and with something to fit"
key = ["plan_id", "valuation_date"]

[columns]
plan_id = { not_null = true }
valuation_date = { not_null = true }
fitted_to = { type = "text", values = ["duration", "benefits"], not_null = true, description = "Which of the plan's figures is matched." }
fitted_duration = { type = "years", min = 0, description = "The plan's duration at its own rate, where the fit aims at that." }
fitted_benefit_ratio = { type = "fraction", min = 0, description = "The plan's benefits over its liability, where the fit aims at that." }
pensioner_weight = { type = "number", min = 0, not_null = true, description = "What the number of standard pensioners is multiplied by." }
active_weight = { type = "number", min = 0, not_null = true, description = "What the number of standard active members is multiplied by." }
is_out_of_reach = { type = "boolean", description = "True where no mix matches, so that the nearer group stands alone." }
*/

-- The standard members have 2% indexation, so a plan with none looks older than it is. The fit changes the stress
-- little, because at a low discount rate pensioners and active members are about equally sensitive to mortality.
-- A duration and a benefit ratio are both linear in pensioners' share of the value, so the fit needs no search.
with figures as (
    select
        plan_id, valuation_date,
        -- A default duration, or one estimated from benefits, is not the plan's own.
        case when method in ('cash_flows', 'sensitivity') or reported_duration is not null then duration end as fitted_duration,
        -- Benefits outside these bounds are a slip of units, or belong to another plan.
        case when fitted_duration is null and models.ratio(annual_benefits, liability) between 0.002 and 0.25 then
            annual_benefits / liability
        end as fitted_benefit_ratio,
        discount_rate
    from marts.plan_revaluations
    join (select plan_id, valuation_date, reported_duration, annual_benefits from core.plans) using (plan_id, valuation_date)
    where basis = 'reported' and liability > 0
),

own_tables as (
    select
        plan_id, valuation_date, membership,
        table_id as own_table, scale_id as own_scale, table_id as used_table, scale_id as used_scale,
        case when scale_id = '' then 0 else year end as mortality_year
    from models.plan_mortality
),

fitted as (
    select
        *,
        coalesce(
            (actives_duration - fitted_duration) / (actives_duration - pensioners_duration),
            fitted_benefit_ratio / pensioners_benefit_ratio
        ) as wanted_share,
        least(greatest(wanted_share, 0), 1) as share
    from figures
    join own_tables using (plan_id, valuation_date)
    join models.mortality_factors
        using (membership, own_table, own_scale, used_table, used_scale, mortality_year, discount_rate)
    -- On a table that ends before the retirement age, active members are worth nothing.
    where standard_pensioner_share < 1 and actives_duration > pensioners_duration
)

select
    plan_id, valuation_date,
    case when fitted_duration is null then 'benefits' else 'duration' end as fitted_to,
    fitted_duration, fitted_benefit_ratio,
    share / standard_pensioner_share as pensioner_weight,
    (1 - share) / (1 - standard_pensioner_share) as active_weight,
    share <> wanted_share as is_out_of_reach
from fitted
where wanted_share is not null;
