"""Which countries and base years can be valued, from what, and why the others cannot."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.raw import NATIONAL_SERIES
from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.models.model import Inputs, Rows
from pension_warehouse.models.mortality import lives
from pension_warehouse.models.national import populations, spending, table_29
from pension_warehouse.models.national.populations import Population, Unusable
from pension_warehouse.models.national.spending import MOST_YEARS_PAST_COUNT, Spending, years_in_words
from pension_warehouse.schemes.national import Country, stable_population
from pension_warehouse.settings.national import National

READS = (*populations.READS, *spending.READS, *table_29.READS, "core.macro_series", *lives.READS)
PAPER = "oecd_wp142"
STYLISED = "stylised"
# A base year gives way to one at most this much earlier, if the projection is too short for it.
_MOST_YEARS_BACK = 5
# A publisher's year between two counts gives way to a count up to two years before it.
_INTERPOLATION_HANDICAP = 2.5
# A user's figure stands in for the base year's if it is at most this far from it.
_MOST_YEARS_APART = 10


@dataclass(frozen=True)
class Case:
    country: str
    base_year: int
    population_source: str
    inputs: Country
    is_paper: bool = False
    eligibility_ratio: float = 1.0
    employment_ratio: float = 1.0
    note: str | None = None
    entitlements: tuple[table_29.Entitlements, ...] = ()


class _LeftOut(Exception):
    pass


@dataclass(frozen=True)
class _Wanted:
    """A country and year to be valued. `series` holds the user's figures for the country, or the paper's."""

    country: str
    year: int | None
    spending: Spending | None
    series: pd.DataFrame
    is_paper: bool = False


def gather_cases(inputs: Inputs, national: National) -> tuple[list[Case], pd.DataFrame]:
    """The cases that can be valued, and a row of marts.national_coverage for every case considered."""
    series = inputs.query("select * from core.macro_series where publisher = 'user' and year is not null order by year")
    paper, general = series[series["dataset"] == PAPER], series[series["dataset"].isna()]
    outlays, published = spending.load_spending(inputs), table_29.load_entitlements(inputs)
    loaded = populations.load_populations(inputs, sorted({*outlays, *paper["country"]}))
    wanted: dict[tuple[str, int | None], _Wanted] = {}
    unused_spending: dict[tuple[str, int | None], list[str]] = {}
    for country, figures in outlays.items():
        by_year, own = {each.year: each for each in figures}, general[general["country"] == country]
        best = _best_base_year(figures, loaded.get(country, []), national)
        for year in (best, *national.other_base_years):
            wanted[country, year] = _Wanted(country, year, by_year.get(year) if year else None, own)
        unused_spending[country, best] = list(_unused_spending(figures, best, loaded.get(country, []), national))
    for row in paper[paper["concept"] == "public_pension_spending_pct_gdp"].to_dict("records"):
        outlay, own = Spending(row["year"], row["value"], row["source_file"]), paper[paper["country"] == row["country"]]
        wanted[row["country"], row["year"]] = _Wanted(row["country"], row["year"], outlay, own, is_paper=True)
    tables, cases, coverage = lives.Lives(inputs), [], Rows()
    for key, each in wanted.items():
        people, reason = loaded.get(each.country, []), None
        unused = [] if each.is_paper else [*unused_spending.get(key, []), *_unused_figures(each)]
        try:
            case = _case(each, people, tables, national)
            note = " ".join(filter(None, [case.note, *unused])) or None
            cases.append(replace(case, note=note, entitlements=tuple(published.get(each.country, ()))))
        except _LeftOut as cause:
            reason = str(cause)
        coverage.add(
            {"country": each.country, "base_year": each.year},
            valued=reason is None,
            population_is_faulty=bool(reason and people and each.spending),
            spending_source=each.spending.source_file if each.spending else None,
            gap_reason=reason,
            figures_not_used=" ".join(unused) or None,
        )
    return cases, coverage.frame()


def _best_base_year(figures: list[Spending], people: list[Population], national: National) -> int | None:
    """The best year with spending that some population can serve. Failing that, the best with a count at all."""
    candidates = []
    for population in people:
        counted = population.counted_years
        scores = {
            each.year: each.score - (0 if each.is_users or each.year in counted else _INTERPOLATION_HANDICAP)
            for each in figures
            if counted and min(counted) <= each.year <= max(counted) + (MOST_YEARS_PAST_COUNT if each.is_users else 0)
        }
        if scores:
            # The years between the last count and a user's later figure do not count as years back.
            earliest = min(max(scores, key=scores.__getitem__), max(counted)) - _MOST_YEARS_BACK
            candidates += [(score, year, population) for year, score in scores.items() if year >= earliest]
    candidates.sort(key=lambda candidate: -candidate[0])
    for _, year, population in candidates:
        with suppress(Unusable):
            population.from_year(year, national)
            return year
    return next((year for _, year, _ in candidates), None)


def _unused_spending(
    figures: list[Spending], base_year: int | None, people: list[Population], national: National
) -> Iterator[str]:
    """Why the user's latest spending, if it is later than the base year, does not set it."""
    latest = max((each.year for each in figures if each.is_users), default=None)
    if base_year is None or latest is None or latest <= base_year or latest in national.other_base_years:
        return
    try:
        _first_usable(people, latest, national)
        cause = (
            "That year's fall in GDP makes it a poor base year."
            if latest == 2020
            else f"It is over {MOST_YEARS_PAST_COUNT} years after the last count of the population."
        ) + " To value it all the same, list it in national.other_base_years."
    except _LeftOut as reason:
        cause = str(reason)
    yield f"Your spending for {latest} is not used. {cause}"


