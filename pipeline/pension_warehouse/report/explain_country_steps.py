"""The steps from a country's parts to its net figure and its range, and the working of an estimate from spending."""

from collections.abc import Iterator
from functools import partial

from duckdb import DuckDBPyConnection

from pension_warehouse.errors import locate
from pension_warehouse.report.explain_country_parts import PARTS, gross_share, locate_statistic
from pension_warehouse.report.explain_formats import Row, format_money, format_rate, format_rates, format_share, section
from pension_warehouse.warehouse.database import named_rows

# The basis on which standing is decided, and the estimate from spending is fitted.
STANDARD_BASIS = "fixed_4_5"
_MOST_RATES_SHOWN = 3
# Each cause is what it adds to those before it, so that together they give the ends of the mart's range.
_RANGE = "select * from models.compared_parts() where country = ? and basis = ? order by part desc"


def explain_steps(connection: DuckDBPyConnection, figure: Row, parts: dict[str, list[Row]]) -> Iterator[str]:
    """`figure` is a row of marts.country_comparison that has a net figure, joined to its basis."""
    yield from section("From gross to net", _gross_to_net(connection, figure, parts))
    yield from section("In money", _in_money(connection, figure))
    yield from section("Range, in points of GDP down and up", _range(connection, figure))


def _gross_to_net(connection: DuckDBPyConnection, figure: Row, parts: dict[str, list[Row]]) -> Iterator[str]:
    gross, adjustment, fund = (figure[f"{step}_pct_gdp"] for step in ("gross", "inflation_adjustment", "reserve_fund"))
    added = " + ".join(f"{gross_share(plans):z,.2f}" for plans in parts.values())
    yield f"Gross: {f'{added} = ' if len(parts) > 1 else ''}{format_share(gross)}"
    if figure["as_of"]:
        yield f"  Each part is held at its share of GDP until {figure['as_of']}."
    if figure["funded_employees_gross_pct_gdp"]:
        apart = format_share(figure["funded_employees_gross_pct_gdp"])
        yield f"  Not included: funded schemes for employees whose assets are unknown, with liabilities of {apart}."
    yield f"Inflation adjustment: {adjustment:+z,.2f} points"
    yield from (f"  {line}" for line in _inflation(connection, figure, parts))
    yield f"Reserve fund: {format_share(fund)}"
    yield f"  {_fund(connection, figure)}"
    sign = "−" if round(adjustment, 2) < 0 else "+"
    yield f"Net: {gross:z,.2f} {sign} {abs(adjustment):,.2f} − {fund:,.2f} = {format_share(figure['net_pct_gdp'])}"


def _reference_inflation(connection: DuckDBPyConnection, figure: Row) -> Row | None:
    sql = "select * from models.reference_inflation where country = ? and basis = ?"
    return next(iter(named_rows(connection, sql, figure["country"], figure["basis"])), None)


def _allowance(reference: Row) -> str:
    said = f"The basis's rate is taken to allow for inflation of {format_rate(reference['reference_inflation'])}"
    if reference["source_file"]:
        place = locate(reference["source_file"], reference["line"])
        return f"{said}, the forecast for {reference['forecast_year']} in {place}."
    return f"{said}. {reference['caveats']}" if reference["caveats"] else f"{said}, by convention."


def _same_real_rate(rate: float, reference: float, own: float, adjusted: float) -> str:
    return "(1 + {}) / (1 + {}) × (1 + {}) − 1 = {}".format(*map(format_rate, (rate, reference, own, adjusted)))


def _inflation(connection: DuckDBPyConnection, figure: Row, parts: dict[str, list[Row]]) -> Iterator[str]:
    reference = _reference_inflation(connection, figure)
    if reference is None:
        yield "None is made on this basis, as each plan's rate allows for its own inflation already."
        return
    yield _allowance(reference)
    for part, plans in parts.items():
        alike: dict[tuple[float, float], list[Row]] = {}
        for plan in plans:
            if plan["adjusted_rate"] is not None:
                alike.setdefault((plan["inflation"], plan["discount_rate"]), []).append(plan)
        adjusted = [plan for group in alike.values() for plan in group]
        for group in [adjusted] if len(alike) > _MOST_RATES_SHOWN else alike.values():
            yield from _adjustment(_some_of(part, len(group), len(plans)), group, reference["reference_inflation"])
        if unadjusted := len(plans) - len(adjusted):
            yield f"{_some_of(part, unadjusted, len(plans))}: no inflation is stated, so there is no adjustment."


def _some_of(part: str, some: int, every: int) -> str:
    return PARTS[part] + ("" if some == every else f", {some:,} of {every:,} plans")


def _adjustment(name: str, plans: list[Row], reference: float) -> Iterator[str]:
    # Table 29 states neither its rate nor its inflation.
    assume = "are taken to assume" if all(plan["rate_is_assumed"] for plan in plans) else "assume"
    said = f"{name}: the figures {assume} inflation of {format_rates(plan['inflation'] for plan in plans)}"
    if all(plan["inflation"] == reference for plan in plans):
        yield f"{said} too, so nothing changes."
        return
    first, rates = plans[0], {plan["adjusted_rate"] for plan in plans}
    rate = (
        _same_real_rate(first["discount_rate"], reference, first["inflation"], first["adjusted_rate"])
        if len(rates) == 1
        else format_rates(rates)
    )
    before, after = (sum(plan[name] for plan in plans) for name in ("liability_pct_gdp", "adjusted_liability_pct_gdp"))
    yield f"{said}."
    yield f"  The same real rate is {rate}."
    yield f"  At that rate, liabilities of {before:,.2f} become {after:,.2f}: {after - before:+z,.2f} points."


