"""The UK's national life tables: a sheet per period, with men's and women's tables side by side."""

import re

from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Reading
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader
from pension_warehouse.sources.publishers.life_table_rows import emit_mortality, sex_named_in, slug

_AREAS = re.compile(r"United Kingdom|Great Britain|England (?:and|&) Wales|England|Wales|Scotland|Northern Ireland")
_PERIOD = re.compile(r"\b((?:19|20)\d\d)(?:\s*(?:-|–|to)\s*(\d{4}|\d\d))?\b")


def read(document: Document) -> Reading:
    for sheet in document.sheets:
        at = sheet.header("qx", "lx", "ex")
        title = " ".join(cell for row in sheet.head[: at or 0] for cell in row)
        area = _AREAS.search(title)
        period = _PERIOD.fullmatch(sheet.name or "") or _PERIOD.search(title.partition("data for")[2])
        if at is not None and area and period and "life table" in title.casefold():
            last = int(period[1][: 4 - len(period[2])] + period[2]) if period[2] else int(period[1])
            year = (int(period[1]) + last + (100 if last < int(period[1]) else 0)) // 2
            yield from _period(document, sheet, at, area[0], year)


def _period(document: Document, sheet: Sheet, at: int, area: str, year: int) -> Reading:
    header = [name.casefold() for name in sheet.head[at]]
    national = area == "United Kingdom"
    for column in (column for column, name in enumerate(header) if name == "qx"):
        to_the_left = range(column, -1, -1)
        above = (row[left] for left in to_the_left for row in sheet.head[max(at - 2, 0) : at] if left < len(row))
        sex = next(filter(None, map(sex_named_in, above)), None)
        age = next((left for left in to_the_left if header[left] in ("age", "x")), None)
        if sex is None or age is None:
            raise document.refusal(f"sheet {sheet.name} does not say whose qx it gives, or at what age.", at + 1)
        names = ["age" if place == age else "qx" if place == column else "" for place in range(len(header))]
        records = sheet_records(document, sheet, at, names=names)
        yield from emit_mortality(
            records,
            "age",
            records.numbers("qx", 0, 1),
            "qx",
            table_id="ons-gbr" if national else f"ons-{slug(area)}",
            table_name=f"ONS national life tables, {area}",
            country="GBR" if national else None,
            sex=sex,
            year=year,
        )


PUBLISHER = Publisher(
    name="ons",
    title="The UK's Office for National Statistics",
    credit="Office for National Statistics",
    citation="Office for National Statistics, licensed under the Open Government Licence",
    rank=30,
    fills=("raw.mortality",),
    readers=(Reader(read, turn=220),),
)
