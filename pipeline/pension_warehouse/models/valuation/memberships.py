"""Plans' members, added up as they stream past, and the payments projected from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.members import Members, Payments, by_terms, first_pensions, project_payments
from pension_warehouse.actuarial.mortality import Mortality
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import PensionsError
from pension_warehouse.models.model import Inputs, model, stack
from pension_warehouse.models.mortality import lives
from pension_warehouse.parameters import BenefitRules
from pension_warehouse.settings.benefits import Benefits

READS = ("raw.members", "models.plan_mortality", *lives.PLAN_READS)


@dataclass
class Membership:
    """Members' first pensions, under each set of terms that some of them have."""

    pensions: dict[BenefitRules, Floats] = field(default_factory=dict)

    def add(self, members: Members, rules: BenefitRules) -> "Membership":
        for terms, alike in by_terms(members, rules):
            self.pensions[terms] = self.pensions.get(terms, 0) + first_pensions(alike, terms)
        return self

    def payments(self, mortality: Mortality) -> Payments:
        groups = [project_payments(pensions, terms, mortality) for terms, pensions in self.pensions.items()]
        return Payments(*np.sum(groups, axis=0))


def member_batches(inputs: Inputs, *labels: str) -> Iterator[tuple[Any, Members]]:
    """A part at a time: a plan, a date and the values of any further labels, and the members who have them."""
    keys = ["plan_id", "valuation_date", *labels]
    selected = [*keys[:2], *(f"coalesce({name}, '') as {name}" for name in labels), *Members._fields]
    for batch in inputs.batches(f"select {', '.join(selected)} from raw.members"):
        for key, rows in batch.groupby(keys):
            stated = [name for name in Members._fields if rows[name].notna().any()]
            yield key, Members(**{name: rows[name].to_numpy() for name in stated})


def memberships(inputs: Inputs, benefits: Benefits) -> dict[str, Membership]:
    """Each plan's members at each date, by the `membership` label of models.plan_mortality."""
    plans = inputs.query("select * from models.plan_mortality where membership <> 'standard'")
    if unknown := sorted(benefits.plans.keys() - set(plans["plan_id"])):
        raise PensionsError(f'pensions.toml, setting benefits.plans."{unknown[0]}": no members file has this plan.')
    labels = plans.set_index(["plan_id", "valuation_date"])["membership"].to_dict()
    found: dict[str, Membership] = {}
    for (plan_id, day), members in member_batches(inputs):
        rules = BenefitRules(**as_parameters(benefits.stated_for(plan_id)))
        found.setdefault(labels[plan_id, day], Membership()).add(members, rules)
    return found


def as_parameters(stated: dict[str, Any]) -> dict[str, Any]:
    """Settings under the names that the maths gives them."""
    others = {name: value for name, value in stated.items() if name != "salary_basis"}
    return others | {"career_average": stated.get("salary_basis") == "career_average"}


MEMBER_PAYMENTS = Table(
    name="models.member_payments",
    description="Payments projected from each plan's members.",
    grain="plan, valuation date and year ahead",
    key=("plan_id", "valuation_date", "year"),
    subject="valuation",
    columns=(
        column("plan_id", not_null=True),
        column("valuation_date", not_null=True),
        column(
            "year", type="integer", min=1, not_null=True, description="Years after the valuation date; 1 is the first."
        ),
        column("payment", not_null=True, description="Benefits for service so far, on pay at retirement."),
        column("accrued_payment", type="money", min=0, description="Benefits for service so far, on today's pay."),
        column("new_payment", type="money", min=0, description="Benefits for the coming year's service."),
    ),
)


@model(MEMBER_PAYMENTS, reads=READS)
def member_payments(inputs: Inputs, benefits: Benefits) -> pd.DataFrame:
    members, tables = memberships(inputs, benefits), lives.Lives(inputs, for_plans=True)
    frames = []
    for plan in inputs.query("select * from models.plan_mortality where membership <> 'standard'").to_dict("records"):
        mortality = tables.mortality(plan["table_id"], plan["scale_id"], plan["year"])
        payments = members[plan["membership"]].payments(mortality)
        years = int(np.flatnonzero(np.any(payments, axis=0)).max(initial=0)) + 1
        columns = {"payment": payments.projected, "accrued_payment": payments.accrued, "new_payment": payments.new}
        frame = pd.DataFrame(columns).head(years).assign(year=np.arange(1, years + 1))
        frames.append(frame.assign(plan_id=plan["plan_id"], valuation_date=plan["valuation_date"]))
    return stack(frames)
