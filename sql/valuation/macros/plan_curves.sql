-- The whole curve on which each plan with payments is discounted, for each basis that has one.
create macro models.plan_curves() as table
with plans as (
    select * from core.plans semi join marts.plan_payments using (plan_id, valuation_date)
),

curves as (
    select
        dataset, curve_id, kind, currency, country, observation_date, publisher,
        list(tenor_years order by tenor_years) as tenors, list(annual_rate order by tenor_years) as rates,
        min(quote) as quote, min(source_file) as quote_source, min(line) as line,
        nullif(concat_ws(' | ', min(doubt), models.note_as_caveat('rate_note', arg_max(note, tenor_years), publisher)), '') as note
    from core.yield_curves
    where currency in (select discount_currency from plans) or curve_id in (select curve_id from plans)
    group by dataset, curve_id, kind, currency, country, observation_date, publisher
)

select
    plan_id, valuation_date, basis, curves.curve_id, observation_date as quote_date, quote_source, curves.line,
    curves.note, tenors, rates, quote
from plans
cross join core.bases as bases
cross join core.assumptions
join curves on coalesce(curves.dataset = plans.dataset, true) and case follows
    when 'reported' then curves.curve_id = plans.curve_id and abs(valuation_date - observation_date) <= 366
    else kind = follows
        and models.quote_applies(curves.currency, curves.country, discount_currency, plans.country)
        and valuation_date - observation_date between 0 and max_quote_age_days
        -- A few short rates are no curve for a pension plan.
        and (list_contains(tenors, bases.tenor_years) or (len(tenors) > 1 and tenors[-1] >= 10))
end
qualify row_number() over (
    partition by plan_id, valuation_date, basis
    order by
        curves.dataset nulls last, curves.publisher = 'ecb' and curves.country is null,
        abs(valuation_date - observation_date), models.publisher_rank(curves.publisher),
        len(tenors) desc, curves.curve_id, observation_date
) = 1
