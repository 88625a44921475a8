"""From the settings to a notional scheme and its scenarios, and from its runs to rows."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.mortality.lives import Lives
from pension_warehouse.schemes.notional import scenarios
from pension_warehouse.schemes.notional.kernel import ANNUITIES, RULES, YEARS, Design, Scenario
from pension_warehouse.schemes.notional.runs import STATISTICS, Runs
from pension_warehouse.schemes.notional.scenarios import MOROCCO, DeathProbabilities
from pension_warehouse.settings.solvency import Notional, OwnScenario
from pension_warehouse.workspace import PACKAGE

_PATHS = ("birth_growth", "gdp_growth", "retirement_hazard", "dropout", "earnings_rise")
_CODE = hashlib.sha256(
    b"".join((PACKAGE / "schemes" / "notional" / f"{name}.py").read_bytes() for name in ("kernel", "scenarios", "runs"))
).digest()
PATH_MEASURES = (
    *("reserves_to_gdp", "balance_to_gdp", "account_index", "pension_index"),
    *("debt_to_gdp", "balance_ratio", "balance_index", "reserve_return"),
)


def design_of(notional: Notional) -> Design:
    shared = notional.model_dump(include=set(Design._fields) - {"bonds"})
    bonds = notional.bonds
    return Design(
        **shared,
        bonds=notional.reserves == "bonds",
        bond_spread=bonds.spread + bonds.premium,
        bond_indexation=bonds.indexation,
    )


def death_probabilities(tables: Lives, table_id: str, setting: str) -> Floats:
    tables.require(table_id, setting)
    return scenarios.both_sexes(tables.tables(table_id))


def deaths_of(notional: Notional, tables: Callable[[], Lives]) -> DeathProbabilities:
    """The life tables named, else the paper's. They are looked up only if one is named."""
    names = {"life_table": notional.life_table, "later_life_table": notional.later_life_table or notional.life_table}
    chosen = (
        death_probabilities(tables(), id_, f"notional.{name}") if id_ else default
        for (name, id_), default in zip(names.items(), MOROCCO, strict=True)
    )
    return DeathProbabilities(*chosen)


def own_scenario(name: str, own: OwnScenario, deaths: DeathProbabilities, tables: Lives) -> Scenario:
    base = scenarios.scenario(own.base, deaths)
    changes: dict[str, Any] = own.model_dump(
        include={"reserve_return_share", "capital_cost", "labour_share"}, exclude_none=True
    )
    for path in _PATHS:
        changes[path] = scenarios.from_year(
            {int(year): value for year, value in getattr(own, path).items()}, getattr(base, path)
        )
    if changes["gdp_growth"][-1] <= 0:
        raise PensionsError(
            f"pensions.toml, setting notional.scenarios.{name}.gdp_growth: growth must end above 0, "
            "because its last value sets the capital stock and the discount rate."
        )
    if own.life_table:
        added = [
            death_probabilities(tables, id_, f"notional.scenarios.{name}.life_table") for id_ in own.life_table.values()
        ]
        rows = {int(year): float(len(base.survival) + row) for row, year in enumerate(own.life_table)}
        changes["life_table"] = scenarios.from_year(rows, base.life_table.astype(float)).astype(np.int64)
        changes["survival"] = np.vstack([base.survival, scenarios.survival_from(*added)])
    return base._replace(**changes)


def design_key(design: Design, deaths: DeathProbabilities) -> str:
    """Names all that a grid's results depend on, so that one run for another design is never taken for this one's."""
    if not design.bonds:
        design = design._replace(bond_spread=0.0, bond_indexation=1.0)

    return hashlib.sha256(
        repr(tuple(map(float, design))).encode() + np.round(deaths, 12).tobytes() + _CODE
    ).hexdigest()[:16]


def _labels(names: Sequence[str], repeats: int) -> dict[str, Any]:
    """The scenario, rule and annuity of each row, as categories: there are few of each and many rows."""
    shape = (len(names), len(RULES), len(ANNUITIES))
    codes = np.indices(shape).reshape(3, -1).repeat(repeats, axis=1)
    levels = {"scenario": names, "rule": RULES, "annuity": ANNUITIES}
    return {
        name: pd.Categorical.from_codes(code, pd.Index(list(level)))
        for (name, level), code in zip(levels.items(), codes, strict=True)
    }


def run_rows(names: Sequence[str], statistics: Floats, diverged: NDArray[np.int64]) -> pd.DataFrame:
    columns = dict(zip(STATISTICS, statistics.reshape(-1, len(STATISTICS)).T, strict=True))
    return pd.DataFrame(
        _labels(names, 1) | columns | {"diverged_in_year": np.where(diverged, diverged, np.nan).ravel()}
    )


def path_rows(names: Sequence[str], runs: Runs) -> pd.DataFrame:
    """A run that diverged has no rows from that year on."""
    year = np.tile(np.arange(1, YEARS + 1), runs.diverged.size)
    frame = pd.DataFrame(
        _labels(names, YEARS) | {"year": year} | {name: runs.path(name).ravel() for name in PATH_MEASURES}
    )
    return frame[frame["reserves_to_gdp"].notna()] if runs.diverged.any() else frame
