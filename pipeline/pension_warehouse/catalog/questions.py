"""The questions that the marts answer. `pensions query` and the dictionary both list the marts under them."""

import math
from collections.abc import Collection, Mapping

from pension_warehouse.catalog.schema import INPUTS, OWN, Table

START_HERE = "start_here"
# Each of our marts names one of these keys as its `question`.
QUESTIONS = {
    START_HERE: "Start here: who owes how much?",
    OWN: "Your own marts",
    "country_detail": "What lies behind a country's debt?",
    "plan_detail": "What lies behind a plan's liability?",
    "changes": "Why did a figure change?",
    "funding": "Will a plan run out of money?",
    "longevity": "What would longer lives cost?",
    "outlook": "Can a country pay its future pensions?",
    "outlook_burdens": "Who would pay to close a country's gap?",
    "same_rules": "What if all countries had the same rules?",
    "scheme_cost": "What does a pension scheme cost?",
    "shocks": "Who bears a shock in a model scheme?",
    "notional_accounts": "Do notional accounts stay solvent?",
    "papers": "Do the papers' results hold?",
}


def marts_to_start_from(names: Collection[str], declared: Mapping[str, Table]) -> list[str]:
    """These names, less those of our marts that are neither featured nor under the first question."""
    further = {
        name for name, table in declared.items() if table.question not in (None, START_HERE) and not table.featured
    }
    return [name for name in names if name not in further]


def group_marts(names: Collection[str], declared: Mapping[str, Table]) -> dict[str, list[str]]:
    """The marts among these full names, by question. One that is not declared with a question is the analyst's own.

    The analyst's own tables come last. A question with none of them is left out, since an earlier release lacks some
    of today's marts.
    """
    questions = {name: table.question for name, table in declared.items() if table.question}
    positions = {name: table.position for name, table in declared.items() if table.position}
    marts = [name for name in names if name.startswith("marts.")]
    groups: dict[str, list[str]] = {question: [] for question in QUESTIONS.values()}
    for name in sorted(marts, key=lambda name: (positions.get(name, math.inf), name)):
        groups[QUESTIONS[questions.get(name, OWN)]].append(name)
    groups["Your own tables"] = sorted(name for name in names if name.startswith(f"{INPUTS}."))
    return {question: marts for question, marts in groups.items() if marts}
