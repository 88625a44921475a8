"""The made-up economies that every reply describes, so that one publisher's figures agree with another's."""

import zlib
from dataclasses import dataclass
from datetime import date
from functools import cache

import iso3166
import numpy as np

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.sources.cells.places import national_currency

TODAY = date.today()
INFLATION, REAL_GROWTH, POPULATION_GROWTH = 0.02, 0.015, 0.003
DOLLARS_PER_EURO = 1.1
_BASE_YEAR = 2020
_TOO_SMALL_FOR_THE_UN = "ALA ATA ATF BVT CCK CXR HMD IOT NFK PCN SGS SJM UMI"
COUNTRIES = sorted(iso3166.countries_by_alpha3.keys() - set(_TOO_SMALL_FOR_THE_UN.split()))


def codes(text: str) -> list[str]:
    return text.split()


EUROPEAN_UNION = codes(
    "AUT BEL BGR CYP CZE DEU DNK ESP EST FIN FRA GRC HRV HUN IRL ITA LTU LUX LVA MLT NLD POL PRT ROU SVK SVN SWE"
)
EUROPE = [*EUROPEAN_UNION, "CHE", "GBR", "ISL", "NOR"]
OECD_BEYOND_EUROPE = codes("AUS CAN CHL COL CRI ISR JPN MEX NZL USA")


def random_for(*names: object) -> np.random.Generator:
    """The same numbers for the same names, on every run."""
    return np.random.default_rng(zlib.crc32(repr(names).encode()))


def with_others(countries: list[str], count: int) -> list[str]:
    """These countries, and as many more as make up the count."""
    return list(dict.fromkeys([*countries, *COUNTRIES]))[:count]


def units_per_euro(currency: str) -> float:
    return {"EUR": 1.0, "USD": DOLLARS_PER_EURO}.get(currency) or random_for(currency).uniform(1, 30)


@dataclass(frozen=True)
class Economy:
    currency: str
    people: float
    euros_a_head: float
    debt_pct_gdp: float
    # Social security's entitlements, as a multiple of GDP.
    entitlements: float

    def population(self, year: int) -> float:
        return self.people * (1 + POPULATION_GROWTH) ** (year - _BASE_YEAR)

    def gdp_in_euros(self, year: int) -> float:
        return self.people * self.euros_a_head * ((1 + INFLATION) * (1 + REAL_GROWTH)) ** (year - _BASE_YEAR)

    def gdp(self, year: int) -> float:
        return self.gdp_in_euros(year) * units_per_euro(self.currency)


@cache
def economy(country: str) -> Economy:
    random = random_for(country)
    currency = national_currency(country, TODAY) if country in COUNTRIES else None
    return Economy(
        currency=currency or "EUR",
        people=330e6 if country == "USA" else random.uniform(1e6, 60e6),
        euros_a_head=random.uniform(30_000, 60_000),
        debt_pct_gdp=random.uniform(30, 120),
        entitlements=random.uniform(1.5, 3.5),
    )


def death_rates(place: str, sex: str, years: range, ages: int) -> Floats:
    """By year and age: Gompertz's law with infants' deaths, falling by 1.2% a year, with some noise."""
    age, year = np.arange(ages), np.array(years)[:, None]
    level = random_for(place).uniform(0.8, 1.6) * (1.0 if sex == "Male" else 0.65)
    by_age = 0.0002 + 0.004 * 0.1**age + 0.00002 * 1.105**age
    noise = random_for(place, sex).lognormal(0, 0.02, (len(years), ages))
    return np.minimum(level * by_age * 0.988 ** (year - _BASE_YEAR) * noise, 0.9)
