"""The marts of balancing mechanisms."""

from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table, check, warning
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.mortality import lives
from pension_warehouse.models.solvency.mechanisms import all_mechanisms
from pension_warehouse.models.solvency.notional_design import death_probabilities
from pension_warehouse.parameters import Terms
from pension_warehouse.schemes.balancing.mechanisms import Adjustment, Mechanism, as_arrays, nominal_indexation
from pension_warehouse.schemes.balancing.projection import Projection, Shock, by_cohort, project
from pension_warehouse.schemes.notional.kernel import ENTRY_AGE
from pension_warehouse.settings.solvency import Balancing, Shocks


def _shocks(size: Shocks) -> dict[str, Shock]:
    return {
        "none": Shock(),
        "longer_lives": Shock(death_rate_cut=size.death_rate_cut),
        "fewer_contributors": Shock(entrant_fall=size.entrant_fall),
        "unemployment": Shock(extra_unemployment=size.extra_unemployment, unemployment_years=size.unemployment_years),
        "investment_loss": Shock(investment_loss=size.investment_loss),
        "benefit_improvement": Shock(benefit_improvement=size.benefit_improvement),
        "combined": Shock(**size.model_dump(exclude={"benefit_improvement"})),
    }


_ILLUSTRATION = "An illustration on a made-up, stationary scheme. marts.country_outlook_rules has real countries."
BALANCING_PATHS = Table(
    name="marts.balancing_paths",
    description="One scheme under each balancing mechanism and shock.",
    grain="mechanism, shock and year",
    key=("mechanism", "shock", "year"),
    subject="solvency",
    question="shocks",
    position=3,
    never_empty=True,
    columns=(
        column("mechanism", not_null=True),
        column("shock", not_null=True),
        column("year", description="Years from the last one before the shock."),
        column("contribution_rate", type="fraction", description="Contributions over payroll."),
        column("rights_indexation", type="fraction", description="The nominal rise in contributors' accrued rights."),
        column("pension_indexation", type="fraction", description="The nominal rise in pensions in payment."),
        column(
            "pension_level",
            type="fraction",
            min=0,
            description="A pension in payment since year 0, over what it would have been. No real pension lasts so "
            "long: `average_pension_level` is what pensioners get.",
        ),
        column(
            "balance_ratio",
            description="The fund plus the mechanism's own asset (else the Swedish one), over the liability.",
        ),
        column("pensions_to_payroll", type="fraction", description="Pensions that the scheme pays."),
        column("fund_to_payroll", type="fraction", description="The fund; negative is debt."),
        column("liability_to_payroll", type="fraction", description="Accrued rights and pensions."),
        column(
            "contribution_asset_to_payroll", type="fraction", description="Contributions times the turnover duration."
        ),
        column("commitment_asset_to_payroll", type="fraction", description="The future commitment asset."),
        column("average_pension_level"),
        column("illustration", not_null=True),
    ),
)
BALANCING_BURDENS = Table(
    name="marts.balancing_burdens",
    description="What each birth cohort bears of a mechanism's adjustments.",
    grain="mechanism, shock, discounting and cohort",
    key=("mechanism", "shock", "discounting", "age_at_shock"),
    subject="solvency",
    question="shocks",
    position=2,
    columns=(
        column("mechanism", not_null=True),
        column("shock", not_null=True),
        column("discounting"),
        column("age_at_shock", type="integer", description="The cohort's age in year 1; negative for the unborn."),
        column("member_group"),
        column("pensions_lost"),
        column("extra_contributions"),
        column("burden", not_null=True),
        column("lifetime_income"),
        column("burden_share"),
        column("illustration", not_null=True),
    ),
    rules=(
        check(
            "no_mechanism_no_burden",
            "Nobody bears anything where there is no mechanism.",
            """
            select printf('%s, age %d.', shock, age_at_shock) as problem
            from marts.balancing_burdens
            where mechanism = 'none' and abs(burden_share) > 1e-9
            """,
        ),
    ),
)
BALANCING_RUNS = Table(
    name="models.balancing_runs",
    description="Each run of a balancing mechanism.",
    grain="mechanism and shock",
    key=("mechanism", "shock"),
    subject="solvency",
    never_empty=True,
    columns=(
        column("mechanism", not_null=True),
        column("shock", not_null=True),
        column("diverged_in_year", description="The year in which the run broke down; NULL if it did not."),
    ),
    rules=(
        warning(
            "no_mechanism_diverges",
            "No balancing mechanism wipes out pensions or takes all pay.",
            """
            select printf(
                'Mechanism %s diverges in year %d after the shock %s.', mechanism, diverged_in_year, shock
            ) as problem
            from models.balancing_runs
            where diverged_in_year is not null
            """,
        ),
    ),
)


