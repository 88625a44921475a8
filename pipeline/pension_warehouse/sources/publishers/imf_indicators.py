"""The indicators that we take from the IMF's World Economic Outlook, whichever layout they came in."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.raw import INFLATION, TOTAL_POPULATION
from pension_warehouse.sources.publishers import statistics

NATIONAL_GDP, DOLLAR_GDP = "NGDP", "NGDPD"


class Indicator(NamedTuple):
    """`older_name` is the subject and, in brackets, the unit, as in the files from before the portal."""

    code: str
    concept: str
    portal_name: str
    older_name: str


INDICATORS = (
    Indicator(
        NATIONAL_GDP,
        "gdp",
        "Gross domestic product (GDP), Current prices, Domestic currency",
        "Gross domestic product, current prices (National currency)",
    ),
    Indicator(
        DOLLAR_GDP,
        "gdp",
        "Gross domestic product (GDP), Current prices, US dollar",
        "Gross domestic product, current prices (U.S. dollars)",
    ),
    Indicator(
        "GGXWDG_NGDP",
        "explicit_debt_pct_gdp",
        "Gross debt, General government, Percent of GDP",
        "General government gross debt (Percent of GDP)",
    ),
    Indicator(
        "PCPIPCH",
        INFLATION,
        "All Items, Consumer price index (CPI), Period average, percent change",
        "Inflation, average consumer prices (Percent change)",
    ),
    Indicator(
        "LP", TOTAL_POPULATION, "Population, Persons for countries / Index for country groups", "Population (Persons)"
    ),
)


def usable(
    concept: "pd.Series[str]", period: "pd.Series[str]", currency: "pd.Series[str]", value: Floats
) -> "pd.Series[str]":
    """As `statistics.usable`, but prices may fall."""
    return statistics.usable(concept, period, currency, np.where(concept == INFLATION, np.abs(value), value))


def in_whole_persons(concept: "pd.Series[str]", value: Floats) -> Floats:
    """Multiplying out millions can leave a sliver of a person."""
    return np.where(concept == TOTAL_POPULATION, np.round(value), value)
