"""One source's folder in data/raw. A download replaces the last good copy only after it has been read in full."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings.operations import Source
from pension_warehouse.sources.pulling.contents import Contents, read_contents
from pension_warehouse.sources.pulling.coordination import Coordinator
from pension_warehouse.sources.pulling.fetching import Reply
from pension_warehouse.sources.pulling.progress import LARGE_FILE_BYTES, Announce
from pension_warehouse.sources.pulling.receipts import RECEIPT_FILE, Receipt, load_receipt, receipts_of, source_folder
from pension_warehouse.sources.pulling.yields import check_yield
from pension_warehouse.sources.registry import publishers_served_by
from pension_warehouse.workspace import checksum

_SMALLEST_SHARE_OF_ROWS = 0.5


@dataclass(frozen=True)
class Stored:
    """A file that is in place, by its path below data/raw. `rows` is None if it was there already."""

    path: str
    rows: int | None = None


class Store:
    """`period` is the month or year of a file, for a source that has one for each."""

    def __init__(self, name: str, source: Source, coordinator: Coordinator, announce: Announce) -> None:
        self._name, self._source, self._coordinator, self._announce = name, source, coordinator, announce
        self._workspace = coordinator.workspace

    def folder(self, period: str = "") -> Path:
        return source_folder(self._workspace, self._name) / period

    def held(self, period: str = "") -> Receipt | None:
        """The receipt, if its file is still exactly what was downloaded."""
        folder = self.folder(period)
        receipt = load_receipt(folder)
        if receipt is None or not (folder / receipt.file_name).is_file():
            return None
        return receipt if checksum(folder / receipt.file_name) == receipt.sha256 else None

    def confirm(self, receipt: Receipt, period: str = "") -> Stored:
        """Record that the copy held is still the publisher's latest."""
        replace(receipt, checked_at=_now()).save(self.folder(period))
        return Stored(self._below_raw(self.folder(period) / receipt.file_name))

    def keep(self, reply: Reply, address: str, file_name: str, held: Receipt | None, period: str = "") -> Stored:
        if held and reply.is_unchanged:
            return self.confirm(held, period)
        sha256 = checksum(reply.body_file)
        if held and (held.sha256, held.file_name) == (sha256, file_name):
            return self.confirm(replace(held, etag=reply.etag, last_modified=reply.last_modified), period)
        target = self.folder(period) / file_name
        operating_system.check_length(target)
        name, size = self._below_raw(target), reply.body_file.stat().st_size
        with self._coordinator.reading(size):
            if size >= LARGE_FILE_BYTES:
                self._announce(f"checking {file_name}, {size / 1e6:,.1f} MB")
            publishers = publishers_served_by(self._source.service)
            inputs = self._coordinator.settings.inputs
            contents = read_contents(name, reply.body_file, inputs, publishers, self._coordinator.stop)
        if standard := self._source.follows:
            check_yield(standard, contents)
        self._check_against_request(contents, held, period)
        receipt = Receipt(
            file_name=file_name,
            address=address,
            sha256=sha256,
            downloaded_at=_now(),
            checked_at=_now(),
            latest_observation=contents.latest_observation,
            last_modified=reply.last_modified,
            etag=reply.etag,
            service=self._source.service,
            rows=contents.rows,
        )
        operating_system.flush(reply.body_file)
        with self._coordinator.writing(self._announce):
            self._coordinator.index.remember(
                name, self._coordinator.index.stamp(name, reply.body_file), contents.valuations
            )
            target.parent.mkdir(parents=True, exist_ok=True)
            superseded = self._superseded_by(target)
            operating_system.wait_until_free([target, *superseded])
            operating_system.replace(reply.body_file, target)
            for path in superseded:
                # Where names ignore case, the forerunner Plans.csv has just become plans.csv.
                if path.exists() and not path.samefile(target):
                    operating_system.remove(path)
            receipt.save(target.parent)
        return Stored(name, contents.rows)

    def _check_against_request(self, contents: Contents, held: Receipt | None, period: str) -> None:
        """A reply can be well formed and still be the wrong month, or a fragment."""
        if not (contents.latest_observation or period).startswith(period):
            raise PensionsError(f"the file's data end on {contents.latest_observation}. Try again later.")
        if held and held.rows and contents.rows < held.rows * _SMALLEST_SHARE_OF_ROWS:
            raise PensionsError(
                f"the reply has only {contents.rows:,} of the last copy's {held.rows:,} usable rows. Try again later, "
                f"or if that is right, delete data/raw/{self._below_raw(self.folder(period))} and pull again."
            )

    def _superseded_by(self, new_file: Path) -> list[Path]:
        """This file's forerunner, and whatever the source held under another service."""
        paths = []
        for folder, receipt in receipts_of(self._workspace, self._name).items():
            if folder == new_file.parent or receipt.service != self._source.service:
                paths.append(folder / receipt.file_name)
                if folder != new_file.parent:
                    paths.append(folder / RECEIPT_FILE)
        return paths

    def _below_raw(self, path: Path) -> str:
        return path.relative_to(self._workspace.raw).as_posix()


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
