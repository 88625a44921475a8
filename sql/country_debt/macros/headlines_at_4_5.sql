-- Each country's estimate for today at 4.5%, or else its last year with a figure.
create macro models.headlines_at_4_5() as table
select *
from (
    select country, source_year, as_of, employees_year, social_security_year, scope, caveats
    from marts.country_debt_latest
    where basis = 'fixed_4_5' and pension_debt_pct_gdp is not null
    union all by name
    select
        country, year as source_year, scope, caveats,
        case when employees_pct_gdp is not null then year end as employees_year,
        case when social_security_pct_gdp is not null then year end as social_security_year
    from marts.country_debt
    where basis = 'fixed_4_5' and pension_debt_pct_gdp is not null
)
qualify row_number() over (partition by country order by as_of is null, source_year desc) = 1
