-- Each part of each compared figure: its adjustment to the same real rate, and its range step by step, before any fund.
-- A range scales with its part's liabilities, and widens with its part's age.
create macro models.compared_parts() as table
with sums as (
    select
        country, basis, part,
        models.total(liability_pct_gdp) as plain,
        models.total(adjusted_liability_pct_gdp) as adjusted,
        count(adjusted_rate) > 0 as is_adjusted,
        count(reference_inflation) > count(adjusted_rate) as lacks_inflation
    from models.compared_plans
    group by country, basis, part
),

parts as (
    select
        totals.*, sums.* exclude (country, basis, part),
        coalesce(models.ratio(adjusted, plain), 1) as scaling,
        coalesce(year(as_of) - part_year, 0) as age,
        models.drift(age) as drift,
        unfunded_high_pct_gdp + omitted_pct_gdp as high_with_omitted
    from models.country_headlines
    join models.part_totals() as totals using (country, basis, at_latest_quote)
    join sums using (country, basis, part)
    where part_year = case part when 'employees' then employees_year else social_security_year end
)

select
    country, basis, part, part_year, age, drift, plans_omitted, is_adjusted, lacks_inflation,
    adjusted - plain as adjustment,
    models.widen(unfunded_pct_gdp, assets_pct_gdp, scaling) as central,
    models.widen(unfunded_low_pct_gdp, assets_pct_gdp, scaling) as moved_low,
    models.widen(unfunded_high_pct_gdp, assets_pct_gdp, scaling) as moved_high,
    models.widen(high_with_omitted, assets_pct_gdp, scaling) as whole_high,
    models.widen(unfunded_low_pct_gdp, assets_pct_gdp, scaling / drift) as aged_low,
    models.widen(high_with_omitted, assets_pct_gdp, scaling * drift) as aged_high
from parts
