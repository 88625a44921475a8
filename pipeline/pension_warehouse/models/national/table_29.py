"""Setting a national model's accrued rights beside Table 29's, at Table 29's own rate and scope."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.models.model import Inputs

READS = ("models.table_29_unfunded",)
COLUMN_NAMES = (
    *("table_29_pct_gdp", "table_29_year", "table_29_scheme", "table_29_note"),
    *("table_29_real_rate", "accrued_on_table_29_terms_pct_gdp"),
)
COLUMNS = tuple(map(column, COLUMN_NAMES))
_MOST_YEARS_APART = 3
# Mature systems owe 20 to 35 years of their spending.
_FEWEST_YEARS_OF_SPENDING = 10


@dataclass(frozen=True)
class Entitlements:
    year: int
    schemes: str
    entitlements_pct_gdp: float
    benefits_pct_gdp: float
    assumed_discount_rate: float
    real_rate: float


def load_entitlements(inputs: Inputs) -> dict[str, list[Entitlements]]:
    found: dict[str, list[Entitlements]] = {}
    for row in inputs.query("select * from models.table_29_unfunded").to_dict("records"):
        found.setdefault(row.pop("country"), []).append(Entitlements(**{str(name): row[name] for name in row}))
    return found


def beside_table_29(
    published: list[Entitlements], base_year: int, spending_pct_gdp: float, accrued_at: Callable[[float], float | None]
) -> dict[str, Any]:
    """The columns of the comparison. `accrued_at` gives the model's rights in per cent of GDP at a real rate."""
    near = [each for each in published if abs(each.year - base_year) <= _MOST_YEARS_APART]
    if not near:
        return dict.fromkeys(COLUMN_NAMES)
    table = min(near, key=lambda each: (abs(each.year - base_year), each.schemes == "S13PS", -each.year))
    has_benefits = pd.notna(table.benefits_pct_gdp) and min(table.benefits_pct_gdp, spending_pct_gdp) > 0
    accrued = accrued_at(table.real_rate)
    # Rights are in proportion to the spending that the model starts from.
    scope = table.benefits_pct_gdp / spending_pct_gdp if has_benefits else 1
    notes = [
        f"Table 29 values the country's actual rules at the end of {table.year}, at an assumed "
        f"{100 * table.assumed_discount_rate:g}% nominal, or {100 * table.real_rate:g}% real.",
        f"On its terms, ours is at that real rate and scaled to the {table.benefits_pct_gdp:.1f}% of GDP that its "
        f"schemes paid, in place of {spending_pct_gdp:.1f}% in {base_year}."
        if has_benefits
        else f"On its terms, ours is at that real rate. It keeps the scope of spending in {base_year}, as the pensions "
        "that Table 29's schemes paid are not loaded.",
    ]
    if table.entitlements_pct_gdp < _FEWEST_YEARS_OF_SPENDING * spending_pct_gdp:
        notes.append(
            "Not comparable with our own figure: Table 29 holds only a small part of this country's public pensions. "
            "It leaves out those that count as social assistance, such as Denmark's state pension."
        )
    return {
        "table_29_pct_gdp": table.entitlements_pct_gdp,
        "table_29_year": table.year,
        "table_29_scheme": table.schemes,
        "table_29_note": " ".join(notes),
        "table_29_real_rate": table.real_rate,
        "accrued_on_table_29_terms_pct_gdp": None if accrued is None else accrued * scope,
    }
