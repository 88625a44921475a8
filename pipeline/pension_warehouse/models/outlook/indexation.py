"""The built-in rules by which each country raises pensions in payment."""

from pathlib import Path

import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import model

_RULES = Path(__file__).with_name("indexation.csv")

INDEXATION = Table(
    name="core.indexation",
    description="How each country raises pensions in payment. It is model-compiled from agencies, laws and the "
    "press, and no expert has checked it.",
    grain="country",
    key=("country",),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("country", not_null=True),
        column(
            "wage_share",
            type="fraction",
            min=0,
            max=1,
            description="The share of real wage growth that pensions in payment get; NULL where we saw no source.",
        ),
        column("is_approximate", type="boolean", description="True where one share does not describe the rule."),
        column("rule", type="text", description="The rule, in a few words."),
        column("source", type="text", description="Where we saw it."),
    ),
)


@model(INDEXATION, files=(_RULES,))
def indexation() -> pd.DataFrame:
    return pd.read_csv(_RULES, encoding="utf-8", dtype={"is_approximate": "boolean"})
