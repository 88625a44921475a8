/*
description = "The one dataset behind each part of each country's pension debt."
grain = "country and part"
key = ["country", "part"]

[columns]
country = { not_null = true }
part = { type = "text", values = ["employees", "social_security"], not_null = true, description = "The part of the country's pension debt." }
dataset = { not_null = true }
*/

-- The settings name its dataset, or else it is the publisher's that reaches the latest
-- year. A user's dataset enters only when named, so that one city's plan never becomes a country.
with years as (
    select
        dataset, country, year, count(*) as plans,
        sum(reported_liability) filter (assets is not null) > sum(reported_liability) / 2 as has_assets
    from core.plans
    where publisher <> 'user' or models.is_paper(dataset)
    group by dataset, country, year
),

-- Table 29's S12PBI, the Federal Reserve and the Public Plans Database hold the same US employees, so only one is used.
-- A dataset does not reach a year with a few early reporters, or where most of its liabilities have no known assets.
reach as (
    select dataset, country, max(year) filter (has_assets and 2 * plans >= most_plans) as last_year
    from (select *, case when dataset = 'ppd' then max(plans) over (partition by dataset) else 0 end as most_plans from years)
    group by dataset, country
),

candidates as (
    select country, part, dataset, last_year, rank
    from reach
    join models.datasets() using (dataset)
    -- The paper serves only a country that no publisher does.
    qualify not models.is_paper(dataset) or count(*) over (partition by country) = 1
)

select country, part, dataset from models.named_datasets
union all
select country, part, dataset
from candidates
anti join models.named_datasets using (country, part)
where country not in (select country from models.named_datasets where includes_employees)
qualify row_number() over (partition by country, part order by last_year desc nulls last, rank) = 1;
