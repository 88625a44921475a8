"""The dates at which the plans in data/raw are valued, which decide the market rates worth downloading.

They come from the files and not from the warehouse, which does not exist before the first refresh and knows nothing
of what has just been downloaded.
"""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path
from threading import Event, Lock
from typing import NamedTuple

import pandas as pd

from pension_warehouse import __version__
from pension_warehouse.settings.inputs import Inputs, inputs_for
from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.inputs import all_files
from pension_warehouse.sources.publishers import us_treasury
from pension_warehouse.sources.pulling.fetching import Stopped
from pension_warehouse.sources.pulling.receipts import receipt_for
from pension_warehouse.sources.readers import read_file
from pension_warehouse.sources.registry import SERVICES
from pension_warehouse.workspace import Workspace, write_atomically

# The schemes of Table 29 that become plans, as in models.table_29_plans.
TABLE_29_SCHEMES = ("S13PS", "S13PBX", "S13PBI", "S12PBI")
_TABLES_BESIDE_PLANS = ("raw.plans", "raw.series", "raw.rejections")


class Valuation(NamedTuple):
    day: date
    in_us_dollars: bool
    # The plan names the Treasury's curve as its own, so the reported basis needs it.
    is_on_treasury_curve: bool = False


def valuations_in(rows: Rows) -> set[Valuation]:
    frame = rows.frame
    if rows.table == "raw.plans" and len(frame):
        in_dollars = frame.reindex(columns=["currency", "discount_currency"]).eq("USD").any(axis=1)
        on_curve = frame.reindex(columns=["curve_id"]).eq(us_treasury.CURVE["curve_id"]).any(axis=1)
        plans = pd.DataFrame({"day": frame["valuation_date"], "in_dollars": in_dollars, "on_curve": on_curve})
        return {
            Valuation(date.fromisoformat(str(day)[:10]), bool(dollars), bool(curve))
            for day, dollars, curve in plans.dropna().drop_duplicates().to_numpy()
        }
    if rows.table == "raw.series" and len(frame):
        series = frame.reindex(columns=["concept", "scheme", "country", "period"])
        is_table_29 = (series["concept"] == "pension_entitlements") & series["scheme"].isin(TABLE_29_SCHEMES)
        stocks = series.loc[is_table_29 | (series["concept"] == "z1_entitlements"), ["country", "period"]]
        return {
            Valuation(date(int(period[:4]), 12, 31), country == "USA")
            for country, period in stocks.dropna().drop_duplicates().to_numpy()
            if period[4:] in ("", "-Q4")
        }
    return set()


class ValuationIndex:
    """Each file's valuations, remembered from pull to pull until the file changes."""

    def __init__(self, workspace: Workspace, inputs: Inputs, file: Path) -> None:
        self._workspace, self._inputs, self._file = workspace, inputs, file
        self._saving = Lock()
        self._known: dict[str, tuple[str, set[Valuation]]] = {}
        with suppress(OSError, ValueError, TypeError, AttributeError):
            self._known = {
                name: (
                    stamp,
                    {Valuation(date.fromisoformat(day), dollars, curve) for day, dollars, curve in valuations},
                )
                for name, (stamp, valuations) in json.loads(file.read_bytes()).items()
            }

    def remember(self, name: str, stamp: str, valuations: set[Valuation]) -> None:
        with self._saving:
            self._known[name] = (stamp, valuations)
            saved = {name: [stamp, sorted(found)] for name, (stamp, found) in self._known.items()}
            # Only time is lost without it.
            with suppress(OSError):
                write_atomically(self._file, json.dumps(saved, default=str).encode())

    def all_valuations(self, stop: Event) -> set[Valuation]:
        found: set[Valuation] = set()
        for name, path, skipped_because in all_files(self._workspace):
            if stop.is_set():
                raise Stopped
            # A file that cannot be read is for the refresh to report.
            with suppress(Exception):
                found |= set() if skipped_because else self._of_file(name, path)
        return found

    def _of_file(self, name: str, path: Path) -> set[Valuation]:
        stamp = self.stamp(name, path)
        known_stamp, valuations = self._known.get(name, ("", set()))
        if known_stamp == stamp:
            return valuations
        receipt = receipt_for(self._workspace, name)
        service = SERVICES.get(receipt.service or "") if receipt and receipt.file_name == path.name else None
        if service and not service.may_hold_plans:
            return set()
        valuations = _read_valuations(name, path, self._inputs) if path.is_file() else set()
        self.remember(name, stamp, valuations)
        return valuations

    def stamp(self, name: str, path: Path) -> str:
        status = path.stat()
        return f"{__version__} {status.st_size} {status.st_mtime_ns} {inputs_for(self._inputs, name) or ''}".strip()


def _read_valuations(name: str, path: Path, inputs: Inputs) -> set[Valuation]:
    with path.open("rb") as file:
        # An archive or a workbook may hold several kinds of table. Any other file shows its kind at once.
        is_one_table = file.read(2) != b"PK"
    valuations: set[Valuation] = set()
    for _, piece in read_file(name, path, inputs):
        if isinstance(piece, Rows):
            if is_one_table and piece.table not in _TABLES_BESIDE_PLANS:
                break
            valuations |= valuations_in(piece)
    return valuations
