/*
description = "Each year's public pension spending, and how good a base year it would make."
grain = "country and year"
key = ["country", "year"]

[columns]
country = { not_null = true }
year = { not_null = true }
spending_pct_gdp = { not_null = true, description = "Public spending on old age and survivors: in cash, where that is given apart." }
is_users = { type = "boolean", description = "True for a figure from the user's own series." }
score = { type = "number", not_null = true, description = "The year, less a handicap for a poor figure. The highest makes the best base year." }
caveats = {}
source_file = {}
publisher = {}
*/

with figures as (
    select
        country, year, value as spending_pct_gdp, flag, doubt, source_file, publisher,
        publisher = 'user' as is_users,
        concept = 'old_age_and_survivors_spending_pct_gdp' as includes_care
    from core.country_statistics
    where concept in ('public_pension_spending_pct_gdp', 'old_age_and_survivors_spending_pct_gdp')
    qualify row_number() over (partition by country, year order by includes_care) = 1
),

choices as (
    select
        *,
        -- A user who gives 2020 and none of the five years before has chosen it.
        is_users and not bool_or(is_users and year between 2015 and 2019) over (partition by country) as is_chosen
    from figures
)

-- Cash wins over a figure with care that is up to ten years later, and 2020 gives way to any of the five years before.
select
    country, year, spending_pct_gdp, is_users, source_file, publisher,
    year - (case when includes_care then 10.25 else 0 end) - (case when year = 2020 and not is_chosen then 5.5 else 0 end) as score,
    nullif(
        concat_ws(
            ' | ',
            doubt,
            case when flag = 'old age only' then models.caveat('spending_without_survivors') end,
            case when includes_care then models.caveat('spending_with_care') end,
            case when is_users and spending_pct_gdp < 0.25 then models.caveat('spending_may_be_fraction') end,
            case when year = 2020 then models.caveat('spending_of_2020') end
        ),
        ''
    ) as caveats
from choices;
