-- Each part of each compared figure: its adjustment to the same real rate, and its range step by step, before any fund.
-- A range scales with its part's liabilities, and widens with its part's age.
create macro models.compared_parts() as table
with sums as (
    select
        country, basis, part,
        models.total(liability_pct_gdp) as plain,
        models.total(adjusted_liability_pct_gdp) as adjusted,
        count(adjusted_rate) > 0 as is_adjusted,
        models.total(case when reference_inflation is not null and adjusted_rate is null then liability_pct_gdp end) as without_inflation,
        max(models.real_rate_problem(discount_rate, reference_inflation)) filter (is_market and adjusted_rate is not null) as rate_problem
    from models.compared_plans
    join (select basis, follows in ('swap', 'government') as is_market from core.bases) using (basis)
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
    country, basis, part, part_year, age, drift, plans_omitted, covers, is_adjusted, without_inflation, rate_problem,
    adjusted - plain as adjustment,
    models.widen(unfunded_pct_gdp, assets_pct_gdp, scaling) as central,
    models.widen(unfunded_low_pct_gdp, assets_pct_gdp, scaling) as moved_low,
    models.widen(unfunded_high_pct_gdp, assets_pct_gdp, scaling) as moved_high,
    models.widen(high_with_omitted, assets_pct_gdp, scaling) as whole_high,
    models.widen(unfunded_low_pct_gdp, assets_pct_gdp, scaling / drift) as aged_low,
    models.widen(high_with_omitted, assets_pct_gdp, scaling * drift) as aged_high
from parts
