"""The Python interface, for notebooks. The names in `__all__` are public; docs/how-to/python.md shows them at work."""

import os
from contextlib import suppress

import numpy as np
from duckdb import CatalogException, DuckDBPyConnection

from pension_warehouse.actuarial.annuities import annuities_due, life_expectancies
from pension_warehouse.actuarial.cairns_blake_dowd import CairnsBlakeDowd, fit_cairns_blake_dowd
from pension_warehouse.actuarial.cost_methods import value_members
from pension_warehouse.actuarial.curves import Curve, present_value
from pension_warehouse.actuarial.decrements import Decrements, RateTable
from pension_warehouse.actuarial.experience import CannotForecast, Experience
from pension_warehouse.actuarial.lee_carter import LeeCarter, fit_lee_carter
from pension_warehouse.actuarial.life_tables import LifeTable
from pension_warehouse.actuarial.members import ACTIVE, DEFERRED, RETIRED, SURVIVOR, UNKNOWN_SEX, Members
from pension_warehouse.actuarial.mortality import FEMALE, MALE, Improvement, Mortality
from pension_warehouse.actuarial.projected_tables import ProjectedTable
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import SMALL_RATE, require_fractions
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.mortality import forecast_rates
from pension_warehouse.models.outlook import pension_systems, reform_costing
from pension_warehouse.models.solvency.mechanisms import national_mechanisms
from pension_warehouse.notebook.funding import project_funding
from pension_warehouse.notebook.mortality import Forecast, forecast_mortality
from pension_warehouse.notebook.outlooks import Outlook, PensionSystem, published_system
from pension_warehouse.parameters import INFLATION, EarlyRetirement, Eligibility, OutlookAssumptions, Reform, TierRules
from pension_warehouse.schemes.balancing.mechanisms import ConstantFactor, Mechanism
from pension_warehouse.schemes.financing import financing_options
from pension_warehouse.schemes.funding.blended_rate import blended_rate
from pension_warehouse.schemes.funding.liabilities import FundedPlan
from pension_warehouse.schemes.funding.policies import FundingPolicy, amortisation_factor
from pension_warehouse.schemes.funding.projection import random_returns
from pension_warehouse.schemes.national import Country, Scheme
from pension_warehouse.schemes.notional.kernel import ANNUITIES, RULES, Design
from pension_warehouse.schemes.notional.runs import run_scenarios
from pension_warehouse.schemes.notional.scenarios import scenario
from pension_warehouse.schemes.outlook.balancing import BalanceSheets
from pension_warehouse.schemes.outlook.bonds import convert_to_bonds
from pension_warehouse.schemes.outlook.closing import close_gap
from pension_warehouse.schemes.outlook.cohorts import OutlookReform
from pension_warehouse.schemes.outlook.population import split_bands, yearly_population
from pension_warehouse.settings.forecasts import MortalityForecast
from pension_warehouse.settings.solvency import Balancing
from pension_warehouse.warehouse.query.reading import open_release
from pension_warehouse.workspace import Workspace

__all__ = [
    "ACTIVE",
    "ANNUITIES",
    "DEFERRED",
    "FEMALE",
    "MALE",
    "RETIRED",
    "RULES",
    "SURVIVOR",
    "UNKNOWN_SEX",
    "BalanceSheets",
    "CairnsBlakeDowd",
    "CannotForecast",
    "ConstantFactor",
    "Country",
    "Curve",
    "Decrements",
    "Design",
    "EarlyRetirement",
    "Eligibility",
    "Experience",
    "Forecast",
    "FundedPlan",
    "FundingPolicy",
    "Improvement",
    "LeeCarter",
    "LifeTable",
    "Members",
    "Mortality",
    "Outlook",
    "OutlookAssumptions",
    "OutlookReform",
    "PensionSystem",
    "PensionsError",
    "ProjectedTable",
    "RateTable",
    "Reform",
    "Scheme",
    "TierRules",
    "amortisation_factor",
    "annuities_due",
    "balancing_rule",
    "blended_rate",
    "close_gap",
    "convert_to_bonds",
    "financing_options",
    "fit_cairns_blake_dowd",
    "fit_lee_carter",
    "forecast_mortality",
    "life_expectancies",
    "life_table",
    "mortality_experience",
    "open_warehouse",
    "pension_system",
    "present_value",
    "project_funding",
    "random_returns",
    "run_scenarios",
    "scenario",
    "split_bands",
    "value_members",
    "yearly_population",
]


def open_warehouse(home: str | os.PathLike[str] | None = None, release: int | str | None = None) -> DuckDBPyConnection:
    """A read-only connection to a kept release or what-if, by number or name, or else to the one that is published now.

    It keeps that release, and blocks no refresh.
    """
    return open_release(Workspace.find(home), release)


def life_table(warehouse: DuckDBPyConnection, table_id: str, sex: str) -> LifeTable:
    """A loaded table in its latest observed year, completed to the end of life."""
    rows = warehouse.execute(
        "select age, qx from models.life_tables where table_id = ? and sex = ? order by age", [table_id, sex]
    ).fetchall()
    if not rows:
        raise PensionsError(f'There is no life table "{table_id}" for sex "{sex}". marts.annuity_factors lists them.')
    return LifeTable(rows[0][0], np.array([qx for _, qx in rows]))


@takes_setting_names
def mortality_experience(
    warehouse: DuckDBPyConnection, table_id: str, sex: str, last_year: int | None = None, years: int = 30
) -> Experience:
    """A loaded table's death rates at ages 60 to 99 in its latest observed years, with any exposures, to be fitted."""
    settings = MortalityForecast(last_year=last_year, fitted_years=years)
    return forecast_rates.experience_of(Inputs(warehouse, forecast_rates.READS), table_id, sex, settings)


def pension_system(warehouse: DuckDBPyConnection, country: str, mode: str = "official") -> PensionSystem:
    """The inputs behind a country's row of marts.country_outlook. The mode `ageing_only` is no forecast."""
    try:
        cases = pension_systems.load_cases(Inputs(warehouse, pension_systems.READS))
    except CatalogException:
        raise PensionsError("This release has no outlooks. Run `pensions refresh`.") from None
    today = {}
    # An earlier version's release lacks what this reads.
    with suppress(CatalogException):
        today = reform_costing.load_today(Inputs(warehouse, reform_costing.READS))
    for case in cases:
        if (case.country, case.mode) == (country, mode):
            return published_system(case, today.get(country, reform_costing.Today()))
    reasons = warehouse.execute(
        "select gap_reason from marts.country_outlook_coverage where country = ? and mode = ?", [country, mode]
    ).fetchall()
    reason = reasons[0][0] if reasons else "marts.country_outlook_coverage lists the countries and modes."
    raise PensionsError(f'There is no outlook for "{country}" in the mode "{mode}". {reason}')


def balancing_rule(name: str, inflation: float = INFLATION) -> Mechanism:
    """`none`, `swedish`, `canadian`, `german` or `dutch`, with its default settings, for one run of `BalanceSheets`."""
    require_fractions(SMALL_RATE, inflation=inflation)
    rules = national_mechanisms(Balancing(), inflation)
    if name not in rules:
        raise PensionsError(f'There is no rule "{name}". Choose from {", ".join(rules)}.')
    return rules[name]
