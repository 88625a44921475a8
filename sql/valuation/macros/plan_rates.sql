-- Each plan's discount rate and mortality on each basis. On a curve, the rate is the flat one that gives the same value.
create macro models.plan_rates() as table
select
    terms.*,
    bases.basis, follows, tenor_years,
    plans.discount_currency, reported_liability, reported_rate, rate_is_assumed, not_counted_because,
    case
        when follows = 'fixed' then fixed_rate
        when follows = 'real' then round((1 + real_rate) * (1 + terms.inflation) - 1, 14)
        when follows = 'reported' then case when has_own_liability then base_rate end
        when payment_scale is not null then curve.discount_rate
        else market.discount_rate
    end as discount_rate,
    coalesce(curve.curve_id, market.curve_id) as curve_id,
    coalesce(curve.quote_date, market.quote_date) as quote_date,
    coalesce(curve.quote_source, market.quote_source) as quote_source,
    coalesce(curve.note, market.note) as quote_note,
    membership,
    table_id as own_table,
    scale_id as own_scale,
    bases.mortality_table is not null as wants_restating,
    -- A liability can be taken off its table only if that table is known.
    wants_restating and (is_stated or (method = 'members' and reported_liability is null)) as is_restated,
    case when is_restated then bases.mortality_table else table_id end as used_table,
    case when is_restated then coalesce(bases.improvement_scale, '') else scale_id end as used_scale,
    case when own_scale || used_scale = '' then 0 else terms.year end as mortality_year
from models.valuation_terms as terms
join core.plans as plans using (plan_id, valuation_date)
join models.plan_mortality using (plan_id, valuation_date)
cross join core.bases as bases
left join models.curve_rates as curve using (plan_id, valuation_date, basis)
left join models.market_rates as market
    on market.basis = bases.basis
    and market.dataset = terms.dataset
    and market.country = terms.country
    and market.discount_currency = plans.discount_currency
    and market.valuation_date = terms.valuation_date
