"""What is given for each country's outlook, by the settings, the user's series or the OECD."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import pandas as pd

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.catalog.raw import OUTLOOK_SERIES
from pension_warehouse.errors import locate
from pension_warehouse.models.model import Inputs
from pension_warehouse.settings.outlook import SERIES_REFORM, OutlookSettings
from pension_warehouse.settings.section import Section

READS = ("raw.series", "core.country_statistics")
BASELINE = "baseline"
# The origin of a figure that nobody gave for the country.
DEFAULT = "default"
OFFICIAL_PATH, CONTRIBUTIONS = "official_spending_pct_gdp", "contributions_pct_gdp"
# No real path moves by more in one step.
MOST_TIMES_LAST_POINT = 3
# These datasets' series serve other marts.
_OTHER_DATASETS = ["oecd_wp142", "esa_table_29_social_security"]
_SPENDING = "public_pension_spending_pct_gdp"
# No yearly rate in per cent is this near 0 without being 0, so such a value is a fraction.
_SMALLEST_PER_CENT = 0.1
_REFORMABLE = ("pension_age", "first_pension", "wage_indexation", CONTRIBUTIONS)
# The OECD's future age is that of someone who starts work at 22 in the year of its data.
_OECD_ENTRY_AGE = 22
_OECD_AGES = """
    select country, year,
        avg(value) filter (concept like 'exit_age%') as exit_age,
        avg(value) filter (concept like 'retirement_age%') as normal_age,
        avg(value) filter (concept like 'future_retirement_age%') as future_age,
        min(source_file) as source_file
    from core.country_statistics
    where regexp_full_match(concept, '(exit|retirement|future_retirement)_age_(men|women)')
    group by country, year
    having coalesce(exit_age, normal_age) is not null
    qualify row_number() over (
        partition by country order by future_age - normal_age is null, exit_age is null, year desc
    ) = 1
"""


@dataclass(frozen=True)
class Given:
    """One value, or values by year, and where they come from."""

    values: float | dict[float, float]
    origin: str
    caveats: tuple[str, ...] = ()
    # Whom to credit with a publisher's projection.
    publisher: str | None = None


@dataclass
class Figures:
    """One country's, by scenario and then by the name of the setting that gives each."""

    scenarios: dict[str, dict[str, Given]] = field(default_factory=lambda: {BASELINE: {}})
    # What leaves the country out, and what is passed over.
    faults: list[str] = field(default_factory=list)
    not_used: list[str] = field(default_factory=list)
    # By input: why the user's path is not used. No publisher's takes its place.
    holes: dict[str, str] = field(default_factory=dict)

    def give(self, scenario: str, name: str, given: Given) -> None:
        self.scenarios.setdefault(scenario, {})[name] = given
        if scenario == BASELINE:
            self.holes.pop(name, None)


def points_of(given: Given | None) -> dict[float, float]:
    """In order of year. A single value has none."""
    return dict(sorted(given.values.items())) if given and isinstance(given.values, dict) else {}


def users_figures(inputs: Inputs, settings: OutlookSettings) -> dict[str, Figures]:
    """For each country that a series or a setting names. A setting beats a series."""
    series = inputs.query(
        """select *, coalesce(dataset, '') as scenario from raw.series
        where publisher = 'user' and not list_contains(?::text[], coalesce(dataset, ''))
            and (list_contains(?::text[], series_id) or (series_id = ? and dataset is not null))
        order by country, scenario, series_id, period""",
        _OTHER_DATASETS,
        list(OUTLOOK_SERIES),
        _SPENDING,
    )
    countries: dict[str, Figures] = {}
    for (country, dataset), rows in series.groupby(["country", "scenario"]):
        _add_dataset(countries.setdefault(str(country), Figures()), str(dataset), rows)
    for country, chosen in settings.countries.items():
        _add_settings(countries.setdefault(country, Figures()), BASELINE, chosen, f"countries.{country}")
    for figures in countries.values():
        _set_aside_a_path_that_skips(figures, settings.max_path_step_years)
        _set_aside_contributions_that_jump(figures)
    for reform in settings.reforms.values():
        countries |= {country: Figures() for country in reform.countries or () if country not in countries}
    return countries


def add_reforms(figures: Figures, country: str, settings: OutlookSettings) -> None:
    for name, reform in settings.reforms.items():
        applies = reform.countries is None or country in reform.countries
        if applies and (name in figures.scenarios or not reform.only_dates_a_series()):
            _add_settings(figures, name, reform, f"reforms.{name}")


