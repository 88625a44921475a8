"""The built-in reserve funds, and the constants of the estimate from spending."""

from pathlib import Path

import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import model
from pension_warehouse.settings.valuation import Comparison

_RESERVE_FUNDS = Path(__file__).with_name("reserve_funds.csv")

RESERVE_FUNDS = Table(
    name="core.reserve_funds",
    description="The built-in figures for social security's reserve funds.",
    grain="country and year",
    key=("country", "year"),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("country", not_null=True),
        column("year", not_null=True),
        column("fund_pct_gdp", type="pct_gdp", min=0, not_null=True, description="The fund's assets."),
        column("source", type="text", not_null=True, description="Whose figure it is."),
        column(
            "is_second_hand",
            type="boolean",
            not_null=True,
            description="True if we saw the figure quoted elsewhere, and not in its source.",
        ),
        column("note", description="What the figure leaves out, or why it was chosen."),
    ),
)


@model(RESERVE_FUNDS, files=(_RESERVE_FUNDS,))
def reserve_funds() -> pd.DataFrame:
    return pd.read_csv(_RESERVE_FUNDS, encoding="utf-8")


SPENDING_FIT = Table(
    name="core.spending_fit",
    description="The estimate of pension debt at 4.5% from spending S: spending_scale × S ^ spending_exponent.",
    grain="release",
    subject="assumptions",
    never_empty=True,
    columns=tuple(
        column(name, type="number", min=0, not_null=True, description=field.description)
        for name, field in Comparison.model_fields.items()
    ),
)


@model(SPENDING_FIT)
def spending_fit(comparison: Comparison) -> pd.DataFrame:
    return pd.DataFrame([comparison.model_dump()])
