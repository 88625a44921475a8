"""Which quote, curve, exchange rate and GDP a valuation takes, and what it makes of them."""

from datetime import date, timedelta
from math import exp

import pytest

from tests.by_hand.plan_inputs import (
    assert_figures,
    cash_flows,
    close_to,
    csv,
    moved,
    plan,
    present_value,
    quote,
    row,
    series,
    warehouse,
)
from tests.support import workbook

MART = "marts.plan_revaluations"
DAY = date(2021, 12, 31)
PAYMENTS = [310, 420, 260, 150, 70, 40, 30, 25, 20, 15, 10, 6, 2]
REPORTS = {"liability": 1100, "discount_rate": 0.055, "assets": 640}
SETTINGS = """
[revaluation]
max_quote_age_days = 20

[bases.bonds]
follows = "government"
tenor_years = 10
"""


def day(offset):
    return DAY + timedelta(days=offset)


# Each case has a dataset of its own. Its quotes are {days after the valuation: rate}.
QUOTES = {
    "on the day": ({-1: 0.021, 0: 0.023, 1: 0.025}, 0),
    "nearer afterwards": ({-15: 0.021, -9: 0.023, 1: 0.025}, -9),
    "only afterwards": ({1: 0.025}, None),
    "at the age limit": ({-20: 0.021}, -20),
    "too old": ({-21: 0.021}, None),
}
# Curves as (how they are quoted, {tenor: rate}).
CURVES = {
    "zero": ("zero", {2: 0.012, 5: 0.026, 10: 0.034}),
    "forward": ("forward", {2: 0.012, 5: 0.026, 10: 0.034}),
    "par": ("par", {2: 0.012, 5: 0.026, 10: 0.034}),
    "too short": ("zero", {2: 0.012, 9: 0.026}),
    "one tenor": ("zero", {20: 0.026}),
}
OWN_CURVES = {"own nearer after": {-40: 0.031, 25: 0.037}, "own a year old": {-366: 0.031}}
MONTHLY_DOLLARS = [1.21, 1.2, 1.19, 1.2, 1.22, 1.19, 1.18, 1.17, 1.16, 1.15, 1.14, 1.13]
MONTHLY_KRONOR = [10.1, 10.1, 10.2, 10.2, 10.1, 10.1, 10.2, 10.2, 10.3, 10.0, 10.3, 10.4]


def plans():
    for name in [*QUOTES, *CURVES]:
        yield plan(name, currency="CAD", dataset=name, **REPORTS)
        yield plan(f"{name} with payments", currency="CAD", dataset=name, discount_rate=0.055)
    for name in OWN_CURVES:
        yield plan(f"{name} with payments", currency="CAD", curve_id=name)
    for dataset in ("study", "user"):
        yield plan(f"yen of {dataset}", currency="JPY", dataset=dataset, **REPORTS)
        yield plan(f"yen of {dataset} with payments", currency="JPY", dataset=dataset, discount_rate=0.055)
    for country in ("ITA", "AUT"):
        yield plan(country, country=country, currency="EUR", **REPORTS)
        yield plan(f"{country} with payments", country=country, currency="EUR", discount_rate=0.055)
    yield plan("short sterling", country="GBR", currency="GBP", **REPORTS)
    yield plan("shorter sterling", "2020-12-31", "GBR", "GBP", **REPORTS)
    yield plan("user s short curve", currency="CHF", **REPORTS)
    yield plan("quarterly yield", "2021-09-30", "AUS", "AUD", **REPORTS)
    yield plan("before the quarter ends", "2021-09-29", "AUS", "AUD", **REPORTS)
    for offset in (-4, -3, 17, 18):
        yield plan(f"kronor {offset}", day(offset), "SWE", "SEK", **REPORTS)
    yield plan("dollars in Sweden", country="SWE", **REPORTS)
    yield plan("dollars with no rates", "2015-12-31", **REPORTS)
    yield plan("own GDP", country="SWE", currency="SEK", dataset="study", **REPORTS)
    yield plan("GDP in dollars", country="NOR", currency="SEK", **REPORTS)
    yield plan("eleven months", "2020-11-30", "NOR", "SEK", **REPORTS)
    yield plan("two GDPs", country="DNK", currency="SEK", **REPORTS)


def quotes():
    for name, (by_day, _) in QUOTES.items():
        yield from (quote("CAD", day(offset), rate, dataset=name) for offset, rate in by_day.items())
    for name, (kind, by_tenor) in CURVES.items():
        yield from (quote("CAD", DAY, rate, tenor, dataset=name, quote=kind) for tenor, rate in by_tenor.items())
    for name, by_day in OWN_CURVES.items():
        yield from (quote("CAD", day(offset), rate, kind="plan", curve_id=name) for offset, rate in by_day.items())
    yield quote("JPY", day(-12), 0.007, dataset="study")
    yield quote("JPY", DAY, 0.009)
    yield quote("JPY", DAY, 0.003, 10, "government")
    yield quote("EUR", DAY, 0.0117, 10, "government", country="ITA")
    yield quote("CHF", DAY, 0.004, 25, quote="zero")


