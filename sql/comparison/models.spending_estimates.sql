/*
description = "The order of magnitude of each country's pension debt, from what it spends on pensions."
grain = "country with spending, and basis"
key = ["country", "basis"]

[columns]
country = { not_null = true }
basis = { not_null = true }
spending_year = { not_null = true }
spending_pct_gdp = { not_null = true }
discount_rate = { description = "The rate of a fixed or market basis." }
quote_date = {}
quote_source = {}
adjusted_rate = { type = "number", unit = "fraction", description = "The rate at which liabilities that assume 2% inflation have the basis's real rate." }
from_spending_pct_gdp = {}
from_spending_low_pct_gdp = {}
from_spending_high_pct_gdp = {}
publisher = {}
source_file = {}
caveats = {}
gap_reason = { description = "Why the estimate is NULL." }
*/

-- The fit gives a value at 4.5%, which then moves as social security does. The fit is to figures from 2012 on.
with spending as (
    select * from models.pension_spending
    where year >= 2010 and spending_pct_gdp > 0 and country in (select country from models.compared_countries())
    qualify row_number() over (partition by country order by score desc) = 1
),

rated as (
    select
        spending.*, bases.basis, follows, tenor_years, currency, quote_date, quote_source, reference_inflation,
        coalesce(fixed_rate, case when year(quote_date) >= spending.year then quotes.discount_rate end) as basis_rate,
        case when follows in ('swap', 'government') then models.real_rate_problem(basis_rate, reference_inflation) end as rate_problem,
        case
            when follows = 'real' then models.same_real_rate(real_rate, 0, 0.02)
            when rate_problem is null then models.same_real_rate(basis_rate, reference_inflation, 0.02)
        end as adjusted_rate
    from spending
    join core.countries using (country)
    cross join core.bases as bases
    left join models.latest_quotes as quotes on quotes.country = spending.country and quotes.basis = bases.basis
    left join models.reference_inflation as reference on reference.country = spending.country and reference.basis = bases.basis
),

valued as (
    select
        rated.*, spending_low_factor, spending_high_factor,
        spending_scale * pow(spending_pct_gdp, spending_exponent) as at_4_5,
        models.benefit_ratio(spending_pct_gdp, at_4_5, lowest_ratio, highest_ratio) as benefit_ratio,
        models.duration_from_benefits(benefit_ratio, duration_scale, duration_slope, duration_without_benefits) as duration,
        models.move_liability(at_4_5, 0.045, adjusted_rate, duration, decay) as estimate
    from rated
    cross join core.spending_fit
    join core.families on family = 'social_security'
)

select
    country, basis, year as spending_year, spending_pct_gdp, basis_rate as discount_rate,
    case when basis_rate is not null then quote_date end as quote_date,
    case when basis_rate is not null then quote_source end as quote_source,
    adjusted_rate,
    estimate as from_spending_pct_gdp,
    spending_low_factor * estimate as from_spending_low_pct_gdp,
    spending_high_factor * estimate as from_spending_high_pct_gdp,
    publisher, source_file,
    nullif(
        concat_ws(' | ', case when estimate / at_4_5 not between 2 / 3 and 3 / 2 then models.caveat('estimate_moved_far') end, caveats), ''
    ) as caveats,
    case
        when follows = 'reported' then 'An estimate from spending has no reported rate.'
        when rate_problem is not null then rate_problem
        when estimate is null then printf('No %g-year %s %s rate is usable.', tenor_years, coalesce(currency, 'local'), follows)
    end as gap_reason
from valued;
