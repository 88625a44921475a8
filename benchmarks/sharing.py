"""Copying a release to a PostgreSQL server on this machine, which has its default settings."""

from collections.abc import Iterator
from importlib.util import find_spec

from benchmarks.measure import (
    ALL_SAMPLES,
    PENSIONS,
    Cost,
    Figure,
    Skipped,
    against_baseline,
    refresh,
    run,
    typical,
    workspace,
)
from tests.sharing.postgres import NO_SERVER, PROGRAMS, running_server


def share() -> Iterator[Figure]:
    """Each share that is timed replaces an earlier one, which takes longer than the first."""
    if PROGRAMS is None:
        raise Skipped(NO_SERVER)
    if find_spec("adbc_driver_postgresql") is None:
        raise Skipped("install the extra `postgres`")
    with workspace(*ALL_SAMPLES) as place, running_server() as login:

        def once() -> Cost:
            return run(PENSIONS, "share", "--home", place.home, environment={"PENSIONS_POSTGRES": login.address})

        refresh(place)
        once()
        yield from against_baseline("Sharing all those samples in PostgreSQL", typical(once), 3)


BENCHMARKS = [share]
