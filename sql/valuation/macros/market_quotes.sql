-- Every quote that a market basis could use, and the order in which to prefer them: the lowest rank wins.
-- A publisher's long curve that stops a little short of the basis's term, as the Bank of England's OIS curve does at
-- 25 years, serves with its last rate where nothing better is loaded.
create macro models.market_quotes() as table
with quotes as (
    select
        basis,
        curves.* replace (
            nullif(
                concat_ws(
                    ' | ', doubt, models.note_as_caveat('rate_note', note, publisher),
                    case when curves.tenor_years < bases.tenor_years then
                        models.caveat_with(
                            'curve_stops_short', printf('%g years, and that rate stands in for %g', curves.tenor_years, bases.tenor_years)
                        )
                    end
                ),
                ''
            ) as note
        ),
        curves.tenor_years < bases.tenor_years as stops_short,
        -- A euro curve of no one issuer gives way to a country's own.
        curves.kind = 'government' and curves.currency = 'EUR' and curves.country is null and curves.publisher <> 'user' as is_pooled
    from core.bases as bases
    join core.yield_curves as curves
        on curves.kind = bases.follows and curves.tenor_years between 0.8 * bases.tenor_years and bases.tenor_years
    where quote <> 'forward'
        and (curves.tenor_years = bases.tenor_years or (curves.tenor_years >= 20 and quote = 'zero' and publisher <> 'user'))
    qualify curves.tenor_years = max(curves.tenor_years) over (partition by basis, dataset, curve_id, currency, observation_date)
)

select
    *,
    -- For a valuation, whose quotes are all recent: a dataset's own, then the full term, then the latest.
    dense_rank() over (
        order by dataset nulls last, is_pooled, stops_short, observation_date desc, models.publisher_rank(publisher), quote, curve_id
    ) as rank_for_a_valuation,
    -- For an estimate of today, the date counts most.
    dense_rank() over (
        order by is_pooled, observation_date desc, stops_short, dataset nulls last, models.publisher_rank(publisher), quote, curve_id
    ) as rank_for_today
from quotes
