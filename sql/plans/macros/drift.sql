-- The factor within which pension liabilities keep their share of GDP over some years, in nine cases of ten in Table 29.
create macro models.drift(years) as exp(0.15 * sqrt(years))
