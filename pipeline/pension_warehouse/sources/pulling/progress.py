"""How a pull tells of its sources' progress, and the plain lines that stand in for bars in a log."""

import time
from collections.abc import Callable
from dataclasses import dataclass

LARGE_FILE_BYTES = 5_000_000
_LINE_EVERY_SECONDS = 5

Announce = Callable[[str], None]


@dataclass(frozen=True)
class Transfer:
    """How much of a reply has come. `total_bytes` is None where the service does not say."""

    received_bytes: int
    total_bytes: int | None

    def __str__(self) -> str:
        of_total = f" of {self.total_bytes / 1e6:,.1f}" if self.total_bytes else ""
        return f"downloading, {self.received_bytes / 1e6:,.1f}{of_total} MB"


class ProgressLines:
    """A line for each thing that a source does, and one every few seconds while a reply comes in."""

    def __init__(self, announce: Announce) -> None:
        self._announce = announce
        self._next_line_at: dict[str, float] = {}

    def start(self, name: str) -> None:
        """A source that has only begun is not worth a line."""

    def update(self, name: str, news: str | Transfer) -> None:
        now = time.monotonic()
        if isinstance(news, Transfer):
            is_large = (news.total_bytes or 0) >= LARGE_FILE_BYTES
            if now < self._next_line_at.setdefault(name, now if is_large else now + _LINE_EVERY_SECONDS):
                return
            self._next_line_at[name] = now + _LINE_EVERY_SECONDS
        self._announce(f"{name}: {news}")

    def finish(self, name: str) -> None:
        """Its result says so."""
