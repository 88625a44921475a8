"""The IMF's World Economic Outlook: a row per country and subject, and a column per year."""

import re
from datetime import date

import numpy as np
import pandas as pd

from pension_warehouse.sources.cells.places import settled_currency
from pension_warehouse.sources.cells.units import parse_scale
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import find_records
from pension_warehouse.sources.publisher import Publisher, Reader, Service
from pension_warehouse.sources.publishers import imf_indicators, imf_portal, statistics

_CONCEPTS = {indicator.older_name: indicator.concept for indicator in imf_indicators.INDICATORS}
_STATED_CURRENCIES = {"Euro": "EUR", "US dollar": "USD", "U.S. dollar": "USD"}


def _when_published(document: Document, wide: Records, years: list[str], last_actual: np.ndarray) -> list[date]:
    """The earliest and the latest that the edition can be. Its footer says, in a workbook's first column too."""
    footer = document.text[-500:] + " ".join(map(str, wide.cells.iloc[-5:, 0]))
    if edition := re.search(r"World Economic Outlook Database, \w+ (\d{4})", footer):
        return [date(int(edition[1]), 7, 1)] * 2
    # No edition is older than its latest actual figure.
    known = [int(year) for year in last_actual if 1900 <= year <= int(years[-1])]
    return [date(max([int(years[0]), 1900, *known]), 7, 1), date.max]


def read(document: Document) -> Reading:
    wide = find_records(document, "Subject Descriptor", "Units")
    years = [str(name) for name in wide.cells if re.fullmatch(r"\d{4}", str(name))] if wide is not None else []
    if wide is None or not years:
        return
    wide.missing |= {"--"}
    units = wide.text("Units")
    wide.pass_over(units.isna() & wide.text("Subject Descriptor").isna(), None, "the line is a footnote")
    wide.fault(units.isna(), None, "the row gives no unit")
    country = statistics.countries(wide, wide.header("ISO", "Country") or "Country")
    name = wide.text("Subject Descriptor") + " (" + units + ")"
    last_actual = wide.numbers("Estimates Start After")
    span = _when_published(document, wide, years, last_actual)
    notes = wide.text("Country/Series-specific Notes")
    stated = notes.str.extract(f"Primary domestic currency: ({'|'.join(_STATED_CURRENCIES)}) ")[0].map(
        _STATED_CURRENCIES
    )
    national = country.map({code: settled_currency(code, *span) for code in country.dropna().unique()})
    national = stated.groupby(country).transform("first").astype("str").fillna(national.astype("str"))
    keep = {
        "series_id": wide.text("WEO Subject Code").fillna(name),
        "name": name,
        "units": units,
        "country": country,
        "currency": national.where(units == "National currency").mask(units == "U.S. dollars", "USD"),
        "scale": np.nan_to_num(wide.parsed("Scale", parse_scale).astype(float), nan=1.0),
        "last_actual": last_actual,
    }
    records = wide.melt(years, keep)
    # Every figure has three decimals, so where none has a point, a comma before three digits is the decimal mark.
    if not records.text("value").str.contains(".", regex=False).any():
        records.usual_mark = ","
    period, currency = records.text("heading"), records.text("currency")
    value = records.numbers("value", -1e20, 1e20) * records.numbers("scale")
    concept = records.text("name").map(_CONCEPTS).astype("str")
    estimated = period.astype(float) > records.numbers("last_actual")
    yield from records.emit(
        "raw.series",
        series_id=records.text("series_id"),
        series_name=records.text("name"),
        concept=imf_indicators.usable(concept, period, currency, value),
        country=records.text("country"),
        period=period,
        value=imf_indicators.in_whole_persons(concept, value),
        unit=records.text("units"),
        currency=currency,
        flag=pd.Series("e", index=period.index).where(estimated),
    )


PUBLISHER = Publisher(
    name="imf",
    title="The International Monetary Fund",
    credit="International Monetary Fund",
    rank=70,
    fills=("raw.series",),
    readers=(Reader(imf_portal.read, turn=120), Reader(read, turn=150)),
    date_order="month_first",
    advice="Download the World Economic Outlook's NGDP or GGXWDG_NGDP, yearly.",
    service=Service(
        name="imf",
        base_url="https://api.imf.org",
        path="/external/sdmx/2.1/data/{id}/{key}",
        default_key="all",
        accept="application/vnd.sdmx.data+csv;version=1.0.0",
        header_alone_is_empty=True,
        codes_path="/external/sdmx/2.1/availableconstraint/{id}/all/all/all",
        timeout_multiple=5,
    ),
)
