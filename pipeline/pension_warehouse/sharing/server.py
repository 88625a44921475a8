"""One transaction on the PostgreSQL server. Only this module sees the address, and no message of its repeats it."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from pension_warehouse.errors import PensionsError

if TYPE_CHECKING:
    import pyarrow as pa
    from adbc_driver_manager.dbapi import Connection, Cursor

_VARIABLE = "PENSIONS_POSTGRES"
_ADDRESS = re.compile(r"postgres(ql)?://([^@/]*@)?(?P<database>[^@?]*)(?P<options>\?[^@]*)?")
_HOW_TO_WRITE_IT = (
    "Write it as postgresql://USER:PASSWORD@HOST:5432/DATABASE, with %40 for @, %2F for / and %25 for % in a password."
)
_SECONDS_TO_CONNECT = 10
# The driver's own message may quote any part of the address, so it only chooses one of these.
_WHY_NOT_CONNECTED = {
    "authentication failed": "the user or the password is wrong",
    "no password supplied": "the server asks for a password",
    "pg_hba.conf": "the server's pg_hba.conf does not let this user in from here",
    "permission denied|not permitted to log in": "this user may not connect to that database",
    'database ".*" does not exist': "there is no such database",
    'role ".*" does not exist': "there is no such user",
    "too many|slots are reserved": "the server has too many connections",
    "the database system is": "the server is starting or stopping",
    "could not translate host name": "there is no such host",
    "timeout expired|timed out": "the server did not answer in time",
    "refused|is the server running": "no server is listening there",
    "certificate|SSL": "an encrypted connection could not be made. Check sslmode and the certificates",
}
# Whatever the server's or the user's defaults are.
_SESSION = (
    "begin isolation level read committed",
    "set local client_encoding = 'UTF8'",
    "set local standard_conforming_strings = on",
    "set local intervalstyle = postgres",
    "set local search_path = pg_catalog",
    "set local client_min_messages = error",
    # Neither waits for ever: we for another writer, nor the server for us.
    "set local lock_timeout = '2min'",
    "set local idle_in_transaction_session_timeout = '2min'",
)


class ServerError(PensionsError):
    def __init__(self, message: str, sqlstate: str | None) -> None:
        super().__init__(message)
        self.sqlstate = sqlstate


class Transaction:
    def __init__(self, cursor: "Cursor") -> None:
        self._cursor = cursor

    def run(self, *statements: str) -> None:
        with _server_errors():
            for statement in statements:
                self._cursor.execute(statement)

    def rows(self, query: str) -> list[dict[str, Any]]:
        with _server_errors():
            self._cursor.execute(query)
            return self._cursor.fetch_arrow_table().to_pylist()

    def append(self, schema: str, table: str, rows: "pa.RecordBatchReader") -> int:
        """Columns are matched by name. Returns the number of rows that the server took."""
        with _server_errors():
            return self._cursor.adbc_ingest(table, rows, mode="append", db_schema_name=schema)


@contextmanager
def transaction() -> Iterator[Transaction]:
    """Committed if the block ends well. Otherwise, or if this process is killed, the server undoes all of it."""
    connection = _connect()
    try:
        with connection.cursor() as cursor:
            server = Transaction(cursor)
            server.run(*_SESSION)
            yield server
            server.run("commit")
    finally:
        with suppress(Exception):
            connection.close()


def database_checksum() -> str | None:
    """Tells one host and database from another. It is made without the user, the password or the options."""
    address = _ADDRESS.fullmatch(_given_address())
    return hashlib.sha256(address["database"].encode(errors="replace")).hexdigest() if address else None


def _given_address() -> str:
    return os.environ.get(_VARIABLE, "").strip()


def _connect() -> "Connection":
    try:
        from adbc_driver_postgresql import dbapi
    except ImportError:
        raise PensionsError(
            "Sharing needs the extra `postgres`, which is not installed. Run: python -m pip install "
            '"adbc-driver-postgresql>=1.13,<2"'
        ) from None
    address = _given_address()
    parts = _ADDRESS.fullmatch(address)
    if not parts:
        fault = "is not an address" if address else "is not set"
        raise PensionsError(f"The environment variable {_VARIABLE} {fault}. {_HOW_TO_WRITE_IT}")
    if "connect_timeout=" not in (parts["options"] or ""):
        address += f"{'&' if parts['options'] else '?'}connect_timeout={_SECONDS_TO_CONNECT}"
    try:
        # We begin and commit, since the driver's own transactions cannot go back to a savepoint after an error.
        return dbapi.connect(address, autocommit=True)
    except Exception as error:
        causes = [cause for sign, cause in _WHY_NOT_CONNECTED.items() if re.search(sign, str(error), re.IGNORECASE)]
    # Outside the handler, so that the driver's error is not even this one's context, which Dagster would store.
    cause = f"{causes[0]}." if causes else f"try that address with psql to see why. {_HOW_TO_WRITE_IT}"
    raise PensionsError(f"PostgreSQL cannot be reached at the address in {_VARIABLE}: {cause}")


@contextmanager
def _server_errors() -> Iterator[None]:
    from adbc_driver_manager import Error

    try:
        yield
    except Error as error:
        # The lines after the first may quote a row or a whole statement.
        first_line = str(error).partition("\n")[0]
        cause = re.split(r"(?:ERROR|FATAL):  |\[libpq\] ", first_line)[-1].rstrip(". ")
        raise ServerError(f"PostgreSQL says: {cause}.", error.sqlstate) from None
