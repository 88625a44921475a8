"""Building and checking tables in a private database, which becomes the next release if all goes well."""

import glob
import json
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from threading import Lock
from typing import Any

import duckdb
import pandas as pd

from pension_warehouse.catalog.raw import IDENTITY
from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import PassingFailure, PensionsError, is_interruption
from pension_warehouse.warehouse import bookkeeping, filling
from pension_warehouse.warehouse.audit import Audit, stop_if_blocked
from pension_warehouse.warehouse.database import (
    STORAGE_ERRORS,
    create_database,
    literal,
    with_enough_memory,
)
from pension_warehouse.warehouse.fingerprints import Fingerprints
from pension_warehouse.warehouse.frames import to_arrow
from pension_warehouse.warehouse.ingest import Ingested
from pension_warehouse.warehouse.lineage import FILES, Lineage, Step
from pension_warehouse.warehouse.outcomes import Built, TableFailure
from pension_warehouse.warehouse.queries import explain_failure
from pension_warehouse.warehouse.releases import Release
from pension_warehouse.warehouse.schedule import Schedule, Task
from pension_warehouse.warehouse.snapshot import Snapshot

_PREVIEW_ROWS = 8
_MANY_ROWS = 500_000
# A table's tasks, in order. Only a table that is made in Python is computed.
_COMPUTE, _MAKE, _CHECK, _OWN_CHECKS, _FINISH = "compute", "make", "check", "own checks", "finish"


@dataclass
class _Progress:
    """How far one table or macro has come."""

    cursor: duckdb.DuckDBPyConnection
    # The last release's record, if the table is copied from there.
    reused: Built | None = None
    seconds_computing: float = 0
    rows: int = 0
    audit: Audit | None = None
    checked: Built | None = None


