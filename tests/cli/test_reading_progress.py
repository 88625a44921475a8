"""What a refresh says while it reads files."""

import sys

import pytest

from pension_warehouse.cli.refreshing import announce
from pension_warehouse.warehouse.ingest.parsing import parse_inputs
from pension_warehouse.warehouse.ingest.progress import ProgressUpdate
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from tests.support import CITY, Lab


def read(folder, names):
    lab = Lab(folder)
    for name in names:
        lab.write(f"{name}.csv", CITY.replace("city", name))
    parse_inputs(Snapshot.take(lab.workspace), lab.cache, force=False, announce=announce)


def test_more_than_three_files_share_a_line_and_those_in_the_cache_do_not_count(tmp_path, capsys):
    read(tmp_path, "abcd")
    assert capsys.readouterr().err == "Reading 4 files in data/raw\n"
    read(tmp_path, "efg")
    assert capsys.readouterr().err.splitlines() == [f"Reading data/raw/{name}.csv" for name in "efg"]


def test_a_terminal_shows_each_file_on_the_line_that_rewrites_itself(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    read(tmp_path, "abcd")
    shown = capsys.readouterr().err
    assert shown.count("\n") == 1
    assert "1/4 data/raw/a.csv\r" in shown and shown.endswith("4/4 data/raw/d.csv")


@pytest.mark.parametrize("name", ["a\x1b[2J.csv", "a\nb.csv", "a" * 200])
def test_an_odd_name_stays_on_that_line(name, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "40")
    announce(ProgressUpdate(name))
    line = capsys.readouterr().err.rpartition("\r")[2].removeprefix("\x1b[K")
    assert line.isprintable() and 0 < len(line) < 40
