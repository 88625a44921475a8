-- What a total says of the plans that it leaves out, given their liabilities in words. It states no size that rests on
-- a figure in doubt.
create macro models.omission_words(plans, is_guessed, size_words) as case when plans > 0 then models.caveat_with(
    'plans_left_out',
    printf('%d %s, with liabilities ', plans, case when plans = 1 then 'plan' else 'plans' end) || case
        when is_guessed then 'that are not known. Coverage and the high end of any range rest on a guess at them.'
        else printf('of %s. The high end of any range includes them.', size_words)
    end
) end
