"""Each plan's own part of the page, and the table of them all."""

from dataclasses import dataclass
from datetime import date
from operator import itemgetter

from pension_warehouse.catalog.caveats import sentences_besides
from pension_warehouse.errors import locate
from pension_warehouse.report.page.bases import history_chart, with_bases
from pension_warehouse.report.page.blocks import (
    CAVEATS,
    Block,
    Caveats,
    Chart,
    Choice,
    Column,
    Link,
    Table,
    Text,
    at_each_rate,
    by_rate,
    credited,
    minor_caveats,
    naming_the_rate,
    nothing_to_show,
    plain_table,
)
from pension_warehouse.report.page.credits import Credits
from pension_warehouse.report.page.datasets import dataset_totals
from pension_warehouse.report.page.funding import Funding
from pension_warehouse.report.page.scope import Row, Scope, grouped

MOST_PLANS = 500
# Each plan's latest valuation, preferring one that can be moved and has assets. Every dataset gets its turn, so that
# one with thousands of plans crowds out no other.
_SHOWN = """
    select *, count(*) over () as plans_held
    from (
        select
            plan_id, plan_name, dataset, country, country_name, valuation_date, year, method, plans.currency, liability,
            liability_pct_gdp, plans.source_file, line, sha256, plans.not_counted_because,
            models.is_example(dataset) as is_example,
            plans.publisher = 'user' and not starts_with(plans.source_file, 'bundled/') as is_the_author_s,
            max(valuation_date) over (partition by plan_id) as last_date
        from (
            select plan_id, valuation_date, method, liability, liability_pct_gdp, funding_ratio
            from marts.plan_revaluations where basis = 'fixed_4_5'
        )
        join core.plans as plans using (plan_id, valuation_date)
        join core.countries using (country)
        left join meta.sources using (source_file)
        where {country} and {plan}
        qualify row_number() over (
            partition by plan_id order by liability is null, funding_ratio is null, valuation_date desc
        ) = 1
    )
    order by row_number() over (partition by dataset order by liability_pct_gdp desc, liability desc, plan_id), dataset
    limit $most
"""
_IN_PERCENT = "100 * funding_ratio as funded, 100 * discount_rate as rate"
_MOVED_COLUMNS = ("liability", "liability_low", "liability_high", "unfunded_liability", "funded", "liability_pct_gdp")
_METHODS = {
    "cash_flows": "by discounting its projected payments",
    "members": "by projecting its members' pensions and discounting them",
    "sensitivity": "along a curve through the sensitivities that it discloses",
    "benefit_ratio": "with a duration estimated from its benefits, or from similar plans",
    "fixed_duration": "with one fixed duration",
    "benefit_multiple": "with one fixed duration, from a liability taken as a multiple of its benefits",
}
_FUNDED = Column("Funding ratio, %", "funded")
_SHARE_OF_GDP = Column("Liability, % of GDP", "liability_pct_gdp", "small")


@dataclass(frozen=True)
class Plans:
    choices: list[Choice]
    overview: list[Block]
    # For the view on data quality.
    origins: list[Block]
    has_the_author_s: bool = False


def plans(scope: Scope, credits: Credits) -> Plans:
    shown = scope.rows(_SHOWN, most=max(MOST_PLANS, len(scope.plans)))
    if not shown:
        return Plans([], [nothing_to_show("the figures of some plans")], [])
    shown.sort(key=lambda plan: (-(plan["liability_pct_gdp"] or 0), -(plan["liability"] or 0)))
    shown.sort(key=lambda plan: (not plan["is_the_author_s"], plan["is_example"]))
    keys = {"ids": [plan["plan_id"] for plan in shown], "dates": [plan["valuation_date"] for plan in shown]}
    valuations = "(select unnest($ids::text[]) as plan_id, unnest($dates::date[]) as valuation_date)"
    at_rate = f"""
        select *, {_IN_PERCENT} from marts.revalue_at($rate) semi join {valuations} using (plan_id, valuation_date)
    """
    gross = _gross_valuations(scope)
    moved = grouped(_without_unknown_funds(at_each_rate(scope, at_rate, **keys), gross), "plan_id")
    history = f"""
        select *, {_IN_PERCENT},
            -- Valuations that share a year share its width in a chart.
            year + (rank() over (partition by plan_id, basis, year order by valuation_date) - 1)
                / count(*) over (partition by plan_id, basis, year) as time
        from marts.plan_revaluations where plan_id in (select unnest($ids::text[]))
    """
    valued = with_bases(scope, history, "valuation_date", ids=keys["ids"])
    years = grouped(_without_unknown_funds(valued, gross), "plan_id")
    aliases = _aliases(scope, keys["ids"])
    funding = Funding(scope, keys["ids"])
    choices, rows = [], []
    for plan in shown:
        plan_id = plan["plan_id"]
        row = plan | _at_the_slider(plan, moved[plan_id])
        blocks = [
            *_lead(row),
            *_bases(plan, years[plan_id], moved[plan_id]),
            *_history(plan, years[plan_id]),
            *funding.blocks(plan_id),
        ]
        blocks = credited(blocks, *credits.of([plan["source_file"]]))
        choices.append(Choice(plan_id, plan["plan_name"], _detail(plan), blocks, aliases.get(plan_id, ())))
        if scope.plans or not plan["is_example"]:
            rows.append(row)
    overview = [*_overview(rows, len(shown), shown[0]["plans_held"]), *dataset_totals(scope)]
    overview = credited(overview, *credits.of(row["source_file"] for row in rows))
    return Plans(choices, overview, _origins(shown), has_the_author_s=shown[0]["is_the_author_s"])


