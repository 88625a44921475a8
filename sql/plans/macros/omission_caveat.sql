-- What a headline says of the plans that it leaves out. It states no size that rests on a figure in doubt.
create macro models.omission_caveat(plans, omitted_pct_gdp, is_guessed) as case when plans > 0 then models.caveat_with(
    'plans_left_out',
    printf('%d %s, with liabilities ', plans, case when plans = 1 then 'plan' else 'plans' end) || case
        when is_guessed then 'that are not known. Coverage and the high end of any range rest on a guess at them.'
        else printf('of %s of GDP. The high end of any range includes them.', models.per_cent_words(omitted_pct_gdp))
    end
) end
