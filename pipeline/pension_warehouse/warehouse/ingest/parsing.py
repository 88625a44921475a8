"""Reading the inputs that are not in the cache: a little data in this process, and much in others."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.sources import built_in
from pension_warehouse.warehouse.ingest.parsed_files import (
    ParsedFile,
    cache_folder,
    cached,
    parse,
    store,
)
from pension_warehouse.warehouse.ingest.progress import ProgressUpdate
from pension_warehouse.warehouse.ingest.reading_processes import reading_in_processes
from pension_warehouse.warehouse.ingest.snapshot import Snapshot

# A process takes seconds to start, so each is worth it only for this much data.
_BYTES_FOR_EACH_PROCESS = 4_000_000
# More files than this share one line.
_MOST_FILES_NAMED = 3


def parse_inputs(
    snapshot: Snapshot, cache: Path, force: bool, announce: Callable[[str], None]
) -> tuple[dict[str, ParsedFile | PensionsError], ParsedFile]:
    """By the name of every input, what it gave or why it is refused; and the tables that come with the package."""
    folders = {file.name: cache_folder(cache, file, snapshot.today.year) for file in snapshot.inputs}
    in_cache = {name: None if force else cached(folder) for name, folder in folders.items()}
    sizes = {file.name: file.path.stat().st_size for file in snapshot.inputs if not in_cache[file.name]}
    unread = [file for file in snapshot.inputs if file.name in sizes]
    processes = min(sum(sizes.values()) // _BYTES_FOR_EACH_PROCESS, operating_system.count_cores(), len(unread))
    if processes:
        unread.sort(key=lambda file: -sizes[file.name])
    readings: dict[str, Callable[[], ParsedFile | PensionsError]] = {
        file.name: partial(parse, file, folders[file.name]) for file in unread
    }
    read, are_many = {}, len(unread) > _MOST_FILES_NAMED
    if are_many:
        announce(f"Reading {len(unread):,} files in data/raw")
    with reading_in_processes(readings, processes) if processes else nullcontext(readings) as results:
        folder = cache_folder(cache, None, snapshot.today.year)
        built_in_tables = (None if force else cached(folder)) or store(folder, None, built_in.read())
        for number, (name, result) in enumerate(results.items(), start=1):
            path = locate(name)
            announce(ProgressUpdate(f"  {number}/{len(unread)} {path}") if are_many else f"Reading {path}")
            read[name] = result()
    return {name: part or read[name] for name, part in in_cache.items()}, built_in_tables
