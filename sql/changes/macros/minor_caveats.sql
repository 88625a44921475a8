-- The caveats of a plan that follow its major ones; NULL if there is none.
create macro models.minor_caveats(all_caveats, main_ones) as nullif(substr(all_caveats, coalesce(length(main_ones || ' | '), 0) + 1), '')
