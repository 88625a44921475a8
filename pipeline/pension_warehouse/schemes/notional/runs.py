"""Running scenarios under every rule and annuity, and the statistics of each run."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.arguments.units import SHARE, require_fields
from pension_warehouse.schemes.notional.kernel import (
    ANNUITIES,
    MEASURES,
    RULES,
    YEARS,
    Design,
    Scenario,
    run_every_rule,
)

STATISTICS = (
    *("reserves_to_gdp_150", "reserves_to_gdp_300", "balance_to_gdp_150", "balance_to_gdp_300"),
    *("mean_index_151_to_300", "lowest_reserves_to_gdp", "lowest_balance_to_gdp", "lowest_index"),
)

_HIGHEST_BOND_INDEXATION = 20  # as in the settings


class Runs(NamedTuple):
    paths: Floats  # [scenario, rule, annuity, year, measure]
    diverged: NDArray[np.int64]  # [scenario, rule, annuity]: the year of a return of −100% or worse, or 0

    def path(self, measure: str) -> Floats:
        return self.paths[..., MEASURES.index(measure)]

    def statistics(self) -> Floats:
        """[scenario, rule, annuity, statistic], all NaN for a run that diverged."""
        reserves, balance, index = map(self.path, MEASURES[:3])
        columns = [
            reserves[..., 149],
            reserves[..., -1],
            balance[..., 149],
            balance[..., -1],
            index[..., 150:].mean(axis=-1),
        ]
        columns += [path.min(axis=-1) for path in (reserves, balance, index)]
        return np.where(self.diverged[..., None] > 0, np.nan, np.stack(columns, axis=-1))


def run_scenarios(scenarios: Sequence[Scenario], design: Design = Design()) -> Runs:
    require_fields(design, SHARE, "contribution_rate", "wage_share", "re_entry", "bond_spread")
    require_fields(design, _HIGHEST_BOND_INDEXATION, "bond_indexation")
    # One set of types, so that the code is compiled once.
    typed = Design._make(type(default)(value) for default, value in zip(Design(), design, strict=True))
    shape = (len(scenarios), len(RULES), len(ANNUITIES))
    runs = Runs(np.empty((*shape, YEARS, len(MEASURES))), np.zeros(shape, dtype=np.int64))
    for number, scenario in enumerate(scenarios):
        run_every_rule(scenario, typed, runs.paths[number], runs.diverged[number])
    return runs
