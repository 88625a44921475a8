"""The error of each method, against real payment streams and plans' own figures: `python -m benchmarks.accuracy`."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.measure import SAMPLES, refresh, workspace
from pension_warehouse.actuarial.curves import present_value
from pension_warehouse.warehouse.query.reading import open_published

REPORTED = 0.07
_SAME_RATE = 0.001 + 1e-9


def _disclosed_move(disclosures: pd.DataFrame, rate: float | pd.Series) -> pd.Series:
    """The liability at `rate` over that reported, on the curve through each plan's three disclosed figures."""
    step = (1 + disclosures["rate"]) / (1 + rate)
    return np.exp(disclosures["duration"] * (step ** disclosures["decay"] - 1) / disclosures["decay"])


def us_plan_errors(warehouse: DuckDBPyConnection, two_rates: Path, rate: float = 0.045) -> pd.DataFrame:
    """Our move of each US plan to `rate`, against its own ∓1 point figures, where both start from the same rate."""
    disclosures = pd.read_csv(two_rates).query("excluded.isna() and ppd_id.notna()")
    disclosures["plan_id"] = "ppd-" + disclosures["ppd_id"].astype(int).astype(str)
    ours = warehouse.sql(f"""
        select plan_id, moved.year, reported_rate, reported_liability, liability, liability_low, liability_high,
            liability_fixed_duration
        from marts.revalue_at({rate}) as moved join core.plans using (plan_id, valuation_date)
    """).df()
    both = disclosures.drop(columns="liability").merge(ours, on=["plan_id", "year"])
    both = both[(both["rate"] - both["reported_rate"]).abs() <= _SAME_RATE]
    disclosed = both["reported_liability"] * _disclosed_move(both, rate)
    return pd.DataFrame(
        {
            "benefit_ratio": both["liability"] / disclosed - 1,
            "fixed_duration": both["liability_fixed_duration"] / disclosed - 1,
            "inside_range": disclosed.between(both["liability_low"], both["liability_high"]),
        }
    )


def against_disclosures() -> None:
    two_rates = SAMPLES / "plan_detail/two_rates.csv"
    with workspace() as place:
        for path in (SAMPLES / "recent/ppd").iterdir():
            shutil.copyfile(path, place.raw / path.name)
        refresh(place)
        for rate in (0.045, 0.03):
            errors = us_plan_errors(open_published(place), two_rates, rate)
            print(f"{len(errors)} US plan-years at {rate:.1%}: {errors['inside_range'].mean():.0%} inside their range")
            for method in ("benefit_ratio", "fixed_duration"):
                size = errors[method].abs()
                print(
                    f"  {method:16}median {size.median():.2%}, 90th percentile {size.quantile(0.9):.2%}, "
                    f"too high in {(errors[method] > 0).mean():.0%}"
                )
    schemes = pd.read_csv(two_rates).query("excluded.isna() and source.str.startswith('eurostat')")
    for scheme, rows in schemes.groupby(schemes["plan"].str.split("-").str[1]):
        lower = rows["rate"] - 0.04
        error = ((1 + rows["rate"]) / (1 + lower)) ** 15 / _disclosed_move(rows, lower) - 1
        print(f"{len(rows)} years of Table 29's {scheme}, four points lower: a duration of 15 is {error.median():+.0%}")


def against_payments() -> None:
    uss = pd.read_csv(SAMPLES / "plan_detail/uss/2017_valuation_CASHFLOWS_nominal_GBP.csv")
    texas = pd.read_csv(SAMPLES / "plan_detail/texas_trs/texas_trs_2024_projected_benefits.csv")
    streams = {"universities": uss.iloc[:, 1], "teachers": texas.iloc[:, 1], "new accrual": uss.iloc[:, 2]}
    plans = []
    for name, payments in streams.items():
        level, down, up = present_value(payments, [REPORTED, REPORTED - 0.01, REPORTED + 0.01])
        reported = {"liability": level, "discount_rate": REPORTED}
        sensitivities = {"liability_rate_down": down, "liability_rate_up": up}
        for number, inputs in enumerate([reported | sensitivities, reported, {"annual_benefits": payments[0]}]):
            plans.append({"plan_id": f"{name} {number}", "plan_name": name, **inputs})
    with workspace() as place:
        frame = pd.DataFrame(plans).assign(country="USA", valuation_date="2020-12-31", currency="USD")
        frame.to_csv(place.raw / "streams.csv", index=False)
        refresh(place)
        for rate in (0.045, 0.03, 0.02):
            sql = (
                f"select method, plan_name, liability from marts.revalue_at({rate}) where dataset = 'user' order by all"
            )
            for method, name, liability in open_published(place).execute(sql).fetchall():
                print(f"{rate:.1%}  {method:17}{name:13}{liability / present_value(streams[name], rate) - 1:+.2%}")


if __name__ == "__main__":
    against_disclosures()
    against_payments()
