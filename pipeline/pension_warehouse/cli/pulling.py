"""`pensions pull`, and the downloads of `pensions refresh --pull`."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from pension_warehouse.cli.terminal import count, say, show
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings, load_settings
from pension_warehouse.sources.pulling.receipts import removed_sources
from pension_warehouse.sources.pulling.standard import EXAMPLE_SOURCES, STANDARD_SOURCES, add_standard_sources
from pension_warehouse.warehouse.releases.lock import sole_writer
from pension_warehouse.workspace import Workspace

_NO_SOURCES = "pensions.toml lists no sources. To add the standard ones and download them: pensions pull --standard"


def print_example(standard: bool) -> None:
    print("\n" + (STANDARD_SOURCES if standard else EXAMPLE_SOURCES).read_text(encoding="utf-8"), end="")


def pull_workspace(workspace: Workspace, names: list[str], standard: bool) -> None:
    if standard and (added := add_standard_sources(workspace.settings_file)):
        show(f"Added {count(len(added), 'standard source')} to pensions.toml.")
    settings = load_settings(workspace.settings_file)
    for warning in removed_sources(workspace, settings.pull):
        say(f"Warning: {warning}")
    if not settings.pull.sources:
        show(_NO_SOURCES)
        return
    statuses = _pull(workspace, settings, names, before_refresh=False)
    if statuses["downloaded"]:
        show("Run `pensions refresh` to use the new files.")
    if statuses["failed"]:
        raise PensionsError(f"{count(statuses['failed'], 'source')} failed. A refresh uses what is already here.")


def pull_before_refresh(workspace: Workspace) -> None:
    """A failed or slow download only warns: the refresh goes on with the last good copy."""
    settings = load_settings(workspace.settings_file)
    if not settings.pull.sources:
        say(_NO_SOURCES)
    elif failed := _pull(workspace, settings, [], before_refresh=True)["failed"]:
        say(f"Warning: {count(failed, 'source')} failed. The refresh uses what is already here.")


def _pull(workspace: Workspace, settings: Settings, names: Sequence[str], before_refresh: bool) -> Counter[str]:
    """Print each source's result as it comes, and count the results by status."""
    from pension_warehouse.sources.pulling.run import pull_sources

    statuses: Counter[str] = Counter()
    writer_lock = partial(sole_writer, workspace)
    for result in pull_sources(
        workspace, settings, names, announce=say, writer_lock=writer_lock, before_refresh=before_refresh
    ):
        (say if result.status == "failed" else show)(str(result))
        statuses[result.status] += 1
    return statuses
