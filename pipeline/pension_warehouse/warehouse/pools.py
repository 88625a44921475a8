"""Pooling the columns that must meet the same check, since each expectation costs the library milliseconds.

A column check judges each value on its own. So a pool passes exactly when all of its columns do, and repeating a value
does not change the verdict. Nor does a value between two that have passed a range, or one that has passed before.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pension_warehouse.catalog.schema import Expectation
from pension_warehouse.warehouse.versions import digest


@dataclass(frozen=True)
class Pool:
    """The values of several columns, and the type and arguments of the expectation that they share."""

    # A checksum of the expectation and of the values' type.
    name: str
    type: str
    arguments: dict[str, Any]
    values: pa.Array
    check_names: list[str]

    @property
    def check(self) -> Expectation:
        """It and its column both take the pool's name."""
        return Expectation(self.name, "", self.type, {"column": self.name, **self.arguments})

    def joined_to(self, passed: pa.Array | None) -> "Pool":
        """With just the values that decide for both. If these equal `passed`, there is nothing new to judge."""
        values = self.values if passed is None else pa.concat_arrays([passed, self.values])
        if self.type == "ExpectColumnValuesToBeBetween":
            extremes = pc.min_max(values)
            return replace(self, values=pa.array([extremes["min"], extremes["max"]], values.type))
        if self.type == "ExpectColumnValuesToNotBeNull":
            first_null = values.filter(values.is_null(nan_is_null=True))[:1]
            return replace(self, values=pa.concat_arrays([values[:1], first_null]))
        return replace(self, values=values.unique())


def pools_of(columns: dict[str, pa.Array], suite: list[Expectation]) -> list[Pool]:
    alike: dict[str, list[Expectation]] = {}
    for check in suite:
        kind = columns[check.arguments["column"]].type
        alike.setdefault(digest(check.type, repr(_apart_from_column(check)), str(kind)), []).append(check)
    return [_pool(name, columns, checks) for name, checks in alike.items()]


def side_by_side(pools: list[Pool]) -> pa.Table:
    """A column for each pool, whose values are repeated to fill it."""
    positions = np.arange(max(len(pool.values) for pool in pools))
    return pa.table({pool.name: pool.values.take(positions % len(pool.values)) for pool in pools})


def _apart_from_column(check: Expectation) -> dict[str, Any]:
    return {name: value for name, value in check.arguments.items() if name != "column"}


def _pool(name: str, columns: dict[str, pa.Array], checks: list[Expectation]) -> Pool:
    values = pa.concat_arrays([columns[check.arguments["column"]] for check in checks])
    return Pool(name, checks[0].type, _apart_from_column(checks[0]), values, [check.name for check in checks])
