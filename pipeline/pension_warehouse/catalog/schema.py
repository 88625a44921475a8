"""What a declaration says."""

from dataclasses import dataclass, field
from textwrap import dedent
from typing import Any

# In the order of the lineage graph, and of a refresh's steps. A table reads only its own subject and earlier ones.
SUBJECTS = {
    "raw": "Inputs as read",
    "assumptions": "Settings and reference tables",
    "core": "Inputs reconciled between files",
    "mortality": "Life tables and annuities",
    "valuation": "Each plan's method, rate and mortality",
    "plans": "Plans revalued and added up",
    "funding": "Each plan's funding, projected and stressed",
    "country_debt": "Each country's pension debt",
    "countries": "Publishers' figures for whole countries",
    "comparison": "All countries in one table",
    "changes": "Why figures changed",
    "costs": "What a scheme costs",
    "national": "National pay-as-you-go schemes",
    "solvency": "Notional accounts and balancing rules",
    "outlook": "Each country's outlook, and the balancing rules at work on it",
    "papers": "The papers' figures beside ours",
    "meta": "The paper trail: files, settings and the release's number",
    "own": "Your own tables and marts",
    "audit": "Every table's columns, and every check's result",
}
OWN, AUDIT = "own", "audit"
# The schema of the tables that mappings with `kind = "table"` give.
INPUTS = "inputs"


@dataclass(frozen=True)
class Column:
    name: str
    # DuckDB's name for it. None in an analyst's mart until its query has been run.
    type: str | None
    description: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None
    values: tuple[str | int, ...] = ()
    not_null: bool = False
    # The declaration's word for its type, such as `money`.
    kind: str | None = None
    # For a column of raw.plans: a user's file may give it, and it is read as its kind and range say.
    optional_input: bool = False

    @property
    def comment(self) -> str:
        unit = f" Unit: {self.unit}." if self.unit else ""
        values = f" One of: {', '.join(map(str, self.values))}." if self.values else ""
        return (self.description + unit + values).strip()


@dataclass(frozen=True)
class SourceLocation:
    """Where something is defined: a path such as sql/core/core.plans.sql, and a line if there is one."""

    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}" if self.line else self.file

    def after(self, lines: int) -> "SourceLocation":
        return SourceLocation(self.file, self.line and self.line + lines)


@dataclass(frozen=True)
class Query:
    """One select. `place` is that of the first line of `text`."""

    text: str
    place: SourceLocation = SourceLocation()


@dataclass(frozen=True)
class Rule:
    """A query for offending rows.

    It may select a `problem` and, where the fault lies in an input, its `source_file`, `line` and `column_name`.
    """

    name: str
    description: str
    severity: str
    query: Query

    @property
    def place(self) -> SourceLocation:
        return self.query.place


@dataclass(frozen=True)
class Expectation:
    """One of Great Expectations' own, by the name of its class."""

    name: str
    description: str
    type: str
    arguments: dict[str, Any] = field(default_factory=dict)
    severity: str = "error"
    place: SourceLocation = SourceLocation()


@dataclass(frozen=True, kw_only=True)
class Table:
    """One declaration yields the table and its comments, its checks, its asset and its page of the dictionary."""

    name: str
    description: str
    grain: str = ""
    key: tuple[str, ...] = ()
    subject: str
    never_empty: bool = False
    columns: tuple[Column, ...]
    rules: tuple[Rule, ...] = ()
    expectations: tuple[Expectation, ...] = ()
    query: Query | None = None
    file: str = ""
    # For our marts: the key of the question that it answers, and its place in the list. Those with none come last.
    question: str | None = None
    position: int | None = None
    # Whether `pensions query` lists it without --all, as it does every mart under the first question.
    featured: bool = False
    # The column that gives the date or year of a mart's data.
    dated_by: str | None = None

    @property
    def schema(self) -> str:
        return self.name.partition(".")[0]

    @property
    def short_name(self) -> str:
        return self.name.partition(".")[2]

    @property
    def is_user_defined(self) -> bool:
        """Whether an analyst added it in a workspace."""
        return self.subject == OWN

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def comment(self) -> str:
        return f"{self.description} One row per {self.grain}." if self.grain else self.description


def check(name: str, description: str, sql: str) -> Rule:
    """A rule whose failure stops publication."""
    return Rule(name, description, "error", Query(dedent(sql).strip()))


def warning(name: str, description: str, sql: str) -> Rule:
    return Rule(name, description, "warning", Query(dedent(sql).strip()))
