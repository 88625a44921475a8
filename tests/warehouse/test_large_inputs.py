"""Large inputs are read by other processes, which is tried here on small ones."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from pension_warehouse.errors import PensionsError, TransientError
from pension_warehouse.warehouse.ingest import parsing
from pension_warehouse.warehouse.ingest.reading_processes import reading_in_processes
from tests.support import CITY, wait_until

pytestmark = pytest.mark.slow
SCRIPT_WITHOUT_A_GUARD = """
import os, time
from functools import partial
from pension_warehouse.warehouse.ingest.reading_processes import reading_in_processes
print("started", flush=True)
with reading_in_processes({"a.csv": os.getpid, "b.csv": partial(time.sleep, 120)}, 1) as results:
    print(results["a.csv"](), flush=True)
    results["b.csv"]()
"""


def test_files_read_by_other_processes_give_the_same_rows_and_refusals(lab, monkeypatch):
    monkeypatch.setattr(parsing, "_BYTES_FOR_EACH_PROCESS", 1)
    for number in range(3):
        lab.write(f"{number}.csv", CITY.replace("city", f"process{number}"))
    assert lab.make("core.plans").rows("select plan_id, source_file from core.plans") == [
        (f"process{n}", f"{n}.csv") for n in range(3)
    ]
    with pytest.raises(PensionsError, match=r"3\.csv, line 2(.|\n)*4\.csv, line 2"):
        lab.write("3.csv", CITY.replace("7%", "high")).write("4.csv", CITY.replace("USD", "gold")).make("core.plans")
    assert multiprocessing.active_children() == []


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
@pytest.mark.parametrize(
    ("ending", "words", "is_tried_again"),
    [
        (partial(signal.raise_signal, 9), "was killed, perhaps for lack of memory", True),
        (partial(signal.raise_signal, signal.SIGSEGV), "crashed (Segmentation fault", False),
        (partial(os._exit, 3), "crashed (exit code 3)", False),
    ],
    ids=["killed", "segmentation fault", "exit"],
)
def test_a_reader_that_dies_is_reported_with_its_file_and_its_cause(ending, words, is_tried_again):
    readings = {"slow.csv": partial(time.sleep, 120), "faulty.xlsx": ending, "later.csv": int}
    with pytest.raises(PensionsError) as caught, reading_in_processes(readings, 2) as results:
        results["slow.csv"]()
    assert str(caught.value).startswith(f"data/raw/faulty.xlsx: the process that was reading it {words}")
    assert isinstance(caught.value, TransientError) == is_tried_again
    assert multiprocessing.active_children() == []


def test_no_more_than_three_files_are_read_at_once_however_many_cores_there_are():
    with reading_in_processes({f"{number}.csv": partial(time.sleep, 0.1) for number in range(8)}, 8):
        assert len(multiprocessing.active_children()) == 3


def test_an_error_in_a_reader_reaches_the_caller_and_ends_the_others():
    readings = {"a.csv": partial(os.stat, "absent"), "b.csv": partial(time.sleep, 120)}
    with pytest.raises(FileNotFoundError, match="absent"), reading_in_processes(readings, 2) as results:
        results["a.csv"]()
    assert multiprocessing.active_children() == []


def test_a_reader_runs_neither_its_callers_script_nor_the_users_files_and_ends_with_its_caller(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT_WITHOUT_A_GUARD)
    (workspace := tmp_path / "workspace").mkdir()
    (workspace / "threading.py").write_text("raise SystemExit(5)")
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(command, cwd=workspace, stdout=subprocess.PIPE, text=True) as caller:
        try:
            assert caller.stdout.readline() == "started\n"
            reader = psutil.Process(int(caller.stdout.readline()))
        finally:
            caller.kill()
    wait_until(lambda: not reader.is_running() or reader.status() == psutil.STATUS_ZOMBIE, seconds=30)
