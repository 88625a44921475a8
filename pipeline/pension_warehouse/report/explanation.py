"""The working behind one plan's value, from its line of input to the result."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from duckdb import DuckDBPyConnection

from pension_warehouse.catalog.caveats import caveat
from pension_warehouse.errors import PensionsError, locate
from pension_warehouse.report.explain_changes import explain_plan_change
from pension_warehouse.report.explain_formats import Row, format_money, format_rate
from pension_warehouse.report.explain_funding import explain_funding
from pension_warehouse.report.explain_lives import explain_longer_lives
from pension_warehouse.report.explain_members import explain_members
from pension_warehouse.warehouse.database import named_rows
from pension_warehouse.warehouse.query.lookup import check_basis
from pension_warehouse.warehouse.query.reading import describe_tables, title_of

_RATES = ("discount_rate", "indexation", "inflation")


def explain_plan(connection: DuckDBPyConnection, plan_id: str, when: str | None, basis: str | None) -> Iterator[str]:
    """Lines of text. `when` is a year or a date; the latest valuation is the default."""
    # A release from an earlier version lacks some columns, which are therefore read with `get`.
    rows = partial(named_rows, connection)
    valuations = rows(
        "select * from core.plans left join meta.sources using (source_file) where plan_id = ? order by valuation_date",
        plan_id,
    )
    matching = [row for row in valuations if when in (None, str(row["year"]), str(row["valuation_date"]))]
    dates = ", ".join(str(row["valuation_date"]) for row in valuations)
    if not matching:
        raise PensionsError(f"{plan_id} has no valuation in {when}. It has {dates}.")
    key = (plan_id, matching[-1]["valuation_date"])
    (plan,) = rows(
        "select plans.*, sha256 from core.plans as plans left join meta.sources using (source_file) "
        "where plan_id = ? and valuation_date = ?",
        *key,
    )
    (terms,) = rows(
        "select * from models.valuation_terms, core.assumptions where plan_id = ? and valuation_date = ?", *key
    )
    results = rows(
        "select * from marts.plan_revaluations join core.bases using (basis) where plan_id = ? "
        "and valuation_date = ? order by position",
        *key,
    )
    if basis:
        check_basis(connection, basis)

    yield f"{plan['plan_name']} ({plan_id}) at {plan['valuation_date']}"
    yield f"{plan['country']}, dataset {plan['dataset']}, amounts in {plan['currency']}, {title_of(connection)}"
    yield from _input(plan, terms)
    if "core.corrections" in describe_tables(connection):
        corrections = (
            "select * from core.corrections where plan_id = ? and valuation_date = ? order by source_file, line"
        )
        yield from _corrections(rows(f"{corrections}, column_name", *key))
    yield f"\nMethod: {terms['method']}"
    for stream in rows(
        "select count(*) as years, sum(payment) as total, min(source_file) as file from marts.plan_payments "
        "where plan_id = ? and valuation_date = ? having count(*) > 0",
        *key,
    ):
        (lives,) = rows("select table_id from models.plan_mortality where plan_id = ? and valuation_date = ?", *key)
        origin = locate(stream["file"]) if stream["file"] else f"its members on life table {lives['table_id']}"
        yield (
            f"  {stream['years']} years of payments, {format_money(stream['total'])} in all, "
            f"from {origin}: see marts.plan_payments."
        )
    if terms["method"] == "benefit_ratio":
        (family,) = rows("select * from core.families where family = ?", plan["family"])
        yield from (f"  {line}" for line in _benefit_ratio(plan, terms, family))
    yield from (f"  {line}" for line in _method(plan, terms))
    if terms.get("sensitivity_year"):
        for source in rows(
            "select sensitivity_source from core.entitlements where lower('esa29-' || country || '-' || scheme) = ? "
            "and year = ? and sensitivity_source is not null",
            plan_id,
            terms["sensitivity_year"],
        ):
            yield f"  Their ratios to the liability are from {locate(source['sensitivity_source'])}."
    for result in results:
        if basis in (None, result["basis"]):
            quotes = rows(
                """select curves.*, sha256 from core.yield_curves as curves left join meta.sources using (source_file)
                where curve_id = ? and observation_date = ? and source_file = ? and currency = ?
                    and coalesce(dataset = ?, true)
                order by dataset nulls last, abs(tenor_years - ?), line""",
                *(
                    result["curve_id"],
                    result["quote_date"],
                    result["quote_source"],
                    plan["discount_currency"],
                    plan["dataset"],
                    result["tenor_years"],
                ),
            )
            yield f"\nBasis {result['basis']}"
            yield from (f"  {line}" for line in _working(result, terms, quotes))
    yield from explain_plan_change(connection, plan, basis)
    if basis is None:
        yield from explain_funding(connection, *key)
    yield from explain_members(connection, *key)
    yield from explain_longer_lives(connection, *key)
    if len(valuations) > 1 and when is None:
        yield f"\nChoose another valuation with --date: {dates}."


def _input(plan: Row, terms: Row) -> Iterator[str]:
    yield f"\nInput: {locate(plan['source_file'], plan['line'])}"
    yield f"  SHA-256 {plan['sha256']}"
    for name in ("reported_liability", "liability_rate_down", "liability_rate_up", "annual_benefits", "assets"):
        if plan[name] is not None:
            yield f"  {name.replace('_', ' ').capitalize()}: {format_money(plan[name])}"
    if plan["reported_rate"] is not None:
        yield f"  Reported rate: {format_rate(plan['reported_rate'])}" + (
            " (assumed)" if plan["rate_is_assumed"] else ""
        )
    if plan.get("inflation") is not None:
        yield f"  Inflation: {format_rate(plan['inflation'])}"
    if terms["gdp"] is not None:
        yield f"  GDP in {plan['year']}: {format_money(terms['gdp'])}, from {locate(terms['gdp_source'])}"
    if plan["not_counted_because"]:
        yield f"  Not in its country's total. {plan['not_counted_because']}"
    if terms["note"]:
        yield f"  Note: {terms['note']}"


def _corrections(corrections: list[Row]) -> Iterator[str]:
    for (file, line, reason), cells in groupby(corrections, lambda c: (c["source_file"], c["line"], c["reason"])):
        yield f"\nCorrection: {locate(file, line)}"
        yield f"  Reason: {reason}"
        for cell in cells:
            name, shown = cell["column_name"], format_rate if cell["column_name"] in _RATES else format_money
            if cell["corrected"] is None:
                yield f"  {name}: true"
            else:
                published = "nothing" if cell["published"] is None else shown(cell["published"])
                yield f"  {name}: published {published}, corrected to {shown(cell['corrected'])}"


def _benefit_ratio(plan: Row, terms: Row, family: Row) -> Iterator[str]:
    if terms["benefit_ratio"] is None:
        yield f"No usable benefits are given. Family {family['family']} has a usual duration of {terms['duration']:g}."
    else:
        ratio = plan["annual_benefits"] / plan["reported_liability"]
        held = "" if ratio == terms["benefit_ratio"] else f", held at {terms['benefit_ratio']:g}"
        benefits, liability = format_money(plan["annual_benefits"]), format_money(plan["reported_liability"])
        yield f"Benefit ratio: {benefits} / {liability} = {ratio:.6f}{held}."
        yield (
            f"Duration in family {family['family']}: {family['duration_scale']:g} × "
            f"exp(−{family['duration_slope']:g} × {terms['benefit_ratio']:.6f}) = {terms['duration']:.4f}."
        )
    yield f"Decay: {terms['decay']:g}."


def _method(plan: Row, terms: Row) -> Iterator[str]:
    if plan["indexation"] is not None and plan["reported_rate"] is not None:
        yield (
            f"Nominal rate: (1 + {format_rate(plan['reported_rate'])}) × (1 + {format_rate(plan['indexation'])}) − 1 = "
            f"{format_rate(terms['base_rate'])}."
        )
    if terms["payment_scale"] is not None:
        if plan["reported_liability"] is not None:
            yield (
                f"They are scaled by {terms['payment_scale']:.6f}, so that the plan's own rate gives its reported "
                f"liability."
            )
    elif terms["method"] == "sensitivity":
        year = terms.get("sensitivity_year", plan["year"])
        liabilities = "the liabilities" if year == plan["year"] else f"the liabilities of {year}"
        yield f"Fitted to {liabilities} at ∓1 point: duration {terms['duration']:.4f}, decay {terms['decay']:.4f}."
    elif terms["method"] != "benefit_ratio":
        if terms["method"] == "benefit_multiple":
            benefits, liability = format_money(plan["annual_benefits"]), format_money(terms["base_liability"])
            multiple = f"{terms['benefit_multiple']:g} × {benefits} = {liability}"
            yield f"No liability is reported. It is taken as {multiple}, at {format_rate(terms['base_rate'])}."
        yield f"Duration {terms['duration']:g}, " + ("as disclosed." if plan["reported_duration"] else "by default.")


def _working(result: Row, terms: Row, quotes: list[Row]) -> Iterator[str]:
    if result["liability"] is None:
        yield f"Not valued. {result['gap_reason']}"
        return
    rate, on_payments = result["discount_rate"], terms["payment_scale"] is not None
    if quotes:
        quote = quotes[0]
        what = (
            f"flat equivalent of the curve {quote['curve_id']}"
            if on_payments
            else f"{quote['tenor_years']:g}-year {quote['currency']} {quote['kind']} rate"
        )
        yield f"Rate: {format_rate(rate)}, the {what} of {quote['observation_date']}"
        if not on_payments and quote.get("compounding", "annual") != "annual":
            yield f"  Quoted as {format_rate(quote['rate'])}, with {quote['compounding'].replace('_', '-')} compounding"
        yield f"  {locate(quote['source_file'], quote['line'])}, SHA-256 {quote['sha256']}"
    elif result["follows"] == "real":
        real, inflation = format_rate(result["real_rate"]), format_rate(result["inflation"])
        yield f"Rate: (1 + {real} real) × (1 + {inflation}) − 1 = {format_rate(rate)}"
    elif rate is not None:
        yield f"Rate: {format_rate(rate)}"
    if rate is None:
        formula = "as reported"
    elif on_payments:
        formula = f"{terms['payment_scale']:.6f} × Σ payment(k) / {1 + rate:.8g}^(k − ½)"
    else:
        move, base = f"({1 + terms['base_rate']:.8g} / {1 + rate:.8g})", format_money(terms["base_liability"])
        duration, decay = f"{terms['duration']:.8g}", f"{terms['decay']:.8g}"
        formula = (
            f"{base} × exp({duration} × ({move}^{decay} − 1) / {decay})"
            if terms["decay"] >= 1e-5
            else f"{base} × {move}^{duration}"
        )
    if result["mortality_factor"] is not None:
        formula += f" × {result['mortality_factor']:.6f} for life table {result['mortality_table']}"
        formula += f" with {result['improvement_scale']}" if result["improvement_scale"] else ""
    yield f"Liability: {formula} = {format_money(result['liability'])}"
    if result.get("liability_low") != result.get("liability_high"):
        yield (
            f"Range: {format_money(result['liability_low'])} to {format_money(result['liability_high'])}, which is "
            f"{terms['range_width']:.0%} of the move either way, in logarithms."
        )
    if result["liability_fixed_duration"] is not None and terms["method"] not in ("fixed_duration", "benefit_multiple"):
        yield (
            f"By a fixed duration of {terms['paper_duration']:g} it would be "
            f"{format_money(result['liability_fixed_duration'])}."
        )
    if result["assets"] is not None:
        share = f", or {result['unfunded_pct_gdp']:.2f}% of GDP" if result["unfunded_pct_gdp"] is not None else ""
        yield (
            f"Unfunded: {format_money(result['liability'])} − {format_money(result['assets'])} = "
            f"{format_money(result['unfunded_liability'])}{share}"
        )
    if result["funding_ratio"] is not None:
        yield f"Funding ratio: {result['funding_ratio']:.1%}"
    remarks = (result.get("caveats") or (result["note"] or "").removeprefix(terms["note"] or "")).split(" | ")
    for remark in remarks:
        if remark.strip() and remark.removeprefix(caveat("plan_note")) not in (terms["note"] or ""):
            yield f"Note: {remark.strip()}"
