"""The data dictionary as Markdown. `make docs` runs this module."""

from dataclasses import replace

from pension_warehouse.catalog.questions import group_marts
from pension_warehouse.catalog.schema import INPUTS, OWN, SUBJECTS, Column, Expectation, Table
from pension_warehouse.warehouse.checks.results import TableResult
from pension_warehouse.warehouse.graph.loader import Catalog, package_catalog
from pension_warehouse.warehouse.query.reading import Described, describe_tables, open_release
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.warehouse.releases.names import kept_release
from pension_warehouse.workspace import Workspace

_OTHER_SCHEMAS = {
    "core": "What was loaded?",
    "meta": "Where did a release come from?",
    "models": "What are the working steps?",
}
_INTRODUCTION = """# Data dictionary

<!-- Written from the tables' declarations, by `make docs` or `pensions dictionary`. Do not edit. -->

Which table answers my question, and what do its columns mean? The index groups the tables by question, and the first
under each is the one to open first. Every table's columns and checks follow the index.

| Schema | Holds | In later versions |
|---|---|---|
| `marts` | Results | Columns and types are kept |
| `core` | The inputs, in common units | Columns and types are kept |
| `meta` | The files, settings and checks behind the release | Columns and types are kept |
| `models` | Working steps, published so that a number can be traced | May change |

An unknown figure is NULL, never 0. Every table is checked for a unique key, required values, ranges and finite numbers;
further checks are listed with it.

## Index"""


def data_dictionary(catalog: Catalog) -> str:
    groups = _tables_by_question(catalog)
    index = [_index(question, tables) for question, tables in groups.items()]
    pages = [_page(table, catalog) for tables in groups.values() for table in tables]
    return "\n".join([_INTRODUCTION, *index, *pages])


def _tables_by_question(catalog: Catalog) -> dict[str, list[Table]]:
    groups = {
        question: [catalog.tables[name] for name in names]
        for question, names in group_marts(catalog.tables, catalog.tables).items()
    }
    in_order = sorted(catalog.tables.values(), key=lambda table: (list(SUBJECTS).index(table.subject), table.name))
    for schema, question in _OTHER_SCHEMAS.items():
        groups[question] = [table for table in in_order if table.schema == schema]
    return groups


def _index(question: str, tables: list[Table]) -> str:
    lines = ["", f"### {question}", "", "| Table | Holds | One row per |", "|---|---|---|"]
    for table in tables:
        link = f"[`{table.name}`](#{table.name.replace('.', '')})"
        lines.append(f"| {link} | {_cell(table.description)} | {_cell(table.grain)} |")
    return "\n".join(lines)


def workspace_dictionary(workspace: Workspace, wanted: str | None = None) -> str:
    """The analyst's marts and checks are those of the release, by default the published one, and not of sql/ now."""
    ours, archive = package_catalog(), Archive(workspace)
    release = archive.published() if wanted is None else kept_release(archive, wanted)
    catalog = replace(ours, tables=dict(ours.tables), user_checks={})
    if release is None:
        return data_dictionary(catalog)
    with open_release(workspace, wanted) as connection:
        published = describe_tables(connection)
    files = {file.lower(): file for file in release.own_sql}
    for built in map(TableResult.from_dict, release.tables.values()):
        is_input = built.name.startswith(f"{INPUTS}.")
        file = workspace.settings_file.name if is_input else files.get(f"sql/{built.name.replace('.', '/')}.sql")
        if file and built.name in published:
            catalog.tables[built.name] = _as_published(published[built.name], built.grain, file)
        catalog.user_checks[built.name] = [
            Expectation(outcome.check_name, outcome.description, type="", severity=outcome.severity)
            for outcome in built.outcomes
            if outcome.is_own or (file and outcome.kind == "expectation")
        ]
    return data_dictionary(catalog)


def _as_published(mart: Described, grain: str, file: str) -> Table:
    columns = tuple(Column(each.name, each.type, each.comment) for each in mart.columns)
    table = Table(name=mart.name, description="", grain=grain, subject=OWN, columns=columns, file=file)
    return replace(table, description=mart.comment.removesuffix(table.comment))


def _page(table: Table, catalog: Catalog) -> str:
    lines = ["", f"## {table.name}", "", f"{_cell(table.comment)} Defined in `{table.file}`.", ""]
    lines += ["| Column | Type | Meaning |", "|---|---|---|"]
    lines += [f"| `{_cell(each.name)}` | {each.type or ''} | {_cell(each.comment)} |" for each in table.columns]
    checks = [
        f"- {'Check' if check.severity == 'error' else 'Warning'}: {_cell(check.description)}"
        for check in catalog.checks_of(table.name)
    ]
    return "\n".join(lines + ([""] if checks else []) + checks)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|").replace("<", "&lt;")


if __name__ == "__main__":
    print(data_dictionary(package_catalog()))
