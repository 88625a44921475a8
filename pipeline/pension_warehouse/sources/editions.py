"""Which of two downloads is the later edition."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

# Files saved this close together were copied or unpacked at once, so their order says little.
_ONE_BATCH_SECONDS = 120
_ONE_MOMENT_SECONDS = 2


@dataclass(frozen=True)
class Edition:
    stated_on: str | None
    # When it was downloaded, or else last saved, in seconds.
    saved_at: float
    last_period: str
    # The datasets that it holds. Only the stated dates of files that share one are compared.
    subjects: frozenset[str]


def rank(editions: Sequence[Edition]) -> list[int]:
    """From 1 for the earliest, with equal ranks for a tie.

    Files that state a date are in the order of those dates. Otherwise the later download is the later edition, but
    of files saved in one batch, it is the one whose data reach further.
    """
    times = [edition.saved_at for edition in editions]
    batches, moments = _runs(times, _ONE_BATCH_SECONDS), _runs(times, _ONE_MOMENT_SECONDS)
    by_download = [(batches[at], edition.last_period, moments[at]) for at, edition in enumerate(editions)]
    latest_stated = max((edition.stated_on or "" for edition in editions), default="")
    keys = [(place, latest_stated) for place in by_download]
    for rivals in _dated_rivals(editions):
        # They keep the places that their downloads give them among the undated files, and take them in order of date.
        in_order = sorted(rivals, key=lambda at: (editions[at].stated_on, by_download[at]))
        for at, place in zip(in_order, sorted(by_download[at] for at in rivals), strict=True):
            keys[at] = place, editions[at].stated_on or ""
    ranks = {key: number for number, key in enumerate(sorted(set(keys)), start=1)}
    return [ranks[key] for key in keys]


def spacing(saved_at: Mapping[str, float]) -> list[tuple[str, str, float]]:
    """All that `rank` can tell from files' times: their order, and each gap up to that which ends a batch."""
    in_order = sorted(saved_at, key=lambda name: (saved_at[name], name))
    return [
        (earlier, later, min(saved_at[later] - saved_at[earlier], _ONE_BATCH_SECONDS))
        for earlier, later in pairwise(in_order)
    ]


def _runs(times: Sequence[float], gap: float) -> list[int]:
    """The number of each time's run, where a run ends at a gap of at least this many seconds."""
    starts = [later for earlier, later in pairwise(sorted(times)) if later - earlier >= gap]
    return [bisect_right(starts, time) for time in times]


def _dated_rivals(editions: Sequence[Edition]) -> list[list[int]]:
    """The positions of the editions that state a date, in groups that overlap."""
    groups: list[list[int]] = []
    for at, edition in enumerate(editions):
        if edition.stated_on:
            joined = [group for group in groups if any(editions[other].subjects & edition.subjects for other in group)]
            groups = [group for group in groups if group not in joined] + [[at, *chain(*joined)]]
    return groups