def _nearest_rows(wanted: _Wanted) -> pd.DataFrame:
    """Each series' row nearest the base year. The paper's figures are for their own year alone."""
    rows = wanted.series[wanted.series["series_id"].isin(NATIONAL_SERIES)].dropna(subset="value")
    rows = rows.assign(apart=(rows["year"] - (wanted.year or 0)).abs())
    can_stand_in = [not wanted.is_paper and _can_stand_in(row) for row in rows.to_dict("records")]
    near = rows[(rows["apart"] == 0) | pd.Series(can_stand_in, index=rows.index, dtype=bool)]
    return near.sort_values(["apart", "year"], ascending=[True, False]).drop_duplicates("series_id").sort_index()


def _can_stand_in(row: dict[Any, Any]) -> bool:
    """The growth of first pensions counts from its own year."""
    low, high = NATIONAL_SERIES[row["series_id"]]
    is_sound = low <= row["value"] <= high and not row["series_id"].startswith("first_pension")
    return bool(is_sound and row["apart"] <= _MOST_YEARS_APART)


def _unused_figures(wanted: _Wanted) -> Iterator[str]:
    """Of a series that is used, only later years need a word."""
    if wanted.year is None:
        return
    used = dict(_nearest_rows(wanted)[["series_id", "year"]].to_numpy())
    for name, rows in wanted.series[wanted.series["series_id"].isin(NATIONAL_SERIES)].groupby("series_id"):
        if name not in used:
            years = list(rows["year"])
            is_far = min(abs(year - wanted.year) for year in years) > _MOST_YEARS_APART
            far = f"that is over {_MOST_YEARS_APART} years from {wanted.year}"
            cause = far if is_far else f"it is out of range, or must be given for {wanted.year} itself"
        else:
            cause = f"the scheme starts from {wanted.year}. Give spending for a later year to start from that"
            years = [year for year in rows["year"] if year > max(used[name], wanted.year)]
        if years:
            yield f"Your {name} for {years_in_words(years)} is not used, as {cause}."


