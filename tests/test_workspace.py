"""Which folder is the workspace."""

import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.workspace import Workspace
from tests.support import CITY


def found_from(folder, monkeypatch):
    folder.mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(folder)
    return Workspace.find().home


@pytest.mark.parametrize("inside", ["data", "data/raw", "data/raw/a/b", "data/marts", "sql/marts", ".pensions/cache"])
def test_inside_a_workspaces_own_folders_it_is_that_workspace(tmp_path, monkeypatch, inside):
    (tmp_path / ".pensions").mkdir()
    assert found_from(tmp_path / inside, monkeypatch) == tmp_path


@pytest.mark.parametrize("inside", ["data", "data/raw", "sql/marts"])
def test_before_the_first_refresh_the_inputs_mark_a_workspace(tmp_path, monkeypatch, inside):
    assert found_from(tmp_path / "other" / "sql", monkeypatch) == tmp_path / "other" / "sql"
    (tmp_path / "data" / "raw").mkdir(parents=True)
    assert found_from(tmp_path / inside, monkeypatch) == tmp_path


def test_a_folder_that_is_named_is_taken_unless_it_lies_among_a_workspaces_inputs(tmp_path):
    (tmp_path / "data" / "raw").mkdir(parents=True)
    assert Workspace.find(tmp_path / "data/raw/pensions").home == tmp_path / "data/raw/pensions"
    (tmp_path / ".pensions").mkdir()
    assert Workspace.find(tmp_path / "data/raw/pensions").home == tmp_path
    assert [Workspace.find(tmp_path / name).home for name in ("data", "sql")] == [tmp_path / "data", tmp_path / "sql"]


def test_a_workspace_named_data_stays_itself_inside_another(tmp_path, monkeypatch):
    for home in (tmp_path, tmp_path / "data"):
        (home / ".pensions").mkdir(parents=True)
    assert (
        found_from(tmp_path / "data", monkeypatch)
        == found_from(tmp_path / "data/sql", monkeypatch)
        == tmp_path / "data"
    )


def test_inputs_that_are_linked_from_elsewhere_lead_back_to_their_workspace(tmp_path, monkeypatch):
    for name in ("home/data", "drive"):
        (tmp_path / name).mkdir(parents=True)
    (link := tmp_path / "home/data/raw").symlink_to(tmp_path / "drive")
    monkeypatch.setenv("PWD", str(link))
    assert found_from(link, monkeypatch) == tmp_path / "home"


@pytest.mark.parametrize("beside", ["trial", "data/trial"])
def test_any_other_folder_in_a_workspace_is_one_of_its_own(tmp_path, monkeypatch, beside):
    (tmp_path / "pensions.toml").touch()
    assert found_from(tmp_path / beside, monkeypatch) == tmp_path / beside


def test_a_workspace_that_merely_lies_in_a_folder_named_data_raw_stays_itself(tmp_path, monkeypatch):
    home = tmp_path / "data" / "raw" / "pensions"
    (home / ".pensions").mkdir(parents=True)
    assert found_from(home, monkeypatch) == found_from(home / "data" / "raw", monkeypatch) == home


def test_a_second_workspace_among_the_inputs_is_named_and_can_still_be_opened(lab, monkeypatch):
    lab.write("city.csv", CITY).write("data/marts/warehouse.duckdb", "?").settings("")
    assert found_from(lab.workspace.raw, monkeypatch) == lab.home
    assert Workspace.find(lab.workspace.raw).home == lab.workspace.raw
    with pytest.raises(PensionsError, match=r"^data/raw/data belongs to a second workspace.* data/raw/\.pensions\.$"):
        Snapshot.take(lab.workspace)


def test_a_refresh_from_inside_the_inputs_makes_no_second_workspace(released):
    before = set(released.workspace.raw.rglob("*"))
    done = type(released)(released.workspace.raw).run("refresh")
    assert f"Using the workspace around this folder, {released.home}" in done.stderr
    assert ("Nothing has changed" in done.stdout, set(released.workspace.raw.rglob("*"))) == (True, before)
