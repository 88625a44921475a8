-- The reserve fund of each year of social security, where a series gives it and no correction does.
create macro models.reserve_funds() as table
with funds as (
    select country, year, value as fund_pct_gdp
    from core.macro_series
    where publisher = 'user' and series_id = 'public_pension_assets_pct_gdp' and models.is_plausible_fund(value)
        and coalesce(dataset = 'esa_table_29_social_security', true)
    qualify row_number() over (partition by country, year order by dataset nulls last) = 1
)

select plan_id, valuation_date, fund_pct_gdp
from core.plans
left join funds using (country, year)
anti join (select * from core.corrections where column_name = 'assets') as corrected using (plan_id, valuation_date)
where dataset = 'esa_table_29_social_security' and publisher <> 'user'
