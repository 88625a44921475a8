"""What `pensions explain` says of each part of a country's figure, from its lines of input to its share of GDP."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from pension_warehouse.errors import locate
from pension_warehouse.report.explain_formats import Row, format_money, format_rate, format_rates, format_share, section
from pension_warehouse.warehouse.database import named_rows

PARTS = {"social_security": "Social security", "employees": "Government employees"}
_MOST_PLANS_SHOWN = 5
_METHODS = {
    "sensitivity": "its sensitivities to the rate",
    "benefit_ratio": "a duration estimated from its benefits, or from similar plans",
    "fixed_duration": "a fixed duration",
    "benefit_multiple": "a fixed duration",
}
_PLANS = """
    select
        compared.*, plans.dataset, plans.plan_name, plans.year, plans.currency, plans.source_file, plans.line,
        reported_liability, reported_rate, rate_is_assumed, indexation,
        method, base_liability, base_rate, duration, payment_scale, terms.assets, gdp, gdp_source,
        liability_pct_gdp / 100 * gdp as liability,
        (
            select any_value(assets_source) from core.entitlements
            where models.table_29_plan_id(entitlements.country, scheme) = plans.plan_id
                and entitlements.year = plans.year and entitlements.assets = terms.assets
        ) as assets_source,
        (
            select list(distinct {'file': source_file, 'line': line}) from core.corrections
            where corrections.plan_id = plans.plan_id and corrections.valuation_date = plans.valuation_date
        ) as corrections
    from models.compared_plans as compared
    join core.plans as plans using (plan_id, valuation_date)
    join models.valuation_terms as terms using (plan_id, valuation_date)
    where compared.country = ? and basis = ?
    order by part desc, liability_pct_gdp desc, plan_id
"""


def plans_by_part(connection: DuckDBPyConnection, country: str, basis: str) -> dict[str, list[Row]]:
    """The plans in a country's figure: social security first, and the largest first."""
    parts: dict[str, list[Row]] = {}
    for plan in named_rows(connection, _PLANS, country, basis):
        parts.setdefault(plan["part"], []).append(plan)
    return parts


def gross_share(plans: list[Row]) -> float:
    """Employees' assets come off here. Those of social security are its reserve fund, which is a later step."""
    return sum(p["liability_pct_gdp"] - (p["assets_pct_gdp"] if p["part"] == "employees" else 0) for p in plans)


def locate_statistic(connection: DuckDBPyConnection, file: str, country: str, year: int, value: float) -> str:
    """The file, and the line if just one holds that very figure. A figure that was summed or converted has none."""
    lines = named_rows(
        connection,
        "select distinct line from core.macro_series "
        "where concept is not null and source_file = ? and country = ? and year = ? and value = ?",
        *(file, country, year, value),
    )
    return locate(file, lines[0]["line"] if len(lines) == 1 else None)


def explain_part(connection: DuckDBPyConnection, plans: list[Row], basis: Row) -> Iterator[str]:
    first = plans[0]
    heading = f"{PARTS[first['part']]} in {first['year']}, dataset {first['dataset']}"
    yield from section(heading, _part(connection, plans, basis))


def _part(connection: DuckDBPyConnection, plans: list[Row], basis: Row) -> Iterator[str]:
    if len(plans) > _MOST_PLANS_SHOWN:
        yield from _summary(plans, basis)
    else:
        for plan in plans:
            yield f"{plan['plan_name']} ({plan['plan_id']}) at {plan['valuation_date']}"
            yield from (f"  {line}" for line in _plan(plan, basis))
    if basis["mortality_table"] or basis["improvement_scale"]:
        yield "This basis also restates mortality where it can. A plan's own working shows by how much."
    country, year = plans[0]["country"], plans[0]["year"]
    for gdp, currency, file in dict.fromkeys((plan["gdp"], plan["currency"], plan["gdp_source"]) for plan in plans):
        place = locate_statistic(connection, file, country, year, gdp)
        yield f"GDP in {year}: {format_money(gdp)} {currency}, from {place}"
    liabilities, assets = (sum(plan[name] for plan in plans) for name in ("liability_pct_gdp", "assets_pct_gdp"))
    if assets and plans[0]["part"] == "employees":
        yield f"Liabilities less assets: {liabilities:,.2f} − {assets:,.2f} = {format_share(gross_share(plans))}"
    else:
        yield f"Liabilities: {format_share(gross_share(plans))}"


