"""Each life table's rates over the years, and the part of them that a model is fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.experience import CannotForecast, Experience
from pension_warehouse.actuarial.life_tables import OLDEST_AGE, Floats
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs
from pension_warehouse.parameters import CLOSING_AGES
from pension_warehouse.settings.forecasts import LOWEST_LAST_AGE, MortalityForecast

READS = ("core.mortality_rates", "core.death_counts")
_EVERY_YEAR = 10_000

_TABLES = """
    select
        table_id, sex, min(table_name) as table_name, min(country) as country, min(publisher) as publisher,
        coalesce(max(year) filter (projected is not true), 0) as last_observed_year
    from core.mortality_rates
    where $1::text[] is null or list_contains($1, table_id)
    group by table_id, sex
"""
# A probability of 1 marks a table's open last age, and is no rate.
_RATES = f"""
    with tables as ({_TABLES}),
    cells as (
        select table_id, sex, list(year::int2) as years, list(age::int2) as ages, list(-ln(1 - qx)) as rates
        from core.mortality_rates join tables using (table_id, sex)
        where age between $2 and {OLDEST_AGE - 1} and qx < 1 and year > least(last_observed_year, $3::int) - $4
        group by table_id, sex
    ),
    counts as (
        select
            table_id, sex, list(year::int2) as count_years, list(age::int2) as count_ages,
            list(exposure) as exposures, list(coalesce(deaths, 'nan')) as deaths
        from core.death_counts join tables using (table_id, sex)
        where age between $2 and {OLDEST_AGE - 1} and exposure > 0 and year > least(last_observed_year, $3::int) - $4
        group by table_id, sex
    )
    select * from tables left join cells using (table_id, sex) left join counts using (table_id, sex)
    order by table_id, sex
"""


@dataclass(frozen=True, eq=False)
class TableRates:
    """One sex of one table. Arrays are by age from 0 and by `years`, with NaN where nothing is loaded."""

    table_id: str
    sex: str
    table_name: str | None
    country: str | None
    publisher: str
    last_observed_year: int | None
    years: NDArray[np.int64]
    death_rates: Floats
    deaths: Floats
    exposures: Floats

    @property
    def is_projected(self) -> NDArray[np.bool_]:
        return self.years > (self.last_observed_year or 0)

    def experience(self, settings: MortalityForecast) -> Experience:
        """The latest unbroken run of observed years, at the ages asked for that the table has."""
        columns = self._fitted_columns(settings)
        rates, deaths, exposures = (cells[:, columns] for cells in (self.death_rates, self.deaths, self.exposures))
        has_counts = settings.estimator != "svd" and (exposures[settings.first_fitted_age :] > 0).any(axis=0).all()
        first_age, last_age = common_ages(rates)
        first_age, last_age = max(first_age, settings.first_fitted_age), min(last_age, settings.last_fitted_age)
        require_old_ages(first_age, last_age)
        rows, first_year = slice(first_age, last_age + 1), int(self.years[columns[0]])
        # Exposures that stop short of the table's ages would leave those ages unfitted.
        if not has_counts or not (exposures[rows] > 0).any(axis=1).all():
            return Experience(first_age, first_year, rates[rows])
        # Where only rates and exposures are published, they imply the deaths.
        rates = np.where(np.isnan(deaths), rates, deaths / exposures)
        return Experience(first_age, first_year, rates[rows], exposures[rows])

    def _fitted_columns(self, settings: MortalityForecast) -> NDArray[np.int64]:
        needed = f"A fit needs {settings.fewest_years} observed years in a row"
        columns = np.flatnonzero(self.years <= min(self.last_observed_year or 0, settings.last_year or _EVERY_YEAR))
        if not len(columns):
            by_then = f" up to {settings.last_year}" if settings.last_year else ""
            raise CannotForecast(f"{needed}, and the table has none{by_then} with a date and rates for the old.")
        years = self.years[columns]
        run = columns[years[-1] - years == np.arange(len(years))[::-1]][-settings.fitted_years :]
        if len(run) >= settings.fewest_years:
            return run
        if len(years) > 2 and len(steps := set(np.diff(years))) == 1 and steps != {1}:
            # Thirty years of five-yearly tables hold five changes, too few to measure a trend's uncertainty.
            raise CannotForecast(f"{needed}, and the table has one in every {steps.pop()}.")
        raise CannotForecast(f"{needed}, and the table has {len(run)}, ending in {years[-1]}.")


def common_ages(death_rates: Floats) -> tuple[int, int]:
    """The ages from and to which every year's rates run."""
    loaded = ~np.isnan(death_rates)
    return int(loaded.argmax(axis=0).max()), len(loaded) - 1 - int(loaded[::-1].argmax(axis=0).max())


def require_old_ages(first_age: int, last_age: int) -> None:
    if last_age < LOWEST_LAST_AGE:
        raise CannotForecast(f"Rates are needed to age {LOWEST_LAST_AGE}, and in some years they stop at {last_age}.")
    if last_age - first_age + 1 < CLOSING_AGES:
        raise CannotForecast(f"Rates are needed at {CLOSING_AGES} ages, and they run from {first_age} to {last_age}.")


def load_rates(
    inputs: Inputs, settings: MortalityForecast, table_ids: list[str] | None = None, whole: bool = False
) -> Iterator[TableRates]:
    """Every table, or those named. Unless `whole`, only the ages and years that these settings can use are read."""
    youngest = 0 if whole else min(settings.youngest_age, settings.first_fitted_age)
    years_back = _EVERY_YEAR if whole else settings.fitted_years
    tables = inputs.query(_RATES, table_ids, youngest, settings.last_year, years_back)
    for table in tables.to_dict("records"):
        yield _table_rates(table)


def experience_of(inputs: Inputs, table_id: str, sex: str, settings: MortalityForecast) -> Experience:
    """What a model of one table would be fitted to."""
    for rates in load_rates(inputs, settings, [table_id]):
        if rates.sex == sex:
            try:
                return rates.experience(settings)
            except CannotForecast as reason:
                raise PensionsError(f'"{table_id}" ({sex}) cannot be forecast. {reason}') from None
    raise PensionsError(f'There is no life table "{table_id}" for sex "{sex}". marts.mortality_forecasts lists them.')


def _table_rates(table: dict[Any, Any]) -> TableRates:
    has_rates, has_counts = (isinstance(table[name], np.ndarray) for name in ("years", "count_years"))
    years = np.unique(table["years"] if has_rates else []).astype(np.int64)
    rates, deaths, exposures = np.full((3, OLDEST_AGE, len(years)), np.nan)
    if has_rates:
        rates[table["ages"], years.searchsorted(table["years"])] = table["rates"]
    if has_counts:
        used = np.isin(table["count_years"], years)
        cells = table["count_ages"][used], years.searchsorted(table["count_years"][used])
        deaths[cells], exposures[cells] = table["deaths"][used], table["exposures"][used]
    return TableRates(
        table_id=table["table_id"],
        sex=table["sex"],
        table_name=table["table_name"] if isinstance(table["table_name"], str) else None,
        country=table["country"] if isinstance(table["country"], str) else None,
        publisher=table["publisher"],
        last_observed_year=table["last_observed_year"] or None,
        years=years,
        death_rates=rates,
        deaths=deaths,
        exposures=exposures,
    )
