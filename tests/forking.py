"""Running a script in a process of its own, forked from one that has already imported the package and its libraries.

Importing them takes most of a command's time. The tutorial's test and the fault tests start commands as a user does.
"""

import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

# No library reads these as it is imported.
_MAY_CHANGE = re.compile(r"(PYTEST|PENSIONS|SSL_CERT)_.*|.*_proxy", re.IGNORECASE)


def _lasting_environment():
    return {name: value for name, value in os.environ.items() if not _MAY_CHANGE.fullmatch(name)}


@cache
def server():
    """The context to fork in, and the environment in which the libraries are imported."""
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["tests.preloaded"])
    forkserver.ensure_running()
    return multiprocessing.get_context("forkserver"), _lasting_environment()


def _can_fork():
    """Not if a test has changed the environment, as Python or a library might then start otherwise."""
    return sys.platform == "linux" and _lasting_environment() == server()[1]


def run_python(script, *arguments, cwd, timeout=600):
    """As `subprocess.run` would run `python -c`, capturing its text."""
    command = [script, *map(os.fspath, arguments)]
    if not _can_fork():
        return subprocess.run(
            [sys.executable, "-c", *command], cwd=cwd, capture_output=True, text=True, timeout=timeout
        )
    with tempfile.TemporaryDirectory() as folder:
        outputs = Path(folder, "stdout"), Path(folder, "stderr")
        process = server()[0].Process(target=_be_the_command, args=(command, cwd, dict(os.environ), outputs))
        process.start()
        try:
            process.join(timeout)
            if process.exitcode is None:
                raise subprocess.TimeoutExpired(command, timeout)
        finally:
            process.kill()
        return subprocess.CompletedProcess(command, process.exitcode, *(path.read_text() for path in outputs))


def _be_the_command(command, cwd, environment, outputs):
    for descriptor, path in enumerate(outputs, start=1):
        with path.open("wb") as file:
            os.dup2(file.fileno(), descriptor)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    script, *arguments = command
    sys.argv = ["-c", *arguments]
    exec(script, {"__name__": "__main__"})
