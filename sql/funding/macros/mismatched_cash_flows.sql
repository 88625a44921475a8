-- Cash flows whose value is so far from the plan's liability that they are cut short, or in another unit.
create macro models.mismatched_cash_flows() as table
select plan_id, valuation_date, payment_scale as unused_payment_scale
from models.valuation_terms
where method = 'cash_flows' and payment_scale not between 2 / 3 and 1.5
