"""One pull: every source in its own thread, so that none waits for another or fails with it."""

import math
import shutil
import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Semaphore, Thread
from typing import Literal

from filelock import FileLock, Timeout

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.settings import Settings
from pension_warehouse.settings.operations import Pull, Source
from pension_warehouse.sources.pulling.coordination import Announce, Coordinator, WriterLock
from pension_warehouse.sources.pulling.downloads import SERVICES_BY_PERIOD, Download, Tally
from pension_warehouse.sources.pulling.fetching import Fetcher, Stopped
from pension_warehouse.sources.pulling.proxy_and_tls import open_client
from pension_warehouse.sources.pulling.receipts import FOLDER, latest_receipt, staleness
from pension_warehouse.sources.pulling.services import NoData, mirror_of
from pension_warehouse.sources.pulling.store import Store
from pension_warehouse.sources.registry import SERVICES
from pension_warehouse.workspace import Workspace

Status = Literal["downloaded", "unchanged", "empty", "failed"]
# As many as a browser opens to one host.
_MOST_AT_ONCE_PER_SERVICE = 6
_MOST_FAILURES_SHOWN = 3
# On Windows, Ctrl-C is noticed only between waits.
_LONGEST_WAIT_SECONDS = 0.5


@dataclass(frozen=True)
class Result:
    name: str
    status: Status
    detail: str
    stale: str | None

    @property
    def needs_attention(self) -> bool:
        return self.status in ("empty", "failed") or self.stale is not None

    def __str__(self) -> str:
        return f"{self.name}: {self.status}: {self.detail}" + (f"\nWarning: {self.stale}" if self.stale else "")


@dataclass(frozen=True)
class _Event:
    """A line of progress from a source's thread or, without a message, the news that it has finished."""

    name: str
    message: str | None = None


def pull_sources(
    workspace: Workspace,
    settings: Settings,
    names: Collection[str] = (),
    *,
    announce: Announce = lambda _: None,
    writer_lock: WriterLock = lambda _: nullcontext(),
    before_refresh: bool = False,
) -> Iterator[Result]:
    """Yield each source's result as it finishes. Before a refresh, sources that take too long are given up."""
    pull = settings.pull
    sources = _chosen(pull, names)
    if not sources:
        return
    if mirror := mirror_of(pull):
        announce(f"Downloading from the mirror {mirror}")
    if not workspace.raw.exists():
        with writer_lock(announce):
            workspace.seed()
    plan_sources = [name for name, source in sources.items() if SERVICES[source.service].may_hold_plans]
    coordinator = Coordinator(workspace, settings, writer_lock, plan_sources)
    events: SimpleQueue[_Event] = SimpleQueue()
    turns: defaultdict[str, Semaphore] = defaultdict(lambda: Semaphore(_MOST_AT_ONCE_PER_SERVICE))
    running = {name: Tally() for name in sources}
    deadline = time.monotonic() + pull.max_refresh_delay_seconds if before_refresh else math.inf
    try:
        for name, source in sources.items():
            # Daemons, so that a silent server cannot keep the process alive.
            arguments = (name, source, coordinator, turns[source.service], running[name], events)
            Thread(target=_pull_source, args=arguments, name=f"pull {name}", daemon=True).start()
        while running:
            try:
                event = events.get(timeout=max(0.0, min(deadline - time.monotonic(), _LONGEST_WAIT_SECONDS)))
            except Empty:
                if time.monotonic() < deadline:
                    continue
                break
            if event.message is None:
                yield _result(workspace, pull, event.name, running.pop(event.name))
            else:
                announce(f"{event.name}: {event.message}")
    finally:
        coordinator.end()
    for name, tally in running.items():
        late = (
            f"it had not finished after {pull.max_refresh_delay_seconds:g} seconds. "
            f"Run `pensions pull {name}`, which waits, or raise pull.max_refresh_delay_seconds."
        )
        # A source that was only waiting to hear of more valuations has all that the present ones need.
        failures = tally.failures if tally.is_idle else [*tally.failures, late]
        yield _result(workspace, pull, name, Tally(list(tally.stored), failures))


def _chosen(pull: Pull, names: Collection[str]) -> dict[str, Source]:
    for name in names:
        if name not in pull.sources:
            raise PensionsError(f"pensions.toml lists no source {name}.{suggest(name, pull.sources)}")
    return {name: pull.sources[name] for name in names} if names else pull.enabled_sources


def _pull_source(
    name: str, source: Source, coordinator: Coordinator, turn: Semaphore, tally: Tally, events: SimpleQueue[_Event]
) -> None:
    def announce(message: str) -> None:
        events.put(_Event(name, message))

    pull, workspace = coordinator.settings.pull, coordinator.workspace
    try:
        with (
            turn,
            _incoming_folder(name, coordinator, announce) as incoming,
            open_client(pull, workspace.home) as client,
        ):
            pause_seconds = pull.pause_seconds if source.service in SERVICES_BY_PERIOD else 0.0
            fetcher = Fetcher(client, pull, incoming / "reply", coordinator.stop, announce, pause_seconds)
            Download(source, coordinator, fetcher, Store(name, source, coordinator, announce), tally).run()
    except (NoData, Stopped):
        pass
    except PensionsError as error:
        tally.failures.append(str(error).strip())
    except OSError as error:
        tally.failures.append(
            f"a file could not be written: {error}. Check the free space and the permissions of {workspace.home}."
        )
    except Exception as error:
        tally.failures.append(f"the download failed unexpectedly ({type(error).__name__}: {error}).")
    finally:
        coordinator.finished(name)
        events.put(_Event(name))


@contextmanager
def _incoming_folder(name: str, coordinator: Coordinator, announce: Announce) -> Iterator[Path]:
    """A folder for this pull alone: hidden from a refresh, and on data/raw's disk, so that a move is atomic."""
    if operating_system.allowed_name(name) != name:
        raise PensionsError(f"Windows allows no folder named {name}. Give the source another name in pensions.toml.")
    coordinator.state_folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(coordinator.state_folder / f"{name}.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        announce("waiting for another pull of this source")
        lock.acquire()
    folder = coordinator.workspace.raw / FOLDER / f".{name}.incoming"
    try:
        if coordinator.stop.is_set():
            raise Stopped
        folder.mkdir(parents=True, exist_ok=True)
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lock.release()


def _result(workspace: Workspace, pull: Pull, name: str, tally: Tally) -> Result:
    receipt = latest_receipt(workspace, name)
    stale = staleness(receipt, pull, name) if receipt else None
    new = [stored for stored in tally.stored if stored.rows]
    kept = " The last good copy stays." if receipt else ""
    if tally.failures:
        causes = " ".join(tally.failures[:_MOST_FAILURES_SHOWN])
        if (unshown := len(tally.failures) - _MOST_FAILURES_SHOWN) > 0:
            causes += f" {unshown:,} more failed."
        if new:
            kept = f" What did arrive is kept: {len(new):,} new file{'s' if len(new) > 1 else ''}."
        return Result(name, "failed", causes + kept, stale)
    if not tally.stored:
        return Result(name, "empty", f"nothing matches the request. Check the id and key.{kept}", stale)
    files = new or tally.stored
    place = f"data/raw/{files[0].path}" if len(files) == 1 else f"{len(files):,} files under data/raw/{FOLDER}/{name}"
    if new:
        rows = sum(stored.rows or 0 for stored in new)
        return Result(name, "downloaded", f"{rows:,} row{'s' if rows > 1 else ''} in {place}", stale)
    return Result(name, "unchanged", place, stale)