def exchange_rates():
    """The 28th of each month of 2021, and of all but December in 2020."""
    for year, months in ((2020, 11), (2021, 12)):
        for month in range(months):
            yield {"Date": date(year, month + 1, 28), "USD": MONTHLY_DOLLARS[month], "SEK": MONTHLY_KRONOR[month]}


def sterling_curves():
    sheet = [[None, "UK OIS spot curve"], [], ["Maturity"], ["years:", 23.5, 24, 25], []]
    sheet += [[date(2020, 12, 31), 1.7, None, None], [DAY, 1.1, 1.2, 1.3]]
    return workbook(info=[["Bank of England"]], **{"4. spot curve": sheet})


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    with_payments = [each["plan_id"] for each in plans() if each["plan_id"].endswith("with payments")]
    gdp = [
        *series("gdp", "SWE", {2021: 26_000}, currency="SEK"),
        *series("gdp", "SWE", {2020: 2100, 2021: 2300, 2022: 2700}, currency="EUR", dataset="study"),
        *series("gdp", "NOR", {2020: 3600, 2021: 4800}, currency="USD"),
        *series("gdp", "DNK", {2021: 3900}, currency="USD"),
    ]
    files = {
        "plans.csv": csv(plans()),
        "flows.csv": csv(flow for name in with_payments for flow in cash_flows(name, PAYMENTS)),
        "rates.csv": csv(quotes()),
        "sterling.xlsx": sterling_curves(),
        "yields.csv": "SUBJECT,LOCATION,FREQUENCY,TIME,Value\nIRLT,AUS,Q,2021-Q3,1.4\n",
        "exchange.csv": csv(exchange_rates()),
        "gdp.csv": csv(gdp),
        "eurostat.tsv": "unit,na_item,geo\\time\t2021\nCP_MEUR,B1GQ,SE\t0.009\n",
        "world_bank.csv": "Country Code,Indicator Code,Indicator Name,2021\nDNK,NY.GDP.MKTP.CN,GDP,25000\n",
    }
    with warehouse(tmp_path_factory, cache, files, MART, settings=SETTINGS) as lab:
        yield lab


@pytest.mark.parametrize("name", QUOTES)
def test_a_quote_or_curve_is_the_latest_recent_one_and_never_from_after_the_valuation(valued, name):
    by_day, chosen = QUOTES[name]
    quoted, on_curve = (row(valued, MART, plan_id=each, basis="swap") for each in (name, f"{name} with payments"))
    if chosen is None:
        reason = "No 30-year CAD swap rate is usable for the 20 days up to the valuation date."
        for found in (quoted, on_curve):
            assert_figures(found, discount_rate=None, liability=None, quote_date=None, gap_reason=reason)
    else:
        rate = by_day[chosen]
        assert_figures(quoted, discount_rate=rate, quote_date=day(chosen), liability=moved(1100, 0.055, rate))
        assert_figures(on_curve, discount_rate=rate, quote_date=day(chosen), liability=present_value(PAYMENTS, rate))


def discount_factors(kind, by_tenor):
    """{years: discount factor} at the points that the quotes fix."""
    factors = {0: 1}
    if kind == "par":
        for year in range(1, max(by_tenor) + 1):
            before = max((tenor for tenor in by_tenor if tenor <= year), default=min(by_tenor))
            after = min(tenor for tenor in by_tenor if tenor >= year)
            along = (year - before) / (after - before) if after > before else 0
            coupon = by_tenor[before] + along * (by_tenor[after] - by_tenor[before])
            factors[year] = (1 - coupon * sum(factors[paid] for paid in range(1, year))) / (1 + coupon)
        return factors
    for tenor, rate in by_tenor.items():
        start = max(factors) if kind == "forward" else 0
        factors[tenor] = factors[start] / (1 + rate) ** (tenor - start)
    return factors


def discount(factors, time):
    """The forward rate is constant between points, and the last one goes on for ever."""
    end = min((point for point in factors if point > time), default=max(factors))
    start = max(point for point in factors if point < end)
    return factors[start] * (factors[end] / factors[start]) ** ((time - start) / (end - start))


@pytest.mark.parametrize("name", ["zero", "forward", "par"])
def test_payments_are_discounted_on_the_whole_curve(valued, name):
    factors = discount_factors(*CURVES[name])
    worth = sum(payment * discount(factors, year - 0.5) for year, payment in enumerate(PAYMENTS, start=1))
    found = row(valued, MART, plan_id=f"{name} with payments", basis="swap")
    assert found["liability"] == close_to(worth)
    assert present_value(PAYMENTS, found["discount_rate"]) == close_to(worth)


