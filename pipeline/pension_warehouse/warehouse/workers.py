"""A second process that answers requests, one at a time, and never outlives the one that started it."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from pension_warehouse import operating_system


class WorkerStopped(Exception):
    pass


class Worker:
    """Runs a module whose `__main__` block calls `serve`."""

    def __init__(self, module: str, environment: Mapping[str, str] | None = None) -> None:
        # -P keeps the current folder, which holds the user's files, off the import path.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
        )
        atexit.register(self.stop)

    def ask(self, *request: object) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin, pickle.HIGHEST_PROTOCOL)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise WorkerStopped from None

    def stop(self) -> None:
        self.process.kill()
        # Closing the pipe sends what is left of a request, which nobody now reads.
        with suppress(OSError), self.process:
            atexit.unregister(self.stop)


def serve(answer: Callable[..., object], prepare: Callable[[], None] = lambda: None) -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=_exit_with_parent, args=(int(sys.argv[1]),), daemon=True).start()
    prepare()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(answer(*pickle.load(sys.stdin.buffer)), replies)
        replies.flush()


def _exit_with_parent(parent: int) -> None:
    """A killed refresh must not leave a process that still writes to the workspace."""
    operating_system.wait_for_end_of_parent(parent)
    os._exit(1)
