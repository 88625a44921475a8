"""Eurostat answers a large request with a ticket, and prepares the data in a queue."""

import re
import time
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Source
from pension_warehouse.sources.pulling.fetching import Edition, Fetcher, Reply
from pension_warehouse.sources.pulling.progress import LARGE_FILE_BYTES
from pension_warehouse.sources.pulling.services import NoData, WrongRequest, base_of, check_data, check_status

_QUEUE = "/eurostat/api/dissemination/1.0/async"
_LONGEST_POLL_SECONDS = 15


class _TicketLost(PensionsError):
    """The queue has forgotten a request, which must be made again."""


def fetch_through_queue(fetcher: Fetcher, source: Source, address: str, held: Edition | None) -> Reply:
    queue = base_of(source, fetcher.pull) + _QUEUE
    deadline = time.monotonic() + fetcher.pull.max_wait_seconds
    for _ in range(fetcher.pull.retries + 1):
        reply = fetcher.fetch(address, held)
        message = _message(reply)
        if "queued" not in message:
            return check_data(source, reply)
        ticket = message.get("id", "")
        if not re.fullmatch(r"[\w-]+", ticket):
            raise PensionsError("the request was queued without an id to follow. Try again later.")
        fetcher.announce("waiting in Eurostat's queue")
        with suppress(_TicketLost):
            _wait_until_available(fetcher, source, f"{queue}/status/{ticket}", deadline)
            reply = fetcher.fetch(f"{queue}/data/{ticket}")
            _message(reply)
            return check_data(source, reply)
    raise PensionsError("the request keeps expiring in Eurostat's queue. Ask for fewer countries or years.")


def _wait_until_available(fetcher: Fetcher, source: Source, status_address: str, deadline: float) -> None:
    interval = fetcher.pull.pause_seconds
    while True:
        fetcher.wait(min(interval, deadline - time.monotonic()))
        reply = fetcher.fetch(status_address)
        status = _message(reply).get("status")
        check_status(source, reply)
        if status == "AVAILABLE":
            return
        if status not in ("SUBMITTED", "PROCESSING"):
            raise PensionsError(f'Eurostat\'s queue answers "{status or reply.excerpt}". Try again later.')
        if time.monotonic() >= deadline:
            raise PensionsError(
                f"the request is still in Eurostat's queue after {fetcher.pull.max_wait_seconds:g} seconds. "
                "Pull again later, narrow the key, or raise pull.max_wait_seconds."
            )
        interval = min(max(2 * interval, 0.1), _LONGEST_POLL_SECONDS)


def _message(reply: Reply) -> dict[str, str]:
    """The text of each element of an XML reply, by its name without a namespace. A fault is raised."""
    is_xml = reply.head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and not reply.is_web_page
    if not is_xml or reply.body_file.stat().st_size > LARGE_FILE_BYTES:
        return {}
    try:
        root: Element = ElementTree.fromstring(reply.body_file.read_bytes().strip())
    except (ParseError, DefusedXmlException):
        return {}
    # Of two elements with one name the inner comes later, and it has the text.
    message = {element.tag.rpartition("}")[2]: (element.text or "").strip() for element in root.iter()}
    if re.search("EXPIRED|UNKNOWN_REQUEST", message.get("status", "") + message.get("faultstring", "")):
        raise _TicketLost("Eurostat's queue has lost the request. Try again later.")
    if "faultstring" in message:
        if "NO_RESULTS" in message["faultstring"]:
            raise NoData
        answer = f'the service answers "{message["faultstring"][:300]}".'
        if reply.status == 413 or message.get("faultcode") == "413":
            raise PensionsError(f"{answer} Ask for fewer countries or years.")
        raise WrongRequest(answer, "Check the id, key and parameters.")
    return message
