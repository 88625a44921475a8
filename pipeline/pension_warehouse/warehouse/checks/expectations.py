"""From a declaration to Great Expectations' terms: the columns that an expectation needs, and its arguments."""

import re
from dataclasses import replace

from pension_warehouse.catalog.schema import Expectation, Table
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.warehouse.checks.column_types import in_type_of

_NAME_A_COLUMN = ("column", "column_A", "column_B", "column_list")
_ON_THE_SHAPE = ("expectcolumntoexist", "expecttablecolumn")
# The library runs these only through SQLAlchemy, which cannot drive DuckDB.
_NEED_A_DATABASE = (
    "unexpectedrowsexpectation",
    "expectqueryresultstomatchcomparison",
    "expecttablerowcounttoequalothertable",
)


def columns_needed(expectation: Expectation, table: Table) -> list[str]:
    """Refuses a column that the table lacks. An expectation on the table's shape, or with a condition, needs all."""
    given = [expectation.arguments[name] for name in _NAME_A_COLUMN if name in expectation.arguments]
    named = [str(name) for each in given for name in (each if isinstance(each, list) else [each])]
    if plain_name(expectation.type).startswith(_ON_THE_SHAPE):
        return table.column_names
    if plain_name(expectation.type).startswith("expecttablerowcount") and "row_condition" not in expectation.arguments:
        return table.column_names[:1]
    if absent := [name for name in named if name not in table.column_names]:
        raise PensionsError(
            f"{expectation.place}: {table.name} has no column {absent[0]}.{suggest(absent[0], table.column_names)}"
        )
    return named if named and "row_condition" not in expectation.arguments else table.column_names


def for_a_data_frame(expectation: Expectation) -> Expectation:
    """The library has LIKE patterns only for databases, so they become the regular expressions that mean the same."""
    name = plain_name(expectation.type)
    if name in _NEED_A_DATABASE:
        raise PensionsError(
            f"{expectation.place}: {expectation.type} takes SQL. Write it as a rule instead: a select that gives the "
            "offending rows, in sql/checks/TABLE/NAME.sql."
        )
    if "likepattern" not in name:
        return expectation
    arguments = dict(expectation.arguments)
    if "like_pattern" in arguments:
        arguments["regex"] = _as_regex(arguments.pop("like_pattern"))
    if isinstance(arguments.get("like_pattern_list"), list):
        arguments["regex_list"] = list(map(_as_regex, arguments.pop("like_pattern_list")))
    return replace(expectation, type=name.replace("likepattern", "regex"), arguments=arguments)


def in_the_columns_type(expectation: Expectation, table: Table) -> Expectation:
    column = next((each for each in table.columns if each.name == expectation.arguments.get("column")), None)
    if column is None:
        return expectation
    # Other bounds are on something else, such as a length or a count.
    has_value_bounds = plain_name(expectation.type).removeprefix("expectcolumn").startswith(("valuesto", "min", "max"))
    converted = {
        name: in_type_of(column, value, expectation.place)
        for name, value in expectation.arguments.items()
        if name == "value_set" or (has_value_bounds and name in ("min_value", "max_value"))
    }
    return replace(expectation, arguments=expectation.arguments | converted)


def plain_name(type_name: str) -> str:
    return type_name.replace("_", "").lower()


def _as_regex(pattern: object) -> str:
    return "(?s)^" + re.escape(str(pattern)).replace("%", ".*").replace("_", ".") + "$"
