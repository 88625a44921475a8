/*
description = "The inflation that each basis's rate is taken to allow for, in each country."
grain = "country, and fixed or market basis"
key = ["country", "basis"]

[columns]
country = { not_null = true }
basis = { not_null = true }
reference_inflation = { not_null = true }
publisher = { description = "Whose forecast it is; NULL where 2% is taken." }
forecast_year = { type = "integer", description = "The year that the forecast is for." }
source_file = {}
line = {}
caveats = {}
*/

-- 2% on a fixed basis and for the euro. Otherwise the last year of the user's series, or else of the IMF's forecast.
with forecasts as (
    select
        country, publisher, year as forecast_year, value as per_cent, source_file, line,
        models.is_plausible_inflation(value) and year >= getvariable('this_year') - 5 as is_plausible
    from core.macro_series
    where year is not null and (
        (publisher = 'user' and series_id = 'expected_inflation_pct')
        or (concept = 'consumer_inflation_pct' and models.is_forecast(publisher, flag) and year >= getvariable('this_year'))
    )
    qualify row_number() over (partition by country order by publisher <> 'user', year desc, edition desc, dataset nulls first, source_file) = 1
),

chosen as (
    select
        countries.country, basis, forecasts.* exclude (country),
        follows <> 'fixed' and currency is distinct from 'EUR' as needs_forecast
    from models.compared_countries() as countries
    cross join core.bases
    left join forecasts on forecasts.country = countries.country
    where follows in ('fixed', 'swap', 'government')
)

select
    country, basis,
    case when needs_forecast and is_plausible then per_cent / 100 else 0.02 end as reference_inflation,
    case when needs_forecast and is_plausible then publisher end as publisher,
    case when needs_forecast and is_plausible then forecast_year end as forecast_year,
    case when needs_forecast and is_plausible then source_file end as source_file,
    case when needs_forecast and is_plausible then line end as line,
    case
        when not needs_forecast or is_plausible then null
        when chosen.publisher = 'user' then models.caveat('inflation_set_aside')
        else models.caveat('inflation_not_forecast')
    end as caveats
from chosen;

-- warning expected_inflation_is_plausible: A user's expected inflation is for a year, and a per cent from -2 to 20.
select
    source_file, line, 'value' as column_name,
    case
        when year is null then printf('the expected inflation of %s is set aside, as %s is not a year.', country, period)
        else printf(
            'an expected inflation of %g for %s is set aside. Write a per cent from -2 to 20, with 2%% as 2.', value, country
        )
    end as problem
from core.macro_series
where publisher = 'user' and series_id = 'expected_inflation_pct' and (year is null or not models.is_plausible_inflation(value));

-- warning expected_inflation_is_recent: A user's expected inflation reaches one of the last five years, or a later one.
select
    source_file, line, 'period' as column_name,
    printf('the expected inflation of %s is set aside, as its last year, %d, is long past. Give a year to come.', country, year) as problem
from core.macro_series
where publisher = 'user' and series_id = 'expected_inflation_pct' and year < getvariable('this_year') - 5
    and (country, year) in (
        select country, max(year) from core.macro_series where publisher = 'user' and series_id = 'expected_inflation_pct' group by country
    );
