"""Which countries have an outlook, from which inputs, and why the others do not."""

import numpy as np
import pandas as pd

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.raw import OFFICIAL_SPENDING
from pension_warehouse.catalog.schema import Table, warning
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.national import spending
from pension_warehouse.models.national.populations import Unusable
from pension_warehouse.models.outlook import given_figures, published_figures, single_ages
from pension_warehouse.models.outlook.choices import Choice, choose_inputs
from pension_warehouse.models.outlook.findings_caveats import weighed_caveats
from pension_warehouse.models.outlook.given_figures import BASELINE, CONTRIBUTIONS, DEFAULT, OFFICIAL_PATH, Figures
from pension_warehouse.models.outlook.pension_systems import AGEING_ONLY, EVIDENCE, OFFICIAL, build_system
from pension_warehouse.models.outlook.published_figures import Published
from pension_warehouse.schemes.outlook.cohorts import Outlook, PensionSystem
from pension_warehouse.settings.outlook import OutlookSettings

COVERAGE = Table(
    name="marts.country_outlook_coverage",
    description="Which countries have an outlook in each mode, and why the others do not.",
    grain="country considered and mode",
    key=("country", "mode"),
    subject="outlook",
    question="outlook",
    position=7,
    dated_by="base_year",
    columns=(
        column("country", not_null=True),
        column("mode", not_null=True),
        column("base_year"),
        column("valued", type="boolean", not_null=True, description="True if the outlook's marts hold this mode."),
        column(
            "input_is_faulty",
            type="boolean",
            description="True if the country is left out although it has a population, or inputs of the user's own.",
        ),
        column("population_source", description="The population used."),
        column("gap_reason", description="Why the country has no outlook in this mode."),
        column("caveats"),
        column(
            "figures_not_used",
            type="text",
            description="Which of the user's series and reforms are passed over, and why.",
        ),
        column("main_caveats"),
        EVIDENCE,
        column("evidence_reason", type="text", description="Why the evidence is no better; NULL for `balance`."),
        column("official_source", type="text", description="Whose official projection it is."),
    ),
    rules=(
        warning(
            "no_outlook_is_left_out",
            "No country loses its outlook to a fault in its inputs.",
            """
            select distinct printf('%s has no outlook. %s', country, gap_reason) as problem
            from marts.country_outlook_coverage
            where input_is_faulty
            order by problem
            """,
        ),
        warning(
            "no_series_is_passed_over",
            "Every series that is given for an outlook belongs to its baseline or to a sound reform.",
            """
            select distinct printf('%s: %s', country, figures_not_used) as problem
            from marts.country_outlook_coverage
            where figures_not_used is not null
            order by problem
            """,
        ),
    ),
)
INPUTS = Table(
    name="marts.country_outlook_inputs",
    description="Every figure behind each country's outlook and its reforms, and where it came from.",
    grain="country, scenario, input and point of a path",
    key=("country", "scenario", "input", "year"),
    subject="outlook",
    question="outlook",
    position=6,
    columns=(
        column("country", not_null=True),
        column("scenario", not_null=True, description="`baseline`, or the reform that changes this input."),
        column("input", type="text", not_null=True, description="The name of the setting that gives it."),
        column("is_path", type="boolean", not_null=True, description="True if the input has values by year."),
        column(
            "year",
            type="number",
            description="A path's year: of birth for `pension_age`, and of retirement for `first_pension`.",
        ),
        column("value", type="number", not_null=True, description="The value, in the setting's unit."),
        column("origin", type="text", not_null=True, description="The file or the setting, or `default`."),
    ),
)
POPULATIONS = Table(
    name="models.outlook_populations",
    description="The population behind each outlook, from its base year to the end of the projection.",
    grain="country, year and age",
    key=("country", "year", "age"),
    subject="outlook",
    columns=(column("country"), column("year"), column("age"), column("persons", not_null=True)),
)
_READS = (*given_figures.READS, *published_figures.READS, *single_ages.READS, *spending.READS)


