"""What is known about each download: its address, time and checksum, and whether it has gone stale.

A source's file lies in data/raw/pulled/NAME with its receipt. A source with a file for each month or year has a
folder below that for each, such as 2025-12, with a receipt in every one.
"""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime
from pathlib import Path

from pension_warehouse.settings.operations import Pull
from pension_warehouse.workspace import Workspace, write_atomically

FOLDER = "pulled"
RECEIPT_FILE = ".receipt.json"


@dataclass(frozen=True)
class Receipt:
    file_name: str
    address: str
    sha256: str
    downloaded_at: str
    checked_at: str
    latest_observation: str | None
    last_modified: str | None
    # Older receipts lack these.
    etag: str | None = None
    service: str | None = None
    rows: int | None = None

    def save(self, folder: Path) -> None:
        write_atomically(folder / RECEIPT_FILE, json.dumps(asdict(self), indent=1).encode())


def source_folder(workspace: Workspace, name: str) -> Path:
    return workspace.raw / FOLDER / name


def load_receipt(folder: Path) -> Receipt | None:
    with suppress(OSError, ValueError, TypeError):
        receipt = Receipt(**json.loads((folder / RECEIPT_FILE).read_bytes()))
        datetime.fromisoformat(receipt.checked_at)
        return receipt if Path(receipt.file_name).name == receipt.file_name else None
    return None


def receipts_of(workspace: Workspace, name: str) -> dict[Path, Receipt]:
    """A source's receipts by folder, with the latest period's last."""
    top = source_folder(workspace, name)
    folders = [top, *sorted(path.parent for path in top.glob(f"*/{RECEIPT_FILE}"))]
    return {folder: receipt for folder in folders if (receipt := load_receipt(folder))}


def latest_receipt(workspace: Workspace, name: str) -> Receipt | None:
    return next(reversed(receipts_of(workspace, name).values()), None)


def staleness(receipt: Receipt, pull: Pull, name: str) -> str | None:
    """Why a source is stale. The words hold no count of days, so they do not make a new release every day."""
    if (source := pull.enabled_sources.get(name)) is None:
        return None
    # Slow to import, and a workspace that downloads nothing has no need of it.
    from pension_warehouse.sources.registry import SERVICES

    now = datetime.now(UTC)
    if (now - datetime.fromisoformat(receipt.checked_at)).days >= pull.stale_after_days:
        return f"Source {name} is stale: it was last downloaded on {receipt.checked_at[:10]}."
    limit = source.max_data_age_days or SERVICES[source.service].max_data_age_days
    if receipt.latest_observation and (now.date() - date.fromisoformat(receipt.latest_observation)).days > limit:
        return f"Source {name} is stale: its data end on {receipt.latest_observation}."
    return None


def receipt_for(workspace: Workspace, source_file: str) -> Receipt | None:
    """The receipt beside an input, if the input is a download."""
    if not source_file.startswith(f"{FOLDER}/"):
        return None
    return load_receipt((workspace.raw / source_file).parent)


def origin_of(workspace: Workspace, pull: Pull, source_file: str, sha256: str) -> dict[str, str]:
    """Columns of meta.sources for an input that is still exactly what was downloaded."""
    receipt = receipt_for(workspace, source_file)
    if receipt is None or receipt.sha256 != sha256:
        return {}
    origin = {"address": receipt.address, "downloaded_at": receipt.downloaded_at}
    name = source_file.split("/")[1]
    # The files of past months and years are old by design.
    if (stale := staleness(receipt, pull, name)) and receipt == latest_receipt(workspace, name):
        origin["note"] = stale
    return origin


def never_pulled(workspace: Workspace, pull: Pull) -> list[str]:
    return [name for name in pull.enabled_sources if not receipts_of(workspace, name)]


def removed_sources(workspace: Workspace, pull: Pull) -> list[str]:
    """A warning for each source whose downloads remain after it has left the settings."""
    names = sorted(path.name for path in (workspace.raw / FOLDER).glob("*/") if path.name not in pull.sources)
    return [
        f"source {name} is no longer in pensions.toml, so its files are still read but never updated. "
        f"Delete data/raw/{FOLDER}/{name}, or list the source again."
        for name in names
        if any((folder / receipt.file_name).exists() for folder, receipt in receipts_of(workspace, name).items())
    ]
