"""The cost of a scheme on every life table, over the grid of assumptions in the settings."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import pandas as pd

from pension_warehouse.actuarial import scheme_cost as formulas
from pension_warehouse.actuarial.members import career_average_ratio
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.costs.scheme_annuities import annuities_by_table, unit_service_cost
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.models.mortality import lives
from pension_warehouse.settings.benefits import Hedge, PayAsYouGo, SchemeCost


class _Economy(NamedTuple):
    assumptions: str
    real_wage_growth: float
    real_yield: float
    return_before_retirement: float


def _economies(cost: SchemeCost) -> Iterator[_Economy]:
    outlook = cost.outlook
    for real_yield in cost.real_yields:
        for growth, earned in product(cost.real_wage_growth, sorted({real_yield, *cost.returns_before_retirement})):
            yield _Economy("grid", growth, real_yield, earned)
        growth = outlook.productivity_growth * outlook.wage_share_of_productivity
        earned = formulas.fund_return(
            real_yield, outlook.dividend_yield, outlook.gdp_growth, outlook.equity_share, outlook.fund_costs
        )
        yield _Economy("outlook", round(growth, 12), real_yield, round(earned, 12))


SERVICE_COSTS = Table(
    name="marts.service_costs",
    description="The cost of a defined-benefit scheme for a standard workforce.",
    grain="life table and set of assumptions",
    key=(
        "table_id",
        "assumptions",
        "real_wage_growth",
        "real_yield",
        "return_before_retirement",
        "accrual_rate",
        "salary_basis",
        "mortality",
    ),
    subject="costs",
    question="scheme_cost",
    position=1,
    featured=True,
    dated_by="year",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("country"),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column(
            "assumptions",
            type="text",
            values=["grid", "outlook"],
            description="Listed in the settings, or derived from their outlook.",
        ),
        column("real_wage_growth"),
        column("real_yield"),
        column("return_before_retirement", type="fraction", description="The real return until the annuity is bought."),
        column("accrual_rate"),
        column(
            "salary_basis",
            type="text",
            values=["final_salary", "career_average"],
            description="The pay on which the pension rests.",
        ),
        column(
            "mortality",
            type="text",
            values=["period", "improving"],
            description="The table as it stands, or improving.",
        ),
        column("annuity_factor"),
        column(
            "service_cost",
            type="fraction",
            min=0,
            not_null=True,
            description="The cost of a year's accrual, over payroll.",
        ),
    ),
)


@model(SERVICE_COSTS, reads=lives.READS_WITH_SCALES)
def service_costs(inputs: Inputs, scheme_cost: SchemeCost) -> pd.DataFrame:
    unit_cost = unit_service_cost(scheme_cost)
    career = min(scheme_cost.accrual_years, scheme_cost.retirement_age - scheme_cost.entry_age)
    annuities = list(annuities_by_table(inputs, scheme_cost))
    rows = []
    for economy, accrual_rate in product(_economies(scheme_cost), scheme_cost.accrual_rates):
        final_salary_cost = unit_cost(economy.real_wage_growth, economy.return_before_retirement)
        pay_ratios = {
            "final_salary": 1.0,
            "career_average": float(career_average_ratio(career, economy.real_wage_growth)),
        }
        for (labels, annuity), salary_basis, mortality in product(annuities, pay_ratios, ("period", "improving")):
            factor = annuity(economy.real_yield, mortality)
            rows.append(
                {
                    **labels,
                    **economy._asdict(),
                    "accrual_rate": accrual_rate,
                    "salary_basis": salary_basis,
                    "mortality": mortality,
                    "annuity_factor": factor,
                    "service_cost": factor * (accrual_rate * pay_ratios[salary_basis] * final_salary_cost),
                }
            )
    return pd.DataFrame(rows)


PAYG_SHORTFALLS = Table(
    name="marts.payg_shortfalls",
    description="What a pay-as-you-go scheme falls short by when GDP grows more slowly than its contributions assume.",
    grain="life table and set of assumptions",
    key=("table_id", "real_wage_growth", "accrual_rate", "gdp_growth"),
    subject="costs",
    question="scheme_cost",
    position=5,
    dated_by="year",
    never_empty=True,
    columns=(
        column("table_id", not_null=True),
        column("country"),
        column("year", description="The year that the table describes, or the middle of its period: its vintage."),
        column("real_wage_growth"),
        column("accrual_rate"),
        column(
            "priced_gdp_growth", type="fraction", description="The real growth at which contributions cover the cost."
        ),
        column("gdp_growth", type="fraction", description="The real growth that comes about."),
        column("contribution_rate"),
        column(
            "service_cost",
            type="fraction",
            min=0,
            not_null=True,
            description="The cost of a year's accrual, over payroll.",
        ),
        column("years", type="integer", description="How many years the slower growth lasts."),
        column(
            "shortfall_in_years_of_contributions",
            type="number",
            description="The shortfall built up over `years`, in years of contributions.",
        ),
    ),
)


@model(PAYG_SHORTFALLS, reads=lives.READS_WITH_SCALES)
def payg_shortfalls(inputs: Inputs, scheme_cost: SchemeCost, pay_as_you_go: PayAsYouGo) -> pd.DataFrame:
    unit_cost, rows = unit_service_cost(scheme_cost), []
    grid = list(product(scheme_cost.real_wage_growth, scheme_cost.accrual_rates, pay_as_you_go.gdp_growth))
    for labels, annuity in annuities_by_table(inputs, scheme_cost):
        for wage_growth, accrual_rate, gdp_growth in grid:
            charged, cost = (
                accrual_rate * annuity(growth, "period") * unit_cost(wage_growth, growth)
                for growth in (pay_as_you_go.priced_gdp_growth, gdp_growth)
            )
            rows.append(
                labels
                | {
                    "real_wage_growth": wage_growth,
                    "accrual_rate": accrual_rate,
                    "priced_gdp_growth": pay_as_you_go.priced_gdp_growth,
                    "gdp_growth": gdp_growth,
                    "contribution_rate": charged,
                    "service_cost": cost,
                    "years": pay_as_you_go.years,
                    "shortfall_in_years_of_contributions": formulas.payg_shortfall(charged, cost, pay_as_you_go.years),
                }
            )
    return pd.DataFrame(rows)


COST_ASSUMPTIONS = Table(
    name="core.cost_assumptions",
    description="The settings that the SQL marts of cost use.",
    grain="assumption and value",
    key=("assumption", "value"),
    subject="assumptions",
    never_empty=True,
    columns=(
        column("assumption", type="text", not_null=True, description="The setting's name."),
        column("value", type="number", description="One of the setting's values."),
    ),
)


@model(COST_ASSUMPTIONS)
def cost_assumptions(pay_as_you_go: PayAsYouGo, hedge: Hedge) -> pd.DataFrame:
    lists = {
        "contribution_rate": [pay_as_you_go.contribution_rate],
        "dependency_increase": pay_as_you_go.dependency_increases,
        "asset_duration": [hedge.asset_duration],
        "rate_rise": hedge.rate_rises,
    }
    return pd.DataFrame(
        [(name, value) for name, values in lists.items() for value in values], columns=["assumption", "value"]
    )
