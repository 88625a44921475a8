"""The rows of Table 29, which Eurostat and the OECD publish under slightly different codes."""

from typing import NamedTuple

import pandas as pd

from pension_warehouse.sources.files.records import Notice
from pension_warehouse.sources.publishers import statistics

SCHEME_ASSETS = "pension_scheme_assets"


class Item(NamedTuple):
    """`eurostat` is None where Eurostat does not publish the row. `oecd` joins a stock's code to its instrument's."""

    concept: str
    eurostat: str | None
    oecd: str
    may_be_negative: bool = False


# What a valuation takes from the account.
_VALUED = (
    Item(statistics.ENTITLEMENTS, "F63_LE", "LE_F63"),
    Item(statistics.OPENING_ENTITLEMENTS, "F63_LS", "LS_F63"),
    Item(statistics.PENSION_INTEREST, "D6141", "D6141", may_be_negative=True),
    Item(statistics.PENSION_BENEFITS, "D62_P", "D62"),
    Item(SCHEME_ASSETS, None, "LE_F_NG"),
)
OTHER_FLOWS = (
    Item("pension_net_contributions", "D61_P", "D61", may_be_negative=True),
    Item("pension_employer_contributions", "D6111", "D6111", may_be_negative=True),
    Item("pension_imputed_contributions", "D6121", "D6121", may_be_negative=True),
    Item("pension_household_contributions", "D6131", "D6131", may_be_negative=True),
    Item("pension_service_charges", "D61SC_P", "D61SC_P", may_be_negative=True),
    Item("pension_other_actuarial", "D619", "D619", may_be_negative=True),
    Item("pension_net_accrual", "D8", "D8", may_be_negative=True),
    Item("pension_transfers", "D81", "D81", may_be_negative=True),
    Item("pension_reforms", "D82", "D82", may_be_negative=True),
    Item("pension_revaluations", "K7", "K7", may_be_negative=True),
    Item("pension_other_volume", "K5", "K5", may_be_negative=True),
)
_ITEMS = (*_VALUED, *OTHER_FLOWS)
BY_EUROSTAT_CODE = {item.eurostat: item.concept for item in _ITEMS if item.eurostat}
BY_OECD_CODE = {item.oecd: item.concept for item in _ITEMS}


def usable(
    concept: "pd.Series[str]", period: "pd.Series[str]", currency: "pd.Series[str]", value: "pd.Series[float]"
) -> "pd.Series[str]":
    """As `statistics.usable`, but a flow that can run either way keeps its concept when negative."""
    is_signed = concept.isin([item.concept for item in _ITEMS if item.may_be_negative])
    return statistics.usable(concept, period, currency, value.mask(is_signed, value.abs()))


def wrongly_negative(
    concept: "pd.Series[str]", country: "pd.Series[str]", period: "pd.Series[str]", value: "pd.Series[float]"
) -> list[Notice]:
    """A warning of the figures that `usable` drops for their sign, which would otherwise just seem to be missing."""
    is_wrong = concept.isin([item.concept for item in _ITEMS if not item.may_be_negative]) & (value < 0)
    if not is_wrong.any():
        return []
    item, place, year = (column[is_wrong].iloc[0] for column in (concept, country, period))
    example = f"{item.replace('_', ' ')} of {place} in {year}"
    return [
        Notice(
            "Entitlements, assets and benefits cannot be negative, so such figures are not used: "
            f"{is_wrong.sum():,} in this file, such as the {example}. Write them without a minus sign."
        )
    ]
