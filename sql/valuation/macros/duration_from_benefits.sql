-- The duration that a family gives to a plan with this benefit ratio, or with none.
create macro models.duration_from_benefits(ratio, scale, slope, without_benefits) as
    coalesce(scale * exp(-slope * ratio), without_benefits)
