"""The lines of `pensions explain` on a plan's funding in the years ahead."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import sentences
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.reading import describe_tables

Row = dict[str, Any]


def explain_funding(connection: DuckDBPyConnection, plan_id: str, valuation_date: date) -> Iterator[str]:
    """A plan is projected from one valuation, which need not be this one."""
    if "marts.funding_plans" not in describe_tables(connection):
        return
    (plan,) = named_rows(connection, "select * from marts.funding_plans where plan_id = ?", plan_id)
    if plan["gap_reason"]:
        yield f"\nFunding is not projected. {plan['gap_reason']}"
    else:
        yield f"\nFunding, projected from {plan['valuation_date']}"
        yield from (f"  {line}" for line in _projection(connection, plan))
    blended = "select * from marts.blended_rates where plan_id = ? and valuation_date = ?"
    for blend in named_rows(connection, blended, plan_id, valuation_date):
        yield from _blended_rate(blend)


def _share(share: float | None) -> str:
    return "unknown" if share is None else f"{share:.0%}"


def _projection(connection: DuckDBPyConnection, plan: Row) -> Iterator[str]:
    major = sentences(plan.get("main_caveats"))
    yield from (f"Major caveat: {caveat}" for caveat in major)
    yield (
        f"{plan['funding_ratio']:.1%} funded at {plan['discount_rate']:.2%}, "
        f"with returns of {plan['assumed_return']:.2%} and payroll growth of {plan['payroll_growth']:.2%}."
    )
    yield (
        f"Amortisation over {plan['amortisation_years']} years, {plan['amortisation_method'].replace('_', ' ')}; "
        f"gains smoothed over {plan['smoothing_years']}."
    )
    outcomes = named_rows(
        connection,
        "select * from marts.funding_outcomes where plan_id = ? order by scenario <> 'baseline', scenario",
        plan["plan_id"],
    )
    risks = named_rows(
        connection,
        "select * from marts.funding_risks where plan_id = ? order by policy <> 'current', policy",
        plan["plan_id"],
    )
    for risk in risks:
        if risk["gap_reason"]:
            yield f"Policy {risk['policy']}: {risk['gap_reason']}"
            continue
        yield f"Policy {risk['policy']}" + (f" ({plan['current_policy']})" if risk["policy"] == "current" else "")
        yield from (f"  {_outcome(outcome)}" for outcome in outcomes if outcome["policy"] == risk["policy"])
        yield (
            f"  Chances: low funding {_share(risk['chance_low_funding'])}, a high employer's rate "
            f"{_share(risk['chance_high_employer_rate'])}, a sharp rise {_share(risk['chance_sharp_rise'])}, "
            f"running out {_share(risk['chance_of_depletion'])}"
        )
    drawn = risks[-1]
    yield f"Random returns average {drawn['return_mean']:.2%}, with a deviation of {drawn['return_deviation']:.0%}."
    yield drawn["limits"]
    yield from (f"Caveat: {caveat}" for caveat in sentences(plan["caveats"]) if caveat not in major)


def _outcome(outcome: Row) -> str:
    end = (
        f"runs out in {outcome['depletion_year']}"
        if outcome["depletion_year"]
        else f"funding ratio {_share(outcome['final_funding_ratio'])} after {outcome['years']} years"
    )
    rate = outcome["highest_employer_rate"]
    return f"{outcome['scenario']}: {end}" + (
        "" if rate is None else f"; the employer pays up to {rate:.1%} of payroll"
    )


def _blended_rate(blend: Row) -> Iterator[str]:
    if blend["gap_reason"]:
        yield f"\nThere is no GASB 67 blended rate. {blend['gap_reason']}"
        return
    yield f"\nGASB 67 blended rate: {blend['blended_rate']:.2%}"
    if year := blend["crossover_years_ahead"]:
        yield f"  It is {blend['assumed_return']:.2%} before year {year}, and {blend['municipal_rate']:.2%} from then."
    else:
        yield "  The assets cover every payment, so it is the assumed return."
    yield from (f"  Caveat: {caveat}" for caveat in sentences(blend["caveats"]))
