-- What a plan's liability at `rate` is multiplied by, to move it to `new_rate` by the plan's own method.
-- `stream_factor` is the answer for a plan that has projected payments.
create macro models.rate_factor(rate, new_rate, stream_factor, base_rate, duration, decay) as coalesce(
    stream_factor,
    models.move_liability(1, base_rate, new_rate, duration, decay) / models.move_liability(1, base_rate, rate, duration, decay)
)
