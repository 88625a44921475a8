"""A stored download that can no longer be read is skipped with a warning, whose remedy works."""

import errno
import gzip
import hashlib
import re
import shutil
from dataclasses import replace

import pytest

from pension_warehouse.cli.inspecting import inspect_file
from pension_warehouse.errors import FileInUse
from pension_warehouse.sources.pulling.receipts import Receipt, load_receipt
from pension_warehouse.warehouse.ingest import snapshot
from tests.sources.pulling.conftest import only_loopback, service  # noqa: F401
from tests.sources.pulling.scripted import FRED, reply
from tests.support import CITY, zipped

NAME = "pulled/source/ID.csv"
LISTED = '[pull.sources.source]\nservice = "fred"\nid = "ID"\n'
PULL, DELETE = "Run `pensions pull source`.", "Delete data/raw/pulled/source, and then run `pensions pull source`."


def stored(lab, content, name=NAME):
    """As a pull leaves it."""
    path, when = lab.write(name, content).workspace.raw / name, "2099-01-01T00:00:00+00:00"
    Receipt(path.name, "address", hashlib.sha256(content).hexdigest(), when, when, None, None).save(path.parent)
    return lab


def warning_on(lab, name=NAME):
    """The rest is loaded, and nothing of this file."""
    lab.write("city.csv", CITY).make("meta.sources")
    assert lab.rows("select source_file from meta.sources where rows_loaded > 0") == [("city.csv",)]
    assert lab.value("select count(*) from raw.rates") == 0
    note = lab.value(f"select note from meta.sources where source_file = '{name}' and skipped_because is not null")
    assert lab.warnings()["files_are_read_without_assumptions"] == f"data/raw/{name}: {note}"
    assert "source source" in note
    return note


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [(b"", "it is empty"), (b"\0\xff" * 40, "checksum has changed"), (FRED[:-3], "checksum has changed")],
    ids=["emptied", "corrupt", "cut off within its last figure"],
)
def test_a_pull_mends_a_download_that_has_changed(service, damaged, cause):  # noqa: F811
    service.pull("fred", reply(FRED))
    note = warning_on(service.lab.write(NAME, damaged))
    assert (cause in note, PULL in note) == (True, True)
    assert service.pull("fred", reply(FRED)).status == "downloaded"
    assert service.lab.make("meta.sources").rows("select rate from raw.rates") == [(0.045,)]
    assert "files_are_read_without_assumptions" not in service.lab.warnings()


def test_a_download_that_was_edited_is_still_read_with_a_warning(lab):
    stored(lab.settings(LISTED), FRED).write(NAME, FRED.replace(b"4.5", b"4.25")).make("meta.sources")
    assert lab.rows("select rate from raw.rates") == [(0.0425,)]
    assert "has been edited or cut short" in lab.warnings()["files_are_read_without_assumptions"]
    assert lab.value("select address from meta.sources") is None


def test_one_that_no_reader_recognises_any_longer_must_be_deleted_first(service):  # noqa: F811
    service.pull("fred", reply(FRED))
    old = b"an,old\nformat,1\n"
    service.lab.write(NAME, old)
    replace(load_receipt(service.folder), sha256=hashlib.sha256(old).hexdigest()).save(service.folder)
    note = warning_on(service.lab)
    assert note.endswith(f"no reader recognises this file. {DELETE}")
    assert service.pull("fred", reply(old)).status == "unchanged"
    shutil.rmtree(service.lab.home / re.search(r"Delete (\S+),", note)[1])
    assert service.pull("fred", reply(FRED)).status == "downloaded"


@pytest.mark.parametrize(
    "content",
    [zipped(**{"a.csv": FRED, "b.csv": "what,is\nthis,1\n"}), gzip.compress(FRED)[:-9]],
    ids=["second member", "unfinished archive"],
)
def test_no_row_that_was_read_before_the_refusal_is_loaded(lab, content):
    assert DELETE in warning_on(stored(lab.settings(LISTED), content))


