"""Timing whole processes, and reporting against a target."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pension_warehouse.workspace import Workspace

REPEATS = 3
SAMPLES = Path(os.environ.get("PENSIONS_SAMPLES", Path(__file__).parents[2] / "shared" / "data"))
ALL_SAMPLES = ("published/*/*", "recent/*/*")
PENSIONS = str(Path(sys.executable).with_name("pensions"))
_LIBRARIES = "dagster, great_expectations, duckdb, pandas"
_QUIET = os.environ | {"GX_ANALYTICS_ENABLED": "false", "DAGSTER_DISABLE_TELEMETRY": "1"}


class Skipped(Exception):
    pass


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


@dataclass(frozen=True)
class RelativeCost:
    """Time as a multiple of the baseline's, and the peak of memory."""

    times: float
    gigabytes: float


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        return self.value <= self.at_most if self.at_most is not None else self.value >= (self.at_least or 0)

    def __str__(self) -> str:
        target = f"≤ {self.at_most:g}" if self.at_most is not None else f"≥ {self.at_least:g}"
        return (
            f"| {self.name} | {self.value:.3g}{self.unit} | {target}{self.unit} | {'met' if self.met else 'MISSED'} |"
        )


# A child starts with its parent's peak memory on record, so a small process stands between them.
# The system records only the largest process, so the wrapper also samples the sum of them all, shared pages once.
# Finding the shared pages holds a process up, so that is done only when the sum with them could be a new peak.
_WRAPPER = """
import contextlib, psutil, resource, subprocess, sys, threading, time
together = 0
def sample():
    global together
    while not time.sleep(0.5):
        with contextlib.suppress(psutil.Error):
            processes = psutil.Process().children(recursive=True)
            if sum(process.memory_info().rss for process in processes) <= together:
                continue
            sizes = [process.memory_full_info() for process in processes]
            together = max(together, sum(getattr(size, "pss", size.rss) for size in sizes))
threading.Thread(target=sample, daemon=True).start()
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, max(largest, together))
sys.exit(status)
"""


def run(*command: str | Path, environment: dict[str, str] | None = None) -> Cost:
    done = subprocess.run(
        [sys.executable, "-c", _WRAPPER, *command], capture_output=True, text=True, env=_QUIET | (environment or {})
    )
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, peak / 1e9)


def typical(once: Callable[[], Cost], repeats: int = REPEATS, modules: str = _LIBRARIES) -> RelativeCost:
    """The median ratio to the baseline, and the highest peak of memory.

    The machine's speed drifts within a run, so the baseline is timed before and after every measurement.
    """
    _warm_up(modules)
    ratios, peaks, before = [], [], _import_seconds(modules)
    for _ in range(repeats):
        cost, after = once(), _import_seconds(modules)
        print(f"{cost.seconds:.2f} s, between baselines of {before:.2f} s and {after:.2f} s", file=sys.stderr)
        ratios.append(cost.seconds / statistics.mean([before, after]))
        peaks.append(cost.gigabytes)
        before = after
    return RelativeCost(statistics.median(ratios), max(peaks))


def _import_seconds(modules: str) -> float:
    return run(sys.executable, "-c", f"import {modules}").seconds


@cache
def _warm_up(modules: str) -> None:
    _import_seconds(modules)


def fastest(work: Callable[[], object], repeats: int = REPEATS) -> float:
    """Seconds, for work done inside this process."""
    return min(timeit.repeat(work, number=1, repeat=repeats))


def time_ratio(work: Callable[[], object], other: Callable[[], object], repeats: int = REPEATS) -> float:
    """The fastest time of `work` over that of `other`. They take turns, so a slow spell of the machine meets both."""
    turns = [(fastest(work, 1), fastest(other, 1)) for _ in range(repeats)]
    return min(seconds for seconds, _ in turns) / min(seconds for _, seconds in turns)


@contextmanager
def workspace(*samples: str) -> Iterator[Workspace]:
    """A new workspace with the bundled inputs and the publishers' files that match these patterns."""
    with tempfile.TemporaryDirectory() as folder:
        place = Workspace(Path(folder))
        place.seed()
        for pattern in samples:
            paths = [path for path in SAMPLES.glob(pattern) if path.is_file()]
            if not paths:
                raise Skipped("set PENSIONS_SAMPLES to the folder of publishers' sample files")
            for path in paths:
                target = place.raw / path.relative_to(SAMPLES)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        yield place


def refresh(place: Workspace, *options: str) -> Cost:
    return run(PENSIONS, "refresh", "--home", place.home, *options)


def first_refresh(*samples: str) -> Cost:
    with workspace(*samples) as place:
        return refresh(place)


def against_baseline(name: str, cost: RelativeCost, times: float, gigabytes: float | None = None) -> Iterator[Figure]:
    yield Figure(name, cost.times, "×", times)
    if gigabytes:
        yield Figure(f"{name}: memory", cost.gigabytes, " GB", gigabytes)
