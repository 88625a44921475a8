"""How the last share ended, and whether another is due. Asking contacts no server."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import load_settings
from pension_warehouse.settings.operations import Share
from pension_warehouse.sharing.server import database_checksum
from pension_warehouse.warehouse.graph.versions import digest
from pension_warehouse.warehouse.releases.archive import Archive, Release
from pension_warehouse.warehouse.releases.last_refresh import now
from pension_warehouse.workspace import Workspace

# The failure on record while a share runs, which stands if it is killed.
UNFINISHED = "It was stopped before it finished."


@dataclass(frozen=True)
class ShareAttempt:
    release: int
    schema: str
    # Checksums: of the release and the settings, and of the host and the database.
    contents: str
    database: str | None
    at: str = field(default_factory=now)
    # None if it succeeded.
    failure: str | None = None
    marts: int = 0
    # The marts that read members' rows and are not named.
    withheld: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, release: Release, settings: Share) -> "ShareAttempt":
        contents = digest(release.number, release.built_at, settings.model_dump())
        return cls(release.number, settings.schema_name, contents, database_checksum())

    def record(self, workspace: Workspace) -> None:
        """The caller holds the writer's lock."""
        Archive(workspace).remember(share=asdict(self))


def last_share(workspace: Workspace) -> ShareAttempt | None:
    with suppress(TypeError):
        return ShareAttempt(**Archive(workspace).state().get("share", {}))
    return None


def is_automatic(workspace: Workspace) -> bool:
    """Whether pensions.toml can be read, and has `[share]`."""
    with suppress(PensionsError, OSError):
        return load_settings(workspace.settings_file).shares_each_release
    return False


def is_shared(workspace: Workspace) -> bool:
    """Whether the last share succeeded, with the release, the settings and the database of now."""
    last, release = last_share(workspace), Archive(workspace).published()
    if last is None or last.failure or release is None:
        return False
    with suppress(PensionsError, OSError):
        wanted = ShareAttempt.of(release, load_settings(workspace.settings_file).share)
        # Not every terminal that asks has the address.
        return wanted.contents == last.contents and wanted.database in (None, last.database)
    return False


def is_due(workspace: Workspace) -> bool:
    return is_automatic(workspace) and not is_shared(workspace)
