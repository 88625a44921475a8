"""A refresh's verdict on one file, without a refresh: its limits, its readers and the raw tables' own rules.

The work is done in a temporary folder. The workspace is only read, so no lock is needed.
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import duckdb
import pandas as pd

from pension_warehouse import clock
from pension_warehouse.catalog.schema import Query, Rule, Table
from pension_warehouse.catalog.sql_files import shipped_table
from pension_warehouse.errors import PensionsError, TransientError
from pension_warehouse.settings import Settings
from pension_warehouse.sources import built_in
from pension_warehouse.sources.files.skipping import reason_to_skip
from pension_warehouse.sources.inputs import Found, all_files, as_if_copied
from pension_warehouse.sources.readers import Piece, Skipped, read_file, refusing_the_unforeseen
from pension_warehouse.warehouse.build.filling import expose_parsed_files
from pension_warehouse.warehouse.checks import audit
from pension_warehouse.warehouse.checks.results import CheckResult
from pension_warehouse.warehouse.database import create_database
from pension_warehouse.warehouse.graph.loader import package_catalog
from pension_warehouse.warehouse.graph.queries import references
from pension_warehouse.warehouse.ingest.loading import Ingested
from pension_warehouse.warehouse.ingest.parsed_files import ParsedFile, cache_folder, cached, store
from pension_warehouse.warehouse.ingest.snapshot import Input, as_settings_say
from pension_warehouse.warehouse.ingest.stacking import stack_tables
from pension_warehouse.warehouse.ingest.stored_downloads import (
    UNREADABLE,
    UnreadableDownload,
    note_on_refusal,
    source_of,
)
from pension_warehouse.workspace import Workspace

# Other files that no refresh has read yet are read too, up to this much beyond the size of the file itself.
_BYTES_OF_OTHER_FILES = 10_000_000
_MEMORY_LIMIT = "400MB"


@dataclass
class Verdict:
    """On a file that nothing refused."""

    # The rules that were run. Any that it failed only warns.
    outcomes: list[CheckResult] = field(default_factory=list)
    # Those that read a table which only a refresh makes.
    rules_not_run: list[Rule] = field(default_factory=list)
    # The names of the other inputs that the rules saw, and of the rest with the reason.
    compared_with: list[str] = field(default_factory=list)
    not_compared_with: dict[str, str] = field(default_factory=dict)


class Inspection:
    """Of a file in data/raw, or of one from elsewhere as it would be there, in place of any of the same name."""

    def __init__(self, workspace: Workspace, settings: Settings, path: Path) -> None:
        self.workspace, self.settings = workspace, settings
        found = all_files(workspace)
        as_input = _among_inputs(workspace, found, path)
        self.is_input = as_input is not None
        self.file = as_settings_say(as_input or as_if_copied(path), settings)
        self.replaces_an_input = not self.is_input and any(file.name == self.file.name for file in found)
        self._others = [as_settings_say(file, settings) for file in found if file.name != self.file.name]

    def run(self, observe: Callable[[Piece], None]) -> Verdict:
        """`observe` is shown all that the file holds. A refusal is raised, and so is `Skipped`."""
        if self.file.skipped_because:
            raise Skipped(self.file.skipped_because)
        with tempfile.TemporaryDirectory() as folder:
            part = self._read_file(Path(folder) / "file", observe)
            if part.skipped_because:
                raise Skipped(part.skipped_because, *part.warnings)
            return self._check(part, Path(folder))

    def _read_file(self, folder: Path, observe: Callable[[Piece], None]) -> ParsedFile:
        try:
            return _read(Input.take(self.file, self.workspace, self.settings), folder, observe)
        except UnreadableDownload as note:
            raise Skipped(UNREADABLE, str(note)) from None
        except PensionsError as refusal:
            if isinstance(refusal, TransientError) or not source_of(self.file.name):
                raise
            raise Skipped(UNREADABLE, note_on_refusal(self.workspace, self.settings, self.file.name, refusal)) from None

    def _check(self, part: ParsedFile, scratch: Path) -> Verdict:
        verdict, tables, needs = Verdict(), [], set[str]()
        for table in (shipped_table(name) for name, rows in part.rows.items() if rows and name.startswith("raw.")):
            rules = [rule for rule in table.rules if all(map(_is_at_hand, _needs(rule.query)))]
            verdict.rules_not_run += [rule for rule in table.rules if rule not in rules]
            if rules or table.key:
                tables.append(replace(table, rules=tuple(rules), expectations=()))
                needs |= {table.name, *(name for rule in rules for name in _needs(rule.query))}
        if not tables and not part.table_parts:
            return verdict
        raw_tables = {name for name in needs if name.startswith("raw.")}
        others, verdict.not_compared_with = self._read_others(scratch)
        # This refuses a table of the user's whose columns differ from those of another file of the same name.
        names = {stored["table"] for stored in part.table_parts}
        stacked = {
            name: other for name, other in others.items() if any(each["table"] in names for each in other.table_parts)
        }
        stack_tables(dict(sorted((stacked | {self.file.name: part}).items())))
        if not tables:
            return verdict
        verdict.compared_with = [name for name, other in others.items() if raw_tables & other.rows.keys()]
        without_file = Ingested(pd.DataFrame(), others, self._built_in(raw_tables, scratch), editions={}, stacks={})
        with_file = replace(without_file, parsed=others | {self.file.name: part})
        try:
            checked = _run_rules(scratch / "checks.duckdb", tables, raw_tables, without_file, with_file)
        except duckdb.IOException as error:
            raise TransientError(
                f"The file could not be checked ({error}). If a refresh is running, inspect it again afterwards."
            ) from None
        audit.stop_if_blocked(checked)
        verdict.outcomes = [outcome for _, outcomes in checked for outcome in outcomes]
        return verdict

    def _read_others(self, scratch: Path) -> tuple[dict[str, ParsedFile], dict[str, str]]:
        """The other inputs as read, and why any is not. The smallest come first, as users' own files are small."""
        read, unread = {}, {}
        room = _BYTES_OF_OTHER_FILES + _size(self.file)
        for found in sorted((file for file in self._others if not file.skipped_because), key=_size):
            try:
                file = Input.take(found, self.workspace, self.settings)
                folder = cache_folder(self._cache, file, clock.today().year)
                if part := cached(folder):
                    read[file.name] = part
                elif (room := room - _size(found)) >= 0:
                    read[file.name] = _read(file, scratch / folder.name)
                else:
                    unread[file.name] = "too large to read before a refresh has"
            except (PensionsError, OSError):
                unread[found.name] = f"which a refresh would {'skip' if source_of(found.name) else 'refuse'}"
        return dict(sorted(read.items())), dict(sorted(unread.items()))

    def _built_in(self, raw_tables: set[str], scratch: Path) -> ParsedFile:
        if raw_tables.isdisjoint(built_in.PUBLISHER.fills):
            return ParsedFile(scratch)
        return cached(cache_folder(self._cache, None, clock.today().year)) or store(
            scratch / "built_in", None, built_in.read()
        )

    @property
    def _cache(self) -> Path:
        return self.workspace.state / "cache"


