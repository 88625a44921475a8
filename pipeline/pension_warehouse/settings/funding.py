"""Settings for projecting each plan's funding."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from pension_warehouse import parameters
from pension_warehouse.settings.section import Name, Rate, Section, Share, setting

BASELINE = "baseline"


class Stress(Section):
    """A path of returns, beside [the built-in ones](../methods/funding.md#returns). Give `returns` or `below_assumed`.

    ```toml
    [funding.stresses.lost_decade]
    returns = [-0.25, 0, 0]
    below_assumed = 0.03
    below_for_years = 7
    ```
    """

    returns: list[Annotated[float, Field(ge=-1, le=1)]] = Field(
        default_factory=list, max_length=100, description="The first years' returns, which may repeat."
    )
    below_assumed: float = setting(0.0, "Later returns are this far below the assumed one.", ge=-0.2, le=0.2)
    below_for_years: int | None = setting(
        None, "Then the assumed return resumes. Default: it never does.", ge=1, le=100
    )

    @field_validator("*")
    @classmethod
    def _lists_each_value_once(cls, value: object) -> object:
        """A path may repeat a return."""
        return value

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.returns and not self.below_assumed:
            raise ValueError("the stress changes nothing. Give it returns, or below_assumed")
        if self.below_for_years and not self.below_assumed:
            raise ValueError("below_for_years applies only with below_assumed")
        return self


# The tests that Hawaii's law asks of its retirement system.
PRESET_STRESSES = {
    "low_returns": Stress(below_assumed=0.02),
    "crash": Stress(returns=[-0.2], below_assumed=0.02, below_for_years=20),
}


class Funding(Section):
    """[A plan's funding](../methods/funding.md) explains these. Rates are nominal."""

    years: int = setting(30, "The years projected.", ge=6, le=100)
    timing: Literal["mid_year", "start_of_year"] = setting("mid_year", "When in the year payments fall.")
    payroll_growth: Rate = setting(parameters.PAYROLL_GROWTH, "For a plan that gives none.")
    amortisation_years: int = setting(parameters.AMORTISATION_YEARS, "For a plan that gives none.", ge=1, le=100)
    smoothing_years: int = setting(parameters.SMOOTHING_YEARS, "For a plan that gives none.", ge=1, le=30)
    municipal_rate: Rate = setting(0.04, "The bond rate in the blended rate, for a plan that gives none.")
    paths: int = setting(1000, "The paths of random returns.", ge=100, le=100_000)
    seed: int = setting(2016, "The seed of those paths.", ge=0)
    return_mean: Rate | None = setting(
        None, "Their arithmetic mean. Default: the plan's assumed return plus half the variance."
    )
    return_deviation: float = setting(0.12, "Their standard deviation.", ge=0, le=0.5)
    low_funding_ratio: Share = setting(parameters.LOW_FUNDING_RATIO, "A funding ratio this low counts as trouble.")
    high_employer_rate: Share = setting(
        parameters.HIGH_EMPLOYER_RATE, "So does an employer's share of payroll this high."
    )
    sharp_rise: float = setting(parameters.SHARP_RISE, "So does this rise in that share within five years.", gt=0, le=1)
    max_plans: int = setting(2000, "Only this many of the largest plans are projected, at about 500 rows each.", ge=0)
    stresses: dict[Name, Stress] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _keeps_built_in_names(self) -> Self:
        if taken := sorted(self.stresses.keys() & {BASELINE, *PRESET_STRESSES}):
            raise ValueError(f"{taken[0]} is built in. Give your stress another name")
        return self
