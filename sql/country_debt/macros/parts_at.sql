-- Each part of each country's headline at a flat rate, with the plans that it has at 4.5%.
create macro models.parts_at(rate) as table
with parts as (
    select totals.*, part, models.drift(coalesce(year(as_of) - year, 0)) as widening
    from models.headlines_at_4_5()
    join models.country_parts using (country)
    join models.plan_totals as totals using (country, dataset)
    where basis = 'fixed_4_5' and year = case part when 'employees' then employees_year else social_security_year end
),

plans as (
    select
        members.country, part, members.assets, size, size_is_in_doubt, liability, liability_low, liability_high, inflation,
        moved.unfunded_pct_gdp,
        role = 'present' and liability is not null and members.assets is not null as is_held,
        coalesce(gdp, min(gdp) filter (not is_absent) over (partition by members.country, part)) as gdp
    from models.total_members() as members
    join (select dataset, country, year, part from parts) using (dataset, country, year)
    join marts.revalue_at(rate) as moved using (plan_id, valuation_date)
    where role in ('present', 'absent')
),

sums as (
    select
        country, part,
        models.total(case when is_held then unfunded_pct_gdp end) as debt,
        bool_and(liability_low is not null or not is_held) as has_range,
        models.total(case when is_held then 100 * (liability_low - assets) / gdp end) as low,
        models.total(case when is_held then 100 * (liability_high - assets) / gdp end) as high,
        coalesce(models.total(case when not is_held then 100 * models.omitted_liability(liability, size, size_is_in_doubt) / gdp end), 0)
            as omitted,
        bool_or(is_held and models.inflation_is_high(inflation, rate::double)) as inflation_is_high
    from plans
    group by country, part
)

select
    sums.*, assets_pct_gdp, widening,
    models.withheld_because(plans_held, coverage, min_coverage, debt, omitted, plan_gap_reason, gdp_gap_reason) as gap_reason,
    models.omission_caveat(plans_omitted, omitted_pct_gdp, omission_is_guessed) as omission_at_4_5,
    models.omission_caveat(plans_omitted, omitted, omission_is_guessed) as omission
from sums
join parts using (country, part)
cross join core.assumptions