@model(BALANCING_PATHS, BALANCING_BURDENS, BALANCING_RUNS, reads=lives.READS)
def compare_mechanisms(inputs: Inputs, balancing: Balancing) -> dict[str, pd.DataFrame]:
    deaths = death_probabilities(lives.Lives(inputs), balancing.life_table, "balancing.life_table")
    if (deaths[: balancing.retirement_age + 1] == 1).any():
        raise PensionsError(
            f'pensions.toml, setting balancing.life_table: nobody in "{balancing.life_table}" lives to retire.'
        )
    names = set(Terms.__annotations__)
    terms = Terms(**balancing.model_dump(include=names), **balancing.multi_employer.model_dump(include=names))
    paths, burdens, runs = Rows(), Rows(), Rows()
    for shock_name, shock in _shocks(balancing.shocks).items():
        for name, mechanism in all_mechanisms(balancing).items():
            labels, projection = {"mechanism": name, "shock": shock_name}, project(deaths, mechanism, shock, terms)
            runs.add(labels, diverged_in_year=projection.diverged_in)
            labels["illustration"] = _ILLUSTRATION
            paths.add(labels, **_by_year(projection, mechanism, balancing))
            if projection.diverged_in:
                continue
            for discounting, rise in {"flat": 0.0, "rising": balancing.discount_rise_per_year}.items():
                burdens.add(labels | {"discounting": discounting}, **_by_cohort(projection, balancing, rise))
    return {
        "marts.balancing_paths": paths.frame(),
        "marts.balancing_burdens": burdens.frame(),
        "models.balancing_runs": runs.frame(),
    }


def _by_year(projection: Projection, mechanism: Mechanism, chosen: Balancing) -> dict[str, Any]:
    years = as_arrays(projection.years)
    _, rights, pensions = np.array([Adjustment(0), *projection.adjustments]).T
    return {
        "year": np.arange(len(projection.years)),
        "contribution_rate": years["contribution_rate"],
        "rights_indexation": nominal_indexation(rights, chosen.wage_growth, chosen.inflation),
        "pension_indexation": nominal_indexation(pensions, chosen.wage_growth, chosen.inflation),
        "pension_level": np.cumprod(pensions),
        "average_pension_level": np.array(projection.average_pension_levels),
        "balance_ratio": np.array([mechanism.ratio(year) for year in projection.years]),
        **{
            f"{name}_to_payroll": years[name] / years["payroll"]
            for name in ("pensions", "fund", "liability", "contribution_asset", "commitment_asset")
        },
    }


def _by_cohort(projection: Projection, chosen: Balancing, rise: float) -> dict[str, Any]:
    (age, lost), (_, extra), (_, income) = (
        by_cohort(flows * chosen.average_wage * chosen.entrants, chosen.wage_growth, chosen.discount_rate, rise)
        for flows in (projection.pensions_lost, projection.extra_contributions, projection.income)
    )
    group = np.select(
        [age >= chosen.retirement_age, age >= ENTRY_AGE], ["pensioners", "contributors"], "future_entrants"
    )
    columns = {
        "age_at_shock": age,
        "member_group": group,
        "pensions_lost": lost,
        "extra_contributions": extra,
        "burden": lost + extra,
        "lifetime_income": income,
    }
    alive = {name: values[income > 0] for name, values in columns.items()}
    return alive | {"burden_share": (lost + extra)[income > 0] / income[income > 0]}