class Build:
    """Tables are made side by side, but reported in order. So the same fault always gives the same message."""

    def __init__(
        self,
        path: Path,
        snapshot: Snapshot,
        lineage: Lineage,
        ingested: Ingested,
        number: int,
        previous: Release | None,
    ) -> None:
        self.snapshot, self.lineage, self.ingested, self.number = snapshot, lineage, ingested, number
        self.catalog = lineage.catalog
        self.built_at = datetime.now(UTC).replace(microsecond=0)
        # Those that `run` has yielded.
        self.tables: dict[str, Built] = {}
        # As the catalog's, but an analyst's mart gains the columns that its query gave.
        self.declared = dict(self.catalog.tables)
        self.connection = create_database(path)
        self._own_checks_cursor = self.connection.cursor()
        self._schedule = Schedule()
        self._large_query = Lock()
        self._previous: dict[str, Any] = {}
        self._fingerprints = Fingerprints(snapshot, lineage, ingested, (number, self.built_at))
        # The rest are by the table's name.
        self._progress: dict[str, _Progress] = {}
        self._computed_by: dict[str, str] = {}
        self._frames: dict[str, pd.DataFrame] = {}
        self._finishing: dict[str, duckdb.DuckDBPyConnection] = {}
        # Raw tables are views of the parsed files, in a catalog of their own so that they are never published.
        self.connection.execute("attach ':memory:' as raw")
        for schema in sorted({table.schema for table in self.declared.values()} - {"raw"}):
            self.connection.execute(f"create schema {schema}")
        if previous and previous.is_intact():
            self.connection.execute(f"attach {literal(previous.warehouse)} as previous (read_only)")
            self._previous = previous.tables

    def start(self, names: Iterable[str]) -> None:
        """Begin on these tables and all that they need, so that `run` finds them ready."""
        for step in self.lineage.steps_for(names):
            if step.name not in bookkeeping.MADE_LAST:
                self._add_tasks(step)

    def run(self, names: Iterable[str]) -> Iterator[Built]:
        """Make these tables and all that they need, unless they are made already.

        Yields each table once it is checked, and stops at the first that fails.
        """
        wanted = list(names)
        self.start(wanted)
        for step in self.lineage.steps_for(wanted):
            if step.name in self.tables:
                continue
            if step.name == bookkeeping.CHECKS.name:
                self._run_own_checks()
            self._add_tasks(step)
            self._schedule.wait_for((_MAKE, step.name))
            if step.name in self.declared:
                self._schedule.wait_for((_CHECK, step.name))
                self.tables[step.name] = self._checked(step.name)
                yield self.tables[step.name]
                self._stop_if_blocked([step.name])

    def when_idle(self, name: str, work: Callable[[duckdb.DuckDBPyConnection], None]) -> None:
        """Do this once the table has been checked, and only while no other table is ready to be made."""
        cursor = self._finishing[name] = self.connection.cursor()

        def finish() -> None:
            with self._turn_for([name]), naming_failures(self.declared[name]), cursor:
                with_enough_memory(cursor, partial(work, cursor))

        rank = len(self.lineage.steps)
        self._schedule.add(Task((_FINISH, name), finish, rank, {(_CHECK, name)}, in_background=True))

    def is_reused(self, name: str) -> bool:
        return self._progress[name].reused is not None

    def finish(self) -> None:
        """Wait for all that `when_idle` was given, and stop."""
        for name in self._finishing:
            self._schedule.wait_for((_FINISH, name))
        self.stop()

    def stop(self) -> None:
        """End the work in hand, which leaves `connection` as the only one."""
        self._schedule.stop(self._interrupt)
        for progress in self._progress.values():
            if progress.audit:
                progress.audit.cancel()
        for cursor in self._cursors():
            with suppress(duckdb.Error):
                cursor.close()

    def close(self) -> None:
        self.stop()
        # After a failed write DuckDB refuses even to close, and the failure to report is the first one.
        with suppress(duckdb.Error):
            # A build that was not sealed is thrown away, so its tables need not be compressed and written.
            self.connection.execute("pragma disable_checkpoint_on_shutdown")
        with suppress(duckdb.Error):
            self.connection.close()

    def _cursors(self) -> list[duckdb.DuckDBPyConnection]:
        of_tables = [progress.cursor for progress in self._progress.values()]
        return [*of_tables, self._own_checks_cursor, *self._finishing.values()]

    def _interrupt(self) -> None:
        for cursor in self._cursors():
            with suppress(duckdb.Error):
                cursor.interrupt()

    def _add_tasks(self, step: Step) -> None:
        name = step.name
        if name in self._progress:
            return
        rank = len(self._progress)
        progress = self._progress[name] = _Progress(self.connection.cursor())
        after = {(_MAKE, each) for each in step.needs}
        if name in self.declared and (earlier := self._made_before(self.declared[name], self._fingerprints.of(name))):
            outcomes = [each for each in earlier.outcomes if not each.is_own]
            progress.reused = replace(earlier, reused=True, outcomes=outcomes)
        elif name in self.catalog.models or name in bookkeeping.ROWS:
            if name not in self._computed_by:
                self._add_computing(name, rank)
            after.add((_COMPUTE, self._computed_by[name]))
        self._schedule.add(Task((_MAKE, name), partial(self._make, step, rank), rank, after, in_background=True))

    def _add_computing(self, name: str, rank: int) -> None:
        """A model is run once, for all the tables that it makes."""
        model = self.catalog.models.get(name)
        self._computed_by |= {table.name: name for table in (model.makes if model else [self.declared[name]])}
        earlier = [step.name for step in self.lineage.steps_for([name]) if step.name != name]
        after = {(_MAKE, each) for each in earlier} | {(_CHECK, each) for each in earlier if each in self.declared}
        self._schedule.add(Task((_COMPUTE, name), partial(self._compute, name, earlier), rank, after))

    def _compute(self, name: str, earlier: list[str]) -> None:
        # A model must not meet values that its inputs' checks have refused.
        self._stop_if_blocked(each for each in earlier if each in self.declared)
        start = time.perf_counter()
        with naming_failures(self.declared[name]):
            if model := self.catalog.models.get(name):
                run = partial(model.run, self.connection, self.snapshot.settings)
                self._frames |= with_enough_memory(self.connection, run)
            else:
                self._frames[name] = bookkeeping.ROWS[name](self)
        self._progress[name].seconds_computing = time.perf_counter() - start

    def _make(self, step: Step, rank: int) -> None:
        name, progress = step.name, self._progress[step.name]
        cursor = progress.cursor
        if macro := self.catalog.macros.get(name):
            try:
                cursor.execute(macro.statement.text)
            except duckdb.ProgrammingError as error:
                message = explain_failure(macro.statement, error, f"{name} cannot be made")
                raise TableFailure(message, name, macro.statement.place.file) from None
            return
        table = self.declared[name]
        tables_read = () if progress.reused else self.lineage.upstream_tables(name)
        with self._turn_for(tables_read), naming_failures(table):
            start = time.perf_counter()
            with_enough_memory(cursor, partial(self._fill, cursor, table))
            self._frames.pop(name, None)
            if table.is_own:
                table = self.declared[name] = filling.as_created(cursor, table)
            built = progress.reused or with_enough_memory(cursor, partial(self._examine, cursor, table))
        progress.rows = built.rows
        built = replace(
            built,
            seconds=round(time.perf_counter() - start + progress.seconds_computing, 3),
            version=self.lineage.version(name),
            made_from=self.lineage.made_from(name),
            grain=table.grain,
        )
        verdicts = progress.audit.awaited if progress.audit else []
        self._schedule.add(Task((_CHECK, name), partial(self._check, built), rank, {(_MAKE, name)}, verdicts))

    def _examine(self, cursor: duckdb.DuckDBPyConnection, table: Table) -> Built:
        audit = self._progress[table.name].audit = Audit(cursor, table)
        preview = _preview(cursor, table) if audit.rows and table.schema == "marts" else []
        return Built(table.name, self._fingerprints.of(table.name), audit.rows, [], preview)

    def _turn_for(self, tables_read: Iterable[str]) -> AbstractContextManager[object]:
        """Queries on large tables take turns. Each uses every core, and two at once would spill to disk."""
        rows_read = sum(self._progress[each].rows for each in tables_read)
        return self._large_query if rows_read >= _MANY_ROWS else nullcontext()

    def _check(self, built: Built) -> None:
        progress = self._progress[built.name]
        if progress.audit:
            with naming_failures(self.declared[built.name]):
                built = replace(built, outcomes=with_enough_memory(self.connection, progress.audit.outcomes))
        progress.checked = built
        # It holds on to its last query's memory.
        progress.cursor.close()

    def _checked(self, name: str) -> Built:
        built = self._progress[name].checked
        assert built
        return built

    def _stop_if_blocked(self, names: Iterable[str]) -> None:
        stop_if_blocked([(self.declared[name], self._checked(name).outcomes) for name in names])

    def _made_before(self, table: Table, fingerprint: str) -> Built | None:
        """The last release's record of the table, if it can be copied from there."""
        record = self._previous.get(table.name, {})
        return Built.recall(record) if record.get("fingerprint") == fingerprint else None

    def _fill(self, cursor: duckdb.DuckDBPyConnection, table: Table) -> None:
        if table.schema == "raw":
            self._expose(cursor, table)
        elif self.is_reused(table.name):
            filling.copy_from_last_release(cursor, table)
        elif table.query:
            filling.fill_from_query(cursor, table, table.query)
        else:
            filling.fill_from_frame(cursor, table, self._frames[table.name])

    def _expose(self, cursor: duckdb.DuckDBPyConnection, table: Table) -> None:
        columns = "*"
        if feeding := self.ingested.feeding(table.name):
            files = [literal(glob.escape(str(part.file(table.name)))) for part, _ in feeding]
            # DuckDB would guess the number of rows from the first file, and plan its joins for that.
            row_count = sum(part.rows[table.name] for part, _ in feeding)
            options = f"hive_partitioning = false, explicit_cardinality = {row_count}"
            source = f"read_parquet([{', '.join(files)}], {options})"
            if table.name in IDENTITY:
                columns = f"* replace ({[rank for _, rank in feeding]}[file_index::bigint + 1]::bigint as edition)"
        else:
            source = f"raw.parsed_{table.short_name}"
            rows = to_arrow(table, self.ingested.files if table.name == FILES else pd.DataFrame())
            cursor.from_arrow(rows).create(source)
        cursor.execute(f"create view {table.name} as select {columns} from {source}")

    def _run_own_checks(self) -> None:
        """All are run before any failure stops the build, so that `pensions checks` shows every one."""
        for name in self.catalog.own_checks:
            # An analyst's query may never end, and on this thread DuckDB could keep Ctrl-C from stopping it.
            self._schedule.add(Task((_OWN_CHECKS, name), partial(self._add_own_outcomes, name), 0, in_background=True))
            self._schedule.wait_for((_OWN_CHECKS, name))
        stop_if_blocked([(self.declared[name], self.tables[name].outcomes) for name in self.catalog.own_checks])

    def _add_own_outcomes(self, name: str) -> None:
        table, cursor = self.declared[name], self._own_checks_cursor
        with naming_failures(table):
            audit = partial(Audit, cursor, table, self.catalog.own_checks[name])
            outcomes = with_enough_memory(cursor, audit).outcomes()
        self.tables[name] = replace(self.tables[name], outcomes=[*self.tables[name].outcomes, *outcomes])


def _preview(connection: duckdb.DuckDBPyConnection, table: Table) -> list[dict[str, Any]]:
    rows = connection.execute(
        f'select to_json("the row") from (select * from {table.name} limit {_PREVIEW_ROWS}) as "the row"'
    )
    # A value that is not finite fails its check next, and must not fail here first.
    return [json.loads(row, parse_constant=str) for (row,) in rows.fetchall()]


@contextmanager
def naming_failures(table: Table) -> Iterator[None]:
    """Whatever goes wrong with a table, the failure says which. A failure of the machine passes through."""
    try:
        yield
    except (PassingFailure, MemoryError, *STORAGE_ERRORS):
        raise
    except PensionsError as error:
        raise TableFailure(str(error), table.name, table.file) from None
    except Exception as error:
        if is_interruption(error):
            raise KeyboardInterrupt from error
        what_failed = f"{table.name} cannot be built"
        if table.query and isinstance(error, duckdb.Error):
            raise TableFailure(explain_failure(table.query, error, what_failed), table.name, table.file) from None
        message = f"{table.file}: {what_failed}: {type(error).__name__}: {error}"
        raise TableFailure(message, table.name, table.file) from error
