"""Refusing a per cent where a fraction is meant.

Each limit admits all that the settings, the input files and the marts can pass, or a refresh would fail. A per cent
that lies within its limit cannot be told from a fraction: a fund of 5 may be five times GDP.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

# The largest size, either side of zero, of each kind of fraction.
SHARE = 1.0  # a part of a whole, which may be all of it
RATE = 1.0  # nominal: where inflation is high, an input file may give up to 100%
REAL_RATE = SHARE_OF_GDP = 0.99  # here 1 can only mean 1%
SMALL_RATE = 0.5  # growth, accrual and the like, for which no setting allows more
FACTOR = 2.0  # usually near 1
MULTIPLE = 10.0  # a fund may be several times GDP


class Solved(float):
    """A figure that a model solved for. However large it is, it is no slip of units, and is never refused."""


class Assumed(float):
    """A default that stands in for a fact which nobody has given."""


def require_fractions(largest: float, /, **arguments: object) -> None:
    """Each argument is a number, a list or array of them, a mapping to them, or None."""
    for name, given in arguments.items():
        for value in _numbers(given):
            if largest < abs(value) < math.inf and not isinstance(value, Solved):
                raise ValueError(f"{name} is {value:g}, and must be a fraction. For {value:g}%, write {value / 100:g}.")


def require_fields(instance: object, largest: float, *names: str) -> None:
    """`require_fractions`, for an object's attributes."""
    require_fractions(largest, **{name: getattr(instance, name) for name in names})


def _numbers(given: Any) -> Iterator[float]:
    # The settings import this module, so it knows an array by its methods, and does not import NumPy.
    if hasattr(given, "tolist"):
        given = given.tolist()
    if hasattr(given, "values"):
        given = given.values()
    if isinstance(given, Iterable) and not isinstance(given, str):
        for each in given:
            yield from _numbers(each)
    elif given is not None:
        yield given if isinstance(given, float) else float(given)
