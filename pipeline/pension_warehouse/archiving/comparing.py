"""Whether a mart that was built again equals the archived one, and why it might not."""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import duckdb

from pension_warehouse import __version__
from pension_warehouse.archiving.descriptor import PackagedRelease
from pension_warehouse.archiving.mart_files import as_view
from pension_warehouse.warehouse.checks.column_types import FLOATING_POINT
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.database import OFFLINE, count_rows, identifier
from pension_warehouse.warehouse.graph.versions import code_checksum
from pension_warehouse.warehouse.releases.recipe import RAW

# Sums can differ in their last digits between machines.
_TOLERANCE = 1e-9
_MOST_NAMED = 3
_UNREPEATABLE = {"uses_no_random_values": "random values", "uses_no_time_of_day": "the time of day"}


def how_it_differs(archived: Path, rebuilt: Path) -> str | None:
    """The order of rows does not matter, and nor do columns that a later version has added."""
    with duckdb.connect(config={**OFFLINE}) as connection:
        types = {
            name: as_view(connection, name, path) for name, path in {"archived": archived, "rebuilt": rebuilt}.items()
        }
        if lacking := [name for name, kind in types["archived"].items() if types["rebuilt"].get(name) != kind]:
            return f"lacks {_some(lacking)}"
        rows, archived_rows = count_rows(connection, "rebuilt"), count_rows(connection, "archived")
        if rows != archived_rows:
            return f"has {rows:,} rows, and the archive's {archived_rows:,}"
        columns = _columns_that_differ(connection, types["archived"])
    return f"differs in {_some(columns)}" if columns else None


def _columns_that_differ(connection: duckdb.DuckDBPyConnection, types: dict[str, str]) -> list[str]:
    exact = [identifier(name) for name, kind in types.items() if kind not in FLOATING_POINT]
    floating = [identifier(name) for name, kind in types.items() if kind in FLOATING_POINT]
    # In single precision, the last digits cannot change the order.
    order = ", ".join([*exact, *(f"try_cast({name} as float)" for name in floating), *floating])

    def differs(name: str) -> str:
        is_near = f"isfinite(a.{name}) and abs(a.{name} - b.{name}) <= {_TOLERANCE} * greatest(abs(a.{name}), 1)"
        is_near = is_near if name in floating else "false"
        return f"bool_or(a.{name} is distinct from b.{name} and ({is_near}) is not true)"

    (found,) = connection.execute(f"""
        select {", ".join(differs(identifier(name)) for name in types)}
        from (from archived order by {order}) as a positional join (from rebuilt order by {order}) as b
    """).fetchall()
    return [name for name, does_differ in zip(types, found, strict=True) if does_differ]


def why_it_differs(
    mart: str, release: PackagedRelease, rebuilt: Mapping[str, TableResult], missing: Collection[str]
) -> str:
    """`missing` is the paths of the files that the build had to do without."""
    causes = list(_causes(_with_ancestors(mart, release), release, rebuilt, missing))
    return "; and ".join(causes) or "no cause is known, as the inputs, settings and code are the same"


def _causes(
    tables: set[str], release: PackagedRelease, rebuilt: Mapping[str, TableResult], missing: Collection[str]
) -> Iterator[str]:
    feeding = {f"{RAW}{file}" for name in tables if name != "raw.files" for file in release.tables[name].files}
    feeding |= {f"sql/marts/{name.removeprefix('marts.')}.sql" for name in tables}
    # An earlier version did not record which files feed a table.
    is_recorded = any(table.files for table in release.tables.values()) and "meta.sources" not in tables
    if absent := sorted(file for file in missing if file in feeding or not is_recorded):
        yield f"{_some(absent)} {'is' if len(absent) == 1 else 'are'} missing"
    if release.code_sha256 != code_checksum():
        versions = f"{release.code_version} ({release.code_sha256[:8]}) to {__version__} ({code_checksum()[:8]})"
        yield f"the code or its libraries have changed, from {versions}"
    failed = {each.check_name for name in tables & rebuilt.keys() for each in rebuilt[name].outcomes if not each.passed}
    yield from (f"its SQL uses {what}" for check, what in _UNREPEATABLE.items() if check in failed)


def _with_ancestors(table: str, release: PackagedRelease) -> set[str]:
    found, pending = set(), [table]
    while pending:
        name = pending.pop()
        if name in release.tables and name not in found:
            found.add(name)
            pending += release.tables[name].made_from
    return found


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
