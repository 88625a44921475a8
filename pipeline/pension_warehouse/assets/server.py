"""Running Dagster's code server, web server and daemon, and stopping every process that they start."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import httpx
import psutil
from filelock import FileLock, Timeout

from pension_warehouse import operating_system
from pension_warehouse.assets import launcher
from pension_warehouse.assets.instance import end_stopped_runs, prepare_home, record_published_release
from pension_warehouse.assets.main_path import main_path_link
from pension_warehouse.assets.origins import PublisherEdges, publisher_edges
from pension_warehouse.assets.sensor import definition_files, stamps
from pension_warehouse.errors import PensionsError
from pension_warehouse.workspace import Workspace

HOST = "127.0.0.1"
# Dagster remembers by this name whether the schedule and the sensor were switched off.
LOCATION = "pension_warehouse.definitions"
_SECONDS_TO_STOP = 15
_LONGEST_LOG = 5_000_000
_RELOAD = "mutation($name: String!) { reloadRepositoryLocation(repositoryLocationName: $name) { __typename } }"


def serve(workspace: Workspace, port: int, announce: Callable[[str], None]) -> None:
    """Serve until interrupted or terminated."""
    if _is_listening(port):
        raise PensionsError(f"Port {port} is in use. Stop what is using it, or choose another with --port.")
    home = prepare_home(workspace)
    try:
        with FileLock(home / "ui.lock", blocking=False), (home / "server.log").open("ab", buffering=0) as log:
            # This also creates the instance's databases, which the web server and the daemon would race to do.
            record_published_release(workspace, announce)
            end_stopped_runs(workspace)
            _supervise(workspace, port, log, announce)
            end_stopped_runs(workspace)
    except Timeout:
        raise PensionsError("Another `pensions ui` is running in this workspace. Use it, or stop it first.") from None


def _supervise(workspace: Workspace, port: int, log: BinaryIO, announce: Callable[[str], None]) -> None:
    stop = threading.Event()
    # A handler also undoes the SIGINT that a shell leaves ignored in a background job, which children would inherit.
    operating_system.on_request_to_stop(stop.set)
    locations, code_port = workspace.dagster_home / "workspace.yaml", _free_port()
    _empty(log)
    location = {"host": HOST, "port": code_port, "location_name": LOCATION}
    locations.write_text(json.dumps({"load_from": [{"grpc_server": location}]}), encoding="utf-8")
    loaded, ready = _definitions_version(workspace), False
    code = ["-m", "pension_warehouse.assets.served", "--location-name", LOCATION]
    servers = [_start(workspace, log, "dagster", "code-server", "start", "-h", HOST, "-p", str(code_port), *code)]
    family: set[psutil.Process] = set()
    try:
        while not stop.wait(0.5):
            family = {member for member in family if member.is_running()} | _descendants()
            _rotate(log)
            if any(server.poll() is not None for server in servers):
                raise PensionsError(f"Dagster stopped unexpectedly. Its log is {log.name}.")
            if len(servers) == 1 and _is_listening(code_port):
                web = ["-w", str(locations), "-h", HOST, "-p", str(port)]
                servers.append(_start(workspace, log, "dagster-webserver", *web))
                servers.append(_start(workspace, log, "dagster-daemon", "run", "-w", str(locations)))
            elif not ready and (ready := _is_listening(port)):
                announce(f"The Dagster UI is at http://{HOST}:{port} and the scheduler is running. Ctrl-C stops both.")
                announce(f"From the publishers to each country's debt: {main_path_link(f'http://{HOST}:{port}')}")
            elif ready and (files := _definitions_version(workspace)) != loaded:
                loaded = files
                threading.Thread(target=_reload, args=(port,), daemon=True).start()
    finally:
        _stop(servers, family | _descendants())


def _definitions_version(workspace: Workspace) -> tuple[str, PublisherEdges]:
    files = stamps(definition_files(workspace))
    return files, _edges(workspace, files, stamps([workspace.warehouse]))


@lru_cache(maxsize=1)
def _edges(workspace: Workspace, *file_stamps: str) -> PublisherEdges:
    """They are worked out again only when one of the files has changed."""
    return publisher_edges(workspace)


def _start(workspace: Workspace, log: BinaryIO, *command: str) -> "subprocess.Popen[bytes]":
    environment = os.environ | {"DAGSTER_HOME": str(workspace.dagster_home), "PENSIONS_HOME": str(workspace.home)}
    return operating_system.start_in_own_group(
        [sys.executable, "-m", launcher.__name__, *command],
        cwd=workspace.dagster_home,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
    )


def _rotate(log: BinaryIO) -> None:
    """The servers keep the file open, so it is copied and emptied."""
    path = Path(log.name)
    with suppress(OSError):
        if path.stat().st_size > _LONGEST_LOG:
            shutil.copyfile(path, path.with_suffix(".old.log"))
            _empty(log)


def _empty(log: BinaryIO) -> None:
    """On Windows the servers do not append, but write at this file's position, which they share."""
    log.seek(0)
    log.truncate()


def _reload(port: int) -> None:
    """So that a new mart, publisher or schedule shows without a restart. If this fails, the UI has a button for it."""
    request = {"query": _RELOAD, "variables": {"name": LOCATION}}
    with suppress(httpx.HTTPError):
        httpx.post(f"http://{HOST}:{port}/graphql", json=request, timeout=120, trust_env=False)


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def _descendants() -> set[psutil.Process]:
    return set(psutil.Process().children(recursive=True))


def _stop(servers: "list[subprocess.Popen[bytes]]", family: set[psutil.Process]) -> None:
    for server in reversed(servers):
        operating_system.interrupt(server)
    with suppress(subprocess.TimeoutExpired):
        for server in servers:
            server.wait(_SECONDS_TO_STOP)
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for member in list(family):
            with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
                family |= set(member.children(recursive=True))
        for member in family:
            with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
                end(member)
        family = set(psutil.wait_procs(family, timeout=3)[1])
