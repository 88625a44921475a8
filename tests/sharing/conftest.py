import itertools

import pytest

from tests.sharing.postgres import NO_SERVER, PASSWORD, PROGRAMS, Login, running_server

_NUMBERS = itertools.count(1)


@pytest.fixture(scope="session")
def server():
    pytest.importorskip("adbc_driver_postgresql", reason="the extra `postgres` is not installed")
    if PROGRAMS is None:
        pytest.skip(NO_SERVER)
    with running_server("fsync = off") as administrator:
        administrator.run(f"create user writer password '{PASSWORD}'; create user reader password '{PASSWORD}'")
        yield administrator


@pytest.fixture
def writer(server, monkeypatch):
    """The owner of a new database, whose address is in the environment. `reader` may read the schema pensions."""
    login = Login(server.port, "writer", f"test_{next(_NUMBERS)}")
    server.run(f"create database {login.database} owner writer")
    login.run("create schema pensions; grant usage on schema pensions to reader")
    monkeypatch.setenv("PENSIONS_POSTGRES", login.address)
    return login


@pytest.fixture
def reader(writer):
    writer.run("alter default privileges in schema pensions grant select on tables to reader")
    return writer.named("reader")
