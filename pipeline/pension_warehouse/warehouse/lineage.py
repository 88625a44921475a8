"""What each table is made from, and so the order in which to build, and each table's version."""

from collections.abc import Iterable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from pension_warehouse.catalog.schema import Query, Rule, Table
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse import bookkeeping
from pension_warehouse.warehouse.loader import Catalog
from pension_warehouse.warehouse.queries import references
from pension_warehouse.warehouse.source_versions import SETTINGS
from pension_warehouse.warehouse.versions import code_version, digest, library_versions
from pension_warehouse.workspace import PACKAGE, checksum

FILES = "raw.files"
# What turns any definition into a checked table.
_BUILDER_FILES = (
    "build.py",
    "fingerprints.py",
    "filling.py",
    "frames.py",
    "audit.py",
    "expectations.py",
    "deciding_values.py",
    "pools.py",
    "validator.py",
    "database.py",
)
_BUILDER_LIBRARIES = ("duckdb", "great_expectations", "pandas", "pyarrow")


@dataclass(frozen=True)
class Step:
    """A table or a macro. `reads` is what it is made from; `needs` adds what its checks look at."""

    name: str
    reads: frozenset[str]
    needs: frozenset[str]


class Lineage:
    """Refuses a query that names no table of the catalog, and tables that are made from each other."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        found = {name: self._macro_step(name) for name in catalog.macros}
        found |= {name: self._table_step(table) for name, table in catalog.tables.items()}
        for name in bookkeeping.MADE_LAST:
            later = bookkeeping.MADE_LAST[bookkeeping.MADE_LAST.index(name) :]
            found[name] = Step(name, frozenset(), frozenset(found.keys() - later))
        for checks in catalog.own_checks.values():
            self._read_by(check.query for check in checks if isinstance(check, Rule))
        self.steps = {name: found[name] for name in self._in_order(found)}
        builder = [checksum(PACKAGE / "warehouse" / name) for name in _BUILDER_FILES]
        self._builder_version = digest(builder, library_versions(_BUILDER_LIBRARIES))
        self._versions: dict[str, str] = {}
        self._upstream: dict[str, set[str]] = {}

    def steps_for(self, names: Iterable[str]) -> list[Step]:
        """The steps that make and check these tables, in order. Macros that read no table come first, for any model."""
        constant = [name for name in self.catalog.macros if not self.upstream_tables(name)]
        first, wanted = self.with_ancestors(constant), self.with_ancestors(names)
        return [step for names in (first, wanted - first) for name, step in self.steps.items() if name in names]

    def with_ancestors(self, names: Iterable[str]) -> set[str]:
        found, pending = set(), list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += self.steps[name].needs
        return found

    def upstream_tables(self, name: str) -> set[str]:
        """The tables that a table reads, directly or through a macro."""
        return {
            table
            for read in self.steps[name].reads
            for table in (self.upstream_tables(read) if read in self.catalog.macros else [read])
        }

    def made_from(self, name: str) -> list[str]:
        """A table's edges in the lineage graph: the tables that it reads, and its sources, each as sources.NAME.

        To keep the graph legible, ours leave out a table that another edge already leads back to, and the paper
        trail leaves out the tables that it merely describes.
        """
        table, model = self.catalog.tables[name], self.catalog.models.get(name)
        tables = self.upstream_tables(name)
        if table.subject == "meta":
            tables = {each for each in tables if self.catalog.tables[each].subject == "meta"}
        elif not table.is_own:
            tables -= {further for each in tables for further in self._all_upstream_tables(each)}
        sources = [publisher for publisher, each in PUBLISHERS.items() if name in each.fills]
        if name == bookkeeping.SETTINGS.name or (model and model.sections):
            sources.append(SETTINGS)
        return [*sorted(tables), *(f"sources.{source}" for source in sources)]

    def publishers_behind(self, name: str) -> list[str]:
        """Those whose files can reach a table."""
        tables = {name, *self._all_upstream_tables(name)}
        return [publisher for publisher, each in PUBLISHERS.items() if tables & set(each.fills)]

    def _all_upstream_tables(self, name: str) -> set[str]:
        if name not in self._upstream:
            direct = self.upstream_tables(name)
            self._upstream[name] = direct.union(*map(self._all_upstream_tables, direct))
        return self._upstream[name]

    def version(self, name: str) -> str:
        """A checksum of a table's or a macro's own definition, and of the code that it calls."""
        if name not in self._versions:
            macros = [self.version(each) for each in sorted(self.steps[name].needs) if each in self.catalog.macros]
            definition = repr(self.catalog.macros.get(name) or self.catalog.tables[name])
            self._versions[name] = digest(self._builder_version, definition, macros, self._python_version(name))
        return self._versions[name]

    def _python_version(self, name: str) -> object:
        if model := self.catalog.models.get(name):
            return code_version(model.function.__module__), [checksum(path) for path in model.files]
        return code_version(bookkeeping.__name__) if name in bookkeeping.ROWS else None

    def _macro_step(self, name: str) -> Step:
        reads = self._read_by([self.catalog.macros[name].body])
        return Step(name, reads, reads)

    def _table_step(self, table: Table) -> Step:
        reads = self._read_by([table.query] if table.query else [])
        if model := self.catalog.models.get(table.name):
            reads = frozenset(model.reads)
            for name in reads:
                self._require(name, table.file)
        checked = self._read_by(rule.query for rule in table.rules)
        return Step(table.name, reads, (reads | checked) - {table.name})

    def _read_by(self, queries: Iterable[Query]) -> frozenset[str]:
        places = {name: place for query in queries for name, place in references(query).items()}
        for name, place in places.items():
            self._require(name, str(place))
        return frozenset(places)

    def _require(self, name: str, place: str) -> None:
        known = [*self.catalog.tables, *self.catalog.macros]
        if name in bookkeeping.MADE_LAST:
            raise PensionsError(f"{place}: {name} is written after every other table, so no query can read it.")
        if name not in known:
            same_but_for_schema = [each for each in known if each.partition(".")[2] == name.rpartition(".")[2]]
            advice = f" Write {' or '.join(same_but_for_schema)}." if same_but_for_schema else suggest(name, known)
            raise PensionsError(f"{place}: there is no table or macro {name}.{advice}")

    def _in_order(self, steps: dict[str, Step]) -> list[str]:
        graph = {name: sorted(step.needs | step.reads) for name, step in steps.items()}
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            table = self.catalog.tables.get(circle[0])
            place = references(table.query).get(circle[1], table.file) if table and table.query else circle[0]
            raise PensionsError(f"{place}: a table cannot be made from itself: {' reads '.join(circle)}.") from None
