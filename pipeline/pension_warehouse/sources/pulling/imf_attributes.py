"""The IMF repeats two kilobytes of attributes on every row, or sends none. We need the last actual year."""

import csv
import io
from dataclasses import replace

from pension_warehouse import clock
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Source
from pension_warehouse.sources.pulling.fetching import Edition, Fetcher, Reply
from pension_warehouse.sources.pulling.services import NoData, address_of, check_data
from pension_warehouse.sources.registry import SERVICES

_SERIES_COLUMNS = ("COUNTRY", "INDICATOR")
_ATTRIBUTES = ("LATEST_ACTUAL_ANNUAL_DATA", "PUBLICATION_DATE", "UPDATE_DATE", "UNIT")


def fetch_with_attributes(fetcher: Fetcher, source: Source, address: str, held: Edition | None) -> Reply:
    """Every year without attributes, then one year with them, joined into one file."""
    accept = SERVICES[source.service].accept
    reply = check_data(source, fetcher.fetch(address, held, accept))
    if reply.is_unchanged:
        return reply
    body = reply.body_file.read_bytes()
    columns, rows = _table(body)
    if not set(_SERIES_COLUMNS) <= set(columns):
        return reply
    year = str(clock.today().year - 1)
    one_year = source.model_copy(update={"parameters": {"startPeriod": year, "endPeriod": year}})
    try:
        with_attributes = check_data(source, fetcher.fetch(address_of(one_year, fetcher.pull), accept=accept))
    except NoData:
        # The reader then warns that projections are not marked.
        reply.body_file.write_bytes(body)
        return reply
    offered, described = _table(with_attributes.body_file.read_bytes())
    attributes = [name for name in _ATTRIBUTES if name in offered]
    by_series = {_series(row): {name: row[name] for name in attributes} for row in described}
    with reply.body_file.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys([*columns, *attributes])), lineterminator="\n")
        writer.writeheader()
        writer.writerows(row | by_series.get(_series(row), {}) for row in rows)
    return replace(reply, head=",".join(columns).encode())


def _series(row: dict[str, str]) -> tuple[str | None, ...]:
    return tuple(row.get(name) for name in _SERIES_COLUMNS)


def _table(body: bytes) -> tuple[list[str], list[dict[str, str]]]:
    try:
        columns, *lines = filter(None, csv.reader(io.StringIO(body.decode("utf-8-sig"), newline=""), strict=True))
        return columns, [dict(zip(columns, line, strict=True)) for line in lines]
    except (csv.Error, ValueError):
        raise PensionsError("the reply cannot be read: it is not a whole CSV table. Try again later.") from None
