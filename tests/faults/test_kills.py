import random
import shutil
import signal
import time

import pytest

from tests.support import CITY, Lab, some, wait_until

# The audit event, the file, which occurrence, and the release that must be published when it strikes.
STAGES = {
    "creating the run history": ("sqlite3.connect", r"index\.db", 2, 1),
    "reading": ("open", r"summary\.json", 10, 1),
    "starting the build": ("os.mkdir", r"\.pensions/build", 1, 1),
    "building": ("table", "marts.plan_revaluations", 1, 1),
    "checking": ("table", "meta.checks", 1, 1),
    "writing Parquet": ("shutil.copyfile", r"ndc_paths\.parquet", 1, 1),
    "archiving": ("os.rename", r"\.pensions/build$", 1, 1),
    "copying to data/marts": ("shutil.copyfile", r"releases/2/.*\.parquet", 2, 1),
    "marking the release as unfinished": ("os.rename", r"state\.json", 1, 1),
    "replacing the database": ("os.rename", r"\.incoming/warehouse", 1, 1),
    "replacing the Parquet files": ("os.rename", r"\.incoming/.*\.parquet", 3, 2),
    "recording the release": ("os.rename", r"state\.json", 2, 2),
}


@pytest.mark.parametrize("stage", some(STAGES, ["archiving", "replacing the Parquet files"]))
def test_a_kill_at_each_stage(scene, stage):
    *point, release = STAGES[stage]
    assert scene.refresh_with_accident(*point, "SIGKILL").returncode == -signal.SIGKILL
    assert scene.whole_release() == release
    scene.recovers()
    wait_until(lambda: not scene.processes())


@pytest.fixture(scope="module")
def duration(bundled, tmp_path_factory):
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("timed") / "copy")).write("city.csv", CITY)
    start = time.monotonic()
    assert lab.run_afresh("refresh").returncode == 0
    return time.monotonic() - start


@pytest.mark.parametrize("seed", some(range(50), [0, 1]))
def test_a_kill_at_a_random_moment(scene, duration, seed):
    with scene.start("refresh") as refresh:
        time.sleep(random.Random(seed).uniform(0, duration))
        refresh.kill()
    scene.whole_release()
    scene.recovers()
    wait_until(lambda: not scene.processes())


def test_ctrl_c_stops_a_refresh_with_a_message(scene):
    scene.refused(scene.refresh_with_accident("os.mkdir", r"\.pensions/build", 1, "SIGINT"), "interrupted")
    assert not scene.processes()


@pytest.mark.exhaustive
def test_a_kill_while_the_bundled_inputs_are_copied(scene):
    for folder in (scene.home / "data", scene.workspace.state):
        shutil.rmtree(folder)
    assert scene.refresh_with_accident("shutil.copyfile", "bundled", 3, "SIGKILL").returncode == -signal.SIGKILL
    assert "8 files" in scene.run("refresh").stdout
