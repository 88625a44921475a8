"""Settings for valuing national pay-as-you-go schemes."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from pension_warehouse import parameters
from pension_warehouse.parameters import Method, Reform
from pension_warehouse.settings.section import CountryCode, Name, Rate, Section, setting

OPTIONS = ("baseline", "pay_as_you_go", "funding", "reduced_uprating", "pension_age", "mixed")
ITALY = "italy_announced"
YearsAhead = Annotated[int, Field(ge=0, le=300)]


class NationalReform(Section):
    """A reform, which must give at least one change.

    ```toml
    [national.reforms.later_and_leaner]
    countries = ["FRA"]
    pension_age = 64
    starts_after_years = 5
    phase_in_years = 15
    accrual_rate = 0.0225
    contribution_change_pct_gdp = 1
    ```
    """

    countries: list[CountryCode] | None = setting(None, "Three-letter codes. Default: all.", min_length=1)
    pension_age: float | None = setting(None, "The new pension age.", ge=45, le=90)
    starts_after_years: YearsAhead | None = setting(None, "When that starts. Default: `age_rise_starts_after_years`.")
    phase_in_years: float | None = setting(None, "How long it takes. Default: `age_rise_phase_in_years`.", gt=0, le=200)
    accrual_rate: float | None = setting(
        None, "The share of a full pension earned by each year's service from now on.", ge=0, le=0.1
    )
    earnings_elasticity: float | None = setting(
        None, "The share of earnings growth that first pensions follow.", ge=0, le=2
    )
    indexation: float | None = setting(None, "The real growth of pensions in payment.", ge=-0.05, le=0.05)
    contributions_pct_gdp: float | None = setting(None, "The new level of contributions.", ge=0, le=60)
    contribution_change_pct_gdp: float | None = setting(None, "Or the change in them.", ge=-30, le=30)

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.model_fields_set - {"countries"}:
            raise ValueError("the reform changes nothing. Give it a pension_age, for example")
        if self.pension_age is None and self.model_fields_set & {"starts_after_years", "phase_in_years"}:
            raise ValueError("starts_after_years and phase_in_years apply only to a new pension_age")
        if self.contributions_pct_gdp is not None and self.contribution_change_pct_gdp is not None:
            raise ValueError("give the level of contributions or their change, not both")
        return self


class National(Section):
    """[National schemes](../methods/national-schemes.md) explains these.

    Rates are real, and years count from each base year.
    """

    work_age: int = setting(Method.work_age, "The age at which work starts.", ge=10, le=35, multiple_of=5)
    pension_age: int = setting(Method.pension_age, "The age at which it ends.", ge=45, le=80, multiple_of=5)
    career_years: int = setting(Method.career_years, "The service for a full pension.", ge=5, le=70)
    earnings_rise: Rate = setting(Method.earnings_rise, "The rise in earnings for each year of age.")
    earnings_peak_age: int = setting(Method.earnings_peak_age, "The age at which that stops.", ge=25, le=80)
    productivity_growth: float = setting(
        parameters.PRODUCTIVITY_GROWTH, "Where no series gives a country's own.", ge=-0.02, le=0.1
    )
    discount_rate: float = setting(Method.discount_rate, "The rate at first.", ge=-0.02, le=0.2)
    final_discount_rate: float = setting(Method.final_discount_rate, "The rate at last.", ge=-0.02, le=0.2)
    discount_falls_after_years: YearsAhead = setting(
        Method.discount_falls_after_years, "When the rate leaves the first."
    )
    discount_settles_after_years: YearsAhead = setting(Method.discount_settles_after_years, "When it reaches the last.")
    discount_shifts: list[Annotated[float, Field(ge=-0.05, le=0.1)]] = setting(
        [0.015], "Each is added to the discount rate, for a further set of results. Leave out 0.", max_length=10
    )
    horizon_years: int = setting(
        Method.horizon_years, "The years for which flows are counted.", ge=100, le=500, multiple_of=5
    )
    longer_horizon_years: int = setting(100, "Added, to show how much that matters.", ge=5, le=500, multiple_of=5)
    min_projection_years: YearsAhead = setting(75, "The shortest projection of a population that can be used.")
    age_rise_starts_after_years: YearsAhead = setting(
        int(Reform.starts_after_years), "When a higher pension age starts."
    )
    age_rise_phase_in_years: float = setting(Reform.phase_in_years, "How long it takes to apply in full.", gt=0, le=200)
    mixed_age_increase: float = setting(parameters.MIXED_AGE_INCREASE, "The rise in the scenario `mixed`.", gt=0, le=30)
    other_base_years: list[Annotated[int, Field(ge=1900, le=2200)]] = Field(
        default_factory=list, description="Years to value beside each country's latest."
    )
    reforms: dict[Name, NationalReform] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.discount_falls_after_years < self.discount_settles_after_years <= self.horizon_years:
            raise ValueError(
                "discount_falls_after_years, discount_settles_after_years and horizon_years must be in order"
            )
        if 0 in self.discount_shifts:
            raise ValueError("discount_shifts lists the paths beside the main one, which is always valued: leave out 0")
        starts = [
            self.age_rise_starts_after_years,
            *(reform.starts_after_years or 0 for reform in self.reforms.values()),
        ]
        if max(starts) >= self.horizon_years:
            raise ValueError("a rise in the pension age must start before horizon_years")
        for name, reform in self.reforms.items():
            if name in (*OPTIONS, ITALY):
                raise ValueError(f"{name} is built in. Give your reform another name")
            if reform.pension_age == self.pension_age and reform.model_fields_set & {
                "starts_after_years",
                "phase_in_years",
            }:
                raise ValueError(f"reform {name} phases in the pension_age that already holds")
        return self
