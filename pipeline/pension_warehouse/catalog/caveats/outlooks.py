"""Caveats on a country's outlook, and on the spending from which it starts."""

from pension_warehouse.catalog.caveats.kind import Kind

KINDS = {
    # The spending.
    "spending_without_survivors": Kind(
        "Spending leaves out survivors' pensions, which understates the promise.", weight=0.15, label="no survivors"
    ),
    "spending_with_care": Kind(
        "Spending includes benefits in kind for the old, such as care, which overstates the promise.",
        weight=0.15,
        label="includes care",
    ),
    "spending_may_be_fraction": Kind(
        "Spending is so small that it may be a fraction, and not a per cent.", weight=10, label="spending in doubt"
    ),
    "spending_of_2020": Kind(
        "GDP fell in 2020, so that year's spending is an unusually high share of it.",
        weight=0.1,
        label="spending of 2020",
    ),
    "spending_not_used": Kind(
        "Your spending for {} is not used, as it is not the base year's. The country's setting base_year chooses "
        "another."
    ),
    # The official path.
    "no_official_path": Kind(
        "No forecast: it prices ageing, pension ages and any figures of your own, and no other law.",
        weight=5,
        label="ageing only",
    ),
    "official_path_matched": Kind("The baseline matches an official projection to {}; later years are ours."),
    "official_path_scaled": Kind(
        "The official path is multiplied by {}, to start from spending in the base year.",
        weight=0.1,
        label="path scaled",
    ),
    "official_path_ended": Kind(
        "The official path ended in {}, so it says nothing of today's law.", weight=4, label="path out of date"
    ),
    "official_path_of_other_scope": Kind(
        "Spending starts at {}, so the official projection may cover other schemes.", weight=1, label="other schemes"
    ),
    "change_after_official_path": Kind(
        "Much rests on the years after the official path, in which our model moves spending with ageing alone: {}.",
        weight=0.1,
        label="later years ours",
    ),
    "contribution_path": Kind("Contributions follow their path to {}, and then keep that share of GDP."),
    "paid_from_taxes": Kind(
        "Contributions are under half of spending, so pensions are paid from taxes, and a gap means little.",
        weight=3,
        label="paid from taxes",
    ),
    # The dates.
    "base_year_projected": Kind(
        "The base year, {}, is well past the last count, so even accrued rights are projected.",
        weight=0.3,
        label="future base year",
    ),
    "base_year_old": Kind(
        "Every value is that of {}. The country's setting base_year chooses a later year.",
        weight=0.3,
        label="old base year",
    ),
    "input_from_near_years": Kind("Where the base year has no figure, nearby years stand in: {}."),
    "input_from_distant_years": Kind(
        "Figures over five years from the base year stand in for it: {}.", weight=0.2, label="distant figures"
    ),
    "later_inputs_not_used": Kind(
        "The model keeps the base year's figures, so these later ones are not used: {}.",
        weight=0.1,
        label="later figures unused",
    ),
    "population_held": Kind("The population stays as it is in {} for ever after."),
    # What is assumed where nothing is given.
    "contributions_assumed": Kind(
        "Contributions are assumed to equal base-year spending, so the gap leaves out today's deficit.",
        weight=3,
        label="no contributions",
    ),
    "no_fund_assumed": Kind("No reserve fund is assumed.", weight=0.1, label="no fund assumed"),
    "known_fund_left_out": Kind(
        "The gap leaves out a reserve fund of {}. To count it, give fund_pct_gdp.", weight=0.1, label="fund left out"
    ),
    "fund_outweighs_gap": Kind(
        "A reserve fund that is left out would take away most or all of the gap, so quote no gap or remedy: {}. Give "
        "fund_pct_gdp.",
        weight=3,
        label="fund left out",
    ),
    "pension_age_assumed": Kind(
        "No pension age is loaded, so everyone retires at {}.", weight=0.2, label="pension age assumed"
    ),
    "pension_age_from_oecd": Kind("People retire at {}."),
    "wage_indexation_assumed": Kind("Pensions in payment are assumed to get {} of real wage growth."),
    "wage_indexation_built_in": Kind("Pensions in payment get {}, by our model-compiled table of rules."),
    "wage_indexation_overruled": Kind(
        "Your setting for all countries gives pensions {}.", weight=0.1, label="rule overruled"
    ),
    "payroll_assumed": Kind("Payroll is assumed to be {}% of GDP, which scales rates and burdens."),
    "outlook_rates": Kind("Values are at a real return of {}."),
    # A reform.
    "reform_starts_in_the_past": Kind(
        "It is taken to start in {}, so some of its effect lies in years that are past.",
        weight=0.5,
        label="starts in the past",
    ),
    "indexation_is_approximate": Kind(
        "One share of wage growth does not describe the country's rule of indexation, so the saving is rough.",
        weight=0.4,
        label="rule approximate",
    ),
    "extra_work_earns_nothing": Kind(
        "The extra years of work earn no pension, which flatters the saving.", weight=0.3, label="saving flattered"
    ),
    # What is passed over.
    "path_set_aside": Kind("Your path is not used: {}", weight=4, label="path set aside"),
    "series_not_used": Kind(
        "The series of {} are not used. Leave the dataset empty for the baseline, or start it with reform_ for a "
        "reform."
    ),
    "reform_left_out": Kind("A reform is left out: {}"),
}
