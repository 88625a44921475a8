"""Each tier's rules and tables, from the settings and the decrements files, with the defaults that fill the gaps."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pension_warehouse.actuarial.decrements import KEYS, SHAPES, Decrements, RateTable
from pension_warehouse.actuarial.mortality import Improvement
from pension_warehouse.errors import PensionsError, locate, suggest
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.valuation.member_caveats import default_benefits
from pension_warehouse.models.valuation.memberships import as_parameters
from pension_warehouse.parameters import EarlyRetirement, Eligibility, TierRules
from pension_warehouse.settings.benefits import Benefits
from pension_warehouse.settings.cost_methods import CostMethods

_SEXES = ("male", "female")


@dataclass(frozen=True)
class Tier:
    rules: TierRules
    decrements: tuple[Decrements, Decrements]
    improvement: tuple[Improvement, Improvement] | None
    defaults: list[str]


def setting_for(plan_id: str, tier: str = "") -> str:
    return f'cost_methods.plans."{plan_id}"' + (f'.tiers."{tier}"' if tier else "")


def check_names(inputs: Inputs, cost_methods: CostMethods) -> None:
    """A misspelt plan or tier would otherwise be valued on other rules than the user wrote."""
    used = inputs.query("""
        select
            plan_id, tier, min(source_file) as source_file, arg_min(line, (source_file, line)) as line
        from (select plan_id, coalesce(tier, '') as tier, source_file, line from raw.members)
        group by all order by all
    """)
    with_tables = inputs.query("select distinct plan_id, tier from raw.decrements where tier is not null")
    for plan_id, plan in cost_methods.plans.items():
        names = set(used["tier"][used["plan_id"] == plan_id])
        if not names:
            raise PensionsError(f"pensions.toml, setting {setting_for(plan_id)}: no members file has this plan.")
        if unused := sorted(plan.tiers.keys() - (names - {""})):
            raise PensionsError(
                f"pensions.toml, setting {setting_for(plan_id, unused[0])}: no member of the plan is in this tier."
                f"{suggest(unused[0], names)}"
            )
    for row in used[used["tier"] != ""].to_dict("records"):
        plan_id, tier = row["plan_id"], row["tier"]
        known = {*cost_methods.for_plan(plan_id).tiers, *with_tables["tier"][with_tables["plan_id"] == plan_id]}
        if known and tier not in known:
            raise PensionsError(
                f'{locate(row["source_file"], row["line"], "tier")}: "{tier}" has no rules or tables, as the '
                f"plan's other tiers do.{suggest(tier, known)} If it follows the plan's rules, write the line "
                f"[{setting_for(plan_id, tier)}] in pensions.toml."
            )


def load_tier(members: Mapping[Any, Any], tables: pd.DataFrame, benefits: Benefits, cost_methods: CostMethods) -> Tier:
    """`members` is a row of `member_caveats.TIERS`, and `tables` the rows of raw.decrements for its plan and date."""
    plan_id, name = members["plan_id"], members["tier"]
    stated = benefits.stated_for(plan_id) | cost_methods.stated_for(plan_id, name)
    setting = setting_for(plan_id, name if name in cost_methods.for_plan(plan_id).tiers else "")
    rules = _rules(stated, setting)
    men, women = (
        Decrements(**{assumption: _rate_table(_rows_for(tables, assumption, name, sex)) for assumption in SHAPES})
        for sex in _SEXES
    )
    if members["has_actives"]:
        for decrements in (men, women):
            _check_reductions(rules, decrements.early_reduction, setting)
    male, female = (_rows_for(tables, "mortality_improvement", name, sex) for sex in _SEXES)
    defaults = default_benefits(members, stated)
    if men.pay_rise:
        defaults.pop("salary_growth", None)
    return Tier(
        rules=rules,
        decrements=(men, women),
        improvement=(_improvement(male), _improvement(female)) if len(male) else None,
        defaults=[*defaults.values(), *(_default_terms(rules, men, stated) if members["has_actives"] else [])],
    )


def check_early_retirement(tiers: Mapping[str, Tier], tables: pd.DataFrame) -> None:
    """A table of early retirement that its tiers' rules open no way to would do nothing, unseen."""
    for first in tables.drop_duplicates(["assumption", "tier"]).to_dict("records"):
        served = [tier for name, tier in tiers.items() if first["tier"] in ("", name)]
        ways = [way for tier in served for way in tier.rules.early]
        causes = {
            "early_retirement": None if ways else "nobody may retire early",
            "early_reduction": None
            if any(way.reduction_per_year is None for way in ways)
            else "no early retirement uses it",
        }
        if cause := causes.get(first["assumption"]):
            raise PensionsError(
                f"{locate(first['source_file'], first['line'], 'assumption')}: there is a table of "
                f"{first['assumption']}, but {cause}. Write early = [{{ age = 55 }}], or the like, under "
                f"[{setting_for(first['plan_id'], first['tier'])}] in pensions.toml."
            )


