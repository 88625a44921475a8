"""Caveats on a plan, and on a total of plans."""

from pension_warehouse.catalog.caveats.kind import Kind

# These hold other people's words, which could quote any wording, so they are looked for first.
_FREE_TEXT = {
    # The bundled note on Sweden's plans in OECD WP 8.
    "real_rate_as_nominal": Kind("The 1.9% rate is net of indexation. {}", weight=0.3, label="rate is a real one"),
    "plan_note": Kind("A note on the plan: {}"),
    "rate_note": Kind("A note on the rate: {}"),
    "corrected": Kind("The user has corrected {}"),
    "excluded": Kind("A correction excludes it: {}", weight=0.1, label="a plan excluded"),
}

_METHOD = {
    "duration_assumed": Kind(
        "A duration of {} is assumed, which gives no range.", weight=0.15, label="duration assumed"
    ),
    "duration_set": Kind(
        "The setting default_duration of {} replaces the better estimate from benefits, and gives no range.",
        weight=0.15,
        label="duration assumed",
    ),
    "duration_disclosed": Kind("The disclosed duration is held fixed, which gives no range."),
    "duration_from_benefits": Kind("The duration is estimated from benefits over liability."),
    "duration_of_similar_plans": Kind("No usable benefits are given, so the duration is that of similar plans."),
    "sensitivities_of_another_year": Kind("The year has no usable figures at other rates, so those of {} stand in."),
    "large_moves_as_similar_plans": Kind(
        "Its figures at other rates show only the effect of a small change of rate, so a large one follows similar "
        "plans."
    ),
    "large_moves_at_fixed_duration": Kind(
        "Its figures at other rates show only the effect of a small change of rate, so the duration that they imply "
        "is held fixed."
    ),
    "liability_from_benefits": Kind(
        "No liability is reported, so it is taken as {} times benefits.", weight=0.4, label="liability estimated"
    ),
    "indexation_above_inflation": Kind(
        "Its indexation is far above its inflation, which swells the liability on every other basis.",
        weight=0.4,
        label="high indexation",
    ),
    "inflation_above_rate": Kind(
        "The liability assumes inflation more than two points above this rate, which swells it. Compare it on a real "
        "basis.",
        weight=0.4,
        label="high inflation",
    ),
}

_TABLE_29 = {
    "table_29_rate_assumed": Kind("Table 29 states no discount rate; {} is assumed."),
    "rate_is_europes": Kind(
        "The rate assumed is Europe's common rate, which binds no other country.", weight=0.2, label="rate unconfirmed"
    ),
    "rate_from_interest": Kind(
        "The rate assumed is the year's interest over opening entitlements, which only suggests the rate used.",
        weight=0.2,
        label="rate inferred",
    ),
    "rate_doubtful": Kind(
        "The interest in Table 29 is {} of opening entitlements, so the assumed rate may be wrong.",
        weight=0.2,
        label="rate may be wrong",
    ),
    "rate_may_be_market": Kind(
        "A funded scheme may have used a market rate.", weight=0.2, label="may be a market rate"
    ),
    "deficit_rests_on_rate": Kind(
        "If the scheme used another rate, its deficit is far out on every basis but the reported one.",
        weight=0.15,
        label="deficit uncertain",
    ),
    "one_value_at_every_rate": Kind(
        "Sweden reports one value for its social security at every discount rate, so its rate is our guess.",
        weight=0.3,
        label="rate unknown",
    ),
    "unexplained_jump": Kind(
        "At a constant 4.5% the entitlements went from {}, which suggests a reform, or another method or rate.",
        weight=0.3,
        label="unexplained jump",
    ),
    "entitlements_flagged": Kind("The publisher flags the entitlements as {}."),
    "assets_as_entitlements": Kind(
        "Canada's own accounts count social security's assets, not its promises, and this figure may too.",
        weight=3,
        label="may be only assets",
    ),
}

# Where assets are not used the plan is left out of its total, and the caveat on that carries the weight.
_ASSETS = {
    "gross_of_fund": Kind("Social security is gross of any reserve fund."),
    "net_of_fund": Kind("Social security is net of a reserve fund of {} of GDP."),
    "scheme_fund_not_deducted": Kind("Table 29 gives it a reserve fund, which is not deducted."),
    "assets_are_reserve_fund": Kind("Its assets are a reserve fund, and are not deducted from the pension debt."),
    "assets_are_zero": Kind("Table 29 gives its assets as 0, which may stand for unknown."),
    "assets_not_used": Kind("The OECD's figure for its assets is not used, as {}."),
    "assets_equal_entitlements": Kind(
        "Table 29's assets just equal its entitlements, as they do when a claim on the employer is counted as an "
        "asset, so its fund and deficit are unknown."
    ),
    "assets_beside_eurostat": Kind(
        "Its assets are the OECD's and its entitlements Eurostat's; the two agree on the entitlements within 1%."
    ),
    "assets_from_oecd": Kind("Its assets are from the OECD's Table 29."),
    "assets_flagged": Kind("The publisher flags the assets as {}."),
    "assets_may_hold_claim": Kind(
        "National accounts may count a claim on the employer among the assets, which would understate the deficit.",
        weight=0.15,
        label="assets may be high",
    ),
}

