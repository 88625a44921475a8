"""Caveats on the steps from one figure of a plan or a country to its next."""

from pension_warehouse.catalog.caveats.kind import Kind

KINDS = {
    "currency_changed": Kind(
        "The currency changed from {}, so no step can be told apart.", weight=0.5, label="currency changed"
    ),
    "measure_changed": Kind(
        "The measure of the liability changed from {}, which is not growth.", weight=0.4, label="measure changed"
    ),
    "fund_comes_or_goes": Kind(
        "A reserve fund is deducted at only one end, and falls into the step `other`.",
        weight=0.4,
        label="fund at one end",
    ),
    "merged_or_split": Kind(
        "At one end its figures are also another plan's, as in a merger or a split, so the steps are not its own.",
        weight=1,
        label="merged or split",
    ),
    "return_implausible": Kind(
        "Its assets and flows imply an investment return of {}, which is implausible.", weight=0.5, label="odd return"
    ),
    "flows_do_not_add_up": Kind(
        "The publisher's flows miss its own closing figure by {} of the opening one, so any step may be wrong.",
        weight=0.5,
        label="flows do not add up",
    ),
    "rate_change_assumed": Kind(
        "The change of discount rate, from {}, is our assumption, as the source states no rate.",
        weight=0.2,
        label="rates assumed",
    ),
    "change_unexplained": Kind(
        "The data do not explain a change of {} of the opening liability.", weight=0.35, label="much unexplained"
    ),
    "coverage_changed": Kind(
        "The two figures cover different plans: {} between them.", weight=0.1, label="coverage changed"
    ),
    "see_the_account": Kind("marts.entitlement_flows shows how the publisher classes the step `other`, if it does."),
    "flows_filled_in": Kind("Flows that are not reported for a year are filled in from the nearest years'."),
    "contributions_stand_in": Kind("Table 29's contributions stand in for new rights, which it does not give."),
    "reforms_reported": Kind("Reported reforms cover {} years, and any unreported one falls into the step `other`."),
    "new_rights_unknown": Kind("No normal cost is known, so new rights fall into the step `other`."),
    "cash_flows_unknown": Kind(
        "Contributions or benefits are unknown, so what rests on them falls into the step `other`."
    ),
    "fund_change_as_return": Kind("The reserve fund's whole change is shown as its return, payments into it included."),
    "rates_unknown": Kind("A discount rate is not stated, so its effects fall into the step `other`."),
    "method_changed": Kind("The two valuations are moved to this basis by different methods."),
}