def _aliases(scope: Scope, plan_ids: list[str]) -> dict[str, tuple[str, ...]]:
    """Every name that a plan has had, in full too, and its state's."""
    if not scope.has("core.plans.full_name"):
        return {}
    names = """
        select distinct plan_id, unnest([plan_name, full_name, known_name]) as alias
        from core.plans left join models.known_regions() on (known_country, known_code) = (country, state)
        where plan_id in (select unnest($ids::text[])) order by all
    """
    found = grouped(scope.rows(names, ids=plan_ids), "plan_id")
    return {plan_id: tuple(row["alias"] for row in rows if row["alias"]) for plan_id, rows in found.items()}


def _gross_valuations(scope: Scope) -> set[tuple[str, date]]:
    if not scope.has("models.valuation_terms.is_gross"):
        return set()
    rows = scope.rows("select plan_id, valuation_date from models.valuation_terms where is_gross")
    return {(row["plan_id"], row["valuation_date"]) for row in rows}


def _without_unknown_funds(rows: list[Row], gross: set[tuple[str, date]]) -> list[Row]:
    """The marts give social security no assets where its reserve fund is unknown. Shown, that would say it has none."""
    unknown = dict.fromkeys(("assets", "unfunded_liability", "funded"))
    return [row | unknown if (row["plan_id"], row["valuation_date"]) in gross else row for row in rows]


def _remarks(row: Row) -> str | None:
    """A release from an earlier version has a note, and no caveats."""
    return row["gap_reason"] or row.get("caveats", row["note"])


def _major(row: Row) -> str | None:
    """In an earlier version's release, all count as major."""
    return row["gap_reason"] or row.get("main_caveats", _remarks(row))


def _minor(row: Row) -> Caveats | None:
    return Caveats.of(*sentences_besides(_remarks(row), _major(row)))


def _at_the_slider(plan: Row, moved: list[Row]) -> Row:
    made_up = "This plan is made up, to show a method at work." if plan["is_example"] else None
    reason = plan["not_counted_because"]
    apart = f"It is not in its country's total. {reason}" if reason else None
    later = plan["last_date"] > plan["valuation_date"]
    passed_over = f"Its valuation of {plan['last_date']} lacks a rate, a liability or assets." if later else None
    return {
        "name": Link(plan["plan_name"], "plan", plan["plan_id"]),
        "assets": moved[0]["assets"],
        "caveats": by_rate(moved, lambda row: Caveats.of(made_up, _major(row), passed_over, apart)),
        "minor_caveats": by_rate(moved, _minor),
        **{name: by_rate(moved, itemgetter(name)) if name in moved[0] else None for name in _MOVED_COLUMNS},
    }


def _liability(heading: str, is_drawn: bool = False) -> Column:
    return Column(heading, "liability", "money", is_drawn, low="liability_low", high="liability_high")


def _lead(plan: Row) -> list[Block]:
    currency = plan["currency"]
    columns = [
        _liability(f"Liability, {currency}"),
        Column(f"Assets, {currency}", "assets", "money"),
        Column(f"Liability less assets, {currency}", "unfunded_liability", "money"),
        _FUNDED,
        _SHARE_OF_GDP,
    ]
    how = f"It is moved to other rates {_METHODS[plan['method']]}." if plan["method"] in _METHODS else ""
    covers = " A range covers that move, not errors in what was reported." if plan["liability_low"] is not None else ""
    return [
        Table(naming_the_rate("At a discount rate of {rate}"), columns, [plan], "tiles"),
        Text(f"Valued on {plan['valuation_date']}. {how}{covers}", plan["caveats"]),
        minor_caveats(plan["minor_caveats"]),
    ]


