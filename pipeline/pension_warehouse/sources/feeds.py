"""Which marts take which kind of row."""

from collections.abc import Iterable

from pension_warehouse.catalog.raw import (
    EXPECTED_INFLATION,
    INFLATION,
    NATIONAL_SERIES,
    OUTLOOK_SERIES,
    TOTAL_POPULATION,
)
from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.plausibility import PENSION_AGES
from pension_warehouse.sources.publishers.statistics import GOVERNMENT_YIELD
from pension_warehouse.sources.publishers.table_29_items import OTHER_FLOWS, SCHEME_ASSETS

_COMPARISON = "country_comparison"
_HEADLINES = (_COMPARISON, "implicit_debt", "country_debt", "country_debt_latest", "country_pensions", "debt_and_cds")
_REVALUED = ("plan_revaluations", "longevity_stress", "hedge_margin_calls", "region_debt", *_HEADLINES)
_NATIONAL = (
    *("national_liabilities", "national_projections", "national_scenarios", "national_coverage"),
    *("cohort_accounts", "generational_accounts"),
)
_OUTLOOK = (
    "country_outlook",
    *(f"country_outlook_{part}" for part in ("coverage", "inputs", "scenarios", "paths", "cohorts", "bonds")),
    *(f"country_outlook_{part}" for part in ("rules", "rule_paths", "burdens", "fairness")),
)
_FUNDING = (
    *(f"funding_{part}" for part in ("plans", "projections", "outcomes", "percentiles", "risks")),
    *("blended_rates", "net_position_projections"),
)
_COSTS = ("service_costs", "dc_replacement_rates", "dc_required_contributions", "payg_shortfalls")
_FORECASTS = ("mortality_forecasts", "cohort_life_expectancies", "forecast_scales")
_LIVES = ("cost_methods", "longevity_stress", "member_valuations", "plan_payments", *_COSTS)

MARTS_BY_USE = {
    "plans": ("yearly_costs", *_REVALUED, *_FUNDING),
    "corrections": ("yearly_costs", *_REVALUED, *_FUNDING),
    "cash_flows": ("plan_payments", *_REVALUED, *_FUNDING),
    "decrements": ("cost_methods",),
    "members": ("cost_methods", "member_valuations", "plan_payments", *_REVALUED),
    "rates": ("cost_methods", "annuity_factors", "member_valuations", *_REVALUED),
    "exchange_rates": ("plan_revaluations", *_HEADLINES),
    "mortality": ("annuity_factors", *_FORECASTS, *_LIVES),
    "death_counts": ("annuity_factors", *_FORECASTS, *_LIVES),
    "improvements": _LIVES,
    "population": (_COMPARISON, "payg_contribution_rates", *_NATIONAL, *_OUTLOOK),
    "projections": _OUTLOOK,
    "region_series": ("region_debt",),
    "grid_runs": ("ndc_runs", "ndc_summary", "replication"),
    # The rest are kinds of series.
    "gdp": ("plan_revaluations", "pension_entitlements", *_HEADLINES),
    "explicit_debt": _HEADLINES,
    "cds": ("debt_and_cds", "debt_cds_correlations"),
    "table_29": ("pension_entitlements", "national_liabilities", "country_outlook", *_REVALUED),
    "scheme_assets": ("pension_entitlements", *_REVALUED),
    "financial_accounts": _REVALUED,
    "pension_spending": (_COMPARISON, "country_pensions", "payg_contribution_rates", *_NATIONAL, *_OUTLOOK),
    "pension_ages": ("country_pensions", *_OUTLOOK),
    "pension_statistics": ("country_pensions",),
    "comparison_inputs": (_COMPARISON,),
    "reserve_funds": _REVALUED,
    "national_inputs": _NATIONAL,
    "outlook_inputs": _OUTLOOK,
}
_USE_OF_CONCEPT = {
    "gdp": "gdp",
    "explicit_debt_pct_gdp": "explicit_debt",
    "cds_bp": "cds",
    INFLATION: "comparison_inputs",
    TOTAL_POPULATION: "comparison_inputs",
    GOVERNMENT_YIELD: "rates",
    SCHEME_ASSETS: "scheme_assets",
    "z1_entitlements": "financial_accounts",
    "z1_unfunded": "financial_accounts",
    "public_pension_spending_pct_gdp": "pension_spending",
    "old_age_and_survivors_spending_pct_gdp": "pension_spending",
    **dict.fromkeys(PENSION_AGES, "pension_ages"),
}
# These reach core, for users' own queries, and no mart.
_IN_NO_MART = {flow.concept for flow in OTHER_FLOWS}
_USES_OF_USERS_SERIES = {
    "national_inputs": list(NATIONAL_SERIES),
    "outlook_inputs": list(OUTLOOK_SERIES),
    "comparison_inputs": [EXPECTED_INFLATION],
    "reserve_funds": ["public_pension_assets_pct_gdp"],
}


def uses_of(rows: Rows) -> set[str]:
    frame, kind = rows.frame, rows.table.removeprefix("raw.")
    if kind != "series":
        return {kind} & MARTS_BY_USE.keys() if len(frame) else set()
    series = frame.reindex(columns=["concept", "scheme"]).dropna(subset="concept").drop_duplicates()
    uses = {
        _USE_OF_CONCEPT.get(concept, "table_29" if isinstance(scheme, str) else "pension_statistics")
        for concept, scheme in series.to_numpy()
        if concept not in _IN_NO_MART
    }
    for use, names in _USES_OF_USERS_SERIES.items():
        if "series_id" in frame and frame["series_id"].isin(names).any():
            uses.add(use)
    return uses


def marts_fed_by(uses: Iterable[str]) -> list[str]:
    return sorted({f"marts.{mart}" for use in uses for mart in MARTS_BY_USE[use]})
