-- The Federal Reserve's two totals of US government plans, at each year's end.
create macro models.federal_reserve_plans() as table
with schemes (scheme, plan_id, plan_name, family, financing, note) as (
    values
        ('state_local', 'z1-state-local', 'US state and local plans, all together', 'us_state_local', 'funded', null),
        (
            'federal', 'z1-federal', 'US federal plans, all together', 'government_employees', 'partly_funded',
            models.caveat('assets_are_own_bonds')
        )
),

-- The accounts are heavily revised, and an edition is known by the last period that it reaches.
year_ends as (
    select * replace (period[:4]::bigint as year)
    from (
        select *, max(period[:4] || coalesce(nullif(period[5:], ''), '-Q4')) over (partition by source_file) as last_period
        from core.macro_series
        where concept in ('z1_entitlements', 'z1_unfunded')
    )
    where regexp_full_match(period, '\d{4}(-Q4)?')
),

-- Assets are a difference, so both its terms come from one edition: the latest that has them.
stocks as (
    select entitled.*, unfunded.value as unfunded
    from (select * from year_ends where concept = 'z1_entitlements') as entitled
    left join (select * from year_ends where concept = 'z1_unfunded') as unfunded using (scheme, year, last_period)
    where entitled.value > 0
    qualify row_number() over (
        partition by scheme, year
        order by
            unfunded.value is null, last_period desc, models.publisher_rank(entitled.publisher),
            entitled.source_file = unfunded.source_file desc, entitled.source_file desc, entitled.series_id,
            unfunded.source_file desc, unfunded.series_id
    ) = 1
)

select
    'fed_z1' as dataset, plan_id, plan_name, country, make_date(year::int, 12, 31) as valuation_date, year,
    currency, currency as discount_currency, financing, family,
    value as reported_liability,
    case when unfunded <= value then value - unfunded end as assets,
    rates.discount_rate as reported_rate,
    rates.discount_rate is not null as rate_is_assumed,
    models.caveat_with('federal_reserve_rate_assumed', printf('%g%%', 100 * rates.discount_rate)) as rate_caveats,
    nullif(
        concat_ws(
            ' | ',
            note,
            case when unfunded is null then models.caveat('edition_lacks_assets') end,
            -- The edition of September 2018 was the first to reach that quarter.
            case when stocks.scheme = 'state_local' and last_period < '2018-Q2' then
                models.caveat('old_edition')
            end
        ),
        ''
    ) as note,
    publisher, source_file, line
from stocks
join schemes using (scheme)
left join (
    select *, lead(from_year, 1, 9999) over (partition by scheme order by from_year) as next_year from core.federal_reserve_rates
) as rates on rates.scheme = stocks.scheme and year >= from_year and year < next_year
