"""Windows lets nobody replace, rename or delete a file that is open."""

import shutil
import threading
from contextlib import ExitStack
from pathlib import Path

import duckdb
import pytest

from pension_warehouse import operating_system
from pension_warehouse.api import open_warehouse
from pension_warehouse.assets.instance import open_instance
from pension_warehouse.assets.private_api import free_space_of_run
from pension_warehouse.errors import FileInUse, PensionsError
from pension_warehouse.warehouse.ingest.parsed_files import parse
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.query import reading
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.warehouse.releases import publish
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.warehouse.releases.history import roll_back
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace, write_atomically
from tests.support import CITY, Lab, wait_until
from tests.windows.helpers import RELEASE, export, holds_exactly, names_file_and_remedy

pytestmark = pytest.mark.slow


def test_a_refresh_a_rollback_and_exports(released, windows, pensions, capsys):
    home, archive = ("--home", released.home), Archive(released.workspace)
    released.write("city.csv", CITY)
    with open_warehouse(released.home) as notebook:
        assert pensions(*home, "refresh") == 0, capsys.readouterr().err
        assert notebook.execute(RELEASE).fetchall() == [(1,)]
    assert released.value("select count(*) from core.plans where plan_id = 'city'") == 1
    assert holds_exactly(archive, 2)

    with released.workspace.warehouse.open("rb"):
        assert pensions(*home, "rollback") == 1
    assert names_file_and_remedy(capsys.readouterr().err, WAREHOUSE_FILE)
    assert holds_exactly(archive, 2)
    assert pensions(*home, "rollback") == 0
    assert holds_exactly(archive, 1)

    for kind in ("csv", "parquet", "xlsx", "csv"):
        assert pensions(*home, "export", "country_debt", "--format", kind) == 0
    exported = {path.name for path in (released.home / "exports").iterdir()}
    assert exported == {"country_debt.csv", "country_debt.csv-metadata.json", "country_debt.parquet", "marts.xlsx"}
    assert windows.open_files() == set()


def test_status_names_a_warehouse_that_is_held_for_writing(released, windows, pensions, capsys):
    with windows.held_for_writing(released.workspace.warehouse):
        assert pensions("--home", released.home, "status") == 0
    assert names_file_and_remedy(capsys.readouterr().out, WAREHOUSE_FILE)


@pytest.mark.parametrize("name", [WAREHOUSE_FILE, "changed.parquet", "dropped.parquet"])
def test_a_reader_of_a_published_file_stops_publication_before_anything_is_replaced(archive, name):
    with (archive.workspace.marts / name).open("rb"), pytest.raises(FileInUse) as caught:
        publish.install(archive.get(2), archive)
    assert names_file_and_remedy(str(caught.value), name)
    assert holds_exactly(archive, 1)
    publish.install(archive.get(2), archive)
    assert holds_exactly(archive, 2)


def test_a_reader_of_a_mart_that_does_not_change_is_in_nobody_s_way(archive):
    with (archive.workspace.marts / "same.parquet").open("rb"):
        publish.install(archive.get(2), archive)
    assert holds_exactly(archive, 2)


def test_a_file_that_is_held_for_a_moment_is_waited_for(archive, windows, monkeypatch):
    monkeypatch.setattr(operating_system, "_SECONDS_TO_RETRY", 30)
    with archive.workspace.warehouse.open("rb") as scanner:

        def close_once_refused():
            wait_until(lambda: windows.refusals > 1, seconds=30, pause=0.01)
            scanner.close()

        threading.Thread(target=close_once_refused).start()
        publish.install(archive.get(2), archive)
    assert holds_exactly(archive, 2)


@pytest.mark.parametrize("name", ["changed.parquet", "dropped.parquet"])
def test_a_publication_that_a_late_reader_splits_is_finished_by_a_refresh_even_if_that_fails(
    archive, monkeypatch, name
):
    with ExitStack() as reader, monkeypatch.context() as patch, pytest.raises(FileInUse) as caught:
        late = (archive.workspace.marts / name).open
        patch.setattr(publish, "_set_edits_aside", lambda *_: reader.enter_context(late("rb")))
        publish.install(archive.get(2), archive)
    assert "is release 2, but some Parquet files beside it are not" in str(caught.value)
    assert not holds_exactly(archive, 2)
    archive.workspace.settings_file.write_bytes(b"= not settings")
    with Refresh(archive.workspace, print) as refresh, pytest.raises(PensionsError, match="not valid TOML"):
        refresh.open()
    assert holds_exactly(archive, 2)


