"""The TOML in which a SQL file declares its table, and in which an expectation is asked for."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import OWN, Column, Expectation, SourceLocation, Table
from pension_warehouse.errors import PensionsError, suggest


class _ColumnFields(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    type: str | None = None
    description: str | None = None
    unit: str | None = None
    min: float | None = None
    max: float | None = None
    values: list[str] | list[int] | None = Field(default=None, min_length=1)
    not_null: bool = False


class _ExpectationFields(BaseModel):
    """Any other field is one of the expectation's own arguments."""

    model_config = ConfigDict(extra="allow", strict=True)

    type: str = Field(pattern=r"^[A-Za-z_]+$")
    name: str | None = Field(default=None, pattern=r"^\w+$")
    description: str | None = None
    severity: Literal["error", "warning"] = "error"


class _TableFields(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    description: str = ""
    grain: str = ""
    key: list[str] = Field(default_factory=list)
    # Accepted, and of no effect: a table's folder gives its subject.
    subject: str = OWN
    never_empty: bool = False
    columns: dict[str, _ColumnFields] = Field(default_factory=dict)
    expect: list[_ExpectationFields] = Field(default_factory=list)


class _ShippedColumnFields(_ColumnFields):
    optional_input: bool = False
    # In a table that inherits: the column that this new one follows. Without it, it comes last.
    after: str | None = None


class _ShippedTableFields(_TableFields):
    columns: dict[str, _ShippedColumnFields] = Field(default_factory=dict)  # type: ignore[assignment]
    # The table whose columns this one has too, in the same order, apart from those in `without`.
    inherits: str | None = None
    without: list[str] = Field(default_factory=list)
    question: str | None = None
    position: int | None = None
    featured: bool = False
    dated_by: str | None = None


Fields = TypeVar("Fields", bound=BaseModel)


@dataclass(frozen=True)
class Declaration:
    """`place` is that of the first line of `text`."""

    text: str
    place: SourceLocation

    def user_table(self, name: str) -> Table:
        fields = self._read(_TableFields)
        return self._table(name, OWN, fields, [self._column(*named) for named in fields.columns.items()])

    def shipped_table(self, name: str, subject: str, table_named: Callable[[str], Table]) -> Table:
        fields = self._read(_ShippedTableFields)
        parents_columns = table_named(fields.inherits).columns if fields.inherits else ()
        columns = {each.name: each for each in parents_columns}
        order = [column_name for column_name in columns if column_name not in fields.without]
        for column_name, given in fields.columns.items():
            if given.after and (given.after not in order or column_name in order):
                place = self._place_of("columns", column_name)
                raise PensionsError(f"{place}: `after` is for a new column, and names one that is declared before it.")
            if column_name not in order:
                order.insert(order.index(given.after) + 1 if given.after else len(order), column_name)
            declared = self._column(column_name, given, columns.get(column_name))
            columns[column_name] = replace(declared, optional_input=given.optional_input)
        table = self._table(name, subject, fields, [columns[column_name] for column_name in order])
        return replace(
            table,
            question=fields.question,
            position=fields.position,
            featured=fields.featured,
            dated_by=fields.dated_by,
        )

    def _table(self, name: str, subject: str, fields: _TableFields, columns: list[Column]) -> Table:
        table = Table(
            name=name,
            description=fields.description,
            grain=fields.grain,
            key=tuple(fields.key),
            subject=subject,
            never_empty=fields.never_empty,
            columns=tuple(columns),
            expectations=tuple(
                _expectation(given, self._place_of("expect", position)) for position, given in enumerate(fields.expect)
            ),
            file=self.place.file,
        )
        return replace(table, expectations=_named_apart(table.expectations))

    def expectation(self, name: str, severity: str) -> Expectation:
        """For a file that holds one expectation. Its folder gives the severity."""
        fields = self._read(_ExpectationFields)
        if "severity" in fields.model_fields_set and fields.severity != severity:
            raise PensionsError(f"{self._place_of('severity')}: the file's folder decides this. Remove the line.")
        return replace(_expectation(fields, self._place_of("type")), name=name, severity=severity)

    def _read(self, model: type[Fields]) -> Fields:
        try:
            return model.model_validate(tomllib.loads(self.text))
        except tomllib.TOMLDecodeError as error:
            cause, _, where = str(error).partition(" (at ")
            line = re.match(r"line (\d+)", where)
            place = self.place.after(int(line[1]) - 1 if line else self.text.rstrip().count("\n"))
            raise PensionsError(f"{place}: the declaration is not valid TOML: {cause}.") from None
        except ValidationError as error:
            first = error.errors()[0]
            path = first["loc"]
            known = (_ColumnFields if path[0] == "columns" and len(path) > 1 else model).model_fields
            cause = {
                "extra_forbidden": f"there is no such field.{suggest(str(path[-1]), known)}",
                "missing": "this must be given.",
                "model_type": 'write it as { type = "money", description = "…" }, or as {} for the glossary\'s.',
            }.get(first["type"], f"{first['input']!r} is not possible. {first['msg'].replace('Input', 'It', 1)}.")
            name = ".".join(part for part in path if isinstance(part, str))
            raise PensionsError(f"{self._place_of(*path)}, field {name}: {cause}") from None

    def _column(self, name: str, given: _ColumnFields, inherited: Column | None = None) -> Column:
        try:
            return column(name, **given.model_dump(include=set(_ColumnFields.model_fields)), inherited=inherited)
        except ValueError as error:
            raise PensionsError(f"{self._place_of('columns', name)}: {error}.") from None

    def _place_of(self, *path: str | int) -> SourceLocation:
        """The line of a field, given the names that lead to it. A number counts the [[expect]] blocks."""
        lines, at = self.text.split("\n"), 0
        for part in path:
            word = "expect" if isinstance(part, int) else re.escape(part)
            pattern = re.compile(rf'(^|[\[{{,.])\s*"?{word}"?\s*[=\].]')
            matches = [number for number in range(at, len(lines)) if pattern.search(lines[number])]
            wanted = part if isinstance(part, int) else 0
            at = matches[wanted] if wanted < len(matches) else at
        return self.place.after(at)


def _expectation(fields: _ExpectationFields, place: SourceLocation) -> Expectation:
    """The type may be written as ExpectColumnToExist or as expect_column_to_exist."""
    arguments: dict[str, Any] = fields.model_extra or {}
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", fields.type).lower()
    stated = ", ".join(f"{name} {value}" for name, value in arguments.items())
    description = words.replace("_", " ").capitalize() + (f": {stated}." if stated else ".")
    return Expectation(
        name=fields.name or words,
        description=fields.description or description,
        type=fields.type,
        arguments=arguments,
        severity=fields.severity,
        place=place,
    )


def _named_apart(expectations: tuple[Expectation, ...]) -> tuple[Expectation, ...]:
    """Several of one type, with no names of their own, are numbered from the second on."""
    names = [expectation.name for expectation in expectations]
    return tuple(
        replace(expectation, name=f"{expectation.name}_{earlier + 1}")
        if (earlier := names[:position].count(expectation.name)) and expectation.name.startswith("expect_")
        else expectation
        for position, expectation in enumerate(expectations)
    )
