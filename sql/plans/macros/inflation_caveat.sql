-- What is said of a liability that is moved to a nominal rate far below the inflation that it assumes.
create macro models.inflation_caveat() as
    'The liability assumes inflation more than two points above this rate, which swells it. Compare it on a real basis.'
