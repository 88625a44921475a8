"""The parts of a revaluation that need more than SQL: fitting sensitivities, curves, and mortality."""

from functools import cache, lru_cache

import numpy as np
import pandas as pd

from pension_warehouse.actuarial.curves import Curve, equivalent_rate
from pension_warehouse.actuarial.life_tables import Floats
from pension_warehouse.actuarial.members import ACTIVE, RETIRED, standard_membership
from pension_warehouse.actuarial.mortality import AGES
from pension_warehouse.actuarial.sensitivity import fit_sensitivity
from pension_warehouse.catalog.glossary import column
from pension_warehouse.catalog.schema import Table
from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.models.model import Inputs, Rows, model
from pension_warehouse.models.mortality import lives
from pension_warehouse.models.valuation import memberships
from pension_warehouse.parameters import BenefitRules
from pension_warehouse.settings.benefits import Benefits

_UNSTRESSED = 1.0
_STRESSES = {"death_rates_down_10": 0.9, "death_rates_down_20": 0.8}
_GROUPS = {"actives": ACTIVE, "pensioners": RETIRED}
_PAYMENT_TIMES = np.arange(AGES) + 0.5
_RATES_AT_ONCE = 10_000
_MORTALITIES_KEPT = 8


SENSITIVITY_FITS = Table(
    name="models.sensitivity_fits",
    description="The shape fitted to each plan's liabilities at ∓1 point.",
    grain="plan and valuation date with sensitivities",
    key=("plan_id", "valuation_date"),
    subject="valuation",
    columns=(
        column("plan_id", not_null=True),
        column("valuation_date", not_null=True),
        column("duration", not_null=True),
        column("decay"),
        column("curved", type="boolean", description="False where the fit fell back on a fixed duration."),
    ),
)


@model(SENSITIVITY_FITS, reads=("core.plans",))
def sensitivity_fits(inputs: Inputs) -> pd.DataFrame:
    plans = inputs.query("""
        select plan_id, valuation_date, reported_liability, reported_rate, liability_rate_down, liability_rate_up
        from core.plans
        where reported_rate is not null and coalesce(liability_rate_down, liability_rate_up) is not null
    """)
    shape = fit_sensitivity(*(plans[name].to_numpy(dtype=float) for name in plans.columns[2:]))
    return plans[["plan_id", "valuation_date"]].assign(**shape._asdict())


CURVE_RATES = Table(
    name="models.curve_rates",
    description="The flat rate at which a plan's payments are worth what they are on a whole curve.",
    grain="plan with payments, valuation date and basis with a curve",
    key=("plan_id", "valuation_date", "basis"),
    subject="valuation",
    columns=(
        column("plan_id", not_null=True),
        column("valuation_date", not_null=True),
        column("basis", not_null=True),
        column("discount_rate", not_null=True),
        column("curve_id"),
        column("quote_date"),
        column("quote_source"),
        column("note"),
    ),
)


@model(CURVE_RATES, reads=("models.plan_curves", "marts.plan_payments"))
def curve_rates(inputs: Inputs) -> pd.DataFrame:
    cases = inputs.query("""
        select curves.*, payments
        from models.plan_curves() as curves
        join (
            select plan_id, valuation_date, list(payment order by year) as payments
            from marts.plan_payments group by plan_id, valuation_date
        ) using (plan_id, valuation_date)
    """)
    rates = []
    for case in cases.to_dict("records"):
        try:
            curve = Curve.from_quotes(case["tenors"], case["rates"], case["quote"])
        except ValueError as error:
            raise PensionsError(f"{locate(case['quote_source'], case['line'])}: {error}. Check the rates.") from None
        rates.append(equivalent_rate(np.asarray(case["payments"]), curve))
    return cases.drop(columns=["tenors", "rates", "quote", "line", "payments"]).assign(discount_rate=rates)


