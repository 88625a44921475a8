"""A stored download that can no longer be read. It can be fetched again, so it is skipped and stops no refresh."""

import io
from pathlib import PurePosixPath

from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.settings import Settings
from pension_warehouse.settings.inputs import best_pattern
from pension_warehouse.sources.files.endings import stops_within_a_line
from pension_warehouse.sources.pulling.receipts import FOLDER, Receipt, receipt_for
from pension_warehouse.workspace import Workspace

# What meta.sources says in skipped_because. Its note gives the cause and the remedy.
UNREADABLE = "It is a download that can no longer be read."
_HEAD_BYTES = 4


class UnreadableDownload(PensionsError):
    """The message is the note on the file, which does not repeat its name."""


def source_of(name: str) -> str | None:
    """The source in whose folder a file lies. `name` is its path below data/raw."""
    top, *below = name.split("/")
    return below[0] if top == FOLDER and len(below) > 1 else None


def warnings(notes: dict[str, str]) -> list[str]:
    return [f"{locate(name)}: {note}" for name, note in sorted(notes.items())]


def note_if_changed(workspace: Workspace, settings: Settings, name: str, sha256: str) -> str | None:
    """A download that was edited is read, with this warning. One that was emptied or cut off is refused."""
    receipt = _receipt_of(workspace, name)
    if receipt is None or receipt.sha256 == sha256:
        return None
    if receipt.service == "ageing_report":
        # Its reader reports any damage, where the outlook finds it.
        return _note_on_edit(name)
    with (workspace.raw / name).open("rb") as file:
        head = file.read(_HEAD_BYTES)
        if not head:
            raise UnreadableDownload(_note(workspace, settings, name, "it is empty", pull_sees_it=True))
        file.seek(-1, io.SEEK_END)
        if stops_within_a_line(head, file.read(1)):
            cause = "it was cut off or damaged, as its checksum has changed and its last line has no end"
            note = _note(workspace, settings, name, cause, pull_sees_it=True)
            raise UnreadableDownload(f"{note} If you edited it, end it with a line break.")
    return _note_on_edit(name)


def _note_on_edit(name: str) -> str:
    return (
        f"This download of source {source_of(name)} has been edited or cut short since it arrived, and is read as it "
        f"stands. A pull replaces it: to keep your changes, move it out of {locate(FOLDER)}."
    )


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
