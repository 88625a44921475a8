-- The present value of a year's payments, which fall at its middle.
create macro models.discounted(payment, year, rate) as payment * pow(1 + rate, 0.5 - year)
