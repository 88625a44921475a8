"""Plans' funding under every policy, stress and random path, through to the marts' rows."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Cost, Figure, fastest, typical
from pension_warehouse.models.funding.plan_inputs import FundingCase
from pension_warehouse.models.funding.projections import project_cases
from pension_warehouse.schemes.funding.liabilities import FundedPlan
from pension_warehouse.schemes.funding.policies import KINDS, FundingPolicy
from pension_warehouse.settings.funding import Funding


def _case(number: int) -> FundingCase:
    random = np.random.default_rng(number)
    plan = FundedPlan(1000, random.uniform(300, 1100), 0.07, 25, random.uniform(40, 75), 1, 200, member_rate=0.07)
    years = int(random.integers(10, 31))
    policies = {kind: FundingPolicy(kind, years, fixed_contributions=45) for kind in KINDS}
    policies["current"] = policies.pop("fixed")
    return FundingCase({"plan_id": str(number)}, plan, plan.discount_rate, policies, caveats=[])


def funding_risks() -> Iterator[Figure]:
    cases = [_case(number) for number in range(170)]
    cost = typical(lambda: Cost(fastest(lambda: project_cases(cases, Funding())), gigabytes=0), repeats=1)
    yield Figure("170 plans, with 1,000 paths of 30 years under every policy", cost.times, "×", 0.5)


BENCHMARKS = [funding_risks]
