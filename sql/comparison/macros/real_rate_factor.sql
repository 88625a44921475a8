-- What a plan's liability is multiplied by, to move it from `rate` to the rate that gives it the same real rate.
-- `stream_factor` is the answer for a plan that has projected payments.
create macro models.real_rate_factor(rate, adjusted_rate, stream_factor, base_rate, duration, decay) as case
    when adjusted_rate is null or adjusted_rate = round(rate, 14) then 1
    else coalesce(
        stream_factor,
        models.move_liability(1, base_rate, adjusted_rate, duration, decay) / models.move_liability(1, base_rate, rate, duration, decay)
    )
end
