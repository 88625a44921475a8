"""Recognising a file by its content."""

import re
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from pension_warehouse.catalog.input_tables import with_table_names
from pension_warehouse.catalog.raw import IDENTITY
from pension_warehouse.errors import PensionsError, TransientError, locate
from pension_warehouse.settings.inputs import InputMapping, Inputs, best_pattern, inputs_for
from pension_warehouse.sources import own, plausibility
from pension_warehouse.sources.credits import USER
from pension_warehouse.sources.files import skipping
from pension_warehouse.sources.files.archives import unpack
from pension_warehouse.sources.files.document import NO_MAPPING, Document, NotNeeded
from pension_warehouse.sources.files.records import REJECTIONS, Notice, Reading, Rows, rejected
from pension_warehouse.sources.files.streams import blocks, first_line
from pension_warehouse.sources.own import any_table
from pension_warehouse.sources.publishers import ageing_report, wpp_csv
from pension_warehouse.sources.registry import PUBLISHERS, READERS
from pension_warehouse.sources.stated_dates import stated_date

Piece = tuple[str, Rows | Notice]


class _Unrecognised(PensionsError):
    pass


class Skipped(PensionsError):
    """A file that is left out without stopping a refresh. A `fault` is one that the user should hear of."""

    def __init__(self, reason: str, fault: str | None = None) -> None:
        super().__init__(reason, fault)
        self.reason, self.fault = reason, fault


def read_file(name: str, source: Path | bytes, inputs: Inputs | None = None) -> Generator[Piece]:
    """All that a file holds, each piece with its publisher. `name` is the path below data/raw."""
    inputs = with_table_names(inputs_for(inputs or {}, name), name)
    pattern = best_pattern(inputs, name)
    mappings = inputs[pattern] if pattern else [NO_MAPPING]
    if all(mapping.skip for mapping in mappings):
        raise Skipped(skipping.BY_MAPPING)
    document = Document(name, source, mappings[0])
    if not document.mapping.is_for_own_table and wpp_csv.is_header(first_line(document)):
        yield from _read_in_blocks(document)
    elif skipping.is_named_like_notes(name) and not pattern:
        yield from _read_if_data(_read_members(document, mappings, inputs))
    elif ageing_report.is_named_like_annex(name) and not document.mapping.is_for_own_table:
        yield from _read_if_annex(document, _with_parts_that_agree(_read_members(document, mappings, inputs)))
    else:
        yield from _with_parts_that_agree(_read_members(document, mappings, inputs))


@contextmanager
def refusing_the_unforeseen(name: str) -> Iterator[None]:
    """Whatever a reader trips over, the user hears which file it was. A failure of the machine passes through."""
    try:
        yield
    except (PensionsError, OSError, MemoryError):
        raise
    except Exception as error:
        raise PensionsError(
            f"{locate(name)}: this file could not be read ({type(error).__name__}: {error}). "
            "Download or save it again, or move it out of data/raw."
        ) from None


def _read_if_data(pieces: Iterator[Piece]) -> list[Piece]:
    """Notes never stop a refresh, whatever they hold."""
    try:
        return list(pieces)
    except PensionsError as error:
        is_faulty_data = ", column " in str(error).partition(": ")[0] or "\n[inputs." in str(error)
        fault = f"It is named like notes, and was skipped because of this: {error}".splitlines()[0]
        raise Skipped(skipping.NOTES, fault.partition(" Rename its")[0] if is_faulty_data else None) from None


def _read_if_annex(document: Document, pieces: Iterator[Piece]) -> list[Piece]:
    """The annex's site may send a page for robots in its place, which must not stop a refresh."""
    try:
        with refusing_the_unforeseen(document.name):
            return list(pieces)
    except TransientError:
        raise
    except PensionsError as error:
        place, _, problem = str(error).partition(": ")
        # It is a table of the user's own, with a faulty cell.
        if ", column " in place:
            raise
        cause = re.split(r"\.\s| \(", problem)[0].rstrip(".")
        return [(ageing_report.PUBLISHER.name, piece) for piece in ageing_report.unreadable(document, cause)]