_UNITED_STATES = {
    "rate_is_investment_return": Kind(
        "The database gives no rate for this liability; the plan's assumed investment return stands in."
    ),
    "rate_of_earlier_year": Kind("The database gives no rate for this year; an earlier year's stands in."),
    "assets_split": Kind("The database gives a whole system's assets; they are split by liability."),
    "liability_repeated": Kind(
        "The database repeats the liability of the previous valuation, so it is probably older than the assets."
    ),
    "no_year_end": Kind("The database gives no fiscal year end; the date is that of the actuarial valuation."),
    "year_end_assumed": Kind(
        "The database gives only the fiscal year, so its end is assumed: as in the plan's other years, else 30 June."
    ),
    "federal_reserve_rate_assumed": Kind("The Federal Reserve's file states no discount rate; {} is assumed."),
    "assets_are_own_bonds": Kind(
        "Its assets are mostly the government's own bonds, which taxpayers owe too.",
        weight=0.3,
        label="assets are own bonds",
    ),
    "edition_lacks_assets": Kind("Its edition lacks the unfunded part, so its assets are unknown."),
    "old_edition": Kind(
        "Its file ends before mid-2018. Editions that old leave out future pay rises, and show under half the deficit "
        "of later ones.",
        weight=0.5,
        label="old edition",
    ),
}

_MARKET_RATES_AND_GDP = {
    "average_yield": Kind("The rate is the average yield over {}."),
    "bank_of_england_rate": Kind("The rate is the Bank of England's fitted {} spot rate."),
    "eiopa_rate": Kind("The rate is EIOPA's zero rate: {}."),
    "euro_area_rate": Kind(
        "The rate is the ECB's for {}, not this country's own.", weight=0.15, label="euro area's rate"
    ),
    "curve_stops_short": Kind("Its curve ends at {}."),
    "gdp_inferred": Kind("GDP is inferred from the paper's printed ratios."),
    "gdp_flagged": Kind("The publisher flags GDP as {}."),
}

_MEMBERS = {
    "default_rules": Kind("Defaults stand in for the plan's own rules: {}.", weight=0.3, label="default rules"),
    "sex_unknown": Kind("Members of unknown sex are taken as half men and half women."),
    "country_life_table": Kind("The plan names no life table, so its members take {}, its country's."),
    "insured_lives": Kind("Its members are valued on a table of insured lives, who outlive the population."),
    "no_improvement": Kind("No improvement scale is named, so death rates stay those of the life table."),
    "decrements_unused": Kind(
        "The plan's decrements and its settings under cost_methods apply only in marts.cost_methods, not here."
    ),
    "mortality_not_restated": Kind("The plan states no life table, so its mortality is not restated."),
}

_MORTALITY_FORECASTS = {
    "central_forecast": Kind("Mortality improves on the central forecast {}, whose uncertainty is in no range here."),
    "one_sex_forecast": Kind("The forecast is of the {} table only, and its trend stands for both sexes."),
    "tables_interpolated": Kind("Rates are interpolated between tables up to {} years apart."),
    "projection_ends": Kind("The projection ends in {}, and rates are held from then on."),
    "fit_ends_in_pandemic": Kind("The fit ends with the table of {}, and carries the pandemic's deaths forward."),
    "fit_ends_early": Kind("The fit ends in {}."),
    "few_years_fitted": Kind("The forecast is fitted to only {} years."),
    "few_ages_fitted": Kind("Only ages {} could be fitted, and older ones are extrapolated."),
    "young_ages_follow": Kind("Ages under {} are taken to improve as that age does."),
    "starts_from_fit": Kind("The forecast starts from fitted rates, not observed ones."),
    "ages_without_deaths": Kind("Ages with no deaths in {} start from their fitted rates."),
    "steep_trend": Kind("The trend at age {} a year, and hardly credible.", weight=0.1, label="steep death trend"),
    "death_rates_rise": Kind("Death rates rose over the years fitted, and are forecast to go on rising."),
    "three_year_tables": Kind(
        "Each table averages three years, which hides yearly swings and makes the interval too narrow."
    ),
    "drift_taken_as_known": Kind("The interval takes the drift as known, which makes it too narrow."),
    "banded_ages": Kind("One rate serves for each band of ages."),
}

_FUNDING = {
    "stale_start": Kind(
        "The projection starts from a valuation of {}, too old to say whether the plan is at risk today.",
        weight=2,
        label="stale start",
    ),
    "runs_out_in_the_past": Kind(
        "It is projected to run out in {}, which is past. Only a later valuation can show whether it did.",
        weight=2,
        label="overtaken",
    ),
}

_TOTALS = {
    "plans_left_out": Kind("The total leaves out {}", weight=0.1, label="plans left out"),
    "debt_may_include_pensions": Kind("The OECD's debt may include these pensions already, so the two are not added."),
    "parts_counted_elsewhere": Kind(
        "These plans are not included, as each is part of a larger one that is not in this region: {}.",
        weight=1,
        label="parts elsewhere",
    ),
    "region_changed": Kind(
        "These plans have moved to or from another region, so earlier totals cover other plans: {}.",
        weight=1,
        label="plans moved",
    ),
    "plans_jumped": Kind(
        "Since the valuation before, the deficit has moved by an amount that the data do not explain: {}.",
        weight=0.1,
        label="unexplained jump",
    ),
    "plans_in_no_region": Kind("No region's total includes the dataset's plans that name no state: {} in this year."),
    "region_gdp_unknown": Kind("The region has no usable GDP in {} for this year, so no share of GDP is given."),
    "population_of_other_year": Kind("The figure per head uses the population of {}."),
    "more_caveats": Kind("See marts.plan_revaluations for {} more caveats."),
}

KINDS = {
    **_FREE_TEXT,
    **_METHOD,
    **_TABLE_29,
    **_ASSETS,
    **_UNITED_STATES,
    **_MARKET_RATES_AND_GDP,
    **_MEMBERS,
    **_MORTALITY_FORECASTS,
    **_FUNDING,
    **_TOTALS,
}
