"""Building and checking tables, one after another, in a private database that becomes the next release."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from pension_warehouse.catalog.schema import AUDIT, INPUTS, SUBJECTS, Rule, SourceLocation, Table
from pension_warehouse.catalog.sql_files import start_of
from pension_warehouse.errors import PensionsError, TransientError, is_interruption
from pension_warehouse.warehouse.build import filling, meta_rows
from pension_warehouse.warehouse.build.fingerprints import Fingerprints
from pension_warehouse.warehouse.build.mart_warnings import warnings_about
from pension_warehouse.warehouse.checks import audit
from pension_warehouse.warehouse.checks.results import TableFailure, TableResult
from pension_warehouse.warehouse.database import (
    STORAGE_ERRORS,
    count_rows,
    create_database,
    identifier,
    interruptibly,
    literal,
    time_limit,
    with_enough_memory,
)
from pension_warehouse.warehouse.graph import meta_tables
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.queries import explain_failure
from pension_warehouse.warehouse.ingest.loading import Ingested
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.warehouse.ingest.source_versions import settings_read_by
from pension_warehouse.warehouse.ingest.stacking import Stack
from pension_warehouse.warehouse.releases.archive import Release

_PREVIEW_ROWS = 8
# Every query sees the snapshot's date, whenever it runs.
_TODAY = """
    set variable this_year = {day.year};
    create temporary macro today() as date '{day}';
    create temporary macro "current_date"() as today();
    create temporary macro age(since) as system.main.age(today(), since),
        (until, since) as system.main.age(until, since)
