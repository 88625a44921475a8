"""Most tests need the same few tables behind the one that they test, so each of those is built only once."""

from dataclasses import replace

from pension_warehouse.warehouse.build.builder import Build
from pension_warehouse.warehouse.graph.meta_tables import CHECKS
from pension_warehouse.warehouse.releases.archive import Release

_MOST_ROWS = 100_000
# By fingerprint: the result of a table that has passed its checks, and its rows.
_CACHE = {}


def with_ancestors(lineage, names):
    """The tables and macros that it takes to make and check these."""
    found, pending = set(), list(names)
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += lineage.nodes[name].needs
    return found


class CachingBuild(Build):
    """As a refresh copies from the last release, this copies from any earlier test whose table had the same fingerprint.

    A table that is asked for never comes from the cache, nor does any other that its model makes.
    """

    def make_only(self, names):
        models = self.catalog.models
        self._wanted = {*names, *(table.name for name in names if name in models for table in models[name].makes)}
        needed = with_ancestors(self.lineage, names)
        for table in self.lineage.tables:
            if table.name in needed and table.name not in self.tables:
                if table.name == CHECKS.name:
                    self.run_user_checks()
                self.make(table.name)
                self._keep(self.check(table.name))
        # Tests may call any macro whose tables are made.
        made = self.tables.keys()
        self._create_macros(
            frozenset(name for name in self.catalog.macros if self.lineage.upstream_tables(name) <= made)
        )

    def _keep(self, result):
        if result.fingerprint in _CACHE or result.rows > _MOST_ROWS or self.declared[result.name].is_user_defined:
            return
        is_raw = result.name.startswith("raw.")
        _CACHE[result.fingerprint] = (
            result,
            None if is_raw else self.connection.sql(f"from {result.name}").to_arrow_table(),
        )

    def _cached(self, name):
        return (None, None) if name in self._wanted else _CACHE.get(self.fingerprints.of(name), (None, None))

    def _made_before(self, name):
        result, _ = self._cached(name)
        return replace(result, reused=True) if result else super()._made_before(name)

    def _fill(self, table, is_reused):
        _, rows = self._cached(table.name)
        if rows is not None:
            self.connection.from_arrow(rows).create(table.name)
        else:
            super()._fill(table, is_reused)


class Untouched(Release):
    """A release that no test changes, so its files need not be read to tell."""

    def is_intact(self, folder=None):
        return True
