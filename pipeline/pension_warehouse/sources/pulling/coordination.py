"""What the sources of one pull share while they are downloaded side by side."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from threading import Condition, Event, Lock

from pension_warehouse.settings import Settings
from pension_warehouse.sources.pulling.fetching import Stopped, Turns
from pension_warehouse.sources.pulling.progress import LARGE_FILE_BYTES, Announce
from pension_warehouse.sources.pulling.valuations import Valuation, ValuationIndex
from pension_warehouse.sources.registry import SERVICES
from pension_warehouse.workspace import Workspace

WriterLock = Callable[[Announce], AbstractContextManager[object]]


class Coordinator:
    def __init__(
        self,
        workspace: Workspace,
        settings: Settings,
        writer_lock: WriterLock,
        plan_sources: Iterable[str],
        wants_past_periods: bool,
    ) -> None:
        self.workspace, self.settings, self.wants_past_periods = workspace, settings, wants_past_periods
        self.turns = {name: Turns(service) for name, service in SERVICES.items()}
        self.state_folder = workspace.state / "pulling"
        self.index = ValuationIndex(workspace, settings.inputs, self.state_folder / "valuations.json")
        self.stop = Event()
        self._writer_lock = writer_lock
        self._writing, self._reading_small, self._reading_large, self._searching = Lock(), Lock(), Lock(), Lock()
        self._awaited = set(plan_sources)
        self._source_finished = Condition()

    @contextmanager
    def writing(self, announce: Announce) -> Iterator[None]:
        """Hold the workspace's lock, which is needed only for the moment in which a file is put in place."""
        with self._writing, self._writer_lock(announce):
            self._check_running()
            yield

    @contextmanager
    def reading(self, size: int) -> Iterator[None]:
        """Take a turn to read a file. Turns bound the memory used, and no small file waits for a large one."""
        with self._reading_large if size >= LARGE_FILE_BYTES else self._reading_small:
            self._check_running()
            yield

    def valuations_as_they_arrive(self) -> Iterator[set[Valuation]]:
        """The valuations in data/raw now, and again whenever a source that may bring more has finished."""
        while True:
            with self._source_finished:
                awaited = len(self._awaited)
            with self._searching:
                valuations = self.index.all_valuations(self.stop)
            yield valuations
            if not awaited:
                return
            with self._source_finished:
                while len(self._awaited) == awaited:
                    self._check_running()
                    self._source_finished.wait()

    def finished(self, name: str) -> None:
        with self._source_finished:
            self._awaited.discard(name)
            self._source_finished.notify_all()

    def end(self) -> None:
        """Stop every source. One that is waiting on the network is left behind, and can change nothing."""
        self.stop.set()
        with self._source_finished:
            self._source_finished.notify_all()
        # A reader's compiled code must not be running when the process exits.
        with self._reading_small, self._reading_large, self._searching:
            pass

    def _check_running(self) -> None:
        if self.stop.is_set():
            raise Stopped
