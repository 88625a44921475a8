"""A mature notional scheme's financing gap, and a pensioner's choice between a level and a growing pension."""

from itertools import product

import pandas as pd

from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.models.model import Inputs, model
from pension_warehouse.models.mortality import lives
from pension_warehouse.models.solvency.notional_design import deaths_of
from pension_warehouse.schemes.notional import scenarios
from pension_warehouse.schemes.notional.steady_state import PensionChoice, SteadyState, hazards
from pension_warehouse.settings.solvency import Notional, PensionChoices, SteadyStates

NDC_STEADY_STATES = Table(
    name="marts.ndc_steady_states",
    description="A mature scheme's financing gap, and the index that closes it.",
    grain="set of assumptions",
    key=("mortality", "inheritance", "wage_growth", "birth_growth", "discount_rate"),
    subject="solvency",
    question="notional_accounts",
    position=6,
    never_empty=True,
    columns=(
        column("mortality", type="text", values=["early", "late"], description="The first or the later life table."),
        column("inheritance", type="boolean", description="True if survivors inherit the accounts of the dead."),
        column("wage_growth", type="fraction", description="Growth of wages."),
        column("birth_growth", type="fraction", description="Growth of births."),
        column("discount_rate", type="fraction", description="The market's real rate."),
        column("account_index", type="fraction", description="The index at which the gaps are measured."),
        column(
            "open_gap",
            type="number",
            unit="wage bills",
            description="The financing gap with all future entrants; NULL unless the discount rate exceeds growth.",
        ),
        column("closed_gap", type="number", unit="wage bills", description="The financing gap for today's members."),
        column("open_return", type="fraction", description="The index that leaves no open gap."),
        column("closed_return", type="fraction", description="The index that leaves no closed gap."),
    ),
)


@model(NDC_STEADY_STATES, reads=lives.READS)
def steady_states(inputs: Inputs, notional: Notional, steady_state: SteadyStates) -> pd.DataFrame:
    deaths = deaths_of(notional, lambda: lives.Lives(inputs))
    survival = dict(zip(("early", "late"), scenarios.survival_from(*deaths), strict=True))
    hazard, rows = hazards(steady_state.retirement_hazard), []
    grid = product(
        survival, (False, True), steady_state.wage_growth, steady_state.birth_growth, steady_state.discount_rates
    )
    for mortality, inheritance, wage_growth, birth_growth, discount_rate in grid:
        case = {
            "inheritance": inheritance,
            "wage_growth": wage_growth,
            "birth_growth": birth_growth,
            "discount_rate": discount_rate,
        }
        state = SteadyState(
            survival[mortality],
            hazard,
            wage_growth,
            birth_growth,
            steady_state.earnings_rise,
            discount_rate,
            notional.contribution_rate,
            inheritance,
        )
        gaps = {"open_gap": state.open_gap(steady_state.index), "closed_gap": state.closed_gap(steady_state.index)}
        returns = {"open_return": state.sustainable_return(), "closed_return": state.sustainable_return(closed=True)}
        rows.append({"mortality": mortality, "account_index": steady_state.index, **case, **gaps, **returns})
    return pd.DataFrame(rows)


PENSION_CHOICES = Table(
    name="marts.pension_choices",
    description="A level pension of 1 against a growing one bought with the same capital.",
    grain="interest rate, length of retirement and risk aversion",
    key=("rate", "years", "risk_aversion"),
    subject="solvency",
    question="notional_accounts",
    position=7,
    never_empty=True,
    columns=(
        column(
            "rate", type="fraction", description="The rate of interest, of growth and of the pensioner's impatience."
        ),
        column("years", type="years", min=0, description="The length of retirement."),
        column("risk_aversion", type="number", description="Constant relative risk aversion."),
        column("first_growing_pension", type="number", min=0, max=1, description="Where the growing pension starts."),
        column(
            "level_utility",
            type="number",
            description="The level pension's discounted utility, which the scale puts at 0.",
        ),
        column("growing_utility", type="number", max=1e-09, description="The growing pension's discounted utility."),
        column(
            "equivalent_level_pension",
            type="number",
            min=0,
            description="The level pension worth as much as the growing one.",
        ),
    ),
)


@model(PENSION_CHOICES)
def pension_choices(pension_choice: PensionChoices) -> pd.DataFrame:
    choices = [
        PensionChoice(*case)
        for case in product(pension_choice.rates, pension_choice.years, pension_choice.risk_aversions)
    ]
    results = ("first_growing_pension", "growing_utility", "equivalent_level_pension")
    return pd.DataFrame(
        vars(choice) | {"level_utility": 0.0} | {name: getattr(choice, name) for name in results} for choice in choices
    )
