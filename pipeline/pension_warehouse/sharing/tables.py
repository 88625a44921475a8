"""A DuckDB table as PostgreSQL can hold it: its names, its types, and the SQL that gives its values."""

import hashlib
import re
from typing import NamedTuple

from pension_warehouse.warehouse.database import identifier
from pension_warehouse.warehouse.query.reading import Described, DescribedColumn

_LONGEST_NAME_IN_BYTES = 63
_SYSTEM_COLUMNS = ("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid")
# PostgreSQL's text cannot hold the character NUL, so it gets the symbol for one.
_FOR_NUL = "␀"
# Each is spelt as PostgreSQL's format_type spells it, to be compared with what is there.
_TYPES = {
    "BOOLEAN": "boolean",
    **dict.fromkeys(["TINYINT", "UTINYINT", "SMALLINT"], "smallint"),
    **dict.fromkeys(["USMALLINT", "INTEGER"], "integer"),
    **dict.fromkeys(["UINTEGER", "BIGINT"], "bigint"),
    **dict.fromkeys(["UBIGINT", "HUGEINT", "UHUGEINT", "BIGNUM"], "numeric"),
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "DATE": "date",
    "TIME": "time without time zone",
    "TIME WITH TIME ZONE": "time with time zone",
    **dict.fromkeys(["TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS"], "timestamp without time zone"),
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
    "INTERVAL": "interval",
    "UUID": "uuid",
    "BLOB": "bytea",
}
# Any other type travels as text, for the server to read. Versions of the driver have silently changed decimals.
_SENT_AS_THEY_ARE = ("BOOLEAN", "INTEGER", "BIGINT", "DOUBLE")
_LIST = re.compile(r"(?P<element>.*)\[\d*\]", re.DOTALL)
_NESTED = re.compile(r"(STRUCT|TUPLE|MAP|UNION)\(.*|JSON|VARIANT|.*\]", re.DOTALL)


class SharedColumn(NamedTuple):
    name: str
    type: str
    comment: str
    # An expression in DuckDB, and the type in PostgreSQL of what it gives.
    value: str
    sent_as: str


class SharedTable(NamedTuple):
    name: str
    comment: str
    columns: list[SharedColumn]
    # What follows `from` in DuckDB.
    relation: str


def shared_table(described: Described, relation: str) -> SharedTable:
    name = described.name.rpartition(".")[2]
    return SharedTable(_name(name), _comment(name, described.comment), list(map(_column, described.columns)), relation)


def _name(name: str) -> str:
    """PostgreSQL would cut a long name short, perhaps to another's. A checksum keeps them apart, in every release."""
    encoded = name.replace("\0", _FOR_NUL).encode()
    if len(encoded) <= _LONGEST_NAME_IN_BYTES and name not in _SYSTEM_COLUMNS:
        return encoded.decode()
    ending = f"_{hashlib.sha256(encoded).hexdigest()[:8]}"
    return encoded[: _LONGEST_NAME_IN_BYTES - len(ending)].decode(errors="ignore") + ending


def _comment(name: str, comment: str) -> str:
    full_name = "" if _name(name) == name else f" Its name in the warehouse is {name}."
    return (comment + full_name).strip().replace("\0", _FOR_NUL)


def _column(column: DescribedColumn) -> SharedColumn:
    name, comment, value = _name(column.name), _comment(column.name, column.comment), identifier(column.name)
    if column.type in _SENT_AS_THEY_ARE:
        return SharedColumn(name, _TYPES[column.type], comment, value, sent_as=_TYPES[column.type])
    listed = _LIST.fullmatch(column.type)
    if listed and not _NESTED.fullmatch(listed["element"]):
        postgres_type, text = f"{_plain_type(listed['element'])}[]", _array_text(value, listed["element"])
    elif _NESTED.fullmatch(column.type):
        postgres_type, text = "jsonb", _json_text(value)
    else:
        postgres_type, text = _plain_type(column.type), _plain_text(value, column.type)
    return SharedColumn(name, postgres_type, comment, text, sent_as="text")


def _plain_type(duckdb_type: str) -> str:
    if duckdb_type.startswith("DECIMAL("):
        return duckdb_type.replace("DECIMAL", "numeric").replace(" ", "")
    return _TYPES.get(duckdb_type, "text")


def _plain_text(value: str, duckdb_type: str) -> str:
    if duckdb_type == "BLOB":
        return rf"('\x' || hex({value}))"
    return f"replace({value}::varchar, chr(0), '{_FOR_NUL}')"


def _array_text(value: str, element_type: str) -> str:
    """Such as {"a","b \\"c\\"",NULL}."""
    escaped = rf"""replace(replace({_plain_text("element", element_type)}, '\', '\\'), '"', '\"')"""
    elements = f"""list_transform({value}, lambda element: coalesce('"' || {escaped} || '"', 'NULL'))"""
    return f"case when len({value}) = 0 then '{{}}' else '{{' || array_to_string({elements}, ',') || '}}' end"


def _json_text(value: str) -> str:
    """DuckDB's JSON, less the two things that PostgreSQL refuses in it: NUL, and a bare NaN or Infinity."""
    # With backslashes and quotation marks in strings spelt by number, each one that is left is JSON's own.
    text = rf"""replace(replace(to_json({value})::varchar, '\\', '\u005c'), '\"', '\u0022')"""
    text = rf"replace({text}, '\u0000', '{_FOR_NUL}')"
    # So the odd pieces between quotation marks lie outside strings.
    quoted = r"""if(place % 2 = 1, regexp_replace(piece, '-?(nan|inf(inity)?)', '"\0"', 'gi'), piece)"""
    return f"""array_to_string(list_transform(string_split({text}, '"'), lambda piece, place: {quoted}), '"')"""
