"""Settings for notional accounts and balancing mechanisms."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from pension_warehouse import parameters
from pension_warehouse.parameters import Terms
from pension_warehouse.settings.section import Name, Rate, Section, Share, setting, several


def _model_year(year: str) -> str:
    if not year.isdecimal() or not 1 <= int(year) <= 300:
        raise ValueError("name the year, from 1 to 300, in which the value starts")
    return year


FromYear = Annotated[str, AfterValidator(_model_year)]
Growth = Annotated[float, Field(gt=-1, le=1)]


class OwnScenario(Section):
    """One of [the paper's scenarios](../methods/notional-accounts.md#the-scenarios), with some paths replaced.

    Each path steps to a value in the year named, from 1 to 300.

    ```toml
    [notional.scenarios.slump]
    gdp_growth = { 151 = -0.03, 154 = 0.02 }
    dropout = { 151 = 0.2, 161 = 0.05 }
    life_table = { 151 = "soa-jpn" }
    capital_cost = 1.5
    ```
    """

    base: str = setting("11111111", "The paper's scenario: eight digits, each from 1 to 3.", pattern="^[123]{8}$")
    birth_growth: dict[FromYear, Growth] = Field(default_factory=dict, description="The growth of births.")
    gdp_growth: dict[FromYear, Growth] = Field(default_factory=dict, description="The growth of GDP.")
    retirement_hazard: dict[FromYear, Share] = Field(default_factory=dict, description="The share who retire at 40.")
    dropout: dict[FromYear, Share] = Field(default_factory=dict, description="The share who stop contributing.")
    earnings_rise: dict[FromYear, Rate] = Field(
        default_factory=dict, description="The rise in pay for each year of age."
    )
    life_table: dict[FromYear, str] = Field(default_factory=dict, description="The life table.")
    reserve_return_share: float | None = setting(None, "κ. Not with reserves in bonds.", ge=0, le=5)
    capital_cost: float | None = setting(None, "φ. Not with reserves in bonds.", gt=0, le=100)
    labour_share: float | None = setting(None, "α. Only with `use_labour_share`.", gt=0, le=1)


class Bonds(Section):
    spread: Rate = setting(0.0, "The plain bond's rate, less the growth expected at issue.")
    premium: Rate = setting(0.0, "Added to that rate for the GDP-indexed bond.")
    indexation: float = setting(1.0, "The coupon's response to growth above that expected.", ge=0, le=20)


class Notional(Section):
    """[Notional accounts](../methods/notional-accounts.md#the-model) explains these, and the symbols κ and φ.

    Rates are real.
    """

    contribution_rate: float = setting(0.13, "Contributions over pay.", gt=0, le=1)
    wage_share: float = setting(0.5, "Wages over GDP.", gt=0, le=1)
    use_labour_share: bool = setting(False, "Take the wage share from each scenario instead.")
    re_entry: Share = setting(0.1, "The share of those who stopped contributing who resume each year.")
    inheritance: bool = setting(False, "Survivors inherit the accounts of the dead.")
    consistent: bool = setting(False, "Index pensions net of the interest in the annuity, under every rule.")
    implicit: bool = setting(False, "Solve equation 3 for an index equal to the one expected.")
    entrant_years: int = setting(10, "The future cohorts in the pay-as-you-go asset.", ge=0, le=300)
    warm_up_years: int = setting(20, "The years before equation 3 applies. Not with `implicit`.", ge=1, le=299)
    expectation_years: int = setting(
        300, "The past indices averaged for the expected one. Not with `implicit`.", ge=1, le=300
    )
    reserves: Literal["market", "bonds"] = setting(
        "market", "Whether reserves earn a return on capital, or are in GDP-indexed bonds."
    )
    life_table: str | None = setting(None, 'Such as `"soa-fra"`. Default: Morocco in 2004.')
    later_life_table: str | None = setting(
        None, "Behind the mortality shocks. Default: `life_table` if given, else Morocco in 2050."
    )
    sample_size: int = setting(100, "The scenarios that a refresh draws at random.", ge=2, le=1000)
    seed: int = setting(2006, "The seed of that draw.", ge=0)
    bonds: Bonds = Bonds()
    scenarios: dict[Name, OwnScenario] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _every_setting_counts(self) -> Self:
        given = self.model_fields_set
        if self.use_labour_share and "wage_share" in given:
            raise ValueError("use_labour_share replaces wage_share. Give one of them")
        if self.implicit and given & {"warm_up_years", "expectation_years"}:
            raise ValueError("the implicit index has no warm_up_years or expectation_years")
        for name, scenario in self.scenarios.items():
            if scenario.labour_share is not None and not self.use_labour_share:
                raise ValueError(f"the labour_share of scenario {name} has no effect unless use_labour_share is true")
            if self.reserves == "bonds" and scenario.model_fields_set & {"reserve_return_share", "capital_cost"}:
                raise ValueError(
                    f"scenario {name} sets the return on capital, which reserves held in bonds do not earn"
                )
        return self


class SteadyStates(Section):
    """The mature schemes of `marts.ndc_steady_states`."""

    wage_growth: list[Rate] = several([0.02, 0.04], "The growth of wages.")
    birth_growth: list[Rate] = several([0.01, 0.025], "The growth of births.")
    discount_rates: list[Rate] = several([0.05, 0.08], "The market's real rate.")
    index: Rate = setting(0.03, "The return on accounts at which the gaps are measured.")
    earnings_rise: Rate = setting(0.02, "The rise in pay for each year of age.")
    retirement_hazard: Share = setting(0.01, "The share who retire at 40.")


class PensionChoices(Section):
    """The pensioners of `marts.pension_choices`."""

    rates: list[Annotated[float, Field(ge=0.001, le=0.2)]] = several(
        [0.01, 0.03, 0.05], "The rate of interest, growth and impatience."
    )
    years: list[Annotated[int, Field(ge=1, le=60)]] = several([15, 20, 25], "The length of retirement.")
    risk_aversions: list[Annotated[float, Field(ge=0.01, le=10)]] = several(
        [0.5, 1.0, 2.0, 4.0], "Constant relative risk aversion."
    )


class Shocks(Section):
    death_rate_cut: float = setting(0.2, "The share by which death rates fall.", ge=-1, le=0.9)
    entrant_fall: float = setting(0.15, "The share by which entrants fall.", ge=-1, le=0.9)
    extra_unemployment: float = setting(0.05, "Added to the rate of unemployment.", gt=0, le=0.5)
    unemployment_years: int = setting(5, "How long that lasts.", ge=1, le=100)
    investment_loss: Share = setting(0.3, "The share of the fund that is lost.")
    benefit_improvement: float = setting(0.05, "The rise in pensions for past service.", ge=0, le=1)


class Swedish(Section):
    damped: bool = setting(False, "Act on a third of the ratio's distance from 1.")


class Canadian(Section):
    valuation_years: int = setting(parameters.CANADIAN_VALUATION_YEARS, "The years between reviews.", ge=1, le=20)
    largest_cut: float = setting(
        0.01, "In yearly indexation, for the capped variant. At most `inflation`.", ge=0, le=0.5
    )


class German(Section):
    alpha: Share = setting(parameters.GERMAN_ALPHA, "The share of a rise in pensioners per worker that pensions bear.")
    supplementary_rate: float = setting(
        parameters.GERMAN_SUPPLEMENTARY_RATE,
        "Deducted from pay, beside the contribution rate, in the formula.",
        ge=0,
        le=0.3,
    )


class Dutch(Section):
    largest_rise: float = setting(parameters.DUTCH_LARGEST_RISE, "In the contribution rate, in all.", ge=0, le=0.5)
    largest_cut: float = setting(parameters.DUTCH_LARGEST_CUT, "In indexation, each year.", ge=0, le=0.5)


class MultiEmployer(Section):
    opening_funding_ratio: float = setting(Terms.opening_funding_ratio, "Of the plan with a fixed rate.", gt=0, le=1)
    commitment_years: int = setting(Terms.commitment_years, "The years to pay off a commitment.", ge=1, le=50)
    bargaining_years: int = setting(3, "The years between resets of the negotiated rate.", ge=1, le=20)
    annuitised_share: float = setting(
        Terms.annuitised_share, "The share of a new pension that is bought as an annuity.", ge=0, le=0.9
    )
    industry_unemployment_multiple: float = setting(
        Terms.industry_unemployment_multiple, "The industry's extra unemployment, over the economy's.", ge=0, le=10
    )


class Balancing(Section):
    """[The made-up scheme](../methods/balancing.md), its shocks and its rules. The outlook shares the rules.

    Rates are real, except inflation and cuts in indexation.
    """

    life_table: str = setting("soa-swe", "The members' life table.")
    retirement_age: int = setting(Terms.retirement_age, "The age at which they retire.", ge=45, le=80)
    accrual_rate: float = setting(Terms.accrual_rate, "The pension for a year's work, over pay.", gt=0, le=0.05)
    wage_growth: Rate = setting(Terms.wage_growth, "The yearly growth of wages.")
    inflation: float = setting(parameters.INFLATION, "The yearly rise in prices.", gt=0, le=0.5)
    fund_return: Rate = setting(Terms.fund_return, "The fund's return, which must be above `wage_growth`.")
    unemployment: float = setting(Terms.unemployment, "The rate without a shock.", ge=0, le=0.4)
    buffer_years: float = setting(Terms.buffer_years, "The opening fund, in years of pensions.", gt=0, le=20)
    recovery_years: int = setting(
        Terms.recovery_years, "The years over which the German designs restore their fund.", ge=1, le=100
    )
    years: int = setting(Terms.years, "The years projected.", ge=100, le=300)
    average_wage: float = setting(40_000.0, "It scales the burdens in money.", gt=0, le=1e12)
    entrants: int = setting(100_000, "A year's entrants, which scale them too.", ge=1, le=10**9)
    discount_rate: Rate = setting(0.03, "For the burdens.")
    discount_rise_per_year: float = setting(
        0.0005, "Added for each year of waiting, in `rising` discounting.", ge=0, le=0.01
    )
    shocks: Shocks = Shocks()
    swedish: Swedish = Swedish()
    canadian: Canadian = Canadian()
    german: German = German()
    dutch: Dutch = Dutch()
    multi_employer: MultiEmployer = MultiEmployer()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.fund_return <= self.wage_growth:
            raise ValueError(
                "fund_return must exceed wage_growth, or no contribution rate sustains the scheme for ever"
            )
        if "largest_cut" in self.canadian.model_fields_set and self.canadian.largest_cut > self.inflation:
            raise ValueError("canadian.largest_cut cannot exceed inflation, which is all that there is to cut")
        severity = max(self.multi_employer.industry_unemployment_multiple, 1)
        if self.unemployment + severity * self.shocks.extra_unemployment >= 1:
            raise ValueError("unemployment would reach 100% under the shock")
        return self
