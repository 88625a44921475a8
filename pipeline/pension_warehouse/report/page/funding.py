"""A plan's funding in the years ahead."""

from pension_warehouse.catalog.caveats import sentences_besides
from pension_warehouse.report.headlines import rounded
from pension_warehouse.report.page.blocks import (
    EARLIER_VERSION,
    Block,
    Caveats,
    Chart,
    Column,
    Table,
    Text,
    minor_caveats,
    percent,
)
from pension_warehouse.report.page.scope import Row, Scope, grouped

# In the order shown. The fan is drawn for the first that the plan has.
_POLICIES = {
    "current": "Its current policy",
    "open": "Pay off the debt over a period that restarts each year",
    "closed": "Pay off each year's loss over a fixed period",
    "tread_water": "Pay the interest on the debt",
    "steady_debt": "Keep the debt level against payroll",
}
_CURRENT_POLICIES = {
    "fixed": "contributions keep their share of payroll, however well funded it becomes",
    "open": _POLICIES["open"].lower(),
    "closed": _POLICIES["closed"].lower(),
}
_HEADING = Text("Its funding in the years ahead", style="heading")
_FAN = [
    Column("Year", "year", "year"),
    Column("Median funding ratio", "p50", is_drawn=True, low="p10", high="p90", inner_low="p25", inner_high="p75"),
    Column("Chance that it has run out, %", "depleted"),
]
_RISKS = [
    Column("Contributions", "name", "text"),
    Column("Running out", "depletion"),
    Column("Low funding", "low_funding"),
    Column("A high employer's rate", "high_rate"),
    Column("A sharp rise", "sharp_rise"),
    Column("Runs out at the assumed return in", "depletion_year", "year"),
]


class Funding:
    def __init__(self, scope: Scope, plan_ids: list[str]) -> None:
        self._is_in_release = scope.has("marts.funding_plans")

        def by_plan(columns: str, mart: str, order: str) -> dict[str, list[Row]]:
            sql = f"select {columns} from marts.{mart} where plan_id in (select unnest($ids::text[])) order by {order}"
            return grouped(scope.rows(sql, ids=plan_ids) if self._is_in_release else [], "plan_id")

        reported = "(select plan_id, valuation_date, reported_liability, reported_rate from core.plans)"
        self._plans = by_plan("*", f"funding_plans left join {reported} using (plan_id, valuation_date)", "plan_id")
        self._risks = by_plan(
            """*, 100 * chance_of_depletion as depletion, 100 * chance_low_funding as low_funding,
            100 * chance_high_employer_rate as high_rate, 100 * chance_sharp_rise as sharp_rise""",
            "funding_risks",
            "policy",
        )
        fan = ", ".join(f"100 * funding_ratio_p{at} as p{at}" for at in (10, 25, 50, 75, 90))
        self._fans = by_plan(
            f"plan_id, policy, year(valuation_date) + years_ahead as year, 100 * chance_depleted as depleted, {fan}",
            "funding_percentiles",
            "years_ahead",
        )

    def blocks(self, plan_id: str) -> list[Block]:
        if not self._is_in_release:
            return [_HEADING, EARLIER_VERSION]
        (plan,) = self._plans[plan_id]
        by_policy = {risk["policy"]: risk for risk in self._risks[plan_id] if not risk["gap_reason"]}
        risks = [by_policy[policy] | {"name": name} for policy, name in _POLICIES.items() if policy in by_policy]
        if not risks:
            return [
                _HEADING,
                Text(
                    "It is not projected, as some of the figures that this needs are unknown or unfit.", style="empty"
                ),
            ]
        drawn = risks[0]
        fan = [row for row in self._fans[plan_id] if row["policy"] == drawn["policy"]]
        unprojected = [risk["gap_reason"] for risk in self._risks[plan_id]]
        minor = sentences_besides(plan["caveats"], plan.get("main_caveats"))
        finding = _in_words(plan, drawn, fan[-1])
        notes = Caveats.of(finding, drawn["limits"], plan["caveats"])
        title = "Funding ratio on random returns. The bands hold the middle 50% and 80% of paths"
        return [
            _HEADING,
            Text(finding, Caveats.of(plan.get("main_caveats")), style="finding"),
            minor_caveats(Caveats.of(*minor, *unprojected)),
            Chart("lines", title, "assets as % of the liability", _FAN, fan, notes=notes),
            Table("Chances of trouble under each policy, in %", _RISKS, risks, notes=notes),
            Text(drawn["limits"], style="source"),
        ]


def _in_words(plan: Row, risk: Row, last_year: Row) -> str:
    policy = (
        f"Under its current policy ({_CURRENT_POLICIES[plan['current_policy']]})"
        if risk["policy"] == "current"
        else f"Its own policy is unknown. Under one that we suppose ({risk['name'].lower()})"
    )
    is_reported = (plan["liability"], plan["discount_rate"]) == (plan["reported_liability"], plan["reported_rate"])
    measure = (
        "" if is_reported else " That is on the liability that sets its contributions, not the one reported above."
    )
    stale = "These figures are too old to say whether the plan is at risk today. " if plan.get("start_is_stale") else ""
    return stale + (
        f"The projection starts on {plan['valuation_date']}, {rounded(100 * plan['funding_ratio'])}% funded at a "
        f"rate of {percent(plan['discount_rate'])}, which the slider does not move.{measure} {policy}, the median "
        f"funding ratio in {last_year['year']} is {rounded(last_year['p50'])}%, and it runs out of money on "
        f"{risk['chance_of_depletion']:.1%} of the paths. Returns average {risk['return_mean']:.1%} a year, with a "
        f"standard deviation of {percent(risk['return_deviation'])}."
    )
