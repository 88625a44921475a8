"""What one kind of user's file looks like."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.settings.inputs import Kind
from pension_warehouse.sources.cells.money_words import SCALE_NAMES
from pension_warehouse.sources.cells.rates import LARGEST_FRACTION
from pension_warehouse.sources.cells.units import parse_scale
from pension_warehouse.sources.cells.words import label
from pension_warehouse.sources.files.records import Notice, Reading, Records
from pension_warehouse.sources.own.multipliers import multipliers

LARGEST_AMOUNT = 1e20
# Any file may say where its figures come from.
REMARKS = ("source", "note")
YEARLY_AMOUNTS = ("salary", "pension", "annual_benefits", "normal_cost", "contributions", "payroll", "payment")


@dataclass(frozen=True, kw_only=True)
class Layout:
    name: str
    kind: Kind
    required: tuple[str, ...]
    optional: tuple[str, ...]
    numeric: tuple[str, ...]
    read: Callable[[Records], Reading]
    rates: tuple[str, ...] = ()
    # The columns to which a scale such as millions applies.
    amounts: tuple[str, ...] = ()
    # Optional columns whose faults only warn, since a file may hold a column of that name for a purpose of its own.
    lenient: tuple[str, ...] = ()
    # Columns that are read only where a mapping names them, since files that have long loaded may hold one unread.
    only_if_mapped: tuple[str, ...] = ()
    # Columns without which a header is no attempt at this layout.
    telltale: tuple[str, ...] = ()
    # Other spellings of a column, which need no mapping.
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.required, *self.optional, *self.lenient, *self.only_if_mapped, *REMARKS)

    def columns(self) -> dict[str, str]:
        """The column meant by each label that a header may carry. A rate's may end in `pct` or `%`."""
        return {
            label(spelling): name
            for name in self.names
            if name not in self.only_if_mapped
            for spelling in (name, *self.aliases.get(name, ()), *([f"{name}_pct"] if name in self.rates else []))
        }

    def lacks(self, present: Collection[str]) -> list[str]:
        return [name for name in self.required if name not in present]

    def fit(self, present: Collection[str]) -> tuple[float, int]:
        """The share of the required columns present, and the number of known ones."""
        lacking = self.lacks(present)
        if any(name in lacking for name in self.telltale):
            return 0, 0
        return 1 - len(lacking) / len(self.required), len(present)

    def meant_by(self, header: str, present: Collection[str]) -> str | None:
        """The absent column of which an unknown header looks like a misspelling."""
        columns = self.columns()
        absent = [known for known, name in columns.items() if name not in (*present, *self.lenient, *REMARKS)]
        near = get_close_matches(label(header), absent, n=1, cutoff=0.8)
        return columns[near[0]] if near else None


def read_rates(records: Records, column: str) -> Floats:
    unit = records.units.get(column)
    if unit and unit.may_be_per_cent and not (unit.per_cent or unit.basis_points):
        values, signed = replace(records, faults=[]).without_per_cent_signs(column)
        bare = np.abs(np.nan_to_num(values[~signed]))
        if (bare >= LARGEST_FRACTION).any():
            return records.rates(column, per_cent=True)
        if bare.any():
            said = f"The title says per cent, but {column} was read as fractions, so that 0.1 is 10%."
            records.notices.append(Notice(f"{said} If it is in per cent, write (%) in its header."))
    return records.rates(column, per_cent=True if unit and unit.per_cent else None)


def read_shares(records: Records, column: str) -> Floats:
    """Rates that may be anything up to 1, so that a bare number is a fraction unless the header says per cent."""
    unit = records.units.get(column)
    return records.rates(column, per_cent=bool(unit and unit.per_cent))


def stated_scale(records: Records, column: str) -> float | None:
    """The scale that the header, title or mapping gives a column."""
    return unit.scale if (unit := records.units.get(column)) else None


class Amounts:
    """Reads money in whole units, by the scale stated for its column or else by the row's `unit`."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._row_scale = records.parsed("unit", parse_scale).astype(float)

    def read(self, column: str, low: float = 0) -> Floats:
        scale = stated_scale(self._records, column)
        values = self._records.numbers(column, low, LARGEST_AMOUNT)
        values = values * multipliers(self._records, column, scale or np.nan_to_num(self._row_scale, nan=1.0))
        if scale is None:
            # An empty `unit` among filled ones is more likely a slip than 1.
            if (self._row_scale > 1).any():
                given = np.where(np.isnan(values), 1.0, self._row_scale)
                self._records.require("unit", given, "units, thousands, millions or billions, as other rows do")
            return values
        self._records.fault(
            ~np.isnan(self._row_scale) & (self._row_scale != scale),
            "unit",
            f"is not the scale stated for {column}, {SCALE_NAMES[scale]}. Write the scale in one place",
        )
        return values
