"""Ctrl-C stops a command in the middle of a query, and blames no table."""

import signal
import sys

import psutil
import pytest

from pension_warehouse import cli
from pension_warehouse.errors import TransientError
from tests.forking import run_python
from tests.support import CITY, ENDLESS, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")]
# While one of DuckDB's own threads runs a query, its caller sees no signal. More threads make that likelier.
REFRESH_AND_PRESS_CTRL_C = """
import os, signal, threading
from pension_warehouse.warehouse.build.builder import Build
run_user_checks = Build.run_user_checks
def interrupted(build):
    build.connection.execute("set threads = 8")
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    run_user_checks(build)
Build.run_user_checks = interrupted
signal.signal(signal.SIGINT, signal.default_int_handler)
import pension_warehouse.__main__
"""


def as_duckdb_is_interrupted(*_, **__):
    raise RuntimeError("Query interrupted")


def test_an_endless_check_of_ones_own_is_stopped(released):
    released.sql("checks/core.plans/endless.sql", ENDLESS)
    done = run_python(REFRESH_AND_PRESS_CTRL_C, "refresh", cwd=released.home, timeout=120)
    assert done.stderr.splitlines()[-2:] == [
        "The refresh was interrupted.",
        "Nothing was published; release 1 is still in place.",
    ]


def test_an_endless_query_is_stopped(bundled):
    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with bundled.start("query", ENDLESS, preexec_fn=heed_ctrl_c) as command:
        try:
            # Starting takes a fraction of this.
            wait_until(lambda: psutil.Process(command.pid).cpu_times().user > 2)
            command.send_signal(signal.SIGINT)
            assert command.communicate(timeout=60) == ("", "")
        finally:
            command.kill()
    assert command.returncode == -signal.SIGINT


@pytest.mark.parametrize("during", ["models.model.Model.run", "warehouse.build.starting.ingest"])
def test_a_refresh_knows_duckdbs_word_for_it(released, monkeypatch, during):
    monkeypatch.setattr(f"pension_warehouse.{during}", as_duckdb_is_interrupted)
    with pytest.raises(TransientError, match=r"^The refresh was interrupted\.$"):
        released.write("city.csv", CITY).refresh()


def test_any_other_command_ends_without_a_traceback(monkeypatch):
    monkeypatch.setattr(cli, "app", as_duckdb_is_interrupted)
    monkeypatch.setattr("gc.freeze", lambda: None)
    with pytest.raises(SystemExit) as stopped:
        cli.main()
    assert stopped.value.code == 130
