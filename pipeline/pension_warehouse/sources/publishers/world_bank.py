"""World Bank indicators: CSV with a column per year, or the API's JSON."""

import re
from contextlib import suppress
from datetime import date

import pandas as pd

from pension_warehouse.sources.cells.date_order import settle_order
from pension_warehouse.sources.cells.dates import parse_date
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import settled_currency
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Notice, Reading, Records
from pension_warehouse.sources.files.tables import json_records, sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service
from pension_warehouse.sources.publishers import statistics

_CONCEPTS = {"NY.GDP.MKTP.CN": "gdp", "NY.GDP.MKTP.CD": "gdp"}


def read(document: Document) -> Reading:
    yield from _from_json(document)
    yield from _from_csv(document)


def _from_csv(document: Document) -> Reading:
    found = document.find("Country Code", "Indicator Code") or document.find("Country Code", "Series Code")
    years = [name for name in found[0].head[found[1]] if re.match(r"\d{4}\b", name)] if found else []
    if not found or not years:
        return
    wide = sheet_records(document, *found)
    code, name = (wide.header(f"Indicator {part}", f"Series {part}") or part for part in ("Code", "Name"))
    keep = {
        "indicator": wide.text(code),
        "name": wide.text(name),
        "economy": statistics.countries(wide, "Country Code"),
    }
    records = wide.melt(years, keep)
    records.cells["date"] = records.cells["heading"].str[:4]
    at = found[0].header("Last Updated Date")
    yield from _observations(records, "".join(found[0].head[at][1:2]) if at is not None else "")


def _from_json(document: Document) -> Reading:
    match document.json:
        case [{"page": _} as meta, list(rows)]:
            try:
                columns = [
                    (
                        r["indicator"]["id"],
                        r["indicator"]["value"],
                        r.get("countryiso3code") or r["country"]["id"],
                        r["date"],
                        r["value"],
                        r.get("obs_status"),
                    )
                    for r in rows
                ]
            except (AttributeError, KeyError, TypeError) as error:
                raise document.refusal(f"a World Bank record lacks {error}. Download the indicator again.") from None
            frame = pd.DataFrame(
                columns, columns=["indicator", "name", "economy", "date", "value", "flag"], dtype=object
            )
            yield from _observations(json_records(document, frame), str(meta.get("lastupdated")))
            if str(meta.get("pages", 1)) != "1":
                yield Notice(f"This is only page {meta['page']} of {meta['pages']} of the World Bank's reply.")
        case [{"message": message}] | [{"page": 0 as message}, None]:
            raise document.refusal(f"the World Bank sent no data ({message or 'no match'}). Check the request.")


def _observations(records: Records, updated: str) -> Reading:
    series_id, name = records.text("indicator"), records.text("name")
    country, period = statistics.countries(records, "economy"), statistics.periods(records, "date")
    value = records.numbers("value")
    records.require("indicator", series_id, "an indicator")
    records.pass_over_missing("value", value)
    span = [date(int(period.max()[:4]) if period.notna().any() else 2000, 12, 31), date.max]
    # The date orders its editions, and says which currency is the local one.
    settled = settle_order([updated], records.mapping.date_order, "month_first")
    with suppress(Unreadable):
        span = [parse_date(updated, settled.order)] * 2
    local = country.map({code: settled_currency(code, *span) for code in country.dropna().unique()}).astype("str")
    in_dollars = series_id.str.endswith((".CD", ".KD")) & ~series_id.str.contains(".PP", regex=False)
    currency = local.where(series_id.str.endswith((".CN", ".KN"))).mask(in_dollars, "USD")
    yield from records.emit(
        "raw.series",
        series_id=series_id,
        series_name=name,
        concept=statistics.usable(series_id.map(_CONCEPTS).astype("str"), period, currency, value),
        country=country,
        period=period,
        value=value,
        unit=name.str.extract(r"\(([^()]*)\)$")[0],
        currency=currency,
        flag=records.text("flag"),
    )
    if settled.remark:
        yield Notice(f"Last Updated Date: {settled.remark}", settled.warns)


PUBLISHER = Publisher(
    name="world_bank",
    title="The World Bank",
    credit="World Bank",
    rank=100,
    fills=("raw.series",),
    readers=(Reader(read, turn=90),),
    date_order="month_first",
    advice="Download NY.GDP.MKTP.CN, GDP in local currency at current prices.",
    service=Service(
        name="world_bank",
        base_url="https://api.worldbank.org",
        path="/v2/country/{key}/indicator/{id}",
        parameters={"format": "json", "per_page": 5000},
        default_key="all",
    ),
)
