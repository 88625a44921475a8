"""Four ways to close a country's gap."""

from typing import NamedTuple

import scipy

from pension_warehouse.arguments.units import Solved
from pension_warehouse.schemes.outlook.cohorts import Outlook, OutlookReform

LOWEST_AGE_RISE, HIGHEST_AGE_RISE = -5, 15


class Closing(NamedTuple):
    """The reform that leaves no open liability, or why there is none."""

    reform: OutlookReform | None
    failure: str | None = None


def close_gap(baseline: Outlook) -> dict[str, Closing]:
    """Where the system has a surplus, each comes out negative."""
    if vars(baseline.reform) != vars(OutlookReform()):
        raise ValueError("A closing takes the place of any other reform. Put your reform's terms in the system itself.")
    liability, pensions = baseline.open_liability(), baseline.accounts().pensions
    cut, new_cut = liability / pensions.sum(), liability / pensions[baseline.has_no_pension_yet].sum()
    return {
        "raise_contributions": _raise_contributions(baseline),
        "cut_all_pensions": Closing(OutlookReform(pension_cut=Solved(cut)))
        if cut <= 1
        else Closing(None, "Abolishing every pension would not pay off the opening debt."),
        "cut_new_pensions": Closing(OutlookReform(new_pension_cut=Solved(new_cut)))
        if new_cut <= 1
        else Closing(None, "Abolishing every new pension would not close the gap."),
        "raise_pension_age": _raise_pension_age(baseline),
    }


def _raise_contributions(baseline: Outlook) -> Closing:
    by_year = baseline.contribution_share[1:] + baseline.gap()
    needed = by_year.max()
    if by_year.min() < 0:
        return Closing(None, "The fund would pay for every pension with no contributions at all.")
    if needed >= baseline.assumptions.payroll:
        return Closing(None, f"Contributions would have to be {100 * needed:.0f}% of GDP, which is all pay or more.")
    return Closing(OutlookReform(contribution_change=Solved(baseline.gap())))


def _raise_pension_age(baseline: Outlook) -> Closing:
    def liability(rise: float) -> float:
        return baseline.reformed(OutlookReform(age_rise=rise)).open_liability()

    if liability(HIGHEST_AGE_RISE) > 0:
        return Closing(None, f"A pension age {HIGHEST_AGE_RISE} years higher would not close the gap.")
    if liability(LOWEST_AGE_RISE) < 0:
        return Closing(None, f"A pension age {-LOWEST_AGE_RISE} years lower would still leave a surplus.")
    return Closing(
        OutlookReform(age_rise=float(scipy.optimize.brentq(liability, LOWEST_AGE_RISE, HIGHEST_AGE_RISE, xtol=1e-11)))
    )
