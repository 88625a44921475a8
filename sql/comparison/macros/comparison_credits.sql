-- Whom to credit with each row of the comparison, as in "Pensions, GDP: Eurostat. Spending: OECD."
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
    select country, basis, 1, 'pensions', case when models.is_paper(dataset) then dataset else publisher end from plans
    union
    select country, basis, 1, 'pensions', 'oecd'
    from plans
    semi join (
        select models.table_29_plan_id(country, scheme) as plan_id, year from core.entitlements
        where assets is not null and scheme in ('S12PBI', 'S13PBI')
    ) using (plan_id, year)
    union
    select country, basis, 2, 'market rate', files.publisher
    from (select country, basis, quote_source from plans union select country, basis, quote_source from estimates)
    join files on source_file = quote_source
    where not starts_with(source_file, 'bundled/')
    union
    select country, basis, 3, 'inflation', publisher
    from models.reference_inflation
    semi join (select country, basis, adjusted_rate from plans union select country, basis, adjusted_rate from estimates) as adjusted
        on (adjusted.country, adjusted.basis) = (reference_inflation.country, reference_inflation.basis) and adjusted_rate is not null
    union
    select country, basis, 5, 'spending', publisher from estimates
    union
    select country, basis, 6, 'GDP', files.publisher from plans join files on source_file = gdp_source where not models.is_paper(dataset)
    union
    select country, basis, 6, 'GDP', unnest([gdp_publisher, gdp_eur_publisher]) from sizes semi join plans using (country, basis)
    union
    select country, basis, 7, 'population', population_publisher from sizes semi join plans using (country, basis)
    union
    select country, basis, 8, 'exchange rate', exchange_rate_publisher from sizes semi join plans using (country, basis)
    union
    select country, basis, 9, 'government debt', debt_publisher from sizes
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
    select country, basis, 4, 'reserve fund', fund_source from models.country_funds where fund_pct_gdp is not null
)

select country, basis, string_agg(upper(sentence[1]) || sentence[2:], ' ' order by place, sentence) as sources
from (
    select country, basis, min(place) as place, string_agg(what, ', ' order by place) || ': ' || credit || '.' as sentence
    from credits
    group by country, basis, credit
)
group by country, basis
