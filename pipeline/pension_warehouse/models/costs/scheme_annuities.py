"""What the models of a scheme's cost share: each life table's annuity, and the cost of a unit of accrual."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from pension_warehouse.actuarial import scheme_cost as formulas
from pension_warehouse.actuarial.mortality import Improvement
from pension_warehouse.errors import PensionsError, suggest
from pension_warehouse.models.model import Inputs
from pension_warehouse.models.mortality import lives
from pension_warehouse.settings.benefits import SchemeCost

Annuity = Callable[[float, str], float]


def annuities_by_table(inputs: Inputs, cost: SchemeCost) -> Iterator[tuple[dict[str, object], Annuity]]:
    """Each table's labels, and its pension annuity by real yield and by `period` or `improving` mortality.

    Improving mortality is that of someone who retires in the table's own year. A table that does not cover the
    retirement age is left out.
    """
    tables = lives.Lives(inputs)
    if cost.improvement_scale and cost.improvement_scale not in tables.scales:
        raise PensionsError(
            f'pensions.toml, setting scheme_cost.improvement_scale: no scale "{cost.improvement_scale}" is loaded.'
            + suggest(cost.improvement_scale, tables.scales)
        )
    for labels in tables.described.to_dict("records"):
        if all(table.first_age <= cost.retirement_age < table.last_age for table in tables.tables(labels["table_id"])):
            yield {str(name): value for name, value in labels.items()}, _pricer(tables, labels["table_id"], cost)


def _pricer(tables: lives.Lives, table_id: str, cost: SchemeCost) -> Annuity:
    period, flat = tables.mortality(table_id), Improvement.flat(cost.improvement_rate, until=cost.improvement_years)
    improving = replace(period, improvement=(flat, flat), base_year=0)
    if cost.improvement_scale:
        improving = tables.mortality(table_id, cost.improvement_scale, tables.year_of(table_id, 2020))

    @cache
    def annuity(real_yield: float, mortality: str) -> float:
        chosen = improving if mortality == "improving" else period
        return formulas.pension_annuity(
            chosen, cost.retirement_age, real_yield, cost.survivor_share, cost.wife_younger_by, cost.payment
        )

    return annuity


def unit_service_cost(cost: SchemeCost) -> Callable[[float, float], float]:
    """The service cost of an accrual and an annuity of 1, by wage growth and discount rate: it is linear in both."""
    workforce = formulas.Workforce(
        cost.entry_age, cost.retirement_age, cost.mean_age, cost.age_spread, cost.accrual_years
    )
    return cache(lambda growth, rate: formulas.service_cost(workforce, 1, 1, growth, rate, cost.inflation))
