"""The ECB: its history of reference rates, its data service's CSV and its portal's downloads.

A series' key, such as `EXR.D.USD.EUR.SP00.A`, says what it is.
"""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from babel.numbers import list_currencies

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import parse_country, parse_currency
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import find_records, sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service
from pension_warehouse.sources.publishers import sdmx, statistics

_KEY = r"[A-Z][A-Z0-9_]*\.[A-Z](?:\.[\w-]+)+"
_TITLE = re.compile(rf".*\(({_KEY})\)", re.DOTALL | re.IGNORECASE)
_EXCHANGE_RATE = r"EXR\.D\.([A-Z]{3})\.EUR\.SP00\.A"
_CURVE = (
    r"YC\.B\.U2\.EUR\.4F\.G_N_(?P<bonds>[AC])\.SV_C_YM\.(?P<quote>SR|PY)_(?:(?P<years>\d\d?)Y)?(?:(?P<months>\d\d?)M)?"
)
_LONG_TERM_YIELD = r"IRS\.[AQM]\.[A-Z0-9]{2}\.L\.L40\.CI\.0000\.([A-Z]{3})\.N\.Z"
_DEBT = r"GFS\.A\.N\.\w\w\.W0\.S13\.S1\.C\.L\.LE\.GD\.T\._Z\.XDC_R_B1GQ(?:_CY)?\._T\.F\.V\.N\._T"
# Where the area stands in the keys of the datasets that have one. The dataset's name is part 0.
_AREA_POSITIONS = {"IRS": 2, "GFS": 3, "MNA": 3, "ICP": 2, "QSA": 3}
# Of the history's columns; the rest may be the user's own.
_SHARE_OF_CURRENCIES = 0.75
_BONDS = {"A": ("ecb-aaa", "AAA-rated euro government bonds"), "C": ("ecb-all", "all euro government bonds")}


def read(document: Document) -> Reading:
    service = find_records(document, "FREQ", "CURRENCY", "CURRENCY_DENOM", "TIME_PERIOD", "OBS_VALUE")
    if service is not None:
        daily = (service.text("FREQ") == "D") & (service.text("CURRENCY_DENOM") == "EUR")
        spot = service.text("EXR_TYPE").fillna("SP00") == "SP00"
        service.pass_over(~(daily & spot), None, "the row is not a daily spot rate against the euro")
        yield from _exchange_rates(service, "CURRENCY", "TIME_PERIOD", "OBS_VALUE")
    elif (records := _from_service(document)) is not None or (records := _from_portal(document)) is not None:
        yield from _by_key(records)
    elif found := document.find("Date"):
        headings = [name for name in found[0].head[found[1]] if name and name.casefold() != "date"]
        currencies = [name for name in headings if name.upper() in list_currencies() - {"EUR"}]
        if len(currencies) > 1 and len(currencies) >= _SHARE_OF_CURRENCIES * len(headings):
            wide = sheet_records(document, *found)
            yield from _exchange_rates(wide.melt(currencies, {"day": wide.text("Date")}), "heading", "day", "value")


def _from_service(document: Document) -> Records | None:
    """Records with columns `key`, `title`, `period`, `value`, `flag` and `power`."""
    found = document.find("KEY", "FREQ", "TIME_PERIOD", "OBS_VALUE")
    if found is None or sdmx.agency(*found) not in (None, "ECB"):
        return None
    columns = {
        "key": "KEY",
        "title": "TITLE",
        "period": "TIME_PERIOD",
        "value": "OBS_VALUE",
        "flag": "OBS_STATUS",
        "power": "UNIT_MULT",
    }
    records = sheet_records(document, *found, only=columns.values())
    records.cells = pd.DataFrame({name: records.text(column).fillna("") for name, column in columns.items()})
    records.fault(~records.cells["key"].str.fullmatch(_KEY), "key", "is not the key of a series")
    return records


def _from_portal(document: Document) -> Records | None:
    """The same from the portal, which gives a column to each series, and dates a period by its last day."""
    found = document.find("DATE", "TIME PERIOD")
    keys = (
        {name: parts[1].upper() for name in found[0].head[found[1]] if (parts := _TITLE.fullmatch(name))}
        if found
        else {}
    )
    if not found or not keys:
        return None
    wide = sheet_records(document, *found)
    day = wide.dates("DATE", "day_first")
    wide.require("DATE", day, "a date")
    records = wide.melt(list(keys), {"day": pd.Series(day).astype("str")})
    key = records.cells["heading"].map(keys).astype("str")
    period = statistics.periods_of_days(records.cells["day"].astype("str"), _frequency(key))
    title = records.cells["heading"].str.replace(r"\s*\([^()]*\)$", "", regex=True)
    return replace(records, cells=records.cells[["value"]].assign(key=key, title=title, period=period))


