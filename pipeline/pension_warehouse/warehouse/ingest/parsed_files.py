"""One input as read: a Parquet file for each raw table, and a summary, in a folder of the cache."""

import json
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TypedDict

import pyarrow as pa
import pyarrow.parquet as pq

from pension_warehouse import operating_system
from pension_warehouse.catalog.glossary import GLOSSARY_FILE
from pension_warehouse.catalog.raw import IDENTITY
from pension_warehouse.catalog.sql_files import shipped_table
from pension_warehouse.errors import PensionsError, TransientError, locate
from pension_warehouse.sources import feeds, stated_dates
from pension_warehouse.sources.credits import BUILT_IN, USER
from pension_warehouse.sources.files.records import REJECTIONS, Notice, Rows
from pension_warehouse.sources.own import any_table
from pension_warehouse.sources.readers import Piece, Skipped, read_file, refusing_the_unforeseen
from pension_warehouse.sources.registry import MODULES
from pension_warehouse.warehouse.graph.versions import code_version, digest, library_versions
from pension_warehouse.warehouse.ingest.frames import arrow_schema, to_arrow
from pension_warehouse.warehouse.ingest.snapshot import Input
from pension_warehouse.workspace import SQL, checksum

_SUMMARY = "summary.json"
_EVERY_READER = "*"
_READER_MODULES = tuple(f"pension_warehouse.sources.{name}" for name in ("registry", "publishers", "own", "simulated"))


@cache
def reading_version() -> str:
    """Of what all readers share, and of the columns that they fill."""
    columns = [repr(shipped_table(path.stem).columns) for path in sorted(SQL.glob("*/raw.*.sql"))]
    return digest(code_version(__name__, apart_from=_READER_MODULES), columns, checksum(GLOSSARY_FILE))


@cache
def reader_version(publisher: str) -> str:
    """Of one publisher's readers, so that a change to them reads no other's files again."""
    modules = [module for name, module in MODULES.items() if publisher in (name, _EVERY_READER)]
    modules += [any_table.__name__] if publisher in (USER, _EVERY_READER) else []
    return digest(code_version(*modules), library_versions(["pymort"] if publisher == BUILT_IN else []))


class StoredPart(TypedDict):
    """A `TablePart`, less its rows. Those are in the Parquet file of the name `key`."""

    table: str
    key: str
    place: str
    part: str | None
    holds: dict[str, str]
    headers: dict[str, str]


def written_name(column: str) -> str:
    """In a stored part, that of the column's cells as text. No column's own name has a space."""
    return f"{column} as written"


@dataclass
class ParsedFile:
    """What one input gave: a Parquet file in `folder` for each raw table or part that is named in `checksums`."""

    folder: Path
    publishers: list[str] = field(default_factory=list)
    rows: dict[str, int] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    skipped_because: str | None = None
    # What orders it among other editions.
    stated_on: str | None = None
    last_period: str = ""
    subjects: list[str] = field(default_factory=list)
    # By publisher: the version of the readers that made this.
    readers: dict[str, str] = field(default_factory=dict)
    # Of the user's own tables.
    table_parts: list[StoredPart] = field(default_factory=list)
    # Of the rows that were set aside.
    rows_wrong: int = 0

    def file(self, table_name: str) -> Path:
        return self.folder / f"{table_name}.parquet"

    def store_part(self, piece: any_table.TablePart) -> None:
        """Each has a file of its own, since the parts of one table may differ in their types."""
        key = f"part_{len(self.table_parts)}"
        rows = pa.Table.from_pandas(piece.frame, preserve_index=False)
        for column, cells in piece.as_written.items():
            rows = rows.append_column(written_name(column), cells)
        pq.write_table(rows, self.file(key))
        self.publishers, self.rows[key] = sorted({*self.publishers, USER}), len(rows)
        self.table_parts.append(
            StoredPart(
                table=piece.table, key=key, place=piece.place, part=piece.part, holds=piece.holds, headers=piece.headers
            )
        )

    def take_note_of(self, publisher: str, piece: Rows | Notice) -> None:
        self.publishers = sorted({*self.publishers, publisher})
        if isinstance(piece, Notice):
            (self.warnings if piece.warns else self.remarks).append(piece.text)
            return
        frame = piece.frame
        self.rows[piece.table] = self.rows.get(piece.table, 0) + len(frame)
        if piece.table == REJECTIONS:
            self.rows_wrong += int(frame["is_wrong"].sum())
        self.uses = sorted({*self.uses, *feeds.uses_of(piece)})
        if piece.table in IDENTITY:
            periods = stated_dates.last_periods(frame) or stated_dates.last_periods(frame, ["year"])
            self.last_period = max([self.last_period, *periods])
            if piece.stated_on:
                self.stated_on = max(self.stated_on or "", piece.stated_on.isoformat())
                names = frame[IDENTITY[piece.table][0]].dropna().unique()
                self.subjects = sorted({*self.subjects, *(name.partition(":")[0] for name in names)})


