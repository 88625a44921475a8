-- The doubt about a sample that is larger than the whole it is drawn from. `whose` names the sample's plans.
create macro models.oversized_caveat(whose, times_whole) as models.in_doubt(
    printf(
        'at 4.5%% %s owe %.2f times the Federal Reserve''s total for all state and local plans, so one of the two is wrong or measured otherwise.',
        whose, times_whole
    )
)
