"""Where several files could give a rate, a life table or a statistic, which one a plan gets."""

from math import exp

import pytest

from tests.by_hand.plan_inputs import assert_figures, cash_flows, close_to, csv, plan, quote, row, rows, warehouse
from tests.by_hand.table_29 import entitlements
from tests.support import workbook

REPORTS = {"liability": 1100, "discount_rate": 0.055}
ECB_CURVE = "YC.B.U2.EUR.4F.G_N_A.SV_C_YM"
ANNUAL_RATES = {
    "annual": 0.047,
    "semi_annual": (1 + 0.047 / 2) ** 2 - 1,
    "quarterly": (1 + 0.047 / 4) ** 4 - 1,
    "monthly": (1 + 0.047 / 12) ** 12 - 1,
    "continuous": exp(0.047) - 1,
}


def death_rates(place, ages_by_year):
    """A file of the Human Mortality Database."""
    lines = [f"{year} {age} 0.01 0.02 0.015" for year, ages in ages_by_year.items() for age in ages]
    return "\n".join([f"{place}, Death rates (period 1x1)", "", "Year Age Female Male Total", *lines])


def own_table(table_id, country, year, sexes=("male", "female"), ages=range(60, 70)):
    return [
        {"table_id": table_id, "country": country, "year": year, "sex": sex, "age": age, "qx": 0.02}
        for sex in sexes
        for age in ages
    ]


def plans():
    for country, year in [("ESP", 2019), ("PRT", 2019), ("ITA", 2019), ("GRC", 2019), ("AUT", 2019), ("POL", 2002)]:
        yield plan(country, f"{year}-12-31", country, "EUR", **REPORTS)
    yield plan("BEL", "2019-12-31", "BEL", "EUR", **REPORTS)
    yield plan("FRA", "2008-12-31", "FRA", "EUR", **REPORTS)
    yield plan("FRA in the paper", "2008-12-31", "FRA", "EUR", dataset="oecd_wp8", **REPORTS)
    for country, currency in [("ITA", "EUR"), ("DEU", "EUR"), ("GBR", "GBP"), ("CAN", "CAD")]:
        for kind in ("quote", "curve"):
            yield plan(f"{country} {kind}", country=country, currency=currency, **REPORTS)


def quotes():
    yield from (quote("JPY", "2021-12-31", 0.047, compounding=name, dataset=name) for name in ANNUAL_RATES)
    yield quote("EUR", "2021-12-10", 0.019, kind="government", country="ITA")
    yield quote("GBP", "2021-12-31", 0.016)
    yield quote("CAD", "2021-12-31", 0.021, curve_id="lone")
    yield from (quote("CAD", "2021-12-31", 0.026, tenor, curve_id="whole") for tenor in (5, 20))


@pytest.fixture(scope="module")
def chosen(tmp_path_factory, cache):
    sterling = [
        [None, "UK OIS spot curve"],
        [],
        ["Maturity"],
        ["years:", 10, 25, 30],
        [],
        ["2021-12-31", 0.8, 0.9, 1.1],
    ]
    whole_life = range(101)
    files = {
        "plans.csv": csv(plans()),
        "flows.csv": csv(
            flow for each in plans() if "curve" in each["plan_id"] for flow in cash_flows(each["plan_id"], [90, 50, 1])
        ),
        "rates.csv": csv(quotes()),
        "sterling.xlsx": workbook(info=[["Bank of England"]], **{"4. spot curve": sterling}),
        "ecb.csv": f"KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE\n{ECB_CURVE}.SR_30Y,B,U2,2021-12-31,0.3\n",
        "yields.csv": "SUBJECT,LOCATION,FREQUENCY,TIME,Value\n"
        "IRLT,AUS,A,2019,1\nIRLT,AUS,Q,2019-Q4,2\nIRLT,AUS,M,2019-12,3\n"
        "IRLT,AUS,A,2020,0.9\nIRLT,AUS,Q,2020-Q4,1.1\nIRLT,AUS,M,2021-02,1.3\nIRLT,AUS,Q,2021-Q2,1.6\n",
        "spain.txt": death_rates("Spain", {2012: whole_life, 2019: range(25, 81)}),
        "portugal.txt": death_rates("Portugal", {2012: whole_life, 2018: range(80), 2019: range(26, 101)}),
        "italy.txt": death_rates("Italy", {2019: whole_life}),
        "greece.txt": death_rates("Greece", {2012: whole_life}),
        "poland.txt": death_rates("Poland", {2001: whole_life, 2020: whole_life}),
        "france.txt": death_rates("France", {2008: whole_life}),
        "tables.csv": csv(
            own_table("own", "ITA", 1990)
            + own_table("men alone", "GRC", 2019, ["male"])
            + own_table("both together", "AUT", 2000, ["total"])
            + own_table("undated", "BEL", None)
        ),
        # Of two downloads saved together, the one whose data reach further is the later edition.
        "a_later_exchange.csv": "Date,USD,SEK,\n2021-12-31,1.13,10.4,\n2022-01-31,1.11,10.5,\n",
        "b_earlier_exchange.csv": "Date,USD,SEK,\n2021-11-30,1.14,10.2,\n2021-12-31,9.99,99.9,\n",
        "a_later_gdp.tsv": "unit,na_item,geo\\time\t2019\t2020\t2021\nCP_MNAC,B1GQ,SE\t510\t520\t530 f\n",
        "b_earlier_gdp.tsv": "unit,na_item,geo\\time\t2017\t2018\t2019\nCP_MNAC,B1GQ,SE\t470\t480\t499\n",
        "world_bank.csv": "Country Code,Indicator Code,Indicator Name,2016,2017,2020,2021\nSWE,NY.GDP.MKTP.CN,GDP,5e8,6e8,7e8,8e8\n",
        "own_gdp.csv": "series_id,country,period,value,currency\ngdp,SWE,2017,4e8,SEK\n",
        "a_later_table_29.tsv": entitlements(SE_S13PS={2018: 710, 2021: 810}),
        "b_earlier_table_29.tsv": entitlements(SE_S13PS={2015: 640, 2018: 700}),
        "z1_a_later.csv": "date,FL223073045.Q,FL224190043.Q\n2016:Q4,13,37\n2017:Q2,1,2\n",
        "z1_b_earlier.csv": "date,FL223073045.Q,FL224190043.Q\n2015:Q4,11,31\n2016:Q4,17,33\n",
    }
    tables = ("models.plan_mortality", "models.market_rates", "models.curve_rates", "models.conversions")
    with warehouse(tmp_path_factory, cache, files, *tables, settings='[bases.bonds]\nfollows = "government"') as lab:
        yield lab


