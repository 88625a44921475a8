"""The US Treasury's daily par yield curve: a row per day and a column per tenor, in per cent."""

import re

from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading
from pension_warehouse.sources.files.tables import find_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service

CURVE = {
    "curve_id": "us-treasury",
    "kind": "government",
    "currency": "USD",
    "country": "USA",
    "quote": "par",
    "compounding": "semi_annual",
}
_TENOR = re.compile(r"(\d{1,2}(?:\.\d)?) ?(?:(Mo|Month)|Yr|Year)s?", re.I)


def read(document: Document) -> Reading:
    found = document.find("Date")
    headings = [name for name in found[0].head[found[1]] if name and name.casefold() != "date"] if found else []
    tenors = {name: float(term[1]) / (12 if term[2] else 1) for name in headings if (term := _TENOR.fullmatch(name))}
    # Beside columns of the user's own, only the Treasury's bills show whose curve this is.
    has_bills = any(re.search(r" Mo$", name, re.I) for name in tenors)
    if (
        not tenors
        or (len(tenors) < len(headings) and not has_bills)
        or (wide := find_records(document, "Date")) is None
    ):
        return
    if min(tenors.values()) >= 5:
        raise document.refusal(
            "with no tenor under five years these look like the Treasury's real yields, and every basis is nominal. "
            "Download the par yield curve rates whole."
        )
    day = wide.dates("Date", "month_first")
    wide.require("Date", day, "a date")
    records = wide.melt(list(tenors), {"day": day})
    yield from records.emit(
        "raw.rates",
        **CURVE,
        observation_date=records.cells["day"],
        tenor_years=records.cells["heading"].map(tenors),
        rate=records.rates("value", per_cent=True),
    )


PUBLISHER = Publisher(
    name="us_treasury",
    title="The US Treasury",
    credit="US Department of the Treasury, daily par yield curve rates",
    rank=20,
    fills=("raw.rates",),
    readers=(Reader(read, turn=160),),
    service=Service(
        name="us_treasury",
        base_url="https://home.treasury.gov",
        path="/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv/{id}/all",
        parameters={"type": "daily_treasury_yield_curve", "field_tdr_date_value": "{id}", "page": "", "_format": "csv"},
        header_alone_is_empty=True,
        max_data_age_days=31,
    ),
)
