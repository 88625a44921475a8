"""Choosing one country's base year, population and inputs, with a caveat for each default."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.raw import SMALLEST_USUAL_SPENDING
from pension_warehouse.models.national.populations import Unusable
from pension_warehouse.models.national.spending import MOST_YEARS_PAST_COUNT, Spending, years_in_words
from pension_warehouse.models.outlook.given_figures import (
    BASELINE,
    CONTRIBUTIONS,
    DEFAULT,
    MOST_TIMES_LAST_POINT,
    OFFICIAL_PATH,
    Figures,
    Given,
    points_of,
)
from pension_warehouse.models.outlook.published_figures import Published
from pension_warehouse.models.outlook.single_ages import PopulationByAge
from pension_warehouse.schemes.outlook.cohorts import value_in
from pension_warehouse.settings.outlook import OutlookSettings

_PATHS = (OFFICIAL_PATH, "pension_age", "first_pension")
_IN_WORDS = {
    "contributions_pct_gdp": "contributions",
    "fund_pct_gdp": "the fund",
    "wage_indexation": "indexation",
    "payroll_pct_gdp": "payroll",
    "wage_growth": "wage growth",
    "real_return": "the return",
}
# Beyond these, a path is in the wrong unit or has a misplaced decimal point.
_MOST_TIMES_OTHER_SPENDING = 10
_MOST_TIMES_CONTRIBUTIONS = 20
_YEARS_TO_START_WORK, _YEARS_TO_GO_STALE = 15, 10
# A figure further than this from the base year is a poor stand-in for it.
_MOST_YEARS_AWAY = 5
# Beyond this, an official path covers other schemes than the publisher's spending does.
_TIMES_APART_IN_SCOPE = 1.25


@dataclass(frozen=True)
class Choice:
    base_year: int
    population_source: str
    population: Floats
    # By scenario and input. Only a path still has values by year.
    scenarios: dict[str, dict[str, Given]]
    caveats: list[str]
    # Why a publisher's projection is not used, or only in part.
    passed_over: list[str]


def choose_inputs(
    figures: Figures,
    published: Published,
    spending: list[Spending],
    populations: list[PopulationByAge],
    settings: OutlookSettings,
) -> Choice:
    """With the best official projection that serves. Raises Unusable with the reason for leaving the country out."""
    if faults := [*figures.faults, *_faults_in_paths(figures, spending)]:
        raise Unusable(" ".join(faults))
    if not populations:
        raise Unusable("No population is loaded for this country.")
    choose = partial(_choose_with, figures, published, spending, populations, settings)
    if OFFICIAL_PATH in figures.scenarios[BASELINE] | figures.holes:
        return choose({}, [])
    passed_over = list(published.faults)
    for projection in published.projections:
        try:
            return choose(projection, passed_over)
        except Unusable as reason:
            passed_over.append(f"The projection in {projection[OFFICIAL_PATH].origin} is not used. {reason}")
    return choose({}, passed_over)


def _choose_with(
    figures: Figures,
    published: Published,
    spending: list[Spending],
    populations: list[PopulationByAge],
    settings: OutlookSettings,
    projection: dict[str, Given],
    passed_over: list[str],
) -> Choice:
    own = figures.scenarios[BASELINE]
    given = {name: each for name, each in projection.items() if name not in figures.holes} | own
    base_year = _base_year(given, spending, populations[0])
    source, population = _first_usable(populations, base_year, settings)
    given.pop("base_year", None)
    given["spending_pct_gdp"] = opening = _opening_spending(given, spending, base_year)
    # Publishers' scopes differ, so one's contributions go only with its own spending.
    if CONTRIBUTIONS in given and given[CONTRIBUTIONS].publisher not in (None, opening.publisher):
        unpaired = given.pop(CONTRIBUTIONS)
        cause = f"Those in {unpaired.origin} go only with its own spending, and not with that in {opening.origin}."
        passed_over = [*passed_over, f"{cause} Remove that spending, or give contributions of its scope."]
    given = _defaults(opening, published, settings) | given
    baseline = {name: _held_from(base_year, name, each) for name, each in given.items()}
    held = {BASELINE: baseline} | {
        scenario: {name: _from_the_baseline(base_year, name, each, baseline) for name, each in inputs.items()}
        for scenario, inputs in figures.scenarios.items()
        if scenario != BASELINE
    }
    if faults := list(_faults_in_levels(held, base_year)):
        raise Unusable(" ".join(faults))
    caveats = [said for each in given.values() for said in each.caveats]
    caveats += _caveats_on_held_series(given, base_year)
    caveats += _caveats_on_spending(given, spending, base_year)
    caveats += _caveats_on_dates(points_of(given.get(OFFICIAL_PATH)), base_year, populations[0].last_counted_year)
    caveats += figures.not_used
    caveats += [caveat("path_set_aside", hole) for hole in figures.holes.values()]
    caveats.append(caveat("population_held", f"{base_year + len(population) - 1} ({source})"))
    return Choice(base_year, source, population, held, caveats, passed_over)


def _faults_in_paths(figures: Figures, spending: list[Spending]) -> Iterator[str]:
    for inputs in figures.scenarios.values():
        if "first_pension" in inputs and len(points_of(inputs["first_pension"])) < 2:
            yield f"{inputs['first_pension'].origin}: only changes in the first pension matter. Give two years or more."
    official = figures.scenarios[BASELINE].get(OFFICIAL_PATH)
    if official is None:
        return
    path = points_of(official)
    if len(path) < 2:
        yield f"{official.origin}: the official path has one year. Give its later years too."
    for earlier, later in pairwise(path):
        if _times_apart(path[earlier], path[later]) > MOST_TIMES_LAST_POINT:
            yield f"{official.origin}: the official path jumps from {path[earlier]:g} to {path[later]:g} in {later}."
    first = path[min(path)]
    if spending and spending[0].pct_gdp and _times_apart(first, spending[0].pct_gdp) > _MOST_TIMES_OTHER_SPENDING:
        yield (
            f"{official.origin}: the official path starts at {first:g}% of GDP, and spending in {spending[0].year} was "
            f"{spending[0].pct_gdp:g}%. Write 15% as 15."
        )


def _faults_in_levels(scenarios: dict[str, dict[str, Given]], base_year: int) -> Iterator[str]:
    """A setting may be small. In a series, a small share of GDP is more likely a fraction, as spreadsheets keep it."""
    baseline = scenarios[BASELINE]
    spending, contributions, payroll = (
        float(value_in(baseline[f"{name}_pct_gdp"].values, base_year))
        for name in ("spending", "contributions", "payroll")
    )
    too_small = {
        "spending_pct_gdp": (spending, SMALLEST_USUAL_SPENDING),
        CONTRIBUTIONS: (contributions, spending / _MOST_TIMES_CONTRIBUTIONS),
    }
    for name, (level, smallest) in too_small.items():
        if 0 < level < smallest and baseline[name].origin.startswith("data/raw/") and not baseline[name].publisher:
            yield (
                f"{baseline[name].origin}: {name} of {level:g} looks like a fraction. Write 6% as 6, "
                "or confirm it in the country's settings."
            )
    path = points_of(baseline[CONTRIBUTIONS])
    if (highest := max([contributions, *path.values()])) >= payroll:
        yield f"Contributions of {highest:g}% of GDP would take all of a payroll of {payroll:g}%."
    for inputs in scenarios.values():
        ages = points_of(inputs.get("pension_age"))
        if ages and min(ages) >= base_year - _YEARS_TO_START_WORK:
            yield (
                f"{inputs['pension_age'].origin}: pension ages are by year of birth, and these start in {min(ages):g}. "
                "Give the age of a cohort that is at work too."
            )


def _times_apart(one: float, other: float) -> float:
    return max(one / other, other / one)


def _base_year(given: dict[str, Given], spending: list[Spending], population: PopulationByAge) -> int:
    """The setting; else the official path's first year, or a later one of the user's; else the best with spending."""
    if "base_year" in given:
        return int(value_in(given["base_year"].values, 0))
    latest = population.last_counted_year + MOST_YEARS_PAST_COUNT
    outturns = [each for each in spending if each.year <= latest]
    if path := points_of(given.get(OFFICIAL_PATH)):
        if given[OFFICIAL_PATH].publisher and outturns and outturns[0].is_users:
            return outturns[0].year
        later = (each.year for each in outturns if each.is_users and min(path) <= each.year < max(path))
        return next(later, int(min(path)))
    if not outturns:
        raise Unusable(f"There is no pension spending for this country up to {latest}.")
    return outturns[0].year


def _first_usable(populations: list[PopulationByAge], base_year: int, settings: OutlookSettings) -> tuple[str, Floats]:
    reasons = []
    for population in populations:
        try:
            return population.source, population.from_year(base_year, settings.min_projection_years)
        except Unusable as reason:
            reasons.append(reason)
    raise reasons[0]


def _opening_spending(given: dict[str, Given], spending: list[Spending], base_year: int) -> Given:
    """The user's own figure beats the official path's, which beats a publisher's."""
    path = points_of(given.get(OFFICIAL_PATH))
    if path and base_year >= max(path):
        raise Unusable(f"The official path ends in {max(path)}, and the base year is {base_year}.")
    if "spending_pct_gdp" in given:
        return given["spending_pct_gdp"]
    figure = next((each for each in spending if each.year == base_year), None)
    if path and min(path) <= base_year and not (figure and figure.is_users):
        return replace(given[OFFICIAL_PATH], values=float(value_in(path, base_year)))
    if figure is None:
        raise Unusable(f"There is no pension spending for {base_year}. Give spending_pct_gdp beside base_year.")
    return Given(figure.pct_gdp, f"data/raw/{figure.source_file}", figure.caveats)


