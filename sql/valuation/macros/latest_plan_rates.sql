-- As models.plan_rates, for the plans behind a country's pension debt, with the latest quote for each market basis.
create macro models.latest_plan_rates() as table
select rates.* replace (latest.discount_rate as discount_rate, latest.note as quote_note)
from models.plan_rates() as rates
semi join models.country_parts using (country, dataset)
join models.latest_quotes as latest using (country, basis)