@pytest.mark.parametrize(
    ("name", "table_id"),
    [
        pytest.param("ESP", "hmd-esp-rates", id="ages 25 to 80 are enough"),
        pytest.param("PRT", "hmd-prt-rates@2012", id="fewer ages give way to an older table"),
        pytest.param("POL", "hmd-pol-rates@2001", id="the nearest year"),
        pytest.param("ITA", "own", id="the user's comes first, however old and short"),
        pytest.param("GRC", "hmd-grc-rates", id="but not with one sex"),
        pytest.param("AUT", "both together", id="a total serves"),
        pytest.param("BEL", "undated", id="so does a table with no year"),
        pytest.param("FRA", "hmd-fra-rates", id="a nearer download beats the built-in table"),
        pytest.param("FRA in the paper", "soa-fra", id="except for the paper"),
    ],
)
def test_a_plan_that_names_no_life_table_takes_its_country_s(chosen, name, table_id):
    assert row(chosen, "models.plan_mortality", plan_id=name)["table_id"] == table_id


def test_every_way_of_compounding_becomes_an_annual_rate(chosen):
    found = {each["dataset"]: each["annual_rate"] for each in rows(chosen, "core.yield_curves", currency="JPY")}
    assert found == close_to(ANNUAL_RATES)


def test_an_average_yield_is_dated_at_its_period_s_end_and_the_shorter_period_wins(chosen):
    found = {str(each["observation_date"]): each["rate"] for each in rows(chosen, "core.yield_curves", country="AUS")}
    assert found == {"2019-12-31": 0.03, "2020-12-31": 0.011, "2021-02-28": 0.013, "2021-06-30": 0.016}


@pytest.mark.parametrize(
    ("country", "basis", "rate"),
    [
        pytest.param("ITA", "bonds", 0.019, id="a country's own yield beats a later pooled one"),
        pytest.param("DEU", "bonds", exp(0.003) - 1, id="the pooled one serves otherwise"),
        pytest.param("GBR", "swap", 0.016, id="the user's beats a publisher's of the same day"),
    ],
)
def test_quotes_and_curves_are_ranked_alike(chosen, country, basis, rate):
    quoted = row(chosen, "models.market_rates", country=country, basis=basis, valuation_date="2021-12-31")
    assert_figures(quoted, discount_rate=rate)
    assert_figures(row(chosen, "models.curve_rates", plan_id=f"{country} curve", basis=basis), discount_rate=rate)


def test_of_two_curves_of_one_day_payments_take_the_one_with_more_tenors(chosen):
    assert_figures(row(chosen, "models.curve_rates", plan_id="CAN curve", basis="swap"), discount_rate=0.026)


def test_exchange_rates_come_from_the_latest_edition_that_has_the_day(chosen):
    found = {
        str(each["observation_date"]): each["per_eur"] for each in rows(chosen, "core.exchange_rates", currency="USD")
    }
    assert found == {"2021-11-30": 1.14, "2021-12-31": 1.13, "2022-01-31": 1.11}


def test_gdp_is_an_outturn_first_then_the_user_s_then_eurostat_s_then_the_latest_edition_s(chosen):
    found = rows(chosen, "core.country_statistics", concept="gdp")
    assert {each["year"]: (each["value"], each["source_file"]) for each in found} == {
        2016: (500e6, "world_bank.csv"),
        2017: (400e6, "own_gdp.csv"),
        2018: (480e6, "b_earlier_gdp.tsv"),
        2019: (510e6, "a_later_gdp.tsv"),
        2020: (520e6, "a_later_gdp.tsv"),
        2021: (800e6, "world_bank.csv"),
    }


def test_entitlements_come_from_the_latest_edition_that_has_the_year(chosen):
    found = {each["year"]: each["entitlements"] for each in rows(chosen, "core.entitlements")}
    assert found == {2015: 640e6, 2018: 710e6, 2021: 810e6}


def test_the_federal_reserve_s_figures_come_from_the_edition_that_reaches_the_latest_quarter(chosen):
    found = {
        each["year"]: (each["reported_liability"], each["assets"])
        for each in rows(chosen, "core.plans", dataset="fed_z1")
    }
    assert found == {2015: (31e6, 20e6), 2016: (37e6, 24e6)}
