"""Getting out of an office network: its certificates and its proxy, and what to do when either is in the way."""

import os
import ssl
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import certifi
import httpx
import truststore

from pension_warehouse import __version__
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Pull

PROXY_REMEDY = (
    "Check HTTPS_PROXY and HTTP_PROXY, which take the form http://user:password@proxy:8080, or list the host in "
    "NO_PROXY."
)
FORBIDDEN_REMEDY = (
    "The service, or your office's proxy, refuses this client. Set pull.user_agent in pensions.toml, ask for the host "
    "to be allowed, or download the file in a browser and put it in data/raw."
)


def open_client(pull: Pull, home: Path) -> httpx.Client:
    """A client that trusts what the system trusts, and takes its proxy from the environment."""
    trusted = _trusted_certificates(pull, home)
    headers = {"User-Agent": pull.user_agent or f"pension-warehouse/{__version__}"}
    try:
        return httpx.Client(verify=trusted, headers=headers, follow_redirects=True)
    except (ValueError, ImportError, httpx.InvalidURL):
        # The library's own message would show the proxy's password.
        raise PensionsError(
            f"a proxy in the environment is not an HTTP proxy's address. {PROXY_REMEDY} Unset ALL_PROXY."
        ) from None


def _trusted_certificates(pull: Pull, home: Path) -> ssl.SSLContext:
    """Each client needs its own. Handshakes on one context take turns, so a silent host would hold up the rest."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # A bare container has no certificates of its own.
    context.load_verify_locations(certifi.where())
    files = {
        "pull.certificates": pull.certificates and home / Path(pull.certificates).expanduser(),
        "SSL_CERT_FILE": os.environ.get("SSL_CERT_FILE"),
    }
    for named_by, file in files.items():
        try:
            if file:
                context.load_verify_locations(file)
        except OSError as error:
            raise PensionsError(
                f"{named_by} names {file}, which cannot be read as certificates ({error.strerror}). Name a PEM file."
            ) from None
    if folder := os.environ.get("SSL_CERT_DIR"):
        context.load_verify_locations(capath=folder)
    return context


def certificate_failure(error: BaseException, address: str) -> PensionsError | None:
    """The explanation, if an untrusted certificate is behind this error."""
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause is None:
        return None
    reason = getattr(cause, "verify_message", None) or cause
    return PensionsError(
        f"the certificate of {urlsplit(address).hostname} is not trusted ({reason}). If your office inspects traffic, "
        "add its root certificate to the system's, or name its PEM file in pull.certificates or SSL_CERT_FILE."
    )


def unreachable(error: BaseException | str, address: str) -> tuple[str, str]:
    """The cause and the remedy, for a connection that could not be made."""
    target = urlsplit(address)
    proxies = getproxies()
    proxy = proxies.get(target.scheme) or proxies.get("all")
    if proxy and not proxy_bypass(target.netloc):
        without_password = proxy.rpartition("@")[2]
        return f"{target.hostname} cannot be reached through the proxy {without_password}: {error}", PROXY_REMEDY
    return f"{target.hostname} cannot be reached: {error}", "Check the connection. Behind a proxy, set HTTPS_PROXY."
