"""Life annuities of 1 a year, and life expectancy."""

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats, LifeTable
from pension_warehouse.arguments.units import RATE, require_fractions


def annuities_due(table: LifeTable, rate: float) -> Floats:
    """The value at every age of 1 a year for life, paid in advance: ä(x) = 1 + (1 − q(x)) × ä(x + 1) / (1 + rate)."""
    require_fractions(RATE, rate=rate)
    values = np.empty_like(table.qx)
    following = 0.0
    for index, qx in reversed(list(enumerate(table.qx.tolist()))):
        values[index] = following = 1 + (1 - qx) * following / (1 + rate)
    return values


def life_expectancies(table: LifeTable) -> Floats:
    """Years still to live at every age, with deaths falling mid-year: e(x) = ä(x) at no interest − ½."""
    return annuities_due(table, 0.0) - 0.5