def _frequency(key: "pd.Series[str]") -> "pd.Series[str]":
    return key.str.replace(r"^\w+\.(.).*", r"\1", regex=True)


def _by_key(records: Records) -> Reading:
    key = records.cells["key"]
    is_exchange_rate, is_curve = key.str.fullmatch(_EXCHANGE_RATE), key.str.fullmatch(_CURVE)
    yield from records.rejections()
    if is_exchange_rate.any():
        rates = records.select(is_exchange_rate)
        rates.cells["currency"] = rates.cells["key"].str.extract(_EXCHANGE_RATE)[0]
        yield from _exchange_rates(rates, "currency", "period", "value")
    if is_curve.any():
        yield from _curves(records.select(is_curve))
    if not (is_exchange_rate | is_curve).all() or not len(records):
        yield from _series(records.select(~(is_exchange_rate | is_curve)))


def _exchange_rates(records: Records, currency_column: str, day_column: str, value_column: str) -> Reading:
    currency, day = records.parsed(currency_column, parse_currency), records.dates(day_column, "day_first")
    per_eur = records.numbers(value_column, 1e-9, 1e12)
    for column, values in ((currency_column, currency), (day_column, day)):
        records.require(column, values, "it")
    records.pass_over_missing(value_column, per_eur)
    yield from records.emit("raw.exchange_rates", currency=currency, observation_date=day, per_eur=per_eur)


def _curves(records: Records) -> Reading:
    """These curves are of no one issuer, so they serve any euro country that has no yield of its own."""
    parts = records.cells["key"].str.extract(_CURVE)
    day, rate = records.dates("period"), records.rates("value", per_cent=True)
    tenor = parts["years"].astype(float).fillna(0) + parts["months"].astype(float).fillna(0) / 12
    records.require("period", day, "a date")
    records.pass_over_missing("value", rate)
    records.fault(tenor == 0, "key", "gives no term")
    is_par = parts["quote"] == "PY"
    yield from records.emit(
        "raw.rates",
        curve_id=parts["bonds"].map({code: curve_id for code, (curve_id, _) in _BONDS.items()})
        + np.where(is_par, "-par", ""),
        kind="government",
        currency="EUR",
        observation_date=day,
        tenor_years=tenor,
        rate=rate,
        quote=np.where(is_par, "par", "zero"),
        compounding="continuous",
        note=parts["bonds"].map({code: caveat("euro_area_rate", bonds) for code, (_, bonds) in _BONDS.items()}),
    )


def _country_in(key: str) -> str | None:
    parts = key.split(".")
    with suppress(Unreadable, LookupError):
        return parse_country(parts[_AREA_POSITIONS[parts[0]]])
    return None


def _series(records: Records) -> Reading:
    key = records.cells["key"]
    period = statistics.periods(records, "period", _frequency(key))
    country = pd.Series(records.parsed("key", _country_in), dtype="str")
    value = records.numbers("value", -1e20, 1e20) * 10 ** np.nan_to_num(records.whole_numbers("power", -9, 15))
    records.pass_over_missing("value", value)
    currency = key.str.extract(_LONG_TERM_YIELD)[0].astype("str")
    currency = currency.where(currency.isin(list_currencies()))
    concept = pd.Series(None, index=key.index, dtype="str")
    concept = concept.mask(currency.notna(), statistics.GOVERNMENT_YIELD)
    concept = concept.mask(key.str.fullmatch(_DEBT), "explicit_debt_pct_gdp").where(country.notna())
    yield from records.emit(
        "raw.series",
        series_id=key,
        series_name=records.text("title"),
        concept=statistics.usable(concept, period, currency, value),
        country=country,
        period=period,
        value=value,
        currency=currency,
        flag=records.text("flag").replace("A", None),
    )


PUBLISHER = Publisher(
    name="ecb",
    title="The European Central Bank",
    credit="European Central Bank",
    rank=80,
    fills=("raw.exchange_rates", "raw.rates", "raw.series"),
    readers=(Reader(read, turn=110),),
    advice="Download daily exchange rates (EXR), a yield curve (YC) or government debt (GFS).",
    service=Service(
        name="ecb",
        base_url="https://data-api.ecb.europa.eu",
        path="/service/data/{id}/{key}",
        parameters={"format": "csvdata"},
        empty=(404, ""),
        max_data_age_days=31,
    ),
)
