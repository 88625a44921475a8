"""The statistical annex of the EU's Ageing Report: tables stacked down a sheet, each with a row for each country."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from pension_warehouse.catalog.raw import PROJECTION_FAULTS, PROJECTIONS
from pension_warehouse.sources.cells import numbers
from pension_warehouse.sources.cells.country_groups import is_group
from pension_warehouse.sources.cells.places import is_country, parse_country
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.document import Document, Sheet, cell_text
from pension_warehouse.sources.files.records import Notice, Reading, Rows, rejected
from pension_warehouse.sources.publisher import Publisher, Reader, Service

FILE_NAME = "2024_Ageing_Report-Statistical_annex_all_horizontal_tables.xlsx"
_SHEET = "cross-country_tables"
# Their numbers change with each edition. Other tables' titles begin or end with the same words.
_TITLES = {
    "spending": "Public pensions, gross expenditure as % of GDP",
    "contributions": "Public pensions, contributions as % of GDP",
}
_TABLE_NUMBER = re.compile(r"Table\s+[IVX\d]+(\.\d+)*[a-z]?\b\W*", re.I)
_FOOTNOTE_MARK = re.compile(r"\s*(\*+|\(\d\)|[¹²³])$")
_YEAR = re.compile(r"(2[01]\d\d)([.,]0+)?")
_CHANGE = re.compile(r"Ch(?:ange)?\.?\s*(?:20)?(?P<first>\d\d)\s*[-–]\s*(?:20)?(?P<last>\d\d)", re.I)
_NAME = re.compile(r"age?ing[\W_]*report|statistical[\W_]*annex.*horizontal", re.I)
# Figures that a user has copied from the report may well be named after it too.
_NAME_OF_OWN_TABLE = re.compile(r"(?!.*annex).*\.(csv|tsv|txt|json|parquet)", re.I)
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body|script)\b", re.I)
_WEB_PAGE_WITHIN_BYTES = 2000
_HEADER_WITHIN_ROWS = 3


class _Row(NamedTuple):
    line: int
    cells: Sequence[object]

    @property
    def texts(self) -> list[str]:
        return [cell_text(cell).strip() for cell in self.cells]

    @property
    def label(self) -> str:
        """Its first cell with anything in it, less any footnote's mark."""
        return _FOOTNOTE_MARK.sub("", next(filter(None, (cell_text(cell).strip() for cell in self.cells)), ""))


