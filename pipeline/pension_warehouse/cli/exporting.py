"""`pensions report`, `export`, `explain` and `dictionary`."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from pension_warehouse import operating_system
from pension_warehouse.catalog.schema import INPUTS
from pension_warehouse.cli.terminal import say, show
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.database import count_rows
from pension_warehouse.warehouse.query.lookup import explain_error, find_plan, find_subject, find_table
from pension_warehouse.warehouse.query.reading import Described, describe_tables, open_release, query_as_table, title_of
from pension_warehouse.workspace import Workspace, write_atomically

# Unless they are asked for by name, longer marts stay out of a workbook, which they would make slow to open.
_LONGEST_UNASKED_SHEET = 50_000


def _expanded(path: Path) -> Path:
    """The shells of Windows leave ~ to the program."""
    return path.expanduser() if path.parts[:1] == ("~",) else path


def _partial(path: Path) -> Path:
    return path.with_name(f".{path.name}.partial")


@contextmanager
def writing(workspace: Workspace, path: Path) -> Iterator[Path]:
    """Somewhere to write, which replaces `path` only once it is complete."""
    path = _expanded(path)
    operating_system.check_names(path)
    operating_system.check_length(path, room=len("..partial"))
    for folder in (workspace.raw, workspace.marts, workspace.state):
        if path.resolve().is_relative_to(folder.resolve()):
            raise PensionsError(f"{folder} is the warehouse's own. Choose another place with --output.")
    if path.is_dir():
        raise PensionsError(f"{path} is a folder. Give --output a file name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial(path)
    try:
        yield partial
        operating_system.replace(partial, path)
    finally:
        with suppress(OSError):
            operating_system.remove(partial)
    show(f"Wrote {path}")


def write_report(
    workspace: Workspace, output: Path | None, countries: list[str], plans: list[str], release: str | None = None
) -> None:
    from pension_warehouse.report.page.document import render_report
    from pension_warehouse.report.page.scope import Scope

    codes = [_country_code(typed) for typed in countries]
    with open_release(workspace, release) as connection:
        plan_ids = [find_plan(connection, typed) for typed in plans]
        homes = connection.execute(
            "select distinct country from core.plans where list_contains(?::text[], plan_id)", [plan_ids]
        )
        scope = Scope(connection, sorted({*codes, *(country for (country,) in homes.fetchall())}), plan_ids)
        with writing(workspace, output or workspace.home / "report.html") as path:
            path.write_text(render_report(scope), encoding="utf-8")


def write_brief(workspace: Workspace, output: Path | None, country: str, release: str | None) -> None:
    from pension_warehouse.report.page.document import render_brief
    from pension_warehouse.report.page.scope import Scope

    code = _country_code(country)
    with open_release(workspace, release) as connection:
        brief = render_brief(Scope(connection, [code], []))
    with writing(workspace, output or workspace.home / f"brief-{code}.html") as path:
        path.write_text(brief, encoding="utf-8")


def _country_code(typed: str) -> str:
    from pension_warehouse.sources.cells.numbers import Unreadable
    from pension_warehouse.sources.cells.places import parse_country

    try:
        return parse_country(typed)
    except Unreadable as error:
        raise PensionsError(f'"{typed}" {error}.') from None


def export_marts(
    workspace: Workspace,
    names: list[str],
    kind: str | None,
    output: Path | None,
    sql: str | None = None,
    release: str | None = None,
) -> None:
    from pension_warehouse.report import export

    if sql is not None and names:
        raise PensionsError(f"Give either --sql or the names of marts, and not both. {names[0]} was taken for a name.")
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    is_file = suffix in ("csv", "parquet", "xlsx")
    if is_file and kind not in (None, suffix):
        raise PensionsError(f"--format {kind} does not fit {output}. Change one of them.")
    kind = suffix if is_file else kind or "csv"
    folder = output or workspace.home / "exports"

    def place_of(name: str) -> Path:
        return _expanded(folder if is_file else folder / f"{name}.{kind}")

    with open_release(workspace, release) as connection:
        say(f"Exporting from {title_of(connection)}")
        if sql is not None:
            tables = [_result_of(connection, sql, _partial(place_of("query")))]
        else:
            tables = _chosen_tables(connection, names, is_workbook=kind == "xlsx")
        if kind == "xlsx":
            with writing(workspace, place_of("marts" if sql is None else "query")) as path:
                export.export_workbook(connection, tables, path)
            return
        if is_file and len(tables) > 1:
            raise PensionsError(f"{output} can hold one table. Name just one, or give --output a folder.")
        for table in tables:
            file = place_of(_file_name(table.name))
            with writing(workspace, file) as path:
                (export.export_csv if kind == "csv" else export.export_parquet)(connection, table, path)
            if kind == "csv":
                description = export.describe_csv(connection, table, file.name)
                write_atomically(file.with_name(f"{file.name}-metadata.json"), description.encode())


def _result_of(connection: duckdb.DuckDBPyConnection, sql: str, output: Path) -> Described:
    try:
        with operating_system.ending_at_once_on_ctrl_c():
            return query_as_table(connection, sql, output)
    except duckdb.Error as error:
        raise PensionsError(explain_error(connection, sql, str(error))) from None


def _chosen_tables(connection: duckdb.DuckDBPyConnection, names: list[str], is_workbook: bool) -> list[Described]:
    known = describe_tables(connection)
    if names:
        return list({table.name: table for table in (find_table(known, name) for name in names)}.values())
    marts = [table for name, table in known.items() if name.startswith("marts.")]
    long = [mart.name for mart in marts if is_workbook and count_rows(connection, mart.name) > _LONGEST_UNASKED_SHEET]
    if long:
        say(f"Left out for their length, unless you name them: {', '.join(long)}")
    return [mart for mart in marts if mart.name not in long]


def _file_name(table_name: str) -> str:
    """One of the user's own tables keeps its schema, since a mart may have the same name."""
    return table_name if table_name.startswith(f"{INPUTS}.") else table_name.partition(".")[2]


def print_explanation(
    workspace: Workspace, typed: str, when: str | None, basis: str | None, release: str | None = None
) -> None:
    from pension_warehouse.report.explain_country import explain_country
    from pension_warehouse.report.explanation import explain_plan

    with open_release(workspace, release) as connection:
        subject = find_subject(connection, typed, is_dated=when is not None)
        if subject.kind == "country":
            lines = explain_country(connection, subject.key, basis)
        else:
            lines = explain_plan(connection, subject.key, when, basis)
        show("\n".join(lines))


def print_dictionary(workspace: Workspace, release: str | None = None) -> None:
    from pension_warehouse.report.dictionary import workspace_dictionary

    show(workspace_dictionary(workspace, release))
