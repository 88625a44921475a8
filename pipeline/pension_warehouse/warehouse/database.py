"""Opening DuckDB, and writing SQL around text."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread
from typing import Any, TypeVar

import duckdb

# DuckDB would otherwise download extensions when a query mentions one.
OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
# Failures of the disk, as against mistakes in a query.
STORAGE_ERRORS = (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)
# A large sort takes all that it may. Python and its libraries need up to 700 MB more, and the whole should fit in 2 GB.
_MEMORY_LIMIT = "1100MB"
# On Windows, Ctrl-C does not end a wait.
_LONGEST_WAIT_SECONDS = 0.1
_Result = TypeVar("_Result")


def literal(text: str | Path) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def create_database(path: Path) -> duckdb.DuckDBPyConnection:
    """A new file that DuckDB 1.0 and later can open."""
    connection = duckdb.connect(path, config={**OFFLINE, "storage_compatibility_version": "v1.0.0"})
    connection.execute("set enable_progress_bar = false; set enable_external_file_cache = false")
    # The file counts for nothing until it is finalised, which flushes it.
    connection.execute("set fsync_mode = 'none'")
    # Text here repeats, so a dictionary stores it as compactly, and trying FSST takes a tenth of the time to write.
    connection.execute("set disabled_compression_methods = 'fsst'")
    connection.execute(f"set memory_limit = '{_MEMORY_LIMIT}'")
    return connection


def with_enough_memory(connection: duckdb.DuckDBPyConnection, work: Callable[[], _Result]) -> _Result:
    """Most queries spill to disk at the limit. Once one cannot, the database may have all the memory there is."""
    try:
        return work()
    except (duckdb.OutOfMemoryException, OSError) as error:
        # Arrow makes an OSError of one that arises while rows are streamed.
        if isinstance(error, OSError) and "Out of Memory" not in str(error):
            raise
    lift_memory_limit(connection)
    return work()


def interruptibly(connection: duckdb.DuckDBPyConnection, work: Callable[[], _Result]) -> _Result:
    """Run queries on a thread while this one waits. On this one, DuckDB could keep Ctrl-C from stopping them."""
    with ThreadPoolExecutor(1) as executor:
        running = executor.submit(with_enough_memory, connection, work)
        try:
            while not running.done():
                wait([running], _LONGEST_WAIT_SECONDS)
        finally:
            while not running.done():
                connection.interrupt()
                wait([running], _LONGEST_WAIT_SECONDS)
        return running.result()


@contextmanager
def time_limit(connection: duckdb.DuckDBPyConnection, seconds: float, failure: Exception) -> Iterator[None]:
    """Once the time is up, the connection's queries are interrupted, and `failure` is raised in place of their own."""
    finished, expired = Event(), Event()

    def watch() -> None:
        # One interruption could fall between two queries.
        while not finished.wait(_LONGEST_WAIT_SECONDS if expired.is_set() else seconds):
            expired.set()
            connection.interrupt()

    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    except Exception:
        if expired.is_set():
            raise failure from None
        raise
    finally:
        finished.set()
        watcher.join()


def lift_memory_limit(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("reset memory_limit")


def in_one_transaction(connection: duckdb.DuckDBPyConnection, statements: Iterable[str]) -> None:
    connection.execute("begin")
    try:
        for statement in statements:
            connection.execute(statement)
    except duckdb.Error:
        connection.execute("rollback")
        raise
    connection.execute("commit")


def open_read_only(path: Path) -> duckdb.DuckDBPyConnection:
    """The file as it is now. Connecting by path would share any older copy that this process still holds open."""
    connection = duckdb.connect(config={**OFFLINE})
    try:
        connection.execute(f"attach {literal(path)} as warehouse (read_only); use warehouse")
    except duckdb.Error:
        connection.close()
        raise
    return connection


def count_rows(connection: duckdb.DuckDBPyConnection, relation: str) -> int:
    return int(connection.execute(f"select count(*) from {relation}").fetchall()[0][0])


def named_rows(connection: duckdb.DuckDBPyConnection, sql: str, *parameters: object) -> list[dict[str, Any]]:
    result = connection.execute(sql, list(parameters))
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
