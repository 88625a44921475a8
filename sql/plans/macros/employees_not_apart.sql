-- The years in which Table 29 gives a country's social security and no scheme for its employees, who may be inside it.
create macro models.employees_not_apart() as table
with years as (
    select
        country, year,
        max(entitlements) filter (scheme = 'S13PS') as social_security,
        coalesce(bool_or(scheme = 'S13PBX' and entitlements > 0), false) as has_unfunded_schemes,
        sum(entitlements) filter (scheme in ('S12PBI', 'S13PBI')) as funded_schemes,
        bool_and(publisher = 'oecd' and scheme <> 'S13PBX') as may_be_partial
    from core.entitlements
    -- The OECD's totals say nothing of whether employees are reported apart.
    where scheme in ('S13PS', 'S13PBX', 'S12PBI', 'S13PBI')
    group by country, year
)

select country, year, true as employees_not_apart
from years
-- The US reports its employees under S12PBI, whether or not that scheme is loaded.
where country <> 'USA'
qualify social_security > 0 and not has_unfunded_schemes
    -- Employees may have funded schemes instead, if these are more than a sliver. A year that skips them has not lost them.
    and coalesce(funded_schemes, max(funded_schemes) over (partition by country), 0) < 0.02 * social_security
    -- Where the OECD alone has a year, a scheme that the country did report apart is simply missing.
    and not (may_be_partial and bool_or(has_unfunded_schemes) over (partition by country order by year))