def failing_to_open(monkeypatch, error):
    def checksum(path, usual=snapshot.checksum):
        if path.name == "ID.csv":
            raise error
        return usual(path)

    monkeypatch.setattr(snapshot, "checksum", checksum)


def test_one_that_cannot_be_opened(lab, monkeypatch):
    failing_to_open(monkeypatch, PermissionError(errno.EACCES, "Permission denied"))
    assert warning_on(stored(lab.settings(LISTED), FRED)).endswith(f"cannot be opened (Permission denied). {DELETE}")


@pytest.mark.parametrize("error", [FileInUse("It is open."), OSError(errno.EMFILE, "Too many open files")])
def test_a_passing_failure_drops_no_download(lab, monkeypatch, error):
    failing_to_open(monkeypatch, error)
    with pytest.raises(type(error)):
        stored(lab, FRED).write("city.csv", CITY).make("meta.sources")


def test_a_periods_folder_is_to_be_deleted_since_a_pull_may_not_want_that_period_again(lab):
    name = "pulled/source/2019/ID.csv"
    note = warning_on(stored(lab.settings(LISTED), FRED, name).write(name, ""), name)
    assert "Delete data/raw/pulled/source/2019, and then run" in note


def test_no_pull_is_advised_for_a_source_that_is_not_listed(lab):
    note = warning_on(stored(lab, FRED).write(NAME, ""))
    assert ("pensions pull" in note, "Delete data/raw/pulled/source." in note) == (False, True)


def test_one_without_a_receipt(lab):
    assert "Delete the file, and then run" in warning_on(lab.settings(LISTED).write(NAME, "what,is\nthis,1\n"))


@pytest.mark.parametrize("name", ["mine.csv", "pulled/mine.csv", "old/pulled/source/ID.csv"])
def test_a_users_own_unreadable_file_still_stops_the_refresh(lab, name):
    message = stored(lab, b"an,old\nformat,1\n").write(name, "").refuses("meta.sources")
    assert (message.startswith(f"data/raw/{name}: the file is empty"), "The same holds" in message) == (True, False)


def test_with_nothing_else_to_read_the_cause_is_given(lab):
    assert PULL in stored(lab.settings(LISTED), FRED).write(NAME, "").refuses("meta.sources")


@pytest.mark.parametrize("on_disk", [b"an,old\nformat,1\n", b""])
def test_inspect_says_that_it_would_be_skipped(lab, capsys, on_disk):
    stored(lab.settings(LISTED), b"an,old\nformat,1\n").write(NAME, on_disk)
    inspect_file(lab.workspace, lab.workspace.raw / NAME)
    assert f"data/raw/{NAME} would be skipped. This download of source source" in capsys.readouterr().out


@pytest.mark.slow
def test_the_warnings_stay_until_the_downloads_are_mended(lab):
    table = '[inputs."pulled/table/*"]\nkind = "table"\nname = "regions"\n'
    stored(lab.settings(LISTED + table).write("city.csv", CITY), FRED).write(NAME, FRED[:-3])
    stored(lab, b"a,b\n", "pulled/table/regions.csv")
    runs = [lab.run(command) for command in ("refresh", "refresh", "status")]
    assert "Published release 1" in runs[0].stdout
    assert "Nothing has changed" in runs[1].stdout
    for run in runs:
        assert (run.returncode, PULL in run.stdout, "source table is skipped" in run.stdout) == (0, True, True)
    assert "Fresh" not in runs[2].stdout
    lab.refresh()
    assert sum("is skipped" in line for line in lab.said) == 2
    stored(lab.write(NAME, FRED), b"a,b\n1,2\n", "pulled/table/regions.csv")
    assert "is skipped" not in lab.run("status").stdout
    edited = lab.write(NAME, FRED.replace(b"4.5", b"4.25")).run("refresh")
    assert (edited.returncode, "has been edited" in edited.stdout) == (0, True)
