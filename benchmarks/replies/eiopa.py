"""EIOPA's monthly zips: a workbook of 53 curves to 150 years, and three others that bring each to 3.2 MB."""

from collections.abc import Collection
from datetime import date

import iso3166
import numpy as np
import pandas as pd

from benchmarks.replies import world
from pension_warehouse.sources.pulling.eiopa_months import FIRST_MONTH
from tests.support import workbook, zipped

_BEYOND_EUROPE = "RUS AUS BRA CAN CHL CHN COL HKG IND JPN MYS MEX NZL SGP ZAF KOR TWN THA TUR USA"
_COUNTRIES = [*world.EUROPE, "LIE", *world.codes(_BEYOND_EUROPE)]
_AREAS = ["EUR", *(iso3166.countries.get(country).alpha2.replace("GB", "UK") for country in _COUNTRIES)]
_PARAMETERS = {"Coupon_freq": 1, "LLP": 20, "Convergence": 40, "UFR": 3.3, "alpha": 0.1, "CRA": 10, "VA": None}


def zips(valuation_months: Collection[int]) -> dict[date, bytes]:
    """The latest month, and these months of every year."""
    *earlier, latest = pd.date_range(FIRST_MONTH, world.TODAY, freq="ME").date
    ballast = workbook(Spreads=world.random_for("spreads").random((1700, 50)).tolist())
    return {
        month: zipped(
            **{f"EIOPA_RFR_{month:%Y%m%d}_{name}.xlsx": ballast for name in ("PD_Cod", "Qb_SW", "VA_portfolios")},
            **{f"EIOPA_RFR_{month:%Y%m%d}_Term_Structures.xlsx": _term_structures(month)},
        )
        for month in [*(month for month in earlier if month.month in valuation_months), latest]
    }


def _term_structures(month: date) -> bytes:
    is_low = np.isin(_AREAS, ["CH", "JP", *(["EUR", "DK", "SE"] if month.year < 2022 else [])])
    levels = np.where(is_low, 0.002, 0.02) + world.random_for(month).uniform(0, 0.005, len(_AREAS))
    return workbook(
        RFR_spot_no_VA=[
            [None, None, *_AREAS],
            [None, None, *(f"{area}_{month:%d_%m_%Y}_SWP_LLP_20_EXT_40_UFR_3.30" for area in _AREAS)],
            *([None, name, *[value] * len(_AREAS)] for name, value in _PARAMETERS.items()),
            *([None, term, *(levels + term / 20_000).round(5).tolist()] for term in range(1, 151)),
        ]
    )
