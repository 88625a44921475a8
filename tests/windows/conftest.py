"""What Windows does differently, simulated on Linux."""

import gc
import sys

import pytest

from pension_warehouse import cli
from pension_warehouse.warehouse.releases import publish
from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import CITY, Lab
from tests.windows.helpers import small_release
from tests.windows.simulation import SimulatedWindows


@pytest.fixture
def windows(monkeypatch, tmp_path):
    if sys.platform != "linux":
        pytest.skip("the simulation finds open files through Linux's /proc")
    return SimulatedWindows(monkeypatch, tmp_path)


@pytest.fixture
def pensions(monkeypatch):
    """Runs the command in this process, where the simulation is, and returns its exit code."""
    monkeypatch.setattr(gc, "set_threshold", lambda *_: None)
    monkeypatch.setattr(gc, "freeze", lambda: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pensions", *map(str, arguments)])
        try:
            cli.main()
        except SystemExit as end:
            return end.code
        return 0

    return run


@pytest.fixture
def archive(tmp_path, windows):
    """Release 1 is published. Release 2 keeps one mart, changes one, drops one and adds one."""
    archive = Archive(Lab(tmp_path).write("city.csv", CITY).workspace)
    small_release(archive, 1, same="same", changed="old", dropped="old")
    small_release(archive, 2, same="same", changed="new", added="new")
    publish.install(archive.get(1), archive)
    return archive
