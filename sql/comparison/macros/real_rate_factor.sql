-- As models.rate_factor, from `rate` to the rate that gives the plan the same real rate, if it has one.
create macro models.real_rate_factor(rate, adjusted_rate, stream_factor, base_rate, duration, decay) as case
    when adjusted_rate is null or adjusted_rate = round(rate, 14) then 1
    else models.rate_factor(rate, adjusted_rate, stream_factor, base_rate, duration, decay)
end
