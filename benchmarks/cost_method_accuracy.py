"""`python -m benchmarks.cost_method_accuracy` sets our valuation of the Texas teachers beside their actuary's.

The public grids and tables of August 2024 are written out as a user's own files, and go through the real marts.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.measure import SAMPLES
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.workspace import Workspace

FOLDER = "plan_detail/texas_trs"
PLAN = {"plan_id": "texas-trs", "valuation_date": "2024-08-31"}
SHARES_OF_MEMBERS = {"female": 0.75, "male": 0.25}
# Those with this much service today joined before the age of 62 was added to the rule of 80.
EARLIER_TIER_SERVICE = 17
SETTINGS = """
[benefits.plans.texas-trs]
accrual_rate = 0.023
accrual_cap = 2  # the plan has none
salary_basis = "final_salary"
retirement_age = 65
indexation = 0
survivor_share = 0

[cost_methods.plans.texas-trs]
service_table = "texas-employee"
averaging_years = 5
vesting_years = 5
last_retirement_age = 75
refund_rate = 0.0825
refund_interest = 0.02
leaver_revaluation = 0
unreduced = [{ age_plus_service = 80 }]
early = [{ age = 55 }]

[cost_methods.plans.texas-trs.tiers.later]
unreduced = [{ age_plus_service = 80, age = 62 }]
early = [{ age_plus_service = 80, reduction_per_year = 0.05, before_age = 62 }, { age = 55 }]
"""
# In billions of dollars, but for the normal cost. The total includes 10.81 for members of whom there is no grid.
PUBLISHED = {
    "Actives' future benefits": 187.88,
    "Actives' future pay": 517.12,
    "Actives' entry-age liability": 128.36,
    "Entry-age normal cost, % of pay": 12.10,
    "Pensions in payment": 133.93,
    "Total entry-age liability": 273.10,
}


def input_files(folder: Path, earlier_tier_service: int = EARLIER_TIER_SERVICE) -> dict[str, str]:
    plan = {**PLAN, "country": "USA", "currency": "USD", "discount_rate": "7%", "mortality_table": "texas-retiree"}
    deaths = pd.read_csv(folder / "texas_trs_mortality_2010.csv").rename(columns={"gender": "sex"})
    frames = {
        "plans.csv": pd.DataFrame([plan]),
        "members.csv": _members(folder, earlier_tier_service).assign(**PLAN),
        "decrements.csv": _decrements(folder).assign(**PLAN),
        "life_tables.csv": deaths[["sex", "age", "qx"]].assign(table_id="texas-" + deaths["member_type"], year=2010),
    }
    return {name: frame.to_csv(index=False) for name, frame in frames.items()}


def _members(folder: Path, earlier_tier_service: int) -> pd.DataFrame:
    actives = pd.read_csv(folder / "all_headcount.csv").merge(pd.read_csv(folder / "all_salary.csv"))
    actives = actives.rename(columns={"yos": "service"}).assign(status="active")
    actives.loc[actives["service"] < earlier_tier_service, "tier"] = "later"
    retired = pd.read_csv(folder / "retiree_distribution.csv").rename(columns={"avg_benefit": "pension"})
    everyone = pd.concat([actives, retired.drop(columns="total_benefit").assign(status="retired")])
    return pd.concat(
        [everyone.assign(sex=sex, count=everyone["count"] * share) for sex, share in SHARES_OF_MEMBERS.items()]
    )


def _decrements(folder: Path) -> pd.DataFrame:
    def table(name: str, assumption: str, where: str = "index >= 0", **columns: str) -> pd.DataFrame:
        rows = pd.read_csv(folder / f"texas_trs_{name}.csv").query(where)
        return pd.DataFrame({ours: rows[theirs] for ours, theirs in columns.items()}).assign(assumption=assumption)

    leaving, retiring = ("termination_rates", "withdrawal"), {"age": "age", "rate": "retire_rate"}
    return pd.concat(
        [
            table("salary_growth", "pay_rise", service="yos", rate="salary_increase"),
            table(*leaving, "lookup_type == 'yos'", service="lookup_value", rate="term_rate"),
            table(*leaving, "lookup_type == 'years_from_nr'", years_to_unreduced="lookup_value", rate="term_rate"),
            table("retirement_rates", "retirement", "retire_type == 'normal'", **retiring),
            table("retirement_rates", "early_retirement", "retire_type == 'early'", **retiring),
            table("early_reduction", "early_reduction", age="age", rate="reduce_factor"),
            table("improvement", "mortality_improvement", age="age", sex="gender", rate="improvement"),
        ]
    )


def our_figures(connection: DuckDBPyConnection) -> dict[str, float]:
    entry_age, projected_unit, traditional_unit = named_rows(
        connection,
        "select * from marts.cost_methods where plan_id = ? and basis = 'reported' order by cost_method",
        PLAN["plan_id"],
    )
    return {
        "Actives' future benefits": entry_age["active_future_benefits"] / 1e9,
        "Actives' future pay": entry_age["active_future_pay"] / 1e9,
        "Actives' entry-age liability": entry_age["active_liability"] / 1e9,
        "Entry-age normal cost, % of pay": 100 * entry_age["normal_cost_rate"],
        "Actives' projected-unit liability": projected_unit["active_liability"] / 1e9,
        "Actives' traditional-unit liability": traditional_unit["active_liability"] / 1e9,
        "Pensions in payment": entry_age["pensioner_liability"] / 1e9,
        "Total entry-age liability": entry_age["liability"] / 1e9,
    }


def main() -> None:
    if not (SAMPLES / FOLDER).exists():
        sys.exit("Set PENSIONS_SAMPLES to the folder of publishers' sample files.")
    with tempfile.TemporaryDirectory() as home:
        place = Workspace(Path(home))
        place.raw.mkdir(parents=True)
        for name, text in input_files(SAMPLES / FOLDER).items():
            (place.raw / name).write_text(text, encoding="utf-8")
        place.settings_file.write_text(SETTINGS, encoding="utf-8")
        with Refresh(place, lambda _: None) as refresh:
            refresh.publish()
        with open_published(place) as connection:
            ours = our_figures(connection)
    print("| $bn | Published | Ours | Error |\n|---|---|---|---|")
    for name, figure in ours.items():
        published = PUBLISHED.get(name)
        theirs, error = (f"{published:.2f}", f"{figure / published - 1:+.1%}") if published else ("", "")
        print(f"| {name} | {theirs} | {figure:.2f} | {error} |")


if __name__ == "__main__":
    main()
