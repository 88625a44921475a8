-- Whether a per cent of GDP can be a reserve fund.
create macro models.is_plausible_fund(pct_gdp) as pct_gdp between 0 and 1000
