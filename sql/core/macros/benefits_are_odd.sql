-- Whether benefits in the database of US plans, which has no young plan, are out of all proportion to the liability.
create macro models.benefits_are_odd(annual_benefits, liability) as models.ratio(annual_benefits, liability) not between 0.005 and 0.25
