-- Each plan's consecutive valuations that both have a liability on a basis, and known assets.
create macro models.valuation_pairs() as table
select plan_id, basis, lag(valuation_date) over history as from_date, valuation_date as to_date
from marts.plan_revaluations
where liability is not null and assets is not null
window history as (partition by plan_id, basis order by valuation_date)
qualify from_date is not null
