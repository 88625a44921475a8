-- Every plan at any flat rate: select * from marts.revalue_at(0.052).
create macro marts.revalue_at(rate) as table
with chosen as (
    select case
        when rate::double between -0.1 and 0.5 then rate::double
        else error('revalue_at takes a fraction between -0.1 and 0.5. Write 5.2% as 0.052.')
    end as discount_rate
),

streams as (
    select plan_id, valuation_date, sum(models.discounted(payment, year, discount_rate) order by year) as stream_value
    from marts.plan_payments, chosen
    group by plan_id, valuation_date
),

valued as (
    select
        terms.*,
        chosen.discount_rate,
        models.move_liability(base_liability, base_rate, chosen.discount_rate, paper_duration, 0) as liability_fixed_duration,
        coalesce(
            payment_scale * stream_value,
            models.move_liability(base_liability, base_rate, chosen.discount_rate, duration, decay)
        ) as liability,
        models.range_factor(liability, base_liability, range_width) as range_factor,
        concat_ws(' | ', caveats, models.move_caveats(method_caveat, inflation, chosen.discount_rate)) as all_caveats
    from models.valuation_terms as terms
    left join streams using (plan_id, valuation_date)
    cross join chosen
)

select
    dataset, plan_id, plan_name, country, valuation_date, year, method, currency, discount_rate, liability,
    liability_fixed_duration,
    assets,
    models.ratio(assets, liability) as funding_ratio,
    liability - assets as unfunded_liability,
    100 * models.ratio(liability, gdp) as liability_pct_gdp,
    100 * models.ratio(liability - assets, gdp) as unfunded_pct_gdp,
    liability * eur_per_unit as liability_eur,
    liability * usd_per_unit as liability_usd,
    counted,
    case when liability is null then coalesce(withheld_because, 'The plan states no discount rate for its liability.') end as gap_reason,
    note, source_file,
    liability / range_factor as liability_low,
    liability * range_factor as liability_high,
    inflation, state,
    models.main_first(all_caveats, main_caveats) as caveats,
    main_caveats
from (select *, models.main_caveats(all_caveats) as main_caveats from valued)
