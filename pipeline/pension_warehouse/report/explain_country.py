"""The working behind one country's row of marts.country_comparison: the answer first, and then how it is reached."""

import re
from collections.abc import Iterator
from functools import partial

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import caveat, sentences
from pension_warehouse.errors import locate
from pension_warehouse.report.explain_changes import explain_country_change
from pension_warehouse.report.explain_country_parts import explain_part, plans_by_part
from pension_warehouse.report.explain_country_steps import STANDARD_BASIS, explain_spending, explain_steps
from pension_warehouse.report.explain_formats import Row, format_rate, format_rates, format_rounded_money, section
from pension_warehouse.report.explain_outlook import explain_outlook
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.lookup import check_basis
from pension_warehouse.warehouse.query.reading import title_of

_MOST_IDS_SHOWN = 200
_LINE_WIDTH = 116
_FIGURES = """
    select
        compared.*, bases.* exclude (basis), at_latest_quote, social_security_year, funded_employees_gross_pct_gdp,
        (
            select count(*) from marts.country_comparison where basis = compared.basis and rank > 0 and not is_oecd
        ) as ranked_outside_oecd
    from marts.country_comparison as compared
    join core.bases as bases using (basis)
    left join models.country_headlines using (country, basis)
    where country = ?
    order by position
"""
_LATEST_QUOTE = """
    select
        quotes.*,
        (
            select min(line) from core.yield_curves as curves
            where curves.curve_id = quotes.curve_id and observation_date = quote_date and source_file = quote_source
                and tenor_years = ?
            having count(*) = 1
        ) as line
    from models.latest_quotes as quotes
    where country = ? and basis = ?
"""
_UNNAMED_DATASETS = """
    select distinct dataset from core.plans
    anti join models.country_parts using (country, dataset)
    where country = ? and publisher = 'user' and not models.is_example(dataset) and not models.is_paper(dataset)
    order by all
"""
_OWN_VALUATION = "a valuation of your own whose dataset is named under [country_debt.datasets] in pensions.toml"
_OFFICIAL_FIGURES = f"the country's ESA Table 29, from Eurostat or the OECD, or {_OWN_VALUATION}"
# What would fill a gap, by the words of its reason.
_REMEDIES = {
    r"No official figure|years old|Social security has no figure": _OFFICIAL_FIGURES,
    r"No pension spending": "the OECD's public spending on old age and survivors, for an estimate from spending",
    r"swap rate": "EIOPA's latest curves, or a rates file of your own for a currency that they lack",
    r"government rate": "recent government yields in the country's currency, such as a rates file of your own",
    r"\bGDP\b": "GDP at current prices, from Eurostat, the IMF or the World Bank",
}


def explain_country(connection: DuckDBPyConnection, country: str, basis: str | None) -> Iterator[str]:
    """Lines of text. `country` is a code of three letters."""
    rows = partial(named_rows, connection)
    basis = basis or STANDARD_BASIS
    check_basis(connection, basis)
    figures = {row["basis"]: row for row in rows(_FIGURES, country)}
    if not figures:
        yield from _not_compared(connection, country)
        return
    figure = figures[basis]
    has_figure = figure["net_pct_gdp"] is not None
    parts = plans_by_part(connection, country, basis) if has_figure else {}
    plans = [plan for of_part in parts.values() for plan in of_part]
    major = sentences(figure["main_caveats"])

    yield f"{figure['country_name']} ({country}): pension debt on basis {basis}, {title_of(connection)}"
    yield from (f"  {line}" for line in _answer(figure, figures[STANDARD_BASIS]))
    yield from section("Major caveats", major)
    yield from section("What to load, before `pensions refresh`", _remedies(connection, figure))
    yield from section("Discount rate", _discount_rate(connection, figure, plans))
    for of_part in parts.values():
        yield from explain_part(connection, of_part, figure)
    if has_figure:
        yield from explain_steps(connection, figure, parts)
    yield from explain_country_change(connection, country, basis)
    if figure["standing"] != "official":
        yield from explain_spending(connection, figure)
    if figure["standing"] != "none":
        others = (_in_a_line(other) for other in figures.values() if other is not figure)
        yield from section("Other bases, which --basis explains", others)
    yield from section("Minor caveats", (said for said in sentences(figure["caveats"]) if said not in major))
    yield from section("Sources", [figure["sources"]] if figure["sources"] else [])
    yield from explain_outlook(connection, country)
    yield from _plan_ids(connection, country, plans)


