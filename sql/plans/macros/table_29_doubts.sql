-- What a reader would query in a scheme of Table 29, though its publisher flags nothing.
create macro models.table_29_doubts() as table
with shares as (
    select
        dataset, plan_id, valuation_date, year, liability_pct_gdp as share,
        lag(liability_pct_gdp) over history as earlier_share,
        lag(year) over history as earlier_year
    from marts.plan_revaluations
    where models.is_table_29(dataset) and basis = 'fixed_4_5' and liability_pct_gdp is not null
        -- A slip of unit is no reform.
        and not models.is_in_doubt(caveats)
    window history as (partition by plan_id order by year)
)

select
    plan_id, valuation_date,
    models.caveat_with(
        'unexplained_jump', printf('%.0f%% of GDP in %d to %.0f%% in %d', earlier_share, earlier_year, share, year)
    ) as doubt
from shares
where abs(share - earlier_share) > 10
    and greatest(models.ratio(share, earlier_share), models.ratio(earlier_share, share)) > models.drift(year - earlier_year)
union all
select plan_id, valuation_date, models.caveat('state_pension_left_out')
from shares
where dataset = 'esa_table_29_social_security' and share < 20
