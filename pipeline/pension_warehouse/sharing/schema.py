"""Replacing our tables in one schema, while people read them.

A table stays the same table, so its grants and views last. Its rows are deleted and copied in again: that makes no
reader wait, and one who began earlier still sees the old rows, where after TRUNCATE they would see none. Only to
change a table's columns, or drop it, must readers be kept out, and that is done last.
"""

import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import duckdb

from pension_warehouse.errors import PensionsError, listing
from pension_warehouse.sharing.server import ServerError, Transaction
from pension_warehouse.sharing.tables import SharedTable
from pension_warehouse.warehouse.database import count_rows, identifier, literal

_SECONDS_TO_WAIT_FOR_READERS = 30.0
_SECONDS_BETWEEN_TRIES = 0.5
_TIMED_OUT = "57014"
_ROWS_AT_ONCE = 50_000
_RELATIONS = """
    select class.oid, relname::text as name, relkind = 'r' as is_table,
        obj_description(class.oid, 'pg_class') as comment
    from pg_class as class join pg_namespace as schema on schema.oid = relnamespace
    where nspname = {schema}
"""
_COLUMNS = """
    select relname::text as table, attname::text as name, format_type(atttypid, atttypmod) as type,
        coalesce(col_description(attrelid, attnum), '') as comment
    from ours join pg_attribute on attrelid = ours.oid
    where attnum > 0 and not attisdropped
"""
# Deleting our rows or changing our columns would reach into a table that is tied to ours by a key or by inheritance.
_DEPENDANTS = """
    select distinct relname::text as table, attname::text as column,
        replace(pg_describe_object(classid, objid, 0), 'rule _RETURN on ', '') as name,
        coalesce(contype = 'f', false) or (classid = 'pg_class'::regclass and objsubid = 0) as would_change
    from ours
    join pg_depend on deptype = 'n'
        and (refclassid, refobjid) in (('pg_class'::regclass, ours.oid), ('pg_type'::regclass, reltype))
    left join pg_attribute on attrelid = refobjid and attnum = refobjsubid
    left join pg_constraint as key on classid = 'pg_constraint'::regclass and key.oid = objid
    union all
    select relname::text, null, 'table ' || inhparent::regclass::text, true
    from ours join pg_inherits on inhrelid = ours.oid
    order by name
"""
_COLUMN_GRANTS = """
    select format('grant %s (%I) on %s to %s %s', privilege_type, attname, attrelid::regclass,
        case when grantee = 0 then 'public' else grantee::regrole::text end,
        case when is_grantable then 'with grant option' end) as statement
    from pg_attribute, aclexplode(attacl)
    where attrelid = {table}::regclass and attname = {column}
"""


@dataclass
class _Existing:
    """One of our tables as it is on the server. Types and comments are by column."""

    types: dict[str, str] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    # The views and the like that need each column, or under None the table as a whole.
    dependants: dict[str | None, list[str]] = field(default_factory=dict)


