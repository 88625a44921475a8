-- The average exchange rate of each year that has quotes in all twelve months.
create macro models.average_exchange_rates() as table
select currency, year(observation_date) as year, models.total(per_eur) / count(*) as per_eur
from core.exchange_rates
group by currency, year(observation_date)
having count(distinct month(observation_date)) = 12
