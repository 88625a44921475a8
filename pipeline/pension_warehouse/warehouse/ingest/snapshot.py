"""Everything that a release depends on, checksummed: inputs, settings, the analyst's SQL, our code and the date."""

import errno
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from pension_warehouse import clock, operating_system
from pension_warehouse.errors import PensionsError, TransientError, locate
from pension_warehouse.settings import GivenSettings, Settings, read_settings, validate_settings
from pension_warehouse.settings.inputs import Inputs, best_pattern, inputs_for
from pension_warehouse.sources import editions
from pension_warehouse.sources.credits import USER
from pension_warehouse.sources.files import limits, skipping
from pension_warehouse.sources.inputs import Found, all_files
from pension_warehouse.sources.pulling.receipts import origin_of
from pension_warehouse.warehouse.graph.changing_values import date_seen_by
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.graph.versions import code_checksum, digest
from pension_warehouse.warehouse.ingest import stored_downloads
from pension_warehouse.warehouse.ingest.stored_downloads import UnreadableDownload
from pension_warehouse.workspace import WAREHOUSE_FILE, Workspace, checksum

# The publishers whose readers recognised each file, by its name.
Publishers = Mapping[str, list[str]]
# Why a file cannot be opened, where the fault is the file's and not the machine's.
_FAULTS_OF_A_FILE = (errno.EACCES, errno.EPERM, errno.EIO)


@dataclass(frozen=True)
class Input:
    name: str
    path: Path
    sha256: str
    # For a download: its address and time, and a note if it is stale or edited.
    origin: dict[str, str]
    mappings: Inputs
    # When it was downloaded, or else last saved, in seconds. This can decide which edition is the later.
    saved_at: float

    @classmethod
    def take(cls, file: Found, workspace: Workspace, settings: Settings) -> "Input":
        """Refuses a file that is beyond the limits. For a damaged download the refusal is `UnreadableDownload`."""
        name, path, _ = file
        try:
            _require_within_limits(name, path)
            sha256 = checksum(path)
        except (PensionsError, OSError) as error:
            if stored_downloads.source_of(name) and _is_lasting(error):
                raise UnreadableDownload(stored_downloads.note_on_refusal(workspace, settings, name, error)) from None
            raise
        origin = origin_of(workspace, settings.pull, name, sha256)
        saved_at = datetime.fromisoformat(origin["downloaded_at"]).timestamp() if origin else path.stat().st_mtime
        if note := stored_downloads.note_if_changed(workspace, settings, name, sha256):
            origin = {"note": note}
        return cls(name, path, sha256, origin, inputs_for(settings.inputs, name), saved_at)

    @property
    def fingerprint(self) -> str:
        """All that decides what the readers make of it, besides their code."""
        mappings = {
            pattern: [each.model_dump(mode="json") for each in found] for pattern, found in self.mappings.items()
        }
        return digest(self.name, self.sha256, mappings)


@dataclass(frozen=True)
class Snapshot:
    inputs: tuple[Input, ...]
    settings: Settings
    # The files that are never opened.
    skipped: tuple[Found, ...]
    user_sql: UserSql
    today: date
    workspace: Workspace
    # The note on each download that cannot be opened or was cut off, by its name. None is among `inputs`.
    damaged_downloads: dict[str, str]
    given_settings: GivenSettings

    @classmethod
    def take(cls, workspace: Workspace, given: GivenSettings | None = None, added: Sequence[Found] = ()) -> "Snapshot":
        """A what-if gives settings in place of pensions.toml, and files in place of any of the same names."""
        given = read_settings(workspace.settings_file) if given is None else given
        settings = validate_settings(given, workspace.settings_file.name)
        by_name = {file.name: file for file in (*all_files(workspace), *added)}
        files = [as_settings_say(by_name[name], settings) for name in sorted(by_name)]
        _refuse_second_workspace(files)
        inputs, damaged = [], {}
        for file in (file for file in files if not file.skipped_because):
            try:
                inputs.append(Input.take(file, workspace, settings))
            except UnreadableDownload as note:
                damaged[file.name] = str(note)
        if damaged and not inputs:
            raise PensionsError("\n".join(["No input is left to read.", *stored_downloads.warnings(damaged)]))
        if not inputs:
            raise PensionsError(
                "data/raw holds no input files. Add some, or remove the folder to start from the bundled ones."
            )
        skipped = tuple(file for file in files if file.skipped_because)
        return cls(tuple(inputs), settings, skipped, UserSql.find(workspace), clock.today(), workspace, damaged, given)

    @property
    def checksums(self) -> dict[str, str]:
        return {file.name: file.sha256 for file in self.inputs}

    @property
    def contents(self) -> str:
        """A checksum of all that a person can edit."""
        files = [(file.fingerprint, file.origin) for file in self.inputs]
        lasting = [file.name for file in self.skipped if not file.is_passing]
        lasting += stored_downloads.warnings(self.damaged_downloads)
        return digest(code_checksum(), self.settings.affecting_results(), files, lasting, self.user_sql.checksums)

    def fingerprint(self, publishers: Publishers) -> str:
        """Of all that can change a result: the contents, the order in which publishers' files came, and the date."""
        editions_saved_at = {
            file.name: file.saved_at for file in self.inputs if set(publishers.get(file.name, ())) - {USER}
        }
        date_seen_by_user_sql = [date_seen_by(sql, self.today) for sql in self.user_sql.queries]
        return digest(self.contents, editions.spacing(editions_saved_at), self.today.year, date_seen_by_user_sql)


def _require_within_limits(name: str, path: Path) -> None:
    if not path.is_file():
        operating_system.check_length(path)
        raise PensionsError(f"{locate(name)}: this is a broken link, or not an ordinary file. Remove it.")
    largest = limits.LARGEST_PARQUET_FILE if path.suffix.lower() == ".parquet" else limits.LARGEST_FILE
    if path.stat().st_size > largest:
        raise PensionsError(f"{locate(name)}: the file is larger than {largest / 1e9:g} GB. Split it.")


def _is_lasting(error: PensionsError | OSError) -> bool:
    """A file that another program holds for a moment is worth another try, and no release should go without it."""
    if isinstance(error, TransientError) or operating_system.as_file_in_use(error):
        return False
    return not isinstance(error, OSError) or error.errno in _FAULTS_OF_A_FILE


def _refuse_second_workspace(files: list[Found]) -> None:
    """Earlier versions made one when a refresh was run from inside data/raw."""
    published = f"data/marts/{WAREHOUSE_FILE}"
    for file in files:
        if not file.skipped_because and f"/{file.name}".endswith(f"/{published}"):
            folder = locate(file.name.removesuffix(published))
            raise PensionsError(
                f"{folder}data belongs to a second workspace, which lies among this one's inputs. Move any files of "
                f"your own out of it, and then remove it and {folder}.pensions."
            )


def as_settings_say(file: Found, settings: Settings) -> Found:
    """A mapping can skip any file, however large or broken, and can claim one whose name would have it skipped."""
    pattern = best_pattern(settings.inputs, file.name)
    if pattern and all(mapping.skip for mapping in settings.inputs[pattern]):
        return file._replace(skipped_because=skipping.BY_MAPPING)
    return file._replace(skipped_because=None) if pattern == file.name else file