class Schema:
    def __init__(self, server: Transaction, name: str, release: duckdb.DuckDBPyConnection, provenance: str) -> None:
        self._server, self._name, self._release, self._provenance = server, name, release, provenance

    def replace_tables(
        self, tables: list[SharedTable], last_columns: Mapping[str, list[str]] = {}, withheld: Collection[str] = ()
    ) -> list[str]:
        """Make these our only tables with rows. Returns a warning for each other one, and for whatever is dropped.

        `last_columns` are those of each table of the last share, if the schema is known to hold that.
        """
        self._wait_for_other_shares()
        existing, others = self._our_tables(wanted=[table.name for table in tables])
        reshaped = [each for each in tables if each.name in existing and existing[each.name].types != _types(each)]
        self._refuse_to_break_views(reshaped, existing)
        self._refuse_to_drop_added_columns(existing, last_columns)
        gone = sorted(existing.keys() - {table.name for table in tables})
        dropped = [name for name in gone if not existing[name].dependants]
        warnings = [self._empty(name, existing[name]) for name in gone if name not in dropped]
        warnings += [f"{self._name}.{name} is no longer shared, and was dropped with its grants." for name in dropped]
        warnings += [
            f"{self._name}.{name} is not to be shared, but a table of that name is there and can still be read. If it "
            "is ours with another comment, drop it."
            for name in sorted(others & {*last_columns, *withheld})
        ]
        for table in tables:
            if table.name not in existing:
                columns = ", ".join(f"{identifier(column.name)} {column.type}" for column in table.columns)
                self._server.run(f"create table {self._qualified(table.name)} ({columns})")
            if table not in reshaped:
                self._fill(table, existing.get(table.name, _Existing()))
        self._keep_readers_out([*dropped, *(table.name for table in reshaped)])
        self._server.run(*(f"drop table {self._qualified(name)}" for name in dropped))
        for table in reshaped:
            self._reshape(table, existing[table.name])
            self._fill(table, _Existing())
        return warnings

    def _qualified(self, table: str) -> str:
        return f"{identifier(self._name)}.{identifier(table)}"

    def _mark(self, table: str) -> str:
        """A table is ours if its comment ends so. A copy, or one that has been renamed or moved, is not."""
        return f"`pensions share` made {self._name}.{table}, and replaces it."

    def _describe(self, table: str, comment: str) -> None:
        whole = f"{comment}\n\n{self._mark(table)}".strip()
        self._server.run(f"comment on table {self._qualified(table)} is {literal(whole)}")

    def _wait_for_other_shares(self) -> None:
        self._server.rows(f"select pg_advisory_xact_lock(hashtext({literal(f'pensions share {self._name}')}))::text")

    def built_at_of(self, release_table: str) -> str | None:
        """When the release that is in the schema now was built, if there is one."""
        self._wait_for_other_shares()
        found = self._server.rows(_RELATIONS.format(schema=literal(self._name)))
        if not any((each["comment"] or "").endswith(self._mark(release_table)) for each in found):
            return None
        rows = self._server.rows(
            f"select to_char(built_at, 'YYYY-MM-DD HH24:MI:SS') as at from {self._qualified(release_table)}"
        )
        return rows[0]["at"] if rows else None

    def _refuse_to_drop_added_columns(self, existing: dict[str, _Existing], ours: Mapping[str, list[str]]) -> None:
        added = [
            f"{self._name}.{table}.{column}"
            for table in sorted(existing.keys() & ours.keys())
            for column in existing[table].types
            if column not in ours[table]
        ]
        if added:
            raise PensionsError(
                f"Someone has added {', '.join(added)}, whose data a share would delete. Move it to a table of its own."
            )

    def _our_tables(self, wanted: list[str]) -> tuple[dict[str, _Existing], set[str]]:
        """And the names of everything else in the schema."""
        # `if not exists` would need the right to create schemas, even where there is this one.
        if not self._server.rows(f"select 1 from pg_namespace where nspname = {literal(self._name)}"):
            self._server.run(f"create schema {identifier(self._name)}")
        found = self._server.rows(_RELATIONS.format(schema=literal(self._name)))
        ours = [
            each for each in found if each["is_table"] and (each["comment"] or "").endswith(self._mark(each["name"]))
        ]
        if taken := [f"{self._name}.{each['name']}" for each in found if each not in ours and each["name"] in wanted]:
            raise PensionsError(
                f"`pensions share` did not make {', '.join(sorted(taken))}, or its comment has been changed since. "
                "Rename or drop it, or choose another share.schema."
            )
        existing = {each["name"]: _Existing() for each in ours}
        ids = literal("{" + ",".join(str(each["oid"]) for each in ours) + "}")
        with_ours = f"with ours as (select oid, relname, reltype from pg_class where oid = any({ids}))"
        for column in self._server.rows(with_ours + _COLUMNS):
            existing[column["table"]].types[column["name"]] = column["type"]
            existing[column["table"]].comments[column["name"]] = column["comment"]
        for dependant in self._server.rows(with_ours + _DEPENDANTS):
            if dependant["would_change"]:
                raise PensionsError(
                    f"Replacing {self._name}.{dependant['table']} could change someone else's table, through "
                    f"{dependant['name']}. Remove that tie, and share again."
                )
            existing[dependant["table"]].dependants.setdefault(dependant["column"], []).append(dependant["name"])
        return existing, {each["name"] for each in found} - existing.keys()

    def _refuse_to_break_views(self, reshaped: list[SharedTable], existing: dict[str, _Existing]) -> None:
        problems = []
        for table in reshaped:
            old, new_types = existing[table.name], _types(table)
            for column, old_type in old.types.items():
                if column in old.dependants and new_types.get(column) != old_type:
                    change = f"changes from {old_type} to {new_types[column]}" if column in new_types else "has gone"
                    needed_by = " and ".join(old.dependants[column])
                    problems.append(f"Column {column} of {self._name}.{table.name} {change}, but {needed_by} uses it.")
        if problems:
            raise PensionsError(f"{listing(problems)}\nHave its owner drop that, share again, and then make it anew.")

    def _empty(self, name: str, old: _Existing) -> str:
        """Its rows must go, as they are another release's or members' own. Someone's view must not."""
        self._server.run(f"delete from {self._qualified(name)}")
        self._describe(name, "EMPTY: this mart is no longer shared. The table is kept because something uses it.")
        needed_by = " and ".join(sorted({each for names in old.dependants.values() for each in names}))
        return f"{self._name}.{name} is no longer shared. It was emptied and not dropped, because {needed_by} uses it."

    def _keep_readers_out(self, names: list[str]) -> None:
        """Lock all the tables or none.

        A reader who joins two may hold one and wait for the other. The server looks for a deadlock once someone has
        waited for `deadlock_timeout`, and might end the reader's query. So we give way in half that time.
        """
        if not names:
            return
        (limit,) = self._server.rows("select setting::int / 2 as ms from pg_settings where name = 'deadlock_timeout'")
        deadline = time.monotonic() + _SECONDS_TO_WAIT_FOR_READERS
        self._server.run("savepoint unlocked")
        while time.monotonic() < deadline:
            try:
                self._server.run(
                    f"set local statement_timeout = {max(limit['ms'], 1)}",
                    f"lock table {', '.join(map(self._qualified, names))} in access exclusive mode",
                    "set local statement_timeout to default",
                )
                return
            except ServerError as error:
                if error.sqlstate != _TIMED_OUT:
                    raise
            self._server.run("rollback to savepoint unlocked")
            time.sleep(_SECONDS_BETWEEN_TRIES)
        raise PensionsError(
            f"This release changes the columns of, or drops, {', '.join(f'{self._name}.{name}' for name in names)}. "
            f"A reader has kept one in use for {_SECONDS_TO_WAIT_FOR_READERS:g} seconds. "
            "Share again once their query or transaction has ended."
        )

    def _reshape(self, table: SharedTable, old: _Existing) -> None:
        """A column of another type is dropped and added. Altering it would rewrite the table, as TRUNCATE does."""
        target, new_types = self._qualified(table.name), _types(table)
        dropped = [name for name in old.types if new_types.get(name) != old.types[name]]
        added = [name for name in new_types if new_types[name] != old.types.get(name)]
        grants = [
            grant["statement"]
            for name in added
            for grant in self._server.rows(_COLUMN_GRANTS.format(table=literal(target), column=literal(name)))
        ]
        self._server.run(
            *(f"alter table {target} drop column {identifier(name)}" for name in dropped),
            *(f"alter table {target} add column {identifier(name)} {new_types[name]}" for name in added),
            *grants,
        )

    def _fill(self, table: SharedTable, old: _Existing) -> None:
        target = self._qualified(table.name)
        try:
            self._server.run(f"delete from {target}")
            if all(column.sent_as == column.type for column in table.columns):
                self._copy(table, self._name, table.name)
            else:
                self._copy_and_convert(table)
        except (ServerError, duckdb.Error) as error:
            raise PensionsError(f"{self._name}.{table.name} could not be filled. {error}") from None
        self._describe(table.name, f"{table.comment}\n\n{self._provenance}")
        for column in table.columns:
            if column.comment != old.comments.get(column.name):
                self._server.run(f"comment on column {target}.{identifier(column.name)} is {literal(column.comment)}")

    def _copy_and_convert(self, table: SharedTable) -> None:
        names = [identifier(column.name) for column in table.columns]
        as_sent = ", ".join(f"{identifier(column.name)} {column.sent_as}" for column in table.columns)
        converted = ", ".join(f"{identifier(column.name)}::{column.type}" for column in table.columns)
        self._server.run(f"create temporary table pg_temp.incoming ({as_sent})")
        self._copy(table, "pg_temp", "incoming")
        self._server.run(
            f"insert into {self._qualified(table.name)} ({', '.join(names)}) select {converted} from pg_temp.incoming",
            "drop table pg_temp.incoming",
        )

    def _copy(self, table: SharedTable, schema: str, name: str) -> None:
        expected = count_rows(self._release, table.relation)
        values = ", ".join(f"{column.value} as {identifier(column.name)}" for column in table.columns)
        rows = self._release.sql(f"select {values} from {table.relation}").to_arrow_reader(_ROWS_AT_ONCE)
        if (copied := self._server.append(schema, name, rows)) != expected:
            raise PensionsError(f"PostgreSQL took {copied:,} of the {expected:,} rows of {self._name}.{table.name}.")


def _types(table: SharedTable) -> dict[str, str]:
    return {column.name: column.type for column in table.columns}
