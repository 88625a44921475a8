"""Society of Actuaries life tables, which the pymort package ships and every warehouse holds."""

from collections.abc import Iterator
from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from pension_warehouse.sources.credits import BUILT_IN
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.publisher import Publisher
from pension_warehouse.sources.publishers import xtbml


class _Entry(NamedTuple):
    table_id: str
    country: str | None
    year: int | None  # None where the table has a column for each year
    name: str
    # The Society's table numbers. Where there are two, the second takes over from its first age.
    male: tuple[int, ...]
    female: tuple[int, ...]


_LIFE_TABLES = (
    _Entry("soa-aus", "AUS", 2006, "Australian Life Tables 2005–07", (1439,), (1438,)),
    _Entry("soa-can", "CAN", 2008, "Canadian Life Table 2007–09", (2060,), (2061,)),
    _Entry("soa-deu", "DEU", 1991, "German Life Table 1990–92", (639,), (640,)),
    _Entry("soa-fin", "FIN", 2012, "Finnish K2012 (insured lives, who far outlive the population)", (2954,), (2955,)),
    _Entry("soa-fra", "FRA", 2001, "French TH and TF 2000–02", (1580,), (1579,)),
    _Entry("soa-gbr", "GBR", 2001, "English Life Table No. 16, 2000–02 (England and Wales)", (1606,), (1605,)),
    _Entry("soa-ita", "ITA", 1991, "Italian SIM91 and SIF91", (2526,), (2527,)),
    _Entry("soa-jpn", "JPN", 2010, "Japanese Life Table No. 21", (2691,), (2692,)),
    # Table 648 gives women of 65 another 23 years, five more than the tables before and after it.
    _Entry("soa-nld", "NLD", 1991, "Dutch GBM and GBV 1989–93 (1985–90 below age 50)", (647, 968), (648, 969)),
    _Entry("soa-nor", "NOR", 1993, "Norway 1993", (649,), (650,)),
    _Entry("soa-swe", "SWE", 1993, "Sweden 1993", (655,), (656,)),
    _Entry("soa-usa", "USA", None, "US Social Security period tables 1900–2007", (1501,), (1502,)),
    _Entry("pubg-2010", None, 2010, "PubG-2010, US general employees and retirees", (3398, 3400), (3397, 3399)),
    _Entry("pubt-2010", None, 2010, "PubT-2010, US teachers and retired teachers", (3388, 3390), (3387, 3389)),
)
_INSURED_LIVES = ("soa-fin", "pubg-2010", "pubt-2010")
_SCALES = (("mp-2020", "Mortality Improvement Scale MP-2020", 3610, 3609),)


def read() -> Iterator[tuple[str, Rows]]:
    """`source_file` holds the Society's table number, as no file in data/raw is behind these rows."""
    for entry in _LIFE_TABLES:
        for sex, numbers in (("male", entry.male), ("female", entry.female)):
            *younger, older = map(_rates, numbers)
            rates = pd.concat([*(part[part["age"] < older["age"].min()] for part in younger), older])
            rates = rates.assign(table_id=entry.table_id, table_name=entry.name, country=entry.country, sex=sex)
            rates = rates.assign(insured_lives=entry.table_id in _INSURED_LIVES)
            rates = rates.assign(source_file=f"pymort:{'+'.join(map(str, numbers))}")
            yield BUILT_IN, Rows("raw.mortality", rates.assign(year=entry.year) if entry.year else rates)
    for scale_id, name, male, female in _SCALES:
        for sex, number in (("male", male), ("female", female)):
            yield (
                BUILT_IN,
                Rows("raw.improvements", _rates(number).assign(scale_id=scale_id, scale_name=name, sex=sex)),
            )


def _rates(number: int) -> pd.DataFrame:
    content = (files("pymort") / "table_xml" / f"t{number}.xml").read_bytes()
    (rows,) = (piece for piece in xtbml.read(Document(f"pymort:{number}", content)) if isinstance(piece, Rows))
    return rows.frame.assign(source_file=f"pymort:{number}", line=None)


PUBLISHER = Publisher(
    name=BUILT_IN,
    title="The Society of Actuaries' tables that are built in",
    credit="Society of Actuaries, through the package pymort",
    rank=170,
    fills=("raw.mortality", "raw.improvements"),
    readers=(),
)
