-- What a country's headline says of the plans that it leaves out.
create macro models.omission_caveat(plans, omitted_pct_gdp, is_guessed) as
    models.omission_words(plans, is_guessed, models.per_cent_words(omitted_pct_gdp) || ' of GDP')
