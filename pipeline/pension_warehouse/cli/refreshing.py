"""`pensions refresh`."""

import shutil
import sys
from contextlib import suppress

from pension_warehouse import operating_system
from pension_warehouse.assets.run_history import shows_a_failure
from pension_warehouse.cli.sharing import print_outcome, share_restored_release
from pension_warehouse.cli.summary import print_summary
from pension_warehouse.cli.terminal import harmless, say, show
from pension_warehouse.errors import PensionsError, TransientError
from pension_warehouse.sharing.last_share import is_due, last_share
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.ingest.progress import ProgressUpdate
from pension_warehouse.warehouse.refresh import Refresh
from pension_warehouse.workspace import Workspace


def refresh_workspace(
    workspace: Workspace, *, force: bool = False, pull: bool = False, by_hand: bool = True, summary: bool = True
) -> None:
    with Refresh(workspace, announce, force=force, by_hand=by_hand) as refresh:
        try:
            with refresh.stage():
                shared_before = last_share(workspace)
                _run(refresh, pull)
        except PensionsError as error:
            _rewrite_line("")
            with suppress(OSError, PensionsError):
                if refresh.archive.is_held() and not isinstance(error, TransientError):
                    share_restored_release(workspace)
            raise PensionsError(f"{error}\n{_what_stands(refresh)}") from None
        release = refresh.publish()
        number = release.number
        show(f"Published release {number}." if refresh.build else f"Nothing has changed: release {number} is current.")
        if summary:
            print_summary(workspace, release)
        print_outcome(workspace, shared_before)


def _run(refresh: Refresh, pull: bool) -> None:
    if pull:
        from pension_warehouse.cli.pulling import pull_before_refresh

        pull_before_refresh(refresh.workspace)
    refresh.open()
    # With nothing to do Dagster is left out, unless it shows a failure and should now show the recovery.
    if refresh.release and not shows_a_failure(refresh.workspace) and not is_due(refresh.workspace):
        return
    from pension_warehouse.assets.instance import run_refresh

    refresh.on_table = lambda built: _count_table(refresh, built)
    if not run_refresh(refresh):
        raise refresh.failure or TransientError("The refresh was interrupted. `pensions ui` shows the run in full.")


def announce(message: str) -> None:
    if isinstance(message, ProgressUpdate):
        _rewrite_line(message)
    else:
        _rewrite_line("")
        say(message)


def _count_table(refresh: Refresh, built: TableResult) -> None:
    if refresh.build:
        _rewrite_line(f"  {len(refresh.build.tables)}/{len(refresh.build.declared)} {built.name}")


def _rewrite_line(text: str) -> None:
    """On a terminal, the counter of files or tables rewrites itself. It cannot if it runs on to a second line."""
    if sys.stderr.isatty():
        line = harmless(text).replace("\n", " ")[: shutil.get_terminal_size().columns - 1]
        print(operating_system.erase_line() + line, end="", file=sys.stderr, flush=True)


def _what_stands(refresh: Refresh) -> str:
    number = None
    with suppress(OSError, PensionsError):
        number = refresh.archive.published_number()
    if refresh.build and number == refresh.build.number:
        return f"Release {number} was published before this happened."
    return "Nothing was published" + (f"; release {number} is still in place." if number else ".")
