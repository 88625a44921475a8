"""A plan's assets and contributions on any paths of returns, and the chances of trouble."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.setting_names import takes_setting_names
from pension_warehouse.arguments.units import FACTOR, RATE, require_fractions
from pension_warehouse.parameters import HIGH_EMPLOYER_RATE, LOW_FUNDING_RATIO, SHARP_RISE
from pension_warehouse.schemes.funding.liabilities import FundedPlan, Obligations, project_obligations, roll_forward
from pension_warehouse.schemes.funding.policies import Contributions, FundingPolicy


class Trouble(NamedTuple):
    low_funding_ratio: float = LOW_FUNDING_RATIO
    high_employer_rate: float = HIGH_EMPLOYER_RATE
    sharp_rise: float = SHARP_RISE
    rise_years: int = 5


class Risks(NamedTuple):
    """Shares of the paths. Those on the employer's rate are NaN without a payroll."""

    low_funding: float
    high_employer_rate: float
    sharp_rise: float
    depletion: float


class FundingPaths(NamedTuple):
    """Stocks are [valuation, path], from the opening valuation. Flows are [year, path], for the years between."""

    obligations: Obligations
    assets: Floats
    smoothed_assets: Floats
    contributions: Floats  # with any shortfall
    shortfall: Floats  # what the sponsor adds when the assets have run out
    member_rate: float

    def select(self, paths: slice) -> "FundingPaths":
        by_path = ("assets", "smoothed_assets", "contributions", "shortfall")
        return self._replace(**{name: getattr(self, name)[:, paths] for name in by_path})

    @property
    def funding_ratio(self) -> Floats:
        """NaN where no liability is left."""
        liability = self.obligations.liability
        return self.assets / np.where(liability > 1e-9 * liability[0], liability, np.nan)[:, None]

    @property
    def employer_rate(self) -> Floats:
        payroll = self.obligations.payroll
        return np.maximum(self.contributions / np.where(payroll > 0, payroll, np.nan)[:, None] - self.member_rate, 0)

    @property
    def is_depleted(self) -> NDArray[np.bool_]:
        """[year, path]: whether the assets have run out by its end."""
        is_short = self.shortfall > 0
        return np.logical_or.accumulate(is_short) if is_short.any() else is_short

    def risks(self, limits: Trouble | None = None) -> Risks:
        """At the valuations that open each of the years, the first included."""
        return find_risks(self.funding_ratio, self.employer_rate, self.shortfall, limits or Trouble())


def find_risks(funding_ratio: Floats, employer_rate: Floats, shortfall: Floats, limits: Trouble) -> Risks:
    """`FundingPaths.risks`, for a caller that has worked out the paths' ratios and rates already."""
    rise = employer_rate[limits.rise_years :] - employer_rate[: -limits.rise_years]
    unknown = np.nan if np.isnan(employer_rate).all() else 0.0
    return Risks(
        low_funding=_share_ever(funding_ratio[:-1] <= limits.low_funding_ratio),
        high_employer_rate=_share_ever(employer_rate >= limits.high_employer_rate) + unknown,
        sharp_rise=_share_ever(rise >= limits.sharp_rise) + unknown,
        depletion=_share_ever(shortfall > 0),
    )


def _share_ever(happens: NDArray[np.bool_]) -> float:
    return float(happens.any(axis=0).mean())


@takes_setting_names
def random_returns(mean: float, deviation: float, years: int, paths: int, seed: int) -> Floats:
    """[year, path]: independent and normal about an arithmetic mean, and never below −100%."""
    require_fractions(FACTOR, deviation=deviation)
    # The marts add half the variance to a plan's assumed return.
    require_fractions(RATE + deviation**2 / 2, mean=mean)
    return np.maximum(mean + deviation * np.random.default_rng(seed).standard_normal((years, paths)), -1)


def project_funding(plan: FundedPlan, policy: FundingPolicy, returns: ArrayLike) -> FundingPaths:
    """`returns` are [year, path], or one list of years."""
    given = np.asarray(returns, dtype=float)
    (paths,) = project_policies(plan, [policy], given)
    # A rare year may double the assets, and a random draw may be of any size, but the average year does neither.
    if given.mean() > RATE or (given.ndim == 1 and given.max() > FACTOR):
        require_fractions(RATE, returns=given.max())
    return paths


def project_policies(plan: FundedPlan, policies: Sequence[FundingPolicy], returns: ArrayLike) -> list[FundingPaths]:
    """Several policies at once, which is quicker than one by one. They must smooth over the same years."""
    actual = np.asarray(returns, dtype=float).reshape(len(np.asarray(returns)), -1)
    if not (actual >= -1).all():
        raise ValueError("Every return must be a fraction of −1 or more. Write −20% as -0.2.")
    years, paths = actual.shape
    smoothing_years = policies[0].smoothing_years
    if any(policy.smoothing_years != smoothing_years for policy in policies):
        raise ValueError("Policies that are projected together must have the same smoothing_years.")
    obligations = project_obligations(plan, years)
    sponsors = [Contributions(plan, policy, obligations) for policy in policies]
    outgo = obligations.benefits + obligations.expenses
    # Each is [year, policy, path].
    assets, smoothed = np.empty((2, years + 1, len(policies), paths))
    contributions, shortfall, gains = np.empty((3, years, len(policies), paths))
    before_flows, after_flows = (1 + actual) ** (1 - plan.timing), (1 + actual) ** plan.timing
    # The share of a gain that is still unrecognised, by the years since it was made.
    unrecognised = np.maximum(1 - np.arange(years + 1) / max(smoothing_years, 1), 0)
    opening_gap = 0.0 if plan.smoothed_assets is None else plan.smoothed_assets - plan.assets
    assets[0], smoothed[0] = plan.assets, plan.assets + opening_gap
    for t in range(years):
        due = np.array([sponsor.due(t, assets[t, each], smoothed[t, each]) for each, sponsor in enumerate(sponsors)])
        in_hand = assets[t] * before_flows[t] + (due - outgo[t])
        shortfall[t] = np.maximum(-in_hand, 0)
        contributions[t] = due + shortfall[t]
        assets[t + 1] = (in_hand + shortfall[t]) * after_flows[t]
        gains[t] = assets[t + 1] - roll_forward(assets[t], contributions[t] - outgo[t], plan.discount_rate, plan.timing)
        recent = min(t + 1, smoothing_years)
        deferred = np.einsum("y,y...", unrecognised[recent:0:-1], gains[t + 1 - recent : t + 1])
        smoothed[t + 1] = assets[t + 1] - deferred + opening_gap * unrecognised[t + 1]
    by_policy = (values.swapaxes(0, 1) for values in (assets, smoothed, contributions, shortfall))
    return [FundingPaths._make([obligations, *each, plan.member_rate]) for each in zip(*by_policy, strict=True)]
