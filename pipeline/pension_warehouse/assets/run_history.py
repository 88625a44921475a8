"""Whether Dagster's UI still shows a failure. This does not import Dagster, so that asking costs nothing.

A run that fails or is stopped leaves each asset that it selected marked as failed, until a later run selects that
asset and succeeds. So a run that succeeds with every asset selected is given a tag, and clears all before it.
"""

import sqlite3
from contextlib import closing

from pension_warehouse.workspace import Workspace

EVERY_ASSET_TAG = "every_asset"
_UNCLEARED_RUNS = """
    select count(*) from runs
    where status <> 'SUCCESS' and id > (
        select coalesce(max(runs.id), 0) from runs join run_tags using (run_id) where status = 'SUCCESS' and key = ?
    )
"""


def shows_a_failure(workspace: Workspace) -> bool:
    """This reads Dagster's own tables. Fallback, should they change: it is taken to, which only costs time."""
    history = workspace.dagster_home / "history" / "runs.db"
    if not history.is_file():
        return False
    try:
        with closing(sqlite3.connect(history)) as connection:
            return bool(connection.execute(_UNCLEARED_RUNS, [EVERY_ASSET_TAG]).fetchone()[0])
    except sqlite3.Error:
        return True
