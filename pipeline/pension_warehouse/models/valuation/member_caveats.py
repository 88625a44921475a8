"""Which defaults stand in for a plan's own rules when its members are valued, in words."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.parameters import BenefitRules
from pension_warehouse.settings.benefits import Benefits
from pension_warehouse.settings.cost_methods import CostMethods

# What each tier's members leave to the rules. Statuses are 0 to 3 for active, deferred, retired and survivor.
TIERS = """
    select
        plan_id, valuation_date, coalesce(tier, '') as tier,
        bool_or(status = 0) as has_actives,
        bool_or(status <= 1) as has_future_pensions,
        bool_or(indexation is null) as lacks_indexation,
        bool_or(survivor_share is null and status <> 3) as lacks_share,
        coalesce(bool_or(survivor_share > 0 and status <> 3), false) as has_spouses,
        bool_or(sex = 2) as lacks_sex
    from raw.members
    group by all
    order by all
"""
_USUAL = BenefitRules()
NO_IMPROVEMENT = caveat("no_improvement")
UNKNOWN_SEX = caveat("sex_unknown")


def default_benefits(tier: Mapping[Any, Any], stated: Mapping[str, Any]) -> dict[str, str]:
    """By the name of its setting, each default that bears on a row of `TIERS`."""
    has_spouses = tier["has_spouses"] or (tier["lacks_share"] and stated.get("survivor_share", _USUAL.survivor_share))
    defaults = {
        "indexation": (tier["lacks_indexation"], f"indexation of {_per_cent(_USUAL.indexation)} a year"),
        "survivor_share": (tier["lacks_share"], f"a spouse's pension of {_per_cent(_USUAL.survivor_share)}"),
        "wife_younger_by": (has_spouses, f"wives {_USUAL.wife_younger_by} years younger than husbands"),
        "retirement_age": (tier["has_future_pensions"], f"a retirement age of {_USUAL.retirement_age}"),
        "accrual_rate": (tier["has_actives"], f"accrual of {_per_cent(_USUAL.accrual_rate)} a year"),
        "accrual_cap": (tier["has_actives"], f"a pension of at most {_per_cent(_USUAL.accrual_cap)} of pay"),
        "salary_basis": (tier["has_actives"], "pensions on final salary"),
        "salary_growth": (tier["has_actives"], f"pay rises of {_per_cent(_USUAL.salary_growth)} a year"),
    }
    return {name: words for name, (matters, words) in defaults.items() if matters and name not in stated}


def _per_cent(fraction: float) -> str:
    return f"{100 * fraction:g}%"


def defaults_sentence(defaults: Collection[str]) -> str:
    return caveat("default_rules", "; ".join(defaults)) if defaults else ""


def table_sentence(table_id: str) -> str:
    return caveat("country_life_table", table_id)


def joined(*sentences: str) -> str | None:
    return " | ".join(dict.fromkeys(filter(None, sentences))) or None


MEMBER_CAVEATS = Table(
    name="models.member_caveats",
    description="What qualifies the payments projected from a plan's members.",
    grain="plan with members and valuation date",
    key=("plan_id", "valuation_date"),
    subject="valuation",
    columns=(
        column("plan_id", not_null=True),
        column("valuation_date", not_null=True),
        column("member_caveats", type="text", description="The defaults used, as sentences separated by ` | `."),
    ),
)


@model(MEMBER_CAVEATS, reads=("raw.members", "raw.decrements", "models.plan_mortality"))
def member_caveats(inputs: Inputs, benefits: Benefits, cost_methods: CostMethods) -> pd.DataFrame:
    plans = inputs.query(f"""
        select
            plan_id, valuation_date, table_id, scale_id, is_stated, borrows_insured_lives,
            bool_or(columns('^(has|lacks)_')),
            (plan_id, valuation_date) in (select (plan_id, valuation_date) from raw.decrements) as with_tables
        from ({TIERS})
        join models.plan_mortality using (plan_id, valuation_date)
        group by plan_id, valuation_date, table_id, scale_id, is_stated, borrows_insured_lives
    """)
    caveats = []
    for plan in plans.to_dict("records"):
        has_further_rules = plan["plan_id"] in cost_methods.plans or cost_methods.stated_for(plan["plan_id"], "")
        caveats.append(
            joined(
                defaults_sentence(default_benefits(plan, benefits.stated_for(plan["plan_id"])).values()),
                UNKNOWN_SEX if plan["lacks_sex"] else "",
                "" if plan["is_stated"] or plan["borrows_insured_lives"] else table_sentence(plan["table_id"]),
                "" if plan["scale_id"] else NO_IMPROVEMENT,
                caveat("decrements_unused") if plan["with_tables"] or has_further_rules else "",
            )
        )
    return plans[["plan_id", "valuation_date"]].assign(member_caveats=pd.Series(caveats, dtype="str"))
