"""The columns that raw.plans declares as `optional_input`, each read as its type and range say.

A plans file may have a column of such a name for a purpose of its own, so a fault in one only warns.
"""

from typing import Any

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.schema import Column
from pension_warehouse.catalog.sql_files import shipped_table
from pension_warehouse.sources.cells.words import choice, parse_yes_or_no
from pension_warehouse.sources.files.records import Records
from pension_warehouse.sources.own.layout import LARGEST_AMOUNT, Amounts, read_rates

COLUMNS = [column for column in shipped_table("raw.plans").columns if column.optional_input]
AMOUNTS = tuple(column.name for column in COLUMNS if column.kind == "money")
RATES = tuple(column.name for column in COLUMNS if column.kind in ("rate", "fraction"))


def read_amount(records: Records, column: str) -> Floats:
    """A column of outflows may be written wholly below zero."""
    amounts = Amounts(records).read(column, low=-LARGEST_AMOUNT)
    if column in ("refunds", "expenses") and not (amounts > 0).any():
        return np.abs(amounts)
    records.fault(amounts < 0, column, "is too small. Write a number of 0 or more")
    return amounts


def read_column(records: Records, column: Column) -> Any:
    name = column.name
    if column.kind == "boolean":
        return records.parsed(name, parse_yes_or_no)
    if column.kind == "date":
        return records.dates(name)
    if column.values:
        return records.parsed(name, choice({str(value): str(value) for value in column.values}))
    return records.text(name) if column.kind == "text" else _read_numbers(records, column)


def _read_numbers(records: Records, column: Column) -> Floats:
    name = column.name
    low = -LARGEST_AMOUNT if column.low is None else column.low
    high = LARGEST_AMOUNT if column.high is None else column.high
    if column.kind == "integer":
        return records.whole_numbers(name, int(low), int(high))
    if name not in (*AMOUNTS, *RATES):
        return records.numbers(name, low, high)
    values = read_amount(records, name) if name in AMOUNTS else read_rates(records, name)
    if column.kind == "fraction":
        records.fault(values < 0, name, "is negative. Write a share of pay, such as 8%")
    records.fault((values < low) | (values > high), name, f"is out of range. Write a number from {low:g} to {high:g}")
    return values