def _fund(connection: DuckDBPyConnection, figure: Row) -> str:
    sql = "select * from models.country_funds where country = ? and basis = ?"
    for fund in named_rows(connection, sql, figure["country"], figure["basis"]):
        if fund["origin"] is None:
            return "None is known, so nothing is deducted."
        place = locate(fund["source_file"], fund["line"]) if fund["source_file"] else "built in: see core.reserve_funds"
        if fund["fund_pct_gdp"] is None:
            return f"Your figure is out of range and set aside, so nothing is deducted ({place})."
        return f"The figure of {fund['fund_year']}, from {fund['fund_source']} ({place})."
    return "None is deducted from a figure without social security."


def _in_money(connection: DuckDBPyConnection, figure: Row) -> Iterator[str]:
    if figure["net_amount"] is None:
        yield "There is no amount, as no actual GDP at current prices is loaded."
        return
    (size,) = named_rows(connection, "select * from models.country_sizes where country = ?", figure["country"])
    currency, year = figure["currency"], figure["gdp_year"]
    place = locate_statistic(connection, size["gdp_source"], figure["country"], year, size["gdp"])
    yield f"Latest actual GDP, of {year}: {format_money(size['gdp'])} {currency}, from {place}"
    yield f"Net share of that GDP: {format_money(figure['net_amount'])} {currency}"
    if figure["net_eur"] is not None and currency != "EUR":
        yield f"In euros, at the average rate of {year}: {format_money(figure['net_eur'])} EUR"
    if figure["net_per_head"] is None:
        yield f"There is no figure per head, as no whole population is loaded for {year}."
    else:
        yield f"Per head, among {size['population']:,.0f} people: {format_money(figure['net_per_head'])} {currency}"


def _range(connection: DuckDBPyConnection, figure: Row) -> Iterator[str]:
    low, net, high = figure["net_low_pct_gdp"], figure["net_pct_gdp"], figure["net_high_pct_gdp"]
    if low is None or high is None:
        yield "There is none, as the method of at least one plan gives no range. That does not make the figure exact."
        return

    def cause(name: str, down: float, up: float) -> str:
        return f"{name}: −{down:z,.2f}, +{up:z,.2f}"

    for part in named_rows(connection, _RANGE, figure["country"], figure["basis"]):
        yield PARTS[part["part"]]
        central, moved_low, moved_high = part["central"], part["moved_low"], part["moved_high"]
        yield cause("  The move to another rate", central - moved_low, moved_high - central)
        if part["plans_omitted"]:
            name = f"  Plans left out ({part['plans_omitted']:,}), as if they had no assets"
            yield cause(name, 0, part["whole_high"] - moved_high)
        if part["age"]:
            name = (
                f"  Its age, {part['part_year']} to {figure['as_of'].year}, a factor of {part['drift']:.3f} either way"
            )
            yield cause(name, moved_low - part["aged_low"], part["aged_high"] - part["whole_high"])
    yield f"Low: {net:z,.2f} − {net - low:z,.2f} = {format_share(low)}"
    yield f"High: {net:z,.2f} + {high - net:z,.2f} = {format_share(high)}"
    yield "It does not cover errors in the reported figures, in inflation or in the fund."


def explain_spending(connection: DuckDBPyConnection, figure: Row) -> Iterator[str]:
    heading = "Estimate from spending: an order of magnitude, not an official figure"
    yield from section(heading, _from_spending(connection, figure))


def _from_spending(connection: DuckDBPyConnection, figure: Row) -> Iterator[str]:
    rows = partial(named_rows, connection)
    sql = "select * from models.spending_estimates, core.spending_fit where country = ?"
    estimates = {row["basis"]: row for row in rows(sql, figure["country"])}
    if not estimates:
        return
    estimate, fitted = estimates[figure["basis"]], estimates[STANDARD_BASIS]
    year, spending = estimate["spending_year"], estimate["spending_pct_gdp"]
    place = locate_statistic(connection, estimate["source_file"], figure["country"], year, spending)
    yield f"Public spending on pensions in {year}: {spending:g}% of GDP, from {place}"
    yield (
        f"At {format_rate(fitted['discount_rate'])}, by a formula fitted to Table 29's figures: "
        f"{fitted['spending_scale']:g} × {spending:g}^{fitted['spending_exponent']:g} = "
        f"about {fitted['from_spending_pct_gdp']:,.0f}% of GDP"
    )
    if estimate["from_spending_pct_gdp"] is None:
        yield f"There is none on this basis. {estimate['gap_reason']}"
        return
    if estimate is not fitted:
        if reference := _reference_inflation(connection, figure):
            yield _allowance(reference)
        yield (
            f"Moved as social security is to {format_rate(estimate['adjusted_rate'])}, which is the basis's real rate "
            f"with inflation of 2%: about {estimate['from_spending_pct_gdp']:,.0f}% of GDP"
        )
    yield (
        f"Range: {estimate['spending_low_factor']:g} to {estimate['spending_high_factor']:g} times that, or "
        f"{estimate['from_spending_low_pct_gdp']:,.0f}% to {estimate['from_spending_high_pct_gdp']:,.0f}% of GDP"
    )
    yield "It values all public pensions, and deducts no fund. Do not rank it, or add it to another figure."
    # Those of an estimated country are among its own caveats.
    if figure["standing"] != "estimated" and estimate["caveats"]:
        yield from (f"Note: {caveat}" for caveat in estimate["caveats"].split(" | "))
