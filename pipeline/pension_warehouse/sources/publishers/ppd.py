"""The Public Plans Database: US state and local plans by fiscal year, in thousands of dollars."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.sources.cells.dates import has_two_readings, proven_order
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import find_records, json_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service

_DATES = ("fye", "ActValDate_GASBAssumptions", "ActRptDate")
_INFLATION, _FUNDING_DATE = "InflationAssumption_GASB", "ActValDate_GASBSchedules"
_FULL_NAME = "PlanFullName"
COLUMNS = (
    *("ppd_id", "PlanName", "fy", "EEGroupID", "TierID", *_DATES),
    *("TotalPensionLiability", "BlendedDiscountRate", "ActLiabilities_GASB", "InvestmentReturnAssumption_GASB"),
    *("MktAssets_net", "NetPosition", "expense_TotBenefits"),
    *("NormCostAmount_tot", "NormCostRate_tot", "payroll", "contrib_tot"),
    *("StateAbbrev", _INFLATION, _FULL_NAME),
    *("ActAssets_GASB", _FUNDING_DATE, "NormCostRate_EE", "expense_refunds", "expense_AdminExpenses"),
    *("UAALAmortPeriod_GASB", "FundingMethCode1_GASB", "FundingMethCode2_GASB"),
    *("AssetSmoothingPeriod_GASB", "PayrollGrowthAssumption"),
)
# The database has retired the first two, and may have the third, and might refuse a request for them.
_NOT_REQUESTED = ("ActValDate_GASBAssumptions", _FUNDING_DATE, _FULL_NAME)
REQUESTED_COLUMNS = tuple(name for name in COLUMNS if name not in _NOT_REQUESTED)
_METHODS = {0: "level_dollar", 1: "level_percent"}
# Its code 2, a fixed period, gives each year's loss a period of its own, as a closed one does here.
_POLICIES = {1: "open", 2: "closed", 3: "closed"}
_NO_YEAR_END = caveat("no_year_end")
_NO_DATE = caveat("year_end_assumed")


def read(document: Document) -> Reading:
    if (records := find_records(document, "ppd_id", "fy", only=COLUMNS)) is not None:
        yield from _plans(records)
    # The API's JSON is a status followed by the records.
    elif isinstance(document.json, list) and (
        rows := [r for r in document.json if isinstance(r, dict) and "ppd_id" in r]
    ):
        values = pd.DataFrame([[row.get(name) for name in COLUMNS] for row in rows], columns=COLUMNS, dtype=object)
        yield from _plans(json_records(document, values))


def _plans(records: Records) -> Reading:
    ppd_id = records.whole_numbers("ppd_id", 1, 10**6)
    records.fault(np.isnan(ppd_id), None, "there is no ppd_id: the line continues a record that was split in two")
    year = records.whole_numbers("fy", 1900, 2200)
    records.require("fy", year, "the fiscal year")
    subgroup = (records.numbers("EEGroupID") > 0) | (records.numbers("TierID") > 0)
    records.pass_over(subgroup, None, "the row covers one employee group or tier, not the whole plan")
    liability, rate, assumed = _liability_with_its_rate(records)
    records.pass_over(np.isnan(liability), None, "there is no liability: a placeholder, or a year not yet reported")
    _share_date_order(records)
    year_end = pd.Series(records.dates("fye", "month_first"))
    day = year_end
    for column in _DATES[1:]:
        # Only a row that needs the stand-in can be at fault for it.
        if header := records.header(column):
            records.cells[header] = records.cells[header].where(day.isna(), "")
            day = day.where(day.notna(), pd.Series(records.dates(column, "month_first")))
    is_undated = day.isna()
    day = day.where(~is_undated, [date(int(fy), 6, 30) if 1900 <= fy <= 2200 else None for fy in year])
    market_value = _amounts(records, "MktAssets_net")
    normal_cost = records.numbers("NormCostAmount_tot") * 1000
    cost_on_payroll = np.round(records.numbers("NormCostRate_tot"), 6) * records.numbers("payroll") * 1000
    plan_id = "ppd-" + pd.Series(ppd_id).astype("str").str.removesuffix(".0")
    inflation, notices = records.leniently(_INFLATION, lambda trial: _rates(trial, _INFLATION))
    yield from notices
    yield from records.emit(
        "raw.plans",
        dataset="ppd",
        plan_id=plan_id,
        plan_name=records.text("PlanName").fillna(plan_id),
        full_name=records.text(_FULL_NAME),
        country="USA",
        valuation_date=day,
        year=year,
        currency="USD",
        discount_currency="USD",
        financing="funded",
        reported_liability=liability,
        reported_rate=rate,
        rate_is_assumed=assumed,
        assets=np.where(np.isnan(market_value), _amounts(records, "NetPosition"), market_value),
        annual_benefits=np.abs(records.numbers("expense_TotBenefits")) * 1000,
        normal_cost=np.where(normal_cost > 0, normal_cost, np.where(cost_on_payroll > 0, cost_on_payroll, np.nan)),
        contributions=records.numbers("contrib_tot") * 1000,
        liability_measure=np.where(liability == _amounts(records, "TotalPensionLiability"), "accounting", "funding"),
        note=pd.Series(_NO_YEAR_END, index=year_end.index).where(year_end.isna()).mask(is_undated, _NO_DATE),
        date_is_assumed=is_undated,
        family="us_state_local",
        inflation=inflation,
        state=records.text("StateAbbrev").str.upper(),
        **_funding_figures(records),
    )


def _share_date_order(records: Records) -> None:
    """A column whose dates all have two readings, as 07/01/2020 has, takes the order that the other columns prove."""
    columns = [records.text(column).dropna().unique().tolist() for column in (*_DATES, _FUNDING_DATE)]
    texts = [text for column in columns for text in column]
    if not records.mapping.date_order and any(map(has_two_readings, texts)):
        records.mapping = records.mapping.model_copy(update={"date_order": proven_order(texts)})


def _funding_figures(records: Records) -> dict[str, Any]:
    """A cell that makes no sense counts as empty. The projection then names the default that stands in for it."""

    def number(column: str, low: float, high: float) -> "pd.Series[float]":
        values, _ = records.leniently(column, lambda trial: trial.numbers(column))
        return values.astype(float).round(6).where(lambda read: read.between(low, high))

    funding_date, _ = records.leniently(_FUNDING_DATE, lambda trial: trial.dates(_FUNDING_DATE, "month_first"))
    return {
        "payroll": 1000 * number("payroll", 1, 1e15),
        "normal_cost_rate": number("NormCostRate_tot", 0.01, 1),
        "member_contribution_rate": number("NormCostRate_EE", 0, 0.5),
        "refunds": 1000 * number("expense_refunds", -1e15, 1e15).abs(),
        "expenses": 1000 * number("expense_AdminExpenses", -1e15, 1e15).abs(),
        "funding_liability": _amounts(records, "ActLiabilities_GASB"),
        "funding_date": funding_date,
        "assumed_return": _rates(records, "InvestmentReturnAssumption_GASB"),
        "smoothed_assets": 1000 * number("ActAssets_GASB", 1, 1e15),
        "smoothing_years": number("AssetSmoothingPeriod_GASB", 0, 30).round(),
        "funding_policy": number("FundingMethCode2_GASB", 1, 3).map(_POLICIES),
        "amortisation_years": number("UAALAmortPeriod_GASB", 1, 100).round(),
        "amortisation_method": number("FundingMethCode1_GASB", 0, 1).map(_METHODS),
        "payroll_growth": number("PayrollGrowthAssumption", 0, 0.1),
    }


def _amounts(records: Records, column: str) -> Floats:
    """Dollars. The database writes 0 where it has no figure."""
    thousands = records.numbers(column, 0, 1e15)
    return np.where(thousands > 0, thousands * 1000, np.nan)


def _rates(records: Records, column: str) -> Floats:
    # Some editions were stored in single precision: 0.079999998 is 8%.
    rates = np.round(records.rates(column, per_cent=False), 6)
    return np.where(rates == 0, np.nan, rates)


def _liability_with_its_rate(records: Records) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The accounting liability goes with the blended rate, and the funding liability with the assumed return."""
    accounting, blended = _amounts(records, "TotalPensionLiability"), _rates(records, "BlendedDiscountRate")
    funding, expected = _amounts(records, "ActLiabilities_GASB"), _rates(records, "InvestmentReturnAssumption_GASB")
    pairs = [~np.isnan(accounting + blended), ~np.isnan(funding + expected), ~np.isnan(accounting)]
    liability = np.select(pairs, [accounting, funding, accounting], funding)
    rate = np.where(pairs[0], blended, expected)
    return liability, rate, ~pairs[0] & ~pairs[1] & ~np.isnan(rate)


PUBLISHER = Publisher(
    name="ppd",
    title="The Public Plans Database",
    credit="Center for Retirement Research at Boston College, Public Plans Database",
    rank=180,
    fills=("raw.plans",),
    readers=(Reader(read, turn=60),),
    service=Service(
        name="ppd",
        base_url="https://publicplansdata.org",
        path="/api/",
        parameters={
            "q": "QVariables",
            "variables": ",".join(REQUESTED_COLUMNS),
            "filtereegroupid": 0,
            "filtertierid": 0,
            "format": "csv",
        },
        may_hold_plans=True,
    ),
)