MORTALITY_FACTORS = Table(
    name="models.mortality_factors",
    description="How a liability changes with its mortality.",
    grain="membership, pair of tables and discount rate in use",
    key=("membership", "own_table", "own_scale", "used_table", "used_scale", "mortality_year", "discount_rate"),
    subject="valuation",
    columns=(
        column("membership"),
        column("own_table", type="text", description="The plan's life table."),
        column("own_scale", type="text", description="The plan's improvement scale."),
        column("used_table", type="text", description="The basis's life table."),
        column("used_scale", type="text", description="The basis's improvement scale."),
        column(
            "mortality_year",
            type="integer",
            description="The year to which the scales improve the tables; 0 without a scale.",
        ),
        column("discount_rate"),
        column(
            "restatement",
            type="number",
            min=0,
            not_null=True,
            description="The value on the basis's mortality over that on the plan's.",
        ),
        column(
            "death_rates_down_10",
            type="number",
            min=0,
            description="The value with death rates 10% lower, over the unstressed value.",
        ),
        column(
            "death_rates_down_20",
            type="number",
            min=0,
            description="The value with death rates 20% lower, over the unstressed value.",
        ),
        column(
            "standard_pensioner_share",
            type="fraction",
            min=0,
            max=1,
            description="Pensioners' share of the standard membership's value. This and the rest are NULL for a "
            "plan's own members.",
        ),
        column("actives_duration", type="years", min=0, description="The duration of the standard active members."),
        column("pensioners_duration", type="years", min=0, description="The duration of the standard pensioners."),
        column(
            "pensioners_benefit_ratio",
            type="fraction",
            min=0,
            description="The standard pensioners' payments in the first year, over their value.",
        ),
        *(
            column(
                f"{group}_{stress}",
                type="number",
                min=0,
                description=f"The standard {group}' value with death rates {1 - multiple:.0%} lower, over their "
                "unstressed value.",
            )
            for group in _GROUPS
            for stress, multiple in _STRESSES.items()
        ),
    ),
)


@model(MORTALITY_FACTORS, reads=("models.plan_rates", "models.latest_plan_rates", *memberships.READS))
def mortality_factors(inputs: Inputs, benefits: Benefits) -> pd.DataFrame:
    cases = inputs.query("""
        select distinct membership, own_table, own_scale, used_table, used_scale, mortality_year, discount_rate
        from (select * from models.plan_rates() union all by name select * from models.latest_plan_rates())
        where used_table <> '' and discount_rate is not null
    """)
    tables, members = lives.Lives(inputs, for_plans=True), memberships.memberships(inputs, benefits)
    standard = standard_membership()
    for group, status in _GROUPS.items():
        members[group] = memberships.Membership().add(standard.select(standard.status == status), BenefitRules())

    mortality = lru_cache(_MORTALITIES_KEPT)(tables.mortality)

    @cache
    def payments(membership: str, table_id: str, scale_id: str, year: int, multiple: float) -> Floats:
        if membership == "standard":
            actives, pensioners = (payments(group, table_id, scale_id, year, multiple) for group in _GROUPS)
            return actives + pensioners
        return members[membership].payments(mortality(table_id, scale_id, year, multiple)).projected

    def factors(
        rates: Floats, membership: str, own: str, own_scale: str, used: str, scale: str, year: int
    ) -> dict[str, Floats]:
        discounts = (1 + rates[:, None]) ** -_PAYMENT_TIMES

        def value(stream: Floats) -> Floats:
            # Members who have earned nothing yet are worth nothing on any table, which makes every ratio 1.
            return np.maximum(np.einsum("rt,t->r", discounts, stream), 1e-300)

        def stresses(whose: str, prefix: str = "") -> dict[str, Floats]:
            unstressed = value(payments(whose, used, scale, year, _UNSTRESSED))
            return {
                prefix + name: value(payments(whose, used, scale, year, multiple)) / unstressed
                for name, multiple in _STRESSES.items()
            }

        restatement = value(payments(membership, used, scale, year, _UNSTRESSED)) / value(
            payments(membership, own, own_scale, year, _UNSTRESSED)
        )
        found = {"restatement": restatement, **stresses(membership)}
        if membership == "standard":
            actives, pensioners = (payments(group, used, scale, year, _UNSTRESSED) for group in _GROUPS)
            found["standard_pensioner_share"] = value(pensioners) / (value(actives) + value(pensioners))
            found["pensioners_benefit_ratio"] = pensioners[0] / value(pensioners)
            for group, stream in zip(_GROUPS, (actives, pensioners), strict=True):
                found[f"{group}_duration"] = value(stream * _PAYMENT_TIMES) / value(stream)
                found |= stresses(group, f"{group}_")
        return found

    rows = Rows()
    labels = [name for name in cases.columns if name != "discount_rate"]
    measures = [name for name in MORTALITY_FACTORS.column_names if name not in cases.columns]
    for _, alike in cases.groupby(labels):
        case, rates = {name: alike[name].iloc[0] for name in labels}, alike["discount_rate"].to_numpy()
        for start in range(0, len(rates), _RATES_AT_ONCE):
            part = rates[start : start + _RATES_AT_ONCE]
            columns = dict.fromkeys(measures, np.full(len(part), np.nan)) | factors(part, *case.values())
            rows.add(case, discount_rate=part, **columns)
    return rows.frame()
