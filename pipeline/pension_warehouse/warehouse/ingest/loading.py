"""Reading each input once, and keeping the result until the file, its mapping or its reader changes."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from pension_warehouse.catalog.raw import PROJECTION_FAULTS
from pension_warehouse.errors import PensionsError, TransientError
from pension_warehouse.settings.inputs import best_pattern
from pension_warehouse.sources import editions, feeds
from pension_warehouse.sources.credits import BUILT_IN, USER, credited_with
from pension_warehouse.sources.files.records import REJECTIONS
from pension_warehouse.sources.publisher import GENERAL_ADVICE
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.graph.lineage import FILES
from pension_warehouse.warehouse.ingest.parsed_files import ParsedFile, cache_folder
from pension_warehouse.warehouse.ingest.parsing import parse_inputs
from pension_warehouse.warehouse.ingest.refusals import one_message
from pension_warehouse.warehouse.ingest.snapshot import Input, Snapshot
from pension_warehouse.warehouse.ingest.stacking import Stack, stack_tables
from pension_warehouse.warehouse.ingest.stored_downloads import UNREADABLE, note_on_refusal, source_of


@dataclass(frozen=True)
class Ingested:
    files: pd.DataFrame
    # By the file's name.
    parsed: dict[str, ParsedFile]
    built_in: ParsedFile
    # By folder, for publishers' files.
    editions: dict[Path, editions.Edition]
    # The user's own tables, by name.
    stacks: dict[str, Stack]
    # The note on each download that its reader refused, by its name.
    refused_downloads: dict[str, str] = field(default_factory=dict)

    @property
    def publishers(self) -> dict[str, list[str]]:
        return {name: part.publishers for name, part in self.parsed.items()}

    def files_in(self, table_name: str) -> dict[str, str]:
        """The inputs with rows in a table, each with the last period that it covers, if it has dates."""
        if stack := self.stacks.get(table_name):
            return dict.fromkeys(stack.files, "")
        return {name: part.last_period for name, part in self.parsed.items() if table_name in (FILES, *part.checksums)}

    def sources_of(self, table_name: str) -> list[str]:
        """The publishers who are credited with those inputs, or with built-in rows."""
        names = {
            each for name in self.files_in(table_name) for each in credited_with(name, self.parsed[name].publishers)
        }
        return sorted(names | ({BUILT_IN} if table_name in self.built_in.checksums else set()))

    def feeding(self, table_name: str) -> list[tuple[ParsedFile, int]]:
        """The inputs with rows for a raw table, each with the rank of its edition. A user's own have rank 0."""
        parts = [part for part in (*self.parsed.values(), self.built_in) if table_name in part.checksums]
        ranked = [part.folder for part in parts if part.folder in self.editions]
        ranks = dict(zip(ranked, editions.rank([self.editions[folder] for folder in ranked]), strict=True))
        return [(part, ranks.get(part.folder, 0)) for part in parts]


def ingest(
    snapshot: Snapshot, cache: Path, force: bool, announce: Callable[[str], None], prunes_cache: bool = True
) -> Ingested:
    """The faults of all files are reported together. A download that is refused is skipped instead."""
    outcomes, built_in = parse_inputs(snapshot, cache, force, announce)
    refused_downloads = {}
    for file in snapshot.inputs:
        if source_of(file.name) and not isinstance(refusal := outcomes[file.name], ParsedFile | TransientError):
            note = refused_downloads[file.name] = note_on_refusal(
                snapshot.workspace, snapshot.settings, file.name, refusal
            )
            folder = cache_folder(cache, file, snapshot.today.year)
            # It holds whatever was read before the refusal.
            shutil.rmtree(folder, ignore_errors=True)
            outcomes[file.name] = ParsedFile(folder, skipped_because=UNREADABLE, warnings=[note])
    if refusals := {name: str(outcome) for name, outcome in outcomes.items() if not isinstance(outcome, ParsedFile)}:
        is_transient = all(isinstance(outcomes[name], TransientError) for name in refusals)
        raise (TransientError if is_transient else PensionsError)(one_message(refusals, list(outcomes)))
    read = [(file, part) for file in snapshot.inputs if isinstance(part := outcomes[file.name], ParsedFile)]
    if prunes_cache:
        for stale in set(cache.iterdir()) - {built_in.folder, *(part.folder for _, part in read)}:
            shutil.rmtree(stale, ignore_errors=True)
    skipped = [
        *(_unopened(snapshot, file.name, file.skipped_because) for file in snapshot.skipped),
        *(_unopened(snapshot, name, UNREADABLE, note) for name, note in snapshot.damaged_downloads.items()),
    ]
    parsed = {file.name: part for file, part in read}
    stacks = stack_tables(parsed)
    for name, warning in (found for stack in stacks.values() for found in stack.warnings()):
        parsed[name].warnings.append(warning)
    files = pd.DataFrame([*(_account(file, part) for file, part in read), *skipped])
    return Ingested(
        files=files,
        parsed=parsed,
        built_in=built_in,
        editions={part.folder: _edition(file, part) for file, part in read if part.publishers != [USER]},
        stacks=stacks,
        refused_downloads=refused_downloads,
    )


def _unopened(snapshot: Snapshot, name: str, skipped_because: str | None, note: str | None = None) -> dict[str, object]:
    """A row of raw.files."""
    return {
        "source_file": name,
        "rows_loaded": 0,
        "rows_rejected": 0,
        "rows_wrong": 0,
        "note": note,
        "skipped_because": skipped_because,
        "mapping": best_pattern(snapshot.settings.inputs, name),
    }


def _account(file: Input, part: ParsedFile) -> dict[str, object]:
    """A row of raw.files."""
    rejected = part.rows.get(REJECTIONS, 0)
    tables = sorted({stored["table"] for stored in part.table_parts})
    return {
        "source_file": file.name,
        "sha256": file.sha256,
        "size_bytes": file.path.stat().st_size,
        "format": ", ".join(part.publishers) or None,
        "rows_loaded": sum(part.rows.values()) - rejected - part.rows.get(PROJECTION_FAULTS, 0),
        "rows_rejected": rejected,
        "rows_wrong": part.rows_wrong,
        **file.origin,
        "note": " ".join(dict.fromkeys([*part.warnings, file.origin.get("note", "")])).strip() or None,
        "skipped_because": part.skipped_because,
        "feeds": ", ".join([*tables, *feeds.marts_fed_by(part.uses)]) or None,
        "mapping": "; ".join(file.mappings) or None,
        "read_as": " ".join(dict.fromkeys(part.remarks)) or None,
        "edition_date": part.stated_on,
        "holds_only_rates": part.uses == ["rates"] and not tables,
        "rows_in_own_tables": sum(part.rows[stored["key"]] for stored in part.table_parts),
        "advice": PUBLISHERS[min(part.publishers)].advice if part.publishers else GENERAL_ADVICE,
    }


def _edition(file: Input, part: ParsedFile) -> editions.Edition:
    return editions.Edition(part.stated_on, file.saved_at, part.last_period, frozenset(part.subjects))
