"""From a plan's figures to the funding model's terms, naming each default that stands in for a missing one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.schemes.funding.liabilities import FundedPlan, part_of_year
from pension_warehouse.schemes.funding.policies import FundingPolicy
from pension_warehouse.settings.funding import Funding

# A row of models.funding_starts, with None for what is unknown.
Start = dict[Any, Any]
CURRENT = "current"
_STANDARD_POLICIES = ("open", "closed", "tread_water", "steady_debt")
# Contributions that double, in amount and as a share of payroll, are taken to hold a one-off, such as a bond issue.
_ONE_OFF_MULTIPLE, _NOTABLE_MULTIPLE = 2, 1.5
_SHORT_PERIOD_YEARS = 5
# A plan that pays this many times its payroll in benefits has probably closed.
_CLOSED_MULTIPLE = 2
_BY_YEAR = ("payment", "total_payment", "normal_cost", "expenses", "payroll")
_MOST_DAYS_APART = 45


@dataclass(frozen=True)
class FundingCase:
    key: dict[str, Any]
    plan: FundedPlan
    # The return of the baseline, from which stresses fall short.
    assumed_return: float
    # Without `current` if the plan gives neither its contributions nor its policy.
    policies: dict[str, FundingPolicy]
    caveats: list[str]


class _Figures:
    """A plan's row, which notes each default that is taken."""

    def __init__(self, start: Start) -> None:
        self._start = start
        self.assumed: list[str] = []

    def get(self, name: str, default: Any, in_words: str) -> Any:
        if self._start[name] is None:
            self.assumed.append(in_words)
            return default
        return self._start[name]


def build_case(start: Start, by_year: pd.DataFrame | None, settings: Funding) -> FundingCase:
    """`by_year` holds the plan's cash flows, if it has any."""
    figures, flows = _Figures(start), _leading_years(by_year)
    growth = figures.get(
        "payroll_growth", settings.payroll_growth, f"payroll grows by {100 * settings.payroll_growth:g}%"
    )
    if start["unused_payment_scale"] is not None:
        flows = {name: amounts for name, amounts in flows.items() if name not in ("payment", "total_payment")}
    benefits = flows.get("total_payment", flows.get("payment"))
    if benefits is None:
        benefits = start["annual_benefits"] + figures.get("refunds", 0.0, "there are no refunds")
    payroll = flows.get("payroll", np.nan if start["payroll"] is None else start["payroll"])
    has_payroll = not np.isnan(payroll).all()
    plan = FundedPlan(
        liability=start["liability"],
        assets=start["assets"],
        discount_rate=start["discount_rate"],
        normal_cost=flows["normal_cost"] if "normal_cost" in flows else start["normal_cost"],
        benefits=benefits,
        expenses=flows["expenses"] if "expenses" in flows else figures.get("expenses", 0.0, "there are no expenses"),
        payroll=payroll,
        payroll_growth=growth,
        member_rate=figures.get("member_contribution_rate", 0.0, "the employer pays all") if has_payroll else 0.0,
        smoothed_assets=figures.get("smoothed_assets", start["assets"], "smoothed assets start at market value"),
        timing=part_of_year(settings.timing),
    )
    policies = _policies(start, figures, settings)
    assumed_return = figures.get("assumed_return", start["discount_rate"], "assets earn the discount rate")
    caveats = [*_caveats(start), *_flow_caveats(start, by_year, flows), *_policy_caveats(start, policies)]
    if figures.assumed:
        caveats.append(f"The plan's figures do not say, so it is assumed that: {'; '.join(figures.assumed)}.")
    return FundingCase(
        key={"plan_id": start["plan_id"], "valuation_date": start["valuation_date"]},
        plan=plan,
        assumed_return=assumed_return,
        policies=policies,
        caveats=caveats,
    )


def _leading_years(by_year: pd.DataFrame | None) -> dict[str, Floats]:
    """Each column as far as its first empty cell. Payments with future service are taken only if whole."""
    flows: dict[str, Floats] = {}
    if by_year is None:
        return flows
    for name in _BY_YEAR:
        amounts = by_year[name].to_numpy(dtype=float)
        known = amounts[np.logical_and.accumulate(~np.isnan(amounts))]
        if len(known) == len(amounts) or (len(known) and name != "total_payment"):
            flows[name] = known
    return flows


