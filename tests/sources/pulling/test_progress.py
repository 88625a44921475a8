"""Bars on a terminal, and plain lines elsewhere."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from pension_warehouse.sources.pulling.progress import ProgressLines, Transfer

SOURCES = '[pull.sources.plans]\nservice = "ppd"\n[pull.sources.accounts]\nservice = "fed"\n'


def test_lines_are_few(monkeypatch):
    said, lines_at = [], {0.0: 1, 4.9: 2, 5.1: 3, 6.0: 4}
    lines = ProgressLines(said.append)
    for second, megabytes in lines_at.items():
        monkeypatch.setattr(time, "monotonic", lambda now=second: now)
        lines.update("large", Transfer(megabytes * 10**6, 30 * 10**6))
        lines.update("unknown", Transfer(megabytes * 10**6, None))
    assert said == [
        "large: downloading, 1.0 of 30.0 MB",
        "large: downloading, 3.0 of 30.0 MB",
        "unknown: downloading, 3.0 MB",
    ]


@pytest.mark.slow
def test_a_terminal_gets_a_bar_for_each_source_and_a_file_gets_the_results(lab, mirror):
    pty = pytest.importorskip("pty")
    mirror.overrides["/api/"] = lambda: time.sleep(1) or (400, b"[bold]no[/bold] \x1b[2J")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "pension_warehouse", "--home", lab.settings(SOURCES).workspace.home, "pull"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "200"}
    with subprocess.Popen(command, stderr=terminal, stdout=subprocess.PIPE, text=True, env=environment) as pulling:
        os.close(terminal)
        drawn = b""
        with open(screen, "rb", buffering=0) as shown, suppress(OSError):  # noqa: PTH123
            while block := shown.read(4096):
                drawn += block
        results = pulling.stdout.read()
    text = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", drawn.decode())
    assert re.search(r"plans +━", text) and re.search(r"accounts +━", text)
    assert r"[bold]no[/bold] \x1b[2J" in text
    assert results.startswith("accounts: downloaded") and "━" not in results


@pytest.mark.slow
def test_a_log_gets_no_bars(lab, mirror):
    done = lab.settings(SOURCES).run("pull")
    assert (done.returncode, done.stderr) == (0, f"Downloading from the mirror {mirror.address}\n")
