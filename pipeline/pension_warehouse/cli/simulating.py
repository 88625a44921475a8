"""`pensions simulate`."""

import sys
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from pension_warehouse.cli.refreshing import refresh_workspace
from pension_warehouse.cli.terminal import say, show, show_table
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.mortality import lives
from pension_warehouse.models.solvency.notional_design import deaths_of, design_key, design_of
from pension_warehouse.settings import load_settings
from pension_warehouse.simulation.grid import Grid
from pension_warehouse.simulation.work import Job, cluster_workers, local_workers
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.refresh import held_release
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.warehouse.releases.lock import sole_writer
from pension_warehouse.workspace import Workspace, write_atomically

_SUMMARY = """
    select rule, annuity, round(mean, 3), round(stdev, 3), round(min, 3), round(max, 3), diverged
    from marts.ndc_summary where scenario_set = 'grid' and statistic = 'reserves_to_gdp_300' order by rule, annuity
"""


def simulate_grid(workspace: Workspace, scheduler: str | None, paths: Path | None) -> None:
    if paths and paths.resolve().is_relative_to(workspace.raw):
        raise PensionsError("The paths are no input, so they cannot go under data/raw. Choose another folder.")
    _refuse_if_held(workspace)
    notional = load_settings(workspace.settings_file).notional

    @cache
    def loaded_tables() -> lives.Lives:
        refresh_workspace(workspace, by_hand=False, summary=False)
        return lives.Lives(Inputs(open_published(workspace), lives.READS))

    with cluster_workers(scheduler) if scheduler else local_workers() as workers:
        design, deaths = design_of(notional), deaths_of(notional, loaded_tables)
        workspace.state.mkdir(parents=True, exist_ok=True)
        try:
            with FileLock(workspace.state / "grid.lock", blocking=False):
                grid = Grid(
                    Job(design, deaths, design_key(design, deaths), paths is not None), workspace.state / "grid", paths
                )
                say(
                    f"Resuming after {grid.scenarios_done:,} scenarios"
                    if grid.scenarios_done
                    else f"Running {len(grid.codes):,} scenarios"
                )
                try:
                    runs = grid.run(workers, _report)
                except (PensionsError, KeyboardInterrupt) as error:
                    raise PensionsError(f"{error or 'Interrupted.'} Run the same command to resume.".strip()) from None
        except Timeout:
            raise PensionsError("Another `pensions simulate` is running in this workspace.") from None
    # The results are an input like any other: checksummed, checked and published by a refresh.
    with sole_writer(workspace, say):
        _refuse_if_held(workspace)
        workspace.seed()
        (workspace.raw / "simulated").mkdir(exist_ok=True)
        write_atomically(workspace.raw / "simulated" / "ndc_grid.parquet", runs.to_parquet(index=False))
        refresh_workspace(workspace, by_hand=False, summary=False)
    with open_published(workspace) as connection:
        show("\nReserves over GDP in year 300, weighted by probability\n")
        show_table(
            ["rule", "annuity", "mean", "stdev", "min", "max", "diverged"], connection.execute(_SUMMARY).fetchall()
        )
    show("\nResults: marts.ndc_summary and marts.ndc_runs." + (f" Paths: {paths}." if paths else ""))


def _refuse_if_held(workspace: Workspace) -> None:
    """The results would be a new input, and publishing them would publish what the rollback took back."""
    if (archive := Archive(workspace)).is_held():
        raise held_release(archive.published_number())


def _report(done: int, total: int) -> None:
    line = f"  {done:,} of {total:,} scenarios"
    if sys.stderr.isatty():
        print(f"\r{line}", end="\n" if done == total else "", file=sys.stderr, flush=True)
    elif done % (total // 9) == 0:
        say(line)
