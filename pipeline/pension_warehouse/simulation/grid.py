"""Running the grid chunk by chunk. Each finished chunk is saved, so an interrupted grid resumes where it stopped."""

import io
import shutil
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from pension_warehouse.errors import PensionsError
from pension_warehouse.models.solvency.notional_design import path_rows, run_rows
from pension_warehouse.schemes.notional.runs import Runs
from pension_warehouse.schemes.notional.scenarios import every_scenario, probability
from pension_warehouse.simulation.work import Job, Pending, Result, Workers
from pension_warehouse.workspace import write_atomically

_SCENARIOS_PER_CHUNK = 27
# Each chunk in flight may hold its paths, about 10 MB.
_MOST_IN_FLIGHT_WITH_PATHS = 24


class Grid:
    def __init__(self, job: Job, checkpoints: Path, paths: Path | None = None) -> None:
        self.job, self.paths = job, paths
        self.codes = every_scenario()
        self.chunks = [
            self.codes[at : at + _SCENARIOS_PER_CHUNK] for at in range(0, len(self.codes), _SCENARIOS_PER_CHUNK)
        ]
        self._folder = checkpoints / job.key
        self._folder.mkdir(parents=True, exist_ok=True)
        for other in set(checkpoints.iterdir()) - {self._folder}:
            shutil.rmtree(other, ignore_errors=True)
        if paths:
            paths.mkdir(parents=True, exist_ok=True)
            if any(job.key not in path.name for path in paths.glob("paths-*.parquet")):
                raise PensionsError(f"{paths} holds paths from other settings. Empty it, or choose another folder.")
        self._results = {number: saved for number in range(len(self.chunks)) if (saved := self._load(number))}

    @property
    def scenarios_done(self) -> int:
        return sum(len(self.chunks[number]) for number in self._results)

    def run(self, workers: Workers, progress: Callable[[int, int], None]) -> pd.DataFrame:
        """A row for every run, in the grid's order."""
        waiting = deque(number for number in range(len(self.chunks)) if number not in self._results)
        flying: deque[tuple[int, Pending]] = deque()
        while waiting or flying:
            room = min(3 * workers.threads(), _MOST_IN_FLIGHT_WITH_PATHS if self.paths else len(self.chunks))
            while waiting and len(flying) < room:
                flying.append((waiting[0], workers.submit(self.job, self.chunks[waiting.popleft()])))
            number, pending = flying.popleft()
            self._save(number, pending.result())
            progress(self.scenarios_done, len(self.codes))
        results = [result for _, result in sorted(self._results.items())]
        rows = run_rows(
            self.codes, np.concatenate([r.statistics for r in results]), np.concatenate([r.diverged for r in results])
        )
        weights = np.array([probability(code) for code in self.codes])[rows["scenario"].cat.codes]
        return rows.assign(weight=weights, design_key=self.job.key)

    def _part(self, number: int) -> Path | None:
        return self.paths and self.paths / f"paths-{self.job.key}-{number:03}.parquet"

    def _save(self, number: int, result: Result) -> None:
        if (part := self._part(number)) and result.paths is not None:
            rows = path_rows(self.chunks[number], Runs(result.paths, result.diverged))
            write_atomically(part, rows.to_parquet(index=False, use_dictionary=["scenario", "rule", "annuity", "year"]))
        # A checkpoint cut short by a crash fails its own checksum, so it needs no flush to disk.
        saved = io.BytesIO()
        np.savez(saved, statistics=result.statistics, diverged=result.diverged)
        (self._folder / f"{number:03}.npz").write_bytes(saved.getvalue())
        self._results[number] = result._replace(paths=None)

    def _load(self, number: int) -> Result | None:
        part = self._part(number)
        with suppress(Exception), np.load(self._folder / f"{number:03}.npz") as saved:
            return Result(saved["statistics"], saved["diverged"], None) if part is None or part.exists() else None
        return None
