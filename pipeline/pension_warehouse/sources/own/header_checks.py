"""What is wrong with a mapping or a header, or should be said of it."""

import re
from collections import Counter

from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.settings.inputs import InputMapping
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.records import Notice, Reading
from pension_warehouse.sources.own.header_rows import Column
from pension_warehouse.sources.own.headers import Header
from pension_warehouse.sources.own.layout import YEARLY_AMOUNTS, Layout
from pension_warehouse.sources.own.usual_names import usual_column
from pension_warehouse.sources.own.wide_headers import headed_columns

PLACEHOLDER = "?"


def check_mapping(layout: Layout, mapping: InputMapping, place: str) -> None:
    for name in (*mapping.columns, *mapping.values, *mapping.names_across):
        if name not in layout.names:
            hint = ' Write scale = "millions" instead.' if name == "unit" and layout.amounts else ""
            side = (
                "Under across, both names are ours"
                if name in mapping.names_across
                else "Our name goes to the left of the = sign"
            )
            raise PensionsError(
                f"{place}: its mapping in pensions.toml names {name}, and a {layout.name} file has no such column. "
                f"{side}.{hint or suggest(name, layout.names)}"
            )
    for name, value in (mapping.values | {name: given[0] for name, given in mapping.columns.items()}).items():
        if value == PLACEHOLDER:
            raise PensionsError(f'{place}: its mapping in pensions.toml still has {name} = "?". Fill it in.')
    if mapping.scale and not layout.amounts:
        raise PensionsError(f"{place}: its mapping gives a scale, and a {layout.name} file holds no amounts.")
    if mapping.amounts_per and not set(YEARLY_AMOUNTS) & set(layout.amounts):
        raise PensionsError(f"{place}: its mapping gives amounts_per, which is for plans, members and cash flows.")
    for name in mapping.names_with_periods:
        if name not in (yearly := [each for each in YEARLY_AMOUNTS if each in layout.amounts]):
            raise PensionsError(f"{place}: its mapping names {name} under amounts_per. Write {' or '.join(yearly)}.")


def check_header(header: Header, place: str) -> Reading:
    yield from _repeated_columns(header, place)
    yield from _wide_columns(header, place)
    yield from _totals_of_members(header)
    layout, is_mapped = header.layout, bool(header.mapping.columns)
    ours = layout.columns()
    for column in header.unused:
        if (name := ours.get(label(column.text), "")) in header.mapping.values:
            yield Notice(f"The mapping's value for {name} takes the place of the file's own column {column.text}.")
    unused = [column for column in header.unused if label(column.text) not in ours]
    for column in unused:
        if not is_mapped and not header.wide and (near := layout.meant_by(column.text, header.present)):
            raise PensionsError(
                f"{place}, column {column.text}: a {layout.name} file has no such column. "
                f"Write {near} if you mean that, or else a name less like it."
            )
    if unused:
        names = ", ".join(column.name for column in unused)
        yield Notice(f"A {layout.name} file has no use for these columns, which were not read: {names}.", not is_mapped)
    for column in unused:
        if (name := label(column.text)) in layout.only_if_mapped and name not in header.present:
            remedy = f'columns = {{ {name} = "{column.text}" }}'
            yield Notice(f"To have {column.text} read, name it in a mapping: {remedy}.", not is_mapped)
        if (meant := usual_column(layout, column.text)) in layout.amounts and meant not in header.present:
            yield Notice(
                f'If {column.text} holds {meant}, say so in a mapping: columns = {{ {meant} = "{column.text}" }}.'
            )


def _totals_of_members(header: Header) -> Reading:
    for name in header.layout.amounts if "count" in header.present else ():
        for column in header.columns_of(name):
            if re.search(r"(?i)total|aggregate|payroll|\bsum\b", f"{column.group} {column.text}"):
                yield Notice(
                    f"{column.text} was read as one member's {name}. If it is the whole row's, divide it by count."
                )


def _letters(columns: list[Column]) -> str:
    return " and ".join(column.letter for column in columns)


def _repeated_columns(header: Header, place: str) -> Reading:
    for name, columns in header.repeated.items():
        choice = f'columns = {{ {name} = "{columns[0].letter}" }}'
        remedy = f"Remove or rename one, or choose by its letter in a mapping: {choice}."
        if name not in header.layout.lenient:
            raise PensionsError(f"{place}: the column {name} appears twice, in {_letters(columns)}. {remedy}")
        yield Notice(f"The column {name} appears twice, and only one was read. {remedy}")
    yield from about_named_columns(header)


def about_named_columns(header: Header) -> Reading:
    """Which column a mapping's name was taken to mean, where it is a letter or several columns have it."""
    row = header.row
    for name, chosen in header.named.items():
        if len(rivals := row.headed(name)) > 1:
            blocks = {row.block_of(column) for column in header.used}
            is_settled = len(blocks) == 1 and sum(row.block_of(column) in blocks for column in rivals) == 1
            yield Notice(
                f"{name} heads the columns {_letters(rivals)}, and {chosen.letter} was read. "
                "A mapping may name a column by its letter.",
                warns=not is_settled,
            )
        elif chosen.text and not rivals:
            yield Notice(f"Column {name} is the one headed {chosen.text}.", warns=False)


def _wide_columns(header: Header, place: str) -> Reading:
    for name, found in header.wide.items():
        key, times = Counter(each.key for each in found).most_common(1)[0]
        if times > 1:
            alike = [each.column for each in found if each.key == key]
            raise PensionsError(
                f"{place}: the columns {_letters(alike)} are all headed {alike[0].text}. Choose those of {name} by "
                f'their letters in its mapping, as in columns = {{ {name} = "B:F" }}.'
            )
        first, last = found[0].column, found[-1].column
        yield Notice(f"{name} is read across {len(found)} columns, from {first.name} to {last.name}.", warns=False)
    keys = {each.key for found in header.wide.values() for each in found}
    for heading in header.mapping.across if not header.mapping.columns.keys() & header.wide.keys() else ():
        if others := [each for each in headed_columns(header.row, heading, header.used) if each.key not in keys]:
            yield Notice(f"The column {others[0].column.name} was not read, though its {heading} is in no other.")
    for name in header.sources if header.wide else ():
        if name in header.layout.amounts and max(map(len, header.wide.values())) > 1:
            heading = header.mapping.names_across[0]
            yield Notice(f"The table has one column for {name}, which was taken to hold for every {heading}.")
