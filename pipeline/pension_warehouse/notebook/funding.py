"""A plan's projected funding, in a notebook."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.models.funding.projections import by_scenario, spread
from pension_warehouse.notebook.display import Displayed, Summary, per_cent
from pension_warehouse.parameters import LOW_FUNDING_RATIO
from pension_warehouse.schemes.funding import projection
from pension_warehouse.schemes.funding.liabilities import FundedPlan
from pension_warehouse.schemes.funding.policies import FundingPolicy


class Assumed(NamedTuple):
    """What a projection was made from."""

    plan: FundedPlan
    policy: FundingPolicy
    returns: Floats  # [year, path]


class FundingPaths(Displayed, projection.FundingPaths):
    """Stocks are [valuation, path], from the opening valuation. Flows are [year, path], for the years between."""

    _assumed: Assumed | None = None  # no field, so that the tuple unpacks as the maths' does

    def select(self, paths: slice) -> "FundingPaths":
        selected = FundingPaths(*super().select(paths))
        if self._assumed:
            selected._assumed = self._assumed._replace(returns=self._assumed.returns[:, paths])
        return selected

    def to_frame(self) -> pd.DataFrame:
        """A row for each path and year, as in marts.funding_projections. Flows are of the year that ends then."""
        returns = self._assumed.returns if self._assumed else np.full_like(self.contributions, np.nan)
        valuations, paths = self.assets.shape
        frame = pd.DataFrame(by_scenario(self, returns, [""] * paths)).drop(columns="scenario")
        frame.insert(0, "path", np.arange(paths).repeat(valuations))
        return frame

    def percentiles(self) -> pd.DataFrame:
        """A row for each year, with the spread over the paths, as in marts.funding_percentiles."""
        if self.assets.shape[1] < 2:
            raise ValueError("Percentiles need two paths of returns or more. For one, use to_frame().")
        return pd.DataFrame(spread(self.funding_ratio, self.employer_rate, self.is_depleted))

    def _summary(self) -> Summary:
        years, paths = self.contributions.shape
        title = f"Funding over {years} year{'s' * (years != 1)}, on {paths:,} path{'s' * (paths != 1)} of returns"
        if not paths:
            return Summary(title, {})
        figures = {"Funding ratio today": _spread_in_words(self.funding_ratio[0, :1])}
        figures[f"Funding ratio in year {years}"] = _spread_in_words(self.funding_ratio[-1])
        if not np.isnan(self.employer_rate[-1]).any():
            figures[f"Employer's share of payroll in year {years}"] = _spread_in_words(self.employer_rate[-1])
        if paths == 1:
            is_depleted = self.is_depleted[:, 0]
            figures["Assets run out"] = f"in year {is_depleted.argmax() + 1}" if is_depleted.any() else "not by then"
        else:
            risks = self.risks()
            figures[f"Paths ever {LOW_FUNDING_RATIO:.0%} funded or less before then"] = per_cent(risks.low_funding)
            figures["Paths on which assets run out"] = per_cent(risks.depletion)
        return Summary(title, figures, _in_words(self._assumed) if self._assumed else [])


def project_funding(plan: FundedPlan, policy: FundingPolicy, returns: ArrayLike) -> FundingPaths:
    """`returns` are [year, path], or one list of years."""
    paths = FundingPaths(*projection.project_funding(plan, policy, returns))
    paths._assumed = Assumed(plan, policy, np.array(returns, dtype=float).reshape(paths.contributions.shape))
    return paths


def _in_words(assumed: Assumed) -> list[str]:
    plan, policy, returns = assumed
    terms = ""
    if policy.kind in ("open", "closed"):
        terms = f", over {policy.amortisation_years} years, level {'dollar' if policy.level_dollar else 'per cent'}"
    return [
        f"The policy is {policy.kind}{terms}. The sponsor always pays, and pays the benefits if assets run out.",
        f"Liabilities are discounted at {per_cent(plan.discount_rate, 2)}. "
        f"The returns' arithmetic mean is {per_cent(returns.mean(), 2)}.",
    ]


def _spread_in_words(by_path: Floats) -> str:
    if np.isnan(by_path).any():
        return "none, as no liability is left"
    if len(by_path) == 1:
        return per_cent(by_path[0])
    low, median, high = map(per_cent, np.percentile(by_path, (10, 50, 90)))
    return f"median {median}; 10th to 90th percentile {low} to {high}"
