"""Caveats on a country's pension debt, its estimate for today and its place among other countries."""

from pension_warehouse.catalog.caveats.kind import Kind

KINDS = {
    # What the figure covers.
    "part_withheld": Kind("This part is withheld. {}", weight=5, label="a part withheld"),
    "social_security_left_out": Kind(
        "Social security, usually by far the larger part, is not included.", weight=5, label="no social security"
    ),
    "state_pension_left_out": Kind(
        "The state pension is probably not included, as Table 29 leaves out social assistance.",
        weight=5,
        label="no state pension",
    ),
    "employees_left_out": Kind(
        "Government employees' own schemes are not included.", weight=0.15, label="no employees"
    ),
    "employees_gone": Kind(
        "Employees have no figure for this year, though they have one for {}.", weight=0.15, label="employees gone"
    ),
    "employees_moved": Kind(
        "Employees were reported apart in {}, and may have moved into social security since.",
        weight=0.15,
        label="employees moved",
    ),
    "funded_schemes_left_out": Kind(
        "Employees' funded schemes are not counted where their assets are unknown.",
        weight=0.1,
        label="no funded schemes",
    ),
    "employees_counted_twice": Kind(
        "Table 29 does not report employees apart, so social security may count them a second time.",
        weight=0.1,
        label="may count twice",
    ),
    # The estimate for today.
    "held_at_share_of_gdp": Kind("This is an estimate: the figures of {} are held at their share of GDP."),
    "no_later_gdp": Kind("No later year has actual GDP, so the estimate goes no further."),
    "old_figures": Kind("The estimate rests on figures that are {} years old.", weight=0.3, label="old figures"),
    # The comparison.
    "far_below_spending": Kind(
        "The figure is under half of what the country's spending suggests, so much is probably missing.",
        weight=3,
        label="far below spending",
    ),
    "from_spending_only": Kind(
        "No usable official figure is loaded. The estimate from spending is an order of magnitude, and runs high "
        "outside Europe.",
        weight=5,
        label="from spending",
    ),
    "estimate_moved_far": Kind(
        "This basis's real rate is far from the one that the estimate was fitted at, which makes it rougher still.",
        weight=0.5,
        label="far from the fit",
    ),
    "some_employees": Kind(
        "Of government employees, only these are included: {}.", weight=0.15, label="some employees"
    ),
    "inflation_adjusted": Kind(
        "To give the same real rate, the figure is adjusted for inflation by {} points of GDP.",
        weight=0.1,
        label="inflation adjusted",
    ),
    "inflation_not_forecast": Kind(
        "No forecast of its inflation is loaded, so its market rate is taken to allow for 2%.",
        weight=0.2,
        label="no forecast",
    ),
    "inflation_set_aside": Kind(
        "Your figure for its inflation is out of range or out of date, so its market rate is taken to allow for 2%.",
        weight=0.2,
        label="inflation set aside",
    ),
    "inflation_unknown": Kind(
        "A plan that states no inflation is not adjusted to the same real rate.", weight=0.1, label="inflation unknown"
    ),
    "real_rates_differ": Kind("On a market basis, real rates still differ from one currency to another."),
    "old_quote": Kind(
        "Its market rate is of {}, over three months from most countries'.", weight=0.2, label="rate of another date"
    ),
    "fund_deducted": Kind("A reserve fund is deducted: {}."),
    "fund_second_hand": Kind("The fund's size was seen at second hand, and not in the source that is named."),
    "fund_note": Kind("A note on the fund: {}"),
    "fund_unknown": Kind("No reserve fund is known, so none is deducted."),
    "own_fund_too_far": Kind(
        "Your figure for its reserve fund is over five years from its pensions', and is not used."
    ),
    "fund_set_aside": Kind(
        "Your figure for its reserve fund is out of range, so none is deducted.", weight=0.2, label="fund set aside"
    ),
}
