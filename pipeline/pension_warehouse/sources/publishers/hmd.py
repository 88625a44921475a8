"""The Human Mortality Database, and the national databases in its layout: columns aligned with spaces, under a title.

Period life tables, death rates, deaths and exposures are read, by single year of age.
"""

import re
from contextlib import suppress
from typing import NamedTuple

from pension_warehouse.actuarial.life_tables import death_probability
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import parse_country
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Reading, Records
from pension_warehouse.sources.files.tables import sheet_records
from pension_warehouse.sources.publisher import Publisher, Reader
from pension_warehouse.sources.publishers.life_table_rows import ages_in, emit_mortality, sex_named_in, slug

_KINDS = {
    "life tables": r"life[ -]?tables?",
    "death rates": r"(?:death|mortality) rates?",
    "deaths": r"deaths|death counts",
    "exposure": r"exposures?(?:[ -]to[ -]risk)?|population exposure",
    "other": r"population(?: size)?|births|life expectancy[^(]*",
}
_TITLE = re.compile(
    rf"(?P<place>.+?)\s*[,:–-]\s*(?P<view>period |cohort )?(?P<kind>{'|'.join(_KINDS.values())})[\s,]*"
    r"(?:\((?P<form>[^)]*)\)|(?P<bare_form>\dx\d+))(?P<rest>[^\t]*)",
    re.IGNORECASE,
)
_MISSING = "."
_SEXES = {"Female": "female", "Male": "male", "Total": "total"}
# The United States Mortality DataBase has a Georgia, and no other database in this layout does.
_NOT_COUNTRIES = ("Georgia",)


class _Title(NamedTuple):
    place: str
    country: str | None
    kind: str
    years: int
    sex: str | None

    def table_id(self, suffix: str = "") -> str:
        return f"hmd-{slug(self.country or self.place)}{suffix}" + ("" if self.years == 1 else f"-{self.years}y")


def read(document: Document) -> Reading:
    found = _TITLE.match(document.text[:300].strip().partition("\n")[0])
    if found is None:
        return
    sheet = Sheet(lambda: enumerate((line.split() for line in document.text.splitlines()), start=1), delimiter=" ")
    if sheet.header("Year") is None:
        return
    title = _title(found, document)
    at = sheet.header("Year", "Age", "qx" if title.kind == "life tables" else "Female")
    if at is None:
        raise _not_read(document)
    records = sheet_records(document, sheet, at, only=("Year", "Age", "qx", *_SEXES))
    records.missing |= {_MISSING}
    # In a year of border changes, 1914- is the territory before and 1914+ the territory after.
    records.pass_over(records.text("Year").str.endswith("-"), "Year", "is the territory before a border change")
    span = records.text("Year").str.extract(r"^(\d{4})(?:-(\d{4}))?[+-]?$").astype(float)
    year = (span[0] + span[1].fillna(span[0])) // 2
    records.require("Year", year, "a year")
    if title.kind == "life tables":
        qx = records.numbers("qx", 0, 1)
        records.pass_over(records.text("qx") == _MISSING, "qx", "gives no value")
        yield from emit_mortality(
            records,
            "Age",
            qx,
            "qx",
            table_id=title.table_id(),
            table_name=f"Human Mortality Database life tables, {title.place}",
            country=title.country,
            sex=title.sex or "total",
            year=year,
        )
    else:
        sexes = [name for name in _SEXES if records.header(name)]
        yield from _by_sex(records.melt(sexes, {"year": year, "Age": records.text("Age")}), title)


def _not_read(document: Document) -> Exception:
    return document.refusal(
        "of the HMD's files, only period life tables, death rates, deaths and exposures by single age are read."
    )


def _title(found: re.Match[str], document: Document) -> _Title:
    kind = next(kind for kind, words in _KINDS.items() if re.fullmatch(words, found["kind"], re.IGNORECASE))
    form = f"{found['view'] or ''} {found['form'] or found['bare_form']}".casefold()
    size = re.search(r"(\d)\s*[x×]\s*(\d\d?)", form)
    if kind == "other" or "cohort" in form or size is None or size[1] != "1":
        raise _not_read(document)
    # Japan's database numbers its regions, and 00 is the whole country.
    place, country = re.sub(r"^\d+\.|, Total Population$", "", found["place"], flags=re.IGNORECASE).strip(), None
    with suppress(Unreadable):
        country = None if place in _NOT_COUNTRIES else parse_country(place)
    return _Title(place, country, kind, int(size[2]), sex_named_in(f"{found['rest']} {form}"))


def _by_sex(records: Records, title: _Title) -> Reading:
    facts = {
        "table_id": title.table_id("-rates"),
        "table_name": f"Human Mortality Database death rates, {title.place}",
        "country": title.country,
        "sex": records.cells["heading"].map(_SEXES),
        "year": records.cells["year"],
    }
    value = records.numbers("value", 0, 1e12)
    if title.kind == "death rates":
        return emit_mortality(records, "Age", death_probability(value.clip(0)), "value", **facts)
    return records.emit("raw.death_counts", **facts, age=ages_in(records, "Age"), measure=title.kind, value=value)


PUBLISHER = Publisher(
    name="hmd",
    title="The Human Mortality Database, and others in its layout",
    credit="Human Mortality Database, or the database that the file names",
    citation="HMD. Human Mortality Database. Max Planck Institute for Demographic Research (Germany), University of "
    "California, Berkeley (USA), and French Institute for Demographic Studies (France). www.mortality.org",
    restriction="The Human Mortality Database asks that copies are not passed on.",
    rank=50,
    fills=("raw.mortality", "raw.death_counts"),
    readers=(Reader(read, turn=80),),
    date_order="day_first",
)
