"""How to read particular files: the `inputs` section, which maps a path or pattern to its mappings."""

import codecs
import re
from datetime import date
from fnmatch import fnmatchcase
from typing import Annotated, Literal

from pydantic import BeforeValidator, ConfigDict, Field, field_validator, model_validator

from pension_warehouse.settings.section import Section, setting

Kind = Literal["plans", "cash_flows", "members", "rates", "life_table", "series", "corrections", "decrements", "table"]
Scale = Literal[
    "units",
    "thousands",
    "tens of thousands",
    "lakhs",
    "millions",
    "crores",
    "hundreds of millions",
    "billions",
    "trillions",
]
Period = Literal["year", "quarter", "month", "fortnight", "week"]


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _as_text(value: object) -> object:
    """A value as a cell would hold it. Anything else is left for the validator to refuse."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | date) else value


Cell = Annotated[str | float, BeforeValidator(_as_text)]
Cells = Annotated[list[Cell], BeforeValidator(_as_list), Field(min_length=1)]
Headers = Annotated[list[Annotated[str, BeforeValidator(_as_text)]], BeforeValidator(_as_list), Field(min_length=1)]


class InputMapping(Section):
    """A [mapping](../how-to/load-a-table.md) says how to read the files below `data/raw` that match NAME.

    `sheet`, `encoding`, `decimal_mark`, `date_order` and `skip` also work on a publisher's file. A list of one value
    needs no brackets.

    ```toml
    [inputs."states/*.xlsx"]
    kind = "plans"
    columns = { plan_id = ["state", "plan"], valuation_date = "year", liability = "aal", discount_rate = "dr" }
    values = { country = "USA", currency = "USD" }
    year_ends = "06-30"
    scale = "millions"
    only = { year = [2020, 2021] }
    except = { state = "Total" }
    sheet = "Plans"
    ```
    """

    model_config = ConfigDict(serialize_by_alias=True)

    kind: Kind | None = setting(
        None,
        "What the file holds. Default: the kind whose columns it has. `table` is any table at all, for your own marts.",
    )
    name: str | None = setting(
        None, "For the kind `table`: it is published as `inputs.NAME`. Default: the file's name, in lower case."
    )
    columns: dict[str, Headers] = Field(
        default_factory=dict,
        description="Our name on the left, the file's on the right. A list of the file's columns joins their "
        "values, with ` / ` between. Where a header is blank or repeated, give the column's letter, such as `A`. A "
        "header of that name always wins.",
    )
    across: dict[str, Headers] = Field(
        default_factory=dict,
        description="For [a wide table](../how-to/load-a-table.md#wide-tables): on the left, the column of ours that "
        "the headers give, such as `period`; on the right, the one that their cells give, such as `value`. If several "
        "blocks of columns could, name one under `columns`, by its heading or its letters, such as `D:I`.",
    )
    values: dict[str, Cell] = Field(
        default_factory=dict,
        description="One value for all rows, for a column that the file lacks. If the file has that column, it is "
        "overridden, with a warning.",
    )
    year_ends: str | None = setting(
        None,
        "The month and day on which the year ends, where a date is given as `2024`, `FY2024`, `FY24` or `2023/24`. "
        "All four mean the year that ends in 2024.",
    )
    scale: Scale | None = setting(
        None, "For every amount. It overrules [a title or header](../reference/inputs.md#scales)."
    )
    amounts_per: Period | dict[str, Period] | None = setting(
        None,
        "The period that [salaries, pensions and a plan's flows](../reference/inputs.md#monthly-amounts) are for, "
        'unless a header says a year. Or give it by column, as in `{ pension = "month" }`.',
    )
    bad_rows: Literal["stop", "reject"] = setting(
        "stop", "`reject` sets a bad row aside with a warning. A plan that appears twice still stops."
    )
    only: dict[str, Cells] = Field(
        default_factory=dict,
        description="Keep the rows that have a listed value in every column named. It uses the file's own column "
        "names.",
    )
    excluded: dict[str, Cells] = Field(
        default_factory=dict,
        alias="except",
        description="Leave out the rows that have a listed value in any column named. A value that no row has "
        "raises a warning.",
    )
    sheet: str | None = setting(None, "Read this sheet alone. Default: every sheet that fits.")
    encoding: str | None = setting(None, 'Such as `"cp1250"`, where the file cannot show it.')
    decimal_mark: Literal[".", ","] | None = setting(None, "Where the file cannot show it.")
    date_order: Literal["day_first", "month_first"] | None = setting(None, "Where the file cannot show it.")
    skip: bool = setting(False, "Leave the file out.")

    @field_validator("kind", mode="before")
    @classmethod
    def _spell_kind(cls, kind: object) -> object:
        return kind.lower().replace(" ", "_").replace("tables", "table") if isinstance(kind, str) else kind

    @field_validator("year_ends")
    @classmethod
    def _is_a_day_of_every_year(cls, day: str | None) -> str | None:
        try:
            if day is not None:
                date.fromisoformat(f"2001-{day}")
        except ValueError:
            raise ValueError(f'"{day}" is not a day of every year. Write the month and day, such as "06-30"') from None
        return day

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "".encode(codecs.lookup(name).name)
        except (LookupError, ValueError):
            raise ValueError(f'"{name}" is not an encoding. Write one such as "utf-8", "cp1252" or "gbk"') from None
        return name

    @model_validator(mode="after")
    def _gives_each_column_once(self) -> "InputMapping":
        if both := sorted(self.columns.keys() & self.values.keys()):
            raise ValueError(f"{both[0]} is under both columns and values. Keep one")
        if len(self.across) > 1:
            raise ValueError('across has more than one entry. Write one, such as { period = "value" }')
        if both := sorted({*self.names_across} & {*self.values} | {*self.across} & {*self.columns}):
            raise ValueError(f"{both[0]} is under across, and under columns or values too. Keep one")
        return self

    @model_validator(mode="after")
    def _names_only_a_table(self) -> "InputMapping":
        if self.name is not None and self.kind != "table":
            raise ValueError('name is only for a table of your own. Add kind = "table", or remove it')
        if self.name is not None and not re.fullmatch(r"[a-z][a-z0-9_]{0,59}", self.name):
            raise ValueError(
                f'"{self.name}" cannot name a table. Write lower-case letters, digits and _, starting with a letter'
            )
        return self

    @property
    def names_with_periods(self) -> list[str]:
        return list(self.amounts_per) if isinstance(self.amounts_per, dict) else []

    @property
    def names_across(self) -> list[str]:
        """The column that a wide table's headers give, and then those that its cells give."""
        return [name for heading, cells in self.across.items() for name in (heading, *cells)]

    @property
    def is_for_own_table(self) -> bool:
        """False if it holds only what can help with a publisher's file too: a sheet, an encoding, a spelling."""
        chooses = (self.columns, self.across, self.values, self.only, self.excluded)
        return any((self.kind, self.year_ends, self.scale, self.amounts_per, *chooses))


# A workbook may need a mapping for each of its sheets.
Inputs = dict[str, Annotated[list[InputMapping], BeforeValidator(_as_list), Field(min_length=1)]]


def _matches(name: str, pattern: str) -> bool:
    path = pattern.replace("\\", "/").removeprefix("data/raw/")
    return name == path or fnmatchcase(name, path)


def best_pattern(inputs: Inputs, name: str) -> str | None:
    """Of the patterns that match a path below data/raw, the one that spells out most of it."""
    matching = [pattern for pattern in inputs if _matches(name, pattern)]
    return max(matching, key=lambda pattern: len(re.sub(r"[*?]", "", pattern)), default=None)


def inputs_for(inputs: Inputs, name: str) -> Inputs:
    """All that applies to a file: its own pattern, and those for members of it if it is a zip."""
    own = best_pattern(inputs, name)
    return {
        pattern: mappings
        for pattern, mappings in inputs.items()
        if pattern == own or ((archive := re.match(r".*?\.zip(?=/)", pattern, re.I)) and _matches(name, archive[0]))
    }
