"""The method of docs/methods/funding.md, one path and one layer of debt at a time."""

from types import SimpleNamespace


def annuity(rate, growth, years, h):
    """Payments that start at 1, each made `h` of a year before its year's end."""
    return sum((1 + growth) ** k / (1 + rate) ** (k + 1 - h) for k in range(years))


def project(plan, policy, returns, h=0.5):
    """One row for each valuation. `plan` has the columns of a plans file, and may have lists by year."""
    plan = SimpleNamespace(**plan)
    i, g, n, s = plan.discount_rate, plan.payroll_growth, plan.amortisation_years, max(plan.smoothing_years, 1)
    rise = 0 if plan.amortisation_method == "level_dollar" else g
    liability, assets, smoothed = plan.liability, plan.assets, plan.smoothed_assets
    rows = [{"years_ahead": 0, "liability": liability, "assets": assets, "smoothed_assets": smoothed}]
    rows[0] |= {"funding_ratio": assets / liability, "contributions": None, "employer_rate": None}
    gains, layers = [], []
    for year, r in enumerate(returns, start=1):
        payroll, cost, expenses = (in_year(flow, g, year) for flow in (plan.payroll, plan.normal_cost, plan.expenses))
        if hasattr(plan, "payments"):
            benefits = plan.payments[year - 1] if year <= len(plan.payments) else 0
        else:
            benefits = (
                (plan.annual_benefits + plan.refunds) * (1 + g) * 1.02 ** min(year, 15) * liability / plan.liability
            )
        unfunded = liability - smoothed
        if policy == "closed":
            balances = sum(payment * annuity(i, rise, left, h) for payment, left in layers)
            layers.append(((unfunded - balances) / annuity(i, rise, n, h), n))
            extra = sum(payment for payment, _ in layers)
            layers = [(payment * (1 + rise), left - 1) for payment, left in layers if left > 1]
        else:
            extra = {
                "open": unfunded / annuity(i, rise, n, h),
                "tread_water": i * (liability - assets) / (1 + i) ** h,
                "steady_debt": (i - g) * (liability - assets) / (1 + i) ** h,
            }.get(policy)
        paid = plan.contributions * (1 + g) ** year if policy == "fixed" else max(cost + expenses + extra, 0)
        closing = assets * (1 + r) + (paid - benefits - expenses) * (1 + r) ** h
        shortfall = -closing / (1 + r) ** h if closing < 0 else 0
        paid, closing = paid + shortfall, max(closing, 0)
        gains.append(closing - assets * (1 + i) - (paid - benefits - expenses) * (1 + i) ** h)
        assets, liability = closing, liability * (1 + i) + (cost - benefits) * (1 + i) ** h
        deferred = sum((s - k) / s * gains[-k] for k in range(1, min(s, year + 1)))
        smoothed = assets - deferred + (plan.smoothed_assets - plan.assets) * max(s - year, 0) / s
        rows.append(
            {
                "years_ahead": year,
                "liability": liability,
                "assets": assets,
                "smoothed_assets": smoothed,
                "funding_ratio": assets / liability,
                "contributions": paid,
                "shortfall": shortfall,
                "employer_rate": max(paid / payroll - plan.member_contribution_rate, 0),
                "benefits": benefits,
                "normal_cost": cost,
                "expenses": expenses,
                "payroll": payroll,
                "investment_return": r,
            }
        )
    return rows


def in_year(flow, growth, year):
    if not isinstance(flow, list):
        return flow * (1 + growth) ** year
    return flow[year - 1] if year <= len(flow) else flow[-1] * (1 + growth) ** (year - len(flow))
