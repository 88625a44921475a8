"""Downloads under the rules of Windows, which forbids some names."""

from pathlib import Path

import pytest

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.sources.pulling.run import pull_sources
from pension_warehouse.warehouse.refresh import Refresh
from tests.sources.pulling.scripted import FRED, Service, reply, scripted_server
from tests.support import CITY, Lab
from tests.windows.helpers import export, names_file_and_remedy


@pytest.fixture
def service(tmp_path, windows, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with scripted_server() as server:
        yield Service(Lab(tmp_path), server)


def download(service, name, body=FRED):
    offer = reply(body, Content_Disposition=f'attachment; filename="{name}"')
    return service.pull("url", offer, source=f'address = "{service.address}/rates"')


@pytest.mark.parametrize(
    ("offered", "saved"),
    [("rates 10:30?*.csv", "rates 10_30_.csv"), ("AUX.csv", "_AUX.csv"), ("rates.csv.", "rates.csv")],
)
def test_a_download_gets_a_name_that_windows_allows(service, offered, saved):
    assert download(service, offered).status == "downloaded"
    assert service.files()[saved] == FRED
    assert download(service, offered).status == "unchanged"


def test_a_file_name_in_the_settings_is_made_one_that_windows_allows(service):
    service.pull("url", reply(FRED), source=f'address = "{service.address}/rates"\nfile_name = "con.csv"')
    assert service.files()["_con.csv"] == FRED


def test_a_source_named_like_a_device_is_refused(service):
    service.lab.settings(f'[pull.sources.aux]\nservice = "url"\naddress = "{service.address}/rates"')
    (result,) = pull_sources(service.lab.workspace, load_settings(service.lab.workspace.settings_file))
    assert "Windows allows no folder named aux" in result.detail


@pytest.mark.parametrize("name", ["old.csv", "new.csv"])
def test_a_download_whose_last_copy_is_open_changes_nothing(service, name):
    download(service, "old.csv")
    before = service.files()
    with (service.folder / "old.csv").open("rb"):
        result = download(service, name, FRED.replace(b"4.5", b"4.6"))
    assert names_file_and_remedy(result.detail, "old.csv")
    assert service.files() == before


def test_a_download_whose_name_changes_only_in_case_is_not_removed_as_its_own_forerunner(service):
    download(service, "Rates.csv")
    # As on a disk that ignores case, both names now lead to one file.
    (service.folder / "Rates.csv").rename(service.folder / "rates.csv")
    (service.folder / "Rates.csv").symlink_to("rates.csv")
    download(service, "rates.csv", FRED.replace(b"4.5", b"4.6"))
    assert b"4.6" in service.files()["Rates.csv"]


@pytest.mark.parametrize("name", ["report 10:30.html", "nul.csv", "what?/debt.csv", "debt."])
def test_an_output_name_that_windows_forbids_is_refused(windows, tmp_path, name):
    with pytest.raises(PensionsError, match="Windows allows no file or folder named"):
        export(tmp_path, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_tilde_that_the_shell_left_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    export(tmp_path, Path("~/debt.csv"))
    assert (tmp_path / "home" / "debt.csv").read_bytes() == b"new"


def test_a_workspace_too_deep_for_windows_is_refused_unless_long_paths_are_enabled(windows, tmp_path, monkeypatch):
    workspace = Lab(tmp_path / ("deep" * 36)).write("city.csv", CITY).workspace
    with Refresh(workspace, print) as refresh, pytest.raises(PensionsError, match="leaves it 140 characters"):
        refresh.open()
    monkeypatch.setattr(operating_system, "_has_long_paths", lambda: True)
    with Refresh(workspace, print) as refresh:
        assert [file.name for file in refresh.open().inputs] == ["city.csv"]


def test_the_limit_on_a_workspace_s_path_leaves_room_for_every_file_of_a_refresh(bundled):
    assert max(len(str(path)) - len(str(bundled.home)) for path in bundled.home.rglob("*")) <= 259 - 140