def _among_inputs(workspace: Workspace, found: list[Found], path: Path) -> Found | None:
    """By its name if that lies in data/raw, or else as the file that a link there leads to."""
    raw, whole_path = workspace.raw.resolve(), path.parent.resolve() / path.name
    if whole_path.is_relative_to(raw):
        name = whole_path.relative_to(raw).as_posix()
        # A folder that is skipped is listed in place of its files.
        reasons = (file.skipped_because for file in found if f"{name}/".startswith(f"{file.name}/"))
        return Found(name, path, next(reasons, reason_to_skip(path.name)))
    return next((file for file in found if file.path.exists() and file.path.samefile(path)), None)


def _size(file: Found) -> int:
    with suppress(OSError):
        return file.path.stat().st_size
    return 0


def _read(file: Input, folder: Path, observe: Callable[[Piece], None] = lambda _: None) -> ParsedFile:
    def observed() -> Iterator[Piece]:
        for publisher, piece in read_file(file.name, file.path, file.mappings):
            observe((publisher, piece))
            yield publisher, piece

    with refusing_the_unforeseen(file.name):
        return store(folder, file, observed())


def _needs(query: Query) -> list[str]:
    """The tables and macros that a query reads, each after those that it reads itself."""
    macros = package_catalog().macros
    return [
        each for name in references(query) for each in (*(_needs(macros[name].body) if name in macros else ()), name)
    ]


def _is_at_hand(name: str) -> bool:
    return name.startswith("raw.") or name in package_catalog().macros


def _run_rules(
    database: Path, tables: list[Table], raw_tables: set[str], without_file: Ingested, with_file: Ingested
) -> list[tuple[Table, list[CheckResult]]]:
    """A rule fails only on offending rows that the other files do not give by themselves."""
    macros = package_catalog().macros
    with closing(create_database(database)) as connection:
        connection.execute(f"set memory_limit = '{_MEMORY_LIMIT}'; create schema models")
        connection.execute(f"set variable this_year = {clock.today().year}")
        _expose(connection, raw_tables, with_file)
        for name in dict.fromkeys(name for table in tables for rule in table.rules for name in _needs(rule.query)):
            if name in macros:
                connection.execute(macros[name].statement.text)
        checked = [(table, audit.run_declared_checks(connection, table)) for table in tables]
        if all(outcome.passed for _, outcomes in checked for outcome in outcomes):
            return checked
        _expose(connection, raw_tables, without_file)
        narrowed = [
            replace(table, rules=tuple(_less_present_offenders(connection, table, rule) for rule in table.rules))
            for table in tables
        ]
        _expose(connection, raw_tables, with_file)
        return [(table, audit.run_declared_checks(connection, table)) for table in narrowed]


def _expose(connection: duckdb.DuckDBPyConnection, raw_tables: Iterable[str], ingested: Ingested) -> None:
    connection.execute("detach database if exists raw; attach ':memory:' as raw")
    for name in raw_tables:
        expose_parsed_files(connection, shipped_table(name), ingested)


def _less_present_offenders(connection: duckdb.DuckDBPyConnection, table: Table, rule: Rule) -> Rule:
    present = f"offenders_{table.short_name}_{rule.name}"
    connection.execute(f"create table {present} as {rule.query.text}\n")
    text = f"select * from ({rule.query.text}\n) except all select * from {present}"
    return replace(rule, query=replace(rule.query, text=text))
