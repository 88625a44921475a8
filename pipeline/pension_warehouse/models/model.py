"""How a table computed in Python says what it makes and what it reads."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.schema import Table

if TYPE_CHECKING:
    from pension_warehouse.settings import Settings

Frames = pd.DataFrame | Mapping[str, pd.DataFrame]
_TABLE_OR_MACRO = re.compile(r"\b(?:raw|core|models|marts|meta)\.\w+")


@dataclass(frozen=True)
class Inputs:
    """The tables and macros that a model declared. Any other is refused, as it would let a stale result be reused."""

    connection: DuckDBPyConnection
    declared: tuple[str, ...]

    def query(self, sql: str, *parameters: object) -> pd.DataFrame:
        return self.connection.execute(self._checked(sql), list(parameters)).df()

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        """With None for NULL."""
        return self.connection.execute(self._checked(sql)).fetchall()

    def batches(self, sql: str) -> Iterator[pd.DataFrame]:
        """The rows a part at a time, in their order, for tables too large to hold."""
        reader: Any = self.connection.sql(self._checked(sql)).to_arrow_reader(500_000)
        return (batch.to_pandas(date_as_object=False) for batch in reader)

    def _checked(self, sql: str) -> str:
        if undeclared := set(_TABLE_OR_MACRO.findall(sql)) - set(self.declared):
            raise LookupError(f"the model does not declare that it reads {sorted(undeclared)}")
        return sql


@dataclass(frozen=True)
class Model:
    makes: tuple[Table, ...]
    reads: tuple[str, ...]
    # Files of the package that it opens, so that a change to one builds its tables again.
    files: tuple[Path, ...]
    function: Callable[..., Frames]

    @property
    def sections(self) -> list[str]:
        """The sections of the settings that the function names as parameters. It is given no others."""
        return [name for name in inspect.signature(self.function).parameters if name != "inputs"]

    def run(self, connection: DuckDBPyConnection, settings: "Settings") -> dict[str, pd.DataFrame]:
        arguments = {name: getattr(settings, name) for name in self.sections}
        made = self.function(**arguments, **({"inputs": Inputs(connection, self.reads)} if self.reads else {}))
        return {self.makes[0].name: made} if isinstance(made, pd.DataFrame) else dict(made)


def model(
    *makes: Table, reads: tuple[str, ...] = (), files: tuple[Path, ...] = ()
) -> Callable[[Callable[..., Frames]], Model]:
    """Marks the function that fills these tables. It returns a frame, or for several tables a frame by each name."""
    return lambda function: Model(makes, reads, files, function)


def stack(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


class Rows:
    """A table gathered in blocks, each of labels and columns. A single value holds for its whole block."""

    def __init__(self) -> None:
        self._blocks: list[dict[str, Any]] = []
        self._sizes: list[int] = []

    def add(self, labels: Mapping[str, Any], **columns: Any) -> None:
        self._blocks.append({**labels, **columns})
        self._sizes.append(
            max((len(values) for values in columns.values() if isinstance(values, np.ndarray)), default=1)
        )

    def frame(self) -> pd.DataFrame:
        columns: dict[str, Any] = {}
        for name in dict.fromkeys(name for block in self._blocks for name in block):
            values: list[Any] = [block.get(name) for block in self._blocks]
            if isinstance(values[0], np.ndarray):
                columns[name] = np.concatenate(values)
            else:
                columns[name] = pd.Series(values).repeat(self._sizes).array
        return pd.DataFrame(columns)
