/*
description = "Each compared country's latest actual GDP, with that year's population, and its latest government debt."
grain = "country with an actual GDP or debt"
key = ["country"]

[columns]
country = { not_null = true }
gdp_year = {}
currency = { description = "The currency of GDP." }
gdp = {}
gdp_eur = { type = "number", unit = "euros", min = 0, description = "GDP as published in euros, or else at the year's average exchange rate." }
population = { type = "number", unit = "persons", min = 0, description = "The population in the year of GDP." }
explicit_debt_pct_gdp = {}
explicit_debt_year = {}
explicit_debt_concept = {}
gdp_publisher = { type = "text", description = "Whose GDP it is." }
gdp_eur_publisher = { type = "text", description = "Whose GDP in euros it is, where it is published so." }
exchange_rate_publisher = { type = "text", description = "Whose exchange rates give GDP in euros, where it is not published so." }
population_publisher = { type = "text", description = "Whose population it is." }
debt_publisher = { type = "text", description = "Whose government debt it is." }
gdp_source = {}
doubt = {}
*/

with statistics as (
    select * from models.outturns() semi join models.compared_countries() using (country)
),

gdp as (
    select * from models.latest_gdp semi join models.compared_countries() using (country)
),

populations as (
    select country, year as gdp_year, value as population, publisher as population_publisher, 1 as preference
    from core.country_statistics
    where concept = 'total_population'
    union all
    select country, year, coalesce(sum(persons) filter (sex = 'total'), sum(persons)), min(publisher), 2
    from core.population
    semi join (select country, gdp_year as year from gdp) using (country, year)
    where preferred
    group by country, year
    -- Part of a population would overstate the debt per head.
    having min(age_from) = 0 and bool_or(age_to is null) and (bool_or(sex = 'total') or count(distinct sex) = 2)
),

debts as (
    select
        country, value as explicit_debt_pct_gdp, year as explicit_debt_year, publisher as debt_publisher,
        models.debt_concept(publisher, false) as explicit_debt_concept
    from statistics
    where concept = 'explicit_debt_pct_gdp'
    qualify row_number() over (partition by country order by year desc) = 1
)

select
    country, gdp.* exclude (country), debts.* exclude (country), population, population_publisher, gdp_eur_publisher,
    coalesce(published_eur, gdp / per_eur) as gdp_eur,
    case when published_eur is null and per_eur is not null then 'ecb' end as exchange_rate_publisher
from gdp
left join (
    select country, year as gdp_year, value as published_eur, publisher as gdp_eur_publisher
    from statistics where concept = 'gdp' and currency = 'EUR'
) using (country, gdp_year)
left join (select * rename (year as gdp_year) from models.average_exchange_rates()) using (currency, gdp_year)
left join populations using (country, gdp_year)
full join debts using (country)
qualify row_number() over (partition by country order by populations.preference) = 1;