def _rules(stated: dict[str, Any], setting: str) -> TierRules:
    ways = {
        name: tuple(kind(**way.model_dump(exclude_none=True)) for way in stated.get(name, ()))
        for name, kind in (("unreduced", Eligibility), ("early", EarlyRetirement))
    }
    try:
        return TierRules(**as_parameters(stated | ways))
    except ValueError as error:
        raise PensionsError(f"pensions.toml, setting {setting}: {error}.") from None


def _check_reductions(rules: TierRules, table: RateTable | None, setting: str) -> None:
    for way in rules.early:
        if way.reduction_per_year is None and (table is None or table.first("age") > way.age):
            raise PensionsError(
                f"pensions.toml, setting {setting}.early: nothing says how a pension is reduced at {way.age}. Give a "
                "reduction_per_year, or rows of early_reduction from that age in a decrements file."
            )


def _rows_for(tables: pd.DataFrame, assumption: str, tier: str, sex: str) -> pd.DataFrame:
    """A tier's own table comes before the plan's, and then one sex's before that of both."""
    rows = tables[tables["assumption"] == assumption]
    for label, own, general in (("tier", tier, ""), ("sex", sex, "total")):
        if len(rows):
            rows = rows[rows[label] == (own if (rows[label] == own).any() else general)]
    return rows


def _rate_table(rows: pd.DataFrame) -> RateTable | None:
    """The rows by service come first, and any others take over when they run out."""
    if not len(rows):
        return None
    table, by_service = None, rows["service"].notna()
    for part in (rows[~by_service], rows[by_service]):
        if len(part):
            keys = [key for key in KEYS if part[key].notna().all()]
            points = map(tuple, part[keys].to_numpy(dtype=int).tolist())
            table = RateTable(tuple(keys), dict(zip(points, part["rate"], strict=True)), then=table)
    return table


def _improvement(rows: pd.DataFrame) -> Improvement:
    return Improvement(rows.sort_values("age")[["rate"]].to_numpy(), first_age=int(rows["age"].min()))


def _default_terms(rules: TierRules, decrements: Decrements, stated: Mapping[str, Any]) -> list[str]:
    leaves, lingers = decrements.withdrawal is not None, decrements.retirement is not None
    defaults = {
        "the last year's pay, not an average": "averaging_years" not in stated and not rules.career_average,
        "no withdrawals": not leaves,
        "retirement as soon as the pension is unreduced": not lingers,
        "no unreduced pension before the retirement age": "unreduced" not in stated,
        "no early retirement": decrements.early_retirement is None if rules.early else "early" not in stated,
        f"everyone retired by {rules.retired_by}": lingers and "last_retirement_age" not in stated,
        "vesting at once": leaves and "vesting_years" not in stated,
        "no revaluation of future leavers' pensions": leaves and "leaver_revaluation" not in stated,
        "no refunds": "refund_rate" not in stated,
        "no interest on refunds": rules.refund_rate > 0 and "refund_interest" not in stated,
    }
    return [words for words, is_used in defaults.items() if is_used]