def oecd_pension_ages(inputs: Inputs) -> dict[str, Given]:
    """By year of birth: today's cohort retires at the effective age, and today's entrants after the legislated rise."""
    ages = {}
    for row in inputs.query(_OECD_AGES).to_dict("records"):
        has_exit_age, rise = pd.notna(row["exit_age"]), row["future_age"] - row["normal_age"]
        age = row["exit_age"] if has_exit_age else row["normal_age"]
        by_birth_year = {row["year"] - age: age, row["year"] - _OECD_ENTRY_AGE: age + (rise if pd.notna(rise) else 0)}
        today = f"{age:.1f}, the OECD's {'effective' if has_exit_age else 'normal'} age in {row['year']}"
        later = "with no rise"
        if pd.notna(rise) and rise:
            later = f"and at {age + rise:.1f} from those born in {row['year'] - _OECD_ENTRY_AGE}"
        said = caveat("pension_age_from_oecd", f"{today}, {later}")
        ages[row["country"]] = Given(by_birth_year, f"data/raw/{row['source_file']}", (said,))
    return ages


def _add_dataset(figures: Figures, dataset: str, rows: pd.DataFrame) -> None:
    """A fault costs the baseline its country, and a reform only itself."""
    if dataset and not SERIES_REFORM.match(dataset):
        place = locate(rows["source_file"].iloc[0], rows["line"].iloc[0], "dataset")
        figures.not_used.append(f"{place}: {caveat('series_not_used', dataset)}")
        return
    if not dataset:
        rows = _without_paths_with_empty_values(figures, rows)
    faults = [fault for row in rows.to_dict("records") if (fault := _fault_in(row, is_reform=bool(dataset)))]
    if faults and dataset:
        figures.not_used.append(caveat("reform_left_out", f"{dataset}. {faults[0]}"))
    elif faults:
        figures.faults.append(faults[0])
    else:
        for name, points in rows.groupby("series_id"):
            series = OUTLOOK_SERIES[str(name)]
            by_year: dict[float, float] = dict(
                zip(map(int, points["period"]), points["value"] * series.unit, strict=True)
            )
            files = sorted({f"data/raw/{file}" for file in points["source_file"]})
            figures.give(dataset or BASELINE, series.input, Given(by_year, ", ".join(files)))


def _without_paths_with_empty_values(figures: Figures, rows: pd.DataFrame) -> pd.DataFrame:
    """A hole in spending or contributions costs the country a level of evidence, and not its outlook."""
    for name, series in OUTLOOK_SERIES.items():
        empty = rows[(rows["series_id"] == name) & rows["value"].isna()].to_dict("records")
        if empty and series.input in (OFFICIAL_PATH, CONTRIBUTIONS):
            figures.holes[series.input] = str(_fault_in(empty[0], is_reform=False))
            rows = rows[rows["series_id"] != name]
    return rows


def _set_aside_a_path_that_skips(figures: Figures, most_years: int) -> None:
    official = figures.scenarios[BASELINE].get(OFFICIAL_PATH)
    for earlier, later in pairwise(points_of(official)):
        if official and later - earlier > most_years:
            del figures.scenarios[BASELINE][OFFICIAL_PATH]
            figures.holes[OFFICIAL_PATH] = (
                f"{official.origin}: the official path has a gap from {earlier} to {later}. Fill it, or raise "
                "outlook.max_path_step_years to interpolate."
            )
            return


def _set_aside_contributions_that_jump(figures: Figures) -> None:
    """Below 1% of GDP they are next to nothing, and may."""
    given = figures.scenarios[BASELINE].get(CONTRIBUTIONS)
    for (_, earlier), (year, later) in pairwise(points_of(given).items()):
        if given and max(earlier, later) > max(MOST_TIMES_LAST_POINT * min(earlier, later), 1):
            del figures.scenarios[BASELINE][CONTRIBUTIONS]
            figures.holes[CONTRIBUTIONS] = (
                f"{given.origin}: contributions jump from {earlier:g} to {later:g} in {year}."
            )
            return


def _fault_in(row: dict[Any, Any], is_reform: bool) -> str | None:
    name, period, value = row["series_id"], row["period"], row["value"]
    series = OUTLOOK_SERIES.get(name)
    if series is None or (is_reform and series.input not in _REFORMABLE):
        column, cause = "series_id", f"a reform cannot change {name}. Remove the row, or leave its dataset empty"
    elif not period.isdecimal():
        column, cause = "period", f"{name} is given for {period}. Write a year"
    elif pd.isna(value):
        column, cause = "value", f"the path has a gap in {period}. Fill it, or remove the row to interpolate"
    elif not series.low <= value <= series.high:
        column, cause = "value", f"{name} cannot be {value:g}. Write {series.low:g} to {series.high:g}"
    elif series.unit != 1 and 0 < abs(value) < _SMALLEST_PER_CENT:
        column, cause = "value", f"{name} is in per cent, and {value:g} looks like a fraction. Write 1.5% as 1.5"
    else:
        return None
    return f"{locate(row['source_file'], row['line'], column)}: {cause}."


def _add_settings(figures: Figures, scenario: str, chosen: Section, section: str) -> None:
    for name, value in chosen.model_dump(exclude_none=True, exclude={"countries"}).items():
        values = {int(year): each for year, each in value.items()} if isinstance(value, dict) else value
        figures.give(scenario, name, Given(values, f"pensions.toml, setting outlook.{section}.{name}"))
