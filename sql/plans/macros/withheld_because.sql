-- Why a total has no headline; NULL if it has one. The headline is a deficit, which a few unfunded plans can swamp
-- even where coverage is high.
create macro models.withheld_because(plans_held, coverage, min_coverage, deficit, omitted, plan_gap_reason, gdp_gap_reason) as case
    when models.too_few_plans(plans_held, coverage, min_coverage, plan_gap_reason) is not null then
        models.too_few_plans(plans_held, coverage, min_coverage, plan_gap_reason)
    when coverage + deficit + omitted is null then coalesce(
        gdp_gap_reason,
        'No GDP is usable for this country and year: it must be annual, at current prices and in the currency of every plan.'
    )
    -- Twice the largest real figure, which is Spain's at the swap rates of 2021.
    when abs(deficit) > 2000 then printf(
        'The total would be %.0f%% of GDP, which is not plausible. Check the units of the plans and of GDP. '
        || 'Where inflation is high, use a basis with a real_rate.', deficit
    )
    when models.is_outweighed(deficit, omitted, 1) then printf(
        'The plans left out could add %.1f%% of GDP, which would outweigh the total. The largest is %s',
        omitted, plan_gap_reason
    )
end
