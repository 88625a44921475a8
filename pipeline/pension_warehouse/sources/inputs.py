"""Finding the files under data/raw."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pension_warehouse.sources.files.skipping import PASSING_REASONS, reason_to_skip
from pension_warehouse.workspace import Workspace


class Found(NamedTuple):
    """`name` is the path below data/raw."""

    name: str
    path: Path
    skipped_because: str | None

    @property
    def is_passing(self) -> bool:
        """Whether it comes and goes as other programs run, as a lock file does."""
        return self.skipped_because in PASSING_REASONS


def all_files(workspace: Workspace) -> list[Found]:
    """A skipped folder counts as one file. The pull's own receipts and scratch folders are not listed."""
    paths = _walk(workspace.raw, ()) if workspace.raw.exists() else ()
    names = {os.fsencode(path.relative_to(workspace.raw).as_posix()).decode(errors="replace"): path for path in paths}
    return [
        Found(name, path, reason_to_skip(path.name, path.is_dir()))
        for name, path in sorted(names.items())
        if not (name.startswith("pulled/") and path.name.startswith("."))
    ]


def _walk(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    for path in folder.iterdir():
        if not path.is_dir() or reason_to_skip(path.name, is_folder=True):
            yield path
        elif path.resolve() not in (*above, folder.resolve()):
            yield from _walk(path, (*above, folder.resolve()))


def as_if_copied(path: Path) -> Found:
    """A file from elsewhere as it would be in data/raw. It keeps a folder that names a UN revision."""
    folder = path.parent.resolve().name
    return Found(
        f"{folder}/{path.name}" if folder.lower().startswith("wpp") else path.name, path, reason_to_skip(path.name)
    )
