"""A stored download that can no longer be read. It can be fetched again, so it is skipped and stops no refresh."""

from pathlib import PurePosixPath

from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.settings import Settings
from pension_warehouse.settings.inputs import best_pattern
from pension_warehouse.sources.pulling.receipts import FOLDER, Receipt, receipt_for
from pension_warehouse.workspace import Workspace

# What meta.sources says in skipped_because. Its note gives the cause and the remedy.
UNREADABLE = "It is a download that can no longer be read."


class UnreadableDownload(PensionsError):
    """The message is the note on the file, which does not repeat its name."""


def source_of(name: str) -> str | None:
    """The source in whose folder a file lies. `name` is its path below data/raw."""
    top, *below = name.split("/")
    return below[0] if top == FOLDER and len(below) > 1 else None


def warnings(notes: dict[str, str]) -> list[str]:
    return [f"{locate(name)}: {note}" for name, note in sorted(notes.items())]


def require_as_downloaded(workspace: Workspace, settings: Settings, name: str, sha256: str) -> None:
    """A file that was cut off may still parse, with a last figure that has lost its digits, so it is never read."""
    receipt = _receipt_of(workspace, name)
    if receipt and receipt.sha256 != sha256:
        is_empty = not (workspace.raw / name).stat().st_size
        cause = "it is empty" if is_empty else "it was cut off, damaged or edited, as its checksum has changed"
        note = _note(workspace, settings, name, cause, pull_sees_it=True)
        edited = "" if is_empty else f" To use a copy that you edited, first move it out of {locate(FOLDER)}."
        raise UnreadableDownload(note + edited)


def note_on_refusal(workspace: Workspace, settings: Settings, name: str, refusal: Exception) -> str:
    """The refusal's own advice is for a user's file, so only its cause is kept."""
    if isinstance(refusal, OSError):
        return _note(workspace, settings, name, f"it cannot be opened ({refusal.strerror})")
    cause = str(refusal).partition("\n")[0].removeprefix(locate(name)).lstrip(":,/ ").partition(". ")[0].rstrip(".")
    mapping = " If its mapping is at fault, mend that instead." if best_pattern(settings.inputs, name) else ""
    return _note(workspace, settings, name, cause) + mapping


def _receipt_of(workspace: Workspace, name: str) -> Receipt | None:
    """A folder's receipt is for one file only."""
    receipt = receipt_for(workspace, name) if source_of(name) else None
    return receipt if receipt and receipt.file_name == PurePosixPath(name).name else None


def _note(workspace: Workspace, settings: Settings, name: str, cause: str, pull_sees_it: bool = False) -> str:
    """A pull replaces a file only if its checksum has changed, and a past period's only if a valuation needs it."""
    source, folder = source_of(name), PurePosixPath(name).parent.as_posix()
    to_delete = locate(folder) if _receipt_of(workspace, name) else "the file"
    if source not in settings.pull.sources:
        remedy = f"Delete {to_delete}. To download it again, list the source in pensions.toml."
    elif pull_sees_it and folder == f"{FOLDER}/{source}":
        remedy = f"Run `pensions pull {source}`."
    else:
        remedy = f"Delete {to_delete}, and then run `pensions pull {source}`."
    return f"This download of source {source} is skipped, and no result has its figures: {cause}. {remedy}"
