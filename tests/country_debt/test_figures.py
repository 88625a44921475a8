"""Every figure of a country's pension debt: by year, as an estimate for today, and beside the OECD's indicators."""

from datetime import date
from math import exp, sqrt

import pytest

from tests.by_hand.plan_inputs import (
    assert_figures,
    bounds,
    cash_flows,
    csv,
    moved,
    plan,
    present_value,
    quote,
    row,
    rows,
    series,
    warehouse,
)
from tests.by_hand.table_29 import entitlements

DEBT, LATEST, PENSIONS = "marts.country_debt", "marts.country_debt_latest", "marts.country_pensions"
# Amounts are millions, and every country has the same GDP.
GDP = {2015: 190, 2016: 200, 2018: 215, 2021: 240, 2022: 255, 2023: 270}
SWAP_AT_VALUATION, LATEST_SWAP = 0.015, 0.028
RESERVE_FUND_PCT_GDP = 12
PAYMENTS = [31, 42, 26, 15, 7, 0.3]
# By column: the OECD's codes for the series, and its value in 2021.
INDICATORS = {
    "public_pension_spending_pct_gdp": ("PEP PT_B1GQ", 11.3),
    "old_age_and_survivors_spending_pct_gdp": ("SOCX PT_B1GQ ES10 TP01", 12.1),
    "private_pension_spending_pct_gdp": ("PENSIONEXP PRIV PC_GDP", 0.4),
    "pension_fund_assets_pct_gdp": ("1000 PT_B1GQ PF", 9.7),
    "pension_assets_pct_gdp": ("1000 PT_B1GQ", 14.2),
    "retirement_age_men": ("PEN1A", 65.5),
    "retirement_age_women": ("PEN1B", 64.5),
    "future_retirement_age_men": ("PEN2A", 67),
    "future_retirement_age_women": ("PEN2B", 66),
    "exit_age_men": ("PEN19A", 62.2),
    "exit_age_women": ("PEN19B", 61.4),
}
SETTINGS = """
[country_debt]
max_age_years = 5

[country_debt.datasets.NZL]
employees = "staff"
social_security = "citizens"

[country_debt.datasets.CAN]
employees = "staff"
"""
TABLE_29 = entitlements(
    ES_S13PS={2018: 800, 2021: 930},
    ES_S13PBX={2018: 85, 2021: 97},
    ES_S12PBI={2021: 23},
    # Social security is awaited in 2022: Austria last had it six years before, and Belgium four.
    AT_S13PS={2016: 700},
    AT_S13PBX={2016: 70, 2022: 91},
    BE_S13PS={2018: 720},
    BE_S13PBX={2018: 74, 2022: 93},
    # Portugal has employees alone in 2021, and social security alone in 2018.
    PT_S13PS={2018: 610},
    PT_S13PBX={2021: 55},
    HU_S13PS={2021: 650},
)


def statistics():
    currencies = {"NZL": "NZD", "CAN": "CAD", "HUN": "HUF"} | dict.fromkeys(["ESP", "AUT", "BEL", "PRT"], "EUR")
    for country, currency in currencies.items():
        yield from series("gdp", country, {year: f"{millions}e6" for year, millions in GDP.items()}, currency=currency)
    yield from series("explicit_debt_pct_gdp", "ESP", {2018: 101, 2021: 117, 2022: 112, 2024: 104})
    yield from series("public_pension_assets_pct_gdp", "ESP", {2021: RESERVE_FUND_PCT_GDP})


def oecd_indicators():
    for codes, value in [*INDICATORS.values(), ("PEN18", 33.4)]:
        dimensions = dict(
            zip(["MEASURE", "UNIT_MEASURE", "SOURCE", "TYPE"], [*codes.split(), "_T", "_T", "_T"], strict=False)
        )
        for year, observed in {2019: value + 2, 2021: value}.items():
            yield {"REF_AREA": "ESP", **dimensions, "TIME_PERIOD": year, "OBS_VALUE": observed}


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    def own(name, dataset, liability, assets, country="NZL", **columns):
        figures = {"liability": liability, "discount_rate": 0.05, "assets": assets, "unit": "millions", **columns}
        return plan(name, country=country, currency=country[:2] + "D", dataset=dataset, **figures)

    plans = [
        own("teachers", "staff", 120, 70),
        own("judges", "staff", 3, None),
        own("superannuation", "citizens", 480, 45, family="social_security"),
        own("not named", "other", 999, 0),
        own("no range", "staff", 140, 60, "CAN"),
    ]
    quotes = [
        quote("EUR", "2021-12-31", SWAP_AT_VALUATION),
        quote("EUR", "2023-06-30", 0.033),
        quote("EUR", "2024-03-31", LATEST_SWAP),
        quote("EUR", "2024-09-30", 0.09, dataset="other"),
        quote("NZD", "2021-12-31", 0.024),
        quote("NZD", "2023-10-31", 0.041, dataset="staff"),
        quote("CAD", "2021-12-31", 0.021),
        quote("HUF", "2023-10-31", 0.07, kind="government"),
    ]
    files = {
        "table_29.tsv": TABLE_29,
        "plans.csv": csv(plans),
        "flows.csv": csv(cash_flows("teachers", PAYMENTS)),
        "statistics.csv": csv(statistics()),
        "oecd.csv": csv(oecd_indicators()),
        "rates.csv": csv(quotes),
    }
    with warehouse(tmp_path_factory, cache, files, LATEST, PENSIONS, "marts.implicit_debt", settings=SETTINGS) as lab:
        yield lab


