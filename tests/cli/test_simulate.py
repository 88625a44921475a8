import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import duckdb
import pandas as pd
import pytest
from pytest import approx

from pension_warehouse.errors import PensionsError
from pension_warehouse.models.solvency.notional_design import design_key
from pension_warehouse.schemes.notional.kernel import Design
from pension_warehouse.schemes.notional.scenarios import MOROCCO
from pension_warehouse.simulation.grid import Grid
from pension_warehouse.simulation.work import Job, cluster_workers, local_workers, run_chunk
from tests.support import free_port

pytestmark = pytest.mark.slow
JOB = Job(Design(), MOROCCO, design_key(Design(), MOROCCO), False)


def short_grid(folder, job=JOB, paths=None):
    grid = Grid(job, folder, paths)
    grid.chunks, grid.codes = grid.chunks[:2], grid.codes[:54]
    return grid


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    with local_workers() as workers:
        return Grid(JOB, tmp_path_factory.mktemp("grid")).run(workers, lambda *_: None)


def test_an_interrupted_grid_resumes_and_is_published_until_the_settings_change(released, local):
    with released.start("simulate") as first:
        assert "Running 6,561 scenarios" in first.stderr.readline()
        assert "729 of 6,561" in first.stderr.readline()
        first.send_signal(signal.SIGKILL)
    done = released.run("simulate")
    assert (done.returncode, "Resuming after" in done.stderr) == (0, True), done.stderr
    assert pd.read_parquet(released.workspace.raw / "simulated" / "ndc_grid.parquet").equals(local)
    summary = "select mean, stdev, scenarios from marts.ndc_summary where (scenario_set, rule, annuity, statistic) = ('grid', 'equation_3', 'discounted', 'reserves_to_gdp_300')"
    assert released.row(summary) == approx((1.023, 0.485, 6561), abs=0.001)

    released.settings("[notional]\ninheritance = true\nsample_size = 2").make("marts.ndc_summary")
    assert released.rows(summary) == []
    assert "for other settings" in released.warnings()["the_grid_is_current"]


def test_a_cluster_gives_identical_results_though_a_worker_is_lost(tmp_path, local):
    port, quiet = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(program, *arguments):
            process = subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.{program}", *quiet, *arguments],
                cwd=tmp_path,
                stderr=subprocess.PIPE,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        started = [start("dask_scheduler", "--port", str(port))] + [
            start("dask_worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)
        ]
        for worker in started[1:]:
            assert any("Registered to" in line for line in worker.stderr)
        with cluster_workers(address) as workers:
            runs = Grid(JOB, tmp_path / "grid").run(
                workers, lambda done, _: started[1].kill() if done == 27 * 40 else None
            )
        assert started[1].poll() is not None
    assert runs.equals(local)


def test_an_unreachable_scheduler_is_a_clear_error(lab):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = lab.run("simulate", "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert (done.returncode, done.stderr.startswith("No Dask scheduler answers at"), "Traceback" in done.stderr) == (
        1,
        True,
        False,
    )


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(PensionsError, match="another version"):
        run_chunk(Job(Design(), MOROCCO, "other", False), ["11111111"])


def test_paths_stream_to_parquet_and_a_damaged_checkpoint_is_run_again(tmp_path):
    job, paths = Job(JOB.design, JOB.deaths, JOB.key, True), tmp_path / "paths"
    with local_workers() as workers:
        short_grid(tmp_path / "grid", job, paths).run(workers, lambda *_: None)
    rows = duckdb.read_parquet(str(paths / "*.parquet"))
    assert rows.shape[0] == 54 * 12 * 300
    assert rows.filter("(scenario, rule, annuity, year) = ('11111113', 'gdp', 'discounted', 300)").select(
        "reserves_to_gdp"
    ).fetchall() == [approx((-1.5864,), abs=1e-4)]
    (tmp_path / "grid" / JOB.key / "001.npz").write_bytes(b"PK")
    assert short_grid(tmp_path / "grid", job, paths).scenarios_done == 27
    with pytest.raises(PensionsError, match="paths from other settings"):
        Grid(Job(JOB.design, JOB.deaths, "other", True), tmp_path / "grid", paths)
