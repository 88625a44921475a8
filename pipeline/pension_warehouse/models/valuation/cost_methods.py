"""Each plan's liability and normal cost from its members, under each of the actuary's cost methods."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.cost_methods import METHODS, Valuation, add_valuations, value_members
from pension_warehouse.actuarial.members import Members, by_terms, condense
from pension_warehouse.actuarial.mortality import Mortality
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.models.mortality.lives import Lives
from pension_warehouse.models.valuation import member_caveats, memberships
from pension_warehouse.models.valuation.tiers import Tier, check_early_retirement, check_names, load_tier, setting_for
from pension_warehouse.parameters import TierRules
from pension_warehouse.settings.benefits import Benefits
from pension_warehouse.settings.cost_methods import CostMethods, Plan

Row = Mapping[Any, Any]
PlanKey = tuple[Any, ...]  # a plan and a valuation date
Cells = dict[TierRules, Members]

_KEY = ["plan_id", "valuation_date"]
_LABELS = ("dataset", *_KEY, "basis", "currency", "discount_rate")
_BASES = """
    select
        dataset, plan_id, valuation_date, basis, currency, discount_rate, lives.year, table_id, scale_id, is_stated,
        borrows_insured_lives, coalesce(forecast_caveats, '') as forecast_caveats
    from models.plan_rates()
    join models.plan_mortality as lives using (plan_id, valuation_date)
    left join models.forecast_caveats() using (scale_id)
    where lives.membership <> 'standard' and discount_rate is not null and not wants_restating
    order by plan_id, valuation_date, basis
"""
_TABLES = "select * replace (coalesce(tier, '') as tier) from raw.decrements order by source_file, line"

COST_METHODS = Table(
    name="marts.cost_methods",
    description="Liabilities and normal costs from members' data under each cost method, before any scaling to a "
    "reported liability. The methods are alternatives: never add them.",
    grain="plan with members, valuation date, basis with a rate and cost method",
    key=("plan_id", "valuation_date", "basis", "cost_method"),
    subject="plans",
    question="plan_detail",
    position=1,
    dated_by="valuation_date",
    columns=(
        column("dataset"),
        column("plan_id", not_null=True),
        column("valuation_date", not_null=True),
        column("basis", not_null=True),
        column(
            "cost_method",
            type="text",
            values=list(METHODS),
            not_null=True,
            description="How active members' benefits are spread over their service. Entry age is at a level share "
            "of pay.",
        ),
        column("currency"),
        column("discount_rate", not_null=True),
        column("liability", type="money", not_null=True, description="The liability for all the members given."),
        column("active_liability", type="money", not_null=True, description="The liability for active members."),
        column("deferred_liability", type="money", min=0, description="The liability for deferred members."),
        column("pensioner_liability", type="money", min=0, description="The liability for pensioners and survivors."),
        column(
            "normal_cost",
            type="money",
            not_null=True,
            description="The cost that the method gives to the coming year, employees' share included.",
        ),
        column("normal_cost_rate", type="fraction", description="The normal cost over the coming payroll."),
        column(
            "coming_payroll",
            type="money",
            min=0,
            description="A full year's pay, after its rise, of active members who are not certain to leave at once.",
        ),
        column(
            "active_future_benefits",
            type="money",
            min=0,
            description="The present value of active members' benefits, for past and future service.",
        ),
        column("active_future_pay", type="money", min=0, description="The present value of active members' pay."),
        column(
            "timing",
            type="text",
            values=["mid_year", "textbook"],
            description="Whether pay and pensions fall mid-year or, as in textbooks, at the year's start.",
        ),
        column("service_table", type="text", description="The life table until a pension starts."),
        column("retired_table", type="text", description="The life table of pensioners and spouses."),
        column(
            "improvement_scale",
            description="The plan's improvement scale, for the tiers that have no table of mortality_improvement.",
        ),
        column("tiers", type="text", description="The tiers that the members are in; NULL if they name none."),
        column("decrement_tables", type="text", description="The plan's own tables; NULL if it has none."),
        column("caveats"),
    ),
    rules=(
        check(
            "no_method_books_more_than_the_benefits",
            "Neither projected method's liability for active members is above the value of all their future benefits.",
            """
            select printf('%s at %s on basis %s, by %s.', plan_id, valuation_date::text, basis, cost_method) as problem
            from marts.cost_methods
            where cost_method <> 'traditional_unit' and active_liability > active_future_benefits * (1 + 1e-9)
            """,
        ),
    ),
)


@model(COST_METHODS, reads=("models.plan_rates", "models.forecast_caveats", "raw.decrements", *memberships.READS))
def cost_method_valuations(inputs: Inputs, benefits: Benefits, cost_methods: CostMethods) -> pd.DataFrame:
    check_names(inputs, cost_methods)
    every_table = inputs.query(_TABLES)
    tables: dict[PlanKey, pd.DataFrame] = defaultdict(lambda: every_table.head(0), iter(every_table.groupby(_KEY)))
    tiers: dict[PlanKey, dict[str, Tier]] = defaultdict(dict)
    lacks_sex = set()
    for members in inputs.query(member_caveats.TIERS).to_dict("records"):
        key: PlanKey = (members["plan_id"], members["valuation_date"])
        tiers[key][members["tier"]] = load_tier(members, tables[key], benefits, cost_methods)
        if members["lacks_sex"]:
            lacks_sex.add(key)
    cells, lives = _cells(inputs, tiers), Lives(inputs, for_plans=True)
    rows: list[dict[str, Any]] = []
    for key, frame in inputs.query(_BASES).groupby(_KEY):
        check_early_retirement(tiers[key], tables[key])
        bases = frame.to_dict("records")
        plan, settings = bases[0], cost_methods.for_plan(str(key[0]))
        timing, table_ids = settings.timing or cost_methods.timing, _table_ids(plan, settings, lives)
        mortality = {
            name: [_mortality(lives, table_id, plan, tier) for table_id in table_ids.values()]
            for name, tier in tiers[key].items()
        }
        follows_scale = any(tier.improvement is None for tier in tiers[key].values())
        described = {
            **table_ids,
            "timing": timing,
            "improvement_scale": plan["scale_id"] if plan["scale_id"] and follows_scale else None,
            "tiers": ", ".join(filter(None, tiers[key])) or None,
            "decrement_tables": ", ".join(sorted(set(tables[key]["assumption"]))) or None,
            "caveats": member_caveats.joined(
                *_defaults(tiers[key]),
                member_caveats.UNKNOWN_SEX if key in lacks_sex else "",
                *_doubts(plan, settings, tiers[key], tables[key], lives),
                plan["forecast_caveats"] if follows_scale else "",
            ),
        }
        for basis in bases:
            rate = basis["discount_rate"]
            valuation = add_valuations(
                value_members(
                    members, terms, rate, retired, tiers[key][name].decrements, in_service=in_service, timing=timing
                )
                for name, (in_service, retired) in mortality.items()
                for terms, members in cells[key, name].items()
            )
            labels = {name: basis[name] for name in _LABELS}
            rows += [labels | _figures(valuation, method) | described for method in METHODS]
    return pd.DataFrame(rows)


def _cells(inputs: Inputs, tiers: Mapping[PlanKey, Mapping[str, Tier]]) -> dict[tuple[PlanKey, str], Cells]:
    """Each tier's members, condensed as they stream past, under each set of terms that some of them have."""
    found: dict[tuple[PlanKey, str], Cells] = defaultdict(dict)
    for (plan_id, day, tier), members in memberships.member_batches(inputs, "tier"):
        cells = found[(plan_id, day), tier]
        for terms, alike in by_terms(members, tiers[plan_id, day][tier].rules):
            if terms in cells:
                both = zip(cells[terms], alike, strict=True)
                alike = Members._make(None if old is None else np.concatenate([old, new]) for old, new in both)
            cells[terms] = condense(alike)
    return found