def share(millions, year=2021):
    return 100 * millions / GDP[year]


def spain(rate):
    """Spain's figures of 2021, moved from Table 29's 4% on its families' terms for a scheme with no benefits."""
    social_security, employees = moved(930, 0.04, rate, 19.7, 9.5), moved(97, 0.04, rate, 17, 8.9)
    lows, highs = zip(bounds(930, social_security, 0.23), bounds(97, employees, 0.42), strict=True)
    return {
        "employees_pct_gdp": share(employees),
        "social_security_pct_gdp": share(social_security) - RESERVE_FUND_PCT_GDP,
        "pension_debt_pct_gdp": share(social_security + employees) - RESERVE_FUND_PCT_GDP,
        "pension_debt_low_pct_gdp": share(sum(lows)) - RESERVE_FUND_PCT_GDP,
        "pension_debt_high_pct_gdp": share(sum(highs)) - RESERVE_FUND_PCT_GDP,
        "funded_employees_gross_pct_gdp": share(moved(23, 0.04, rate, 17, 8.9)),
    }


def new_zealand(rate):
    """The teachers' payments have no range, and the judges, whose assets are unknown, go to the high end alone."""
    teachers = 120 * present_value(PAYMENTS, rate) / present_value(PAYMENTS, 0.05)
    citizens = moved(480, 0.05, rate, 19.7, 9.5)
    low, high = bounds(480, citizens, 0.23)
    return {
        "employees_pct_gdp": share(teachers - 70),
        "social_security_pct_gdp": share(citizens - 45),
        "pension_debt_pct_gdp": share(teachers + citizens - 115),
        "pension_debt_low_pct_gdp": share(teachers + low - 115),
        "pension_debt_high_pct_gdp": share(teachers + high - 115 + moved(3, 0.05, rate)),
        "funded_employees_gross_pct_gdp": None,
    }


def widened(figures, assets_pct_gdp, years):
    """An estimate's range: the liabilities' is widened with age, and then the assets are taken off."""
    low, high = (figures[f"pension_debt_{end}_pct_gdp"] + assets_pct_gdp for end in ("low", "high"))
    return figures | {
        "pension_debt_low_pct_gdp": low * exp(-0.15 * sqrt(years)) - assets_pct_gdp,
        "pension_debt_high_pct_gdp": high * exp(0.15 * sqrt(years)) - assets_pct_gdp,
    }


@pytest.mark.parametrize(("basis", "rate"), [("reported", 0.04), ("swap", SWAP_AT_VALUATION), ("fixed_6", 0.06)])
def test_a_year_s_debt_is_its_two_parts_net_of_the_reserve_fund_with_funded_schemes_apart(countries, basis, rate):
    found = row(countries, DEBT, country="ESP", year=2021, basis=basis)
    assert_figures(found, **spain(rate), explicit_debt_pct_gdp=117, explicit_debt_year=2021)


def test_each_year_has_its_own_gdp_debt_and_funded_schemes(countries):
    assert_figures(
        row(countries, DEBT, country="ESP", year=2018, basis="reported"),
        pension_debt_pct_gdp=share(800 + 85, 2018),
        funded_employees_gross_pct_gdp=None,
        explicit_debt_pct_gdp=101,
        explicit_debt_year=2018,
    )


def test_social_security_is_said_to_be_net_only_in_the_years_with_a_reserve_fund(countries):
    without, with_one = (row(countries, DEBT, country="ESP", year=year, basis="reported") for year in (2018, 2021))
    assert without["scope"].startswith("Social security (gross of") and "fund of" not in without["caveats"]
    assert with_one["scope"].startswith("Social security (net of reserve funds)")


def test_a_dataset_s_total_counts_the_funded_schemes_as_missing(countries):
    assert_figures(
        row(countries, "marts.implicit_debt", dataset="esa_table_29", country="ESP", year=2021, basis="fixed_6"),
        plan_count=1,
        plans_missing=1,
        coverage=97 / (97 + 23),
        omitted_liability_pct_gdp=spain(0.06)["funded_employees_gross_pct_gdp"],
        implicit_debt_pct_gdp=None,
    )


def test_named_datasets_make_up_a_country_and_what_they_leave_out_tops_its_range(countries):
    assert_figures(row(countries, DEBT, country="NZL", basis="fixed_6"), **new_zealand(0.06))


def test_a_caveat_is_labelled_with_its_part_unless_it_holds_for_both(countries):
    caveats = row(countries, DEBT, country="ESP", year=2021, basis="reported")["caveats"].split(" | ")
    assert caveats[:2] == [
        "Table 29 states no discount rate; 4% is assumed.",
        "Social security is net of a reserve fund of 12% of GDP.",
    ]
    assert caveats[2].startswith("Employees' funded schemes are not counted")
    assert row(countries, DEBT, country="NZL", basis="reported")["caveats"].startswith(
        "Employees: The total leaves out 1 plan"
    )