def _net(figure: Row) -> str:
    low, high = figure["net_low_pct_gdp"], figure["net_high_pct_gdp"]
    if low is not None and f"{low:.1f}" == f"{high:.1f}":
        return f"{figure['net_pct_gdp']:z,.1f}% of GDP"
    ends = "no range" if None in (low, high) else f"range {low:z,.1f} to {high:z,.1f}"
    return f"{figure['net_pct_gdp']:z,.1f}% of GDP ({ends})"


def _order_of_magnitude(figure: Row) -> str:
    low, middle, high = (figure[f"from_spending{end}_pct_gdp"] for end in ("_low", "", "_high"))
    return f"about {middle:,.0f}% of GDP (range {low:,.0f} to {high:,.0f})"


def _lacks_state_pension(figure: Row) -> bool:
    return caveat("state_pension_left_out") in (figure["caveats"] or "")


def _standing(standard: Row) -> str:
    if standard["standing"] == "official":
        return "It is restated from official figures that include social security."
    if standard["standing"] == "estimated":
        return "There is no usable official figure, so it has no rank and no amount in money."
    if standard["standing"] == "none":
        return "There is neither a figure nor an estimate."
    if standard["social_security_year"] is None:
        return "It is not ranked, because the figure leaves out social security."
    if _lacks_state_pension(standard):
        return "It is not ranked, because the figure leaves out the state pension."
    return (
        f"It is not ranked, because much seems to be missing: at {format_rate(standard['fixed_rate'])} its gross "
        f"figure, {standard['gross_pct_gdp']:z,.1f}% of GDP, is less than half of the estimate from spending, "
        f"about {standard['from_spending_pct_gdp']:,.0f}%."
    )


def _answer(figure: Row, standard: Row) -> Iterator[str]:
    yield f"Standing: {figure['standing']}. {_standing(standard)}"
    if figure["net_pct_gdp"] is None:
        if figure["standing"] == "estimated" and figure["from_spending_pct_gdp"] is not None:
            yield f"Order of magnitude, from its spending in {figure['spending_year']}: {_order_of_magnitude(figure)}"
        on_basis = " on this basis" if figure["standing"] in ("official", "partial") else ""
        yield f"Why there is no figure{on_basis}: {figure['gap_reason']}"
        return
    if figure["rank"] is not None:
        median = f"{figure['median_pct_gdp']:z,.1f}% of GDP"
        outside = f" Ranked, but outside the OECD: {number}." if (number := figure["ranked_outside_oecd"]) else ""
        yield f"Rank: {figure['rank']} of {figure['ranked_count']}, highest first. Their median is {median}.{outside}"
    elif figure["standing"] == "official":
        yield "No country is ranked on this basis, as their rates differ."
    yield f"Net pension debt: {_net(figure)}"
    if figure["net_amount"] is not None:
        currency, per_head = figure["currency"], figure["net_per_head"]
        each = "" if per_head is None else f", or {per_head:z,.0f} {currency} per head"
        yield f"At the GDP of {figure['gdp_year']}: {format_rounded_money(figure['net_amount'])} {currency}{each}"
    if figure["as_of"]:
        yield f"As of {figure['as_of']}: an estimate, from figures that date from {figure['source_year']}."
    else:
        yield f"As of {figure['source_year']}: the last known figure, and no estimate for today."
    yield f"Scope: {figure['scope']}."
    if figure["explicit_debt_pct_gdp"] is not None:
        debt = f"{figure['explicit_debt_pct_gdp']:,.1f}% of GDP in {figure['explicit_debt_year']}"
        yield f"Beside it, and not to be added to it: {figure['explicit_debt_concept']} of {debt}."


def _remedies(connection: DuckDBPyConnection, figure: Row) -> list[str]:
    reason = figure["gap_reason"] or ""
    remedies = [remedy for words, remedy in _REMEDIES.items() if re.search(words, reason)]
    if figure["standing"] == "partial" and not reason:
        where = _OWN_VALUATION if _lacks_state_pension(figure) else _OFFICIAL_FIGURES
        remedies = [f"official figures of all social security, for a rank: {where}"]
    elif reason and not remedies:
        remedies = ["whatever the reason above says is lacking. `pensions status` lists the gaps"]
    if figure["standing"] != "official" and (unnamed := named_rows(connection, _UNNAMED_DATASETS, figure["country"])):
        names = ", ".join(row["dataset"] for row in unnamed)
        remedies.append(f"your datasets that are loaded, but count only once pensions.toml names them: {names}")
    return [f"{remedy[0].upper()}{remedy[1:]}." for remedy in remedies]


