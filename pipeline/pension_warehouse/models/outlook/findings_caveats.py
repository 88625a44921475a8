"""The caveats on an outlook that depend on its results, and the order of them all."""

from pension_warehouse.catalog.caveats import caveat, major_first
from pension_warehouse.catalog.caveats.kind import MAJOR
from pension_warehouse.models.outlook.pension_systems import mode_note
from pension_warehouse.schemes.outlook.cohorts import Outlook, PensionSystem, value_in

# A figure nearer to nothing than this share of GDP would make every caveat major.
_SMALLEST_FIGURE = 0.01


def weighed_caveats(system: PensionSystem, of_inputs: list[str], funds: dict[int, float]) -> dict[str, str | None]:
    """`funds` is the built-in reserve fund by year, in % of GDP."""
    assumed, said, shares = system.assumptions, [mode_note(system)], {}
    if system.official_spending:
        scale = system.spending / float(value_in(system.official_spending, system.base_year))
        if abs(scale - 1) > 1e-9:
            said.append(caveat("official_path_scaled", f"{scale:.3f}"))
            shares["official_path_scaled"] = round(abs(scale - 1), 3)
        outlook = Outlook(system)
        figure = outlook.gap() if system.evidence == "balance" else outlook.cost_of_rise()
        size, later = max(abs(figure), _SMALLEST_FIGURE), outlook.change_after_official_path()
        if abs(later) >= MAJOR * size:
            effect = f"they {'add' if later > 0 else 'take off'} {100 * abs(later):.1f}% of GDP a year"
            said.append(caveat("change_after_official_path", effect))
            shares["change_after_official_path"] = abs(later) / size
        if system.evidence == "balance" and funds and caveat("no_fund_assumed") in of_inputs:
            of_inputs = [each for each in of_inputs if each != caveat("no_fund_assumed")]
            year = min(funds, key=lambda each: abs(each - system.base_year))
            worth = outlook.as_yearly_share(funds[year] / 100)
            fund = f"{funds[year]:g}% of GDP in {year}, worth {100 * worth:.2f}% of GDP a year"
            shares["known_fund_left_out"] = worth / size
            outweighs = worth > figure / 2 > 0 and worth >= MAJOR * size
            said.append(caveat("fund_outweighs_gap" if outweighs else "known_fund_left_out", fund))
    if system.evidence == "spending" and not system.contributions_are_assumed:
        said.append(caveat("paid_from_taxes"))
    rates = f"{100 * assumed.real_return:g}%, with real wage growth of {100 * assumed.wage_growth:g}%"
    return major_first([*said, caveat("outlook_rates", rates), *of_inputs], shares)
