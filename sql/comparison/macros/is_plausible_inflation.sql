-- Whether a per cent can be the inflation expected for decades. One just beside 0 is more likely a fraction.
create macro models.is_plausible_inflation(per_cent) as per_cent between -2 and 20 and (per_cent = 0 or abs(per_cent) >= 0.1)
