-- All the corrections to one valuation of a plan, side by side.
create macro models.plan_corrections() as table
with sentences as (
    select
        plan_id, valuation_date,
        rtrim(reason, '.') || '.' as why,
        string_agg(column_name, ', ' order by column_name) as corrected_columns,
        case
            when bool_or(column_name = 'exclude') then models.caveat_with('excluded', why)
            else models.caveat_with('corrected', corrected_columns || ': ' || why)
        end as sentence
    from core.corrections
    group by plan_id, valuation_date, reason
),

caveats as (
    select plan_id, valuation_date, string_agg(sentence, ' | ' order by sentence) as caveats
    from sentences
    group by plan_id, valuation_date
)

select
    plan_id, valuation_date, caveats,
    max(corrected) filter (column_name = 'liability') as liability,
    max(corrected) filter (column_name = 'discount_rate') as discount_rate,
    max(corrected) filter (column_name = 'assets') as assets,
    max(corrected) filter (column_name = 'annual_benefits') as annual_benefits,
    max(corrected) filter (column_name = 'normal_cost') as normal_cost,
    max(corrected) filter (column_name = 'contributions') as contributions,
    max(corrected) filter (column_name = 'duration') as duration,
    max(corrected) filter (column_name = 'indexation') as indexation,
    max(corrected) filter (column_name = 'inflation') as inflation,
    max(corrected) filter (column_name = 'liability_rate_down') as liability_rate_down,
    max(corrected) filter (column_name = 'liability_rate_up') as liability_rate_up,
    max(corrected) filter (column_name = 'net_liability_rate_down') as net_liability_rate_down,
    max(corrected) filter (column_name = 'net_liability_rate_up') as net_liability_rate_up,
    max(reason) filter (column_name = 'exclude') as excluded_because,
    bool_or(column_name = 'final') as is_final
from core.corrections
join caveats using (plan_id, valuation_date)
group by plan_id, valuation_date, caveats
