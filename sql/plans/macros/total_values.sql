-- Each member of each total, on each basis. A total holds the plans that have a liability and known assets.
-- `total_by` is as in models.members_by. Only countries are also valued at the latest quotes.
create macro models.total_values(total_by) as table
with valuations as not materialized (
    select plan_id, valuation_date, basis, false as at_latest_quote, liability, liability_low, liability_high, caveats, gap_reason
    from marts.plan_revaluations
    union all by name
    select *, true as at_latest_quote from models.latest_revaluations where total_by = 'country'
)

select *, role = 'present' and liability is not null and assets is not null as is_held
from models.members_by(total_by)
join valuations using (plan_id, valuation_date)
