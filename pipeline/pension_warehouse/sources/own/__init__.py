"""Users' own files, recognised by their columns or read through a mapping."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pension_warehouse.errors import PensionsError, locate, suggest
from pension_warehouse.sources.credits import USER
from pension_warehouse.sources.files.document import Document, Sheet
from pension_warehouse.sources.files.records import Notice, Reading
from pension_warehouse.sources.files.tables import parquet_header, parquet_records, sheet_records
from pension_warehouse.sources.files.workbooks import cautions
from pension_warehouse.sources.files.workbooks.shown import shown_sheets
from pension_warehouse.sources.own import headers, suggestions, wide_suggestions
from pension_warehouse.sources.own.cash_flows import CASH_FLOWS
from pension_warehouse.sources.own.corrections import CORRECTIONS
from pension_warehouse.sources.own.decrements import DECREMENTS
from pension_warehouse.sources.own.header_checks import check_header, check_mapping
from pension_warehouse.sources.own.header_rows import header_row, header_rows
from pension_warehouse.sources.own.headers import Header
from pension_warehouse.sources.own.layout import REMARKS, Layout
from pension_warehouse.sources.own.life_tables import BARE_LIFE_TABLE, LIFE_TABLE, LIFE_TABLE_BY_SEX
from pension_warehouse.sources.own.members import MEMBERS
from pension_warehouse.sources.own.plans import PLANS
from pension_warehouse.sources.own.rates import RATES
from pension_warehouse.sources.own.series import SERIES
from pension_warehouse.sources.own.surroundings import stray_texts
from pension_warehouse.sources.own.tables import read_table
from pension_warehouse.sources.publisher import Publisher, Reader

LAYOUTS = (PLANS, CASH_FLOWS, MEMBERS, RATES, LIFE_TABLE, SERIES, CORRECTIONS, LIFE_TABLE_BY_SEX, DECREMENTS)


class DoesNotFit(PensionsError):
    """A file lacks the columns that its mapping needs. In an archive, another member may have them."""


class _Table(NamedTuple):
    """`sheet` is None for a Parquet file."""

    sheet: Sheet | None
    header: Header

    def place(self, document: Document) -> str:
        line = self.header.row.at + 1
        return locate(document.name, line, sheet=self.sheet.name) if self.sheet else locate(document.name)

    @property
    def first_rows(self) -> list[list[str]]:
        return self.sheet.head[self.header.row.at + 1 :] if self.sheet else []

    def mapping_text(self, document: Document, guessed: suggestions.Guess) -> str:
        return suggestions.mapping_text(
            guessed, document.name, self.sheet.name if self.sheet else None, self.first_rows
        )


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
    named = {*mapping.columns, *mapping.values, *mapping.names_across, *mapping.names_with_periods}
    of_kind = [layout for layout in (*LAYOUTS, BARE_LIFE_TABLE) if mapping.kind in (None, layout.kind)]
    able = [layout for layout in of_kind if named <= set(layout.names)]
    layouts = able or [max(of_kind, key=lambda layout: len(named & set(layout.names)))]
    check_mapping(layouts[0], mapping, locate(document.name))
    return layouts


def _candidates(
    document: Document, sheets: Sequence[Sheet], layouts: Sequence[Layout], may_be_wide: bool
) -> Iterator[list[_Table]]:
    """For each sheet, every row that might be its header, taken as every layout."""
    for sheet in [None] if document.is_parquet else sheets:
        rows = header_rows(sheet, may_be_wide) if sheet else [header_row(parquet_header(document))]
        if tables := [
            _Table(sheet, headers.read_as(layout, row, document.mapping)) for row in rows for layout in layouts
        ]:
            yield tables


def _best_tables(document: Document, layouts: Sequence[Layout]) -> list[_Table]:
    """A workbook is read as it is shown only if it may be a user's, as that is too slow for publishers' large ones."""

    def best_of(sheets: Sequence[Sheet]) -> list[_Table]:
        candidates = _candidates(document, sheets, layouts, bool(document.mapping.across))
        return [max(tables, key=lambda table: table.header.fit) for tables in candidates]

    if document.mapping.is_for_own_table:
        return best_of(shown_sheets(document))
    tables = best_of(document.sheets)
    if document.is_workbook and any(suggestions.guess(table.header).is_attempt for table in tables):
        return best_of(shown_sheets(document))
    return tables


def _read_tables(document: Document, tables: list[_Table]) -> Reading:
    complete = [table for table in tables if table.header.is_complete]
    if not complete:
        return
    for table in complete if document.is_workbook else complete[:1]:
        yield from _read_table(document, table)
    for table in tables if document.is_workbook else ():
        if table.sheet and not table.header.is_complete:
            if suggestions.guess(table.header).is_attempt and not document.mapping.is_for_own_table:
                raise _as_wide(document, [table]) or _nearly_ours(document, table)
            yield Notice(f"Sheet {table.sheet.name} is in no known layout and was not read.")
    yield from about_document(document, [table.sheet for table in complete if table.sheet])


def about_document(document: Document, sheets_read: Sequence[Sheet]) -> Reading:
    yield from cautions.hidden_sheets(document, sheets_read)
    if document.guessed_code_page:
        yield Notice(
            f"The text was taken to be in code page {document.guessed_code_page}; check accented names. "
            "A mapping's encoding settles it."
        )


def _read_table(document: Document, table: _Table) -> Reading:
    (sheet, header), place = table, table.place(document)
    yield from check_header(header, place)
    if sheet is None:
        batches = parquet_records(document, [column.text for column in header.used])
        yield from read_table(header, batches, place, None)
        return
    # The first column is read whatever it holds, as totals and footnotes are labelled there.
    wanted = {*header.used, header.row.first}
    names = [column.name if column in wanted else "" for column in header.row.columns]
    records = sheet_records(document, sheet, header.row.at, names=names, is_own=True)
    remarks = [column for name in REMARKS for column in header.columns_of(name)]
    cautions.refuse_uncalculated(records, [column.name for column in header.used if column not in remarks])
    positions = [column.position for name in header.layout.amounts for column in header.columns_of(name)]
    records.comments = [*records.comments, *sheet.labels_outside_cells(positions)]
    summed = ["count"] if header.layout.kind == "members" else header.layout.amounts
    yield from cautions.following(
        read_table(header, [records], place, stray_texts(document, sheet, header)),
        sheet,
        header.row.at,
        records,
        {column.position: column.name for column in header.read},
        {column.position for name in summed for column in header.columns_of(name)},
    )


def diagnose(document: Document) -> PensionsError | None:
    """What an unrecognised file lacks, if it comes close to a layout."""
    sheets = shown_sheets(document)
    tables = [table for found in _candidates(document, sheets, LAYOUTS, may_be_wide=True) for table in found]
    if as_wide := _as_wide(document, tables):
        return as_wide
    best = max(tables, key=lambda table: suggestions.guess(table.header).strength, default=None)
    return _nearly_ours(document, best) if best and suggestions.guess(best.header).is_near else None


def _as_wide(document: Document, tables: Sequence[_Table]) -> DoesNotFit | None:
    guesses = [
        (table, guessed) for table in tables if (guessed := wide_suggestions.guess(table.header, table.first_rows))
    ]
    if not guesses:
        return None
    table, guessed = max(guesses, key=lambda found: found[1].strength)
    return DoesNotFit(
        f"{table.place(document)}: this looks like a wide table of {table.header.layout.name}, with a column for each "
        f"{next(iter(guessed.across))}. Check this mapping and add it to pensions.toml:"
        f"\n\n{table.mapping_text(document, guessed)}\n"
    )


def _nearly_ours(document: Document, table: _Table) -> PensionsError:
    header = table.header
    return PensionsError(
        f"{table.place(document)}: this looks like a {header.layout.name} file, but it has no column "
        f"{' or '.join(header.layout.lacks(header.present))}. Rename its columns, or check this mapping and add it "
        f"to pensions.toml:\n\n{table.mapping_text(document, suggestions.guess(header))}\n"
    )


def lacks_a_column(header: Header, place: str) -> DoesNotFit:
    missing, cells = header.unfound[0], [column.text for column in header.row.columns if column.text]
    offer = suggest(missing, cells) or f" Its columns are {', '.join(cells)[:300]}."
    return DoesNotFit(
        f'{place}: its mapping in pensions.toml names the column "{missing}", which it does not have.{offer}'
    )


def _does_not_fit(document: Document, tables: list[_Table]) -> DoesNotFit:
    if not tables:
        return DoesNotFit(
            f"{locate(document.name)}: it has a mapping in pensions.toml, but holds no table with a row of headers."
        )
    table = max(tables, key=lambda table: table.header.fit)
    header = table.header
    lacking = header.layout.lacks(header.present)
    if header.unfound:
        return lacks_a_column(header, table.place(document))
    if document.mapping.across and not (lacking and set(document.mapping.names_across) <= header.present):
        rows = [row for each in tables if each.sheet for row in header_rows(each.sheet, True)] or [header.row]
        return DoesNotFit(f"{locate(document.name)}: {wide_suggestions.why_not_across(rows, document.mapping)}")
    if lacking and not header.wide and (as_wide := _as_wide(document, tables)):
        return as_wide
    if lacking or not header.used:
        cause = (
            f"it has no column {' or '.join(lacking) or 'of ours'}, which a {header.layout.name} file needs. "
            "Add that to its mapping."
        )
    else:
        cause = "its mapping names columns by their letters, and it has no row of headers above the figures. Add one."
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
        "raw.region_series",
    ),
    # A bare life table has so little to know it by that every other reader comes first.
    readers=(Reader(read, turn=40), Reader(read_bare_life_table, turn=1000)),
    advice="The marts take yearly values of gdp, with its currency, explicit_debt_pct_gdp, cds_bp, and the series in "
    "docs/methods/country-outlook.md and docs/methods/national-schemes.md.",
)
