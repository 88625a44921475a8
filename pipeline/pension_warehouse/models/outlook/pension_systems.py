"""From the rows of an outlook's inputs to the model's own terms. The marts and the Python interface share this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.units import Assumed
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.glossary import column
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.outlook.given_figures import BASELINE, CONTRIBUTIONS, DEFAULT
from pension_warehouse.models.outlook.published_figures import BUILT_IN_INDEXATION
from pension_warehouse.parameters import OutlookAssumptions
from pension_warehouse.schemes.outlook.cohorts import Outlook, OutlookReform, Path, PensionSystem, value_in
from pension_warehouse.schemes.outlook.population import AGES

READS = ("marts.country_outlook_coverage", "marts.country_outlook_inputs", "models.outlook_populations")
OFFICIAL, AGEING_ONLY = "official", "ageing_only"
CASE_KEY = ("country", "base_year", "mode")
EVIDENCE = column(
    "evidence",
    values=["balance", "spending", "demography"],
    description="What the row rests on. `balance`: official spending and contributions, so a gap may be quoted. "
    "`spending`: official spending alone, so only its path and what a reform saves. `demography`: neither, so only "
    "the population's ageing.",
)
CASE_COLUMNS = (*(column(name, not_null=True) for name in (*CASE_KEY, "mode_note")), EVIDENCE)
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
    main_caveats: str | None = None
    official_source: str | None = None
    # Where the baseline's indexation comes from.
    indexation_origin: str | None = None

    @property
    def has_built_in_indexation(self) -> bool:
        return self.indexation_origin == BUILT_IN_INDEXATION

    @property
    def labels(self) -> dict[str, Any]:
        """What every row of every table says."""
        return {
            "country": self.country,
            "base_year": self.system.base_year,
            "mode": self.mode,
            "mode_note": mode_note(self.system),
            "evidence": self.system.evidence,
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


def build_system(
    base_year: int, population: Floats, values: Values, mode: str, contributions_are_assumed: bool
) -> PensionSystem:
    official = values["official_spending_pct_gdp"] if mode == OFFICIAL else {}
    path = values[CONTRIBUTIONS] if isinstance(values[CONTRIBUTIONS], dict) else {}
    return PensionSystem(
        base_year=base_year,
        population=population,
        spending=values["spending_pct_gdp"] / 100,
        contributions=float(value_in(values[CONTRIBUTIONS], base_year)) / 100,
        contribution_path={int(year): share / 100 for year, share in path.items()} or None,
        contributions_are_assumed=contributions_are_assumed,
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
    origins: dict[tuple[str, str], str] = {}
    for row in given.to_dict("records"):
        if row["scenario"] == BASELINE:
            origins[row["country"], row["input"]] = row["origin"]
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
    for row in valued.fillna({"main_caveats": "", "official_source": ""}).to_dict("records"):
        country, scenarios = row["country"], values[row["country"]]
        are_assumed = origins[country, CONTRIBUTIONS] == DEFAULT
        if origins[country, "wage_indexation"] == DEFAULT:
            scenarios[BASELINE]["wage_indexation"] = Assumed(scenarios[BASELINE]["wage_indexation"])
        system = build_system(row["base_year"], populations[country], scenarios[BASELINE], row["mode"], are_assumed)
        reforms = {name: _build_reform(changes, system) for name, changes in scenarios.items() if name != BASELINE}
        cases.append(
            OutlookCase(
                country=country,
                mode=row["mode"],
                system=system,
                reforms=reforms,
                population_source=row["population_source"],
                caveats=row["caveats"],
                # An earlier version's release lacks these two.
                main_caveats=row.get("main_caveats") or None,
                official_source=row.get("official_source") or None,
                indexation_origin=origins[country, "wage_indexation"],
            )
        )
    return cases


def _build_reform(values: Values, system: PensionSystem) -> OutlookReform:
    same_names = ("pension_age", "phase_in_years", "first_pension", "wage_indexation", "pension_cut", "new_pension_cut")
    change = values.get("contribution_change_pct_gdp", 0) / 100
    if CONTRIBUTIONS in values:
        change = _change_to_level(values[CONTRIBUTIONS], system)
    return OutlookReform(
        **{name: values[name] for name in same_names if name in values},
        age_rise=values.get("pension_age_rise", 0.0),
        contribution_change=change,
        start_year=int(values["start_year"]) if "start_year" in values else None,
    )


def _change_to_level(level_pct_gdp: float | dict[float, float], system: PensionSystem) -> Path:
    """What takes the baseline's contributions, which may follow a path, to a reform's level."""
    baseline = system.contribution_path or {system.base_year: system.contributions}
    dates = level_pct_gdp if isinstance(level_pct_gdp, dict) else {system.base_year: level_pct_gdp}
    years = sorted(year for year in {*dates, *baseline} if year >= min(dates))
    return dict(zip(years, value_in(dates, years) / 100 - value_in(baseline, years), strict=True))
