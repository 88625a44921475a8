"""The OECD's four standard datasets as SDMX-CSV, with every dimension in its order."""

from collections.abc import Iterable
from itertools import product

from benchmarks.replies import table_29, world
from benchmarks.replies.world import codes
from tests.by_hand.projections import PPEP_COUNTRIES, PPEP_YEARS
from tests.sources.pulling.holdings import lines

_COUNTRIES = [*(code for code in world.EUROPE if code not in ("CYP", "MLT")), *world.OECD_BEYOND_EUROPE]
_SCHEMES = codes(
    "S12P S12PB S12PBI S12PC S13P S13PBI S13PBX S13PC S13PS S14NRW2 S14W0 S14W1 S14W2 S14_S14NR S1R S1T _T"
)
# Eurostat's item for each transaction and instrument.
_ITEMS = {
    "LE,F63": "F63_LE",
    "LS,F63": "F63_LS",
    "LE,F_NG": "assets",
    "D62,_Z": "D62_P",
    **{f"{flow},_Z": flow for flow in codes("D61 D6111 D6121 D6131 D6141 D619 D61SC_P D8 D81 D82 K5 K7")},
}
_LAST_YEAR = world.TODAY.year - 2
# By measure, unit, sex, age and optionality.
_AT_A_GLANCE = {
    "PEP,PT_B1GQ,_Z,_Z,_Z": 9.5,
    "OAWAR,PT_POP_Y20T64,_Z,_Z,_Z": 33,
    **{f"{measure},Y,{sex},_Z,_Z": age for measure, age in (("CRPLF22", 65), ("FRPLF22", 67)) for sex in "MF"},
    **{f"ELMEA,Y,{sex},_Z,_Z": 63.5 for sex in "MF"},
    **{
        f"{measure}{earnings},PT_EARN_G_PRE_RET_INC,{sex},_Z,M": 55
        for measure, earnings, sex in product(codes("GPRR NPRR GPW NPW"), (50, 100, 200), "MF")
    },
}


def datasets() -> dict[str, bytes]:
    flows = {
        "OECD.SDD.NAD,DSD_NAPENS@DF_TABLE29,1.0": _table_29,
        "OECD.ELS.SPD,DSD_SOCX_AGG@DF_SOCX_AGG,1.0": _spending,
        "OECD.ELS.SPD,DSD_PAG@DF_PAG,1.0": _pensions_at_a_glance,
        "OECD.DAF.CM,DSD_FP@DF_PA,1.0": _assets,
    }
    return {flow: _csv(flow, *dataset()) for flow, dataset in flows.items()}


def _csv(flow: str, dimensions: str, observations: Iterable[str]) -> bytes:
    name = "{}:{}({})".format(*flow.split(","))
    header = f"DATAFLOW,{dimensions},TIME_PERIOD,OBS_VALUE,UNIT_MULT,CURRENCY,OBS_STATUS,DECIMALS"
    return lines(header, (f"{name},{observation},A,2" for observation in observations))


def _table_29() -> tuple[str, Iterable[str]]:
    dimensions = (
        "FREQ,REF_AREA,COUNTERPART_SECTOR,TRANSACTION,INSTR_ASSET,PENSION_FUNDTYPE,UNIT_MEASURE,PRICE_BASE,"
        "TRANSFORMATION,TABLE_IDENTIFIER"
    )
    return dimensions, (
        f"A,{country},S14,{key},{scheme},XDC,V,N,T2900,{year},{millions:.1f},6,{world.economy(country).currency}"
        for country, (key, item), scheme in product(_COUNTRIES, _ITEMS.items(), _SCHEMES)
        for year in (table_29.YEARS if country in world.EUROPE else range(2012, _LAST_YEAR + 1))
        for millions in [table_29.share_of_gdp(country, scheme, item) * world.economy(country).gdp(year) / 1e6]
    )


def _spending() -> tuple[str, Iterable[str]]:
    shares = {"C": 9.5, "K": 0.5, "_T": 10}
    return "REF_AREA,FREQ,MEASURE,UNIT_MEASURE,EXPEND_SOURCE,SPENDING_TYPE,PROGRAMME_TYPE,PRICE_BASE", (
        f"{country},A,SOCX,PT_B1GQ,ES10,{kind},TP01,_Z,{year},{shares[kind]},0,"
        for country, kind, year in product([*_COUNTRIES, "KOR", "PER", "TUR"], shares, range(1980, _LAST_YEAR))
    )


def _pensions_at_a_glance() -> tuple[str, Iterable[str]]:
    observed = product(_AT_A_GLANCE.items(), range(2000, _LAST_YEAR))
    projected = product([("PPEP,PT_B1GQ,_Z,_Z,_Z", 10.5)], PPEP_YEARS)
    rows = [*product(observed, world.with_others(_COUNTRIES, 51)), *product(projected, PPEP_COUNTRIES)]
    return "REF_AREA,FREQ,MEASURE,UNIT_MEASURE,SEX,AGE,OPTIONALITY", (
        f"{country},A,{key},{year},{value},0," for ((key, value), year), country in rows
    )


def _assets() -> tuple[str, Iterable[str]]:
    shares = dict.fromkeys(codes("BANK BR INV OTH PIC"), 0.02) | {"PF": 0.3, "_T": 0.4}
    return "REF_AREA,FREQ,MEASURE,UNIT_MEASURE,PLAN_TYPE,DEFINITION_TYPE,VEHICLE_TYPE", (
        f"{country},A,1000,{unit},_T,_T,{vehicle},{year},{shares[vehicle] * gdp:.2f},{power},{currency}"
        for country, vehicle, year in product(world.with_others(_COUNTRIES, 95), shares, range(2001, _LAST_YEAR + 1))
        for economy in [world.economy(country)]
        for unit, gdp, power, currency in (
            ("PT_B1GQ", 100, 0, ""),
            ("USD", economy.gdp_in_euros(year) * world.DOLLARS_PER_EURO / 1e6, 6, "USD"),
            ("XDC", economy.gdp(year) / 1e6, 6, economy.currency),
        )
    )
