"""What `pensions explain` says of a plan's cost methods and of its longevity stress."""

from collections.abc import Iterator
from datetime import date

from duckdb import DuckDBPyConnection

from pension_warehouse.report.explain_formats import Row, format_money
from pension_warehouse.warehouse.database import named_rows

_METHODS = {"entry_age": "Entry age", "projected_unit": "Projected unit", "traditional_unit": "Traditional unit"}


def explain_members(connection: DuckDBPyConnection, plan_id: str, valuation_date: date) -> Iterator[str]:
    """Lines of text, on the plan's own rate or else the first basis that has a result."""

    def on_one_basis(mart: str, column: str, order: str) -> list[Row]:
        if not _has_column(connection, mart, column):
            return []
        rows = named_rows(
            connection,
            f"select mart.* from marts.{mart} as mart join core.bases using (basis) "
            f"where plan_id = ? and valuation_date = ? order by {order}",
            plan_id,
            valuation_date,
        )
        return [row for row in rows if row["basis"] == rows[0]["basis"]]

    if methods := on_one_basis("cost_methods", "cost_method", "position, cost_method"):
        yield from _cost_methods(methods)
    for stress in on_one_basis("longevity_stress", "fitted_to", "gap_reason is not null, position"):
        yield from _longevity(stress)


def _has_column(connection: DuckDBPyConnection, mart: str, column: str) -> bool:
    """A release from an earlier version lacks these tables, or the columns that say what was fitted."""
    sql = "select 1 from duckdb_columns() where schema_name = 'marts' and table_name = ? and column_name = ?"
    return bool(named_rows(connection, sql, mart, column))


def _notes(row: Row) -> Iterator[str]:
    return (f"  Note: {caveat}" for caveat in (row["caveats"] or "").split(" | ") if caveat)


def _cost_methods(rows: list[Row]) -> Iterator[str]:
    plan = rows[0]
    yield f"\nCost methods, on basis {plan['basis']} at {100 * plan['discount_rate']:.6g}%: see marts.cost_methods"
    yield (
        f"  Life table {plan['service_table']} in service and {plan['retired_table']} in retirement, "
        f"with {plan['timing'].replace('_', '-')} timing."
    )
    if plan["improvement_scale"]:
        yield f"  Mortality improves by {plan['improvement_scale']}."
    if plan["tiers"]:
        yield f"  Tiers: {plan['tiers']}."
    if plan["decrement_tables"]:
        yield f"  The plan's own tables: {plan['decrement_tables']}."
    yield (
        f"  Under every method: pensioners {format_money(plan['pensioner_liability'])}, "
        f"deferred members {format_money(plan['deferred_liability'])}."
    )
    yield (
        f"  Active members' future benefits are worth {format_money(plan['active_future_benefits'])}, "
        f"and their future pay {format_money(plan['active_future_pay'])}."
    )
    for row in rows:
        of_pay = "" if row["normal_cost_rate"] is None else f", or {row['normal_cost_rate']:.2%} of pay"
        yield (
            f"  {_METHODS[row['cost_method']]}: liability {format_money(row['liability'])}, of which active members "
            f"{format_money(row['active_liability'])}; normal cost {format_money(row['normal_cost'])}{of_pay}."
        )
    yield from _notes(plan)


def _longevity(row: Row) -> Iterator[str]:
    yield f"\nLonger lives, on basis {row['basis']}: see marts.longevity_stress"
    if row["gap_reason"]:
        yield f"  Not stressed. {row['gap_reason']}"
        return
    whose = "The plan's own members" if row["membership"] == "own" else "The standard membership"
    scale = f" with {row['improvement_scale']}" if row["improvement_scale"] else ""
    yield f"  {whose}, on life table {row['table_id']}{scale}."
    if row["fitted_to"] in ("duration", "benefits"):
        aim = (
            f"duration of {row['fitted_duration']:.2f}"
            if row["fitted_to"] == "duration"
            else f"benefits of {row['fitted_benefit_ratio']:.2%} of its liability"
        )
        yield f"  For the plan's {aim}, pensioners are given {row['pensioner_share']:.1%} of the value."
    for fall in (10, 20):
        stressed = row[f"liability_death_rates_down_{fall}"]
        rise = f", or {stressed / row['liability'] - 1:.2%} more" if row["liability"] else ""
        yield f"  Death rates {fall}% lower: {format_money(stressed)}{rise}."
    if row["membership"] == "standard":
        yield from _notes(row)
