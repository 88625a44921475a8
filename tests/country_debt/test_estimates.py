"""Which figures, quote and date an estimate for today takes. GDP is 100 million, so a million is one per cent."""

from datetime import date
from math import exp

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import warehouse
from tests.by_hand.table_29 import entitlements, gdp
from tests.country_debt.spain import AT_3_PER_CENT, HIGH, LOW, like_spain
from tests.support import PLANS

LATEST = "marts.country_debt_latest"
DATABASE = """
    ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net
    1,2018,2018-06-30,30000,0.045,20000
    2,2018,2018-06-30,500,0.045,
    2,2019,2019-06-30,500,0.045,100
"""
RATES = """
    kind,currency,date,tenor_years,rate
    swap,SEK,2021-12-30,30,3%
    swap,DKK,2030-01-31,30,3%
    swap,NOK,2029-12-31,30,3%
    swap,USD,2022-03-31,30,4.5%
    swap,HRK,2022-12-31,30,9%
    swap,EUR,2022-06-30,30,3%
"""
FORECAST = "ISO\tSubject Descriptor\tUnits\tScale\t2023\t2024\tEstimates Start After\nESP\tGross domestic product, current prices\tU.S. dollars\tBillions\t1\t1\t2023"


@pytest.fixture(scope="module")
def estimates(tmp_path_factory, cache):
    files = {name: content for code in ("ES", "SE", "DK", "NO", "CH") for name, content in like_spain(code).items()}
    files |= {
        "t29.tsv": entitlements(RO_S13PS={2018: 280, 2021: 300}, RO_S13PBX={2018: 30}),
        "ppd.csv": DATABASE,
        "plans.csv": f"{PLANS}\na,HRV,2021-12-31,HRK,1e8,4%,0",
        "rates.csv": RATES,
        "gdp.csv": gdp(ESP="EUR", SWE="SEK", DNK="DKK", NOR="NOK", CHE="CHF", ROU="RON", USA="USD", HRV="HRK"),
        "weo.xls": FORECAST,
        "own.csv": "series_id,country,period,value,currency\ngdp,ESP,2090,1,EUR",
    }
    settings = '[country_debt.datasets.HRV]\nsocial_security = "user"'
    with warehouse(tmp_path_factory, cache, files, LATEST, settings=settings) as lab:
        yield lab


def estimate(lab, columns, country, basis):
    return lab.row(f"select {columns} from {LATEST} where (country, basis) = ('{country}', '{basis}')")


@pytest.mark.parametrize("basis", ["fixed_4_5", "swap"])
def test_an_estimate_starts_from_the_last_whole_year_and_widens_liabilities_before_assets(estimates, basis):
    columns = "source_year, pension_debt_pct_gdp, pension_debt_low_pct_gdp, pension_debt_high_pct_gdp"
    assert estimate(estimates, columns, "USA", basis) == approx((2018, 10, 30 / exp(0.3) - 20, 30.5 * exp(0.3) - 20))


def test_a_forecast_of_gdp_dates_no_estimate(estimates):
    assert estimate(estimates, "as_of", "ESP", "fixed_6") == (date(2023, 12, 31),)


@pytest.mark.parametrize(
    ("country", "reason"),
    [("SWE", "older than the figures"), ("DNK", "more than 8 years old"), ("CHE", "No 30-year CHF swap rate")],
)
def test_an_estimate_needs_a_quote_after_its_figures_and_not_too_long_after(estimates, country, reason):
    debt, high, gap = estimate(
        estimates, "pension_debt_pct_gdp, pension_debt_high_pct_gdp, gap_reason", country, "swap"
    )
    assert (debt, high, reason in gap) == (None, None, True)


@pytest.mark.parametrize(("country", "as_of"), [("ESP", date(2022, 6, 30)), ("NOR", date(2029, 12, 31))])
def test_sensitivities_move_an_estimate_to_a_quote_up_to_eight_years_later(estimates, country, as_of):
    columns = "as_of, gap_reason, employees_pct_gdp, social_security_pct_gdp, pension_debt_pct_gdp, pension_debt_low_pct_gdp, pension_debt_high_pct_gdp"
    widening = exp(0.15 * (as_of.year - 2021) ** 0.5)
    assert estimate(estimates, columns, country, "swap") == (
        as_of,
        None,
        *map(approx, (*AT_3_PER_CENT, LOW / widening, HIGH * widening)),
    )


def test_an_estimate_is_discounted_in_the_country_s_present_currency(estimates):
    assert estimate(estimates, "social_security_pct_gdp", "HRV", "swap") == approx((100 * (1.04 / 1.03) ** 15,))


def test_employees_who_stop_being_reported_apart_are_a_caveat(estimates):
    (caveats,) = estimate(estimates, "caveats", "ROU", "reported")
    assert "reported apart in 2018, and may have moved" in caveats
