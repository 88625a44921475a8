"""Five indicators of the IMF's World Economic Outlook, with the attributes that make each row about 2 KB."""

from itertools import product

from benchmarks.replies import world
from tests.sources.pulling.holdings import lines

_COLUMNS = 68
_OBSERVATION = ["DATAFLOW", "COUNTRY", "INDICATOR", "FREQUENCY", "TIME_PERIOD", "OBS_VALUE"]
_CODED_ATTRIBUTES = world.codes(
    "SCALE PRECISION DECIMALS_DISPLAYED FUNCTIONAL_CAT INT_ACC_ITEM NA_STO GFS_STO COICOP_1999 TRADE_FLOW COMMODITY "
    "SOC_CONCEPTS SECTOR ACCOUNTING_ENTRY INDEX_TYPE PRICES STATISTICAL_MEASURES EXRATE TRANSFORMATION UNIT "
    "REPORTING_PERIOD_TYPE DERIVATION_TYPE OVERLAP COUNTRY_UPDATE_DATE"
)
_GROUPS = [f"G{number:03}" for number in range(1, 14)]


def world_economic_outlook() -> bytes:
    attributes = dict.fromkeys(_CODED_ATTRIBUTES, "") | {
        "PUBLICATION_DATE": f"{world.TODAY.year}-01-01T13:00:00Z",
        "LATEST_ACTUAL_ANNUAL_DATA": str(world.TODAY.year - 1),
    }
    # These stand for the columns of prose, which no reader uses.
    for number in range(_COLUMNS - len(_OBSERVATION) - len(attributes)):
        attributes[f"NOTE_{number}"] = '"Words on the source, the method and the licence."'
    places = [*world.with_others([*world.EUROPE, *world.OECD_BEYOND_EUROPE], 197), *_GROUPS]
    ending = ",".join(attributes.values())
    rows = (
        f"IMF.RES:WEO(9.0.0),{place},{indicator},A,{year},{_indicators(place, year)[indicator]},{ending}"
        for place in places
        for indicator, year in product(_indicators(place, 1980), range(1980, world.TODAY.year + 6))
    )
    return lines(",".join([*_OBSERVATION, *attributes]), rows)


def _indicators(place: str, year: int) -> dict[str, float]:
    economy = world.economy(place)
    return {
        "GGXWDG_NGDP": round(economy.debt_pct_gdp, 3),
        "LP": round(economy.population(year)),
        "NGDP": round(economy.gdp(year)),
        "NGDPD": round(economy.gdp_in_euros(year) * world.DOLLARS_PER_EURO),
        "PCPIPCH": 100 * world.INFLATION,
    }
