"""One chunk of the grid, and the two places where chunks can run."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from pension_warehouse import operating_system
from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.solvency.notional_design import design_key
from pension_warehouse.schemes.notional.kernel import Design
from pension_warehouse.schemes.notional.runs import Runs, run_scenarios
from pension_warehouse.schemes.notional.scenarios import DeathProbabilities, scenario

_SECONDS_TO_CONNECT = 3
_SECONDS_WITHOUT_WORKERS = 60


class Result(NamedTuple):
    statistics: Floats
    diverged: NDArray[np.int64]
    paths: Floats | None


@dataclass(frozen=True)
class Job:
    design: Design
    deaths: DeathProbabilities
    key: str
    with_paths: bool


def run_chunk(job: Job, codes: list[str]) -> Result:
    if design_key(job.design, job.deaths) != job.key:
        raise PensionsError("A worker has another version of Pension Warehouse. Install the same one everywhere.")
    # The last block, the labour share, has no effect unless it sets the wage share.
    distinct, positions = np.unique(
        codes if job.design.use_labour_share else [code[:-1] + "1" for code in codes], return_inverse=True
    )
    runs: Runs = run_scenarios([scenario(str(code), job.deaths) for code in distinct], job.design)
    return Result(
        runs.statistics()[positions], runs.diverged[positions], runs.paths[positions] if job.with_paths else None
    )


class Pending(Protocol):
    def result(self) -> Result: ...


class Workers(NamedTuple):
    submit: Callable[[Job, list[str]], Pending]
    threads: Callable[[], int]


@contextmanager
def local_workers(threads: int | None = None) -> Iterator[Workers]:
    cores = threads or operating_system.count_cores()
    pool = ThreadPoolExecutor(cores)
    try:
        yield Workers(lambda job, codes: pool.submit(run_chunk, job, codes), lambda: cores)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The scheduler runs a lost worker's chunks again on the others."""
    try:
        import distributed
    except ImportError:
        raise PensionsError('--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client: Any = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise PensionsError(
            f"No Dask scheduler answers at {address} ({str(error).splitlines()[0]}). "
            "Check the address, or leave out --scheduler."
        ) from None
    try:
        yield Workers(
            lambda job, codes: _OnCluster(client, client.submit(run_chunk, job, codes, pure=False)),
            lambda: max(int(client.scheduler_info().get("total_threads", 0)), 1),
        )
    finally:
        with suppress(Exception):
            client.close(timeout=_SECONDS_TO_CONNECT)


@dataclass(frozen=True)
class _OnCluster:
    client: Any
    future: Any

    def result(self) -> Result:
        staffed_at = time.monotonic()
        try:
            while time.monotonic() - staffed_at < _SECONDS_WITHOUT_WORKERS:
                with suppress(TimeoutError):
                    return self.future.result(timeout=2)
                if self.client.nthreads():
                    staffed_at = time.monotonic()
        except PensionsError:
            raise
        except Exception as error:
            raise PensionsError(f"The cluster failed ({type(error).__name__}: {error}).") from None
        raise PensionsError(f"The scheduler has had no workers for {_SECONDS_WITHOUT_WORKERS} seconds.")
