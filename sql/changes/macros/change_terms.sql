-- What a change needs to know of each of its two valuations, on any basis.
create macro models.change_terms() as table
select
    plan_id, valuation_date, terms.currency, method, base_liability, base_rate, duration, decay, gdp, is_gross, has_own_liability, financing,
    case when has_own_liability then liability_measure else 'estimated' end as measure
from models.valuation_terms as terms
join core.plans using (plan_id, valuation_date)
