"""`pensions pull`, and the downloads of `pensions refresh --pull`."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from pension_warehouse.cli.terminal import count, say, show
from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import Settings, load_settings
from pension_warehouse.sources.pulling.receipts import removed_sources
from pension_warehouse.sources.pulling.standard import (
    EXAMPLE_SOURCES,
    Part,
    add_standard_sources,
    standard_names,
    standard_settings,
)
from pension_warehouse.warehouse.releases.lock import sole_writer
from pension_warehouse.workspace import Workspace

_NO_SOURCES = "pensions.toml lists no sources. To add the standard ones and download them: pensions pull --standard"


def chosen_part(names: list[str], essential: bool, rest: bool) -> Part:
    if sum(map(bool, (names, essential, rest))) > 1:
        raise PensionsError("Give only one of --essential, --rest and the names of sources.")
    return "essential" if essential else "rest" if rest else "all"


def print_example(standard: bool, part: Part) -> None:
    if standard or part != "all":
        print("\n" + standard_settings({name: name for name in standard_names(Settings(), part)}), end="")
    else:
        print("\n" + EXAMPLE_SOURCES.read_text(encoding="utf-8"), end="")


def pull_workspace(workspace: Workspace, names: list[str], standard: bool, part: Part) -> None:
    if standard or part != "all":
        added = add_standard_sources(workspace.settings_file, "all" if standard else part)
        if added:
            show(f"Added {count(len(added), 'standard source')} to pensions.toml.")
    settings = load_settings(workspace.settings_file)
    for warning in removed_sources(workspace, settings.pull):
        say(f"Warning: {warning}")
    if not settings.pull.sources:
        show(_NO_SOURCES)
        return
    by_status = _pull(workspace, settings, names, part, before_refresh=False)
    if by_status["downloaded"]:
        rest = " `pensions pull --rest` fetches life tables and past curves." if part == "essential" else ""
        show(f"Run `pensions refresh` to use the new files.{rest}")
    if failed := by_status["failed"]:
        raise PensionsError(f"{_failures(failed)} A refresh uses what is already here.")


def pull_before_refresh(workspace: Workspace) -> None:
    """A failed or slow download only warns: the refresh goes on with the last good copy."""
    settings = load_settings(workspace.settings_file)
    if not settings.pull.sources:
        say(_NO_SOURCES)
    elif failed := _pull(workspace, settings, [], "all", before_refresh=True)["failed"]:
        say(f"Warning: {_failures(failed)} The refresh uses what is already here.")


def _failures(names: list[str]) -> str:
    return f"{count(len(names), 'source')} failed: {', '.join(sorted(names))}."


def _pull(
    workspace: Workspace, settings: Settings, names: Sequence[str], part: Part, before_refresh: bool
) -> dict[str, list[str]]:
    """Print each source's result as it comes, and return the sources' names by status."""
    from pension_warehouse.cli.progress_bars import shown_progress
    from pension_warehouse.sources.pulling.run import pull_sources

    by_status: dict[str, list[str]] = defaultdict(list)
    with shown_progress() as progress:
        results = pull_sources(
            workspace,
            settings,
            names,
            part=part,
            announce=say,
            progress=progress,
            writer_lock=partial(sole_writer, workspace),
            before_refresh=before_refresh,
        )
        for result in results:
            (say if result.status == "failed" else show)(str(result))
            by_status[result.status].append(result.name)
    return by_status
