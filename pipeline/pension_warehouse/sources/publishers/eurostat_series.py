"""What Eurostat's observations mean, whichever layout they came in."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.sources.cells.places import national_currency, settled_currency
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.records import Notice, Reading, Records
from pension_warehouse.sources.publishers import eurostat_demography, statistics, table_29_items

_EURO, _NATIONAL = ("MIO_EUR", "CP_MEUR"), ("MIO_NAC", "CP_MNAC")
# What a scheme's series are taken for. The last three are the sensitivities, in nasa_10_pens2.
_SCHEME_ITEMS = {
    **table_29_items.BY_EUROSTAT_CODE,
    "F63_LE S13_BC": "pension_entitlements_base",
    "F63_LE S13_SC1": "pension_entitlements_rate_down",
    "F63_LE S13_SC2": "pension_entitlements_rate_up",
}
_CONCEPTS = {
    **{f"{unit} {sector}B1GQ": "gdp" for unit in (*_EURO, *_NATIONAL) for sector in ("S1 ", "")},
    **{
        f"{unit} {item}": concept
        for unit in ("MIO_EUR", "MIO_NAC", "PC_GDP")
        for item, concept in _SCHEME_ITEMS.items()
    },
    "PC_GDP S13 GD": "explicit_debt_pct_gdp",
    "MCBY": statistics.GOVERNMENT_YIELD,
}
# A labelled file spells its codes out.
_CODES = {
    label(text): code
    for code, text in {
        "MIO_EUR": "Million euro",
        "MIO_NAC": "Million units of national currency",
        "CP_MEUR": "Current prices, million euro",
        "CP_MNAC": "Current prices, million units of national currency",
        "PC_GDP": "Percentage of gross domestic product (GDP)",
        "S1": "Total economy",
        "S13": "General government",
        "B1GQ": "Gross domestic product at market prices",
        "GD": "Government consolidated gross debt",
        "MCBY": "EMU convergence criterion bond yields",
    }.items()
}
_PERIOD_MONTHS = {"A": ("year", 12), "Q": ("quarter", 3), "M": ("month", 1)}
_SCALES = {r"(^|_)(MIO|MEUR|MNAC|MPPS)(_|$)|(?i:\bmillion)": 1e6, r"(^|_)THS(_|$)|(?i:^thousand)": 1e3}


def read(records: Records, dataset: str, names: list[str]) -> Reading:
    dimensions = pd.DataFrame({name: statistics.codes(records, name) for name in names}, index=records.cells.index)
    for name in names:
        dimensions[name] = dimensions[name].map(
            {text: _CODES.get(label(text), text) for text in dimensions[name].unique()}
        )
    dimensions = dimensions.astype("str")
    country, period = statistics.countries(records, "geo"), _periods(records)
    unit = dimensions.get("unit", pd.Series("", index=dimensions.index, dtype="str"))
    scales = {
        text: next((by for words, by in _SCALES.items() if re.search(words, text)), 1.0) for text in unit.unique()
    }
    value = records.numbers("value", -1e20, 1e20) * unit.map(scales).to_numpy(dtype=float)
    records.pass_over_missing("value", value)
    records.notices += eurostat_demography.doubts(dataset, names)
    if eurostat_demography.holds_population(dataset, names):
        yield from eurostat_demography.read_population(records, dataset, dimensions, country, period, value)
        return
    if eurostat_demography.holds_life_tables(names):
        yield eurostat_demography.life_tables(records, dimensions, country, period, value)
    scheme = dimensions.get("penscheme")
    concept = statistics.concepts(dimensions.drop(columns="penscheme", errors="ignore"), _CONCEPTS)
    concept = concept.where(concept.isin(_SCHEME_ITEMS.values()) == (scheme is not None))
    is_yield = concept == statistics.GOVERNMENT_YIELD
    currency = country.map(_national_currencies(dimensions, unit, country, period, value)).astype("str")
    currency = currency.where(unit.isin(_NATIONAL)).mask(unit.isin(_EURO), "EUR")
    currency = currency.mask(is_yield, statistics.currency_of_the_day(country[is_yield], period[is_yield]))
    amount = pd.Series(value, index=concept.index)
    records.notices += table_29_items.wrongly_negative(concept, country, period, amount)
    concept = table_29_items.usable(concept, period, currency, amount)
    # Sensitivities serve only as ratios, so they need no currency.
    lacks_currency = unit.isin(_NATIONAL) & currency.isna() & ("sector" not in names or scheme is None)
    yield from records.emit(
        "raw.series",
        series_id=f"{dataset}:" + statistics.joined(dimensions),
        concept=concept.mask(lacks_currency),
        scheme=scheme,
        country=country,
        period=period,
        value=value,
        unit=unit.mask(unit.isin(_EURO), "EUR").mask(unit.isin(_NATIONAL), "national currency").mask(unit == ""),
        currency=currency,
        flag=records.text("flag"),
    )
    if scheme is not None and not dimensions.eq("F63_LE").any(axis=None):
        yield Notice("No closing entitlements (F63_LE) were found. Download Table 29 with codes, not labels.")


def _periods(records: Records) -> "pd.Series[str]":
    """R writes a period as its first or last day, or as a number such as 2020.25. Before 2023 it gave no frequency."""
    time, frequency = records.text("time").fillna(""), statistics.frequencies(records)
    has_fractions = bool(time.str.fullmatch(r"\d{4}[.,]\d*[1-9]\d*").any())
    is_within_year = frequency.isin(["S", "Q", "M"]) | ((frequency == "") & has_fractions)
    numbers = time[is_within_year & time.str.fullmatch(r"\d{4}([.,]\d+)?")]
    if len(numbers):
        months = (numbers.str.replace(",", ".").astype(float) * 12).round().astype(int)
        first_days = (months // 12).astype("str") + "-" + (months % 12 + 1).astype("str") + "-01"
        records.cells["time"] = time.mask(time.index.isin(numbers.index), first_days)
    period = statistics.periods(records, "time")
    if (frequency != "").any() or period.isna().all() or not (period.dropna().str.len() == len("2020-12-31")).all():
        return period
    days = [date.fromisoformat(text) for text in period.dropna().unique()]
    for letter, (name, length) in _PERIOD_MONTHS.items():
        if any(
            all(
                start.day == 1 and (start.month - 1) % length == 0 for start in (day + timedelta(shift) for day in days)
            )
            for shift in (0, 1)
        ):
            remark = f"The file has no column freq, so each date is taken to stand for its {name}."
            records.notices.append(Notice(remark, warns=len(days) == 1))
            return statistics.periods_of_days(period, frequency + letter)
    return period


def _national_currencies(
    dimensions: pd.DataFrame, unit: "pd.Series[str]", country: "pd.Series[str]", period: "pd.Series[str]", value: Floats
) -> dict[str, str | None]:
    """What each country's "national currency" is in this edition.

    It becomes the euro, for all years, some time after the country joins. The figures in euros show whether it has.
    """
    key = statistics.joined(dimensions.drop(columns="unit", errors="ignore")) + period
    rows = pd.DataFrame({"key": key, "country": country, "period": period, "value": value})[value > 0].dropna()
    national, euro = (rows[unit.isin(units).reindex(rows.index)] for units in (_NATIONAL, _EURO))
    pairs = national.merge(euro, on=["key", "country", "period"], suffixes=("", "_eur"))
    per_euro = (pairs["value"] / pairs["value_eur"]).groupby(pairs["country"]).median()
    currencies = {}
    for code, last in national.groupby("country")["period"].max().items():
        currency = settled_currency(str(code), date(int(last[:4]), 12, 31), date.max)
        if currency is None and code in per_euro and national_currency(str(code)) == "EUR":
            before = (national_currency(str(code), date(year, 7, 1)) for year in range(int(last[:4]), 1990, -1))
            former = next((currency for currency in before if currency not in ("EUR", None)), None)
            currency = "EUR" if np.isclose(per_euro[str(code)], 1, atol=0.1) else former
        currencies[str(code)] = currency
    return currencies
