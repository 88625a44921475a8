"""Failures that the user can mend, which are shown as a message and never as a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 10


class PensionsError(Exception):
    """A problem with the inputs, the settings or the workspace. The message says what to do about it."""


class TransientError(PensionsError):
    """One that the same inputs might not meet again, such as a full disk, so that it is worth trying again."""


class FileInUse(TransientError, OSError):
    """Another program has a file open, and Windows will not let it be read, replaced or removed meanwhile."""


class NewerFormat(PensionsError):
    """The workspace was written by a later version, and must be left exactly as it is."""


def is_interruption(error: BaseException) -> bool:
    """Whether this comes of Ctrl-C, or of another request to stop. During a query, DuckDB makes it a RuntimeError."""
    return not isinstance(error, Exception) or (isinstance(error, RuntimeError) and str(error) == "Query interrupted")


def locate(source_file: str, line: int | None = None, column: str | None = None, sheet: str | None = None) -> str:
    """Name a place in an input: `data/raw/plans/city.csv, line 14, column discount_rate`."""
    places = {"sheet": sheet, "line": line, "column": column}
    return ", ".join([f"data/raw/{source_file}", *(f"{name} {at}" for name, at in places.items() if at)])


def listing(problems: list[str], total: int | None = None) -> str:
    """The first few problems, one to a line, and a count of the rest."""
    shown = problems[:MOST_PROBLEMS_SHOWN]
    rest = (total or len(problems)) - len(shown)
    return "\n".join(shown + ([f"… and {rest:,} more."] if rest > 0 else []))


def suggest(typed: str, choices: Iterable[str]) -> str:
    """A sentence offering the nearest choices, with a space before it, or nothing."""
    near = get_close_matches(typed, list(choices), n=3, cutoff=0.6)
    return f" Did you mean {' or '.join(near)}?" if near else ""
