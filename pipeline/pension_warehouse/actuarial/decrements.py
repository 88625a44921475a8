"""An actuary's tables of pay rises, withdrawal, retirement and early-retirement reductions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.mortality import AGES

Whole = NDArray[np.integer[Any]]

KEYS = ("service", "entry_age", "years_to_unreduced", "age")
_BY_AGE = (("age",),)
_BY_AGE_OR_SERVICE = ((), ("age",), ("service",), ("service", "age"))
# What each table may be looked up by.
SHAPES: dict[str, tuple[tuple[str, ...], ...]] = {
    "pay_rise": _BY_AGE_OR_SERVICE,
    "withdrawal": (*_BY_AGE_OR_SERVICE, ("entry_age",), ("entry_age", "age"), ("years_to_unreduced",)),
    "retirement": _BY_AGE,
    "early_retirement": _BY_AGE,
    "early_reduction": _BY_AGE,
}


class Standing(NamedTuple):
    """Where members stand at the start of a year, in whole years."""

    age: Whole
    service: Whole
    entry_age: Whole
    years_to_unreduced: Whole


@dataclass(frozen=True, eq=False)
class RateTable:
    """Rates by one or two of `KEYS`: RateTable("age", {55: 0.1}) or RateTable(("service", "age"), {(0, 20): 0.2}).

    A value that is not listed takes the nearest that is, and the lower of two as near. A table by service may hand
    over to another, `then`, once its own years of service have run out.
    """

    by: str | tuple[str, ...]
    rates: Mapping[Any, float]
    then: "RateTable | None" = None

    def __post_init__(self) -> None:
        if self.keys not in SHAPES["withdrawal"]:
            raise ValueError(f"a table cannot be looked up by {self.by}")
        if not self.rates or not np.isfinite(list(self.rates.values())).all():
            raise ValueError("a table needs at least one rate, and every rate must be a number")
        if any(np.size(point) != len(self.keys) for point in self.rates):
            raise ValueError(f"every rate needs a value for each of {self.keys}")
        if self.then and "service" not in self.keys:
            raise ValueError("only a table by service can hand over to another")

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.by,) if isinstance(self.by, str) else self.by

    @cached_property
    def _points(self) -> Whole:
        return np.array(list(self.rates), dtype=int).reshape(len(self.rates), len(self.keys))

    def first(self, key: str) -> int:
        return int(self._points[:, self.keys.index(key)].min())

    @cached_property
    def _grid(self) -> Floats:
        return _fill(self._points, np.array(list(self.rates.values()), dtype=float))

    def at(self, standing: Standing) -> Floats:
        places = tuple(np.clip(getattr(standing, key), 0, AGES - 1) for key in self.keys)
        rates = np.broadcast_to(self._grid[places], standing.age.shape)
        if self.then is None:
            return rates
        return np.where(standing.service <= self._points[:, 0].max(), rates, self.then.at(standing))


def _fill(points: Whole, rates: Floats) -> Floats:
    """The rates with an axis for each key, and a place on it for every whole number of years."""
    if not points.shape[1]:
        return np.asarray(rates[0])
    listed = np.unique(points[:, 0])
    slices = np.array([_fill(points[points[:, 0] == value, 1:], rates[points[:, 0] == value]) for value in listed])
    return slices[np.abs(np.arange(AGES)[:, None] - listed).argmin(axis=1)]


@dataclass(frozen=True)
class Decrements:
    """Without a table, pay follows the rules' growth, nobody leaves, and all retire once it costs them nothing."""

    pay_rise: RateTable | None = None  # from this year's pay to next year's
    withdrawal: RateTable | None = None
    retirement: RateTable | None = None  # of those entitled to an unreduced pension
    early_retirement: RateTable | None = None  # of those entitled only to a reduced one
    early_reduction: RateTable | None = None  # the share of the pension that is paid

    def __post_init__(self) -> None:
        for name, shapes in SHAPES.items():
            table, lowest = getattr(self, name), -0.1 if name == "pay_rise" else 0
            while table:
                if table.keys not in shapes:
                    raise ValueError(f"{name} cannot be looked up by {table.by}")
                if not all(lowest <= rate <= 1 for rate in table.rates.values()):
                    raise ValueError(f"the rates of {name} must be fractions between {lowest} and 1. Write 5% as 0.05")
                table = table.then
