"""Reading each input once, and keeping the result until the file, its mapping or its reader changes."""

import shutil
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from pension_warehouse import operating_system
from pension_warehouse.errors import PassingFailure, PensionsError, locate
from pension_warehouse.settings.inputs import best_pattern
from pension_warehouse.sources import built_in, editions, feeds
from pension_warehouse.sources.registry import USER
from pension_warehouse.warehouse.parsed_files import Parsed, cached, reading_version, store, try_to_parse
from pension_warehouse.warehouse.refusals import one_message
from pension_warehouse.warehouse.snapshot import Input, Snapshot
from pension_warehouse.warehouse.versions import digest
from pension_warehouse.warehouse.workers import Worker, WorkerStopped

_READER_MODULE = "pension_warehouse.warehouse.reader_process"
# Less than this is read before a process could start.
_BYTES_WORTH_PROCESSES = 8_000_000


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


def ingest(snapshot: Snapshot, cache: Path, force: bool, announce: Callable[[str], None]) -> Ingested:
    """Read every input that is not in the cache. The faults of all files are reported together."""
    inputs = snapshot.inputs
    folders = {file.name: cache / digest(reading_version(), file.fingerprint) for file in inputs}
    outcomes: dict[str, Parsed | PensionsError | None] = {
        name: None if force else cached(folder) for name, folder in folders.items()
    }
    folder = cache / digest(reading_version())
    # The built-in tables are read while this thread waits for a library or another process.
    with ThreadPoolExecutor(1) as helper:
        ours = helper.submit(lambda: (None if force else cached(folder)) or store(folder, None, built_in.read()))
        outcomes |= _parse_all([(file, folders[file.name]) for file in inputs if outcomes[file.name] is None], announce)
    if refusals := {name: str(outcome) for name, outcome in outcomes.items() if not isinstance(outcome, Parsed)}:
        is_passing = all(isinstance(outcomes[name], PassingFailure) for name in refusals)
        raise (PassingFailure if is_passing else PensionsError)(one_message(refusals, list(outcomes)))
    read = [(file, part) for file in inputs if isinstance(part := outcomes[file.name], Parsed)]
    parsed = [*(part for _, part in read), ours.result()]
    for stale in set(cache.iterdir()) - {part.folder for part in parsed}:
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


def _parse_all(tasks: list[tuple[Input, Path]], announce: Callable[[str], None]) -> dict[str, Parsed | PensionsError]:
    """Small files are read here. Much data is read on every core, by processes that then give their memory back."""
    sizes = {file.name: file.path.stat().st_size for file, _ in tasks}
    if sum(sizes.values()) >= _BYTES_WORTH_PROCESSES:
        return _parse_in_workers(sorted(tasks, key=lambda task: -sizes[task[0].name]), announce)
    outcomes = {}
    for file, folder in tasks:
        announce(f"Reading {locate(file.name)}")
        outcomes[file.name] = _outcome(try_to_parse(file, folder))
    return outcomes


def _parse_in_workers(
    tasks: list[tuple[Input, Path]], announce: Callable[[str], None]
) -> dict[str, Parsed | PensionsError]:
    cores = operating_system.count_cores()
    outcomes = {}
    running: dict[Future[Any], tuple[Worker, Input]] = {}
    # Workers are stopped first, which frees the threads that wait for them.
    with ThreadPoolExecutor(cores) as couriers, ExitStack() as stack:
        idle = [Worker(_READER_MODULE) for _ in range(min(cores, len(tasks)))]
        for worker in idle:
            stack.callback(worker.stop)
        while tasks or running:
            while tasks and idle:
                (file, folder), worker = tasks.pop(0), idle.pop()
                announce(f"Reading {locate(file.name)}")
                running[couriers.submit(worker.ask, file, folder)] = worker, file
            for finished in wait(running, return_when=FIRST_COMPLETED).done:
                worker, file = running.pop(finished)
                try:
                    outcomes[file.name] = _outcome(finished.result())
                except WorkerStopped:
                    raise PassingFailure(
                        f"{locate(file.name)}: the process that was reading it stopped, perhaps for lack of memory."
                    ) from None
                idle.append(worker)
    return outcomes


def _outcome(result: Parsed | Exception) -> Parsed | PensionsError:
    """A refusal is reported with those of the other files. A failure of the machine stops everything."""
    if isinstance(result, Parsed | PensionsError):
        return result
    raise result
