-- Why a total has no headline; NULL if it has one. The headline is a deficit, which a few unfunded plans can swamp
-- even where coverage is high.
create macro models.withheld_because(plans_held, coverage, min_coverage, deficit, omitted, plan_gap_reason, gdp_gap_reason) as case
    when plans_held = 0 then concat_ws(' ', 'No plan has both a liability on this basis and known assets.', plan_gap_reason)
    -- The margin keeps a coverage of exactly the minimum from failing on its last binary digit.
    when coverage < min_coverage - 1e-12 then printf(
        'The total holds %.1f%% of the liabilities, and %g%% is needed. The largest plan left out is %s',
        100 * coverage, 100 * min_coverage, plan_gap_reason
    )
    when coverage + deficit + omitted is null then coalesce(
        gdp_gap_reason,
        'No GDP is usable for this country and year: it must be annual, at current prices and in the currency of every plan.'
    )
    -- Twice the largest real figure, which is Spain's at the swap rates of 2021.
    when abs(deficit) > 2000 then printf(
        'The total would be %.0f%% of GDP, which is not plausible. Check the units of the plans and of GDP. '
        || 'Where inflation is high, use a basis with a real_rate.', deficit
    )
    when omitted > greatest(deficit, 1) + 1e-9 then printf(
        'The plans left out could add %.1f%% of GDP, which would outweigh the total. The largest is %s',
        omitted, plan_gap_reason
    )
end
