-- What is said of a liability that is moved to a nominal rate far below the inflation that it assumes.
create macro models.inflation_caveat() as models.caveat('inflation_above_rate')
