"""The formulas of docs/methods/scheme-cost.md."""

from math import exp

PAPERS_SCHEME = {
    "inflation": 0.03, "entry_age": 23, "retirement_age": 65, "mean_age": 43, "age_spread": 10, "accrual_years": 40,
}  # fmt: skip


def service_cost(scheme, accrual_rate, annuity, wage_growth, discount_rate):
    """A year's accrual on final salary, summed over a bell-shaped workforce and divided by its payroll."""
    cost = payroll = 0.0
    for age in range(scheme["entry_age"], scheme["retirement_age"]):
        heads = exp(-((age - scheme["mean_age"]) ** 2) / (2 * scheme["age_spread"] ** 2))
        pay = heads * (0.5 + 0.5 * (age - 20) / (65 - 20))
        payroll += pay
        if age < scheme["entry_age"] + scheme["accrual_years"]:
            wait = scheme["retirement_age"] - age
            final_pay = pay * (1 + wage_growth + scheme["inflation"]) ** wait
            cost += accrual_rate * final_pay * annuity / (1 + discount_rate + scheme["inflation"]) ** wait
    return cost / payroll


def average_over_final_pay(years, wage_growth):
    return sum((1 + wage_growth) ** -back for back in range(years)) / years


def pot(years, excess_return):
    """What a contribution of all of each year's pay grows to, in final salaries: a geometric series."""
    return (1 + excess_return) * ((1 + excess_return) ** years - 1) / excess_return