def _reported(plan: Row) -> str:
    if plan["reported_liability"] is None:
        return "no liability"
    amount = f"{format_money(plan['reported_liability'])} {plan['currency']}"
    if plan["reported_rate"] is None:
        return f"{amount}, at no stated rate"
    real = "" if plan["indexation"] is None else f" real, which is {format_rate(plan['base_rate'])} nominal"
    return (
        f"{amount} at {format_rate(plan['reported_rate'])}{real} ({'assumed' if plan['rate_is_assumed'] else 'stated'})"
    )


def _plan(plan: Row, basis: Row) -> Iterator[str]:
    yield f"Input: {locate(plan['source_file'], plan['line'])}"
    for place in sorted(locate(correction["file"], correction["line"]) for correction in plan["corrections"] or []):
        yield f"Corrected by {place}. The figures below are the corrected ones."
    yield f"Reported: {_reported(plan)}"
    if plan["method"] == "benefit_multiple":
        yield f"Taken from its benefits as {format_money(plan['base_liability'])}, at {format_rate(plan['base_rate'])}"
    value = f"{format_money(plan['liability'])} {plan['currency']}, or {format_share(plan['liability_pct_gdp'])}"
    if basis["follows"] == "reported":
        yield f"At its own rate: {value}"
    else:
        method = (
            "discounting its payments"
            if plan["payment_scale"] is not None
            else f"{_METHODS.get(plan['method'], 'its duration')} (duration {plan['duration']:.1f})"
        )
        yield f"Moved to {format_rate(plan['discount_rate'])} by {method}: {value}"
    if plan["assets"]:
        source = f", from {locate(plan['assets_source'])}" if plan["assets_source"] else ""
        later = ". They come off below, as the reserve fund" if plan["part"] == "social_security" else ""
        share = format_share(plan["assets_pct_gdp"])
        yield f"Assets: {format_money(plan['assets'])} {plan['currency']}, or {share}{source}{later}"


def _total(plans: list[Row], column: str) -> str:
    """Amounts in different currencies are not added."""
    return " and ".join(
        f"{format_money(sum(plan[column] or 0 for plan in plans if plan['currency'] == currency))} {currency}"
        for currency in sorted({plan["currency"] for plan in plans})
    )


def _summary(plans: list[Row], basis: Row) -> Iterator[str]:
    files = list(dict.fromkeys(locate(plan["source_file"]) for plan in plans))
    more = f" and {len(files) - _MOST_PLANS_SHOWN} more files" if len(files) > _MOST_PLANS_SHOWN else ""
    yield f"{len(plans):,} plans, from {', '.join(files[:_MOST_PLANS_SHOWN])}{more}"
    if corrected := sum(bool(plan["corrections"]) for plan in plans):
        yield f"Plans with corrected figures: {corrected:,}. core.corrections lists them."
    if reporting := [plan for plan in plans if plan["reported_liability"] is not None]:
        by = "" if len(reporting) == len(plans) else f" by {len(reporting):,} of them"
        rates = [plan["base_rate"] for plan in reporting if plan["reported_rate"] is not None]
        assumed = sum(bool(plan["rate_is_assumed"]) for plan in reporting)
        at = f" at {format_rates(rates)} (assumed for {assumed or 'none'})" if rates else ""
        yield f"Reported{by}: {_total(reporting, 'reported_liability')}{at}"
    if basis["follows"] != "reported":
        yield f"Each moved to {format_rates(plan['discount_rate'] for plan in plans)}: {_total(plans, 'liability')}"
    yield f"Assets: {_total(plans, 'assets')}"
    yield "The largest liabilities on this basis:"
    for plan in plans[:_MOST_PLANS_SHOWN]:
        yield f"  {plan['plan_name']} ({plan['plan_id']}): {format_share(plan['liability_pct_gdp'])}"
        yield f"    Reported {_reported(plan)}: {locate(plan['source_file'], plan['line'])}"
    others = plans[_MOST_PLANS_SHOWN:]
    rest = format_share(sum(plan["liability_pct_gdp"] for plan in others))
    yield f"  The other {len(others):,}: {rest}. models.compared_plans has each."