def _table_ids(plan: Row, settings: Plan, lives: Lives) -> dict[str, str]:
    named = {"service_table": settings.service_table, "retired_table": settings.retired_table}
    for name, table_id in named.items():
        if table_id is not None:
            lives.require(table_id, f"{setting_for(plan['plan_id'])}.{name}")
    return {name: table_id or plan["table_id"] for name, table_id in named.items()}


def _mortality(lives: Lives, table_id: str, plan: Row, tier: Tier) -> Mortality:
    mortality = lives.mortality(table_id, plan["scale_id"], plan["year"])
    return replace(mortality, improvement=tier.improvement) if tier.improvement else mortality


def _figures(valuation: Valuation, method: str) -> dict[str, Any]:
    active, normal_cost = (getattr(valuation, f"{method}_{name}") for name in ("liability", "normal_cost"))
    return {
        "cost_method": method,
        "liability": active + valuation.deferred_liability + valuation.pensioner_liability,
        "active_liability": active,
        "deferred_liability": valuation.deferred_liability,
        "pensioner_liability": valuation.pensioner_liability,
        "normal_cost": normal_cost,
        "normal_cost_rate": normal_cost / valuation.coming_payroll if valuation.coming_payroll else np.nan,
        "coming_payroll": valuation.coming_payroll,
        "active_future_benefits": valuation.future_benefits,
        "active_future_pay": valuation.future_pay,
    }


def _defaults(tiers: Mapping[str, Tier]) -> Iterator[str]:
    """Each default once, with the tiers that take it unless all do."""
    takers: dict[str, list[str]] = defaultdict(list)
    for name, tier in tiers.items():
        for default in tier.defaults:
            takers[default].append(f"tier {name}" if name else "members without a tier")
    yield member_caveats.defaults_sentence(
        [words if len(names) == len(tiers) else f"{words} (for {', '.join(names)})" for words, names in takers.items()]
    )


def _doubts(plan: Row, settings: Plan, tiers: Mapping[str, Tier], tables: pd.DataFrame, lives: Lives) -> Iterator[str]:
    if not plan["is_stated"] and not (settings.service_table and settings.retired_table):
        if plan["borrows_insured_lives"]:
            yield "Its members are valued on a table of insured lives, who outlive the population."
        else:
            yield member_caveats.table_sentence(plan["table_id"])
    if any(tiers) and not settings.tiers and not any(tables["tier"]):
        yield "The members name tiers, but no tier has rules or tables of its own, so all are valued alike."
    for tier in tiers.values():
        table, age = tier.decrements[0].retirement, tier.rules.retirement_age
        if table and not tier.rules.unreduced and table.first("age") < age:
            yield (
                f"The retirement rates below {age} apply to nobody, as no pension is unreduced before then. "
                "Give them as early_retirement, or list the ways in unreduced."
            )
    if not (plan["scale_id"] or all(tier.improvement for tier in tiers.values())):
        yield member_caveats.NO_IMPROVEMENT
    if plan["scale_id"] or any(tier.improvement for tier in tiers.values()):
        for table_id in _table_ids(plan, settings, lives).values():
            if not lives.year_of(table_id, otherwise=0):
                yield f"Life table {table_id} has no year, so it is improved only from the valuation on."
