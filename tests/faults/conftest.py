import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import psutil
import pytest

from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import CITY, MARTS, Lab


class Scene(Lab):
    """Release 1 is published, and a new plan waits to make release 2."""

    # A server to fork from would outlive the test with its mark, and be taken for an orphan.
    run = Lab.run_afresh

    def refresh_with_accident(self, event, path, nth, accident):
        command = [sys.executable, Path(__file__).with_name("stage.py"), event, path, str(nth), accident, "refresh"]
        return subprocess.run(command, cwd=self.home, capture_output=True, text=True, timeout=600)

    def whole_release(self):
        """The published release's number, having seen that it is all of one release."""
        release = Archive(self.workspace).published()
        assert self.workspace.warehouse.read_bytes() == release.warehouse.read_bytes()
        assert release.is_intact()
        assert self.value("select count(*) from core.plans where plan_id = 'city'") == (release.number > 1)
        for table in MARTS.values():
            duckdb.read_parquet(str(self.workspace.marts / f"{table.short_name}.parquet")).limit(1).fetchall()
        return release.number

    def recovers(self):
        done = self.run("refresh")
        assert done.returncode == 0, done.stderr
        assert self.whole_release() > 1
        assert Archive(self.workspace).published().is_intact(self.workspace.marts)
        return done

    def refused(self, done, cause):
        assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
        assert cause in done.stderr
        assert self.whole_release() == 1

    def processes(self):
        """Those that this test started, known by a mark in their environment, which orphans keep."""
        marked = psutil.process_iter(["environ"])
        return [
            p for p in marked if (p.info["environ"] or {}).get("FAULT_SCENE") == str(self.home) and p.pid != os.getpid()
        ]


@pytest.fixture
def scene(bundled, tmp_path, monkeypatch):
    scene = Scene(shutil.copytree(bundled.home, tmp_path / "copy"))
    monkeypatch.setenv("FAULT_SCENE", str(scene.home))
    return scene.write("city.csv", CITY)
