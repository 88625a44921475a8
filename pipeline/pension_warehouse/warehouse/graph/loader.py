"""The one loader of tables: ours from the package, and then the analyst's from the workspace's sql/."""

import importlib
import pkgutil
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import PurePosixPath

from pension_warehouse import models
from pension_warehouse.catalog.declarations import Declaration
from pension_warehouse.catalog.glossary import GLOSSARY_FILE
from pension_warehouse.catalog.input_tables import how_to_load, input_tables
from pension_warehouse.catalog.questions import QUESTIONS
from pension_warehouse.catalog.schema import OWN, SUBJECTS, Expectation, Query, Rule, SourceLocation, Table
from pension_warehouse.catalog.sql_files import SEVERITY, read_rule, read_table, shipped_table
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.models.model import Model
from pension_warehouse.settings.inputs import Inputs
from pension_warehouse.warehouse.graph import meta_tables
from pension_warehouse.warehouse.graph.user_sql import UserSql, files_below, is_shipped
from pension_warehouse.warehouse.graph.written_macros import written_macros
from pension_warehouse.workspace import SQL, decode_text

_MACRO = re.compile(r"create macro (?P<name>\w+\.\w+)\(.*?\) as\s+(?P<is_table>table\s)?(?P<body>.*)", re.DOTALL)
_TABLE_FILE = re.compile(r"(raw|core|models|marts|meta)\.\w+\.sql")
_PLAIN_NAME = re.compile(r"[a-z][a-z0-9_]{0,62}")


@dataclass(frozen=True)
class Macro:
    statement: Query
    # Its body as a select, which tells what it reads.
    body: Query


@dataclass(frozen=True)
class Catalog:
    tables: dict[str, Table] = field(default_factory=dict)
    macros: dict[str, Macro] = field(default_factory=dict)
    # By the name of each table that it makes.
    models: dict[str, Model] = field(default_factory=dict)
    # By table. They run once every table is built, so they may read any, and adding one builds nothing again.
    user_checks: dict[str, list[Rule | Expectation]] = field(default_factory=dict)

    @property
    def marts(self) -> dict[str, Table]:
        return {name: table for name, table in self.tables.items() if table.schema == "marts"}

    def checks_of(self, name: str) -> list[Rule | Expectation]:
        """Every rule and named expectation on a table, ours and the analyst's."""
        return [*self.tables[name].rules, *self.tables[name].expectations, *self.user_checks.get(name, [])]

    def without_user_checks(self) -> "Catalog":
        """No check changes a table, and an expectation's row_condition can run any Python code."""
        tables = {
            name: replace(table, expectations=()) if table.is_user_defined else table
            for name, table in self.tables.items()
        }
        return replace(self, tables=tables, user_checks={})

    def add(self, table: Table) -> None:
        earlier = self.tables.get(table.name)
        if table.name in self.macros or (table.is_user_defined and earlier and not earlier.is_user_defined):
            raise PensionsError(
                f"{table.file}, line 1: {table.name} is one of the warehouse's own names, and cannot be replaced. "
                f"Rename the file, for example to my_{table.short_name}.sql."
            )
        if earlier:
            raise PensionsError(f"{table.file}: {table.name} is defined in {earlier.file} too.")
        self.tables[table.name] = table


@cache
def package_catalog() -> Catalog:
    catalog = Catalog()
    for path in files_below(SQL):
        if path == GLOSSARY_FILE or not is_shipped(path):
            continue
        file = f"sql/{path.relative_to(SQL).as_posix()}"
        folder = path.parent.relative_to(SQL).as_posix()
        if path.suffix == ".sql" and path.parent.name == "macros":
            _add_macro(catalog, file, path.read_text(encoding="utf-8"))
        elif folder in SUBJECTS and _TABLE_FILE.fullmatch(path.name):
            catalog.add(shipped_table(path.stem))
        else:
            raise PensionsError(
                f"{file} defines no table or macro. A table goes in sql/SUBJECT/SCHEMA.NAME.sql, and a macro in a "
                "folder named macros. Move any other file out of the package's sql/."
            )
    for signature, body in written_macros().items():
        _add_macro(catalog, f"{signature.partition('(')[0]}.sql", f"create macro models.{signature} as {body}")
    for model in _models():
        for table in model.makes:
            catalog.add(_defined_in(model.function.__module__, table))
            catalog.models[table.name] = model
    for table in meta_tables.TABLES:
        catalog.add(_defined_in(meta_tables.__name__, table))
    for table in catalog.tables.values():
        _require_whole_declaration(table)
    _refuse_repeated_names(catalog)
    return catalog