def _defaults(opening: Given, published: Published, settings: OutlookSettings) -> dict[str, Given]:
    age, share = settings.default_pension_age, settings.wage_indexation
    indexation = published.wage_indexation or Given(
        share, DEFAULT, (caveat("wage_indexation_assumed", f"{share:.0%}"),)
    )
    if settings.wage_indexation_is_set:
        rule = value_in(published.wage_indexation.values, 0) if published.wage_indexation else share
        overruled = f"{share:.0%} of real wage growth, where our table of rules has {rule:.0%}"
        said = (caveat("wage_indexation_overruled", overruled),) if rule != share else ()
        indexation = Given(share, "pensions.toml, setting outlook.wage_indexation", said)
    return {
        "contributions_pct_gdp": Given(opening.values, DEFAULT, (caveat("contributions_assumed"),)),
        "fund_pct_gdp": Given(0.0, DEFAULT, (caveat("no_fund_assumed"),)),
        "pension_age": published.pension_age or Given(age, DEFAULT, (caveat("pension_age_assumed", f"{age:g}"),)),
        "first_pension": Given(1.0, DEFAULT),
        "wage_indexation": indexation,
        "payroll_pct_gdp": Given(
            settings.payroll_pct_gdp, DEFAULT, (caveat("payroll_assumed", f"{settings.payroll_pct_gdp:g}"),)
        ),
        "wage_growth": Given(settings.wage_growth, DEFAULT),
        "real_return": Given(settings.real_return, DEFAULT),
        "inflation": Given(settings.inflation, DEFAULT),
    }