@pytest.mark.parametrize(
    "name", ["too short with payments", "one tenor with payments", "zero", "user s short curve", "shorter sterling"]
)
def test_rates_that_stop_well_short_of_thirty_years_value_nothing(valued, name):
    assert row(valued, MART, plan_id=name, basis="swap")["liability"] is None


def test_a_publisher_s_curve_that_stops_a_little_short_serves_with_its_last_rate(valued):
    found = row(valued, MART, plan_id="short sterling", basis="swap")
    assert_figures(found, discount_rate=exp(0.013) - 1)
    assert "Its curve ends at 25 years, and that rate stands in for 30." in found["caveats"]


@pytest.mark.parametrize(("name", "rate"), [("own nearer after", 0.037), ("own a year old", 0.031)])
def test_a_plan_s_own_curve_is_the_nearest_within_a_year(valued, name, rate):
    found = row(valued, MART, plan_id=f"{name} with payments", basis="reported")
    assert_figures(found, discount_rate=rate, liability=present_value(PAYMENTS, rate))


@pytest.mark.parametrize(
    ("name", "basis", "rate"),
    [
        pytest.param("yen of study", "swap", 0.007, id="a dataset's own quote beats a later one"),
        pytest.param("yen of user", "swap", 0.009, id="and serves no other dataset"),
        pytest.param("yen of user", "bonds", 0.003, id="a basis takes its own kind and term"),
        pytest.param("ITA", "bonds", 0.0117, id="a euro yield serves its issuer"),
        pytest.param("AUT", "bonds", None, id="and no other country"),
    ],
)
def test_quotes_and_curves_serve_the_same_plans(valued, name, basis, rate):
    for plan_id in (name, f"{name} with payments"):
        assert_figures(row(valued, MART, plan_id=plan_id, basis=basis), discount_rate=rate)


def test_an_average_yield_is_known_only_once_its_period_is_over(valued):
    assert_figures(row(valued, MART, plan_id="quarterly yield", basis="bonds"), discount_rate=0.014)
    assert_figures(row(valued, MART, plan_id="before the quarter ends", basis="bonds"), discount_rate=None)


def reported(valued, name):
    return row(valued, MART, plan_id=name, basis="reported")


@pytest.mark.parametrize("offset", [-3, 17], ids=["on the day", "at the age limit"])
def test_a_liability_is_converted_at_the_last_recent_exchange_rate(valued, offset):
    assert_figures(reported(valued, f"kronor {offset}"), liability_eur=1100 / 10.4, liability_usd=1100 / 10.4 * 1.13)


@pytest.mark.parametrize("offset", [-4, 18], ids=["a day later", "too old"])
def test_an_exchange_rate_that_is_later_or_too_old_converts_nothing(valued, offset):
    assert_figures(reported(valued, f"kronor {offset}"), liability_eur=None, liability_usd=None)


def test_dollars_need_no_exchange_rate_to_be_dollars(valued):
    assert_figures(reported(valued, "dollars with no rates"), liability_eur=None, liability_usd=1100)


def test_gdp_in_the_plan_s_currency_comes_first(valued):
    assert_figures(reported(valued, "kronor -3"), liability_pct_gdp=100 * 1100 / 26_000)


def test_against_gdp_in_the_country_s_currency_a_liability_converts_at_the_closing_rate(valued):
    assert_figures(reported(valued, "dollars in Sweden"), liability_pct_gdp=100 * (1100 / 1.13 * 10.4) / 26_000)


def test_gdp_in_a_third_currency_converts_at_the_year_s_average_rates(valued):
    gdp = 4800 * sum(MONTHLY_KRONOR) / sum(MONTHLY_DOLLARS)
    assert_figures(reported(valued, "GDP in dollars"), liability_pct_gdp=100 * 1100 / gdp)


def test_an_average_rate_needs_all_twelve_months(valued):
    assert_figures(reported(valued, "eleven months"), liability_eur=1100 / 10.3, liability_pct_gdp=None)


def test_a_dataset_s_own_gdp_of_the_year_wins_even_in_another_currency(valued):
    gdp = 2300 * sum(MONTHLY_KRONOR) / 12
    assert_figures(reported(valued, "own GDP"), liability_pct_gdp=100 * 1100 / gdp)


def test_gdp_that_cannot_be_converted_gives_way_to_one_that_can(valued):
    gdp = 3900 * sum(MONTHLY_KRONOR) / sum(MONTHLY_DOLLARS)
    assert_figures(reported(valued, "two GDPs"), liability_pct_gdp=100 * 1100 / gdp)
