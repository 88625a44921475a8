"""Reading each input once, and keeping the result until the file, its mapping or its reader changes."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from pension_warehouse.errors import PassingFailure, PensionsError
from pension_warehouse.settings.inputs import best_pattern
from pension_warehouse.sources import editions, feeds
from pension_warehouse.sources.registry import USER
from pension_warehouse.warehouse.parsed_files import Parsed
from pension_warehouse.warehouse.parsing import Parsing
from pension_warehouse.warehouse.refusals import one_message
from pension_warehouse.warehouse.snapshot import Input


@dataclass(frozen=True)
class Ingested:
    files: pd.DataFrame
    parsed: list[Parsed]
    # By folder, for publishers' files.
    editions: dict[Path, editions.Edition]
    # By the file's name.
    publishers: dict[str, list[str]]

    def feeding(self, table_name: str) -> list[tuple[Parsed, int]]:
        """The inputs with rows for a raw table, each with the rank of its edition. A user's own have rank 0."""
        parts = [part for part in self.parsed if table_name in part.checksums]
        ranked = [part.folder for part in parts if part.folder in self.editions]
        ranks = dict(zip(ranked, editions.rank([self.editions[folder] for folder in ranked]), strict=True))
        return [(part, ranks.get(part.folder, 0)) for part in parts]


def ingest(parsing: Parsing, announce: Callable[[str], None]) -> Ingested:
    """Finish reading the inputs. The faults of all files are reported together."""
    snapshot, outcomes = parsing.snapshot, parsing.outcomes(announce)
    if refusals := {name: str(outcome) for name, outcome in outcomes.items() if not isinstance(outcome, Parsed)}:
        is_passing = all(isinstance(outcomes[name], PassingFailure) for name in refusals)
        raise (PassingFailure if is_passing else PensionsError)(one_message(refusals, list(outcomes)))
    read = [(file, part) for file in snapshot.inputs if isinstance(part := outcomes[file.name], Parsed)]
    parsed = [*(part for _, part in read), parsing.built_in()]
    for stale in set(parsing.cache.iterdir()) - {part.folder for part in parsed}:
        shutil.rmtree(stale, ignore_errors=True)
    skipped = [
        {
            "source_file": file.name,
            "rows_loaded": 0,
            "rows_rejected": 0,
            "skipped_because": file.skipped_because,
            "mapping": best_pattern(snapshot.settings.inputs, file.name),
        }
        for file in snapshot.skipped
    ]
    files = pd.DataFrame([*(_account(file, part) for file, part in read), *skipped])
    return Ingested(
        files=files,
        parsed=parsed,
        editions={part.folder: _edition(file, part) for file, part in read if part.publishers != [USER]},
        publishers={file.name: part.publishers for file, part in read},
    )


def _account(file: Input, part: Parsed) -> dict[str, object]:
    """A row of raw.files."""
    rejected = part.rows.get("raw.rejections", 0)
    return {
        "source_file": file.name,
        "sha256": file.sha256,
        "size_bytes": file.path.stat().st_size,
        "format": ", ".join(part.publishers) or None,
        "rows_loaded": sum(part.rows.values()) - rejected,
        "rows_rejected": rejected,
        **file.origin,
        "note": " ".join(dict.fromkeys([*part.warnings, file.origin.get("note", "")])).strip() or None,
        "skipped_because": part.skipped_because,
        "feeds": ", ".join(feeds.marts_fed_by(part.uses)) or None,
        "mapping": "; ".join(file.mappings) or None,
        "read_as": " ".join(dict.fromkeys(part.remarks)) or None,
        "edition_date": part.stated_on,
        "holds_only_rates": part.uses == ["rates"],
        "advice": feeds.advice_for(min(part.publishers, default="")),
    }


def _edition(file: Input, part: Parsed) -> editions.Edition:
    downloaded_at = file.origin.get("downloaded_at")
    saved_at = datetime.fromisoformat(downloaded_at).timestamp() if downloaded_at else file.path.stat().st_mtime
    return editions.Edition(part.stated_on, saved_at, part.last_period, frozenset(part.subjects))
