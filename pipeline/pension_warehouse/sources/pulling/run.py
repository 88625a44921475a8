"""One pull: every source in its own thread, so that none waits for another or fails with it."""

import math
import re
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Literal

from filelock import FileLock, Timeout

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.settings import Settings
from pension_warehouse.settings.operations import Pull, Source
from pension_warehouse.sources.pulling.coordination import Coordinator, WriterLock
from pension_warehouse.sources.pulling.downloads import Download, Tally
from pension_warehouse.sources.pulling.fetching import Fetcher, Stopped
from pension_warehouse.sources.pulling.progress import Announce, ProgressLines, Transfer
from pension_warehouse.sources.pulling.proxy_and_tls import open_client
from pension_warehouse.sources.pulling.receipts import FOLDER, latest_receipt, staleness
from pension_warehouse.sources.pulling.services import NoData, mirror_of
from pension_warehouse.sources.pulling.standard import SERVICES_BY_PERIOD, Part, sources_in
from pension_warehouse.sources.pulling.store import Store
from pension_warehouse.sources.registry import SERVICES
from pension_warehouse.workspace import Workspace

Status = Literal["downloaded", "unchanged", "empty", "failed"]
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
    """News of progress from a source's thread or, without any, word that it has finished."""

    name: str
    news: str | Transfer | None = None


def pull_sources(
    workspace: Workspace,
    settings: Settings,
    names: Collection[str] = (),
    *,
    part: Part = "all",
    announce: Announce = lambda _: None,
    progress: ProgressLines | None = None,
    writer_lock: WriterLock = lambda _: nullcontext(),
    before_refresh: bool = False,
) -> Iterator[Result]:
    """Yield each source's result as it finishes. Before a refresh, sources that take too long are given up."""
    pull, progress = settings.pull, progress or ProgressLines(announce)
    sources = _named(pull, names) if names else sources_in(part, settings)
    if not sources:
        return
    if mirror := mirror_of(pull):
        announce(f"Downloading from the mirror {mirror}")
    if not workspace.raw.exists():
        with writer_lock(announce):
            workspace.seed()
    plan_sources = [name for name, source in sources.items() if SERVICES[source.service].may_hold_plans]
    coordinator = Coordinator(workspace, settings, writer_lock, plan_sources, wants_past_periods=part != "essential")
    events: SimpleQueue[_Event] = SimpleQueue()
    running = {name: Tally() for name in sources}
    deadline = time.monotonic() + pull.max_refresh_delay_seconds if before_refresh else math.inf
    try:
        for name, source in sources.items():
            progress.start(name)
            # Daemons, so that a silent server cannot keep the process alive.
            arguments = (name, source, coordinator, running[name], events)
            Thread(target=_pull_source, args=arguments, name=f"pull {name}", daemon=True).start()
        while running:
            try:
                event = events.get(timeout=max(0.0, min(deadline - time.monotonic(), _LONGEST_WAIT_SECONDS)))
            except Empty:
                if time.monotonic() < deadline:
                    continue
                break
            if event.news is None:
                progress.finish(event.name)
                yield _result(workspace, pull, event.name, running.pop(event.name))
            else:
                progress.update(event.name, event.news)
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


def _named(pull: Pull, names: Collection[str]) -> dict[str, Source]:
    for name in names:
        if name not in pull.sources:
            raise PensionsError(f"pensions.toml lists no source {name}.{suggest(name, pull.sources)}")
    return {name: pull.sources[name] for name in names}


def _pull_source(
    name: str, source: Source, coordinator: Coordinator, tally: Tally, events: SimpleQueue[_Event]
) -> None:
    def announce(news: str | Transfer) -> None:
        events.put(_Event(name, news))

    pull, workspace = coordinator.settings.pull, coordinator.workspace
    try:
        with (
            _incoming_folder(name, coordinator, announce) as incoming,
            open_client(pull, workspace.home) as client,
        ):
            pause_seconds = pull.pause_seconds if source.service in SERVICES_BY_PERIOD else 0.0
            fetcher = Fetcher(
                client,
                pull,
                coordinator.turns[source.service],
                incoming / "reply",
                coordinator.stop,
                announce,
                pause_seconds,
            )
            Download(name, source, coordinator, fetcher, Store(name, source, coordinator, announce), tally).run()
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
        failures = _each_cause_once(tally.failures)
        causes = " ".join(failures[:_MOST_FAILURES_SHOWN])
        if (unshown := len(failures) - _MOST_FAILURES_SHOWN) > 0:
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
        arrived = f"{rows:,} row{'s' if rows > 1 else ''} in {place}"
        return Result(name, "downloaded", ". ".join([arrived, *tally.notes]), stale)
    return Result(name, "unchanged", place, stale)


def _each_cause_once(failures: list[str]) -> list[str]:
    """Months or years that failed alike are named together."""
    periods_by_cause: dict[str, list[str]] = {}
    for failure in failures:
        period, _, cause = failure.partition(": ")
        if re.match(r"\d{4}\b", period):
            periods_by_cause.setdefault(cause, []).append(period)
        else:
            periods_by_cause.setdefault(failure, [])
    return [f"{', '.join(periods)}: {cause}" if periods else cause for cause, periods in periods_by_cause.items()]
