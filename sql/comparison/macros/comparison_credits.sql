-- Whom to credit with each row of the comparison, as in "Pensions: Eurostat. GDP and government debt: Eurostat."
create macro models.comparison_credits() as table
with plans as (
    select country, basis, plan_id, dataset, year, publisher, quote_source, gdp_source, adjusted_rate
    from models.compared_plans
    join (select plan_id, valuation_date, dataset, year, publisher from core.plans) using (plan_id, valuation_date)
    join (select plan_id, valuation_date, gdp_source from models.valuation_terms) using (plan_id, valuation_date)
),

estimates as (
    select * from models.spending_estimates where from_spending_pct_gdp is not null
),

sizes as (
    select * from models.country_sizes cross join (select basis from core.bases)
),

files as (
    select distinct source_file, publisher from core.yield_curves
    union
    select distinct source_file, publisher from core.country_figures
),

uses (country, basis, place, what, publisher) as (
    select country, basis, 1, 'Pensions', case when models.is_paper(dataset) then dataset else publisher end from plans
    union
    select country, basis, 1, 'Pensions', 'oecd'
    from plans
    semi join (
        select models.table_29_plan_id(country, scheme) as plan_id, year from core.entitlements
        where assets is not null and scheme in ('S12PBI', 'S13PBI')
    ) using (plan_id, year)
    union
    select country, basis, 2, 'Market rate', files.publisher
    from (select country, basis, quote_source from plans union select country, basis, quote_source from estimates)
    join files on source_file = quote_source
    where not starts_with(source_file, 'bundled/')
    union
    select country, basis, 3, 'Inflation', publisher
    from models.reference_inflation
    semi join (select country, basis, adjusted_rate from plans union select country, basis, adjusted_rate from estimates) as adjusted
        on (adjusted.country, adjusted.basis) = (reference_inflation.country, reference_inflation.basis) and adjusted_rate is not null
    union
    select country, basis, 5, 'Spending', publisher from estimates
    union
    select country, basis, 6, 'GDP', files.publisher from plans join files on source_file = gdp_source where not models.is_paper(dataset)
    union
    select country, basis, 6, 'GDP', gdp_publisher from sizes semi join plans using (country, basis)
    union
    select country, basis, 7, 'Population', population_publisher from sizes semi join plans using (country, basis)
    union
    select country, basis, 8, 'Exchange rate', exchange_rate_publisher from sizes semi join plans using (country, basis)
    union
    select country, basis, 9, 'Government debt', debt_publisher from sizes
),

credits as (
    select
        country, basis, place, what,
        case publisher
            when 'user' then 'your own files'
            when 'oecd_wp8' then 'Ponds, Severinson and Yermo (2011), OECD Working Paper 8'
            else models.publisher_credit(publisher)
        end as credit
    from uses
    where publisher is not null
    union all
    select country, basis, 4, 'Reserve fund', fund_source from models.country_funds where fund_pct_gdp is not null
)

select country, basis, string_agg(sentence, ' ' order by place) as sources
from (
    select country, basis, place, what || ': ' || string_agg(credit, '; ' order by credit) || '.' as sentence
    from credits
    group by country, basis, place, what
)
group by country, basis