def _discount_rate(connection: DuckDBPyConnection, figure: Row, plans: list[Row]) -> Iterator[str]:
    """Where a rate comes from, if it is not simply fixed."""
    if figure["follows"] == "real" and plans:
        yield f"A real rate of {format_rate(figure['real_rate'])}, with each plan's own inflation on top."
    if figure["follows"] not in ("swap", "government"):
        return
    kind = f"{figure['tenor_years']:g}-year {figure['follows']} rate"
    if plans and not figure["at_latest_quote"]:
        files = ", ".join(sorted({locate(plan["quote_source"]) for plan in plans if plan["quote_source"]}))
        rates = format_rates(plan["discount_rate"] for plan in plans)
        yield f"{rates}: the {figure['follows']} rate at each plan's valuation, from {files}"
    elif figure["discount_rate"] is not None:
        for quote in named_rows(connection, _LATEST_QUOTE, figure["tenor_years"], figure["country"], figure["basis"]):
            place = locate(quote["quote_source"], quote["line"])
            yield f"{format_rate(quote['discount_rate'])}: the {kind} of {quote['quote_date']}, from {place}"


def _in_a_line(figure: Row) -> str:
    name = figure["basis"] + ("" if figure["discount_rate"] is None else f", at {format_rate(figure['discount_rate'])}")
    if figure["net_pct_gdp"] is not None:
        rank = "not ranked" if figure["rank"] is None else f"rank {figure['rank']} of {figure['ranked_count']}"
        return f"{name}: {_net(figure)}, {rank}, as of {figure['as_of'] or figure['source_year']}"
    if figure["standing"] == "estimated" and figure["from_spending_pct_gdp"] is not None:
        return f"{name}: {_order_of_magnitude(figure)}, from spending only"
    return f"{name}: no figure. {figure['gap_reason']}"


def _not_compared(connection: DuckDBPyConnection, country: str) -> Iterator[str]:
    names = named_rows(connection, "select country_name from core.countries where country = ?", country)
    name = names[0]["country_name"] if names else country
    yield f"{name} ({country}) is not compared: it is not in the OECD, and no dataset gives its pension debt."
    yield f"To add it, load {_OFFICIAL_FIGURES}."
    # Whoever types Georgia or Jersey may have the plans of an American state in mind.
    namesakes = named_rows(
        connection,
        "select distinct plan_id from core.plans where country <> ? and contains(lower(plan_name), lower(?)) "
        "order by all",
        *(country, name),
    )
    yield from section(f"Other countries' plans with {name} in their name", _packed([p["plan_id"] for p in namesakes]))
    yield from explain_outlook(connection, country)
    yield from _plan_ids(connection, country, [])


def _plan_ids(connection: DuckDBPyConnection, country: str, counted: list[Row]) -> Iterator[str]:
    every = named_rows(connection, "select distinct plan_id from core.plans where country = ? order by all", country)
    if not every:
        yield "\nNo plan of this country is loaded."
        return
    in_figure = dict.fromkeys(plan["plan_id"] for plan in counted)
    others = [plan["plan_id"] for plan in every if plan["plan_id"] not in in_figure]
    hint = "for `pensions explain PLAN`"
    yield from section(f"Plans in this figure, {hint} with their year as --date", _packed(list(in_figure)))
    yield from section("Its other plans" if counted else f"Its plans, {hint}", _packed(others))


def _packed(ids: list[str]) -> list[str]:
    """As many to a line as fit. An id may hold spaces and hyphens, and is never broken."""
    lines: list[str] = []
    for plan_id in ids[:_MOST_IDS_SHOWN]:
        if lines and len(lines[-1]) + len(plan_id) + 2 <= _LINE_WIDTH:
            lines[-1] += f", {plan_id}"
        else:
            lines.append(plan_id)
    if len(ids) > _MOST_IDS_SHOWN:
        lines.append(f"… and {len(ids) - _MOST_IDS_SHOWN:,} more, which core.plans lists.")
    return lines