def load_catalog(user_sql: UserSql, inputs: Inputs, file_names: Iterable[str]) -> Catalog:
    """`inputs` is the mappings, and `file_names` the files that are read, below data/raw."""
    ours = package_catalog()
    catalog = replace(
        ours, tables=ours.tables | {table.name: table for table in input_tables(inputs, file_names)}, user_checks={}
    )
    texts = {PurePosixPath(file): decode_text(content, file) for file, content in user_sql.files.items()}
    marts = [path for path in texts if path.parent.parent.name == "sql"]
    for path in marts:
        table = read_table(f"marts.{_name_of(path)}", str(path), texts.pop(path))
        catalog.add(replace(table, rules=()))
        if table.rules:
            catalog.user_checks[table.name] = list(table.rules)
    for path, text in texts.items():
        name, severity = _name_of(path), SEVERITY[path.parent.parent.name.lower().removesuffix("s")]
        checked = _table_checked(catalog, path)
        # A new version may bring a check of that name, and must not stop the workspace's refreshes for it.
        if checked in ours.tables and name in {check.name for check in ours.checks_of(checked)}:
            name = f"own_{name}"
        catalog.user_checks.setdefault(checked, []).append(
            Declaration(text, SourceLocation(str(path), 1)).expectation(name, severity)
            if path.suffix.lower() == ".toml"
            else read_rule(name, severity, str(path), text)
        )
    _refuse_repeated_names(catalog)
    return catalog


def _add_macro(catalog: Catalog, file: str, text: str) -> None:
    found = _MACRO.search(text)
    if not found or found["name"].partition(".")[2] != PurePosixPath(file).stem:
        raise PensionsError(f"{file}: a macro's file holds one `create macro`, with the file's name.")
    if found["name"] in catalog.macros:
        raise PensionsError(
            f"{file}: {found['name']} is defined in {catalog.macros[found['name']].body.place.file} too."
        )
    body = found["body"] if found["is_table"] else f"select {found['body']}"
    body_line = text.count("\n", 0, found.start("body")) + 1
    catalog.macros[found["name"]] = Macro(
        Query(text, SourceLocation(file, 1)), Query(body, SourceLocation(file, body_line))
    )


def _models() -> Iterator[Model]:
    for found in pkgutil.walk_packages(models.__path__, f"{models.__name__}."):
        members = vars(importlib.import_module(found.name)).values()
        yield from (each for each in members if isinstance(each, Model) and each.function.__module__ == found.name)


def _defined_in(module: str, table: Table) -> Table:
    place = SourceLocation(f"pipeline/{module.replace('.', '/')}.py")
    return replace(
        table,
        file=place.file,
        rules=tuple(replace(rule, query=replace(rule.query, place=place)) for rule in table.rules),
        expectations=tuple(replace(expectation, place=place) for expectation in table.expectations),
    )


def _require_whole_declaration(table: Table) -> None:
    """Ours say everything that an analyst's may leave out."""
    names, questions = table.column_names, [key for key in QUESTIONS if key != OWN]
    lacks_question = table.schema == "marts" and table.question not in questions
    faults = [
        *(["give it a grain and columns"] if not (table.grain and names) else []),
        *(
            [f"give it a subject: {', '.join(SUBJECTS)}"]
            if table.subject not in SUBJECTS or table.is_user_defined
            else []
        ),
        *(
            f"give {each.name} a type and a description"
            for each in table.columns
            if not (each.type and each.description)
        ),
        *([f"give it a question: {', '.join(questions)}"] if lacks_question else []),
        *([f"declare {table.dated_by}, by which it is dated"] if table.dated_by not in (None, *names) else []),
        *(f"declare {name} once" for name in names if names.count(name) > 1),
        *(f"declare the key's column {name}" for name in table.key if name not in names),
    ]
    if faults:
        raise PensionsError(f"{table.file}: {table.name} is not fully declared: {faults[0]}.")


def _refuse_repeated_names(catalog: Catalog) -> None:
    for table in catalog.tables:
        first: dict[str, SourceLocation] = {}
        for check in catalog.checks_of(table):
            if check.name in first:
                raise PensionsError(
                    f"{check.place}: {table} already has a check named {check.name}, in {first[check.name]}. "
                    "Rename one of them."
                )
            first[check.name] = check.place


def _name_of(path: PurePosixPath) -> str:
    name = path.stem.lower()
    if not _PLAIN_NAME.fullmatch(name):
        plain = re.sub(r"[^a-z0-9]+", "_", name).strip("_")
        raise PensionsError(
            f"{path}: a name starts with a letter, and has up to 63 plain letters, digits and underscores. "
            f"Rename the file, for example to {plain if _PLAIN_NAME.fullmatch(plain) else 'my_name'}{path.suffix}."
        )
    return name


def _table_checked(catalog: Catalog, path: PurePosixPath) -> str:
    """The folder's name. That of a mart needs no schema."""
    folder = path.parent.name.lower()
    name = folder if "." in folder else f"marts.{folder}"
    if name in meta_tables.MADE_LAST:
        raise PensionsError(f"{path}: {name} is written after all checks have run, so it cannot have one.")
    if name not in catalog.tables:
        advice = suggest(name, catalog.tables) + how_to_load(name)
        raise PensionsError(f"{path}: its folder names the table to check, and there is no {name}.{advice}")
    return name
