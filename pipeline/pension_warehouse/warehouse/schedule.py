"""Running each task once those that it follows are done, so that a build keeps two cores busy.

SQL runs on background threads, as DuckDB lets go of Python's lock. Work in Python runs on the thread that asks for a
result: two such tasks would only take turns, and Ctrl-C reaches no other thread.
"""

import sys
import threading
from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Set
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

# A third task at once would slow the caller's, for which most others wait.
_TASKS_AT_ONCE = 2
# A thread that returns from DuckDB waits this long for Python's lock. The usual 5 ms is longer than most queries.
_SWITCH_SECONDS = 0.0002
# On Windows, Ctrl-C does not end a wait.
_LONGEST_WAIT_SECONDS = 0.1


@dataclass(frozen=True)
class Task:
    key: Hashable
    work: Callable[[], object]
    # Of the tasks that are ready, the lowest goes first.
    rank: int
    # The keys of other tasks, which may be added later. If one fails, this one fails with it.
    after: Set[Hashable] = frozenset()
    # Work that is done elsewhere, whether it succeeds or not.
    awaits: Collection[Future[Any]] = ()
    in_background: bool = False


class Schedule:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        # A task waits until those that it follows have succeeded. It is then due, in the background's queue or not.
        self._waiting: set[Hashable] = set()
        self._followers: dict[Hashable, list[Task]] = defaultdict(list)
        self._due: dict[bool, list[Task]] = {True: [], False: []}
        # These go first, so that the caller's thread has work while the others do the rest.
        self._wanted_by_caller: set[Hashable] = set()
        self._succeeded: set[Hashable] = set()
        self._failures: dict[Hashable, BaseException] = {}
        self._threads: list[threading.Thread] = []
        self._running = 0
        self._usual_switch_seconds: float | None = None
        self._is_stopped = False

    def add(self, task: Task) -> None:
        with self._changed:
            self._waiting.add(task.key)
            for key in task.after:
                self._followers[key].append(task)
            if not task.in_background:
                self._wanted_by_caller |= task.after
                for queue in self._due.values():
                    queue.sort(key=self._priority)
            self._move_on([task])
            if task.in_background and len(self._threads) < _TASKS_AT_ONCE:
                self._usual_switch_seconds = self._usual_switch_seconds or sys.getswitchinterval()
                sys.setswitchinterval(_SWITCH_SECONDS)
                self._threads.append(threading.Thread(target=self._work_in_background, daemon=True))
                self._threads[-1].start()
        for future in task.awaits:
            future.add_done_callback(self._wake)

    def wait_for(self, key: Hashable) -> None:
        """Until this task is over, do any of the caller's that is ready, even a later one. Raises its failure."""
        while task := self._take(in_background=False, until=lambda: key in self._succeeded or key in self._failures):
            self._run(task, Exception)
        if key in self._failures:
            raise self._failures[key]

    def stop(self, interrupt: Callable[[], None]) -> None:
        """Start nothing more, and call `interrupt` until the background tasks have ended."""
        with self._changed:
            self._is_stopped = True
            self._changed.notify_all()
        for thread in self._threads:
            while thread.is_alive():
                interrupt()
                thread.join(_LONGEST_WAIT_SECONDS)
        if self._usual_switch_seconds:
            sys.setswitchinterval(self._usual_switch_seconds)

    def _work_in_background(self) -> None:
        while task := self._take(in_background=True, until=lambda: self._is_stopped):
            self._run(task, BaseException)

    def _take(self, in_background: bool, until: Callable[[], bool]) -> Task | None:
        with self._changed:
            while not until():
                if not in_background or self._running < _TASKS_AT_ONCE:
                    for position, task in enumerate(self._due[in_background]):
                        if all(future.done() for future in task.awaits):
                            self._running += 1
                            return self._due[in_background].pop(position)
                self._changed.wait(_LONGEST_WAIT_SECONDS)
        return None

    def _priority(self, task: Task) -> tuple[bool, int]:
        return task.key not in self._wanted_by_caller, task.rank

    def _run(self, task: Task, kept: type[BaseException]) -> None:
        """A failure of the `kept` kind is raised only when the task's result is asked for."""
        failure = None
        try:
            task.work()
        except kept as error:
            failure = error
        with self._changed:
            self._running -= 1
            if failure:
                self._failures[task.key] = failure
            else:
                self._succeeded.add(task.key)
            self._move_on(self._followers.pop(task.key, []))

    def _move_on(self, tasks: list[Task]) -> None:
        """Of these, queue each that need wait no longer, and fail each that follows a failure."""
        while tasks:
            task = tasks.pop(0)
            if task.key not in self._waiting:
                continue
            if failed := [key for key in self._failures if key in task.after]:
                self._waiting.remove(task.key)
                self._failures[task.key] = self._failures[failed[0]]
                tasks += self._followers.pop(task.key, [])
            elif task.after <= self._succeeded:
                self._waiting.remove(task.key)
                insort(self._due[task.in_background], task, key=self._priority)
        self._changed.notify_all()

    def _wake(self, *_: object) -> None:
        with self._changed:
            self._changed.notify_all()
