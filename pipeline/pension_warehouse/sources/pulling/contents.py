"""Reading a download in full, to learn whether it is usable and what it covers."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.inputs import Inputs
from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.pulling.fetching import Stopped
from pension_warehouse.sources.pulling.services import NoData
from pension_warehouse.sources.pulling.valuations import Valuation, valuations_in
from pension_warehouse.sources.readers import read_file
from pension_warehouse.sources.stated_dates import last_days


@dataclass
class Contents:
    rows: int = 0
    latest_observation: str | None = None
    valuations: set[Valuation] = field(default_factory=set)


def read_contents(name: str, path: Path, inputs: Inputs, publishers: Collection[str] | None, stop: Event) -> Contents:
    """`name` is the path below data/raw that the file is to have. No rows are kept, so any size will do."""
    contents, found = Contents(), set()
    try:
        for publisher, piece in read_file(name, path, inputs):
            if stop.is_set():
                raise Stopped
            found.add(publisher)
            if isinstance(piece, Rows) and piece.table != "raw.rejections":
                contents.rows += len(piece.frame)
                contents.valuations |= valuations_in(piece)
                days = [contents.latest_observation, *last_days(piece.frame)]
                contents.latest_observation = max(filter(None, days), default=None)
    except (Stopped, OSError):
        raise
    except Exception as error:
        # A reader's advice is about a file in data/raw, which this is not.
        cause = str(error).partition(": ")[2].split(". ")[0] or str(error)
        raise PensionsError(
            f"the reply cannot be read: {cause.rstrip('.')}. Check what the source asks for, or try again later."
        ) from None
    if publishers is not None and not found <= set(publishers):
        raise PensionsError("the reply is not in this service's format. Check the source's service and address.")
    if not contents.rows:
        raise NoData
    return contents
