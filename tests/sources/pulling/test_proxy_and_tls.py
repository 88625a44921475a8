"""Certificates, proxies, the User-Agent and the mirror. Every host and proxy here is on loopback."""

import shutil
import socket
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Pull, Source
from pension_warehouse.sources.pulling.proxy_and_tls import open_client
from pension_warehouse.sources.pulling.services import address_of
from tests.sources.pulling.scripted import FRED, Service, reply, scripted_server


@pytest.fixture
def inspected(lab):
    """A service whose certificate is the office's own, in office.pem."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=office -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [*command.split(), "-keyout", "key", "-out", "office.pem"], cwd=lab.home, check=True, capture_output=True
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(lab.home / "office.pem", lab.home / "key")
    with scripted_server(tls) as server:
        service = Service(lab, server)
        service.address = service.address.replace("http:", "https:")
        yield service


def test_an_unknown_certificate_is_explained_and_its_remedies_work(inspected, monkeypatch):
    detail = inspected.pull("fred", reply(FRED)).detail
    assert "certificate of 127.0.0.1 is not trusted" in detail and "pull.certificates" in detail
    assert "Name a PEM file" in inspected.pull("fred", reply(FRED), certificates="missing.pem").detail
    assert inspected.pull("fred", reply(FRED), certificates="office.pem").status == "downloaded"
    monkeypatch.setenv("SSL_CERT_FILE", str(inspected.lab.home / "office.pem"))
    assert inspected.pull("fred", reply(FRED)).status == "unchanged"


def test_a_host_that_never_ends_its_handshake_holds_up_no_other(inspected):
    def ask_the_silent_host():
        pull = Pull(certificates="office.pem", timeout_seconds=60)
        with open_client(pull, inspected.lab.home) as client, suppress(httpx.ConnectError):
            client.get(f"https://127.0.0.1:{silent.getsockname()[1]}")

    with socket.create_server(("127.0.0.1", 0)) as silent, ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(ask_the_silent_host)
        with silent.accept()[0] as connection:
            assert connection.recv(1)
            assert inspected.pull("fred", reply(FRED), certificates="office.pem").status == "downloaded"
            assert not waiting.done()


@pytest.fixture
def proxy(monkeypatch):
    with scripted_server() as server:
        server.requests = []
        monkeypatch.delenv("no_proxy")
        for name in ("HTTP_PROXY", "HTTPS_PROXY"):
            monkeypatch.setenv(name, f"http://ann:secret@127.0.0.1:{server.server_port}")
        yield server


def test_a_proxy_is_used(service, proxy):
    proxy.replies = [reply(FRED)]
    assert service.pull("fred", reply(status=500)).status == "downloaded"
    assert (len(proxy.requests), service.server.requests) == (1, [])


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_refuses_is_explained(service, proxy, scheme):
    proxy.replies = [reply(status=407)]
    service.address = service.address.replace("http", scheme)
    detail = service.pull("fred", reply(FRED)).detail
    assert "407" in detail and "HTTPS_PROXY" in detail and len(proxy.requests) == 1


def test_a_proxy_that_is_down_is_named_without_its_password(service, proxy):
    proxy.shutdown()
    proxy.server_close()
    detail = service.pull("fred", reply(FRED)).detail
    assert f"through the proxy 127.0.0.1:{proxy.server_port}" in detail and "secret" not in detail


def test_a_proxy_of_an_unknown_kind_is_explained(service, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", "gopher://ann:secret@127.0.0.1")
    detail = service.pull("fred", reply(FRED)).detail
    assert "not an HTTP proxy" in detail and "secret" not in detail


def test_the_user_agent_can_be_set(service):
    service.pull("fred", reply(FRED), user_agent="Treasury research")
    assert service.server.requests[0][1]["User-Agent"] == "Treasury research"


def test_a_sources_own_base_beats_the_variable_which_beats_the_setting(monkeypatch):
    pull, source = Pull(mirror="http://127.0.0.1/setting/"), Source(service="fred", id="X")
    monkeypatch.setenv("PENSIONS_MIRROR", "")
    assert address_of(source, pull) == "http://127.0.0.1/setting/graph/fredgraph.csv?id=X"
    monkeypatch.setenv("PENSIONS_MIRROR", "http://127.0.0.1/variable")
    assert "/variable/" in address_of(source, pull)
    assert "/own/" in address_of(source.model_copy(update={"base_url": "http://127.0.0.1/own"}), pull)
    monkeypatch.setenv("PENSIONS_MIRROR", "127.0.0.1")
    with pytest.raises(PensionsError, match="PENSIONS_MIRROR is not"):
        address_of(source, pull)
