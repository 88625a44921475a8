"""The standard sources: what each asks of its service, and what the reply must hold.

pensions.toml only names them, so a request that is mended here reaches every workspace.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

# The fields of a source that say what is asked for.
REQUEST_FIELDS = ("service", "id", "key", "parameters")
# Put before a standard source's name, where the user has another source of that name.
NAME_PREFIX = "standard_"


@dataclass(frozen=True, kw_only=True)
class StandardSource:
    about: str
    # The headline marts or the outlook need it.
    is_essential: bool = True
    service: str
    id: str | None = None
    # Every dimension in the key's order, with the codes asked for, joined by +. An empty one asks for all.
    key: Mapping[str, str] = field(default_factory=dict)
    parameters: Mapping[str, str] = field(default_factory=dict)
    # Codes that must occur in dimensions that the key leaves open.
    relies_on: Mapping[str, str] = field(default_factory=dict)
    # What the reply must give rows of: a raw table, a concept of raw.series with or without a scheme, or a projection.
    yields: tuple[str, ...]
    # How the request that earlier releases copied into pensions.toml differs from today's.
    as_once_copied: Mapping[str, Any] = field(default_factory=dict)

    @property
    def request(self) -> dict[str, Any]:
        key = ".".join(self.key.values()) or None
        return {"service": self.service, "id": self.id, "key": key, "parameters": dict(self.parameters)}

    @property
    def requests_ever_made(self) -> list[dict[str, Any]]:
        return [self.request, self.request | dict(self.as_once_copied)]

    @property
    def codes_needed(self) -> dict[str, list[str]]:
        return {dimension: codes.split("+") for dimension, codes in {**self.key, **self.relies_on}.items() if codes}


def _life_tables(sex: str, people: str) -> StandardSource:
    return StandardSource(
        about=f"The UN's life tables for {people}, 1950 to 2023: about 200 MB",
        is_essential=False,
        service="un",
        id=f"WPP2024_Life_Table_Complete_Medium_{sex}_1950-2023",
        yields=("raw.mortality",),
    )


STANDARD_SOURCES = {
    "table_29": StandardSource(
        about="Pension entitlements in Europe's national accounts, from Eurostat",
        service="eurostat",
        id="nasa_10_pens1",
        relies_on={"unit": "MIO_NAC", "penscheme": "S13PS+S13PBX", "na_item": "F63_LE+D62_P"},
        yields=("pension_entitlements S13PS", "pension_entitlements S13PBX", "pension_benefits"),
    ),
    # It is small, and Eurostat has changed the order of other datasets' dimensions, so it is asked for whole.
    "table_29_sensitivities": StandardSource(
        about="Europe's entitlements at one point more and less of interest, from Eurostat",
        service="eurostat",
        id="nasa_10_pens2",
        relies_on={"penscheme": "S13PS+S13PBX", "sector": "S13_BC+S13_SC1+S13_SC2", "na_item": "F63_LE"},
        yields=("pension_entitlements_base", "pension_entitlements_rate_down", "pension_entitlements_rate_up"),
    ),
    "european_debt_and_gdp": StandardSource(
        about="Government debt and GDP, from Eurostat",
        service="eurostat",
        id="gov_10dd_edpt1",
        key={"freq": "A", "unit": "MIO_EUR+MIO_NAC+PC_GDP", "sector": "S1+S13", "na_item": "B1GQ+GD", "geo": ""},
        yields=("gdp", "explicit_debt_pct_gdp"),
        as_once_copied={"key": None},
    ),
    "european_life_tables": StandardSource(
        about="Life tables from 2000, from Eurostat",
        is_essential=False,
        service="eurostat",
        id="demo_mlifetable",
        key={"freq": "A", "indic_de": "PROBDEATH", "sex": "M+F", "age": "", "geo": ""},
        parameters={"startPeriod": "2000"},
        yields=("raw.mortality",),
        as_once_copied={"key": "A.PROBDEATH+DEATHRATE.M+F.."},
    ),
    "oecd_table_29": StandardSource(
        about="Pension entitlements beyond Europe, and schemes' assets, from the OECD",
        service="oecd",
        id="OECD.SDD.NAD,DSD_NAPENS@DF_TABLE29,1.0",
        key={
            "FREQ": "A",
            "REF_AREA": "",
            "COUNTERPART_SECTOR": "S14",
            "TRANSACTION": "",
            "INSTR_ASSET": "",
            "PENSION_FUNDTYPE": "",
            "UNIT_MEASURE": "",
            "PRICE_BASE": "",
            "TRANSFORMATION": "",
            "TABLE_IDENTIFIER": "",
        },
        relies_on={"TRANSACTION": "LE+D62", "INSTR_ASSET": "F63+F_NG", "PENSION_FUNDTYPE": "S13PS+S13PBX+S12PBI"},
        yields=("pension_entitlements", "pension_scheme_assets", "pension_benefits"),
        as_once_copied={"key": "A..S14.LE+D62......"},
    ),
    "pension_spending": StandardSource(
        about="Public spending on old age and survivors, from the OECD",
        service="oecd",
        id="OECD.ELS.SPD,DSD_SOCX_AGG@DF_SOCX_AGG,1.0",
        key={
            "REF_AREA": "",
            "FREQ": "A",
            "MEASURE": "",
            "UNIT_MEASURE": "PT_B1GQ",
            "EXPEND_SOURCE": "ES10",
            "SPENDING_TYPE": "",
            "PROGRAMME_TYPE": "TP01",
            "PRICE_BASE": "",
        },
        # The cash series is wanted too, but no real reply has shown it, so it is not insisted on.
        yields=("old_age_and_survivors_spending_pct_gdp",),
    ),
    "pensions_at_a_glance": StandardSource(
        about="Pension ages, spending and its projection, from the OECD",
        service="oecd",
        id="OECD.ELS.SPD,DSD_PAG@DF_PAG,1.0",
        key={
            "REF_AREA": "",
            "FREQ": "A",
            "MEASURE": "PEP+PPEP+OAWAR+CRPLF22+FRPLF22+ELMEA",
            "UNIT_MEASURE": "",
            "SEX": "",
            "AGE": "",
            "OPTIONALITY": "",
        },
        yields=("public_pension_spending_pct_gdp", "retirement_age_men"),
        as_once_copied={"key": None},
    ),
    "pension_assets": StandardSource(
        about="Assets set aside for retirement, from the OECD",
        service="oecd",
        id="OECD.DAF.CM,DSD_FP@DF_PA,1.0",
        key={
            "REF_AREA": "",
            "FREQ": "A",
            "MEASURE": "1000",
            "UNIT_MEASURE": "PT_B1GQ",
            "PLAN_TYPE": "_T",
            "DEFINITION_TYPE": "_T",
            "VEHICLE_TYPE": "_T+PF",
        },
        yields=("pension_assets_pct_gdp",),
        as_once_copied={"key": None},
    ),
    "ageing_report": StandardSource(
        about="Projected pension spending and contributions, from the EU's 2024 Ageing Report: about 12 MB",
        service="ageing_report",
        # Without its table of contributions it is still worth having, and a refresh warns of the lack.
        yields=("projected_spending",),
    ),
    "world_debt_and_gdp": StandardSource(
        about="GDP, government debt, inflation and population, from the IMF",
        service="imf",
        id="IMF.RES,WEO",
        key={"COUNTRY": "", "INDICATOR": "NGDP+NGDPD+GGXWDG_NGDP+PCPIPCH+LP", "FREQUENCY": "A"},
        # With its attributes on every row, the reply would be twenty times as large.
        parameters={"detail": "dataonly"},
        yields=("gdp", "explicit_debt_pct_gdp", "consumer_inflation_pct", "total_population"),
        as_once_copied={"key": ".NGDP+NGDPD+GGXWDG_NGDP.A", "parameters": {}},
    ),
    "population": StandardSource(
        about="The UN's population by five-year age group, 1950 to 2100: about 30 MB",
        service="un",
        id="WPP2024_PopulationByAge5GroupSex_Medium",
        yields=("raw.population",),
    ),
    "life_tables_men": _life_tables("Male", "men"),
    "life_tables_women": _life_tables("Female", "women"),
    "swap_curves": StandardSource(
        about="EIOPA's swap curves: the latest month, and each month that a valuation needs",
        service="eiopa",
        yields=("raw.rates",),
    ),
    # It becomes essential where a basis follows government rates.
    "treasury_yields": StandardSource(
        about="The US Treasury's yields: this year and last, and each year that a basis needs",
        is_essential=False,
        service="us_treasury",
        yields=("raw.rates",),
    ),
    "exchange_rates": StandardSource(
        about="Daily exchange rates, from the ECB",
        service="ecb",
        id="EXR",
        key={"FREQ": "D", "CURRENCY": "", "CURRENCY_DENOM": "EUR", "EXR_TYPE": "SP00", "EXR_SUFFIX": "A"},
        parameters={"detail": "dataonly"},
        yields=("raw.exchange_rates",),
    ),
    "us_financial_accounts": StandardSource(
        about="All US federal, and all state and local, plans together, from the Federal Reserve's Z.1",
        service="fed",
        yields=(
            "z1_entitlements federal",
            "z1_unfunded federal",
            "z1_entitlements state_local",
            "z1_unfunded state_local",
        ),
    ),
    "us_plans": StandardSource(
        about="US state and local plans, from the Public Plans Database",
        service="ppd",
        yields=("raw.plans",),
    ),
    "us_state_gdp": StandardSource(
        about="The GDP of each US state, from the Bureau of Economic Analysis",
        is_essential=False,
        service="bea",
        yields=("raw.region_series",),
    ),
}


def standard_name_of(name: str) -> str:
    """The name without any prefixes that were added to make it free."""
    while name.startswith(NAME_PREFIX):
        name = name.removeprefix(NAME_PREFIX)
    return name
