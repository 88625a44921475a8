"""The models' parameters, with their defaults. The settings take theirs from here, without importing any maths."""

from dataclasses import dataclass

from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import (
    FACTOR,
    RATE,
    REAL_RATE,
    SHARE,
    SHARE_OF_GDP,
    SMALL_RATE,
    Assumed,
    require_fields,
)

INFLATION = 0.02
FORECAST_CONFIDENCE = 0.95
FORECAST_PATHS = 1000
FORECAST_SEED = 1
# How many of a life table's last ages give the line that closes it.
CLOSING_AGES = 15


@dataclass(frozen=True)
class BenefitRules:
    accrual_rate: float = 0.015
    accrual_cap: float = 0.6
    career_average: bool = False
    retirement_age: int = 65
    indexation: float = 0.02
    salary_growth: float = 0.03
    survivor_share: float = 0.5
    wife_younger_by: int = 4


@dataclass(frozen=True, kw_only=True)
class Eligibility:
    """One way to a pension. A member must have reached all three figures."""

    age: int = 0
    service: int = 0
    age_plus_service: int = 0


@dataclass(frozen=True, kw_only=True)
class EarlyRetirement(Eligibility):
    """One way to a reduced pension. Without a `reduction_per_year`, the table of reductions applies."""

    reduction_per_year: float | None = None
    before_age: int | None = None  # from which the years are counted back; by default the retirement age

    def __post_init__(self) -> None:
        require_fields(self, SMALL_RATE, "reduction_per_year")


USUAL_LAST_RETIREMENT_AGE = 75


@takes_setting_names
@dataclass(frozen=True, kw_only=True)
class TierRules(BenefitRules):
    """The further rules that the cost methods need. A vested pension is always unreduced at the retirement age."""

    averaging_years: int = 1
    vesting_years: int = 0
    unreduced: tuple[Eligibility, ...] = ()
    early: tuple[EarlyRetirement, ...] = ()
    last_retirement_age: int | None = None
    refund_rate: float = 0.0  # the member's own contributions, over pay
    refund_interest: float = 0.0
    leaver_revaluation: float = 0.0

    def __post_init__(self) -> None:
        require_fields(self, SMALL_RATE, "accrual_rate")
        require_fields(self, RATE, "indexation", "salary_growth", "refund_interest", "leaver_revaluation")
        require_fields(self, SHARE, "survivor_share", "refund_rate")
        require_fields(self, FACTOR, "accrual_cap")
        if self.retired_by < self.retirement_age:
            raise ValueError(f"last_retirement_age, {self.retired_by}, is before retirement_age, {self.retirement_age}")
        if self.averaging_years < 1:
            raise ValueError("averaging_years must be 1 or more")
        if self.career_average and self.averaging_years > 1:
            raise ValueError("averaging_years applies only to a final salary, not to a career average")

    @property
    def retired_by(self) -> int:
        return self.last_retirement_age or max(USUAL_LAST_RETIREMENT_AGE, self.retirement_age)


@dataclass(frozen=True)
class Career:
    """The working life of the standard workforce on which a scheme is costed."""

    entry_age: int = 23
    retirement_age: int = 65
    mean_age: float = 43.0
    age_spread: float = 10.0
    accrual_years: int = 40


@dataclass(frozen=True)
class Method:
    """The stylised scheme and its discounting. Years are counted from the base year."""

    work_age: int = 20
    pension_age: int = 60
    career_years: int = 40
    earnings_rise: float = 0.02
    earnings_peak_age: int = 50
    discount_rate: float = 0.04
    final_discount_rate: float = 0.03
    discount_falls_after_years: int = 20
    discount_settles_after_years: int = 60
    horizon_years: int = 170

    def __post_init__(self) -> None:
        require_fields(self, REAL_RATE, "earnings_rise", "discount_rate", "final_discount_rate")


@takes_setting_names
@dataclass(frozen=True)
class Reform:
    """Departures from the scheme as it stands. The default changes nothing."""

    age_increase: float = 0.0
    starts_after_years: float = 20.0
    phase_in_years: float = 5.0
    accrual_rate: float | None = None  # of a full pension, for service from now on
    earnings_elasticity: float = 1.0  # the share of earnings growth that first pensions follow
    indexation: float = 0.0  # real growth of pensions in payment
    contribution_change: float = 0.0
    pay_as_you_go: bool = False

    def __post_init__(self) -> None:
        require_fields(self, SMALL_RATE, "accrual_rate", "indexation")
        require_fields(self, FACTOR, "earnings_elasticity")
        require_fields(self, SHARE_OF_GDP, "contribution_change")


@dataclass(frozen=True)
class Terms:
    """The scheme on which balancing mechanisms are compared."""

    retirement_age: int = 65
    accrual_rate: float = 0.012
    wage_growth: float = 0.015
    fund_return: float = 0.04
    unemployment: float = 0.05
    buffer_years: float = 4.0
    recovery_years: int = 15
    years: int = 150
    # For multi-employer plans, which are funded in advance.
    opening_funding_ratio: float = 0.85
    commitment_years: int = 15
    annuitised_share: float = 0.3
    industry_unemployment_multiple: float = 1.0


_UNKNOWN_INDEXATION = Assumed(0.5)


@takes_setting_names
@dataclass(frozen=True)
class OutlookAssumptions:
    """What a country's outlook assumes. Growth and the return are real, and the return must be the higher."""

    wage_growth: float = 0.015
    real_return: float = 0.03
    wage_indexation: float = _UNKNOWN_INDEXATION  # the share of real wage growth that pensions in payment get
    payroll: float = 0.4  # as a share of GDP
    inflation: float = INFLATION
    work_age: int = Method.work_age
    earnings_rise: float = Method.earnings_rise
    earnings_peak_age: int = Method.earnings_peak_age

    def __post_init__(self) -> None:
        # The payroll is in the units of its system, which checks it.
        require_fields(self, SMALL_RATE, "wage_growth", "inflation", "earnings_rise")
        require_fields(self, REAL_RATE, "real_return")
        require_fields(self, SHARE, "wage_indexation")


AGE_RISE_PHASE_IN_YEARS = 10.0
PRODUCTIVITY_GROWTH = 0.02
MIXED_AGE_INCREASE = 5.0
CANADIAN_VALUATION_YEARS = 3
GERMAN_ALPHA, GERMAN_SUPPLEMENTARY_RATE = 0.25, 0.04
DUTCH_LARGEST_RISE, DUTCH_LARGEST_CUT = 0.02, 0.02
PAYROLL_GROWTH = 0.035
AMORTISATION_YEARS, SMOOTHING_YEARS = 30, 5
# The limits of trouble in Boyd and Yin (2016), Rockefeller Institute of Government.
LOW_FUNDING_RATIO, HIGH_EMPLOYER_RATE, SHARP_RISE = 0.4, 0.3, 0.1
