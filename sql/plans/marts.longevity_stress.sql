/*
description = "Each plan's liability if death rates were 10% or 20% lower."
grain = "plan, valuation date and basis with a liability"
key = ["plan_id", "valuation_date", "basis"]
question = "longevity"
position = 1
featured = true
dated_by = "valuation_date"

[columns]
dataset = {}
plan_id = { not_null = true }
valuation_date = { not_null = true }
basis = { not_null = true }
currency = {}
liability = {}
liability_death_rates_down_10 = { type = "money", min = 0, description = "The liability with every death rate 10% lower." }
liability_death_rates_down_20 = { type = "money", min = 0, description = "The liability with every death rate 20% lower." }
table_id = { description = "The life table stressed: the basis's, the plan's own or its country's." }
table_year = { type = "integer", description = "The year that the stressed life table describes." }
improvement_scale = { description = "The improvement scale that goes with the life table." }
membership = { type = "text", values = ["own", "standard"], description = "The people on whom the stress is measured: the plan's members, or the standard membership." }
gap_reason = {}
fitted_to = { type = "text", values = ["duration", "benefits", "nothing"], description = "The figure of the plan that sets the standard membership's mix of pensioners and active members; NULL if the plan's own members are used, or there is no stress." }
fitted_duration = { type = "years", min = 0, description = "The plan's duration at its own rate, where the fit aims at that." }
fitted_benefit_ratio = { type = "fraction", min = 0, description = "The plan's benefits over its liability, where the fit aims at that." }
pensioner_share = { type = "fraction", min = 0, max = 1, description = "Pensioners' share of the value of the fitted standard membership, on this basis. It is no estimate of the plan's real share of pensioners." }
caveats = { description = "What qualifies the stress, as sentences separated by ` | `. marts.plan_revaluations has the liability's own." }
*/

with tables as (
    select table_id as used_table, max(year) as table_year from models.plan_life_tables() group by table_id
),

stressed as not materialized (
    select
        rates.dataset, plan_id, valuation_date, basis, rates.currency, liability, used_table, used_scale, membership,
        discount_rate,
        factors.* exclude (membership, own_table, own_scale, used_table, used_scale, mortality_year, discount_rate)
    from models.plan_rates() as rates
    join (select plan_id, valuation_date, basis, liability from marts.plan_revaluations) using (plan_id, valuation_date, basis)
    left join models.mortality_factors as factors
        using (membership, own_table, own_scale, used_table, used_scale, mortality_year, discount_rate)
    where liability is not null
),

-- The same people on every basis: only the values of the two groups change with the rate and the table.
mixed as (
    select
        *,
        standard_pensioner_share is not null as is_standard,
        coalesce(pensioner_weight, 1) * standard_pensioner_share as pensioners,
        coalesce(active_weight, 1) * (1 - standard_pensioner_share) as actives,
        pensioners / (pensioners + actives) as pensioner_share
    from stressed
    left join models.plan_maturities using (plan_id, valuation_date)
    left join models.member_caveats using (plan_id, valuation_date)
),

qualified as (
    select
        *,
        case
            when not is_standard then case when death_rates_down_10 is not null then member_caveats end
            when fitted_to is null then
                'The plan gives no duration, and no usable benefits with a liability, so the stress is that of the standard membership and not the plan''s own.'
            when is_out_of_reach and active_weight = 0 then
                'The plan is more mature than the standard pensioners alone, whose stress it takes.'
            when is_out_of_reach then
                'The plan is less mature than the standard active members alone, whose stress it takes.'
            when fitted_to = 'duration' then 'The stress is that of the standard membership, fitted to the plan''s duration.'
            else 'The stress is that of the standard membership, fitted to the plan''s benefits over its liability.'
        end as membership_caveats
    from mixed
)

select
    dataset, plan_id, valuation_date, basis, currency, liability,
    liability * coalesce(
        pensioner_share * pensioners_death_rates_down_10 + (1 - pensioner_share) * actives_death_rates_down_10,
        death_rates_down_10
    ) as liability_death_rates_down_10,
    liability * coalesce(
        pensioner_share * pensioners_death_rates_down_20 + (1 - pensioner_share) * actives_death_rates_down_20,
        death_rates_down_20
    ) as liability_death_rates_down_20,
    nullif(used_table, '') as table_id,
    table_year,
    nullif(used_scale, '') as improvement_scale,
    case when membership = 'standard' then 'standard' else 'own' end as membership,
    case
        when used_table = '' then 'The plan states no life table, and there is no usable one of its country''s population.'
        when discount_rate is null then 'The plan states no discount rate for its liability.'
    end as gap_reason,
    case when is_standard then coalesce(fitted_to, 'nothing') end as fitted_to,
    fitted_duration, fitted_benefit_ratio, pensioner_share,
    nullif(concat_ws(' | ', membership_caveats, forecast_caveats), '') as caveats
from qualified
left join tables using (used_table)
left join models.forecast_caveats() as forecasts on forecasts.scale_id = used_scale;

-- check lower_mortality_costs_more: Lower death rates never lower a liability.
select printf('%s at %s on basis %s.', plan_id, valuation_date::text, basis) as problem
from marts.longevity_stress
where liability_death_rates_down_10 < liability * (1 - 1e-12)
    or liability_death_rates_down_20 < liability_death_rates_down_10 * (1 - 1e-12);
