-- Why a total holds too little to be given; NULL if it holds enough.
create macro models.too_few_plans(plans_held, coverage, min_coverage, plan_gap_reason) as case
    when plans_held = 0 then concat_ws(' ', 'No plan has both a liability on this basis and known assets.', plan_gap_reason)
    -- The margin keeps a coverage of exactly the minimum from failing on its last binary digit.
    when coverage < min_coverage - 1e-12 then printf(
        'The total holds %.1f%% of the liabilities, and %g%% is needed. The largest plan left out is %s',
        100 * coverage, 100 * min_coverage, plan_gap_reason
    )
end
