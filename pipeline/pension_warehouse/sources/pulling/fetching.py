"""One source's HTTP requests: streamed to disk, spaced out, and retried with bounded patience."""

import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from pathlib import Path
from threading import Event, Semaphore

import httpx

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Pull
from pension_warehouse.sources.files.limits import LARGEST_FILE
from pension_warehouse.sources.publisher import Service
from pension_warehouse.sources.pulling import proxy_and_tls
from pension_warehouse.sources.pulling.progress import Transfer

_PROGRESS_EVERY_SECONDS = 0.1
_SHORTEST_WAIT_ANNOUNCED = 5
# The first wait before another try, which then doubles. A limit on requests takes longer to lift than a fault.
_FIRST_WAIT_SECONDS, _FIRST_WAIT_WHEN_THROTTLED_SECONDS = 1.0, 5.0
# A reply that averages less than this, once a time-out has passed, is only trickling in.
_SLOWEST_BYTES_PER_SECOND = 5_000
# A request is not repeated once silence and trickling have cost this long.
_MOST_SECONDS_LOST = 60
_HEAD_BYTES = 4_000
# Formats whose reader can tell by itself that the end is missing, and UTF-16, whose line break is two bytes.
_NOT_PLAIN_LINES = (b"[", b"{", b"<", b"PK", b"\x1f\x8b", b"PAR1", b"\xd0\xcf", b"\xff\xfe", b"\xfe\xff")


class Stopped(Exception):
    """The pull has ended without this source."""


class Unavailable(PensionsError):
    """No answer could be had, and the service's other files may fare no better."""


class AskedToWait(Unavailable):
    """The service wants no request for longer than we can wait."""


class _TryLater(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, remedy: str = "Try again later.", seconds: float | None = None) -> None:
        super().__init__(cause)
        self.remedy = remedy
        self.seconds = seconds


class _Throttled(_TryLater):
    """Too many requests."""


class _TooSlow(_TryLater):
    def __init__(self, cause: str, remedy: str = "Try again later, or raise pull.timeout_seconds.") -> None:
        super().__init__(cause, remedy)


@dataclass(frozen=True)
class Edition:
    """How to tell, from a reply's headers, that it is the copy already held."""

    etag: str | None = None
    last_modified: str | None = None
    # Given only for a file that is never revised under the same address.
    size: int | None = None

    def conditions(self) -> dict[str, str]:
        conditions = {"If-None-Match": self.etag, "If-Modified-Since": self.last_modified}
        return {name: value for name, value in conditions.items() if value and value.isascii()}

    def matches(self, headers: httpx.Headers) -> bool:
        """Some servers and proxies ignore the conditions, and begin to send the same file again."""
        if self.etag and "ETag" in headers:
            return headers["ETag"] == self.etag
        same_size = self.size is not None and headers.get("Content-Length") == str(self.size)
        return same_size and headers.get("Last-Modified") == self.last_modified


@dataclass(frozen=True)
class Reply:
    """A reply whose body is in a file, until the next request replaces it."""

    status: int
    body_file: Path
    head: bytes = b""
    etag: str | None = None
    last_modified: str | None = None
    offered_name: str | None = None

    @property
    def is_unchanged(self) -> bool:
        return self.status == 304

    @property
    def excerpt(self) -> str:
        return " ".join(self.head[:300].decode(errors="replace").split())

    @property
    def is_web_page(self) -> bool:
        return bool(re.search(r"<(!doctype html|html|head|body|form)\b", self.excerpt, re.I))

    def text(self) -> str:
        return self.body_file.read_text(encoding="utf-8", errors="replace")


class Turns:
    """What the sources of one service share, so that together they ask no more of it than it allows."""

    def __init__(self, service: Service) -> None:
        self.service = service
        self.free = Semaphore(service.requests_at_once)
        # One source has waited in vain for a limit to lift, so the others need not wait again.
        self.is_throttled = False


