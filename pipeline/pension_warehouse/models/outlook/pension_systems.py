"""From the rows of an outlook's inputs to the model's own terms. The marts and the Python interface share this."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.glossary import column
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.outlook.given_figures import BASELINE, DEFAULT
from pension_warehouse.parameters import OutlookAssumptions
from pension_warehouse.schemes.outlook.cohorts import Outlook, OutlookReform, PensionSystem
from pension_warehouse.schemes.outlook.population import AGES

READS = ("marts.country_outlook_coverage", "marts.country_outlook_inputs", "models.outlook_populations")
OFFICIAL, AGEING_ONLY = "official", "ageing_only"
CASE_KEY = ("country", "base_year", "mode")
CASE_COLUMNS = tuple(column(name, not_null=True) for name in (*CASE_KEY, "mode_note"))
# By the input's name: one value, or values by year.
Values = Mapping[str, Any]


@dataclass(frozen=True)
class OutlookCase:
    country: str
    mode: str
    system: PensionSystem
    reforms: dict[str, OutlookReform]
    population_source: str
    caveats: str
    contributions_are_assumed: bool = False
    main_caveats: str | None = None

    @property
    def labels(self) -> dict[str, Any]:
        """What every row of every table says."""
        return {
            "country": self.country,
            "base_year": self.system.base_year,
            "mode": self.mode,
            "mode_note": mode_note(self.system),
        }


def mode_note(system: PensionSystem) -> str:
    if system.official_spending:
        return caveat("official_path_matched", f"{max(system.official_spending):g}")
    return caveat("no_official_path")


def generations(outlook: Outlook) -> NDArray[np.object_]:
    """By cohort: what it is in the base year."""
    age = outlook.system.base_year - outlook.birth_years
    is_in = {
        "retired": ~outlook.has_no_pension_yet,
        "workforce": age >= outlook.assumptions.work_age,
        "children": age >= 0,
    }
    return np.select(list(is_in.values()), list(is_in), "unborn").astype(object)


def build_system(base_year: int, population: Floats, values: Values, mode: str) -> PensionSystem:
    official = values["official_spending_pct_gdp"] if mode == OFFICIAL else {}
    return PensionSystem(
        base_year=base_year,
        population=population,
        spending=values["spending_pct_gdp"] / 100,
        contributions=values["contributions_pct_gdp"] / 100,
        pension_age=values["pension_age"],
        fund=values["fund_pct_gdp"] / 100,
        first_pension=values["first_pension"],
        official_spending={int(year): share / 100 for year, share in official.items()} or None,
        assumptions=OutlookAssumptions(
            wage_growth=values["wage_growth"],
            real_return=values["real_return"],
            wage_indexation=values["wage_indexation"],
            payroll=values["payroll_pct_gdp"] / 100,
            inflation=values["inflation"],
        ),
    )


def load_cases(inputs: Inputs) -> list[OutlookCase]:
    values: dict[str, dict[str, dict[str, Any]]] = {}
    given = inputs.query("select * from marts.country_outlook_inputs order by all")
    assumed = set(given[(given["input"] == "contributions_pct_gdp") & (given["origin"] == DEFAULT)]["country"])
    for row in given.to_dict("records"):
        scenario = values.setdefault(row["country"], {}).setdefault(row["scenario"], {})
        if row["is_path"]:
            scenario.setdefault(row["input"], {})[row["year"]] = row["value"]
        else:
            scenario[row["input"]] = row["value"]
    people = inputs.query(
        "select country, list(persons order by year, age) as persons from models.outlook_populations group by country"
    )
    populations = {row["country"]: row["persons"].reshape(-1, AGES) for row in people.to_dict("records")}
    valued = inputs.query("select * from marts.country_outlook_coverage where valued order by country, mode")
    cases = []
    for row in valued.fillna({"main_caveats": ""}).to_dict("records"):
        country, scenarios = row["country"], values[row["country"]]
        system = build_system(row["base_year"], populations[country], scenarios[BASELINE], row["mode"])
        reforms = {name: _build_reform(changes, system) for name, changes in scenarios.items() if name != BASELINE}
        cases.append(
            OutlookCase(
                country=country,
                mode=row["mode"],
                system=system,
                reforms=reforms,
                population_source=row["population_source"],
                caveats=row["caveats"],
                contributions_are_assumed=country in assumed,
                main_caveats=row["main_caveats"] or None,
            )
        )
    return cases


def _build_reform(values: Values, system: PensionSystem) -> OutlookReform:
    same_names = ("pension_age", "phase_in_years", "first_pension", "wage_indexation", "pension_cut", "new_pension_cut")
    change = values.get("contribution_change_pct_gdp", 0) / 100
    if isinstance(level := values.get("contributions_pct_gdp"), dict):
        change = {year: share / 100 - system.contributions for year, share in level.items()}
    elif level is not None:
        change = level / 100 - system.contributions
    reform = OutlookReform(**{name: values[name] for name in same_names if name in values})
    return replace(reform, age_rise=values.get("pension_age_rise", 0.0), contribution_change=change)
