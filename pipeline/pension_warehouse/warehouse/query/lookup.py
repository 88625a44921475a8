"""Finding what the user means: a plan or a country, a basis, a table, or the name that they mistyped."""

import re
from difflib import get_close_matches
from typing import Literal, NamedTuple

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.schema import INPUTS
from pension_warehouse.errors import PensionsError, listing, suggest
from pension_warehouse.warehouse.query.reading import Described, describe_tables

_IS_ID_OR_NAME = "lower($1) in (lower(plan_id), lower(plan_name))"


class Subject(NamedTuple):
    """What is to be explained. `key` is a plan's id, or a country's code of three letters."""

    kind: Literal["plan", "country"]
    key: str


def find_subject(connection: DuckDBPyConnection, typed: str, is_dated: bool) -> Subject:
    """A plan's id or full name comes first, then a country's code or whole name, then part of a plan's name.

    Only a plan can be meant with a date, or in a release from before countries were compared.
    """
    # Slow to import, and a query has no need of it.
    from pension_warehouse.sources.cells.places import is_country, parse_country

    name = typed.strip()
    has_comparison = "marts.country_comparison" in describe_tables(connection)
    names_plan = connection.execute(f"select 1 from core.plans where {_IS_ID_OR_NAME}", [name]).fetchone()
    names_country = is_country(name) and not names_plan
    if names_country and has_comparison and not is_dated:
        return Subject("country", parse_country(name))
    try:
        return Subject("plan", find_plan(connection, typed))
    except PensionsError as error:
        if names_country and has_comparison:
            hint = "For the country, leave out --date."
        elif names_country:
            hint = "An earlier version made this release. To explain a country, make a new one with `pensions refresh`."
        else:
            hint = _near_countries(connection, name) if has_comparison else ""
        raise PensionsError(f"{error}\n{hint}".rstrip("\n")) from None


def _near_countries(connection: DuckDBPyConnection, typed: str) -> str:
    compared = connection.execute("select distinct lower(country_name), country_name from marts.country_comparison")
    names = dict(compared.fetchall())
    near = get_close_matches(typed.lower(), names, n=3, cutoff=0.75)
    return f"Did you mean the country {' or '.join(names[name] for name in near)}?" if near else ""


def check_basis(connection: DuckDBPyConnection, basis: str) -> None:
    names = [name for (name,) in connection.execute("select basis from core.bases order by position").fetchall()]
    if basis not in names:
        raise PensionsError(f"There is no basis {basis}.{suggest(basis, names)} The bases are {', '.join(names)}.")


def find_plan(connection: DuckDBPyConnection, typed: str) -> str:
    """The id of the one plan with that id or name, in any case, or with a name that contains it."""
    plans = "(select distinct plan_id, plan_name from core.plans)"
    for condition in (
        "plan_id = $1",
        _IS_ID_OR_NAME,
        "contains(lower(plan_name), lower($1))",
    ):
        found = dict(
            connection.execute(f"select * from {plans} where {condition} order by all", [typed.strip()]).fetchall()
        )
        if len(found) == 1:
            return next(iter(found))
        if found:
            raise PensionsError(f'Several plans match "{typed}". Give one of these ids:\n{_choices(found)}')
    likeness = (
        "greatest(jaro_winkler_similarity(lower($1), lower(plan_id)), jaro_winkler_similarity(lower($1), "
        "lower(plan_name)))"
    )
    near = dict(
        connection.execute(
            f"select * from {plans} where {likeness} > 0.75 order by {likeness} desc, plan_id limit 5", [typed]
        ).fetchall()
    )
    raise PensionsError(
        f'No plan has the id or name "{typed}".'
        + (f" Did you mean:\n{_choices(near)}" if near else " core.plans lists them.")
    )


def _choices(plans: dict[str, str]) -> str:
    return listing([f"  {plan_id}  {name}" for plan_id, name in plans.items()])


def find_table(tables: dict[str, Described], typed: str) -> Described:
    for schema in ("", "marts.", f"{INPUTS}."):
        if table := tables.get(schema + typed.lower()):
            return table
    raise PensionsError(f"There is no table {typed}.{_near_tables(typed, tables)} `pensions query` lists the marts.")


def _near_tables(typed: str, tables: dict[str, Described]) -> str:
    short = {name.split(".")[1]: name for name in tables}
    near = get_close_matches(typed.lower().split(".")[-1], short, n=3)
    return f" Did you mean {' or '.join(short[name] for name in near)}?" if near else ""


def explain_error(connection: DuckDBPyConnection, sql: str, message: str) -> str:
    """DuckDB's message or, for a mistyped table or column, a shorter one with the nearest names."""
    if found := re.search(r'Table with name "?([\w.]+)"? does not exist', message):
        return (
            f"There is no table {found[1]}.{_near_tables(found[1], describe_tables(connection))} `pensions query` "
            f"lists the marts."
        )
    if found := re.search(r'(?:Referenced column|does not have a column named) "([^"]+)"', message):
        tables = [table for name, table in describe_tables(connection).items() if re.search(rf"\b{name}\b", sql, re.I)]
        if near := suggest(found[1].lower(), {column.name for table in tables for column in table.columns}):
            return f"There is no column {found[1]} here.{near}"
    return message
