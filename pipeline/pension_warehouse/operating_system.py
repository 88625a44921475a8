"""Every call that differs between Windows and the other systems. The rest of the package makes none.

The main difference is that Windows will not replace, rename or delete a file that any program has open. A virus
scanner lets go within moments, so each such call is tried for a few seconds. Excel or a DuckDB client does not, so
the call then fails with a message that names the file.
"""

import errno
import io
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from pension_warehouse.errors import FileInUse, PensionsError

IS_WINDOWS = sys.platform == "win32"
_SECONDS_TO_RETRY = 5.0
_SECONDS_BETWEEN_TRIES = 0.1
_LONGEST_WINDOWS_PATH = 259
_FORBIDDEN_CHARACTER = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
# These name devices, with any ending.
_RESERVED_NAME = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
# Python defines these two only on Windows.
_CREATE_NEW_PROCESS_GROUP = 0x200
_CTRL_BREAK_EVENT = 1

_Result = TypeVar("_Result")


# Files


def replace(source: Path, target: Path) -> None:
    """Put one file in the place of another, atomically."""
    _retry(lambda: source.replace(target), target)


def rename_folder(source: Path, target: Path) -> Path:
    return _retry(lambda: source.rename(target), source)


def remove(path: Path) -> None:
    _retry(lambda: path.unlink(missing_ok=True), path)


def remove_folder(folder: Path) -> None:
    if folder.exists():
        _retry(lambda: shutil.rmtree(folder))


def open_to_read(path: Path) -> io.BufferedReader:
    """On Windows, a program that writes to a file may keep readers out too."""
    return _retry(lambda: path.open("rb"), path)


def wait_until_free(paths: Iterable[Path]) -> None:
    """Fail before the first of several files is replaced or removed, if one of them could not be."""
    if IS_WINDOWS:
        for path in paths:
            _wait_for(path)


def is_free(path: Path) -> bool:
    """Whether a file could be replaced or removed at this moment."""
    try:
        if IS_WINDOWS and path.is_file():
            _claim(path)
    except PermissionError:
        return False
    return True


def refuses_readers(path: Path) -> bool:
    """Whether Windows keeps readers out of a file, as it does while DuckDB has it open for writing."""
    try:
        if IS_WINDOWS:
            path.open("rb").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def readers_block_writers() -> bool:
    return IS_WINDOWS


def as_file_in_use(error: BaseException) -> FileInUse | None:
    """The explanation, if this error is Windows refusing access to a file."""
    if isinstance(error, FileInUse):
        return error
    if IS_WINDOWS and isinstance(error, PermissionError) and error.filename:
        return _in_use(error.filename2 or error.filename)
    return None


def flush(path: Path) -> None:
    """Make a file, or a folder's list of files, outlast a power cut."""
    # Windows cannot open a folder as a file, and syncs only a file that is open for writing.
    if IS_WINDOWS and path.is_dir():
        return
    descriptor = _retry(lambda: os.open(path, os.O_RDWR if IS_WINDOWS else os.O_RDONLY), path)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _wait_for(path: Path) -> None:
    _retry(lambda: _claim(path), path)


def _claim(path: Path) -> None:
    """Changes nothing. Some programs let others rename a file that they hold, and some let others write to it."""
    with suppress(FileNotFoundError):
        path.open("r+b").close()
        path.replace(path)


def _retry(action: Callable[[], _Result], path: Path | None = None) -> _Result:
    """`path` is the file to name, if not the one that the system names."""
    deadline = time.monotonic() + _SECONDS_TO_RETRY
    while True:
        try:
            return action()
        except PermissionError as error:
            if not IS_WINDOWS:
                raise
            if time.monotonic() >= deadline:
                raise _in_use(path or error.filename) from error
        time.sleep(_SECONDS_BETWEEN_TRIES)


def _in_use(path: Path | str) -> FileInUse:
    """Windows gives the same error for a file that is open and for one that is protected."""
    subject = f"A file in {path}" if os.path.isdir(path) else path  # noqa: PTH112, as Path.is_dir can raise
    return FileInUse(
        f"{subject} is open in another program, such as Excel, a DuckDB client or a virus scanner. "
        "Close it there and try again. If nothing has it open, check its permissions and that it is not read-only."
    )


