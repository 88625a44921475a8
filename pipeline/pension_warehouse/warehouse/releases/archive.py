"""The archive of releases, and which of them is published.

A release is a folder under .pensions/releases that never changes. Publishing copies it to data/marts. A what-if is
the same under .pensions/what_ifs, and is never published. Either is pinned by a file NAME.pin in its folder.
"""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from pension_warehouse import operating_system
from pension_warehouse.errors import NewerFormat
from pension_warehouse.warehouse.database import open_read_only
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace, checksum, write_atomically

if TYPE_CHECKING:
    from pension_warehouse.warehouse.ingest.snapshot import Snapshot

# Of the published file and of everything in .pensions. Raise it only with a migration.
FORMAT_VERSION = 1
MANIFEST = "release.json"
# A file in the folder of a build that is on its way to data/marts. Until it arrives, the build is no release.
UNPUBLISHED = "unpublished"
PIN = ".pin"


@dataclass(frozen=True)
class Release:
    folder: Path
    format_version: int
    number: int
    built_at: str
    fingerprint: str
    code_version: str
    code_sha256: str
    settings: dict[str, Any]
    inputs: dict[str, str]
    tables: dict[str, Any]
    files: dict[str, str]
    # Early releases lack these: the checksums of the analyst's SQL, each input's publishers, each source's version.
    own_sql: dict[str, str] = field(default_factory=dict)
    publishers: dict[str, list[str]] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    # And these: a `Recipe`, and for a what-if its name. A what-if's number is that of the release that it varies.
    recipe: dict[str, Any] = field(default_factory=dict)
    what_if: str | None = None
    is_reproduction: bool = False

    @property
    def pins(self) -> list[str]:
        return pins_in(self.folder)

    @property
    def title(self) -> str:
        return release_title(self.number, self.what_if, self.pins, self.is_reproduction)

    @property
    def warehouse(self) -> Path:
        return self.folder / WAREHOUSE_FILE

    def is_intact(self, folder: Path | None = None) -> bool:
        """Whether every file is as it was released, in the archive or in another folder."""
        paths = {(folder or self.folder) / name: expected for name, expected in self.files.items()}
        return all(path.is_file() and checksum(path) == expected for path, expected in paths.items())

    def is_made_from(self, snapshot: "Snapshot") -> bool:
        """Whether a build from this snapshot would give the same release."""
        return self.fingerprint == snapshot.fingerprint(self.publishers)

    def write_manifest(self) -> None:
        manifest = {name: value for name, value in vars(self).items() if name != "folder"}
        write_atomically(self.folder / MANIFEST, json.dumps(manifest, default=str).encode())


def pins_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob(f"*{PIN}"))


def release_title(number: int, what_if: str | None, pins: list[str], is_reproduction: bool = False) -> str:
    """How every output names a release, so that a what-if is never taken for one that was published."""
    title = f"what-if {what_if} on release {number}" if what_if else f"release {number}"
    title = f"reproduction of {title}" if is_reproduction else title
    others = [name for name in pins if name != what_if]
    return f"{title} ({', '.join(others)})" if others else title


def refuse_newer(format_version: int, what: str) -> None:
    if format_version > FORMAT_VERSION:
        raise NewerFormat(
            f"{what} has format version {format_version}, and this Pension Warehouse reads up to {FORMAT_VERSION}. "
            "Upgrade Pension Warehouse; nothing was changed."
        )


def _read_versioned(path: Path, workspace: Workspace) -> dict[str, Any]:
    """A state file's content, or nothing if it is missing or damaged: all of it can be worked out again."""
    with suppress(FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        with operating_system.open_to_read(path) as file:
            content: dict[str, Any] = json.load(file)
        refuse_newer(content["format_version"], path.relative_to(workspace.home).as_posix())
        return content
    return {}


class Archive:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.folder = workspace.state / "releases"
        self.what_if_folder = workspace.state / "what_ifs"
        self._state_file = workspace.state / "state.json"
        # Opening the published file is slow, so its number is kept for as long as the file stays the same.
        self._number_by_file: dict[tuple[int, ...], int] = {}

    def numbers(self) -> list[int]:
        numbers = {int(path.name) for path in self.folder.glob("*") if path.name.isdecimal()}
        marked = {number for number in numbers if (self.folder / str(number) / UNPUBLISHED).exists()}
        # A refresh can be killed between publishing and taking the mark away.
        return sorted(numbers - (marked and marked - {self.published_number()}))

    def get(self, number: int) -> Release | None:
        folder = self.folder / str(number)
        if (folder / UNPUBLISHED).exists() and number != self.published_number():
            return None
        return self.read(folder)

    def read(self, folder: Path) -> Release | None:
        with suppress(TypeError):
            return Release(folder, **_read_versioned(folder / MANIFEST, self.workspace))
        return None

    def releases(self) -> list[Release]:
        return [release for release in map(self.get, self.numbers()) if release]

    def what_ifs(self) -> list[Release]:
        """The oldest first."""
        found = map(self.read, self.what_if_folder.glob("*/"))
        return sorted(filter(None, found), key=lambda what_if: (what_if.built_at, what_if.folder.name))

    def add(self, built: Release) -> Release:
        """Move a build in, to be published next."""
        (built.folder / UNPUBLISHED).touch()
        self.folder.mkdir(exist_ok=True)
        return replace(built, folder=operating_system.rename_folder(built.folder, self.folder / str(built.number)))

    def state(self) -> dict[str, Any]:
        return _read_versioned(self._state_file, self.workspace)

    def remember(self, **facts: object) -> None:
        state = self.state() | facts | {"format_version": FORMAT_VERSION}
        write_atomically(self._state_file, json.dumps(state).encode())

    def published_number(self) -> int | None:
        """The published file says which release it is. If a writer has it locked, the last one installed."""
        remembered = self.state().get("published")
        with suppress(duckdb.Error, OSError):
            file = self.workspace.warehouse.stat()
            identity = file.st_ino, file.st_size, file.st_mtime_ns, file.st_ctime_ns
            if identity in self._number_by_file:
                return self._number_by_file[identity]
            with open_read_only(self.workspace.warehouse) as connection:
                rows = connection.execute("select release, format_version from meta.release").fetchall()
            for number, version in rows:
                refuse_newer(version, "data/marts/" + WAREHOUSE_FILE)
                return self._number_by_file.setdefault(identity, int(number))
        return remembered if isinstance(remembered, int) else None

    def published(self) -> Release | None:
        number = self.published_number()
        return None if number is None else self.get(number)

    def last_installed(self) -> Release | None:
        """The last release to reach data/marts in full. It is the published one, unless a publication was stopped."""
        number = self.state().get("published")
        return self.get(number) if isinstance(number, int) else None

    def is_held(self) -> bool:
        """Whether the published release was rolled back to."""
        return str(self.published_number()) in self.state().get("holds", {})

    def next_number(self) -> int:
        return max([0, *self.numbers(), self.published_number() or 0]) + 1