def _held_from(base_year: int, name: str, given: Given) -> Given:
    """The model takes one value of a series that is no path: that of the base year."""
    points = points_of(given)
    is_path = name in _PATHS or (name == CONTRIBUTIONS and max(points, default=0) > base_year)
    if not points or (is_path and len(points) > 1):
        return given
    return replace(given, values=float(value_in(points, base_year)))


def _from_the_baseline(base_year: int, name: str, given: Given, baseline: dict[str, Given]) -> Given:
    """A reform's contributions and indexation keep their dates, and are the baseline's until the first of them."""
    points = points_of(given)
    if name in _PATHS or not points:
        return _held_from(base_year, name, given)
    year_before = min(points) - 1
    return replace(given, values={year_before: float(value_in(baseline[name].values, year_before))} | points)


def _caveats_on_held_series(given: dict[str, Given], base_year: int) -> list[str]:
    """One sentence of each kind, which names all the series that it is about."""
    by_code: dict[str, list[str]] = {}
    for name, words in _IN_WORDS.items():
        years = [int(year) for year in points_of(given[name])]
        if name == CONTRIBUTIONS and len(years) > 1 and max(years) > base_year:
            by_code["contribution_path"] = [str(max(years))]
            years = [] if min(years) <= base_year else years[:1]
        if years and base_year not in years:
            is_near = min(abs(year - base_year) for year in years) <= _MOST_YEARS_AWAY
            code = "input_from_near_years" if is_near else "input_from_distant_years"
            by_code.setdefault(code, []).append(f"{words} in {years_in_words(years)}")
        elif later := [year for year in years if year > base_year]:
            by_code.setdefault("later_inputs_not_used", []).append(f"{words} in {years_in_words(later)}")
    return [caveat(code, " and ".join(series)) for code, series in by_code.items()]


def _caveats_on_dates(path: dict[float, float], base_year: int, last_counted_year: int) -> Iterator[str]:
    if base_year > last_counted_year + MOST_YEARS_PAST_COUNT:
        yield caveat("base_year_projected", base_year)
    elif base_year < last_counted_year - _YEARS_TO_GO_STALE:
        yield caveat("base_year_old", base_year)
    if path and max(path) <= last_counted_year:
        yield caveat("official_path_ended", max(path))


def _caveats_on_spending(given: dict[str, Given], spending: list[Spending], base_year: int) -> Iterator[str]:
    has_path = OFFICIAL_PATH in given
    unused = [each.year for each in spending if each.is_users and each.year > base_year]
    if not any(each.is_users and each.year == base_year for each in spending):
        unused += [each.year for each in spending if each.is_users and each.year < base_year]
    if unused:
        yield caveat("spending_not_used", years_in_words(unused))
    opening = float(value_in(given["spending_pct_gdp"].values, base_year))
    other = next((each for each in spending if not each.is_users and each.pct_gdp), None)
    if has_path and other and _times_apart(opening, other.pct_gdp) > _TIMES_APART_IN_SCOPE:
        yield caveat(
            "official_path_of_other_scope",
            f"{opening:.1f}% of GDP, and all public pensions cost {other.pct_gdp:.1f}% in {other.year}",
        )
