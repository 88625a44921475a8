"""What longer lives would add to the annuities on a plan's life table."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from pension_warehouse.actuarial.annuities import annuities_due, life_expectancies
from pension_warehouse.actuarial.life_tables import LifeTable
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.reading import describe_tables

Row = dict[str, Any]
_AGE = 65
_PEOPLE = {"male": "Men", "female": "Women", "total": "Both sexes"}
_METHODS = {"publisher": "Publisher's projection", "lee_carter": "Lee-Carter", "cairns_blake_dowd": "Cairns-Blake-Dowd"}
_SCALE_CAVEATS = "select distinct caveats from marts.forecast_scales where scale_id = ? order by caveats"
_NEAREST = """
    select * from marts.cohort_life_expectancies
    where table_id = ?
    qualify row_number() over (partition by sex, method order by abs(age - ?), abs(year - ?)) = 1
    order by method desc
"""


def explain_longer_lives(connection: DuckDBPyConnection, plan_id: str, valuation_date: date) -> Iterator[str]:
    """Lines that set the plan's period table beside its forecasts. A release without forecasts gives none."""
    if "marts.cohort_life_expectancies" not in describe_tables(connection):
        return
    rows = partial(named_rows, connection)
    plans = rows(
        "select * from models.plan_mortality where plan_id = ? and valuation_date = ?", plan_id, valuation_date
    )
    if not plans or not plans[0]["table_id"]:
        return
    (plan,) = plans
    # An earlier year of a table is known as table@year, and shares the table's forecasts.
    fits = rows(
        "select * from marts.mortality_forecasts where table_id in (?, regexp_replace(?, '@\\d+$', '')) "
        "order by table_id desc, method = 'lee_carter' desc, sex",
        plan["table_id"],
        plan["table_id"],
    )
    if not fits:
        return
    yield f"\nLonger lives: life table {plan['table_id']}" + ("" if plan["is_stated"] else ", taken for its country")
    cohorts = rows(_NEAREST, fits[0]["table_id"], _AGE, plan["year"])
    if not cohorts:
        yield f"  It has no forecast. {fits[0]['gap_reason']}"
    for fit in fits:
        if cohorts and fit["method"] == "lee_carter" and all(cohort["sex"] != fit["sex"] for cohort in cohorts):
            yield f"  {_PEOPLE[fit['sex']]} have no forecast. {fit['gap_reason']}"
    for sex in _PEOPLE:
        of_sex = [cohort for cohort in cohorts if cohort["sex"] == sex]
        if of_sex and (sex != "total" or len(of_sex) == len(cohorts)):
            yield from (f"  {line}" for line in _compared(connection, plan, of_sex))
    if other_years := sorted({cohort["year"] for cohort in cohorts} - {plan["year"]}):
        yield f"  Note: The forecasts do not cover {plan['year']}, so {other_years[0]} is shown."
    yield from (f"  Note: {remark}" for remark in _remarks(cohorts))
    if plan["scale_id"]:
        yield f"  Note: The plan already allows for longer lives, by the scale {plan['scale_id']}."
        scale = rows(_SCALE_CAVEATS, plan["scale_id"])
        yield from (f"  Note on that scale: {remark}" for remark in _remarks(scale))
    elif cohorts:
        yield "  Note: These compare annuities. The plan's reported liability may already allow for longer lives."


def _remarks(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(remark for row in rows if row["caveats"] for remark in row["caveats"].split(" | ")))


def _compared(connection: DuckDBPyConnection, plan: Row, cohorts: list[Row]) -> Iterator[str]:
    sex, age, rate = (cohorts[0][name] for name in ("sex", "age", "discount_rate"))
    rates = named_rows(
        connection,
        "select year, qx from models.plan_life_tables() where table_id = ? and sex = ? and age >= ? "
        "qualify min(age) over () = ? order by age",
        *(plan["table_id"], sex, age, age),
    )
    if not rates:
        return
    table = LifeTable(age, np.array([row["qx"] for row in rates]))
    annuity = annuities_due(table, rate)[0]
    yield f"{_PEOPLE[sex]} aged {age}: years to live, and the value of 1 a year in advance at {100 * rate:.6g}%"
    yield f"  Period table of {rates[0]['year']}: {life_expectancies(table)[0]:.2f} years, annuity {annuity:.3f}"
    for cohort in cohorts:
        interval = ""
        if cohort["confidence"] is not None:
            low, high = cohort["cohort_expectancy_low"], cohort["cohort_expectancy_high"]
            interval = f" ({100 * cohort['confidence']:.6g}% interval {low:.1f} to {high:.1f})"
        # Against another year's cohort, the difference would not be this valuation's.
        gain = f", {cohort['cohort_annuity_due'] / annuity - 1:+.1%}" if cohort["year"] == plan["year"] else ""
        yield (
            f"  {_METHODS[cohort['method']]}, aged {cohort['age']} in {cohort['year']}: "
            f"{cohort['cohort_expectancy']:.2f} years{interval}, annuity {cohort['cohort_annuity_due']:.3f}{gain}"
        )
