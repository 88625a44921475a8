"""Eurostat's Table 29, its sensitivities, debt and GDP, and life tables, with a column for each year."""

from collections.abc import Iterable, Mapping
from itertools import product

import iso3166

from benchmarks.replies import table_29, world
from benchmarks.replies.world import codes
from tests.sources.pulling.holdings import lines

_UNITS = codes("MIO_EUR MIO_NAC PC_GDP")
_SCHEMES = codes("S12P S12PB S12PBI S12PC S13PBI S13PBX S13PC S13PS S13PU S14NR S14R S1P S1PF")
_ITEMS = codes("D6111 D6121 D6131 D6141 D619 D61SC_P D61_P D62_P D8 D81 D82 F63_LE F63_LS K5 K7")
_SHIFTS = {"S13_BC": 1.0, "S13_SC1": 1.22, "S13_SC2": 0.84}
_DEBT_ITEMS = codes("AF_81L B9 D41PAY GD GD_F2 GD_F3 GD_F31 GD_F32 GD_F4 GD_F41 GD_F42 P51G")
_TABLE_29_COLUMNS = range(2012, world.TODAY.year - 1)
# The countries with life tables and no Table 29.
_NEIGHBOURS = codes("ALB ARM AZE BLR GEO LIE MDA MKD MNE RUS SMR SRB TUR UKR")


def datasets() -> dict[str, bytes]:
    return {
        "nasa_10_pens1": _entitlements(),
        "nasa_10_pens2": _sensitivities(),
        "gov_10dd_edpt1": _debt_and_gdp(),
        "demo_mlifetable": _life_tables(),
    }


def _table(dimensions: str, years: range, series: Iterable[tuple[str, str, Mapping[int, float]]]) -> bytes:
    """Each series is the codes of these dimensions, its country, and its values by year."""
    rows = (
        f"A,{key},{_geo(country)}" + "".join(f"\t{values.get(year, ':')} " for year in years)
        for key, country, values in series
    )
    return lines(f"freq,{dimensions},geo\\TIME_PERIOD" + "".join(f"\t{year} " for year in years), rows)


def _geo(country: str) -> str:
    return {"GRC": "EL", "GBR": "UK"}.get(country, iso3166.countries.get(country).alpha2)


def _in_unit(unit: str, country: str, share_of_gdp: float, years: range) -> dict[int, float]:
    economy = world.economy(country)
    if unit == "PC_GDP":
        return dict.fromkeys(years, round(100 * share_of_gdp, 1))
    gdp = economy.gdp_in_euros if unit == "MIO_EUR" else economy.gdp
    return {year: round(share_of_gdp * gdp(year) / 1e6, 1) for year in years}


def _entitlements() -> bytes:
    series = (
        (f"{unit},{scheme},{item}", country, _in_unit(unit, country, share, table_29.YEARS))
        for unit, scheme, item, country in product(_UNITS, _SCHEMES, _ITEMS, world.EUROPE)
        for share in [table_29.share_of_gdp(country, scheme, item)]
    )
    return _table("unit,penscheme,na_item", _TABLE_29_COLUMNS, series)


def _sensitivities() -> bytes:
    schemes = codes("S13PBX S13PS S13PU")
    series = (
        (f"{unit},{scheme},{sector},{item}", country, _in_unit(unit, country, share, table_29.YEARS))
        for unit, scheme, sector, item, country in product(_UNITS, schemes, _SHIFTS, _ITEMS, world.EUROPE)
        for share in [table_29.share_of_gdp(country, scheme, item) * _SHIFTS[sector]]
    )
    return _table("unit,penscheme,sector,na_item", _TABLE_29_COLUMNS, series)


def _debt_and_gdp() -> bytes:
    years = range(1995, world.TODAY.year)
    keys = ["S1,B1GQ", *(f"{sector},{item}" for sector in ("S13", "S1311") for item in _DEBT_ITEMS)]
    series = (
        (f"{unit},{key}", country, _in_unit(unit, country, shares.get(key, 0.03), years))
        for unit, key, country in product(_UNITS, keys, world.EUROPEAN_UNION)
        for shares in [{"S1,B1GQ": 1, "S13,GD": world.economy(country).debt_pct_gdp / 100}]
    )
    return _table("unit,sector,na_item", years, series)


def _life_tables() -> bytes:
    years = range(2000, world.TODAY.year - 1)
    ages = ["Y_LT1", *(f"Y{age}" for age in range(1, 95)), "Y_GE95"]
    series = []
    for sex, country in product(("Male", "Female"), [*world.EUROPE, *_NEIGHBOURS]):
        rates = world.death_rates(country, sex, years, len(ages))
        probabilities = rates / (1 + rates / 2)
        probabilities[:, -1] = 1
        for indicator, values in {"DEATHRATE": rates, "PROBDEATH": probabilities}.items():
            series += [
                (f"{indicator},{sex[0]},{age}", country, dict(zip(years, by_year, strict=True)))
                for age, by_year in zip(ages, values.T.round(5).tolist(), strict=True)
            ]
    return _table("indic_de,sex,age", years, series)
