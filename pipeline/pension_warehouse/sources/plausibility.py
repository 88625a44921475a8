"""Bounds that no real country comes near, so that a value beyond one is in the wrong unit or misread."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pension_warehouse.catalog.glossary import HIGHEST_DEBT_PCT_GDP
from pension_warehouse.catalog.raw import INFLATION, TOTAL_POPULATION
from pension_warehouse.sources.files.records import Notice, Rows

PENSION_AGES = [f"{kind}_age_{sex}" for kind in ("retirement", "future_retirement", "exit") for sex in ("men", "women")]
_HIGHEST = {
    "explicit_debt_pct_gdp": HIGHEST_DEBT_PCT_GDP,
    "public_pension_spending_pct_gdp": 50,
    "old_age_and_survivors_spending_pct_gdp": 50,
    "private_pension_spending_pct_gdp": 50,
    "pension_assets_pct_gdp": 1000,
    "pension_fund_assets_pct_gdp": 1000,
    "old_age_dependency_pct": 300,
    **dict.fromkeys(PENSION_AGES, 100),
    TOTAL_POPULATION: 5_000_000_000,
}
# The largest population, read in millions, is below this, and the smallest, read in persons, above.
# Inflation has no upper bound: Venezuela's was 65,000% in 2018.
_LOWEST = {TOTAL_POPULATION: 2000, INFLATION: -100}


def is_impossible(concept: "pd.Series[str]", value: ArrayLike) -> "pd.Series[bool]":
    amount = np.asarray(value, dtype=float)
    return (concept.map(_HIGHEST).astype(float) < amount) | (concept.map(_LOWEST).astype(float) > amount)


def complaint(concept: str) -> str:
    bounds = {"below": _LOWEST, "above": _HIGHEST}
    beyond = " or ".join(f"{side} {bound[concept]:,}" for side, bound in bounds.items() if concept in bound)
    return f"is {beyond}, which is not plausible for {concept}"


def without_impossible_values(rows: Rows) -> list[Rows | Notice]:
    """A publisher's rows, with any such value set aside."""
    frame = rows.frame
    if rows.table != "raw.series" or "concept" not in frame:
        return [rows]
    impossible = is_impossible(frame["concept"].astype("str"), frame["value"])
    if not impossible.any():
        return [rows]
    rejected = frame[impossible]
    reasons = [f"{row['value']:,g} {complaint(row['concept'])}" for row in rejected.to_dict("records")]
    return [
        Rows(rows.table, frame[~impossible]),
        Rows("raw.rejections", rejected[["line"]].assign(reason=reasons)),
        Notice(
            f"Line {rejected['line'].iloc[0]}: {reasons[0]}. Such values, {len(reasons):,} in all, were set aside. "
            "Check the file's decimal mark and unit."
        ),
    ]
