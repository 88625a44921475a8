"""Reading a download in full, to learn whether it is usable and what it covers."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event

from pension_warehouse.catalog.raw import PROJECTION_FAULTS, PROJECTIONS
from pension_warehouse.settings.inputs import Inputs
from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.pulling.fetching import Stopped
from pension_warehouse.sources.pulling.services import NoData, WrongRequest
from pension_warehouse.sources.pulling.valuations import Valuation, valuations_in
from pension_warehouse.sources.readers import read_file
from pension_warehouse.sources.stated_dates import last_days


@dataclass
class Contents:
    rows: int = 0
    latest_observation: str | None = None
    valuations: set[Valuation] = field(default_factory=set)
    # The raw tables that have rows, the concepts of raw.series, both alone and followed by their schemes, and what
    # is projected, as in projected_spending.
    kinds: set[str] = field(default_factory=set)
    # Every code in the ids of its series.
    codes: set[str] = field(default_factory=set)
    # Why projections in it were not read.
    faults: list[str] = field(default_factory=list)

    def add(self, rows: Rows) -> None:
        frame = rows.frame
        if rows.table == PROJECTION_FAULTS:
            self.faults += frame["cause"].tolist()
            return
        self.rows += len(frame)
        self.valuations |= valuations_in(rows)
        self.latest_observation = max(filter(None, [self.latest_observation, *last_days(frame)]), default=None)
        if len(frame):
            self.kinds.add(rows.table)
        if rows.table == PROJECTIONS:
            self.kinds |= {f"projected_{flow}" for flow in frame["flow"].unique()}
        if rows.table == "raw.series":
            known = frame.reindex(columns=["concept", "scheme"]).dropna(subset="concept").drop_duplicates()
            self.kinds |= set(known["concept"]) | {" ".join(pair) for pair in known.dropna().to_numpy()}
            self.codes |= {code for series in frame["series_id"].unique() for code in re.split("[:.]", series)}


def read_contents(name: str, path: Path, inputs: Inputs, publishers: Collection[str] | None, stop: Event) -> Contents:
    """`name` is the path below data/raw that the file is to have. No rows are kept, so any size will do."""
    contents, found = Contents(), set()
    try:
        for publisher, piece in read_file(name, path, inputs):
            if stop.is_set():
                raise Stopped
            found.add(publisher)
            if isinstance(piece, Rows) and piece.table != "raw.rejections":
                contents.add(piece)
    except (Stopped, OSError):
        raise
    except Exception as error:
        # A reader's advice is about a file in data/raw, which this is not.
        cause = str(error).partition(": ")[2].split(". ")[0] or str(error)
        raise WrongRequest(
            f"the reply cannot be read: {cause.rstrip('.')}.", "Check what the source asks for, or try again later."
        ) from None
    if publishers is not None and not found <= set(publishers):
        raise WrongRequest("the reply is not in this service's format.", "Check the source's service and address.")
    if contents.faults and not contents.rows:
        raise WrongRequest(f"the reply cannot be read: {contents.faults[0]}.", "Try again later.")
    if not contents.rows:
        raise NoData
    return contents
