"""What may be said of a country's outlook at each level of evidence. The report and `pensions explain` share it."""

from collections.abc import Iterator

from pension_warehouse.catalog.caveats import code_of, sentences
from pension_warehouse.report.explain_formats import Row, format_rate
from pension_warehouse.report.headlines import rounded

# A country's best outlook, with why its evidence is no better.
BEST_OUTLOOKS = """
    select outlook.*, evidence_reason
    from marts.country_outlook as outlook
    join marts.country_outlook_coverage using (country, mode)
    qualify row_number() over (partition by country order by mode <> 'official') = 1
"""
CLOSINGS = {
    "raise_contributions": "Change contributions",
    "cut_all_pensions": "Change all pensions",
    "cut_new_pensions": "Change new pensions",
    "raise_pension_age": "Change the pension age",
}
YEARS_OF_AGEING = 40
# Below `balance` no gap is given, and so these qualify nothing.
_ON_THE_GAP = ("contributions_assumed", "no_fund_assumed", "payroll_assumed", "contribution_path", "paid_from_taxes")


def findings(outlook: Row, years: list[Row]) -> Iterator[str]:
    """`outlook` is a row of BEST_OUTLOOKS, and `years` are its baseline's rows of marts.country_outlook_paths."""
    if outlook["evidence"] == "demography":
        first, later = years[0], years[YEARS_OF_AGEING]
        yield (
            f"For every 100 people aged 20 to 64, there are {100 * first['old_age_ratio']:.0f} aged 65 or more in "
            f"{first['year']}, and a projected {100 * later['old_age_ratio']:.0f} in {later['year']}."
        )
        yield "No usable official projection of pension spending is loaded, so no spending path or gap is given."
        return
    yield _official_path(outlook, years)
    rate = f"at a real return of {format_rate(outlook['real_return'])}"
    later_years = f"After {outlook['official_last_year']}, spending moves with ageing in our model."
    if outlook["evidence"] == "balance":
        before_fund = " and before the reserve fund, which outweighs it" if fund_outweighs_gap(outlook) else ""
        yield f"{_gap(outlook)} That is {rate}{before_fund}. {later_years}"
        return
    cost = outlook["cost_of_rise_pct_gdp"]
    meaning = ": on average, spending stays below today's share" if round(cost, 1) < 0 else ""
    yield later_years
    yield f"The cost of its rise, those years included, is {cost:z.1f}% of GDP a year for ever, {rate}{meaning}."
    cause = "contributions are unknown" if outlook["contributions_are_assumed"] else "taxes pay most pensions"
    yield f"That cost is no gap, and none is given, as {cause}."


def fund_outweighs_gap(outlook: Row) -> bool:
    return "fund_outweighs_gap" in map(code_of, sentences(outlook["main_caveats"]))


def gives_remedies(outlook: Row) -> bool:
    """The ways to close the gap, and who would bear each rule."""
    return outlook["evidence"] == "balance" and not fund_outweighs_gap(outlook)


def final_fund(rule: Row) -> str:
    """A rule that ends in debt has put off some of the cost, and one that builds a fund has charged too much."""
    fund = rule["final_fund_pct_gdp"]
    return f"it leaves a {'fund' if round(fund, 1) >= 0 else 'debt'} of {rounded(abs(fund))}% of GDP"


def caveats_to_show(caveats: str | None, evidence: str) -> list[str]:
    """Those that bear on what the evidence lets us show."""
    if evidence == "demography":
        return []
    return [said for said in sentences(caveats) if evidence == "balance" or code_of(said) not in _ON_THE_GAP]


def _official_path(outlook: Row, years: list[Row]) -> str:
    last = next(year for year in years if year["year"] == outlook["official_last_year"])
    opening = f"Public pensions start at {outlook['spending_pct_gdp']:.1f}% of GDP in {outlook['base_year']}."
    end = f"{last['spending_pct_gdp']:.1f}% in {last['year']}"
    peak = f"peak at {outlook['official_peak_pct_gdp']:.1f}% in {outlook['official_peak_year']}, and "
    has_peak = outlook["base_year"] < outlook["official_peak_year"] < last["year"]
    is_scaled = any(code_of(said) == "official_path_scaled" for said in sentences(outlook["caveats"]))
    source = outlook["official_source"] + (", scaled to that figure" if is_scaled else "")
    return f"{opening} On the official projection ({source}) they {peak if has_peak else ''}cost {end}."


def _gap(outlook: Row) -> str:
    gap, deficit, to_come = (outlook[f"{name}_pct_gdp"] for name in ("gap", "deficit", "change_to_come"))
    opening = f"a {'deficit' if deficit >= 0 else 'surplus'} of {abs(deficit):.1f} in {outlook['base_year']}"
    change = f"{'a worsening' if to_come >= 0 else 'an improvement'} of {abs(to_come):.1f} to come"
    fund = ", the fund included" if outlook["fund_pct_gdp"] else ""
    meaning = f"{'fall short of' if gap >= 0 else 'exceed'} pensions by {abs(gap):.1f}% of GDP a year"
    meaning = meaning if round(gap, 1) else "about meet pensions"
    return f"Over all future years, contributions {meaning}. This gap is {opening} and {change}{fund}."