def test_a_split_publication_and_then_a_split_return_are_finished_too(archive, monkeypatch):
    def install_until(number, call, file_name):
        real = getattr(publish.operating_system, call)

        def stop_at_the_file(*paths):
            if paths[-1] == archive.workspace.marts / file_name:
                raise KeyboardInterrupt
            real(*paths)

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(publish.operating_system, call, stop_at_the_file)
            publish.install(archive.get(number), archive)

    install_until(2, "remove", "dropped.parquet")
    install_until(1, "replace", "changed.parquet")
    assert (archive.published_number(), holds_exactly(archive, 1)) == (1, False)
    publish.finish_install(archive.published(), archive)
    assert holds_exactly(archive, 1)


def test_a_refused_rollback_holds_nothing(archive):
    publish.install(archive.get(2), archive)
    with archive.workspace.warehouse.open("rb"), pytest.raises(FileInUse):
        roll_back(archive, None)
    assert (archive.published_number(), archive.is_held()) == (2, False)


def test_our_own_connection_keeps_its_release_whole_and_blocks_no_publication(archive):
    first = archive.get(1)
    with open_warehouse(archive.workspace.home) as connection:
        publish.install(archive.get(2), archive)
        publish.prune(archive, keep=1)
        assert connection.execute(RELEASE).fetchall() == [(1,)]
        assert first.is_intact()
    publish.prune(archive, keep=1)
    assert archive.numbers() == [2]


@pytest.mark.parametrize("damage", ["missing", "another release"])
def test_the_published_file_is_read_if_the_archive_has_no_true_copy(archive, damage):
    archive.get(1).warehouse.unlink()
    if damage == "another release":
        shutil.copyfile(archive.get(2).warehouse, archive.get(1).warehouse)
    assert Lab(archive.workspace.home).value(RELEASE) == 1


def test_the_release_can_be_read_while_a_client_has_it_open_for_writing(archive, windows, monkeypatch):
    warehouse, really_open = archive.workspace.warehouse, reading.open_read_only

    def open_read_only(path):
        if path == warehouse:
            raise duckdb.IOException("Cannot open file: Der Prozess kann nicht auf die Datei zugreifen.")
        return really_open(path)

    monkeypatch.setattr(reading, "open_read_only", open_read_only)
    with windows.held_for_writing(warehouse), reading.open_published(archive.workspace) as connection:
        assert connection.execute(RELEASE).fetchall() == [(1,)]


@pytest.mark.parametrize("name", ["data/raw/city.csv", "pensions.toml"])
def test_an_input_that_another_program_has_locked_is_named_and_is_worth_trying_again(archive, windows, name):
    workspace = Lab(archive.workspace.home).settings("").workspace
    with (
        windows.held_for_writing(workspace.home / name),
        Refresh(workspace, print) as refresh,
        pytest.raises(FileInUse) as caught,
    ):
        refresh.open()
    assert names_file_and_remedy(str(caught.value), name)


def test_an_input_that_is_locked_just_before_it_is_parsed_is_named(archive, windows):
    (city,) = Snapshot.take(archive.workspace).inputs
    with windows.held_for_writing(city.path):
        assert names_file_and_remedy(str(parse(city, archive.workspace.state / "parsed")), "city.csv")


@pytest.mark.parametrize("write", [lambda path: export(path.parent, path), lambda path: write_atomically(path, b"new")])
def test_a_file_that_is_open_in_excel_is_kept_and_nothing_is_left_beside_it(windows, tmp_path, write):
    workbook = tmp_path / "marts.xlsx"
    workbook.write_bytes(b"old")
    with workbook.open("rb"), pytest.raises(FileInUse) as caught:
        write(workbook)
    assert names_file_and_remedy(str(caught.value), "/marts.xlsx")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"marts.xlsx": b"old"}


def test_a_folder_that_cannot_be_moved_into_place_is_named(windows, tmp_path, monkeypatch):
    workspace, copy = Workspace(tmp_path), shutil.copyfile
    with ExitStack() as scanner, monkeypatch.context() as patch, pytest.raises(FileInUse, match=r"A file in .*partial"):
        patch.setattr(
            shutil, "copyfile", lambda source, target: scanner.enter_context(Path(copy(source, target)).open("rb"))
        )
        workspace.seed()
    assert workspace.seed()


def test_the_file_of_a_pruned_run_is_removed(windows, tmp_path):
    workspace, run_id = Workspace(tmp_path), "11111111-1111-4111-8111-111111111111"
    runs = workspace.dagster_home / "history" / "runs"
    with open_instance(workspace) as instance:
        instance.delete_run(run_id)
        assert (runs / f"{run_id}.db").exists()
        free_space_of_run(workspace.dagster_home, run_id)
        assert list(runs.glob(f"{run_id}*")) == []
