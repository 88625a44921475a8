-- Why a market rate can value no pensions; NULL if it can. Far below inflation, a liability grows without any sensible bound.
create macro models.real_rate_problem(rate, reference_inflation) as case
    when models.same_real_rate(rate, reference_inflation, 0) < -0.03 then printf(
        'Its market rate of %.1f%% is too far below its expected inflation of %.1f%% to value pensions.', 100 * rate, 100 * reference_inflation
    )
end
