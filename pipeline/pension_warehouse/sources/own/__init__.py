"""Users' own files, recognised by their columns or read through a mapping."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pension_warehouse.errors import PensionsError, locate, suggest
from pension_warehouse.sources.credits import USER
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Notice, Reading
from pension_warehouse.sources.files.tables import parquet_header, parquet_records, sheet_records
from pension_warehouse.sources.own import headers, suggestions
from pension_warehouse.sources.own.cash_flows import CASH_FLOWS
from pension_warehouse.sources.own.corrections import CORRECTIONS
from pension_warehouse.sources.own.decrements import DECREMENTS
from pension_warehouse.sources.own.headers import Header
from pension_warehouse.sources.own.layout import Layout
from pension_warehouse.sources.own.life_tables import BARE_LIFE_TABLE, LIFE_TABLE, LIFE_TABLE_BY_SEX
from pension_warehouse.sources.own.members import MEMBERS
from pension_warehouse.sources.own.plans import PLANS
from pension_warehouse.sources.own.rates import RATES
from pension_warehouse.sources.own.series import SERIES
from pension_warehouse.sources.own.tables import read_table
from pension_warehouse.sources.publisher import Publisher, Reader

LAYOUTS = (PLANS, CASH_FLOWS, MEMBERS, RATES, LIFE_TABLE, SERIES, CORRECTIONS, LIFE_TABLE_BY_SEX, DECREMENTS)


class DoesNotFit(PensionsError):
    """A file lacks the columns that its mapping needs. In an archive, another member may have them."""


class _Table(NamedTuple):
    """`sheet` is None for a Parquet file, and `at` is the header's index."""

    sheet: Sheet | None
    at: int
    header: Header

    def place(self, document: Document) -> str:
        return locate(document.name, self.at + 1, sheet=self.sheet.name) if self.sheet else locate(document.name)


def read(document: Document) -> Reading:
    """Read each sheet that is in one of the layouts. Without a mapping, yields nothing if none is."""
    is_mapped = document.mapping.is_for_own_table
    tables = _best_tables(document, _layouts_for(document) if is_mapped else LAYOUTS)
    if is_mapped and not any(table.header.is_complete for table in tables):
        raise _does_not_fit(document, tables)
    yield from _read_tables(document, tables)


def read_bare_life_table(document: Document) -> Reading:
    return _read_tables(document, _best_tables(document, [BARE_LIFE_TABLE]))


def _layouts_for(document: Document) -> list[Layout]:
    mapping = document.mapping
    named = {*mapping.columns, *mapping.values}
    of_kind = [layout for layout in (*LAYOUTS, BARE_LIFE_TABLE) if mapping.kind in (None, layout.kind)]
    able = [layout for layout in of_kind if named <= set(layout.names)]
    layouts = able or [max(of_kind, key=lambda layout: len(named & set(layout.names)))]
    headers.check_mapping(layouts[0], mapping, locate(document.name))
    return layouts


def _candidates(document: Document, layouts: Sequence[Layout]) -> Iterator[list[_Table]]:
    """For each sheet, every row that might be its header, taken as every layout."""
    heads = [(None, [parquet_header(document)])] if document.is_parquet else [(s, s.head) for s in document.sheets]
    for sheet, rows in heads:
        tables = [
            _Table(sheet, at, headers.read_as(layout, row, document.mapping))
            for at, row in enumerate(rows)
            if any(map(_has_letter, row))
            for layout in layouts
        ]
        if tables:
            yield tables


def _has_letter(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _best_tables(document: Document, layouts: Sequence[Layout]) -> list[_Table]:
    return [max(tables, key=lambda table: table.header.fit) for tables in _candidates(document, layouts)]


def _read_tables(document: Document, tables: list[_Table]) -> Reading:
    complete = [table for table in tables if table.header.is_complete]
    if not complete:
        return
    for table in complete if document.is_workbook else complete[:1]:
        yield from _read_table(document, table)
    for table in tables if document.is_workbook else ():
        if table.sheet and not table.header.is_complete:
            if suggestions.guess(table.header).is_attempt and not document.mapping.is_for_own_table:
                raise _nearly_ours(document, table)
            yield Notice(f"Sheet {table.sheet.name} is in no known layout and was not read.")
    if document.guessed_code_page:
        yield Notice(
            f"The text was taken to be in code page {document.guessed_code_page}; check accented names. "
            "A mapping's encoding settles it."
        )


def _read_table(document: Document, table: _Table) -> Reading:
    header, place = table.header, table.place(document)
    yield from headers.check(header, place)
    if table.sheet is None:
        yield from read_table(header, parquet_records(document, header.used), None, place)
        return
    # The first column is read whatever it holds, as totals and footnotes are labelled there.
    first = header.cells[0] or " "
    names = [first, *(cell if cell in header.used else "" for cell in header.cells[1:])]
    records = sheet_records(document, table.sheet, table.at, names=names, is_own=True)
    yield from read_table(header, [records], table.sheet.head[: table.at], place)


def diagnose(document: Document) -> PensionsError | None:
    """What an unrecognised file lacks, if it comes close to a layout."""
    tables = [table for tables in _candidates(document, LAYOUTS) for table in tables]
    best = max(tables, key=lambda table: suggestions.guess(table.header).strength, default=None)
    return _nearly_ours(document, best) if best and suggestions.guess(best.header).is_near else None


def _nearly_ours(document: Document, table: _Table) -> PensionsError:
    header, sheet = table.header, table.sheet
    rows = sheet.head[table.at + 1 :] if sheet else []
    mapping = suggestions.mapping_text(suggestions.guess(header), document.name, sheet.name if sheet else None, rows)
    return PensionsError(
        f"{table.place(document)}: this looks like a {header.layout.name} file, but it has no column "
        f"{' or '.join(header.layout.lacks(header.present))}. Rename its columns, or check this mapping and add it "
        f"to pensions.toml:\n\n{mapping}\n"
    )


def _does_not_fit(document: Document, tables: list[_Table]) -> DoesNotFit:
    if not tables:
        return DoesNotFit(f"{locate(document.name)}: it has a mapping in pensions.toml, but holds no table.")
    table = max(tables, key=lambda table: table.header.fit)
    header, cells = table.header, [cell for cell in table.header.cells if cell]
    if header.unfound:
        missing = header.unfound[0]
        offer = suggest(missing, cells) or f" Its columns are {', '.join(cells)[:300]}."
        cause = f'its mapping in pensions.toml names the column "{missing}", which it does not have.{offer}'
    else:
        lacking = " or ".join(header.layout.lacks(header.present)) or "of ours"
        cause = f"it has no column {lacking}, which a {header.layout.name} file needs. Add that to its mapping."
    return DoesNotFit(f"{table.place(document)}: {cause}")


PUBLISHER = Publisher(
    name=USER,
    title="Your own files, and the made-up examples",
    credit="Your own files, and the made-up examples",
    rank=10,
    fills=(
        "raw.plans",
        "raw.corrections",
        "raw.cash_flows",
        "raw.members",
        "raw.decrements",
        "raw.rates",
        "raw.mortality",
        "raw.series",
    ),
    # A bare life table has so little to know it by that every other reader comes first.
    readers=(Reader(read, turn=40), Reader(read_bare_life_table, turn=1000)),
    advice="The marts take yearly values of gdp, with its currency, explicit_debt_pct_gdp, cds_bp, and the series in "
    "docs/methods/country-outlook.md and docs/methods/national-schemes.md.",
)
