"""Settings for each country's outlook."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, computed_field, model_validator

from pension_warehouse import parameters
from pension_warehouse.parameters import OutlookAssumptions
from pension_warehouse.settings.section import CountryCode, Name, Rate, Section, Share, setting

CLOSINGS = ("raise_contributions", "cut_all_pensions", "cut_new_pensions", "raise_pension_age")
LOWEST_PENSION_AGE, HIGHEST_PENSION_AGE = 45, 85
# A series whose dataset starts so belongs to the reform of that name.
SERIES_REFORM = re.compile(r"reform[-_ ]", re.IGNORECASE)


def _calendar_year(year: str) -> str:
    if not (year.isascii() and year.isdecimal() and 1800 <= int(year) <= 2300):
        raise ValueError("name a year, as in { 1960 = 64, 1990 = 67 }")
    return year


def _by_year(given: object) -> object:
    """A single value holds in every year."""
    return given if isinstance(given, dict) else {"2000": given}


Year = Annotated[str, AfterValidator(_calendar_year)]
PensionAge = Annotated[float, Field(ge=LOWEST_PENSION_AGE, le=HIGHEST_PENSION_AGE)]
PensionAges = Annotated[dict[Year, PensionAge], BeforeValidator(_by_year), Field(min_length=1)]
FirstPensions = Annotated[dict[Year, Annotated[float, Field(gt=0, le=200)]], Field(min_length=2)]
Spending = Annotated[float, Field(gt=0, le=50)]
Contributions = Annotated[float, Field(ge=0, le=60)]
Payroll = Annotated[float, Field(ge=1, le=100)]
Inflation = Annotated[float, Field(gt=0, le=0.5)]
Cut = Annotated[float, Field(ge=-1, le=1)]


class CountryOutlook(Section):
    """One country's figures. Each overrides its series, and [the default](../methods/country-outlook.md#inputs).

    ```toml
    [outlook.countries.ITA]
    base_year = 2022
    spending_pct_gdp = 15.2
    official_spending_pct_gdp = { 2022 = 15, 2030 = 16, 2040 = 17 }
    contributions_pct_gdp = 10.6
    pension_age = { 1960 = 64, 1990 = 69 }
    first_pension = { 2022 = 1, 2060 = 0.85 }
    ```
    """

    base_year: int | None = setting(None, "The year in which the projection starts.", ge=1950, le=2200)
    spending_pct_gdp: Spending | None = setting(None, "Spending in `base_year`, which must be given too.")
    official_spending_pct_gdp: Annotated[dict[Year, Spending], Field(min_length=1)] | None = setting(
        None, "The government's projection, by year."
    )
    contributions_pct_gdp: Contributions | Annotated[dict[Year, Contributions], Field(min_length=1)] | None = setting(
        None, "Contributions, with any earmarked subsidies: one figure, or by year."
    )
    fund_pct_gdp: float | None = setting(None, "The reserve fund.", ge=-1000, le=1000)
    pension_age: PensionAges | None = setting(None, "By year of birth, or one age for all.")
    first_pension: FirstPensions | None = setting(None, "A new pension over wages, by year of retirement.")
    wage_indexation: Share | None = setting(None, "In place of the setting for all countries.")
    payroll_pct_gdp: Payroll | None = setting(None, "In place of the setting for all countries.")
    wage_growth: Rate | None = setting(None, "In place of the setting for all countries.")
    real_return: Rate | None = setting(None, "In place of the setting for all countries.")
    inflation: Inflation | None = setting(None, "In place of the setting for all countries.")

    @model_validator(mode="after")
    def _dates_its_spending(self) -> Self:
        if self.spending_pct_gdp is not None and self.base_year is None:
            raise ValueError("give the base_year that spending_pct_gdp is for")
        return self


class ReformSettings(Section):
    """[A reform](../methods/country-outlook.md#reforms), which must give at least one change.

    ```toml
    [outlook.reforms.package]
    countries = ["ITA"]
    start_year = 2030
    pension_age = { 1965 = 65, 1990 = 70 }
    first_pension = { 2022 = 1, 2050 = 0.8 }
    new_pension_cut = 0.05
    contribution_change_pct_gdp = 1
    ```
    """

    countries: list[CountryCode] | None = setting(None, "Three-letter codes. Default: every country.", min_length=1)
    start_year: int | None = setting(
        None, "Nothing changes before it. Default: the year after the base year.", ge=1951, le=2200
    )
    pension_age: PensionAges | None = setting(None, "In place of the baseline's: by year of birth, or one age for all.")
    pension_age_rise: float | None = setting(None, "Years on top of the pension age.", ge=-10, le=15)
    phase_in_years: float | None = setting(
        None, "Those this far from retiring get the whole rise. Default: 10.", ge=1, le=100
    )
    first_pension: FirstPensions | None = setting(None, "Its changes from the start on replace the baseline's.")
    wage_indexation: Share | None = setting(None, "In place of the baseline's.")
    pension_cut: Cut | None = setting(None, "A cut in all pensions.")
    new_pension_cut: Cut | None = setting(None, "A cut for those with no pension yet.")
    contributions_pct_gdp: Contributions | None = setting(None, "Contributions' new level.")
    contribution_change_pct_gdp: float | None = setting(None, "Or their change.", ge=-30, le=30)

    def only_dates_a_series(self) -> bool:
        """A reform that is written in a series file takes its start from the settings."""
        return self.model_fields_set - {"countries"} == {"start_year"}

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.model_fields_set - {"countries"}:
            raise ValueError("the reform changes nothing. Give it a pension_age_rise, for example")
        if self.phase_in_years is not None and self.pension_age_rise is None:
            raise ValueError("phase_in_years applies only to a pension_age_rise")
        if self.contributions_pct_gdp is not None and self.contribution_change_pct_gdp is not None:
            raise ValueError("give the level of contributions or their change, not both")
        return self


class OutlookSettings(Section):
    """[The outlook](../methods/country-outlook.md) explains these. Growth and the return are real."""

    wage_growth: Rate = setting(OutlookAssumptions.wage_growth, "Wages' yearly growth.")
    real_return: Rate = setting(OutlookAssumptions.real_return, "Above wage growth, or the country is left out.")
    wage_indexation: Share = setting(
        float(OutlookAssumptions.wage_indexation),
        "The share of real wage growth that pensions in payment get. Once you set it, it beats each country's "
        "built-in rule.",
    )
    payroll_pct_gdp: Payroll = setting(100 * OutlookAssumptions.payroll, "Total pay.")
    inflation: Inflation = setting(parameters.INFLATION, "What the Canadian rule can withhold.")
    default_pension_age: PensionAge = setting(65.0, "Where neither you nor the OECD give one.")
    min_projection_years: int = setting(50, "Of the population, after the base year.", ge=10, le=150)
    max_path_step_years: int = setting(10, "An official projection may not skip more years than this.", ge=1, le=100)
    countries: dict[CountryCode, CountryOutlook] = Field(default_factory=dict)
    reforms: dict[Name, ReformSettings] = Field(default_factory=dict)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def wage_indexation_is_set(self) -> bool:
        return "wage_indexation" in self.model_fields_set

    @model_validator(mode="after")
    def _keeps_built_in_names(self) -> Self:
        if taken := sorted(self.reforms.keys() & {"baseline", *CLOSINGS}):
            raise ValueError(f"{taken[0]} is built in. Give your reform another name")
        for name, reform in self.reforms.items():
            if reform.only_dates_a_series() and not SERIES_REFORM.match(name):
                raise ValueError(f"the reform {name} changes nothing. Give it a pension_age_rise, for example")
        return self
