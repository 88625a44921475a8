"""The unit of each of a table's columns, from its header, its row of units, its title and its mapping."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import chain, islice

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.errors import PensionsError
from pension_warehouse.sources.cells.money_words import SCALE_NAMES, SCALES
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.units import FaintDoubt, Unit, read_header, read_title
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.records import Notice
from pension_warehouse.sources.own.headers import Header
from pension_warehouse.sources.own.scale_doubts import (
    LONGEST_QUOTED,
    Contents,
    exceptions,
    mention,
    other_scales,
    unknown_words,
)
from pension_warehouse.sources.own.surroundings import Surroundings

# Not as in "valued at 4.5%".
_SAYS_PER_CENT = re.compile(r"(?<!\d)(?<!\d )(?:%|\bper ?cent\b)", re.I)
_REMEDY = 'Say which in a mapping: scale = "units", "thousands", "millions", "billions" or the like.'
_CAVEAT = caveat("in_doubt", "the file may state a scale, such as thousands, that was not applied to the amounts.")


def column_units(
    header: Header, around: Surroundings, rows_state_units: bool, contents: Contents, place: str
) -> tuple[dict[str, Unit], list[Notice]]:
    layout, mapping = header.layout, header.mapping
    units = {name: _unit_of(texts, place, is_overruled=bool(mapping.scale)) for name, texts in around.headers.items()}
    says_per_cent = any(map(_SAYS_PER_CENT.search, around.titles))
    for name in units.keys() & set(layout.rates):
        units[name] = units[name]._replace(scale=None, currency=None, may_be_per_cent=says_per_cent)
    if "count" in units and units["count"].is_money:
        del units["count"]
    written = {name: texts[0] for name, texts in around.headers.items()}
    amounts = [name for name in layout.amounts if name in written]
    for name in amounts:
        if units[name].per_cent and layout.kind != "series":
            raise PensionsError(f"{place}, column {written[name]}: this is in per cent, and {name} is money.")
    if mapping.scale:
        scale, stated = SCALES[mapping.scale], {units[name].scale for name in amounts}
        for text in around.titles:
            with suppress(Unreadable):
                stated.add(read_title([text]).scale)
        overruled = [SCALE_NAMES[other] for other in stated if other and other != scale]
        notices = [
            Notice(f"The mapping's scale, {mapping.scale}, overrules the file's {other}.") for other in overruled
        ]
        if "count" in units and not units["count"].scale and (said := mention(around.titles, apart_from=[scale])):
            notices.append(
                Notice(f"The title {said}. Counts were read as they stand: only their header can scale them.")
            )
        return units | {name: units.get(name, Unit(name))._replace(scale=scale) for name in layout.amounts}, notices
    scaled = [name for name in (*amounts, "count") if name in units and units[name].scale]
    notices = [
        Notice(f"{written[name]} is read in {SCALE_NAMES[units[name].scale or 1]}.", warns=False) for name in scaled
    ]
    if not amounts or rows_state_units:
        return units, notices
    doubts: list[str] = []
    if unscaled := [name for name in amounts if name not in scaled]:
        title, doubts = _read_titles(header, around.titles, place)
        if title.scale:
            _refuse_whole_units(title.scale, [written[name] for name in unscaled if units[name].is_money], place)
            notices.append(Notice(f"Amounts are read in {SCALE_NAMES[title.scale]}, as the title says.", warns=False))
            units |= dict.fromkeys(unscaled, title)
            doubts += exceptions(around.titles) if len(unscaled) > 1 else []
        elif (silent := [name for name in unscaled if not units[name].is_money]) and set(scaled) & set(amounts):
            raise PensionsError(
                f"{place}: the column {written[scaled[0]]} states a scale, and {written[silent[0]]} states none. "
                f"Write it in both headers, or give the file a mapping with a scale."
            )
        elif said := mention(around.footnotes):
            raise PensionsError(f"{place}: a footnote {said}, and no header or title does. {_REMEDY}")
        elif not scaled:
            doubts += [
                f"The column {column.text}, which was not read, may give a scale"
                for column in header.unused
                if label(column.text) in ("units", "scale", "multiplier") or mention([column.text])
            ]
    applied = {units[name].scale or 1 for name in amounts}
    signs = chain(other_scales(around, applied), unknown_words(around, amounts, contents, applied != {1}))
    doubts = doubts or list(islice(signs, 1))
    read_as = " and ".join(SCALE_NAMES[scale] for scale in sorted(applied)).replace("units", "whole units")
    texts = (f"{doubt}. Amounts were read as {read_as}. {_REMEDY}" for doubt in dict.fromkeys(doubts))
    return units, notices + [Notice(text, caveat=_CAVEAT) for text in texts]


def _refuse_whole_units(title_scale: float, in_plain_money: list[str], place: str) -> None:
    if in_plain_money:
        raise PensionsError(
            f"{place}: the title says {SCALE_NAMES[title_scale]}, and the column {in_plain_money[0]} may be "
            f"in whole units. {_REMEDY}"
        )


def _unit_of(texts: list[str], place: str, is_overruled: bool) -> Unit:
    """The columns of a wide table must agree."""
    units = []
    for text in texts:
        try:
            unit = read_header(text)
        except Unreadable as doubt:
            if not is_overruled:
                raise PensionsError(f"{place}, column {text}: the header {doubt}. {_REMEDY}") from None
            unit = Unit(text)
        units.append(unit._replace(name="", per_cent=unit.per_cent or label(text).endswith("pct")))
        if units[-1] != units[0]:
            raise PensionsError(
                f"{place}: the columns {texts[0]} and {text} are in different units. "
                "Read them through two mappings, each of which names its columns by their letters."
            )
    return units[0]


def _read_titles(header: Header, titles: Collection[str], place: str) -> tuple[Unit, list[str]]:
    """A doubt refuses the file, unless it is faint or lies in a comment, which may only tell the figures' history."""
    try:
        title = read_title(titles)
    except Unreadable as doubt:
        outside_comments = [text for text in titles if not text.startswith("#")]
        if isinstance(doubt, FaintDoubt) or (len(outside_comments) < len(titles) and not mention(outside_comments)):
            return Unit(""), [f"The text above the header {doubt}"]
        quoted = next((text for text in titles if mention([text])), "")[:LONGEST_QUOTED]
        raise PensionsError(f'{place}: the title {doubt}: "{quoted}". {_REMEDY}') from None
    if title.scale and header.layout.kind == "members" and not title.is_money:
        raise PensionsError(
            f"{place}: the title says {SCALE_NAMES[title.scale]}, which may be of people or of money. "
            "Write it in the header of each column that it is meant for, and take it out of the title."
        )
    return title, []
