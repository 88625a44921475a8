"""Writers and readers at the same time."""

import signal
import subprocess
import sys

import pytest

from pension_warehouse.assets.instance import open_instance
from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import PLANS, free_port, some, wait_until

READER = """
import duckdb, pathlib, sys
print("reading", flush=True)
seen = set()
while True:
    last = pathlib.Path("stop").exists()
    with duckdb.connect(sys.argv[1], read_only=True) as connection:
        seen.add(tuple(connection.execute(sql).fetchone()[0] for sql in [
            "select release from meta.release",
            "select coalesce(max(reported_liability), 1)::int from core.plans where plan_id = 'city'",
            "select coalesce(max(liability), 1)::int from marts.plan_revaluations where plan_id = 'city' and basis = 'reported'",
        ]))
    if last:
        break
print(sorted(seen))
"""


def test_two_refreshes_at_once_make_one_release(scene):
    refreshes = [scene.start("refresh"), scene.start("refresh")]
    said = "".join(text for refresh in refreshes for text in refresh.communicate())
    assert [refresh.returncode for refresh in refreshes] == [0, 0], said
    assert [said.count(text) for text in ("Waiting for another", "Published release 2", "2 is current")] == [1, 1, 1]
    assert scene.whole_release() == 2


@pytest.mark.parametrize("refreshes", some([3, 20], [3]))
def test_a_reader_in_a_loop_sees_no_error_and_no_mixed_release(scene, refreshes):
    command = [sys.executable, "-c", READER, scene.workspace.warehouse]
    releases = range(1, refreshes + 2)
    with subprocess.Popen(command, cwd=scene.home, stdout=subprocess.PIPE, text=True) as reader:
        try:
            reader.stdout.readline()
            for number in releases[1:]:
                scene.write("city.csv", f"{PLANS}\ncity,USA,2020-12-31,USD,{number},7%,1").refresh()
        finally:
            (scene.home / "stop").touch()
        assert reader.communicate()[0] == f"{[(number,) * 3 for number in releases]}\n"


def test_the_sensor_and_the_schedule_fire_beside_the_command_line_and_ctrl_c_ends_all(scene):
    scene.settings('[refresh]\nschedule = "* * * * *"\nwatch_seconds = 1')

    def statuses(tag):
        return [run.status.value for run in instance.get_runs() if tag in run.tags]

    with scene.start("ui", "--port", str(free_port())) as ui:
        try:
            assert "The Dagster UI is at" in ui.stdout.readline()
            with open_instance(scene.workspace) as instance:
                wait_until(lambda: "STARTED" in statuses("dagster/sensor_name"))
                scene.recovers()
                wait_until(lambda: "SUCCESS" in statuses("dagster/sensor_name"))
                wait_until(lambda: "SUCCESS" in statuses("dagster/schedule_name"))
                assert "FAILURE" not in [run.status.value for run in instance.get_runs()]
            assert len(scene.processes()) > 2
        finally:
            ui.send_signal(signal.SIGINT)
    assert (ui.returncode, scene.processes()) == (0, [])
    assert Archive(scene.workspace).numbers() == [1, 2]
