"""What the readers produce: typed and in the warehouse's units, but not yet reconciled between files."""

from typing import NamedTuple

from pension_warehouse.catalog.glossary import column
from pension_warehouse.settings.outlook import HIGHEST_PENSION_AGE, LOWEST_PENSION_AGE

FINANCING = tuple(map(str, column("financing").values))
FAMILIES = tuple(map(str, column("family").values))
INFLATION, TOTAL_POPULATION = "consumer_inflation_pct", "total_population"
# The user's own figure for the inflation that a country's market rates allow for.
EXPECTED_INFLATION = "expected_inflation_pct"
# Series that a user's file may give for a national scheme's base year, with the range of each.
NATIONAL_SERIES = {
    "pension_contributions_pct_gdp": (0, 60),
    "public_pension_assets_pct_gdp": (-1000, 1000),
    "productivity_growth_pct": (-2, 10),
    "first_pension_growth_pct": (-2, 10),
    "first_pension_growth_until": (1900, 2300),
    "eligibility_ratio": (0.01, 2),
    "employment_ratio": (0.01, 2),
}


class OutlookSeries(NamedTuple):
    """`input` is the name of the setting that gives the same, and `unit` turns the series' values into its."""

    input: str
    low: float
    high: float
    unit: float = 1.0


# In per cent of GDP. Anything less is more likely a fraction.
SMALLEST_USUAL_SPENDING = 0.25
OFFICIAL_SPENDING = "official_pension_spending_pct_gdp"
# Series that a user's file may give for a country's outlook.
OUTLOOK_SERIES = {
    OFFICIAL_SPENDING: OutlookSeries("official_spending_pct_gdp", 0.01, 50),
    "pension_contributions_pct_gdp": OutlookSeries(
        "contributions_pct_gdp", *NATIONAL_SERIES["pension_contributions_pct_gdp"]
    ),
    "public_pension_assets_pct_gdp": OutlookSeries("fund_pct_gdp", *NATIONAL_SERIES["public_pension_assets_pct_gdp"]),
    "pension_age_by_birth_year": OutlookSeries("pension_age", LOWEST_PENSION_AGE, HIGHEST_PENSION_AGE),
    "first_pension_level": OutlookSeries("first_pension", 0.01, 200),
    "pension_wage_indexation_share": OutlookSeries("wage_indexation", 0, 1),
    "payroll_pct_gdp": OutlookSeries("payroll_pct_gdp", 1, 100),
    "outlook_wage_growth_pct": OutlookSeries("wage_growth", -10, 50, unit=0.01),
    "outlook_real_return_pct": OutlookSeries("real_return", -10, 50, unit=0.01),
}

# Official projections have a table of their own, so that no query of series can take one for what has happened.
PROJECTIONS, PROJECTION_FAULTS = "raw.projections", "raw.projection_faults"

# What may appear only once in a publisher's file.
IDENTITY = {
    "raw.plans": ("plan_id", "year"),
    "raw.rates": ("curve_id", "observation_date", "tenor_years"),
    "raw.mortality": ("table_id", "sex", "year", "age"),
    "raw.death_counts": ("table_id", "sex", "year", "age"),
    "raw.series": ("series_id", "country", "period"),
    "raw.region_series": ("concept", "country", "region", "period"),
    "raw.improvements": ("scale_id", "sex", "year", "age"),
    "raw.population": ("source", "country", "sex", "year", "age_from"),
    "raw.exchange_rates": ("currency", "observation_date"),
    # Two different figures for one year are both kept, so that the whole path is set aside and not merely cut short.
    PROJECTIONS: ("country", "flow", "year", "pct_gdp"),
}
