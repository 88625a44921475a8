-- What a headline says of the plans that it leaves out.
create macro models.omission_caveat(plans, omitted_pct_gdp) as case when plans > 0 then
    printf(
        '%d %s left out, with liabilities of %s%% of GDP. The high end of any range includes them.',
        plans,
        case when plans = 1 then 'plan is' else 'plans are' end,
        case when omitted_pct_gdp < 0.01 then 'under 0.01' else printf('%.2f', omitted_pct_gdp) end
    )
end
