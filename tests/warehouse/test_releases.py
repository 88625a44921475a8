"""Only a build that reached data/marts is a release, and only a person lifts a rollback's hold."""

import shutil

import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.archive import UNPUBLISHED, Archive
from pension_warehouse.warehouse.releases.history import roll_back
from tests.support import CITY, Lab

pytestmark = pytest.mark.slow


def fail_to_install(release, archive):
    raise OSError("No space left on device")


@pytest.fixture(scope="module")
def twice(bundled, tmp_path_factory):
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("twice") / "copy")).write("city.csv", CITY)
    lab.refresh()
    return lab


@pytest.fixture
def second(twice, tmp_path):
    return Lab(shutil.copytree(twice.home, tmp_path / "second"))


def test_a_failed_install_leaves_no_release(released, monkeypatch):
    monkeypatch.setattr("pension_warehouse.warehouse.refresh.install", fail_to_install)
    with pytest.raises(PensionsError, match="No space left"):
        released.write("city.csv", CITY).refresh()
    assert [path.name for path in Archive(released.workspace).folder.iterdir()] == ["1"]


def test_a_build_left_by_a_kill_is_not_listed_compared_or_published(second):
    archive = Archive(second.workspace)
    (shutil.copytree(archive.folder / "2", archive.folder / "3") / UNPUBLISHED).touch()
    assert archive.numbers() == [1, 2]
    assert "Release 3 is not kept" in second.run("diff", "2", "3").stderr
    with pytest.raises(PensionsError, match="Release 3 is not kept"):
        roll_back(archive, 3)
    assert not (archive.folder / "3").exists()


def test_a_release_whose_mark_a_kill_left_behind_still_counts(second):
    archive = Archive(second.workspace)
    (archive.folder / "2" / UNPUBLISHED).touch()
    assert roll_back(archive, None).number == 1
    assert archive.numbers() == [1, 2]


@pytest.mark.parametrize("command", [["simulate"], ["refresh", "--scheduled"]], ids=["simulate", "cron"])
def test_a_change_that_no_person_made_does_not_lift_the_hold(second, command):
    archive = Archive(second.workspace)
    roll_back(archive, None)
    done = second.write("later.csv", CITY.replace("city", "town")).run(*command)
    assert (done.returncode, "Release 1 is held after a rollback" in done.stderr) == (1, True)
    assert (archive.published_number(), archive.is_held()) == (1, True)
    assert not (second.workspace.raw / "simulated").exists()


def test_a_scheduled_refresh_that_finds_the_old_inputs_keeps_the_hold(second):
    archive = Archive(second.workspace)
    roll_back(archive, None)
    (second.workspace.raw / "city.csv").unlink()
    assert "Nothing has changed" in second.run("refresh", "--scheduled").stdout
    assert second.run("refresh", "--scheduled", "--force").returncode == 2
    assert archive.is_held()
    assert "no longer held" in second.run("refresh").stderr
    assert not archive.is_held()