def _policies(start: Start, figures: _Figures, settings: Funding) -> dict[str, FundingPolicy]:
    years, smoothing = settings.amortisation_years, settings.smoothing_years
    method = figures.get("amortisation_method", "level_percent", "payments on the debt grow with payroll")
    terms = FundingPolicy(
        kind="open",
        amortisation_years=int(figures.get("amortisation_years", years, f"debt is amortised over {years} years")),
        level_dollar=method == "level_dollar",
        smoothing_years=int(figures.get("smoothing_years", smoothing, f"gains are smoothed over {smoothing} years")),
    )
    policies = {kind: replace(terms, kind=kind) for kind in _STANDARD_POLICIES}
    stated, paid = start["funding_policy"], _lasting_contributions(start)
    # The database's policy is how the actuary sets the required contribution, which many sponsors do not pay.
    if stated in policies and (start["publisher"] == "user" or paid is None):
        return {CURRENT: policies[stated]} | policies
    if paid is None:
        return policies
    if start["publisher"] == "user":
        figures.get("funding_policy", "fixed", "contributions keep their share of payroll")
    return {CURRENT: replace(terms, kind="fixed", fixed_contributions=paid)} | policies


def _lasting_contributions(start: Start) -> float | None:
    paid, usual = start["contributions"], start["usual_contributions"]
    if paid is None or paid < 0:
        return None
    is_one_off = (
        start["publisher"] != "user"
        and usual
        and paid > _ONE_OFF_MULTIPLE * max(usual, start["earlier_contributions"] or 0)
    )
    return float(usual if is_one_off else paid)


def _caveats(start: Start) -> Iterator[str]:
    if start["caveats"]:
        yield start["caveats"]
    day, funding_date = start["valuation_date"], start["funding_date"]
    if day < start["latest_date"]:
        yield f"The valuation of {start['latest_date']} lacks sound figures, so this starts from {day}."
    if funding_date and abs((funding_date - day).days) > _MOST_DAYS_APART:
        # Recent editions of the Public Plans Database do not give this date, so they never have the caveat.
        yield f"The liability is that of {funding_date}, and is set against assets of {day}."
    if start["payroll"] and (start["annual_benefits"] or 0) > _CLOSED_MULTIPLE * start["payroll"]:
        yield "Its small payroll suggests a closed plan. It is projected as open, and shares of pay mean little."


def _flow_caveats(start: Start, by_year: pd.DataFrame | None, flows: dict[str, Floats]) -> Iterator[str]:
    if by_year is None:
        return
    if scale := start["unused_payment_scale"]:
        yield f"Its projected payments are not used, as its liability is {scale:.3g} times their value."
    else:
        later = "new members" if "total_payment" in flows else "later service"
        yield f"Benefits are the projected payments, without those for {later}, so the assets last longer."
    for name in _BY_YEAR[1:]:
        if by_year[name].count() > len(flows.get(name, ())) and not (scale and name == "total_payment"):
            use = "used only up to it" if name in flows else "not used"
            yield f"The cash flows' {name} has an empty cell, and is {use}."
    if by_year["contributions"].count():
        yield "The cash flows' contributions serve only the blended rate."


def _policy_caveats(start: Start, policies: dict[str, FundingPolicy]) -> Iterator[str]:
    current, paid, usual = policies.get(CURRENT), start["contributions"], start["usual_contributions"]
    if (years := policies["open"].amortisation_years) < _SHORT_PERIOD_YEARS:
        yield f"Its amortisation period, of {years} years, is taken for every later loss too, which makes rates jump."
    if current is None or start["publisher"] == "user":
        return
    if current.kind != "fixed":
        yield "Its contributions are not known, so the policy `current` is its actuary's, paid in full."
        return
    yield (
        "The policy `current` keeps contributions at their share of payroll, whatever rises the law has planned, "
        "and even once the plan is fully funded, when a real sponsor would pay less."
    )
    if usual and paid > _NOTABLE_MULTIPLE * usual:
        kept = "the higher" if current.fixed_contributions == paid else "the lower, taking the rest for a one-off"
        yield (
            f"Contributions were {paid / start['payroll']:.1%} of payroll, against {usual / start['payroll']:.1%} "
            f"in the years before. The policy `current` keeps {kept}."
        )
