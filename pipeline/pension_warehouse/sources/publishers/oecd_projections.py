"""What Pensions at a Glance says of years to come, which must never pass for what has happened."""

import pandas as pd

from pension_warehouse import clock
from pension_warehouse.catalog.raw import PROJECTION_FAULTS, PROJECTIONS
from pension_warehouse.sources.files.records import Reading, Records, Rows
from pension_warehouse.sources.publishers import statistics

_PROJECTED_SPENDING = "PPEP"


def spending_paths(records: Records, series: pd.DataFrame, dimensions: pd.DataFrame, value_column: str) -> Reading:
    """Read before the series are emitted, while the records still hold their faults."""
    has_measure = dimensions.eq(_PROJECTED_SPENDING).any(axis=1)
    if not has_measure.any():
        return
    is_spending = statistics.concepts(dimensions, {f"{_PROJECTED_SPENDING} PT_B1GQ": "spending"}).notna()
    is_spending &= series["period"].isna() | (series["period"].str.len() == len("2025"))
    if not is_spending.any():
        cause = f"its measure {_PROJECTED_SPENDING} is not given as a yearly total in per cent of GDP"
        yield Rows(
            PROJECTION_FAULTS,
            pd.DataFrame({"flow": "spending", "cause": cause, "line": records.lines[has_measure][:1]}),
        )
        return
    records.pass_over(is_spending & (series["value"] == 0), value_column, "stands for a missing projection")
    rows = series.assign(flow="spending", line=records.lines)
    wrong_lines = [fault.line for fault in records.faults if fault.is_wrong]
    wrong = rows[is_spending & rows["line"].isin(wrong_lines) & rows["country"].notna()]
    if len(wrong):
        causes = "the spending path of " + wrong["country"] + " has a row that cannot be read"
        yield Rows(PROJECTION_FAULTS, wrong[["country", "flow", "line"]].assign(cause=causes))
    if len(sound := rows[is_spending & ~records.faulty]):
        figures = sound[["country", "flow", "line"]].assign(year=sound["period"].astype(int), pct_gdp=sound["value"])
        yield Rows(PROJECTIONS, figures)


def is_projected_dependency(dimensions: pd.DataFrame, period: "pd.Series[str]") -> "pd.Series[bool]":
    """The series OAWAR runs on into the future, and nothing marks where its projection begins."""
    return dimensions.eq("OAWAR").any(axis=1) & (period >= str(clock.today().year))