"""


class Build:
    """A table whose fingerprint is that of the `previous` release's is copied from there, with its checks' results."""

    def __init__(
        self,
        path: Path,
        snapshot: Snapshot,
        lineage: Lineage,
        ingested: Ingested,
        number: int,
        previous: Release | None,
        what_if: str | None = None,
        built_at: datetime | None = None,
    ) -> None:
        self.snapshot, self.lineage, self.ingested, self.number = snapshot, lineage, ingested, number
        self.folder, self.catalog, self.what_if = path.parent, lineage.catalog, what_if
        self.built_at = built_at or datetime.now(UTC).replace(microsecond=0)
        self.fingerprints = Fingerprints(snapshot, lineage, ingested, (number, self.built_at, what_if))
        self.previous = previous if previous and previous.is_intact() else None
        # As the catalog's, but an analyst's table or mart gains the columns that its files or its query gave.
        self.declared = dict(self.catalog.tables)
        # Told which of the analyst's queries starts to run, and then None.
        self.on_user_sql: Callable[[str | None], None] = lambda running: None
        # The tables that have been checked.
        self.tables: dict[str, TableResult] = {}
        self._unchecked: dict[str, TableResult] = {}
        self._macros: set[str] = set()
        # A model that makes several tables is run once, and the rest wait here for their turn.
        self._frames: dict[str, pd.DataFrame] = {}
        self._user_checks_to_run = dict(self.catalog.user_checks)
        self.connection = create_database(path)
        self.connection.execute(_TODAY.format(day=snapshot.today))
        # Raw tables are views of the parsed files, in a catalog of their own so that they are never published.
        self.connection.execute("attach ':memory:' as raw")
        for schema in sorted({table.schema for table in self.declared.values()} - {"raw"}):
            self.connection.execute(f"create schema {schema}")
        if self.previous:
            self.connection.execute(f"attach {literal(self.previous.warehouse)} as previous (read_only)")

    def make_up_to(self, last_subject: str = AUDIT) -> Iterator[TableResult]:
        """Make whatever is left of each subject in turn, with the analyst's checks before the audit."""
        for subject in islice(SUBJECTS, list(SUBJECTS).index(last_subject) + 1):
            if subject == AUDIT:
                self.run_user_checks()
            yield from self.make_subject(subject)

    def make_subject(self, subject: str) -> Iterator[TableResult]:
        """Make its tables, once those of the earlier subjects are made. Yields each table that passes its checks."""
        for table in self.lineage.tables:
            if table.name in self.tables:
                continue
            if table.subject == subject and table.name not in self._unchecked:
                self.make(table.name)
            if self.lineage.checked_with(table.name) == subject:
                yield self.check(table.name)

    def make(self, name: str) -> None:
        """The tables that it reads must be made."""
        table, start = self.declared[name], time.perf_counter()
        self._create_macros(self.lineage.nodes[name].reads)
        earlier = self._made_before(name)
        with naming_failures(table):
            if table.schema == INPUTS:
                table = replace(table, columns=self._stack(table).columns)
            query = table.query if table.is_user_defined and not earlier else None
            with self._running_user_sql(name, start_of(query)) if query else nullcontext():
                self._fill(table, is_reused=earlier is not None)
            if table.is_user_defined:
                table = self.declared[name] = filling.as_created(self.connection, table)
            result = earlier or self._describe(table)
        is_from_files = table.schema in ("raw", INPUTS)
        sources = self.ingested.sources_of(name) if is_from_files else settings_read_by(name, self.catalog)
        self._unchecked[name] = replace(
            result,
            seconds=time.perf_counter() - start,
            version=self.lineage.version(name),
            made_from=[*sorted(self.lineage.upstream_tables(name)), *(f"sources.{source}" for source in sources)],
            grain=table.grain,
            files=self.ingested.files_in(name) if is_from_files else {},
        )

    def check(self, name: str) -> TableResult:
        """The tables that its rules read must be made. A failure is raised."""
        table, result, start = self.declared[name], self._unchecked.pop(name), time.perf_counter()
        self._create_macros(self.lineage.nodes[name].needs)
        if not result.reused:
            with naming_failures(table):
                outcomes = audit.run_declared_checks(self.connection, table)
                result = replace(result, outcomes=[*outcomes, *warnings_about(table, self.catalog.tables)])
        self.tables[name] = replace(result, seconds=round((result.seconds or 0) + time.perf_counter() - start, 3))
        audit.stop_if_blocked([(table, result.outcomes)])
        return self.tables[name]

    def run_user_checks(self) -> None:
        """All are run before any failure stops the build, so that `pensions checks` shows every one."""
        self._create_macros(frozenset(self.catalog.macros))
        for name in list(self._user_checks_to_run):
            table, checks = self.declared[name], self._user_checks_to_run.pop(name)
            outcomes = []
            with naming_failures(table):
                for rule in (check for check in checks if isinstance(check, Rule)):
                    with self._running_user_sql(f"the rule {rule.name} on {name}", start_of(rule.query)):
                        outcomes += audit.run_user_checks(self.connection, table, [rule])
                expectations = [check for check in checks if not isinstance(check, Rule)]
                outcomes += audit.run_user_checks(self.connection, table, expectations)
            self.tables[name] = replace(self.tables[name], outcomes=[*self.tables[name].outcomes, *outcomes])
        audit.stop_if_blocked([(self.declared[name], self.tables[name].outcomes) for name in self.catalog.user_checks])

    def close(self) -> None:
        # After a failed write DuckDB refuses even to close, and the failure to report is the first one.
        with suppress(duckdb.Error):
            # A build that was not finalised is thrown away, so its tables need not be compressed and written.
            self.connection.execute("pragma disable_checkpoint_on_shutdown")
        with suppress(duckdb.Error):
            self.connection.close()

    @contextmanager
    def _running_user_sql(self, what: str, place: SourceLocation) -> Iterator[None]:
        """The analyst's SQL might never end, so it is named while it runs, and has a time limit."""
        seconds = self.snapshot.settings.refresh.max_query_seconds
        too_slow = PensionsError(
            f"{place}: {what} was stopped after {seconds:g} s. Look for a recursion that never ends, or a join with "
            "no condition. If it needs longer, raise max_query_seconds under [refresh] in pensions.toml."
        )
        self.on_user_sql(f"{what} ({place.file})")
        with time_limit(self.connection, seconds, too_slow):
            yield
        self.on_user_sql(None)

    def _create_macros(self, names: frozenset[str]) -> None:
        """Any among these names that do not exist yet, each after those that it calls."""
        for name in sorted(names & self.catalog.macros.keys()):
            if name not in self._macros:
                self._create_macros(self.lineage.nodes[name].reads)
                statement = self.catalog.macros[name].statement
                try:
                    self.connection.execute(statement.text)
                except duckdb.ProgrammingError as error:
                    message = explain_failure(statement, error, f"{name} cannot be made")
                    raise TableFailure(message, name, statement.place.file) from None
                self._macros.add(name)

    def _made_before(self, name: str) -> TableResult | None:
        record = self.previous.tables.get(name, {}) if self.previous else {}
        if record.get("fingerprint") != self.fingerprints.of(name):
            return None
        earlier = TableResult.from_dict(record)
        # The analyst's checks are no part of a fingerprint, so they are always run again.
        return replace(earlier, reused=True, outcomes=[each for each in earlier.outcomes if not each.is_own])

    def _fill(self, table: Table, is_reused: bool) -> None:
        if table.schema == "raw":
            fill = partial(filling.expose_parsed_files, self.connection, table, self.ingested)
        elif is_reused:
            fill = partial(filling.copy_from_last_release, self.connection, table)
        elif table.schema == INPUTS:
            fill = partial(filling.fill_from_stack, self.connection, table, self._stack(table))
        elif table.query:
            fill = partial(filling.fill_from_query, self.connection, table, table.query)
        else:
            fill = partial(filling.fill_from_frame, self.connection, table, self._compute(table.name))
        interruptibly(self.connection, fill)

    def _stack(self, table: Table) -> Stack:
        if table.name not in self.ingested.stacks:
            raise PensionsError(
                f"{table.file}: no file gives rows to {table.name}. {table.description} "
                "Check the name of the file inside the archive."
            )
        return self.ingested.stacks[table.name]

    def _compute(self, name: str) -> pd.DataFrame:
        if model := self.catalog.models.get(name):
            if name not in self._frames:
                run = partial(model.run, self.connection, self.snapshot.settings)
                self._frames |= with_enough_memory(self.connection, run)
            return self._frames.pop(name)
        if name == meta_tables.SETTINGS.name:
            return meta_rows.of_settings(self.snapshot.settings)
        if name == meta_tables.RELEASE.name:
            return meta_rows.of_release(self.number, self.built_at, self.what_if)
        if name == meta_tables.COLUMNS.name:
            return meta_rows.of_columns(self.declared.values())
        return meta_rows.of_checks(self.tables.values())

    def _describe(self, table: Table) -> TableResult:
        rows = count_rows(self.connection, table.name)
        result = TableResult(table.name, self.fingerprints.of(table.name), rows, outcomes=[], preview=[])
        if not rows or table.schema not in ("marts", INPUTS):
            return result
        return replace(result, preview=_preview(self.connection, table), data_dates=_dates(self.connection, table))


def _dates(connection: duckdb.DuckDBPyConnection, table: Table) -> str | None:
    if not table.dated_by:
        return None
    column = identifier(table.dated_by)
    ((first, last),) = connection.execute(
        f"select min({column})::text, max({column})::text from {table.name}"
    ).fetchall()
    return first if first == last else f"{first} to {last}"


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
    except (TransientError, MemoryError, *STORAGE_ERRORS):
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
