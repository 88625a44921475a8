"""What a build found: each table's size, time and checks. A release's manifest keeps these, field by field."""

from dataclasses import dataclass, field, replace
from typing import Any

from pension_warehouse.errors import PensionsError


@dataclass(frozen=True)
class CheckResult:
    check_name: str
    description: str
    severity: str
    passed: bool
    # None where an expectation fails that is about the whole table, such as its mean.
    failing_rows: int | None
    detail: str | None
    # The manifests of early releases lack the rest.
    kind: str | None = None
    defined_in: str | None = None
    is_own: bool = False
    # For Great Expectations: the `type` and `arguments` of what was expected, and what was `observed`.
    expectation: dict[str, Any] | None = None

    @property
    def blocks(self) -> bool:
        return not self.passed and self.severity == "error"


@dataclass(frozen=True)
class TableResult:
    """A table that is ready and checked. `reused` means that it was copied from the last release, unchanged."""

    name: str
    fingerprint: str
    rows: int
    outcomes: list[CheckResult]
    preview: list[dict[str, Any]]
    reused: bool = False
    # The manifests of early releases lack the rest.
    seconds: float | None = None
    version: str | None = None
    # The tables and the sources that it is made from.
    made_from: list[str] = field(default_factory=list)
    grain: str = ""
    # For a raw table: the inputs with rows in it, each with the last period that it covers.
    files: dict[str, str] = field(default_factory=dict)
    # For a mart: the span of its `dated_by` column.
    data_dates: str | None = None

    @property
    def is_blocked(self) -> bool:
        return any(outcome.blocks for outcome in self.outcomes)

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> "TableResult":
        """From a release's manifest."""
        return replace(cls(**record), outcomes=[CheckResult(**outcome) for outcome in record["outcomes"]])


class TableFailure(PensionsError):
    """One table could not be built, or failed these checks."""

    def __init__(self, message: str, table: str = "", file: str = "", checks: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.table, self.file, self.checks = table, file, checks
