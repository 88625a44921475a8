"""The marts of GASB 67's single discount rate, for plans with projected payments."""

from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.curves import present_value
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.schemes.funding.blended_rate import BlendedRate, blended_rate
from pension_warehouse.settings.funding import Funding

_PLAN = (column("plan_id", not_null=True), column("valuation_date", not_null=True))
RATES = Table(
    name="marts.blended_rates",
    description="GASB 67's discount rate: the assumed return while the assets last, and then the municipal rate.",
    grain="valuation with cash flows",
    key=("plan_id", "valuation_date"),
    subject="funding",
    question="funding",
    position=6,
    dated_by="valuation_date",
    columns=(
        *_PLAN,
        column("currency"),
        column("assumed_return"),
        column("municipal_rate"),
        column(
            "crossover_years_ahead",
            type="integer",
            min=1,
            description="The first year that opens with less than its benefits, 1 being the coming one; "
            "NULL if none does.",
        ),
        column("blended_rate", type="rate", description="The one rate that gives the payments the same value."),
        column(
            "funded_value", type="money", min=0, description="Payments before the crossover, at the assumed return."
        ),
        column("unfunded_value", type="money", min=0, description="The later payments, at the municipal rate."),
        column("liability", description="The payments for service to date, at the blended rate."),
        column("caveats"),
        column("gap_reason"),
    ),
)
POSITIONS = Table(
    name="marts.net_position_projections",
    description="The assets held for current members, as GASB 67 projects them, up to any crossover.",
    grain="valuation with a blended rate, and year",
    key=("plan_id", "valuation_date", "years_ahead"),
    subject="funding",
    question="funding",
    position=7,
    dated_by="valuation_date",
    columns=(
        *_PLAN,
        column("years_ahead", not_null=True),
        column("net_position", type="money", not_null=True, description="The assets at the end of that year."),
    ),
)
_FLOWS = """
    select flows.*, currency, assets, municipal_rate, assumed_return is null as return_is_assumed,
        coalesce(assumed_return, reported_rate) as assumed_return,
        return_is_assumed and indexation is not null as return_is_real, unused_payment_scale
    from raw.cash_flows as flows
    join core.plans using (plan_id, valuation_date)
    left join models.mismatched_cash_flows() using (plan_id, valuation_date)
    order by plan_id, valuation_date, flows.year
"""
_NEEDS = {
    "assets": "its assets",
    "assumed_return": "its assumed_return or discount_rate",
    "contributions": "contributions in every year of its cash flows",
}


@model(RATES, POSITIONS, reads=("raw.cash_flows", "core.plans", "models.mismatched_cash_flows"))
def blended_rates(inputs: Inputs, funding: Funding) -> dict[str, pd.DataFrame]:
    rates, positions = Rows(), Rows()
    for (plan_id, valuation_date), flows in inputs.query(_FLOWS).groupby(["plan_id", "valuation_date"]):
        key, plan = {"plan_id": plan_id, "valuation_date": valuation_date}, flows.iloc[0]
        if reason := _why_not(flows):
            rates.add(key | dict.fromkeys(RATES.column_names[2:]), currency=plan["currency"], gap_reason=reason)
            continue
        municipal_rate = funding.municipal_rate if pd.isna(plan["municipal_rate"]) else plan["municipal_rate"]
        blend = blended_rate(
            assets=plan["assets"],
            benefits=flows["total_payment" if flows["total_payment"].notna().all() else "payment"],
            contributions=flows["contributions"].to_numpy(),
            assumed_return=plan["assumed_return"],
            municipal_rate=municipal_rate,
            expenses=flows["expenses"].fillna(0).to_numpy(),
        )
        rates.add(key, currency=plan["currency"], municipal_rate=municipal_rate, **_results(blend, flows))
        positions.add(key, years_ahead=np.arange(len(blend.net_position)), net_position=blend.net_position)
    return {RATES.name: rates.frame(), POSITIONS.name: positions.frame()}


def _why_not(flows: pd.DataFrame) -> str | None:
    plan = flows.iloc[0]
    if lacking := [words for name, words in _NEEDS.items() if flows[name].isna().any()]:
        return f"The plan does not give {', or '.join(lacking)}."
    if 0 < flows["total_payment"].count() < len(flows):
        return "The cash flows give total_payment in some years only. Give it in all, or in none."
    if plan["return_is_real"]:
        return "Its rate is net of indexation. Give its nominal assumed_return."
    if pd.notna(scale := plan["unused_payment_scale"]):
        return f"Its liability is {scale:.3g} times the value of its cash flows: cut short, or in another unit?"
    return None


def _results(blend: BlendedRate, flows: pd.DataFrame) -> dict[str, Any]:
    plan, lacks = flows.iloc[0], flows.isna().any()
    caveats = {
        "The plan's discount rate is taken for its assumed return.": plan["return_is_assumed"],
        "The municipal rate is the setting's, as the plan gives none.": blend.crossover_year
        and lacks["municipal_rate"],
        "Benefits are those for service to date alone, so the assets last longer.": lacks["total_payment"],
        "Expenses are taken as 0 in the years whose cash flows give none.": lacks["expenses"],
    }
    return {
        "assumed_return": plan["assumed_return"],
        "crossover_years_ahead": blend.crossover_year,
        "blended_rate": blend.rate,
        "funded_value": blend.funded_value,
        "unfunded_value": blend.unfunded_value,
        "liability": float(present_value(flows["payment"], blend.rate)),
        "caveats": " | ".join(caveat for caveat, holds in caveats.items() if holds) or None,
        "gap_reason": None,
    }
