-- The nominal rate that gives a plan, at its own inflation, the real rate that `rate` gives at the reference inflation.
-- Rounding leaves the rate exactly as it was where the two inflations are the same.
create macro models.same_real_rate(rate, reference_inflation, own_inflation) as
    round((1 + rate) / (1 + reference_inflation) * (1 + own_inflation) - 1, 14)
