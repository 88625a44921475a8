"""The Society of Actuaries' XML format for life tables and improvement scales."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from xml.etree.ElementTree import ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from pension_warehouse.actuarial.life_tables import yearly_probability
from pension_warehouse.catalog.glossary import HIGHEST_AGE
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import parse_country
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Notice, Reading, Records, Rows
from pension_warehouse.sources.files.tables import json_records
from pension_warehouse.sources.publisher import Publisher, Reader
from pension_warehouse.sources.publishers.life_table_rows import ages_in, sex_named_in, slug
from pension_warehouse.sources.publishers.xtbml_parts import Part, sex_of, text_of, why_unusable, without_sex

_KNOWN_CONTENT = re.compile("Mortality|Life Table|Projection Scale|CSO|Group Life")
_POPULATION_TABLE = re.compile("Population Mortality|Life Table")
_OF_EVERYONE = re.compile("total|aggregate|combined", re.I)


@dataclass(frozen=True)
class _File:
    table_id: str
    name: str
    description: str
    content: str

    @property
    def is_scale(self) -> bool:
        return "Projection Scale" in self.content


@dataclass
class _Table:
    """The rates of one sex and kind of life, which may come in several parts, for different ages."""

    sex: str
    part: Part
    rates: pd.DataFrame


def read(document: Document) -> Reading:
    if "<XTbML" not in document.text[:2000]:
        return
    try:
        root = fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", document.text), forbid_dtd=True)
    except (ParseError, DefusedXmlException) as error:
        raise document.refusal(f"this is not plain, well-formed XML ({error}). Download the table again.") from None
    name, identity = text_of(root, "TableName"), text_of(root, "TableIdentity")
    table_id = f"xtbml-{slug(identity if identity.strip('0') else name)}"
    file = _File(table_id, name, text_of(root, "TableDescription"), text_of(root, "ContentType"))
    if not _KNOWN_CONTENT.search(file.content) or not root.findall("Table"):
        raise document.refusal(f'this XTbML file holds "{file.content}", not a life table or an improvement scale.')
    tables: list[_Table] = []
    positions_before = 0
    for part in map(Part.read, root.findall("Table")):
        records = json_records(document, part.values)
        records.lines += positions_before
        positions_before += len(records)
        if cause := why_unusable(part, name, file.is_scale):
            records.pass_over(np.ones(len(records), dtype=bool), None, cause)
        rates = _rates(records, file.is_scale)
        yield from records.rejections()
        if len(rates):
            _add(tables, _Table(sex_of(name, part.description, file.description) or "total", part, rates))
    yield from _doubts_about_sex(file, tables)
    yield from _improvements(file, tables) if file.is_scale else _life_tables(file, tables)


def _rates(records: Records, is_scale: bool) -> pd.DataFrame:
    age, year = ages_in(records, "age"), records.whole_numbers("year", 1700, 2300)
    rate = records.numbers("rate", -0.5, 0.5) if is_scale else records.numbers("rate", 0, 1)
    records.pass_over_missing("rate", rate)
    return pd.DataFrame({"age": age, "year": year, "rate": rate, "line": records.lines})[~records.faulty]


def _add(tables: list[_Table], new: _Table) -> None:
    """A part that only carries the last one on to older ages is more of the same table."""
    last = tables[-1] if tables else None
    if last and last.sex == new.sex and last.rates["age"].max() < new.rates["age"].min():
        last.rates = pd.concat([last.rates, new.rates])
    else:
        tables.append(new)


def _doubts_about_sex(file: _File, tables: list[_Table]) -> Reading:
    for table in tables:
        described = sex_named_in(table.part.description)
        if table.sex != "total" and described not in (None, table.sex):
            yield Notice(f"Its name says {table.sex} and its description says {described}. The name was believed.")
        texts = (file.name, table.part.description, file.description)
        if sex_of(*texts) is None and not _OF_EVERYONE.search(" ".join(texts)):
            yield Notice("It names no sex, so it serves for both.")


def _pair_key(file: _File, table: _Table, kind: str = "") -> str | None:
    """Where the name does not give the sex it may be a code, such as IM80, or be shared by many tables."""
    subject = file.name if sex_named_in(file.name) else re.sub(r"\(.*?\)", "", table.part.subject)
    return None if table.sex == "total" else slug(f"{file.content} {table.part.nation} {without_sex(subject)} {kind}")


def _improvements(file: _File, tables: list[_Table]) -> Reading:
    for table in tables:
        rates = table.rates.rename(columns={"rate": "improvement_rate"})
        if "Factors" in file.name and (rates["improvement_rate"] <= 0).mean() > 0.9:
            yield Notice("Its factors are changes in mortality, below zero for a fall, so their sign was turned.")
            rates["improvement_rate"] *= -1
        facts = {
            "scale_id": file.table_id,
            "scale_name": file.name,
            "sex": table.sex,
            "pair_key": _pair_key(file, table),
        }
        yield Rows("raw.improvements", rates.assign(**facts))


def _life_tables(file: _File, tables: list[_Table]) -> Reading:
    """Where a sex has several tables, each gets an id of its own, and the file's id goes to the usual one."""
    by_sex: dict[str, list[_Table]] = defaultdict(list)
    for table in tables:
        if (table.rates["age"].diff() > 1).sum() > 1:
            table.rates = _by_single_age(table.rates)
            yield Notice("The table is abridged: each band's probability was spread over its ages.", warns=False)
        by_sex[table.sex].append(table)
    for rivals in by_sex.values():
        yield _rows(file, _usual_table(rivals))
        if len(rivals) > 1:
            kinds = _kinds(rivals)
            yield from (_rows(file, table, kind) for table, kind in zip(rivals, kinds, strict=True))
            ids = ", ".join(f"{file.table_id}-{kind}" for kind in kinds)
            yield Notice(f"Its sub-tables are {ids}.", warns=False)


