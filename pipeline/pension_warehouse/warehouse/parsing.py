"""Reading the inputs that are not in the cache: a little data in this process, and much in others."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from queue import SimpleQueue

from pension_warehouse import operating_system
from pension_warehouse.errors import PassingFailure, PensionsError, locate
from pension_warehouse.warehouse.parsed_files import Parsed, cached, reading_version, store_built_in, try_to_parse
from pension_warehouse.warehouse.snapshot import Input, Snapshot
from pension_warehouse.warehouse.versions import digest
from pension_warehouse.warehouse.workers import Worker, WorkerStopped

_READER_MODULE = "pension_warehouse.warehouse.reader_process"
# Less than this is read before a process could start.
_BYTES_WORTH_PROCESSES = 2_000_000
# Each process takes a core for seconds to start, so another is worth it only for this much more.
_BYTES_FOR_EACH_PROCESS = 8_000_000


class Parsing:
    """Much data is begun at once, in other processes, so the caller can do other work before it asks for `outcomes`."""

    def __init__(self, snapshot: Snapshot, cache: Path, force: bool) -> None:
        self.snapshot, self.cache = snapshot, cache
        self._cached = {file.name: None if force else cached(self._folder(file)) for file in snapshot.inputs}
        self._unread = [file for file in snapshot.inputs if self._cached[file.name] is None]
        self._built_in_folder = cache / digest(reading_version())
        self._built_in = None if force else cached(self._built_in_folder)
        self._running = ExitStack()
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        self._begun: dict[str, Future[Parsed | Exception]] = {}
        self._built_in_begun: Future[Parsed | Exception] | None = None
        sizes = {file.name: file.path.stat().st_size for file in self._unread}
        if sizes and sum(sizes.values()) >= _BYTES_WORTH_PROCESSES:
            self._unread.sort(key=lambda file: -sizes[file.name])
            self._begin_in_workers(1 + sum(sizes.values()) // _BYTES_FOR_EACH_PROCESS)

    def outcomes(self, announce: Callable[[str], None]) -> dict[str, Parsed | PensionsError]:
        """By the name of every input: what it gave, or why it is refused. A failure of the machine is raised."""
        read = {}
        with self._running:
            # If no worker has reached the built-in tables, they are read here while the workers finish.
            if self._built_in_begun and self._built_in_begun.cancel():
                self._built_in_begun = None
                self.built_in()
            for file in self._unread:
                announce(f"Reading {locate(file.name)}")
                begun = self._begun.get(file.name)
                result = begun.result() if begun else try_to_parse(file, self._folder(file))
                if not isinstance(result, Parsed | PensionsError):
                    raise result
                read[file.name] = result
            if self._built_in_begun and isinstance(result := self._built_in_begun.result(), Parsed):
                self._built_in = result
        return {name: part or read[name] for name, part in self._cached.items()}

    def built_in(self) -> Parsed:
        """The tables that come with the package. Unless a worker has read them, they are read here."""
        self._built_in = self._built_in or store_built_in(self._built_in_folder)
        return self._built_in

    def stop(self) -> None:
        """End the other processes, which gives their memory back."""
        self._running.close()

    def _folder(self, file: Input) -> Path:
        return self.cache / digest(reading_version(), file.fingerprint)

    def _begin_in_workers(self, most: int) -> None:
        count = min(most, operating_system.count_cores(), len(self._unread))
        couriers = ThreadPoolExecutor(count)
        # The workers are stopped before this, which frees the threads that wait for them.
        self._running.callback(couriers.shutdown, cancel_futures=True)
        for _ in range(count):
            worker = Worker(_READER_MODULE)
            self._running.callback(worker.stop)
            self._idle.put(worker)
        self._begun = {file.name: couriers.submit(self._ask, file, self._folder(file)) for file in self._unread}
        if self._built_in is None:
            self._built_in_begun = couriers.submit(self._ask, None, self._built_in_folder)

    def _ask(self, file: Input | None, folder: Path) -> Parsed | Exception:
        """`file` is None for the built-in tables."""
        worker = self._idle.get()
        try:
            result: Parsed | Exception = worker.ask(file, folder)
        except WorkerStopped as stopped:
            if file is None:
                return stopped
            raise PassingFailure(
                f"{locate(file.name)}: the process that was reading it stopped, perhaps for lack of memory."
            ) from None
        finally:
            self._idle.put(worker)
        return result