@model(COVERAGE, INPUTS, POPULATIONS, reads=_READS)
def choose_outlooks(inputs: Inputs, outlook: OutlookSettings) -> dict[str, pd.DataFrame]:
    users, outlays = given_figures.users_figures(inputs, outlook), spending.load_spending(inputs)
    projections, faults = published_figures.official_projections(inputs), published_figures.projection_faults(inputs)
    oecd_ages, indexation = given_figures.oecd_pension_ages(inputs), published_figures.built_in_indexation(inputs)
    funds = published_figures.built_in_funds(inputs)
    countries = sorted({*users, *outlays, *projections})
    populations = single_ages.load_populations_by_age(inputs, countries)
    coverage, used, people = Rows(), Rows(), Rows()
    for country in countries:
        figures = users.get(country, Figures())
        is_asked_for = _is_asked_for(figures) or country in outlook.countries or _has_a_reform(country, outlook)
        given_figures.add_reforms(figures, country, outlook)
        labels = {
            "country": country,
            "figures_not_used": " ".join([*figures.not_used, *figures.holes.values()]) or None,
        }
        published = Published(
            projections.get(country, []),
            faults.get(country, []),
            oecd_ages.get(country),
            indexation.get(country),
            funds.get(country, {}),
        )
        own_spending, own_populations = outlays.get(country, []), populations.get(country, [])
        try:
            choice = choose_inputs(figures, published, own_spending, own_populations, outlook)
            systems = _systems(choice)
        except Unusable as reason:
            is_faulty = is_asked_for or bool((own_spending or published.projections) and own_populations)
            for mode in (OFFICIAL, AGEING_ONLY):
                _add_coverage(coverage, labels, mode, gap_reason=str(reason), is_faulty=is_faulty)
            continue
        if OFFICIAL not in systems:
            why_not = _evidence_reason(systems[AGEING_ONLY], choice, figures)
            _add_coverage(coverage, labels, OFFICIAL, gap_reason=f"{why_not} Give the series {OFFICIAL_SPENDING}.")
        for mode, system in systems.items():
            evidence = {
                "evidence": system.evidence,
                "evidence_reason": _evidence_reason(system, choice, figures),
                "official_source": _official_source(choice) if mode == OFFICIAL else None,
            }
            caveats = weighed_caveats(system, choice.caveats, published.funds)
            _add_coverage(coverage, labels | evidence, mode, choice=choice, caveats=caveats)
        _add_inputs(used, country, choice)
        year, age = np.indices(choice.population.shape)
        people.add(
            {"country": country},
            year=choice.base_year + year.ravel(),
            age=age.ravel(),
            persons=choice.population.ravel(),
        )
    return {COVERAGE.name: coverage.frame(), INPUTS.name: used.frame(), POPULATIONS.name: people.frame()}


def _is_asked_for(figures: Figures) -> bool:
    """Contributions and a fund may be given for other marts alone."""
    names = {name for inputs in figures.scenarios.values() for name in inputs}
    names |= figures.holes.keys()
    return bool(figures.faults or len(figures.scenarios) > 1 or names - {CONTRIBUTIONS, "fund_pct_gdp"})


def _has_a_reform(country: str, outlook: OutlookSettings) -> bool:
    return any(country in (reform.countries or ()) for reform in outlook.reforms.values())


def _systems(choice: Choice) -> dict[str, PensionSystem]:
    values = {name: given.values for name, given in choice.scenarios[BASELINE].items()}
    modes = (OFFICIAL, AGEING_ONLY) if OFFICIAL_PATH in values else (AGEING_ONLY,)
    are_assumed = choice.scenarios[BASELINE][CONTRIBUTIONS].origin == DEFAULT
    try:
        systems = {mode: build_system(choice.base_year, choice.population, values, mode, are_assumed) for mode in modes}
        Outlook(systems[modes[0]]).gap()
    except ValueError as error:
        raise Unusable(str(error)) from None
    return systems


def _official_source(choice: Choice) -> str:
    return choice.scenarios[BASELINE][OFFICIAL_PATH].publisher or "your own figures"


def _evidence_reason(system: PensionSystem, choice: Choice, figures: Figures) -> str | None:
    if system.evidence == "balance":
        return None
    if system.evidence == "spending" and not system.contributions_are_assumed:
        return caveat("paid_from_taxes")
    if system.evidence == "demography" and OFFICIAL_PATH in choice.scenarios[BASELINE]:
        return "This mode leaves out the official projection, which the mode official has."
    causes = [*figures.holes.values(), *choice.passed_over]
    usable = "usable " if causes else ""
    lacks = "contributions are" if system.evidence == "spending" else "official projection is"
    return " ".join([f"No {usable}{lacks} loaded.", *causes])


def _add_coverage(
    coverage: Rows,
    labels: dict[str, str | None],
    mode: str,
    *,
    choice: Choice | None = None,
    caveats: dict[str, str | None] | None = None,
    gap_reason: str | None = None,
    is_faulty: bool = False,
) -> None:
    coverage.add(
        dict.fromkeys(("evidence", "evidence_reason", "official_source")) | labels | {"mode": mode},
        base_year=choice.base_year if choice else None,
        valued=choice is not None,
        input_is_faulty=is_faulty,
        population_source=choice.population_source if choice else None,
        gap_reason=gap_reason,
        **(caveats or {"main_caveats": None, "caveats": None}),
    )


def _add_inputs(used: Rows, country: str, choice: Choice) -> None:
    for scenario, inputs in choice.scenarios.items():
        for name, given in inputs.items():
            labels = {"country": country, "scenario": scenario, "input": name, "origin": given.origin}
            points = given.values.items() if isinstance(given.values, dict) else [(None, given.values)]
            for year, value in points:
                used.add(labels, is_path=year is not None, year=year, value=value)
