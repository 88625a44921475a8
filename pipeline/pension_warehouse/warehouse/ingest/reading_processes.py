"""Reading large inputs in other processes, which share the cores and then give their memory back."""

import multiprocessing
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError, TransientError, locate

_Result = TypeVar("_Result")
# Each needs up to 500 MB, and a refresh should fit in 2 GB however many cores there are.
_MOST_PROCESSES = 3
# The exit codes of SIGKILL, which a system that is short of memory sends, and of SIGTERM, with which the pool ends the
# other processes after a crash.
_KILLED, _ENDED_BY_THE_POOL = -9, -15


@contextmanager
def reading_in_processes(
    readings: dict[str, Callable[[], _Result]], process_count: int
) -> Iterator[dict[str, Callable[[], _Result]]]:
    """Begins each reading, given by its file's name, and yields for each a function that waits for its result."""
    others = set(multiprocessing.active_children())
    processes: set[BaseProcess] = set()
    with tempfile.TemporaryDirectory() as folder:
        context = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(min(process_count, _MOST_PROCESSES), context, _prepare_process)
        try:
            with _starting_afresh():
                futures = {name: pool.submit(_read, name, read, Path(folder)) for name, read in readings.items()}
            processes = set(multiprocessing.active_children()) - others
            yield {name: future.result for name, future in futures.items()}
        except BaseException as error:
            ended = [process for process in processes if wait([process.sentinel], timeout=0)]
            for process in set(multiprocessing.active_children()) - others:
                process.kill()
            pool.shutdown(cancel_futures=True)
            if isinstance(error, BrokenProcessPool) and ended:
                raise _crash(ended, Path(folder)) from None
            raise
        pool.shutdown()


@contextmanager
def _starting_afresh() -> Iterator[None]:
    """A new process would otherwise run the caller's script again, and import from the folder of the user's files."""
    script, safe_path = sys.modules["__main__"], os.environ.get("PYTHONSAFEPATH")
    sys.modules["__main__"], os.environ["PYTHONSAFEPATH"] = ModuleType("__main__"), "1"
    try:
        yield
    finally:
        sys.modules["__main__"] = script
        if safe_path is None:
            del os.environ["PYTHONSAFEPATH"]


def _prepare_process() -> None:
    """Ctrl-C is the parent's to handle. A killed parent must not leave a process that still writes to the workspace."""

    def end_with(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    operating_system.ignore_ctrl_c()
    threading.Thread(target=end_with, args=(multiprocessing.parent_process(),), daemon=True).start()


def _read(name: str, read: Callable[[], _Result], notes: Path) -> _Result:
    """The pool cannot say which file a dead process was reading, so each leaves a note under its id."""
    note = notes / str(os.getpid())
    note.write_text(name, encoding="utf-8")
    try:
        return read()
    finally:
        note.unlink()


def _crash(ended: list[BaseProcess], notes: Path) -> PensionsError:
    """Only a process that was ended from outside may fare better next time."""
    first = min(ended, key=lambda process: process.exitcode == _ENDED_BY_THE_POOL)
    note, code = notes / str(first.pid), first.exitcode or 0
    if code == _ENDED_BY_THE_POOL:
        return TransientError("A process that was reading data/raw was stopped by another program. Refresh again.")
    if note.exists():
        subject = f"{locate(note.read_text(encoding='utf-8'))}: the process that was reading it"
        remedy = "Download or save the file again, or move it out of data/raw."
    else:
        subject, remedy = "A process that was to read data/raw", "Any error that it printed gives the cause."
    if code == _KILLED:
        return TransientError(f"{subject} was killed, perhaps for lack of memory.")
    return PensionsError(f"{subject} crashed ({operating_system.describe_exit(code)}). {remedy}")
