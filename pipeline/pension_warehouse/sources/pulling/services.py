"""How a service is asked, and how it says "nothing" or "no"."""

import os
import re
from urllib.parse import urlencode, urljoin, urlsplit

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import BASE_URL, Pull, Source
from pension_warehouse.sources.pulling import proxy_and_tls
from pension_warehouse.sources.pulling.fetching import Reply, Unavailable
from pension_warehouse.sources.registry import SERVICES

MIRROR_VARIABLE = "PENSIONS_MIRROR"
_UN_REVISION = "WPP2024"
_SHORT_KEY = "The key may have too few parts: write a dot for each dimension, or all."
_REMEDIES = {
    401: "It wants a login. Download the file in a browser, and put it in data/raw.",
    413: "Ask for fewer countries or years.",
}


class NoData(Exception):
    """The request was understood, and nothing matches it."""


class WebPage(PensionsError):
    """A page came in place of the data."""


class WrongRequest(PensionsError):
    """The service has no such data, or not in the form expected. A standard source gives a remedy of its own."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause = cause


def mirror_of(pull: Pull) -> str | None:
    mirror = os.environ.get(MIRROR_VARIABLE)
    if mirror and not re.fullmatch(BASE_URL, mirror):
        raise PensionsError(f"{MIRROR_VARIABLE} is not a plain address. Write one such as https://mirror.example.org.")
    return mirror or pull.mirror


def base_of(source: Source, pull: Pull) -> str:
    return (source.base_url or mirror_of(pull) or SERVICES[source.service].base_url).rstrip("/")


def address_of(source: Source, pull: Pull, year: int | None = None) -> str:
    """The source's request. `year` is for the Treasury, which has a file for each."""
    service = SERVICES[source.service]
    dataset = un_file_name(source) if source.service == "un" else str(year or source.id)
    path = service.path.format(id=dataset, key=source.key or service.default_key)
    address = source.address or base_of(source, pull) + (path.rstrip("/") if "{key}" in service.path else path)
    parameters = {name: str(value).format(id=dataset) for name, value in service.parameters.items()}
    query = urlencode(parameters | source.parameters, safe=",")
    return f"{address}{'&' if '?' in address else '?'}{query}" if query else address


def un_file_name(source: Source) -> str:
    """The UN's own name for the file, from which the reader takes the revision."""
    stem = str(source.id).removesuffix(".csv.gz")
    return f"{stem}.csv.gz" if re.match(r"WPP\d{4}_", stem) else f"{_UN_REVISION}_{stem}.csv.gz"


def follow_link(link: str, page_address: str, source: Source, pull: Pull) -> str | None:
    """Where a link on a service's page leads, staying on the mirror if there is one. None for another site."""
    base, home = base_of(source, pull), SERVICES[source.service].base_url
    try:
        target = urlsplit(urljoin(home + page_address.removeprefix(base), link))
    except ValueError:
        return None
    if target.netloc == urlsplit(home).netloc:
        return base + target.path + (f"?{target.query}" if target.query else "")
    return link if link.startswith(f"{base}/") else None


def check_status(source: Source, reply: Reply) -> None:
    """Raise unless the service granted the request."""
    if reply.status in (200, 204, 304):
        return
    empty = SERVICES[source.service].empty
    if empty and reply.status == empty[0] and re.search(empty[1], reply.head.decode(errors="replace")):
        raise NoData
    words = f': "{reply.excerpt}"' if reply.excerpt and not reply.is_web_page else ""
    answer = f"the service answers {reply.status}{words}."
    if reply.status == 403:
        has_own_oecd_key = source.service == "oecd" and source.key and not source.follows
        short_key = f" {_SHORT_KEY} If it has not:" if has_own_oecd_key else ""
        raise Unavailable(f"{answer}{short_key} {proxy_and_tls.FORBIDDEN_REMEDY}")
    if reply.status == 404 and source.id:
        raise WrongRequest(answer, "Check the id.")
    if reply.status == 404:
        raise WrongRequest(answer, "Check the address. If the file has moved, download it into data/raw.")
    if reply.status in (400, 422):
        raise WrongRequest(answer, _SHORT_KEY if reply.status == 422 else "Check the id, key and parameters.")
    raise PensionsError(f"{answer} {_REMEDIES.get(reply.status, 'Try again later.')}")


def check_data(source: Source, reply: Reply) -> Reply:
    """The reply, if it is data or says that the data have not changed."""
    check_status(source, reply)
    if reply.is_unchanged:
        return reply
    if not reply.head.strip():
        raise NoData
    if reply.is_web_page:
        raise WebPage(
            "the reply is a web page, not data. A proxy or a login may be in the way: open the address in a browser."
        )
    only_header = reply.body_file.stat().st_size == len(reply.head) and len(reply.head.strip().splitlines()) == 1
    is_table = b"," in reply.head and reply.head[:1] not in b"{<"
    if only_header and is_table and SERVICES[source.service].header_alone_is_empty:
        raise NoData
    return reply
