"""The Public Plans Database's 230 plans from 2001, the Federal Reserve's zip of some 290 tables, and BEA's zip."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from benchmarks.replies import world
from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.sources.publishers.ppd import REQUESTED_COLUMNS
from pension_warehouse.sources.pulling.eiopa_months import month_end
from tests.sources import state_files
from tests.support import zipped

# The share of plans whose year ends in each month.
FISCAL_YEAR_ENDS = {6: 0.68, 12: 0.22, 9: 0.05, 8: 0.03, 3: 0.01, 4: 0.01}
_PLANS = 230
_STATES = world.codes("AL AZ CA CO FL GA IL MA MI MN NC NJ NY OH OR PA TX VA WA WI")
_QUARTERS = pd.period_range("1945Q4", f"{world.TODAY.year - 1}Q4", freq="Q")


def public_plans() -> bytes:
    rows = [_plan_year(plan, year) for plan in range(1, _PLANS + 1) for year in range(2001, world.TODAY.year)]
    return pd.DataFrame(rows, columns=REQUESTED_COLUMNS).to_csv(index=False).encode()


def _plan_year(plan: int, year: int) -> dict[str, object]:
    """Amounts are in thousands. The accounting figures start in 2014."""
    random = world.random_for("plan", plan)
    year_end = month_end(year, random.choice(list(FISCAL_YEAR_ENDS), p=list(FISCAL_YEAR_ENDS.values())))
    liability = round(random.lognormal(16.3, 1) * 1.045 ** (year - 2020))
    assets, payroll = round(liability * random.uniform(0.55, 0.95)), round(liability * 0.16)
    rate = round(random.uniform(0.075, 0.085) - 0.0004 * (year - 2001), 4)
    accounting = {"TotalPensionLiability": liability, "BlendedDiscountRate": rate, "NetPosition": assets}
    return {
        "ppd_id": plan,
        "PlanName": f"Retirement System {plan}",
        "StateAbbrev": random.choice(_STATES),
        "fy": year,
        "fye": year_end,
        "ActRptDate": year_end,
        "EEGroupID": 0,
        "TierID": 0,
        **(accounting if year >= 2014 else {}),
        "ActLiabilities_GASB": liability,
        "InvestmentReturnAssumption_GASB": rate,
        "InflationAssumption_GASB": 0.025,
        "MktAssets_net": assets,
        "ActAssets_GASB": assets,
        "payroll": payroll,
        "PayrollGrowthAssumption": 0.03,
        "contrib_tot": round(payroll * 0.27),
        "NormCostAmount_tot": round(payroll * 0.14),
        "NormCostRate_tot": 0.14,
        "NormCostRate_EE": 0.07,
        "expense_TotBenefits": -round(liability * 0.055),
        "expense_refunds": -round(liability * 0.001),
        "expense_AdminExpenses": -round(liability * 0.0005),
        "UAALAmortPeriod_GASB": 25,
        "FundingMethCode1_GASB": 1,
        "FundingMethCode2_GASB": random.choice([1, 3]),
        "AssetSmoothingPeriod_GASB": 5,
    }


def financial_accounts() -> bytes:
    gdp = np.array([world.economy("USA").gdp(quarter.year) for quarter in _QUARTERS]) / 1e6
    members = {
        "csv/S129s1_2_s.csv": _table({"FL344190045.Q": 0.2 * gdp, "FL343073045.Q": 0.08 * gdp}),
        "csv/S129s1_3_s.csv": _table({"FL224190043.Q": 0.5 * gdp, "FL223073045.Q": 0.2 * gdp}),
    }
    for table in range(290):
        random = world.random_for("z1", table)
        series = {f"FL{table:03}{line:06}.Q": random.uniform(0, 0.1, len(gdp)) * gdp for line in range(26)}
        members[f"csv/S{table}_t.csv"] = _table(series)
        members[f"data_dictionary/S{table}_t.txt"] = "".join(f"{code}\tA series\tMillions\n" for code in series)
    return zipped(**members)


def state_gdp() -> bytes:
    """A file for each table and area. Only table 1 is read, so the others are there for their bulk."""
    years = range(1997, world.TODAY.year)
    areas = [*_STATES, *(f"X{number}" for number in range(60 - len(_STATES)))]
    gdps = {area: world.random_for("state", area).uniform(2e5, 2e6) for area in areas}
    members = {"SAGDP1__ALL_AREAS.csv": state_files.state_gdp(gdps, years)}
    for area, gdp in gdps.items():
        members[f"SAGDP1_{area}.csv"] = state_files.state_gdp({area: gdp}, years)
        for table in range(2, 12):
            industries = pd.DataFrame(world.random_for(area, table).uniform(0, gdp / 50, (92, len(years))))
            members[f"SAGDP{table}N_{area}.csv"] = industries.to_csv(float_format="%.1f")
    return zipped(**members)


def _table(series: Mapping[str, Floats]) -> str:
    return pd.DataFrame(series, _QUARTERS.strftime("%Y:Q%q")).to_csv(index_label="date", float_format="%.0f")
