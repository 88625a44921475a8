"""The marts of notional accounts."""

import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.models.mortality import lives
from pension_warehouse.models.solvency.notional_design import (
    deaths_of,
    design_key,
    design_of,
    own_scenario,
    path_rows,
    run_rows,
)
from pension_warehouse.schemes.notional import scenarios
from pension_warehouse.schemes.notional.runs import run_scenarios
from pension_warehouse.settings.solvency import Notional

_ILLUSTRATION = "An illustration on a made-up economy. marts.country_outlook_rules has real countries."
NDC_SAMPLE = Table(
    name="models.ndc_sample",
    description="The statistics of the runs that every refresh makes.",
    grain="set, scenario, rule and annuity",
    key=("scenario_set", "scenario", "rule", "annuity"),
    subject="solvency",
    never_empty=True,
    columns=(
        column("scenario_set"),
        column("scenario", not_null=True),
        column("rule"),
        column("annuity"),
        column("reserves_to_gdp_150"),
        column("reserves_to_gdp_300"),
        column("balance_to_gdp_150"),
        column("balance_to_gdp_300"),
        column("mean_index_151_to_300"),
        column("lowest_reserves_to_gdp"),
        column("lowest_balance_to_gdp"),
        column("lowest_index"),
        column("diverged_in_year"),
        column("design_key"),
    ),
)
NDC_PATHS = Table(
    name="marts.ndc_paths",
    description="A notional-account scheme over 300 years: the baseline, the sample and your own scenarios.",
    grain="scenario, rule, annuity and year",
    key=("scenario", "rule", "annuity", "year"),
    subject="solvency",
    question="notional_accounts",
    position=3,
    never_empty=True,
    columns=(
        column("scenario", not_null=True),
        column("rule"),
        column("annuity"),
        column("year", description="The model's year, from 1 to 300."),
        column("reserves_to_gdp", not_null=True),
        column("balance_to_gdp"),
        column("account_index"),
        column("pension_index"),
        column("debt_to_gdp"),
        column("balance_ratio"),
        column("balance_index"),
        column("reserve_return"),
        column("illustration", not_null=True),
    ),
)
NDC_SINGLE_SHOCKS = Table(
    name="marts.ndc_single_shocks",
    description="The Swedish rule and equation 3, with one block at a time moved from the baseline.",
    grain="scenario, rule and year",
    key=("scenario", "rule", "annuity", "year"),
    subject="solvency",
    question="notional_accounts",
    position=4,
    columns=(
        column("scenario", not_null=True),
        column("rule"),
        column("annuity"),
        column("year", description="The model's year, from 1 to 300."),
        column("reserves_to_gdp", not_null=True),
        column("balance_to_gdp"),
        column("account_index"),
        column("pension_index"),
        column("debt_to_gdp"),
        column("balance_ratio"),
        column("balance_index"),
        column("reserve_return"),
        column("block", type="text", description="The block moved; NULL for the baseline."),
        column("illustration", not_null=True),
    ),
)
NDC_BOND_PATHS = Table(
    name="marts.ndc_bond_paths",
    description="The scheme with its reserves in GDP-indexed government bonds.",
    grain="scenario, rule, annuity and year",
    key=("scenario", "rule", "annuity", "year"),
    subject="solvency",
    question="notional_accounts",
    position=5,
    columns=(
        column("scenario", not_null=True),
        column("rule"),
        column("annuity"),
        column("year", description="The model's year, from 1 to 300."),
        column("reserves_to_gdp", not_null=True),
        column("balance_to_gdp"),
        column("account_index"),
        column("pension_index"),
        column("debt_to_gdp"),
        column("balance_ratio"),
        column("balance_index"),
        column("reserve_return"),
        column(
            "government_outlay_to_gdp",
            type="fraction",
            description="The government's net cash payment on the bonds, over GDP.",
        ),
        column("illustration", not_null=True),
    ),
)


@model(NDC_SAMPLE, NDC_PATHS, NDC_SINGLE_SHOCKS, NDC_BOND_PATHS, reads=lives.READS)
def notional_accounts(inputs: Inputs, notional: Notional) -> dict[str, pd.DataFrame]:
    tables = lives.Lives(inputs)
    design, deaths = design_of(notional), deaths_of(notional, lambda: tables)
    drawn, shocks = (
        scenarios.sample(notional.sample_size, notional.seed),
        [scenarios.BASELINE, *scenarios.single_shocks()],
    )
    own = {name: own_scenario(name, chosen, deaths, tables) for name, chosen in sorted(notional.scenarios.items())}
    worlds = {code: scenarios.scenario(code, deaths) for code in (*shocks, *drawn)} | own
    sets = {
        "sample": drawn,
        "baseline": shocks[:1],
        "own": list(own),
        "single_shocks": shocks,
        "bonds": [*shocks, *own],
    }
    paths, summaries = {}, []
    for name, members in sets.items():
        runs = run_scenarios(
            [worlds[member] for member in members], design._replace(bonds=design.bonds or name == "bonds")
        )
        paths[name] = path_rows(members, runs).assign(illustration=_illustration_for)
        summaries.append(run_rows(members, runs.statistics(), runs.diverged).assign(scenario_set=name))
    kept = ["sample", "own", *(["baseline"] if scenarios.BASELINE not in drawn else [])]
    blocks = {code: scenarios.BLOCKS[code.index(max(code))] for code in shocks[1:]}
    single = paths["single_shocks"].query("rule in ('swedish', 'equation_3') and annuity == 'discounted'")
    bonds = paths["bonds"].query("rule in ('gdp', 'equation_3')")
    return {
        "models.ndc_sample": pd.concat(summaries).assign(design_key=design_key(design, deaths)),
        "marts.ndc_paths": pd.concat([paths[name] for name in kept]),
        "marts.ndc_single_shocks": single.assign(block=single["scenario"].astype("str").map(blocks)),
        "marts.ndc_bond_paths": bonds.assign(government_outlay_to_gdp=-bonds["balance_to_gdp"]),
    }


def _illustration_for(rows: pd.DataFrame) -> "pd.Categorical[str]":
    """As a category, since the sentence would otherwise be a third of the paths' size."""
    return pd.Categorical([_ILLUSTRATION]).repeat(len(rows))
