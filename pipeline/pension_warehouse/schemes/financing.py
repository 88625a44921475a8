"""The ways to close a national scheme's gap, each solved for a net liability of zero."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import scipy

from pension_warehouse.arguments.units import Solved
from pension_warehouse.parameters import MIXED_AGE_INCREASE, Reform
from pension_warehouse.schemes.national import Scheme

# A first pension may not fall in real terms, and a pension age stays within a lifetime.
_ELASTICITIES = (0.0, 2.0)
_AGE_INCREASES = (-10.0, 30.0)


class Option(NamedTuple):
    """A reform that closes the gap, or else the reason why none of its kind does."""

    reform: Reform | None
    reason: str | None = None


def financing_options(
    scheme: Scheme, phasing: Reform = Reform(), mixed_age_increase: float = MIXED_AGE_INCREASE
) -> dict[str, Option]:
    """`phasing` says when and how fast a higher pension age comes in."""
    lowest_increase = max(_AGE_INCREASES[0], scheme.method.work_age - scheme.method.pension_age + 5)
    return {
        "pay_as_you_go": Option(Reform(pay_as_you_go=True)),
        "funding": _with_contributions(scheme, Reform()),
        "reduced_uprating": _solve(
            scheme, lambda e: Reform(earnings_elasticity=e), *_ELASTICITIES, "earnings elasticity"
        ),
        "pension_age": _solve(
            scheme,
            lambda years: replace(phasing, age_increase=years),
            lowest_increase,
            _AGE_INCREASES[1],
            "change in the pension age",
        ),
        "mixed": _with_contributions(scheme, replace(phasing, age_increase=mixed_age_increase)),
    }


def _with_contributions(scheme: Scheme, reform: Reform) -> Option:
    change = scheme.net_liability(reform) / scheme.value_of_gdp
    if scheme.country.contributions + change < 0:
        return Option(
            None, "The assets exceed all rights, so no contribution rate of 0 or more leaves exactly nothing."
        )
    return Option(replace(reform, contribution_change=Solved(change)))


def _solve(scheme: Scheme, reform_at: Callable[[float], Reform], low: float, high: float, instrument: str) -> Option:
    def gap(value: float) -> float:
        return scheme.net_liability(reform_at(value))

    if gap(low) * gap(high) > 0:
        return Option(None, f"No {instrument} between {low:g} and {high:g} closes the gap.")
    return Option(reform_at(scipy.optimize.brentq(gap, low, high, xtol=1e-13)))
