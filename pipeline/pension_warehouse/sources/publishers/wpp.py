"""The UN's World Population Prospects as its R packages hold it: population in thousands, and death rates, by age band.

The files name neither their revision nor their sex, so the path must: `wpp2019/popM.txt`.
"""

import re
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import death_probability
from pension_warehouse.catalog.glossary import HIGHEST_AGE
from pension_warehouse.sources.cells.country_groups import is_un_group
from pension_warehouse.sources.cells.places import parse_numeric_country
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.files.records import Reading, Records, Rows
from pension_warehouse.sources.files.tables import find_records
from pension_warehouse.sources.publishers.life_table_rows import sex_named_in
from pension_warehouse.sources.publishers.statistics import pass_over_groups

_OPEN_AGE = 100
_PERIOD = re.compile(r"\d{4}(-\d{4})?")
_FILE_NAME = re.compile(
    r"(?P<kind>pop|mx)(?P<sex>[MF](?!T|ale|emale)|B(?=proj|oth|[^a-zA-Z]|$))?"
    r".*?(?:proj(?P<variant>Low|High|80[lu]|95[lu]))?(?:\.|$)"
)
_SEXES = {"M": "male", "F": "female", "B": "total"}


def read(document: Document) -> Reading:
    wide = find_records(document, "country_code", "age")
    periods = [str(name) for name in wide.cells if _PERIOD.fullmatch(str(name))] if wide is not None else []
    if wide is None or not periods:
        return
    path = PurePosixPath(document.name)
    named = _FILE_NAME.search(path.name)
    if not named:
        raise document.refusal(
            "a UN file does not say what it counts, so its path must, and only population (pop) and death rates (mx) "
            "are read. If it holds one of those, give it the UN's name, such as popM.txt or mxF.txt. If not, move it "
            "out of data/raw."
        )
    sex = _SEXES.get(named["sex"]) or sex_named_in(path.stem.replace("_", " "))
    if not sex:
        raise document.refusal(
            f"a UN file does not say which sex it is for, so its path must. Begin its name with {named['kind']}M for "
            f"men, {named['kind']}F for women or {named['kind']}B for both."
        )
    year = revision_in(document.name)
    if not year:
        raise document.refusal(
            "a UN file does not say which revision it is, so its path must. Put it in a folder such as wpp2019."
        )
    pass_over_groups(wide, "country_code", is_un_group)
    country = pd.Series(wide.parsed("country_code", parse_numeric_country), dtype="str")
    ages = wide.text("age").str.extract(r"^(\d{1,3})(?:-(\d{1,3})|(\+))?$")
    first = ages[0].astype(float)
    wide.fault(country.isna() | ~(first <= HIGHEST_AGE), None, "the row has no country code or no age band")
    if named["kind"] == "mx":
        yield from _death_rates(wide, periods, country, first, f"wpp{year}", sex, year)
        return
    last = ages[1].astype(float).fillna(first).where(ages[2].isna())
    # From 2022 the open band is a plain 100.
    last = last.mask((first == _OPEN_AGE) & (last == _OPEN_AGE) & bool(first.max() == _OPEN_AGE))
    wide.fault((last < first) | (last > HIGHEST_AGE), "age", "is not an age band")
    records = wide.melt(periods, {"country": country, "age_from": first, "age_to": last})
    counted_in = records.cells["heading"].str[:4].astype(int)
    yield from records.emit(
        "raw.population",
        source=f"wpp{year}" + (f"-{named['variant'].lower()}" if named["variant"] else ""),
        **{name: records.cells[name] for name in ("country", "age_from", "age_to")},
        sex=sex,
        year=counted_in,
        persons=np.round(records.numbers("value", 0, 1e8) * 1000, 3),
        projected=counted_in > last_estimate(year),
        counted_on="31 December" if year >= 2022 else "1 July",
    )


def revision_in(path: str) -> int | None:
    found = re.findall(r"wpp[-_ ]?(\d{4})|(?:^|/)(\d{4})(?=/)", path, re.I)
    named = [revision for revision, _ in found if revision] or [folder for _, folder in found]
    return int(named[-1]) if named else None


def last_estimate(revision: int) -> int:
    """Until 2022 estimates ran to the nearest fifth year: 2010 in the 2012 revision, and 2020 in that of 2019."""
    return revision - 1 if revision >= 2022 else (revision + 1) // 5 * 5


def _death_rates(
    wide: Records,
    periods: list[str],
    country: "pd.Series[str]",
    first: "pd.Series[float]",
    source: str,
    sex: str,
    revision: int,
) -> Reading:
    """Each band's death rate holds at every single age in it. A band ends where the next begins."""
    starts = np.unique(first[~wide.faulty])
    width = first.map(dict(zip(starts, [*np.diff(starts), 1], strict=False)))
    records = wide.melt(periods, {"country": country, "first": first, "width": width})
    ends = records.cells["heading"].str[-4:].astype(int)
    pieces = records.emit(
        "raw.mortality",
        table_id=f"{source}-" + records.cells["country"].str.lower(),
        table_name=f"UN World Population Prospects {revision}",
        country=records.cells["country"],
        sex=sex,
        year=(records.cells["heading"].str[:4].astype(int) + ends) // 2,
        age=records.cells["first"],
        qx=death_probability(records.numbers("value", 0, 10).clip(0)),
        projected=ends > last_estimate(revision),
    )
    return by_single_age(pieces, records.cells["width"])


def by_single_age(pieces: Reading, band_widths: "pd.Series[float]") -> Reading:
    """Repeat each row of a life table at every age in its band."""
    for piece in pieces:
        if isinstance(piece, Rows) and piece.table == "raw.mortality":
            widths = np.asarray(band_widths[piece.frame.index], dtype=np.int64)
            single = piece.frame.iloc[np.repeat(np.arange(len(widths)), widths)].reset_index(drop=True)
            years_into_band = np.arange(len(single)) - np.repeat(widths.cumsum() - widths, widths)
            yield Rows(piece.table, single.assign(age=single["age"] + years_into_band))
        else:
            yield piece