def _bases(plan: Row, years: list[Row], moved: list[Row]) -> list[Block]:
    rows = [
        row | {"caveats": Caveats.of(_major(row))} for row in years if row["valuation_date"] == plan["valuation_date"]
    ]
    currency = plan["currency"]
    columns = [
        Column("Basis", "basis_name", "text"),
        Column("Rate, %", "rate", "rate"),
        _liability(f"Liability, {currency}"),
        CAVEATS,
        Column(f"Liability less assets, {currency}", "unfunded_liability", "money"),
        _FUNDED,
        _SHARE_OF_GDP,
    ]
    blocks: list[Block] = [
        Text("On each basis", style="heading"),
        Table(f"Its value on {plan['valuation_date']}", columns, rows),
    ]
    if plan["liability"] is not None:
        curve = [
            Column("Discount rate, %", "rate", "rate"),
            _liability("Liability", is_drawn=True),
            Column("Assets", "assets", "money", is_drawn=True),
        ]
        title = "Its liability at each discount rate, with any range"
        notes = Caveats.of(f"Valued on {plan['valuation_date']}.", *map(_remarks, moved))
        blocks.append(Chart("lines", title, currency, curve, moved, marks_rate=True, notes=notes))
    return blocks


def _history(plan: Row, years: list[Row]) -> list[Block]:
    rows = [row | {"remarks": _remarks(row)} for row in years]
    in_its_currency = [row for row in rows if row["currency"] == plan["currency"]]
    is_funded = any(row["assets"] for row in rows)
    charts: list[Block] = [
        *history_chart("Liability", plan["currency"], in_its_currency, "liability", when="time", style="money"),
        *history_chart(
            "Funding ratio", "assets as % of the liability", rows if is_funded else [], "funded", when="time"
        ),
    ]
    none = Text("This report has no other valuation of it.", style="empty")
    other_currency = Text(f"Liabilities in a currency other than {plan['currency']} are not drawn.", style="source")
    if len(in_its_currency) < len(rows):
        charts.append(other_currency)
    return [Text("Its history", style="heading"), *(charts or [none])]


def _origins(plans: list[Row]) -> list[Block]:
    rows = [
        {"plan": plan["plan_id"], "valued_on": str(plan["valuation_date"])}
        | {"input": locate(plan["source_file"], plan["line"]), "checksum": (plan["sha256"] or "")[:12]}
        for plan in plans
    ]
    advice = (
        "For a plan's working, run pensions explain PLAN. For one that this report lacks, run pensions report --plan."
    )
    return [
        Text("Where each plan comes from", style="heading"),
        Text(advice),
        *plain_table("Plans' inputs", rows, "folded"),
    ]


def _detail(plan: Row) -> str:
    """Search reads this too, so it names no publisher: "Boston" must not find all that Boston College publishes."""
    dataset = f"dataset {plan['dataset']}" if plan["is_the_author_s"] else None
    kind = "made-up example" if plan["is_example"] else dataset
    return ", ".join(filter(None, [f"{plan['country_name']} ({plan['country']})", kind, plan["plan_id"]]))


def _overview(rows: list[Row], shown: int, held: int) -> list[Block]:
    columns = [
        Column("Plan", "name", "text"),
        _SHARE_OF_GDP,
        Column("Currency", "currency", "text"),
        _liability("Liability"),
        CAVEATS,
        _FUNDED,
        Column("Valued on", "valuation_date", "text"),
        Column("Country", "country_name", "text"),
    ]
    # A dataset's name tells a reader something only where the author chose it.
    if any(row["is_the_author_s"] for row in rows):
        columns.append(Column("Dataset", "dataset", "text"))
        rows = [row if row["is_the_author_s"] else row | {"dataset": None} for row in rows]
    cut = f" This report holds {shown:,} of the {held:,} plans, the largest of each source." if held > shown else ""
    if not rows:
        return []
    return [
        Table(naming_the_rate("Plans at a discount rate of {rate}"), columns, rows, first_rows=20),
        Text(f"Sources overlap, and one plan may be a part of another, so do not add them.{cut}"),
    ]
