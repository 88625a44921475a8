"""What a defined-contribution plan buys, and what it must be paid, on every life table."""

from functools import cache
from itertools import product

import pandas as pd

from pension_warehouse.actuarial import scheme_cost as formulas
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.costs.scheme_annuities import annuities_by_table
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.models.mortality import lives
from pension_warehouse.settings.benefits import DefinedContribution, SchemeCost

DC_REPLACEMENT_RATES = Table(
    name="marts.dc_replacement_rates",
    description="The pension that a defined-contribution plan buys.",
    grain="life table and design",
    key=("table_id", "contribution_years", "excess_return", "real_yield", "contribution_rate"),
    subject="costs",
    question="scheme_cost",
    position=3,
    dated_by="year",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("country"),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("contribution_years"),
        column("excess_return"),
        column("real_yield"),
        column("annuity_factor"),
        column("contribution_rate"),
        column(
            "income_pct_final_salary",
            type="number",
            unit="per cent of final salary",
            min=0,
            not_null=True,
            description="The pension, by the paper's formula.",
        ),
        column(
            "exact_income_pct_final_salary",
            type="number",
            unit="per cent of final salary",
            min=0,
            description="The pension, by the exact form of the paper's formula.",
        ),
    ),
)
DC_REQUIRED_CONTRIBUTIONS = Table(
    name="marts.dc_required_contributions",
    description="The contribution rate that a target pension needs.",
    grain="life table, design and target",
    key=("table_id", "contribution_years", "excess_return", "real_yield", "target_income"),
    subject="costs",
    question="scheme_cost",
    position=2,
    dated_by="year",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("country"),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("contribution_years"),
        column("excess_return"),
        column("real_yield"),
        column("annuity_factor"),
        column("contribution_rate"),
        column("target_income", type="fraction", description="The pension over final salary."),
        column(
            "exact_contribution_rate",
            type="fraction",
            min=0,
            description="Contributions over pay, by the exact form of the paper's formula.",
        ),
    ),
)


@model(DC_REPLACEMENT_RATES, DC_REQUIRED_CONTRIBUTIONS, reads=lives.READS_WITH_SCALES)
def defined_contributions(
    inputs: Inputs, scheme_cost: SchemeCost, defined_contribution: DefinedContribution
) -> dict[str, pd.DataFrame]:
    plan = defined_contribution
    # The exact form takes the excess over nominal wage growth, e / (1 + g + π), at the lowest real growth of the grid.
    nominal = 1 + min(scheme_cost.real_wage_growth) + scheme_cost.inflation
    pot = cache(lambda years, excess: formulas.dc_income(1, years, excess, 1))
    incomes, required = [], []
    for labels, annuity in annuities_by_table(inputs, scheme_cost):
        for years, excess, real_yield in product(plan.contribution_years, plan.excess_returns, scheme_cost.real_yields):
            factor = annuity(real_yield, "period")
            design = labels | {
                "contribution_years": years,
                "excess_return": excess,
                "real_yield": real_yield,
                "annuity_factor": factor,
            }
            income, exact = pot(years, excess) / factor, pot(years, excess / nominal) / factor
            incomes += [
                design
                | {
                    "contribution_rate": rate,
                    "income_pct_final_salary": 100 * rate * income,
                    "exact_income_pct_final_salary": 100 * rate * exact,
                }
                for rate in plan.contribution_rates
            ]
            required += [
                design
                | {
                    "target_income": target,
                    "contribution_rate": target / income,
                    "exact_contribution_rate": target / exact,
                }
                for target in plan.target_incomes
            ]
    return {
        "marts.dc_replacement_rates": pd.DataFrame(incomes),
        "marts.dc_required_contributions": pd.DataFrame(required),
    }