def _first_usable(people: list[Population], base_year: int, national: National) -> tuple[Population, Floats]:
    """Each is tried in turn, so that loading another population removes no result."""
    reasons = []
    for population in people:
        try:
            return population, population.from_year(base_year, national)
        except Unusable as reason:
            reasons.append(str(reason))
    raise _LeftOut(reasons[0] if reasons else "There is no usable population for this country.")


def _case(wanted: _Wanted, people: list[Population], tables: lives.Lives, national: National) -> Case:
    country, year, outlay, is_paper = wanted.country, wanted.year, wanted.spending, wanted.is_paper
    if not people and not is_paper:
        raise _LeftOut("There is no usable population for this country.")
    if year is None or outlay is None:
        raise _LeftOut(
            "There is no usable pension spending for this year."
            if year
            else "No year has both pension spending and a population estimate."
        )
    given = _nearest_rows(wanted)
    facts = _facts(given)
    notes = [
        f"{row['series_id']} is your figure for {row['year']}." for row in given.to_dict("records") if row["apart"]
    ]
    try:
        chosen, population = _first_usable(people, year, national)
        source = chosen.source
        if chosen.is_interpolated(year):
            notes.append("The population is interpolated between its publisher's years.")
        if year > max(chosen.counted_years, default=year):
            notes.append(f"The population of {year} is a projection.")
    except _LeftOut as reason:
        if not is_paper:
            raise
        source, population = STYLISED, _stylised_population(country, year, wanted.series, tables, national)
        notes.append("The population is stylised, with none of the baby boom's bulge. Load the UN's for real figures.")
        notes += [str(reason)] if people else []
    notes += outlay.caveats
    if "pension_contributions_pct_gdp" not in facts:
        notes.append("Contributions are assumed to equal base-year spending.")
    if "public_pension_assets_pct_gdp" not in facts:
        notes.append("No reserve fund is assumed.")
    inputs = Country(
        population,
        spending=outlay.pct_gdp / 100,
        contributions=facts.get("pension_contributions_pct_gdp", outlay.pct_gdp) / 100,
        assets=facts.get("public_pension_assets_pct_gdp", 0) / 100,
        productivity_growth=facts.get("productivity_growth_pct", 100 * national.productivity_growth) / 100,
        maturing_growth=facts.get("first_pension_growth_pct", 0) / 100,
        maturing_years=max(facts.get("first_pension_growth_until", year) - year, 0),
    )
    eligibility, employment = facts.get("eligibility_ratio", 1.0), facts.get("employment_ratio", 1.0)
    return Case(country, year, source, inputs, is_paper, eligibility, employment, " ".join(notes) or None)


def _facts(rows: pd.DataFrame) -> dict[str, float]:
    given = rows.to_dict("records")
    facts = {row["series_id"]: float(row["value"]) for row in given}
    for row in given:
        low, high = NATIONAL_SERIES[row["series_id"]]
        place = locate(row["source_file"], row["line"], "value")
        if not low <= row["value"] <= high:
            raise PensionsError(f"{place}: {row['series_id']} cannot be {row['value']:g}. Write {low:g} to {high:g}.")
        if (
            row["series_id"].startswith("first_pension")
            and sum(name.startswith("first_pension") for name in facts) == 1
        ):
            raise PensionsError(f"{place}: give both first_pension_growth_pct and first_pension_growth_until.")
    return facts


def _stylised_population(
    country: str, base_year: int, own: pd.DataFrame, tables: lives.Lives, national: National
) -> Floats:
    growth, table_id = own[own["series_id"] == "population_growth_pct"], f"soa-{country.lower()}"
    if growth.empty or table_id not in set(tables.described["table_id"]):
        raise _LeftOut("There is no usable population for this country.")
    starts, rates = growth["year"].to_numpy(dtype=float) - base_year, growth["value"].to_numpy() / 100
    return stable_population(tables.tables(table_id), starts, rates, national.horizon_years)
