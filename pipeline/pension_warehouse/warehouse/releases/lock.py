"""One writer at a time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from pension_warehouse import operating_system
from pension_warehouse.errors import FileInUse, TransientError
from pension_warehouse.warehouse.database import STORAGE_ERRORS
from pension_warehouse.workspace import Workspace

Announce = Callable[[str], None]
_LOCK_FILE = "writer.lock"
# The deepest files that a refresh writes are the cache's: .pensions/cache/CHECKSUM/TABLE.parquet.
_LONGEST_PATH_BELOW_HOME = 119


@contextmanager
def sole_writer(workspace: Workspace, announce: Announce) -> Iterator[None]:
    """Hold the workspace's lock. The system releases it if the process dies, and a holder may take it again."""
    operating_system.check_length(workspace.home, room=_LONGEST_PATH_BELOW_HOME)
    try:
        workspace.state.mkdir(parents=True, exist_ok=True)
        lock = FileLock(workspace.state / _LOCK_FILE, is_singleton=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            announce("Waiting for another refresh to finish")
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
    except STORAGE_ERRORS as error:
        if isinstance(error, FileInUse):
            raise
        raise storage_failure(workspace, error) from error


def is_being_written(workspace: Workspace) -> bool:
    """Whether any process, this one included, holds the lock."""
    if not workspace.state.is_dir():
        return False
    with suppress(OSError):
        try:
            with FileLock(workspace.state / _LOCK_FILE, blocking=False):
                return False
        except Timeout:
            return True
    return False


def storage_failure(workspace: Workspace, error: BaseException) -> TransientError:
    return operating_system.as_file_in_use(error) or TransientError(
        f"A file could not be read or written: {str(error).splitlines()[0]}\n"
        f"Check the free space and the permissions of {workspace.home}."
    )