def cache_folder(cache: Path, file: Input | None, year: int) -> Path:
    """`file` is None for the built-in tables. Some readers go by the year, as to tell a projection from an outturn."""
    return cache / (digest((reading_version(), year), file.fingerprint) if file else digest(reading_version()))


def cached(folder: Path) -> ParsedFile | None:
    with suppress(OSError, ValueError, TypeError):
        part = ParsedFile(folder, **json.loads((folder / _SUMMARY).read_bytes()))
        is_current = all(reader_version(name) == version for name, version in part.readers.items())
        if is_current and all(checksum(part.file(name)) == expected for name, expected in part.checksums.items()):
            return part
    return None


def parse(file: Input, folder: Path) -> ParsedFile | PensionsError:
    """What the file gave, or why it is refused. A failure of the machine is raised."""
    try:
        with refusing_the_unforeseen(file.name):
            return store(folder, file, read_file(file.name, file.path, file.mappings))
    except TransientError as error:
        return error
    except OSError as error:
        if in_use := operating_system.as_file_in_use(error):
            return in_use
        raise
    except PensionsError as error:
        return _change_to(file) or PensionsError(str(error))


def _change_to(file: Input) -> TransientError | None:
    if file.path.is_file() and checksum(file.path) == file.sha256:
        return None
    return TransientError(f"{locate(file.name)}: the file changed while it was being read. Refresh again.")


def store(folder: Path, file: Input | None, pieces: Iterable[Piece]) -> ParsedFile:
    """`file` is None for the built-in tables."""
    operating_system.remove_folder(folder)
    folder.mkdir(parents=True)
    try:
        part = _write_tables(folder, file, pieces)
    except Skipped as skipped:
        part = ParsedFile(folder, skipped_because=skipped.reason, warnings=[skipped.fault] if skipped.fault else [])
    if file and (change := _change_to(file)):
        raise change
    part.checksums = {name: checksum(part.file(name)) for name in part.rows}
    # What no reader knew, or knew only in part, a new one might.
    readers = [_EVERY_READER] if part.skipped_because or part.warnings else part.publishers
    part.readers = {name: reader_version(name) for name in readers}
    # Written last: a folder without its summary is an unfinished one.
    summary = {key: value for key, value in vars(part).items() if key != "folder"}
    (folder / _SUMMARY).write_text(json.dumps(summary), encoding="utf-8")
    return part


def _write_tables(folder: Path, file: Input | None, pieces: Iterable[Piece]) -> ParsedFile:
    part = ParsedFile(folder)
    with ExitStack() as stack:
        writers: dict[str, pq.ParquetWriter] = {}
        for publisher, piece in pieces:
            if isinstance(piece, any_table.TablePart):
                part.store_part(piece)
                continue
            part.take_note_of(publisher, piece)
            if isinstance(piece, Notice):
                continue
            table = shipped_table(piece.table)
            frame = piece.frame.assign(source_file=file.name) if file else piece.frame
            if any(column.name == "publisher" for column in table.columns):
                frame = frame.assign(publisher=publisher)
            if table.name not in writers:
                writers[table.name] = stack.enter_context(pq.ParquetWriter(part.file(table.name), arrow_schema(table)))
            writers[table.name].write_table(to_arrow(table, frame), row_group_size=100_000)
    return part
