/*
description = "The GDP and population chosen for each region and year in each dataset that has plans there."
grain = "dataset, region, year, concept and currency"
key = ["dataset", "country", "region", "year", "concept", "currency"]

[columns]
dataset = { not_null = true }
country = { not_null = true }
region = { not_null = true }
year = { not_null = true }
concept = { type = "text", not_null = true, description = "`gdp` or `population`." }
currency = { description = "The currency of GDP." }
value = { type = "number", min = 0, not_null = true, description = "GDP at current prices, or the number of people." }
is_withheld = {}
doubt = {}
source_file = {}
line = {}
*/

-- A dataset's own figure wins, and then publishers go in order.
with chosen as (
    select
        wanted.dataset, country, wanted.region, year, concept, currency, value, source_file, line,
        dense_rank() over (order by wanted.dataset, country, wanted.region, concept, currency) as series,
        make_date(year::int, 12, 31) as day
    from (select distinct dataset, country, region, region_key from models.plan_regions) as wanted
    join core.region_series as given using (country, region_key)
    where coalesce(given.dataset = wanted.dataset, true)
    qualify row_number() over (
        partition by wanted.dataset, country, wanted.region, year, concept, currency
        order by given.dataset nulls last, models.publisher_rank(publisher)
    ) = 1
),

jumps as (
    select series, day, is_wrong
    from models.out_of_scale((select list({series: series, day: day, value: value}) from chosen))
),

-- Twice the country's figure is more than two publishers could differ by.
judged as (
    select
        chosen.*,
        coalesce(chosen.value > 2 * whole.value, false) as exceeds_country,
        exceeds_country or coalesce(is_wrong, false) as is_withheld,
        case
            when exceeds_country then 'far above the whole country''s'
            when jumps.series is not null then 'about tenfold or more from that of other years'
        end as oddity
    from chosen
    left join jumps using (series, day)
    left join core.country_statistics as whole
        on whole.country = chosen.country and whole.year = chosen.year and whole.currency is not distinct from chosen.currency
        and whole.concept = case chosen.concept when 'gdp' then 'gdp' else 'total_population' end
)

select
    dataset, country, region, year, concept, currency, value, is_withheld,
    printf(
        'the %s of %s for %d is %s, %s.', replace(concept, 'gdp', 'GDP'), region, year, oddity,
        case when is_withheld then 'so it is withheld' else 'which suggests a slip of unit' end
    ) as doubt,
    source_file, line
from judged;

-- warning regions_figures_are_in_scale: A region's GDP and population neither move about tenfold between years nor far exceed its country's.
select distinct source_file, line, doubt || ' Check the unit.' as problem from models.region_figures where doubt is not null;
