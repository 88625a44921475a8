-- What a change needs to know of each of its two valuations, on any basis.
create macro models.change_terms() as table
select
    plans.plan_id, valuation_date, terms.currency, method, base_liability, base_rate, duration, decay, gdp, is_gross, has_own_liability, financing,
    plans.rate_is_assumed, plans.twin_of is not null or is_repeated is not null as shares_its_figures,
    case when has_own_liability then liability_measure else 'estimated' end as measure
from models.valuation_terms as terms
join core.plans as plans using (plan_id, valuation_date)
left join (select distinct twin_of as plan_id, year as twin_year, true as is_repeated from core.plans where twin_of is not null) as repeated
    on repeated.plan_id = plans.plan_id and twin_year = plans.year