# Names


def allowed_name(name: str) -> str:
    """The nearest name that a file can have on this system."""
    if not IS_WINDOWS:
        return name
    # Windows drops final dots and spaces, so the file would not have the name that was recorded.
    name = _FORBIDDEN_CHARACTER.sub("_", name).rstrip(". ")
    return f"_{name}" if not name or _RESERVED_NAME.fullmatch(name) else name


def check_names(path: Path) -> None:
    """Refuse a path that this system would reject, or take for a device or for a hidden part of another file."""
    for name in path.parts[1 if path.anchor else 0 :]:
        if name != ".." and allowed_name(name) != name:
            raise PensionsError(f'Windows allows no file or folder named "{name}". Try "{allowed_name(name)}".')


def check_length(path: Path, room: int = 0) -> None:
    """Refuse a path that is too long for this system, once `room` more characters are added to it."""
    longest = _LONGEST_WINDOWS_PATH - room
    if IS_WINDOWS and len(str(path.absolute())) > longest and not _has_long_paths():
        raise PensionsError(
            f"{path} is too long a path for Windows, which leaves it {longest} characters. "
            "Choose a shorter name or a folder nearer the top of the drive, or have long paths enabled in Windows."
        )


def _has_long_paths() -> bool:
    if sys.platform == "win32":
        import winreg

        name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    return False


# Processes


def count_cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_request_to_stop(handler: Callable[[], None]) -> None:
    """Call `handler` on Ctrl-C, on termination, and on a closed terminal or, on Windows, Ctrl-Break."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK" if IS_WINDOWS else "SIGHUP"):
        signal.signal(getattr(signal, name), lambda *_: handler())


@contextmanager
def ending_at_once_on_ctrl_c() -> Iterator[None]:
    """For work that leaves nothing to tidy up. A process that was told to ignore Ctrl-C still does."""
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def describe_exit(exit_code: int) -> str:
    """A negative code is the number of the signal that ended a process."""
    return (signal.strsignal(-exit_code) if exit_code < 0 else None) or f"exit code {exit_code}"


def start_in_own_group(command: list[str], **options: Any) -> "subprocess.Popen[bytes]":
    """A process that Ctrl-C does not reach, and `interrupt` does."""
    if IS_WINDOWS:
        return subprocess.Popen(command, creationflags=_CREATE_NEW_PROCESS_GROUP, **options)
    return subprocess.Popen(command, process_group=0, **options)


def interrupt(process: "subprocess.Popen[bytes]") -> None:
    """Ask a process from `start_in_own_group` to stop. Dagster takes Ctrl-Break as it takes Ctrl-C."""
    try:
        process.send_signal(_CTRL_BREAK_EVENT if IS_WINDOWS else signal.SIGINT)
    except (OSError, SystemError):
        # Without a console, as in a Windows service, there is no way to ask. Python 3.11 says so by a SystemError.
        process.terminate()


# The terminal


def prepare_output() -> None:
    """No character may stop a command. Windows would write to a file or a pipe in a code page that lacks most."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if IS_WINDOWS and not stream.isatty():
                stream.reconfigure(encoding=None if os.environ.get("PYTHONIOENCODING") else "utf-8", newline="\n")
            stream.reconfigure(errors="backslashreplace")


def erase_line() -> str:
    """Text that clears the terminal's line. The older console of Windows would print an escape code as it is."""
    return f"\r{' ' * (shutil.get_terminal_size().columns - 1)}\r" if IS_WINDOWS else "\r\x1b[K"


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports a write to a pipe that nobody reads as an invalid argument."""
    if IS_WINDOWS and isinstance(error, OSError) and error.errno == errno.EINVAL:
        # An error from a call on a file has the file's name or a code of Windows' own.
        return error.filename is None and getattr(error, "winerror", None) is None
    return isinstance(error, BrokenPipeError)
