"""Makes this process, on Linux, meet the refusals that it would meet on Windows.

A file counts as open if this process or one that it started has a descriptor for it, so the package's own leaks are
found too, DuckDB's and SQLite's among them. Only Python's calls are refused: those of compiled libraries are not.
"""

import errno
import io
import os
import signal
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from pension_warehouse import operating_system

# These open folders only on Linux. So too does filelock remove a file of its own that it has open.
_HAVE_WINDOWS_BRANCHES = ("shutil", "filelock")
_FORBIDDEN = set('<>:"\\|?*')
_DEVICES = {"con", "prn", "aux", "nul", *(f"{port}{number}" for port in ("com", "lpt") for number in range(1, 10))}


def _whole(path, dir_fd=None):
    folder = Path.cwd() if dir_fd is None else Path(f"/proc/self/fd/{dir_fd}").readlink()
    return folder / os.fsdecode(path)


def _denied(path, target=None):
    return PermissionError(errno.EACCES, "Access is denied", str(path), None, target and str(target))


class SimulatedWindows:
    """The rules hold for the files below `root`."""

    def __init__(self, monkeypatch, root):
        self._root, self._exclusive = root, set()
        self._real = {name: getattr(os, name) for name in ("open", "fsync", "replace", "rename", "unlink")}
        self._real_open = io.open
        self.refusals = 0
        for name in self._real:
            monkeypatch.setattr(os, name, getattr(self, f"_{name}"))
        monkeypatch.setattr(io, "open", self._open_file)
        monkeypatch.delattr(os, "sched_getaffinity")
        monkeypatch.delattr(signal, "SIGHUP")
        monkeypatch.setattr(signal, "SIGBREAK", signal.SIGUSR1, raising=False)
        monkeypatch.setattr(operating_system, "IS_WINDOWS", True)
        monkeypatch.setattr(operating_system, "_SECONDS_TO_RETRY", 0.1)
        monkeypatch.setattr(operating_system, "_SECONDS_BETWEEN_TRIES", 0.01)

    @contextmanager
    def held_for_writing(self, path):
        """As DuckDB holds a file that is not opened read-only: nobody else can even read it."""
        with path.open("rb"):
            self._exclusive.add(path)
            try:
                yield
            finally:
                self._exclusive.remove(path)

    def open_files(self):
        found, this = set(), psutil.Process()
        for process in (this, *this.children(recursive=True)):
            with suppress(OSError):
                for descriptor in Path(f"/proc/{process.pid}/fd").iterdir():
                    with suppress(OSError):
                        found.add(descriptor.readlink())
        return {path for path in found if path.is_relative_to(self._root)}

    def _refuse_if_open(self, *paths):
        """A folder is as good as open while any file in it is."""
        if any(file.is_relative_to(path) for file in self.open_files() for path in paths):
            self.refusals += 1
            raise _denied(*paths)

    def _refuse_bad_name(self, path):
        name = path.name
        is_bad = _FORBIDDEN & set(name) or name.endswith((".", " ")) or name.partition(".")[0].lower() in _DEVICES
        if is_bad and path.is_relative_to(self._root):
            raise OSError(errno.EINVAL, "Invalid argument", str(path))

    def _open(self, path, flags, mode=0o777, *, dir_fd=None):
        if (
            not sys._getframe(1).f_globals["__name__"].startswith(_HAVE_WINDOWS_BRANCHES)
            and _whole(path, dir_fd).is_dir()
        ):
            raise _denied(path)
        return self._real["open"](path, flags, mode, dir_fd=dir_fd)

    def _open_file(self, file, *arguments, **options):
        if not isinstance(file, int):
            self._refuse_bad_name(_whole(file))
            if _whole(file) in self._exclusive:
                raise _denied(file)
        return self._real_open(file, *arguments, **options)

    def _fsync(self, descriptor):
        import fcntl

        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")
        self._real["fsync"](descriptor)

    def _replace(self, source, target):
        self._refuse_bad_name(_whole(target))
        self._refuse_if_open(_whole(source), _whole(target))
        self._real["replace"](source, target)

    def _rename(self, source, target):
        if _whole(target).exists():
            raise FileExistsError(errno.EEXIST, "Cannot create a file when that file already exists", str(source))
        self._replace(source, target)

    def _unlink(self, path, *, dir_fd=None):
        if not Path(path).name.startswith(".filelock"):
            self._refuse_if_open(_whole(path, dir_fd))
        self._real["unlink"](path, dir_fd=dir_fd)
