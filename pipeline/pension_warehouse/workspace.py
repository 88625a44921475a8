"""Where things are: the user's workspace, and the files that ship with the package."""

import hashlib
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError

PACKAGE = Path(__file__).parent
# A wheel carries sql/ and the bundled inputs inside the package; a checkout keeps them at its root.
_SHIPPED = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parents[1]
SQL = _SHIPPED / "sql"
BUNDLED = _SHIPPED / "data" / "raw" / "bundled"
WAREHOUSE_FILE = "warehouse.duckdb"


@dataclass(frozen=True)
class Workspace:
    home: Path

    @classmethod
    def find(cls, home: str | os.PathLike[str] | None = None) -> "Workspace":
        """The folder given, else PENSIONS_HOME, else the current one or the workspace whose own folder that is.

        A workspace among another's inputs would break that one, so none is begun there, even if it is asked for.
        """
        given = _given(home)
        path = named_folder(home)
        if path.exists() and not path.is_dir():
            raise PensionsError(f"{path} is a file. A workspace is a folder.")
        if "?" in str(path):
            raise PensionsError(f"DuckDB cannot write under {path}, because of the question mark. Rename the folder.")
        here = cls(path)
        if given and here._is_in_use():
            return here
        # Where data/raw is a link, only the shell's name for the current folder leads back to the workspace.
        as_typed = Path(os.environ.get("PWD", path))
        for folder in (path, as_typed) if not given and as_typed.resolve() == path else (path,):
            for outer in map(cls, folder.parents):
                is_among_inputs = folder.is_relative_to(outer.raw) and outer._is_in_use()
                may_be_redirected = not (given or here._is_in_use())
                if is_among_inputs or (may_be_redirected and outer._owns(folder) and outer._has_begun()):
                    return cls(outer.home.resolve())
        return here

    def _owns(self, folder: Path) -> bool:
        return folder == self.raw.parent or any(
            map(folder.is_relative_to, (self.raw, self.marts, self.sql, self.state))
        )

    def _has_begun(self) -> bool:
        """Before its first refresh, a workspace may have only its inputs."""
        return self._is_in_use() or self.raw.is_dir()

    def _is_in_use(self) -> bool:
        with suppress(OSError):
            return any(map(Path.exists, (self.state, self.settings_file, self.warehouse, self.raw / BUNDLED.name)))
        return False

    @property
    def raw(self) -> Path:
        return self.home / "data" / "raw"

    @property
    def marts(self) -> Path:
        return self.home / "data" / "marts"

    @property
    def warehouse(self) -> Path:
        return self.marts / WAREHOUSE_FILE

    @property
    def settings_file(self) -> Path:
        return self.home / "pensions.toml"

    @property
    def sql(self) -> Path:
        """The analyst's own marts and rules."""
        return self.home / "sql"

    @property
    def state(self) -> Path:
        """Past releases, caches and run history."""
        return self.home / ".pensions"

    @property
    def dagster_home(self) -> Path:
        return self.state / "dagster"

    def seed(self) -> bool:
        """Copy in the bundled inputs if there is no data/raw, and say whether that happened."""
        if self.raw.exists():
            return False
        partial = self.raw.with_name(".raw.partial")
        operating_system.remove_folder(partial)
        shutil.copytree(BUNDLED, partial / BUNDLED.name, copy_function=shutil.copyfile)
        operating_system.rename_folder(partial, self.raw)
        return True


def named_folder(home: str | os.PathLike[str] | None) -> Path:
    return Path(_given(home) or ".").expanduser().resolve()


def _given(home: str | os.PathLike[str] | None) -> str | os.PathLike[str] | None:
    return home or os.environ.get("PENSIONS_HOME")


def checksum(path: Path) -> str:
    with operating_system.open_to_read(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def decode_text(content: bytes, name: str) -> str:
    """Settings or SQL as editors save them: UTF-8, or UTF-16 with its mark, and with any line ending."""
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise PensionsError(f"{name}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    if "\0" in text:
        raise PensionsError(f"{name}, line 1: this is not UTF-8 text. Save the file as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_atomically(path: Path, content: bytes) -> None:
    """Replace a file so that a reader, or a crash, finds either the old content or the new."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        operating_system.flush(partial)
        operating_system.replace(partial, path)
    except OSError:
        with suppress(OSError):
            partial.unlink()
        raise
