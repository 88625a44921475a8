"""The chances of people of each age living through the years ahead."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pension_warehouse.actuarial.life_tables import Floats, LifeTable
from pension_warehouse.arguments.units import MULTIPLE, SHARE, SMALL_RATE, require_fractions

MALE, FEMALE = 0, 1
AGES = 132  # Ages 0 to 131, which no table outlasts; also the years projected.


@dataclass(frozen=True, eq=False)
class Improvement:
    """The share by which death probabilities fall, as `rates[age − first_age, year − first_year]`.

    The edges hold for all ages and years beyond them.
    """

    rates: Floats
    first_age: int = 0
    first_year: int = 0

    def __post_init__(self) -> None:
        # A death rate can rise by any amount, but cannot fall by more than all of it.
        require_fractions(SHARE, rates=np.max(self.rates, initial=0))

    @classmethod
    def flat(cls, rate: float, until: int | None = None) -> "Improvement":
        """The same at every age: for ever, or up to and including a year."""
        require_fractions(SMALL_RATE, rate=rate)
        return cls(np.array([[rate]])) if until is None else cls(np.array([[rate, 0.0]]), first_year=until)

    def factors(self, base_year: int, year: int) -> Floats:
        """Death probabilities by age and by years from `year`, as multiples of those of `base_year`."""
        years = np.arange(min(base_year, year), max(base_year + 1, year + AGES))
        rows = np.clip(np.arange(AGES) - self.first_age, 0, self.rates.shape[0] - 1)
        columns = np.clip(years - self.first_year, 0, self.rates.shape[1] - 1)
        level = np.cumprod(1 - self.rates[np.ix_(rows, columns)], axis=1)
        return level[:, year - years[0] :][:, :AGES] / level[:, [base_year - years[0]]]


@dataclass(frozen=True, eq=False)
class Mortality:
    """Men's and women's tables as they apply from a valuation date.

    With `improvement`, each cohort meets the rates of the years that it lives through, counted from the tables'
    `base_year`. `multiple` scales every death probability. Nobody dies before a table's first age.
    """

    tables: tuple[LifeTable, LifeTable]
    improvement: tuple[Improvement, Improvement] | None = None
    base_year: int = 0
    year: int = 0
    multiple: float = 1.0

    def __post_init__(self) -> None:
        require_fractions(MULTIPLE, multiple=self.multiple)

    @cached_property
    def staying_alive(self) -> Floats:
        """[sex, age now, t]: the probability of living through year t + 1, having lived to its start."""
        ahead = np.arange(AGES)
        attained = np.minimum(ahead[:, None] + ahead, AGES - 1)
        chances = np.zeros((2, AGES, AGES))
        for sex, table in enumerate(self.tables):
            qx = np.zeros(AGES)
            qx[table.first_age : table.last_age + 1] = table.qx[: AGES - table.first_age] * self.multiple
            deaths = qx[attained]
            if self.improvement:
                deaths = deaths * self.improvement[sex].factors(self.base_year, self.year)[attained, ahead]
            chances[sex] = np.where(attained < min(table.last_age, AGES - 1), 1 - np.minimum(deaths, 1), 0)
        return chances

    @cached_property
    def cohort_death_rates(self) -> Floats:
        """[sex, age now, age attained]: the probability of dying at each age of a whole life, past and future.

        A career may have begun before a table's first age, so here that age's rate serves for the younger ones.
        """
        ages = np.arange(AGES)
        rates = np.empty((2, AGES, AGES))
        for sex, table in enumerate(self.tables):
            # Below a table's first age, that age's rate is used.
            deaths = table.qx[np.clip(ages - table.first_age, 0, len(table.qx) - 1)] * self.multiple
            if self.improvement:
                halves = [self.improvement[sex].factors(self.base_year, year) for year in (self.year - AGES, self.year)]
                deaths = deaths * np.hstack(halves)[ages, AGES + ages - ages[:, None]]
            rates[sex] = np.where(ages < min(table.last_age, AGES - 1), np.minimum(deaths, 1), 1)
        return rates


def pension_in_payment(
    mortality: Mortality, ages: Floats, waits: Floats, survivor_share: float, wife_younger_by: int
) -> Floats:
    """[sex, member, t]: the expected share of a pension that is due t years from now.

    Each member must live through their wait for the pension to start. From then on a spouse, alive at that moment,
    draws `survivor_share` while the member is dead. The share is not zeroed during the wait.
    """
    age = np.asarray(ages, dtype=int)
    shares = np.empty((2, len(age), AGES + 1))
    wait = np.asarray(waits, dtype=int)
    for sex, spouse, gap in ((MALE, FEMALE, -wife_younger_by), (FEMALE, MALE, wife_younger_by)):
        member = _survival(mortality.staying_alive[sex, age])
        spouse_chances = mortality.staying_alive[spouse, np.clip(age + gap, 0, AGES - 1)]
        partner = _survival(np.where(np.arange(AGES) < wait[:, None], 1.0, spouse_chances))
        retired = member[np.arange(len(age)), wait][:, None]
        shares[sex] = member + survivor_share * partner * np.maximum(retired - member, 0)
    return shares


def _survival(chances: Floats) -> Floats:
    alive = np.ones((len(chances), chances.shape[1] + 1))
    np.cumprod(chances, axis=1, out=alive[:, 1:])
    return alive
