"""The tables in which a build describes itself: its settings, number, columns and checks."""

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import AUDIT, Table

SETTINGS = Table(
    name="meta.settings",
    description="The settings behind this release, defaults included.",
    grain="setting",
    key=("setting",),
    subject="meta",
    never_empty=True,
    columns=(
        column("setting", type="text", not_null=True, description="The setting's dotted name."),
        column("value", type="text", description="The setting's value, as JSON."),
    ),
)


RELEASE = Table(
    name="meta.release",
    description="Which release this file is.",
    grain="release",
    key=("release",),
    subject="meta",
    never_empty=True,
    columns=(
        column("release", type="integer", min=1, not_null=True, description="The release's number."),
        column("built_at", type="timestamp", description="When the release was built, in UTC."),
        column("format_version", type="integer", description="The version of the file's layout."),
        column("code_version", type="text", description="The version of Pension Warehouse."),
        column("code_sha256", type="text", description="A checksum of the code, SQL and libraries' versions."),
        column("what_if", type="text", description="A what-if's name, and then `release` is the one that it varies."),
        column("is_reproduction", type="boolean", description="True if it was built again from an archive."),
    ),
)


COLUMNS = Table(
    name="meta.columns",
    description="The data dictionary of this release, your own marts included.",
    grain="published table and column",
    key=("table_name", "column_name"),
    subject=AUDIT,
    never_empty=True,
    columns=(
        column("table_name", type="text", not_null=True, description="The table, with its schema."),
        column("column_name", type="text", not_null=True, description="The column's name."),
        column("position", type="integer", min=1, description="The column's place in its table, from 1."),
        column("type", type="text", not_null=True, description="The column's type in DuckDB."),
        column("description", type="text", description="What the column means; NULL if its mart does not say."),
        column("unit", type="text", description="The unit of the column's numbers."),
        column("defined_in", type="text", description="The file that defines the table."),
    ),
)


CHECKS = Table(
    name="meta.checks",
    description="The result of every check on every other table.",
    grain="table and check",
    key=("table_name", "check_name"),
    subject=AUDIT,
    never_empty=True,
    columns=(
        column("table_name", type="text", not_null=True, description="The table checked."),
        column("check_name", type="text", not_null=True, description="The check's name."),
        column("description", type="text", description="What the check expects."),
        column("severity", type="text", values=["error", "warning"], description="An `error` stops publication."),
        column("passed", type="boolean", description="True if the table meets the check."),
        column("failing_rows", type="integer", min=0, description="Rows that offend; NULL if the whole table does."),
        column("detail", type="text", description="The first few offending rows. For a figure in doubt, every line."),
        column(
            "kind",
            type="text",
            values=["rule", "expectation", "column"],
            description="A rule in SQL, an expectation asked for by name, or a check of a key, range or NULL.",
        ),
        column("defined_in", type="text", description="The file that defines the check, and its line."),
    ),
)


TABLES = (SETTINGS, RELEASE, COLUMNS, CHECKS)
# These describe every other table, so they are made last and no query can read them.
MADE_LAST = (COLUMNS.name, CHECKS.name)