def test_a_plan_with_no_range_leaves_its_country_without_one(countries):
    for table in (DEBT, LATEST):
        assert_figures(
            row(countries, table, country="CAN", basis="swap"),
            pension_debt_pct_gdp=share(moved(140, 0.05, 0.021) - 60),
            pension_debt_low_pct_gdp=None,
            pension_debt_high_pct_gdp=None,
        )


def test_an_estimate_on_a_fixed_basis_runs_to_the_last_year_with_gdp_beside_the_last_debt_by_then(countries):
    assert_figures(
        row(countries, LATEST, country="ESP", basis="fixed_6"),
        **widened(spain(0.06), RESERVE_FUND_PCT_GDP, years=2),
        discount_rate=0.06,
        source_year=2021,
        as_of=date(2023, 12, 31),
        year=2023,
        explicit_debt_pct_gdp=112,
        explicit_debt_year=2022,
    )


def test_an_estimate_on_a_market_basis_is_discounted_and_dated_by_the_latest_quote(countries):
    assert_figures(
        row(countries, LATEST, country="ESP", basis="swap"),
        **widened(spain(LATEST_SWAP), RESERVE_FUND_PCT_GDP, years=3),
        discount_rate=LATEST_SWAP,
        source_year=2021,
        as_of=date(2024, 3, 31),
        year=2024,
        explicit_debt_pct_gdp=104,
        explicit_debt_year=2024,
    )


@pytest.mark.parametrize("basis", ["fixed_6", "swap"])
def test_an_estimate_says_first_that_it_is_one(countries, basis):
    assert row(countries, LATEST, country="ESP", basis=basis)["caveats"].startswith("This is an estimate")


def test_an_estimate_discounts_payments_at_the_latest_quote_too(countries):
    found = row(countries, LATEST, country="NZL", basis="swap")
    assert_figures(found, **widened(new_zealand(0.041), share(115), years=2), discount_rate=0.041)


@pytest.mark.parametrize(
    ("country", "year", "millions"),
    [
        pytest.param("BEL", 2018, 720 + 74, id="a recent whole year"),
        pytest.param("AUT", 2022, 91, id="but not an old one"),
        pytest.param("PRT", 2018, 610, id="social security before employees"),
    ],
)
def test_a_year_that_lacks_a_part_gives_way_to_a_recent_one_that_has_it(countries, country, year, millions):
    found = row(countries, LATEST, country=country, basis="reported")
    assert_figures(found, source_year=year, pension_debt_pct_gdp=share(millions, year))


def test_figures_that_are_too_old_give_no_estimate_at_all(countries):
    found = row(countries, LATEST, country="BEL", basis="swap")
    assert_figures(
        found, **dict.fromkeys(spain(0.04)), gap_reason="The latest figures, of 2018, are more than 5 years old."
    )


def test_a_country_with_government_yields_alone_is_told_that_they_would_serve(countries):
    found = row(countries, LATEST, country="HUN", basis="swap")
    assert found["gap_reason"].startswith("No 30-year HUF swap rate is usable. Government yields are loaded")


def test_indicators_stand_beside_the_debts_of_their_year(countries):
    fixed, swap = spain(0.045), spain(SWAP_AT_VALUATION)
    assert_figures(
        row(countries, PENSIONS, country="ESP", year=2021),
        **{column: value for column, (_, value) in INDICATORS.items()},
        old_age_dependency_ratio=0.334,
        implicit_debt_4_5_pct_gdp=fixed["employees_pct_gdp"],
        implicit_debt_swap_pct_gdp=swap["employees_pct_gdp"],
        pension_debt_4_5_pct_gdp=fixed["pension_debt_pct_gdp"],
        pension_debt_swap_pct_gdp=swap["pension_debt_pct_gdp"],
        funded_employees_gross_4_5_pct_gdp=fixed["funded_employees_gross_pct_gdp"],
        explicit_debt_pct_gdp=117,
    )


def test_a_year_appears_for_an_indicator_or_a_pension_debt_but_not_for_gdp_or_government_debt(countries):
    found = {each["year"]: each for each in rows(countries, PENSIONS, country="ESP")}
    assert set(found) == {2018, 2019, 2021}
    assert_figures(found[2019], exit_age_men=64.2, pension_debt_4_5_pct_gdp=None)
    assert_figures(found[2018], exit_age_men=None, pension_debt_swap_pct_gdp=None, explicit_debt_pct_gdp=101)


def test_a_caveat_shared_by_both_bases_is_not_repeated_for_the_swap_rate(countries):
    caveats = row(countries, PENSIONS, country="NZL")["caveats"].split(" | ")
    (swap_only,) = (caveat for caveat in caveats if caveat.startswith("At the swap rate: "))
    assert f"liabilities of {share(moved(3, 0.05, 0.024)):.2f}% of GDP" in swap_only
