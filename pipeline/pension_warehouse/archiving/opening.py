"""Opening a data package that may be damaged or hostile. Only the files that its descriptor names are ever read."""

import hashlib
import json
import shutil
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from pydantic import ValidationError

from pension_warehouse import operating_system
from pension_warehouse.archiving.descriptor import DESCRIPTOR_FILE, OUR_KEY, PackagedRelease, path_of_mart
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import OPERATIONAL, GivenSettings, parse_settings, validate_settings
from pension_warehouse.sources.files import limits
from pension_warehouse.warehouse.releases.archive import refuse_newer

_LARGEST_DESCRIPTOR = 100_000_000
# What Python raises for a faulty zip file, and for JSON of another shape than ours.
_FAULTS = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, LookupError, TypeError, AttributeError)


class Package:
    """Every file has been checked against its checksum by the time that this exists, and nothing has been written."""

    def __init__(self, file: ZipFile, name: str, folder: Path) -> None:
        """`folder` is where it is to be unpacked."""
        self._file, self._name = file, name
        descriptor = self._descriptor()
        self.release = self._release(descriptor)
        self.settings = self._settings()
        self._checksums = {each["path"]: each["hash"].removeprefix("sha256:") for each in descriptor["resources"]}
        self._check_paths(folder)
        self._check_agreement()
        self._check_contents(self._checksums, folder)

    def checksum_of(self, path: str) -> str:
        return str(self._checksums[path])

    def has(self, path: str) -> bool:
        return path in self._checksums

    def unpack(self, path: str, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        with self._file.open(path) as source, target.open("xb") as copy:
            shutil.copyfileobj(source, copy)

    def _refusal(self, cause: str) -> PensionsError:
        return _refusal(self._name, cause)

    def _size(self, path: str) -> int:
        """Python reads no more than this, and with these two methods it unpacks only a little at a time."""
        try:
            entry = self._file.getinfo(path)
        except KeyError:
            raise self._refusal(f"it lacks {path}") from None
        if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise self._refusal(f"{path} is compressed in a way that we never use")
        return entry.file_size

    def _descriptor(self) -> dict[str, Any]:
        if self._size(DESCRIPTOR_FILE) > _LARGEST_DESCRIPTOR:
            raise self._refusal(f"its {DESCRIPTOR_FILE} is too large")
        descriptor = json.loads(self._file.read(DESCRIPTOR_FILE))
        if not (isinstance(descriptor, dict) and isinstance(descriptor.get(OUR_KEY), dict)):
            raise self._refusal("`pensions archive` did not write it")
        return descriptor

    def _release(self, descriptor: dict[str, Any]) -> PackagedRelease:
        if isinstance(version := descriptor[OUR_KEY].get("format_version"), int):
            refuse_newer(version, self._name)
        try:
            return PackagedRelease.model_validate(descriptor[OUR_KEY])
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, [OUR_KEY, *first["loc"]]))
            raise self._refusal(f"{DESCRIPTOR_FILE} is faulty at {place}: {first['msg']}") from None

    def _settings(self) -> GivenSettings:
        origin = f"{self._name}: pensions.toml"
        given = parse_settings(self.release.recipe.settings, origin)
        if forbidden := sorted(given.keys() & OPERATIONAL):
            raise self._refusal(f"its settings have a section [{forbidden[0]}], which no release keeps")
        validate_settings(given, origin)
        return given

    def _check_paths(self, folder: Path) -> None:
        paths = self.release.recipe.files
        for path in paths:
            operating_system.check_names(Path(path))
            if not (folder / path).resolve().is_relative_to(folder.resolve()):
                raise self._refusal(f"{path} would lie outside the folder")
            if any(parent.as_posix() in paths for parent in Path(path).parents):
                raise self._refusal(f"{path} lies within a file")

    def _check_agreement(self) -> None:
        """What a reader of the package sees must be what is built and compared."""
        release = self.release
        marts = {name: sha256 for name, sha256 in release.marts.items() if name not in release.left_out}
        expected = {path: sha256 for path, sha256 in release.recipe.files.items() if path not in release.left_out}
        expected |= {path_of_mart(name): sha256 for name, sha256 in marts.items()}
        expected["pensions.toml"] = hashlib.sha256(release.recipe.settings.encode()).hexdigest()
        paths = {*expected, *(path_of_mart(name, "csv") for name in marts), "README.txt", "definitions.csv"}
        entries = [name for name in self._file.namelist() if name != DESCRIPTOR_FILE and not name.endswith("/")]
        if len(entries) != len(set(entries)):
            raise self._refusal("it holds two files of one name")
        for found in (set(entries), self._checksums.keys()):
            if lacking := sorted(paths - found):
                raise self._refusal(f"it lacks {lacking[0]}")
            if strays := sorted(found - paths):
                raise self._refusal(f"{strays[0]} is no part of its release")
        if wrong := [path for path, sha256 in expected.items() if self._checksums[path] != sha256]:
            raise self._refusal(f"{DESCRIPTOR_FILE} gives {wrong[0]} two checksums")

    def _check_contents(self, checksums: dict[str, str], folder: Path) -> None:
        sizes = {path: self._size(path) for path in checksums}
        free = shutil.disk_usage(next(filter(Path.exists, (folder, *folder.parents)))).free
        if max(sizes.values(), default=0) > limits.LARGEST_PARQUET_FILE or sum(sizes.values()) > free:
            raise self._refusal(f"it would unpack to {sum(sizes.values()) / 1e9:,.1f} GB, which is too much")
        for path, sha256 in checksums.items():
            with self._file.open(path) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != sha256:  # type: ignore[call-overload]
                    raise self._refusal(f"{path} does not have the checksum that {DESCRIPTOR_FILE} gives")


@contextmanager
def open_package(path: Path, folder: Path) -> Iterator[Package]:
    if not path.is_file():
        raise PensionsError(f"There is no file {path}.")
    with ExitStack() as opened:
        try:
            package = Package(opened.enter_context(ZipFile(path)), path.name, folder)
        except _FAULTS as error:
            raise _refusal(path.name, f"it is damaged, or is no archive of ours ({error})") from None
        yield package


def _refusal(name: str, cause: str) -> PensionsError:
    return PensionsError(f"{name} is refused: {cause}. Nothing was written.")
