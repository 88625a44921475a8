"""Finding the analyst's own marts and rules in the workspace's sql/."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pension_warehouse.catalog.schema import OWN, SUBJECTS
from pension_warehouse.sources.files.skipping import PASSING_REASONS, reason_to_skip
from pension_warehouse.workspace import SQL, Workspace

SHIPPED_FOLDERS = (*(subject for subject in SUBJECTS if subject != OWN), "macros")
_USER_FILE = re.compile(r"sql/(marts/[^/]+\.sql|(checks|warnings)/[^/]+/[^/]+\.(sql|toml))", re.IGNORECASE)
_WHERE_FILES_GO = (
    "A mart goes in sql/marts/NAME.sql, and a rule in sql/checks/TABLE/NAME.sql or sql/warnings/TABLE/NAME.sql."
)


@dataclass(frozen=True)
class UserSql:
    # By path below the workspace, such as sql/marts/by_state.sql.
    files: dict[str, bytes] = field(default_factory=dict)
    # One for each file that is not read.
    warnings: tuple[str, ...] = ()

    @classmethod
    def find(cls, workspace: Workspace) -> "UserSql":
        files, warnings = {}, []
        for name, path in user_files(workspace):
            if _USER_FILE.fullmatch(name) and path.is_file():
                files[name] = path.read_bytes()
            elif path.suffix.lower() != ".md":
                cause = _WHERE_FILES_GO if path.is_file() else "It is a broken link."
                warnings.append(f"{name} is not read. {cause}")
        return cls(files, tuple(warnings))

    @property
    def queries(self) -> list[str]:
        """The text of each SQL file, for a search. Without its zeros, UTF-16 can be searched as UTF-8 can."""
        contents = [content for name, content in self.files.items() if name.lower().endswith(".sql")]
        return [content.replace(b"\0", b"").replace(b"\r", b"\n").decode(errors="replace") for content in contents]

    @property
    def checksums(self) -> dict[str, str]:
        return {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}


def user_files(workspace: Workspace) -> Iterator[tuple[str, Path]]:
    """In a checkout the workspace's sql/ holds our files too, and those are left out."""
    is_checkout = (workspace.home / "pipeline" / "pension_warehouse").is_dir()
    for path in files_below(workspace.sql):
        relative = path.relative_to(workspace.sql)
        if not (is_checkout and is_shipped(SQL / relative)):
            yield f"sql/{os.fsencode(relative.as_posix()).decode(errors='replace')}", path


def files_below(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Without hidden files, and those that an editor keeps for a while."""
    if not folder.is_dir() or folder.resolve() in above:
        return
    for path in sorted(folder.iterdir()):
        if reason_to_skip(path.name) not in PASSING_REASONS:
            yield from files_below(path, (*above, folder.resolve())) if path.is_dir() else [path]


def is_shipped(path: Path) -> bool:
    """Whether a path in the package's sql/ is one of our files."""
    is_ours = path.relative_to(SQL).parts[0] in (*SHIPPED_FOLDERS, "glossary.toml")
    return is_ours and path.is_file() and reason_to_skip(path.name) not in PASSING_REASONS
