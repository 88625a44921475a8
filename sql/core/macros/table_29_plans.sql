-- The schemes of ESA Table 29 that become plans: social security, and three for employees that do not overlap.
create macro models.table_29_plans() as table
with schemes (scheme, dataset, family, financing, title) as (
    values
        ('S13PS', 'esa_table_29_social_security', 'social_security', 'pay_as_you_go', 'social security'),
        ('S13PBX', 'esa_table_29', 'government_employees', 'pay_as_you_go', 'government employees: unfunded schemes'),
        ('S13PBI', 'esa_table_29', 'government_employees', 'funded', 'government employees: funded schemes in general government'),
        ('S12PBI', 'esa_table_29', 'government_employees', 'funded', 'government employees: funded schemes in financial corporations')
),

stocks as (
    select
        *,
        models.table_29_inflation(assumed_discount_rate) as inflation,
        -- Some countries show their interest in real terms. Rounding leaves up to a tenth of a point.
        -- Sweden's, Denmark's and most funded schemes are further off than that.
        least(
            abs(implied_rate - assumed_discount_rate), abs(implied_rate - assumed_discount_rate + inflation)
        ) > 0.0015 as rate_is_doubtful,
        -- A deficit is a small difference, which a wrong rate would swamp, and Europe's rate does not bind funded schemes.
        coalesce(
            scheme in ('S12PBI', 'S13PBI') and assets is not null and rate_is_doubtful and implied_rate between 0.001 and 0.1, false
        ) as takes_implied_rate,
        bool_or(scheme = 'S13PS' and entitlements > 0) over (partition by country, year) as has_social_security,
        bool_or(scheme in ('S12PBI', 'S13PBI') and entitlements > 0) over (partition by country, year) as has_funded_schemes,
        max(entitlements) over (partition by country, scheme order by year) > 0 as has_had_entitlements,
        bool_or(publisher = 'eurostat') over (partition by country) as follows_eurostat
    from core.entitlements
)

select
    dataset,
    models.table_29_plan_id(country, scheme) as plan_id,
    country_name || ', ' || title as plan_name,
    country, make_date(year::int, 12, 31) as valuation_date, year, stocks.currency,
    -- Figures given only in euros are still discounted at the country's own rates.
    case when stocks.currency = 'EUR' then coalesce(countries.currency, 'EUR') else stocks.currency end as discount_currency,
    financing, family, inflation, annual_benefits,
    entitlements as reported_liability,
    entitlements * rate_down_ratio as liability_rate_down,
    entitlements * rate_up_ratio as liability_rate_up,
    case when takes_implied_rate then round(implied_rate, 3) else assumed_discount_rate end as reported_rate,
    true as rate_is_assumed,
    -- A reserve fund is deducted only where the user loads one.
    case when financing = 'pay_as_you_go' then 0 else stocks.assets end as assets,
    case
        when financing = 'funded' then assets_caveat
        when scheme = 'S13PBX' and stocks.assets is not null then models.caveat('scheme_fund_not_deducted')
    end as asset_caveats,
    concat_ws(
        ' | ',
        models.caveat_with('table_29_rate_assumed', printf('%g%%', round(100 * reported_rate, 6))),
        case when (country, scheme) = ('SWE', 'S13PS') then models.caveat('one_value_at_every_rate') end,
        case when publisher = 'oecd' and not follows_eurostat and not takes_implied_rate then
            models.caveat('rate_is_europes')
        end,
        case
            when takes_implied_rate then models.caveat('rate_from_interest')
            when rate_is_doubtful then models.caveat_with('rate_doubtful', printf('%.1f%%', 100 * implied_rate))
            when financing = 'funded' and implied_rate is null then models.caveat('rate_may_be_market')
        end,
        case when financing = 'funded' and stocks.assets is not null and rate_is_doubtful is not false then
            models.caveat('deficit_rests_on_rate')
        end
    ) as rate_caveats,
    nullif(
        concat_ws(
            ' | ',
            models.caveat_with('entitlements_flagged', models.flag_words(flag)),
            case when (country, scheme) = ('CAN', 'S13PS') then
                models.caveat('assets_as_entitlements')
            end
        ),
        ''
    ) as note,
    publisher, source_file, line
from stocks
join schemes using (scheme)
join core.countries as countries using (country)
-- A 0 for unfunded schemes means that employees are in social security, or in funded schemes. The OECD's 0 for a funded
-- scheme with no assets means that there is none. A fall to 0 stays, to be queried.
where entitlements is not null and (
    has_had_entitlements or case
        when scheme = 'S13PBX' then (has_social_security or has_funded_schemes) is not true
        else scheme = 'S13PS' or publisher <> 'oecd' or stocks.assets is not null
    end
)
