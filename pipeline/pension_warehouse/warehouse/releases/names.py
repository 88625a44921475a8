"""Finding a release by its number or name."""

import re
from pathlib import Path

from pension_warehouse import operating_system
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.archive import Archive, Release, pins_in

_NAME = re.compile(r"(?!\d+$)[a-z0-9]([\w.-]{0,38}[a-z0-9])?", re.IGNORECASE | re.ASCII)


def check_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise PensionsError(
            f'"{name}" cannot name a release. Write up to 40 plain letters, digits, dots, hyphens and underscores, '
            "and not digits alone, such as budget-2027."
        )
    operating_system.check_names(Path(name))


def folder_named(archive: Archive, name: str) -> Path | None:
    """Case does not matter, as it does not to some file systems."""
    for folder in (*archive.folder.glob("*/"), *archive.what_if_folder.glob("*/")):
        names = [*pins_in(folder), *([folder.name] if folder.parent == archive.what_if_folder else [])]
        if name.lower() in map(str.lower, names):
            return folder
    return None


def kept_release(archive: Archive, wanted: int | str | None) -> Release:
    """The release or what-if with that number or name, or the published release."""
    wanted = archive.published_number() if wanted is None else wanted
    if wanted is None:
        raise PensionsError("Nothing has been published yet. Run `pensions refresh` first.")
    is_number = bool(re.fullmatch(r"[0-9]{1,18}", str(wanted)))
    folder = None if is_number else folder_named(archive, str(wanted))
    release = archive.read(folder) if folder else archive.get(int(wanted)) if is_number else None
    if not (release or folder):
        raise PensionsError(f"Release {wanted} is not kept. {those_kept(archive)}")
    if not (release and release.is_intact()):
        place = release.folder if release else folder
        raise PensionsError(f"The files of release {wanted} in {place} are damaged. Choose another release.")
    return release


def those_kept(archive: Archive) -> str:
    titles = [release.title for release in (*archive.releases(), *archive.what_ifs())]
    return f"These are: {', '.join(titles)}." if titles else "None is. Run `pensions refresh` first."
