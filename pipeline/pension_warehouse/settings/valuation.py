"""Settings for revaluing plans."""

import re
from typing import Annotated, Literal, Self

import iso3166
from pydantic import AfterValidator, Field, computed_field, field_validator, model_validator

from pension_warehouse.settings.section import Rate, Section, Share, setting


class Revaluation(Section):
    """[How a plan is moved to another rate](../methods/revaluation.md), and when
    [a total is withheld](../methods/country-debt.md#totals).
    """

    default_duration: float = setting(
        15.0, "In years, for a plan that discloses none. Once set, it replaces the benefit ratio too.", gt=0, le=60
    )
    benefit_multiple: float = setting(
        32.0, "Liability over annual benefits, for a plan that gives only benefits.", gt=0, le=100
    )
    benefit_multiple_rate: Rate = setting(0.0357, "The rate at which that multiple holds.")
    market_tenor_years: float = setting(30.0, "The term of the swap rate.", gt=0, le=150)
    max_quote_age_days: int = setting(31, "How long before the valuation date a quote may be.", ge=0, le=3660)
    min_coverage: Share = setting(0.9, "Below this share of liabilities, a country's total is withheld.")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def default_duration_is_set(self) -> bool:
        """A duration that the user chose, even 15, beats the benefit ratio."""
        return "default_duration" in self.model_fields_set


class Basis(Section):
    """A [basis](../methods/revaluation.md#bases) is a choice of discount rate.

    `reported`, `swap`, `fixed_4_5` and `fixed_6` are always there, and cannot be redefined. Each section that you add
    makes another. Give it one of `rate`, `real_rate` and `follows`.

    ```toml
    [bases.real_2_5]
    real_rate = 0.025

    [bases.government]
    follows = "government"
    tenor_years = 10

    [bases.common_mortality]
    rate = 0.045
    mortality_table = "pubg-2010"
    improvement_scale = "mp-2020"
    ```
    """

    rate: Rate | None = setting(None, "A fixed rate.")
    real_rate: Rate | None = setting(None, "A rate above each plan's own inflation.")
    follows: Literal["swap", "government", "reported"] | None = setting(None, "A market rate, or the plan's own.")
    tenor_years: float | None = setting(None, "The market rate's term. Default: `market_tenor_years`.", gt=0, le=150)
    mortality_table: str | None = setting(None, "Plans that state their own life table are restated on this one.")
    improvement_scale: str | None = setting(None, "The scale by which `mortality_table` improves.")

    @property
    def rate_source(self) -> str:
        return self.follows or ("fixed" if self.real_rate is None else "real")

    @property
    def is_market(self) -> bool:
        return self.follows in ("swap", "government")

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if [self.rate, self.real_rate, self.follows].count(None) != 2:
            raise ValueError(
                "give either a rate, such as rate = 0.03, or a real one, such as real_rate = 0.025, "
                'or what it follows, such as follows = "swap"'
            )
        if self.tenor_years is not None and not self.is_market:
            raise ValueError("tenor_years applies only to a basis that follows swap or government rates")
        if self.improvement_scale and not self.mortality_table:
            raise ValueError("improvement_scale needs a mortality_table to improve")
        return self


BUILT_IN_BASES = {
    "reported": Basis(follows="reported"),
    "swap": Basis(follows="swap"),
    "fixed_4_5": Basis(rate=0.045),
    "fixed_6": Basis(rate=0.06),
}


def _reference_year(year: str) -> str:
    if not re.fullmatch(r"(19|20)\d\d", year):
        raise ValueError("name the year from which the rate holds, such as 2021")
    return year


def _country_code(code: str) -> str:
    if code not in iso3166.countries_by_alpha3:
        raise ValueError("name a country by its code of three capital letters, such as POL")
    return code


RatesByYear = dict[Annotated[str, AfterValidator(_reference_year)], Rate]
CountryCode = Annotated[str, AfterValidator(_country_code)]

# The interest that Table 29 shows, over opening entitlements, reveals these rates.
_ROUND_RATES = {"2015": 0.05, "2016": 0.04, "2018": 0.04}
_COUNTRY_RATES = {"POL": {"2018": 0.045}, "ROU": {"2018": 0.045}}


