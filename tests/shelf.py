"""Most tests need the same few tables behind the one that they test, so each of those is built only once."""

from pension_warehouse.warehouse.build import Build
from pension_warehouse.warehouse.releases import Release

_MOST_ROWS = 100_000
# By fingerprint: the record of a table that has passed its checks, and its rows.
_SHELF = {}


class ShelvingBuild(Build):
    """As a refresh copies from the last release, this copies from any earlier test whose table had the same fingerprint.

    A table that is asked for never comes off the shelf, nor does any other that its model makes.
    """

    _wanted = None

    def make(self, names):
        models = self.catalog.models
        self._wanted = {*names, *(table.name for name in names if name in models for table in models[name].makes)}
        for built in self.run(names):
            if self._fits_the_shelf(built):
                is_raw = built.name.startswith("raw.")
                rows = None if is_raw else self.connection.sql(f"from {built.name}").to_arrow_table()
                _SHELF[built.fingerprint] = built, rows
        self._wanted = None

    def _fits_the_shelf(self, built):
        is_ours = not self.declared[built.name].is_own
        return is_ours and built.fingerprint not in _SHELF and built.rows <= _MOST_ROWS and not built.is_blocked

    def _shelved(self, table):
        if self._wanted is None or table.name in self._wanted:
            return None, None
        return _SHELF.get(self._fingerprints.of(table.name), (None, None))

    def _made_before(self, table, fingerprint):
        built, _ = self._shelved(table)
        return built or super()._made_before(table, fingerprint)

    def _fill(self, cursor, table):
        _, rows = self._shelved(table)
        if rows is not None:
            cursor.from_arrow(rows).create(table.name)
        else:
            super()._fill(cursor, table)


class Untouched(Release):
    """A release that no test changes, so its files need not be read to tell."""

    def is_intact(self, folder=None):
        return True