class _DoesNotFit(Exception):
    """Why a table, or one country's row of it, is not used."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(frozen=True)
class _Header:
    line: int
    # By the column's position.
    years: dict[int, int]
    # The two years between which a column gives the change, if one does.
    change_years: tuple[int, ...]
    # The column after the years, if it has no heading.
    blank_column: int | None


def read(document: Document) -> Reading:
    rows = _rows_of_annex(document)
    if rows is None:
        return
    titles = [(at, flow) for at, row in enumerate(rows) if (flow := _flow_titled(row.label))]
    if not titles:
        yield from _set_aside(f'it has no table headed "{_TITLES["spending"]}", nor one of contributions')
        return
    for flow in _TITLES:
        try:
            header, body = _only_table(rows, [at for at, found in titles if found == flow], flow)
        except _DoesNotFit as misfit:
            yield from _set_aside(str(misfit), misfit.line, flow)
        else:
            yield from _paths(header, body, flow)


def is_named_like_annex(path: str) -> bool:
    """`path` is below data/raw."""
    name = path.rpartition("/")[2]
    return bool(_NAME.search(name)) and not _NAME_OF_OWN_TABLE.fullmatch(name)


def unreadable(document: Document, cause: str) -> Reading:
    """For a file that is named like the annex, and that no reader can read."""
    with document.open() as file:
        is_web_page = not document.is_workbook and _WEB_PAGE.search(file.read(_WEB_PAGE_WITHIN_BYTES))
    what_it_is = "is a web page" if is_web_page else f"cannot be read ({cause})"
    return _set_aside(f"it is named like the Ageing Report's annex, but {what_it_is}")


def _rows_of_annex(document: Document) -> list[_Row] | None:
    """Those with anything in them. A sheet that was renamed, or saved as text, is known by its titles and headers."""
    named = [sheet for sheet in document.sheets if label(sheet.name or "") == label(_SHEET)]
    for sheet in named or filter(_begins_like_annex, document.sheets):
        rows = [row for row in map(_Row._make, sheet.rows()) if row.label]
        if named or any(_flow_titled(row.label) for row in rows):
            return rows
    return None


def _begins_like_annex(sheet: Sheet) -> bool:
    cells = [cell for row in sheet.head for cell in row if cell]
    return any(map(_CHANGE.fullmatch, cells)) and any(map(_is_title, cells))


def _words(title: str) -> list[str]:
    return [word for word in re.findall(r"\w+|%", title.casefold()) if word != "as"]


def _flow_titled(text: str) -> str | None:
    words = _words(text[number.end() :] if (number := _TABLE_NUMBER.match(text)) else text)
    return next((flow for flow, title in _TITLES.items() if words == _words(title)), None)


def _is_title(text: str) -> bool:
    return bool(_TABLE_NUMBER.match(text) or _flow_titled(text))


def _is_area(text: str) -> bool:
    return is_group(text.upper()) or is_country(text)


def _only_table(rows: list[_Row], titles_at: list[int], flow: str) -> tuple[_Header, list[_Row]]:
    if not titles_at:
        raise _DoesNotFit(f'it has no table headed "{_TITLES[flow]}"')
    title = rows[titles_at[0]]
    if len(titles_at) > 1:
        raise _DoesNotFit(
            f"the title of the table of {flow} is also at line {title.line}, and nothing shows which is the baseline",
            rows[titles_at[1]].line,
        )
    below = rows[titles_at[0] + 1 :]
    for at, row in enumerate(below[:_HEADER_WITHIN_ROWS]):
        if _is_title(row.label):
            break
        if header := _as_header(row):
            _check_years(header, flow)
            if body := list(_body(header, below[at + 1 :])):
                return header, body
            raise _DoesNotFit(f"the table of {flow} has no rows", row.line)
    raise _DoesNotFit(f"the table of {flow} has no header of years below its title", title.line)


def _as_header(row: _Row) -> _Header | None:
    texts = row.texts
    years = {at: int(year[1]) for at, text in enumerate(texts) if (year := _YEAR.fullmatch(text))}
    if len(years) < 2:
        return None
    after = max(years) + 1
    blank = None if any(texts[after : after + 1]) else after
    for text in texts:
        if change := _CHANGE.fullmatch(text):
            return _Header(row.line, years, (2000 + int(change["first"]), 2000 + int(change["last"])), blank)
    return _Header(row.line, years, (), blank)


def _check_years(header: _Header, flow: str) -> None:
    years = list(header.years.values())
    if repeated := [year for year in years if years.count(year) > 1]:
        raise _DoesNotFit(f"the table of {flow} has two columns for {repeated[0]}", header.line)
    if lacking := [year for year in (*header.change_years, *range(min(years), max(years))) if year not in years]:
        raise _DoesNotFit(f"the table of {flow} has no column for {min(lacking)}", header.line)


def _body(header: _Header, below: list[_Row]) -> Iterator[_Row]:
    """A table ends at a blank row, unless that only parts its countries, which come before the totals."""
    last_line, has_totals = header.line, False
    for row in below:
        is_parted = row.line > last_line + 1 and (has_totals or not _is_area(row.label))
        if is_parted or _is_title(row.label) or (not _is_area(row.label) and _as_header(row)):
            return
        yield row
        last_line, has_totals = row.line, has_totals or is_group(row.label.upper())


def _paths(header: _Header, body: list[_Row], flow: str) -> Reading:
    figures: list[tuple[str, str, int, float, int]] = []
    for row in body:
        if is_group(row.label.upper()):
            yield rejected([row.line], f'"{row.label}" is a region or a group, not a country', is_wrong=False)
        elif not is_country(row.label):
            has_figures = any(numbers.readings(text) for text in row.texts)
            yield rejected([row.line], f'"{row.label[:60]}" is not a country', is_wrong=has_figures)
            if has_figures:
                yield Notice(f"Line {row.line}: this row of {flow} names no country that we know, and was not read.")
        else:
            country = parse_country(row.label)
            try:
                path = _path(header, row, f"the {flow} path of {country}", zero_is_missing=flow == "spending")
            except _DoesNotFit as misfit:
                yield from _set_aside(str(misfit), row.line, flow, country)
                continue
            figures += [(country, flow, year, value, row.line) for year, value in path.items()]
            if not path and flow == "spending":
                yield from _set_aside(f"the spending path of {country} has no figures", row.line, flow, country)
            elif not path:
                # Where pensions are paid from taxes, there may be no contributions to report.
                yield rejected([row.line], "no value is given", is_wrong=False)
    if figures:
        yield Rows(PROJECTIONS, pd.DataFrame(figures, columns=["country", "flow", "year", "pct_gdp", "line"]))
    elif not any(is_country(row.label) for row in body):
        yield from _set_aside(f"the table of {flow} has no row for a country", header.line, flow)


def _path(header: _Header, row: _Row, name: str, zero_is_missing: bool) -> dict[int, float]:
    """Every year of the table, or none. Whether it is plausible is judged in SQL, as the OECD's paths are."""
    texts, path = dict(enumerate(row.texts)), {}
    for column, year in header.years.items():
        text = texts.get(column, "")
        if text.casefold() in numbers.MISSING or re.fullmatch(numbers.DASH, text):
            continue
        if not (readings := numbers.readings(text.removesuffix("%").strip())):
            raise _DoesNotFit(f'{name} has "{text[:60]}" for {year}, which is not a number')
        # No share of GDP is in the thousands, so the mark in 13,087 or 13.087 is a decimal one.
        value = min(readings.values(), key=abs)
        if value or not zero_is_missing:
            path[year] = value
    # These two also show a row that has slipped sideways, so that each figure stands under another's year.
    if path and (lacking := [year for year in header.years.values() if year not in path]):
        raise _DoesNotFit(f"{name} has no figure for {min(lacking)}")
    if header.blank_column and numbers.readings(texts.get(header.blank_column, "")):
        raise _DoesNotFit(f"{name} has a figure beyond its last year")
    return path


def _set_aside(cause: str, line: int | None = None, flow: str | None = None, country: str | None = None) -> Reading:
    yield Rows(PROJECTION_FAULTS, pd.DataFrame([{"country": country, "flow": flow, "cause": cause, "line": line}]))
    yield rejected([line or 1], cause, is_wrong=True)


PUBLISHER = Publisher(
    name="ageing_report",
    title="The EU's Ageing Report",
    credit="European Commission and Economic Policy Committee, Ageing Report, statistical annex",
    rank=65,
    fills=(PROJECTIONS, PROJECTION_FAULTS),
    # Early, so that none of its many other tables is taken for anything.
    readers=(Reader(read, turn=15),),
    advice=f"Download the annex's workbook of cross-country tables, such as {FILE_NAME}.",
    service=Service(
        name="ageing_report",
        base_url="https://economy-finance.ec.europa.eu",
        path="/document/download/403cc04f-9487-406b-a48a-22538e0d461c_en",
        parameters={"filename": FILE_NAME},
        requests_at_once=1,
    ),
)
