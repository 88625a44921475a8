"""`pensions share`, and what `refresh` and `rollback` say and do about sharing."""

from collections.abc import Iterator

from pension_warehouse.cli.terminal import count, say, show
from pension_warehouse.errors import PensionsError
from pension_warehouse.sharing.last_share import ShareAttempt, is_due, is_shared, last_share
from pension_warehouse.workspace import Workspace


def share_release(workspace: Workspace) -> None:
    from pension_warehouse.sharing.share import share

    try:
        _print_success(share(workspace, say))
    except PensionsError as error:
        raise PensionsError(f"{error}\nNothing was shared.") from None


def share_restored_release(workspace: Workspace) -> None:
    """After a rollback, and at each refresh that its hold refuses."""
    before = last_share(workspace)
    if is_due(workspace):
        from pension_warehouse.assets.instance import run_share

        run_share(workspace, say)
        print_outcome(workspace, before)
    elif before and not before.failure and not is_shared(workspace):
        say(f"Warning: {out_of_date(before)} Run `pensions share`.")


def print_outcome(workspace: Workspace, before: ShareAttempt | None) -> None:
    """Of a command that may have shared. `before` is the last share as it began."""
    last = last_share(workspace)
    if last is None or last == before:
        if is_due(workspace):
            say("Warning: the published release was not shared. Run `pensions share` to see why.")
    elif last.failure:
        say(f"Warning: release {last.release} is published, but was not shared. {last.failure}")
        say("The next refresh tries again, as does `pensions share`.")
    else:
        _print_success(last)


def _print_success(attempt: ShareAttempt) -> None:
    show(f"Shared release {attempt.release}: {count(attempt.marts, 'mart')} in PostgreSQL's schema {attempt.schema}.")
    for note in notes_on(attempt):
        say(note)


def notes_on(attempt: ShareAttempt) -> Iterator[str]:
    for mart in attempt.withheld:
        yield f"Left out {mart}, which reads members' rows. To share it, name it in share.marts_with_members."
    yield from (f"Warning: {warning}" for warning in attempt.warnings)


def out_of_date(last: ShareAttempt) -> str:
    return f"PostgreSQL was last given release {last.release}. The release, settings or address have changed since."
