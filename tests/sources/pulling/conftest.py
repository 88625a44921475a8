import os

import pytest

from tests.sources.pulling import holdings
from tests.sources.pulling.loopback import serving
from tests.sources.pulling.scripted import Service, scripted_server
from tests.support import free_port


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """Whatever a test forgets, no request can leave this machine."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("PENSIONS_MIRROR", f"http://127.0.0.1:{free_port()}")


@pytest.fixture(autouse=True)
def without_the_machines_certificates(monkeypatch):
    """No server here needs them, and each source would load them anew."""
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def service(lab):
    with scripted_server() as server:
        yield Service(lab, server)


@pytest.fixture(scope="session")
def made_up():
    return holdings.made_up()


@pytest.fixture
def mirror(made_up, monkeypatch):
    with serving(made_up, retry_after="0.200") as server:
        monkeypatch.setenv("PENSIONS_MIRROR", server.address)
        yield server