def _by_single_age(bands: pd.DataFrame) -> pd.DataFrame:
    """The last band is as wide as the one before, unless it closes the table."""
    widths = (-bands["age"].diff(-1)).ffill().mask(bands["rate"] == 1, 1).clip(lower=1).astype(int).to_numpy()
    ages = bands.assign(rate=yearly_probability(bands["rate"], widths)).iloc[np.repeat(np.arange(len(bands)), widths)]
    ages = ages.assign(age=ages["age"] + np.concatenate([np.arange(width) for width in widths]))
    return ages[ages["age"] <= HIGHEST_AGE]


def _usual_table(rivals: list[_Table]) -> _Table:
    """The first or, for a plan's members, employees until the healthy annuitants' rates begin."""
    first = rivals[0]
    annuitants = next((table for table in rivals[1:] if "healthy annuitant" in table.part.description.casefold()), None)
    if annuitants is None or "employee" not in first.part.description.casefold():
        return first
    younger = first.rates[first.rates["age"] < annuitants.rates["age"].min()]
    return _Table(first.sex, first.part, pd.concat([younger, annuitants.rates]))


def _kinds(rivals: list[_Table]) -> list[str]:
    """The words that tell each description from the others, or else its number."""
    words = [slug(table.part.subject).split("-") for table in rivals]
    kinds = ["-".join(word for word in own if not all(word in other for other in words)) for own in words]
    return kinds if all(kinds) and len(set(kinds)) == len(kinds) else [str(n + 1) for n in range(len(rivals))]


def _rows(file: _File, table: _Table, kind: str = "") -> Rows:
    country = None
    with suppress(Unreadable):
        country = parse_country(table.part.nation)
    vintage = re.search(r"(?<!\d)(1[89]|20)\d\d(?!\d)", file.name)
    frame = table.rates.rename(columns={"rate": "qx"}).assign(
        table_id=f"{file.table_id}-{kind}" if kind else file.table_id,
        table_name=table.part.subject if kind else file.name,
        sex=table.sex,
        country=country,
        year=table.rates["year"].fillna(int(vintage[0]) if vintage else np.nan).to_numpy(),
        projected=False,
        insured_lives=not _POPULATION_TABLE.search(file.content),
        pair_key=_pair_key(file, table, kind),
    )
    return Rows("raw.mortality", frame.reset_index(drop=True))


PUBLISHER = Publisher(
    name="xtbml",
    title="Tables in the Society of Actuaries' XTbML format",
    credit="The provider that each table names",
    citation="Tables in the Society of Actuaries' XTbML format, from the provider that each names",
    restriction="The terms of the table's provider are unknown.",
    rank=160,
    fills=("raw.mortality", "raw.improvements"),
    readers=(Reader(read, turn=70),),
)