@dataclass
class Fetcher:
    client: httpx.Client
    pull: Pull
    turns: Turns
    body_file: Path
    stop: Event
    announce: Callable[[str | Transfer], None]
    pause_seconds: float = 0.0
    _next_request_at: float = 0.0

    def wait(self, seconds: float) -> None:
        if self.stop.wait(max(0.0, seconds)):
            raise Stopped

    def fetch(self, address: str, held: Edition | None = None, accept: str | None = None) -> Reply:
        """The reply, whatever its status, once it is neither cut off nor a request to come back later."""
        headers = (held.conditions() if held else {}) | ({"Accept": accept} if accept else {})
        # The turn is kept between tries, as a wait that the service asks for holds for all its sources.
        with self.turns.free:
            reply = self._request_patiently(address, headers, held)
            self.turns.is_throttled = False
        return reply

    @property
    def _timeout_seconds(self) -> float:
        return self.pull.timeout_seconds * self.turns.service.timeout_multiple

    def _request_patiently(self, address: str, headers: Mapping[str, str], held: Edition | None) -> Reply:
        tries, seconds_lost, seconds_asked = 0, 0.0, 0.0
        while True:
            self.wait(self._next_request_at - time.monotonic())
            tries += 1
            started = time.monotonic()
            try:
                return self._request(address, headers, held)
            except _TryLater as error:
                failure = error
            finally:
                self._next_request_at = time.monotonic() + self.pause_seconds
            if isinstance(failure, _TooSlow):
                seconds_lost += time.monotonic() - started
            seconds_asked += failure.seconds or 0
            if seconds_asked > self.pull.max_wait_seconds:
                raise AskedToWait(
                    f"{failure}, and asks for a wait of {seconds_asked:,.0f} seconds. "
                    "Try again later, or raise pull.max_wait_seconds."
                )
            is_throttled = isinstance(failure, _Throttled)
            is_in_vain = is_throttled and self.turns.is_throttled and not failure.seconds
            if tries > self.pull.retries or seconds_lost >= _MOST_SECONDS_LOST or is_in_vain:
                self.turns.is_throttled |= is_throttled
                raise Unavailable(f"{failure} (tried {tries} time{'s' if tries > 1 else ''}). {failure.remedy}")
            # The OECD's Retry-After may be 0, which is no promise that its limit has lifted.
            first_wait = _FIRST_WAIT_SECONDS
            if is_throttled and not failure.seconds:
                first_wait = _FIRST_WAIT_WHEN_THROTTLED_SECONDS
            seconds = max(failure.seconds or 0, min(first_wait * 2 ** (tries - 1), self.pull.max_wait_seconds))
            if seconds >= _SHORTEST_WAIT_ANNOUNCED or isinstance(failure, _TooSlow):
                self.announce(f"{failure}; trying again in {seconds:,.0f} s")
            self.wait(seconds)

    def _request(self, address: str, headers: Mapping[str, str], held: Edition | None) -> Reply:
        timeout = httpx.Timeout(self.pull.timeout_seconds, read=self._timeout_seconds)
        self.body_file.unlink(missing_ok=True)
        try:
            with self.client.stream("GET", address, headers=headers, timeout=timeout) as response:
                status = response.status_code
                if held and (status == 304 or (status == 200 and held.matches(response.headers))):
                    return Reply(304, self.body_file)
                if status == 304:
                    raise PensionsError("the service answers 304, unchanged, though no copy is held. Try again later.")
                if status in (408, 429) or status >= 500:
                    seconds = _seconds_to_wait(response.headers.get("Retry-After", ""))
                    answer = f"the service answers {status} {response.reason_phrase}"
                    if status == 429:
                        raise _Throttled(answer, self.turns.service.when_throttled, seconds)
                    raise _TryLater(answer, seconds=seconds)
                head, last_byte = self._save_body(response)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise self._explain(error, address) from None
        if status == 407:
            raise Unavailable(f"the proxy answers 407: it wants a user name and password. {proxy_and_tls.PROXY_REMEDY}")
        if b"ASYNCHRONOUS_RESPONSE" in head or status == 202:
            raise _TryLater("the service is still preparing the data")
        # With no stated length, only a final line break shows that delimited text is whole.
        framed = "Content-Length" in response.headers or "Transfer-Encoding" in response.headers
        if status == 200 and head and not framed and not head.startswith(_NOT_PLAIN_LINES) and last_byte != b"\n":
            raise _TryLater("the reply was cut off")
        disposition = Message()
        disposition["Content-Disposition"] = response.headers.get("Content-Disposition", "")
        return Reply(
            status=status,
            body_file=self.body_file,
            head=head,
            etag=response.headers.get("ETag"),
            last_modified=response.headers.get("Last-Modified"),
            offered_name=disposition.get_filename(),
        )

    def _save_body(self, response: httpx.Response) -> tuple[bytes, bytes]:
        """Write the body to its file, and return its first bytes and its last."""
        stated = response.headers.get("Content-Length", "")
        total = int(stated) if stated.isdecimal() else 0
        started = report_at = time.monotonic()
        head, last_byte, size = b"", b"", 0
        with self.body_file.open("wb") as file:
            for block in response.iter_bytes():
                if self.stop.is_set():
                    raise Stopped
                size += len(block)
                if max(size, total) > LARGEST_FILE:
                    raise PensionsError("the reply is too large. Ask for fewer countries or years.")
                file.write(block)
                head += block[: _HEAD_BYTES - len(head)]
                last_byte = block[-1:]
                now = time.monotonic()
                if now - started > self._timeout_seconds + size / _SLOWEST_BYTES_PER_SECOND:
                    raise _TooSlow("the reply came too slowly")
                if now >= report_at:
                    self.announce(Transfer(response.num_bytes_downloaded, total or None))
                    report_at = now + _PROGRESS_EVERY_SECONDS
        return head, last_byte

    def _explain(self, error: Exception, address: str) -> Exception:
        if untrusted := proxy_and_tls.certificate_failure(error, address):
            return Unavailable(str(untrusted))
        if isinstance(error, httpx.ProxyError):
            return Unavailable(
                f"the proxy refuses the connection ({error}). Ask for {httpx.URL(address).host} to be allowed. "
                + proxy_and_tls.PROXY_REMEDY
            )
        if isinstance(error, httpx.ConnectTimeout):
            return _TooSlow(
                *proxy_and_tls.unreachable(f"no answer within {self.pull.timeout_seconds:g} seconds", address)
            )
        if isinstance(error, httpx.TimeoutException):
            return _TooSlow(f"no answer within {self._timeout_seconds:g} seconds")
        if isinstance(error, (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError)):
            return _TryLater("the reply was cut off")
        if isinstance(error, httpx.TransportError):
            return _TryLater(*proxy_and_tls.unreachable(error, address))
        return PensionsError(f"the request failed: {str(error).rstrip('.')}. Check the source's settings.")


def _seconds_to_wait(retry_after: str) -> float | None:
    """Retry-After is a number of seconds, which EIOPA writes as 10.000, or a date."""
    if re.fullmatch(r"\d+(\.\d*)?", retry_after):
        return float(retry_after)
    try:
        return max(0.0, (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds())
    except (TypeError, ValueError):
        return None
