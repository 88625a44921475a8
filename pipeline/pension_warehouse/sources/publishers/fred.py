"""FRED: a date column and one column per series. Only the series' id says what it is."""

import re
from typing import Any

import pandas as pd

from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records, Rows
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service
from pension_warehouse.sources.publishers import fed, us_treasury

_SERIES_ID = re.compile(r"[A-Z][A-Z0-9_]+")
# Daily series only: a weekly or monthly average is dated before the days that it covers.
_FEDERAL_RESERVE_RATE = re.compile(r"(?P<family>DSWP|DGS)(?P<term>[1-9]\d?)(?P<months>MO)?")
_ICE_SWAP_RATE = re.compile(r"ICERATES(?P<hour>\d{4})(?P<currency>USD|EUR|GBP)(?P<term>[1-9]\d?)Y")
_Z1_SERIES = re.compile(r"BOGZ1(?P<code>[A-Z]{2}\d{9})(?P<frequency>[QA])")
_SWAPS = {"curve_id": "fred-swap", "kind": "swap", "currency": "USD", "quote": "par", "compounding": "semi_annual"}
# Both are in billions, and the quarterly figures are at an annual rate.
_ANNUAL_GDP, _QUARTERLY_GDP = "GDPA", "GDP"
_NOT_DAILY = "the rate is that of a whole month, quarter or year, not of this day: download the daily series"
_US_GDP = {"concept": "gdp", "country": "USA", "unit": "USD", "currency": "USD"}


def read(document: Document) -> Reading:
    found = document.find("observation_date") or document.find("DATE")
    if found is None:
        return
    headings = [name for name in found[0].head[found[1]] if name]
    day_column = next(name for name in headings if label(name) in ("observationdate", "date"))
    others = [name for name in headings if name != day_column]
    # A known id is enough, in any case. Without one, only FRED's own layout tells its files from any table of dates.
    known = [name for name in others if _is_known(name.upper()) and (name.upper() != _QUARTERLY_GDP or name.isupper())]
    like_ids = [name for name in others if _SERIES_ID.fullmatch(name)]
    is_as_published = like_ids == others and (day_column == "observation_date" or len(others) == 1)
    if not known and not (is_as_published and headings[0] == day_column):
        return
    for column in (name for name in others if name in (*known, *like_ids)):
        records = sheet_records(document, *found, only=(day_column, column))
        records.missing |= {"."}
        day = pd.Series(records.dates(day_column, "month_first"))
        records.require(day_column, day, "a date")
        yield from _series(records, column.upper(), day)


def _is_known(series_id: str) -> bool:
    return bool(_curve_of(series_id) or _Z1_SERIES.fullmatch(series_id)) or series_id in (_ANNUAL_GDP, _QUARTERLY_GDP)


def _curve_of(series_id: str) -> dict[str, Any] | None:
    if rate := _FEDERAL_RESERVE_RATE.fullmatch(series_id):
        curve = _SWAPS if rate["family"] == "DSWP" else us_treasury.CURVE
        return curve | {"tenor_years": int(rate["term"]) / (12 if rate["months"] else 1)}
    if rate := _ICE_SWAP_RATE.fullmatch(series_id):
        pays_yearly = rate["currency"] == "EUR" or (rate["currency"], rate["term"]) == ("GBP", "1")
        return _SWAPS | {
            "curve_id": f"fred-ice-{rate['currency'].lower()}-{rate['hour']}",
            "currency": rate["currency"],
            "compounding": "annual" if pays_yearly else "semi_annual",
            "tenor_years": int(rate["term"]),
        }
    return None


def _are_periods(days: "pd.Series[Any]") -> bool:
    """FRED keeps a daily series' id when it averages by month, quarter or year, and dates each by its first day."""
    return all(day.day == 1 for day in days) and (days.nunique() > 1 or all(day.month == 1 for day in days))


def _series(records: Records, series_id: str, day: "pd.Series[Any]") -> Reading:
    text = day.astype("str")
    year = text.str[:4]
    z1 = _Z1_SERIES.fullmatch(series_id)
    if curve := _curve_of(series_id):
        rate = records.rates(series_id, per_cent=True)
        records.pass_over_missing(series_id, rate)
        if _are_periods(day.dropna()):
            records.pass_over(day.notna(), None, _NOT_DAILY)
        yield from records.emit("raw.rates", **curve, observation_date=day, rate=rate)
    elif z1 and z1["code"] in fed.PENSION_SERIES:
        # FRED dates a period by its first day, and these stocks are at its last.
        quarter = text.str[5:7].map({"01": "-Q1", "04": "-Q2", "07": "-Q3", "10": "-Q4"}).astype("str")
        period = year if z1["frequency"] == "A" else year + quarter
        records.fault(period.isna(), None, "the date is not the first day of a quarter")
        yield from fed.emit_pension_series(records, series_id, series_id, z1["code"], period)
    else:
        value = pd.Series(records.numbers(series_id, -1e20, 1e20))
        records.pass_over_missing(series_id, value)
        if series_id == _ANNUAL_GDP:
            records.fault(value <= 0, series_id, "is not a GDP")
            yield from records.emit("raw.series", series_id=series_id, period=year, value=value * 1e9, **_US_GDP)
            return
        yield from records.emit("raw.series", series_id=series_id, period=text, value=value)
        if series_id == _QUARTERLY_GDP:
            yield from _annual_gdp(pd.DataFrame({"day": text, "value": value, "line": records.lines})[~records.faulty])


def _annual_gdp(quarters: pd.DataFrame) -> Reading:
    """The mean of each year's four quarters. A year that lacks one has no GDP."""
    quarters = quarters[quarters["day"].str.contains(r"-(?:01|04|07|10)-01$") & (quarters["value"] > 0)]
    years = quarters.groupby(quarters["day"].str[:4].rename("period")).agg(
        value=("value", "mean"), line=("line", "min"), rows=("day", "size"), quarters=("day", "nunique")
    )
    whole = years[(years["rows"] == 4) & (years["quarters"] == 4)].reset_index()[["period", "value", "line"]]
    if len(whole):
        yield Rows("raw.series", whole.assign(series_id=_QUARTERLY_GDP, value=whole["value"] * 1e9, **_US_GDP))


PUBLISHER = Publisher(
    name="fred",
    title="FRED, of the Federal Reserve Bank of St. Louis",
    credit="Each series' own source, through FRED, Federal Reserve Bank of St. Louis",
    citation="Series retrieved from FRED, Federal Reserve Bank of St. Louis, whose pages name their own sources",
    restriction="Some of FRED's series belong to third parties, who may not allow passing them on.",
    rank=120,
    fills=("raw.series", "raw.rates"),
    readers=(Reader(read, turn=170),),
    advice="Download GDPA for GDP, or the daily DSWP30 or DGS30 for rates. EIOPA has today's swap rates.",
    service=Service(
        name="fred",
        base_url="https://fred.stlouisfed.org",
        path="/graph/fredgraph.csv",
        also_serves=("fed",),
        parameters={"id": "{id}"},
        may_hold_plans=True,
        max_data_age_days=800,
    ),
)
