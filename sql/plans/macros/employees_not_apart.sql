-- The years in which Table 29 gives a country's social security, and nothing for its employees' unfunded schemes.
create macro models.employees_not_apart() as table
with years as (
    select
        country, year,
        bool_or(scheme = 'S13PS' and entitlements > 0) as has_social_security,
        coalesce(bool_or(scheme = 'S13PBX' and entitlements > 0), false) as has_employees,
        bool_and(publisher = 'oecd' and scheme <> 'S13PBX') as may_be_partial
    from core.entitlements
    group by country, year
)

select country, year, true as employees_not_apart
from years
-- Where the OECD alone has a year, a scheme that the country did report apart is simply missing.
qualify has_social_security and not has_employees
    and not (may_be_partial and bool_or(has_employees) over (partition by country order by year))