def _with_parts_that_agree(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """A file's sheets or members that go into one of the user's tables must have the same columns."""
    columns: dict[str, list[tuple[str, list[str]]]] = defaultdict(list)
    for publisher, piece in pieces:
        if isinstance(piece, any_table.TablePart):
            columns[piece.table].append((piece.place, list(piece.holds)))
        yield publisher, piece
    for table, parts in columns.items():
        any_table.require_same_columns(table, parts)


def _read_in_blocks(document: Document) -> Iterator[Piece]:
    for block, lines_before in blocks(document):
        for publisher, piece in _read_document(block):
            if isinstance(piece, Rows):
                yield publisher, Rows(piece.table, piece.frame.assign(line=piece.frame["line"] + lines_before))
            else:
                yield publisher, piece


def _read_members(document: Document, mappings: list[InputMapping], inputs: Inputs) -> Iterator[Piece]:
    """An archive's mapping serves each member that has none of its own, and passes over those that it does not fit."""
    passed_over: list[PensionsError] = []
    unknown: dict[str, PensionsError] = {}
    skipped: list[str] = []
    publishers = set()
    for_members = {pattern: found for pattern, found in inputs.items() if found is not mappings}
    members = list(unpack(document))
    for member in members:
        inner_name = member.name.removeprefix(document.name).lstrip("/")
        own_pattern = best_pattern(for_members, member.name) if inner_name else None
        wanted = [mapping for mapping in (inputs[own_pattern] if own_pattern else mappings) if not mapping.skip]
        if not own_pattern and any(each.kind == "table" for each in wanted) and _is_a_note(inner_name, members):
            skipped.append(inner_name)
            continue
        documents = (Document(member.name, member.source, mapping) for mapping in wanted)
        pieces = (piece for each in documents for piece in _read_mapped(each, inner_name))
        try:
            for publisher, piece in _read_if_data(pieces) if skipping.is_named_like_notes(inner_name) else pieces:
                publishers.add(publisher)
                yield publisher, piece
        except NotNeeded as refusal:
            passed_over.append(refusal)
        except Skipped:
            skipped.append(inner_name)
        except (_Unrecognised, own.DoesNotFit) as refusal:
            if isinstance(refusal, own.DoesNotFit) and inner_name.lower().endswith(".txt") and not own_pattern:
                skipped.append(inner_name)
                passed_over.append(refusal)
            else:
                unknown[inner_name] = refusal
    if unknown and not (publishers and all(PUBLISHERS[name].bundles_other_files for name in publishers)):
        raise next(iter(unknown.values()))
    if not publishers:
        raise next(iter(passed_over), document.refusal("this archive holds no data file. Remove it from data/raw."))
    if unknown:
        names = ", ".join(list(unknown)[:5])
        yield min(publishers), Notice(f"The archive holds {len(unknown)} unknown files, which were not read: {names}.")
    if skipped:
        yield min(publishers), Notice(f"Skipped as notes: {', '.join(skipped[:5])}.", warns=False)


def _is_a_note(inner_name: str, members: list[Document]) -> bool:
    """For a table of any columns, which any text would fit, only the names in the archive can tell."""
    has_other_files = not all(member.name.lower().endswith(".txt") for member in members)
    return skipping.is_named_like_notes(inner_name) or (inner_name.lower().endswith(".txt") and has_other_files)


def _read_mapped(document: Document, inner_name: str) -> Iterator[Piece]:
    if document.mapping.kind == "table":
        return ((USER, piece) for piece in any_table.read(document, inner_name))
    return _read_document(document)


def _read_document(document: Document) -> Iterator[Piece]:
    readers = [(publisher, reader.read) for publisher, reader in READERS]
    for publisher, read in [(own.PUBLISHER, own.read)] if document.mapping.is_for_own_table else readers:
        recognised = False
        for piece in read(document):
            recognised = True
            if publisher.name == USER or isinstance(piece, Notice):
                yield publisher.name, piece
            else:
                stated_on = stated_date(document, publisher.date_order) if publisher.date_order else None
                yield from ((publisher.name, checked) for checked in _checked(piece, stated_on))
        if recognised:
            return
    raise own.diagnose(document) or _Unrecognised(f"{locate(document.name)}: {_unrecognised(document)}")


def _checked(rows: Rows, stated_on: date | None) -> Reading:
    for unrepeated in _without_repeats(rows):
        for piece in plausibility.without_impossible_values(unrepeated):
            yield replace(_with_kind(piece), stated_on=stated_on) if isinstance(piece, Rows) else piece


def _with_kind(rows: Rows) -> Rows:
    """A row that is set aside is wrong, unless its reader says that it is not."""
    is_unsaid = rows.table == REJECTIONS and "is_wrong" not in rows.frame
    return Rows(rows.table, rows.frame.assign(is_wrong=True)) if is_unsaid else rows


def _without_repeats(rows: Rows) -> list[Rows]:
    """Set aside a publisher's rows that repeat a key: the later copies if they agree, and all of them if not."""
    frame, key = rows.frame, [name for name in IDENTITY.get(rows.table, ()) if name in rows.frame]
    if not key or not (repeated := frame.duplicated(key, keep=False)).any():
        return [rows]
    copy = frame.drop(columns="line").duplicated()
    conflict = repeated & ~copy & frame[~copy].duplicated(key, keep=False).reindex(frame.index, fill_value=False)
    return [
        Rows(rows.table, frame[~copy & ~conflict]),
        rejected(frame["line"][copy], "the row repeats an earlier one", is_wrong=False),
        rejected(
            frame["line"][conflict], f"another row has other figures for the same {', '.join(key)}", is_wrong=True
        ),
    ]


def _unrecognised(document: Document) -> str:
    if not (document.is_workbook or document.is_parquet or document.text.strip()):
        return "the file is empty. Fill it, or remove it from data/raw."
    return (
        "no reader recognises this file. If it is a table of your own, give it a mapping in pensions.toml "
        "(see docs/how-to/load-a-table.md). "
        "If it is no data, move it out of data/raw, or give it a mapping with skip = true."
    )
