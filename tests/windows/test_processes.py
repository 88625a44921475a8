"""Starting and stopping processes without the signals that Windows lacks."""

import os
import signal
import subprocess

import pytest

from pension_warehouse.assets import server
from pension_warehouse.workspace import Workspace


@pytest.mark.parametrize("no_console", [None, OSError, SystemError])
def test_the_ui_starts_and_stops_its_servers_with_the_means_that_windows_has(
    windows, tmp_path, monkeypatch, no_console
):
    ends, handlers = [], {}

    class Server:
        def __init__(self, command, creationflags=0, **options):
            if "process_group" in options:
                raise ValueError("process_group is not supported on Windows")
            self.has_own_group = creationflags == 0x200
            handlers[signal.SIGBREAK]()

        def send_signal(self, number):
            if number != 1 or not self.has_own_group:
                raise ValueError(f"Unsupported signal: {number}")
            if no_console:
                raise no_console("The handle is invalid")
            ends.append("Ctrl-Break")

        def terminate(self):
            ends.append("terminated")

        def wait(self, timeout):
            return 0

    monkeypatch.setattr(subprocess, "Popen", Server)
    monkeypatch.setattr(signal, "signal", handlers.__setitem__)
    monkeypatch.setattr(server, "_is_listening", lambda port: False)
    monkeypatch.setattr(server, "_descendants", set)
    monkeypatch.setattr(server, "record_published_release", lambda *_: None)
    server.serve(Workspace(tmp_path), 3000, print)
    assert ends == ["terminated" if no_console else "Ctrl-Break"]


def test_the_ui_s_log_starts_again_although_its_writers_do_not_append(tmp_path, monkeypatch):
    monkeypatch.setattr(server, "_LONGEST_LOG", 5)
    with (tmp_path / "server.log").open("wb", buffering=0) as log:
        os.write(log.fileno(), b"earlier")
        server._rotate(log)
        os.write(log.fileno(), b"later")
    assert [(tmp_path / name).read_bytes() for name in ("server.old.log", "server.log")] == [b"earlier", b"later"]
