"""A data frame in a table's declared types."""

import pandas as pd
import pyarrow as pa

from pension_warehouse.catalog.schema import Table

_ARROW_TYPES = {
    "VARCHAR": pa.large_string(),
    "DOUBLE": pa.float64(),
    "BIGINT": pa.int64(),
    "DATE": pa.date32(),
    "BOOLEAN": pa.bool_(),
    "TIMESTAMP": pa.timestamp("us"),
}


def arrow_schema(table: Table) -> pa.Schema:
    return pa.schema([(column.name, _ARROW_TYPES[str(column.type)]) for column in table.columns])


def to_arrow(table: Table, frame: pd.DataFrame, keep_categories: bool = False) -> pa.Table:
    """A frame in the table's declared types. Columns that it lacks are NULL.

    With `keep_categories`, a categorical column of text holds each text once, and not once for every row.
    """
    schema = arrow_schema(table)
    if unknown := set(frame.columns) - set(schema.names):
        raise LookupError(f"{table.name} does not declare {sorted(unknown)}")
    given = {name: pa.array(values, from_pandas=True) for name, values in frame.items()}

    def values_of(field: pa.Field) -> pa.Array:
        if field.name not in given or given[field.name].null_count == len(frame):
            return pa.nulls(len(frame), field.type)
        values = given[field.name]
        is_kept = keep_categories and pa.types.is_dictionary(values.type) and field.type == _ARROW_TYPES["VARCHAR"]
        return values if is_kept else values.cast(field.type)

    return pa.table(list(map(values_of, schema)), names=schema.names)
