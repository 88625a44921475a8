"""The marts of each plan's funding: projected, stressed, and run on random returns."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check
from pension_warehouse.models.funding.plan_inputs import CURRENT, FundingCase, build_case
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.schemes.funding.liabilities import project_obligations
from pension_warehouse.schemes.funding.projection import (
    FundingPaths,
    Trouble,
    find_risks,
    project_policies,
    random_returns,
)
from pension_warehouse.settings.funding import BASELINE, PRESET_STRESSES, Funding, Stress

_PLAN = (column("plan_id", not_null=True), column("valuation_date", not_null=True))
_PERCENTILES = (10, 25, 50, 75, 90)
_NO_CURRENT_POLICY = "The plan gives no contributions, and no funding_policy of open or closed."
TERMS = Table(
    name="models.funding_terms",
    description="The terms on which each plan is projected, defaults included.",
    grain="plan with all that is needed",
    key=("plan_id",),
    subject="funding",
    columns=(
        *_PLAN,
        column("assumed_return"),
        column("payroll_growth"),
        column("amortisation_years"),
        column("amortisation_method"),
        column("smoothing_years"),
        column("current_policy", type="text", values=["fixed", "open", "closed"], description="What `current` is."),
        column("caveats"),
        column("gap_reason", description="Why the plan is not projected."),
    ),
)
PROJECTIONS = Table(
    name="marts.funding_projections",
    description="A plan's liability, assets and contributions in the years ahead, in money of each year. Flows are "
    "those of the year that ends then. marts.funding_plans has the defaults and caveats.",
    grain="plan, scenario, policy and year",
    key=("plan_id", "scenario", "policy", "years_ahead"),
    subject="funding",
    question="funding",
    position=3,
    dated_by="valuation_date",
    columns=(
        *_PLAN,
        column("scenario", not_null=True, description="`baseline`, the stress `low_returns` or `crash`, or your own."),
        column("policy", not_null=True),
        column("years_ahead", not_null=True),
        column("liability", not_null=True, description="The liability at the plan's own rate."),
        column("assets", not_null=True, description="Assets at market value; 0 once they have run out."),
        column("funding_ratio", type="fraction", min=0, description="Market assets over the liability."),
        column("contributions", min=0, description="All contributions, with any shortfall."),
        column("shortfall", type="money", min=0, description="What the sponsor must add because the assets ran out."),
        column("employer_rate", type="fraction", min=0, description="Contributions beyond the members', over payroll."),
        column("benefits", type="money", min=0, description="Benefits paid, with refunds."),
        column("normal_cost"),
        column("expenses"),
        column("payroll"),
        column("smoothed_assets"),
        column("investment_return", type="fraction", min=-1, description="The year's return on the assets."),
    ),
    rules=(
        check(
            "treading_water_holds_the_debt",
            "At the liability's own rate, treading water keeps a plan's unfunded liability where it was.",
            """
            select printf('%s.', plan_id) as problem
            from marts.funding_projections
            join models.funding_starts as starts using (plan_id)
            where policy = 'tread_water' and scenario = 'baseline' and years_ahead = 1 and shortfall = 0
                and investment_return = starts.discount_rate and funding_projections.contributions > 0
                and abs(funding_projections.liability - funding_projections.assets - (starts.liability - starts.assets))
                    > 1e-9 * (starts.liability + starts.assets)
            """,
        ),
    ),
)
PERCENTILES = Table(
    name="marts.funding_percentiles",
    description="The spread of a plan's funding on random returns. marts.funding_plans has the defaults and caveats.",
    grain="plan, policy and year",
    key=("plan_id", "policy", "years_ahead"),
    subject="funding",
    question="funding",
    position=4,
    dated_by="valuation_date",
    columns=(
        *_PLAN,
        column("policy", not_null=True),
        column("years_ahead", not_null=True),
        *(
            column(f"{name}_p{percent}", type="fraction", min=0, description=f"{words}: its {percent}th percentile.")
            for name, words in {
                "funding_ratio": "Market assets over the liability",
                "employer_rate": "The employer's share of payroll in the year that ends then",
            }.items()
            for percent in _PERCENTILES
        ),
        column(
            "chance_depleted", type="fraction", min=0, max=1, description="The chance that assets have run out by then."
        ),
    ),
)
CHANCES = Table(
    name="models.funding_chances",
    description="The chances of trouble on random returns, before the plans that cannot be projected are added.",
    grain="projected plan and policy",
    key=("plan_id", "policy"),
    subject="funding",
    columns=(
        *_PLAN,
        column("policy", not_null=True),
        *map(column, ("chance_low_funding", "chance_high_employer_rate", "chance_sharp_rise", "chance_of_depletion")),
        column("return_mean"),
        column("return_deviation"),
        column("limits"),
        column("gap_reason"),
    ),
)


@model(TERMS, PROJECTIONS, PERCENTILES, CHANCES, reads=("models.funding_starts", "raw.cash_flows"))
def funding_projections(inputs: Inputs, funding: Funding) -> dict[str, pd.DataFrame]:
    starts = inputs.query(
        "select * from models.funding_starts where gap_reason is null order by liability desc, plan_id"
    )
    for name in ("valuation_date", "latest_date", "funding_date"):
        starts[name] = starts[name].dt.date
    flows = inputs.query(
        "select * from raw.cash_flows semi join models.funding_starts using (plan_id, valuation_date) order by year"
    )
    by_plan = dict(iter(flows.groupby("plan_id")))
    rows = starts.astype(object).where(starts.notna(), None).to_dict("records")
    return project_cases([build_case(start, by_plan.get(start["plan_id"]), funding) for start in rows], funding)


def project_cases(cases: list[FundingCase], settings: Funding) -> dict[str, pd.DataFrame]:
    """The largest plans come first."""
    terms, projections, percentiles, chances = Rows(), Rows(), Rows(), Rows()
    stresses = {BASELINE: None, **PRESET_STRESSES, **settings.stresses}
    for rank, case in enumerate(cases):
        reason = _why_not(case, rank, settings)
        terms.add(case.key, **_terms(case), gap_reason=reason)
        if reason:
            continue
        chosen = np.column_stack(
            [_returns(stress, case.assumed_return, settings.years) for stress in stresses.values()]
        )
        # With this arithmetic mean, returns compound at about the assumed one.
        mean = case.assumed_return + settings.return_deviation**2 / 2
        mean = mean if settings.return_mean is None else settings.return_mean
        drawn = random_returns(mean, settings.return_deviation, settings.years, settings.paths, settings.seed)
        returns = np.hstack([chosen, drawn])
        draws = {"return_mean": mean, "return_deviation": settings.return_deviation, "limits": _limits(settings)}
        projected = project_policies(case.plan, list(case.policies.values()), returns)
        for name, paths in zip(case.policies, projected, strict=True):
            labels = case.key | {"policy": name}
            stressed, random = paths.select(slice(len(stresses))), paths.select(slice(len(stresses), None))
            projections.add(labels, **by_scenario(stressed, chosen, list(stresses)))
            ratio, rate = random.funding_ratio, random.employer_rate
            percentiles.add(labels, **spread(ratio, rate, random.is_depleted))
            chances.add(labels, **_chances(ratio, rate, random.shortfall, settings), **draws, gap_reason=None)
        if CURRENT not in case.policies:
            chances.add(case.key | {"policy": CURRENT}, gap_reason=_NO_CURRENT_POLICY)
    tables = {TERMS: terms, PROJECTIONS: projections, PERCENTILES: percentiles, CHANCES: chances}
    return {table.name: rows.frame() for table, rows in tables.items()}


def _why_not(case: FundingCase, rank: int, settings: Funding) -> str | None:
    if rank >= settings.max_plans:
        return f"Only the {settings.max_plans:,} largest plans are projected. Raise funding.max_plans."
    liability = project_obligations(case.plan, settings.years).liability
    if (liability < -1e-9 * case.plan.liability).any():
        year = int(np.argmax(liability < 0))
        return f"Its benefits are too large for its liability, which they would turn negative in year {year}."
    return None


def _terms(case: FundingCase) -> dict[str, Any]:
    policy, current = case.policies["open"], case.policies.get(CURRENT)
    return {
        "assumed_return": case.assumed_return,
        "payroll_growth": case.plan.payroll_growth,
        "amortisation_years": policy.amortisation_years,
        "amortisation_method": "level_dollar" if policy.level_dollar else "level_percent",
        "smoothing_years": policy.smoothing_years,
        "current_policy": current.kind if current else None,
        "caveats": " | ".join(case.caveats) or None,
    }


def _returns(stress: Stress | None, assumed_return: float, years: int) -> Floats:
    if stress is None:
        return np.full(years, assumed_return)
    low = [assumed_return - stress.below_assumed] * (stress.below_for_years or years)
    return np.array([*stress.returns, *low, *[assumed_return] * years][:years])


def _from_year_0(flows: Floats) -> Floats:
    """No year ends at the opening valuation."""
    return np.concatenate([np.full_like(flows[:1], np.nan), flows])


def by_scenario(paths: FundingPaths, returns: Floats, scenarios: list[str]) -> dict[str, Any]:
    ahead = paths.obligations
    in_every_scenario = {
        "years_ahead": np.arange(len(ahead.liability)),
        "liability": np.maximum(ahead.liability, 0),
        **{name: _from_year_0(getattr(ahead, name)) for name in ("benefits", "normal_cost", "expenses", "payroll")},
    }
    by_path = {
        "assets": paths.assets,
        "smoothed_assets": paths.smoothed_assets,
        "funding_ratio": paths.funding_ratio,
        "contributions": _from_year_0(paths.contributions),
        "shortfall": _from_year_0(paths.shortfall),
        "employer_rate": _from_year_0(paths.employer_rate),
        "investment_return": _from_year_0(returns),
    }
    return {
        "scenario": np.array(scenarios, dtype=object).repeat(len(ahead.liability)),
        **{name: np.tile(values, len(scenarios)) for name, values in in_every_scenario.items()},
        **{name: values.T.ravel() for name, values in by_path.items()},
    }


def spread(funding_ratio: Floats, employer_rate: Floats, is_depleted: NDArray[np.bool_]) -> dict[str, Any]:
    measures = {
        "funding_ratio": _percentiles(funding_ratio),
        "employer_rate": _from_year_0(_percentiles(employer_rate)),
    }
    return {
        "years_ahead": np.arange(len(funding_ratio)),
        **{
            f"{name}_p{percent}": values
            for name, measure in measures.items()
            for percent, values in zip(_PERCENTILES, measure.T, strict=True)
        },
        "chance_depleted": np.append(0, is_depleted.mean(axis=1)),
    }


def _percentiles(values: Floats) -> Floats:
    """[year, percentile]. This is np.percentile, several times faster: NumPy sorts quicker than it selects."""
    ordered = np.sort(values, axis=1)
    below, share = np.divmod(np.array(_PERCENTILES) / 100 * (values.shape[1] - 1), 1)
    lower, upper = ordered[:, below.astype(int)], ordered[:, below.astype(int) + 1]
    return np.asarray(lower + (upper - lower) * share)


def _chances(funding_ratio: Floats, employer_rate: Floats, shortfall: Floats, settings: Funding) -> dict[str, float]:
    limits = Trouble(settings.low_funding_ratio, settings.high_employer_rate, settings.sharp_rise)
    risks = find_risks(funding_ratio, employer_rate, shortfall, limits)
    return {
        "chance_low_funding": risks.low_funding,
        "chance_high_employer_rate": risks.high_employer_rate,
        "chance_sharp_rise": risks.sharp_rise,
        "chance_of_depletion": risks.depletion,
    }


def _limits(settings: Funding) -> str:
    return (
        f"Within {settings.years} years, on {settings.paths:,} paths. "
        f"Low funding is {100 * settings.low_funding_ratio:g}% or less, "
        f"a high rate {100 * settings.high_employer_rate:g}% of payroll or more, "
        f"and a sharp rise {100 * settings.sharp_rise:g} points in five years."
    )