class Entitlements(Section):
    """Table 29 states no discount rates, so [we assume these](../methods/revaluation.md#esa-table-29).

    Yours are added to the defaults. A rate holds until the next year named, and the first for all earlier years.
    """

    discount_rates: RatesByYear = setting(
        {}, "By year. If you change 2015's rate, the default for 2016 is dropped.", validate_default=True
    )
    country_rates: dict[CountryCode, RatesByYear] = setting(
        {},
        "By country and year. From its first year, a country's rate overrides `discount_rates`, even yours.",
        validate_default=True,
    )

    @field_validator("discount_rates")
    @classmethod
    def _add_known_rounds(cls, rates: dict[str, float]) -> dict[str, float]:
        # A rate that the user gives for 2015 holds until 2018, unless they name a year between.
        own_2015 = rates.get("2015", _ROUND_RATES["2015"]) != _ROUND_RATES["2015"]
        return {year: rate for year, rate in _ROUND_RATES.items() if not (own_2015 and year == "2016")} | rates

    @field_validator("country_rates")
    @classmethod
    def _add_known_countries(cls, rates: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
        return {code: _COUNTRY_RATES.get(code, {}) | rates.get(code, {}) for code in _COUNTRY_RATES | rates}


class PartDatasets(Section):
    """Your own dataset, or a publisher's, as [a part of a country's debt](../methods/country-debt.md#the-two-parts).

    ```toml
    [country_debt.datasets.NZL]
    employees = "treasury_plans"
    social_security = "superannuation"
    ```
    """

    employees: str | None = setting(None, "The dataset of government employees' plans.")
    social_security: str | None = setting(None, "The dataset of social security, which must be another.")
    includes_employees: bool = setting(False, "Whether that social security covers government employees too.")

    @model_validator(mode="after")
    def _counts_no_dataset_twice(self) -> Self:
        if self.employees is not None and self.employees == self.social_security:
            raise ValueError("one dataset cannot be both parts, as it would count twice. Name it for one of them")
        if self.includes_employees and (self.social_security is None or self.employees is not None):
            raise ValueError("includes_employees needs a dataset for social_security, and none for employees")
        return self


class CountryDebt(Section):
    max_age_years: int = setting(8, "Older figures give no estimate for today.", ge=0, le=100)
    datasets: dict[CountryCode, PartDatasets] = Field(default_factory=dict)


class Comparison(Section):
    """[The estimate from spending](../methods/comparison.md#the-estimate-from-spending) is
    `spending_scale` × S ^ `spending_exponent`, where S is pension spending. Both are in per cent of GDP.
    """

    spending_scale: float = setting(56.83, "The estimate at 4.5% for spending of 1% of GDP.", gt=0, le=1000)
    spending_exponent: float = setting(0.728, "How fast the estimate grows with spending.", gt=0, le=2)
    spending_low_factor: float = setting(0.6, "The low end of its range, over the estimate.", gt=0, le=1)
    spending_high_factor: float = setting(1.4, "The high end of its range, over the estimate.", ge=1, le=10)


_STATE_AND_LOCAL_RATES = {"2000": 0.06, "2004": 0.055, "2010": 0.05, "2013": 0.04, "2022": 0.05}
_FEDERAL_RATES = {"2000": 0.04}


class FederalReserve(Section):
    """Its files state no discount rates, so [we assume these](../methods/revaluation.md#the-federal-reserves-totals).

    Yours are added to the defaults. A rate holds until the next year named, and earlier years have none.
    """

    state_local_rates: RatesByYear = setting({}, "For state and local plans, by year.", validate_default=True)
    federal_rates: RatesByYear = setting({}, "For federal plans, by year.", validate_default=True)

    @field_validator("state_local_rates")
    @classmethod
    def _add_known_state_and_local_rates(cls, rates: dict[str, float]) -> dict[str, float]:
        return _STATE_AND_LOCAL_RATES | rates

    @field_validator("federal_rates")
    @classmethod
    def _add_known_federal_rates(cls, rates: dict[str, float]) -> dict[str, float]:
        return _FEDERAL_RATES | rates
