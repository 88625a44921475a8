"""Which datasets stand for a country, and what its debt says about what it covers."""

from datetime import date
from math import exp

import pytest

from tests.by_hand.plan_inputs import assert_figures, csv, moved, plan, quote, row, rows, series, warehouse
from tests.by_hand.table_29 import entitlements

DEBT, LATEST = "marts.country_debt", "marts.country_debt_latest"
# Amounts are millions, and every country that has a GDP has this one.
GDP = 250
SETTINGS = """
[bases.bonds]
follows = "government"

[country_debt.datasets.ITA]
employees = "staff"

[country_debt.datasets.PRT]
employees = "staff"

[country_debt.datasets.NLD]
social_security = "staff"
"""
FEDERAL_RESERVE = (
    "date,FL344090045.Q,FL343073045.Q,FL344190045.Q,FL223073045.Q,FL224190043.Q\n"
    "2016:Q4,30,18,30,19,57\n2018:Q4,ND,ND,ND,43,910\n"
)


def oecd_table_29(*stocks):
    """Each stock is (country, currency, scheme, year, millions)."""
    return csv(
        {
            "DATAFLOW": "OECD.SDD.NAD:DSD_NAPENS@DF_TABLE29(1.0)",
            "FREQ": "A",
            "REF_AREA": country,
            "COUNTERPART_SECTOR": "S14",
            "TRANSACTION": "LE",
            "INSTR_ASSET": "F63",
            "PENSION_FUNDTYPE": scheme,
            "UNIT_MEASURE": "XDC",
            "TIME_PERIOD": year,
            "OBS_VALUE": millions,
            "UNIT_MULT": 6,
            "CURRENCY": currency,
        }
        for country, currency, scheme, year, millions in stocks
    )


def share(millions):
    return 100 * millions / GDP


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    def own(name, country, dataset, liability, assets, year=2021):
        figures = {"liability": f"{liability}e6", "discount_rate": 0.05, "assets": assets}
        return plan(name, f"{year}-12-31", country, "EUR", dataset=dataset, **figures)

    plans = [
        own("Italian staff", "ITA", "staff", 70, 0),
        own("Portuguese staff", "PRT", "staff", 30, 0),
        own("Portuguese police", "PRT", "staff", 20, None),
        own("Dutch citizens", "NLD", "staff", 410, 0),
        *(own(f"{country} paper", country, "oecd_wp8", 90, 0, 2008) for country in ("ESP", "FRA", "NOR", "NLD")),
    ]
    years = dict.fromkeys((2016, 2018, 2021, 2022), f"{GDP}e6")
    statistics = [
        *(
            each
            for code in ("ESP", "ITA", "PRT", "DEU", "AUT", "BEL")
            for each in series("gdp", code, years, currency="EUR")
        ),
        *series("gdp", "USA", years, currency="USD"),
        *series("gdp", "FRA", {2012: "300e6"}, currency="EUR"),
        *(
            each
            for code in ("FRA", "NOR", "NLD")
            for each in series("gdp", code, {2008: f"{GDP}e6"}, currency="EUR", dataset="oecd_wp8")
        ),
        *series("gdp", "NLD", {2021: f"{GDP}e6"}, currency="EUR", dataset="staff"),
        *series("explicit_debt_pct_gdp", "ITA", {2021: 150}),
        *series("explicit_debt_pct_gdp", "ITA", {2021: 146}, dataset="staff"),
        *series("public_pension_assets_pct_gdp", "AUT", {2021: 8, 2018: -3}),
        *series("public_pension_assets_pct_gdp", "AUT", {2021: 6}, dataset="esa_table_29_social_security"),
        *series("public_pension_assets_pct_gdp", "BEL", {2021: 8}),
    ]
    files = {
        "table_29.tsv": entitlements(
            ES_S13PS={2021: 930},
            ES_S13PBX={2018: 85, 2021: 97},
            IT_S13PS={2021: 980},
            PT_S13PS={2021: 610},
            DE_S13PS={2021: 800},
            DE_S13PBX={2021: 0},
            AT_S13PS={2018: 690, 2021: 700},
            BE_S13PS={2021: 720},
            BE_S13PBI={2021: 40},
        ),
        "oecd.csv": oecd_table_29(("ESP", "EUR", "S13PS", 2022, 950), ("KOR", "KRW", "S13PS", 2021, 150)),
        "z1.csv": FEDERAL_RESERVE,
        "plans.csv": csv(plans),
        "statistics.csv": csv(statistics),
        "corrections.csv": "plan_id,year,reason,assets,unit\n"
        "esa29-bel-s13ps,2021,Accounts,35,millions\nesa29-bel-s13pbi,2021,Accounts,25,millions\n",
        "rates.csv": csv([quote("EUR", "2022-03-31", 0.024, kind="government", country="ITA")]),
        "ecb.csv": "KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_30Y,B,U2,2023-06-30,2.2\n",
    }
    with warehouse(tmp_path_factory, cache, files, DEBT, LATEST, settings=SETTINGS) as lab:
        yield lab


def debt(countries, country, year=2021):
    return row(countries, DEBT, country=country, year=year, basis="reported")


@pytest.mark.parametrize(
    ("country", "year", "millions", "scope"),
    [
        ("ESP", 2018, 85, "Government employees (unfunded schemes); social security is left out"),
        ("ESP", 2021, 930 + 97, "Social security (gross of reserve funds) and government employees (unfunded schemes)"),
        ("ESP", 2022, 950, "Social security (gross of reserve funds); government employees are left out"),
        (
            "DEU",
            2021,
            800,
            "Social security (gross of reserve funds); employees' unfunded schemes are not reported apart",
        ),
        ("ITA", 2021, 980 + 70, "Social security (gross of reserve funds) and government employees (dataset staff)"),
        (
            "BEL",
            2021,
            720 - 35 + 40 - 25,
            "Social security (net of reserve funds) and government employees (funded schemes)",
        ),
        ("USA", 2016, 18 + 19, "Government employees (federal, state and local plans); social security is left out"),
        (
            "USA",
            2018,
            43,
            "Government employees (state and local plans, and no federal ones); social security is left out",
        ),
        ("FRA", 2008, 90, "Government employees (plans studied in OECD WP 8); social security is left out"),
    ],
)
def test_the_scope_names_the_parts_that_the_debt_holds(countries, country, year, millions, scope):
    assert_figures(debt(countries, country, year), pension_debt_pct_gdp=share(millions), scope=scope)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (
            "Social security, usually by far the larger part, is not included.",
            {("ESP", 2018), ("NLD", 2008), ("NOR", 2008), ("FRA", 2008), ("USA", 2016), ("USA", 2018)},
        ),
        ("social security may count them a second time", {("ITA", 2021)}),
        ("Employees have no figure for this year, though they have one for 2021.", {("ESP", 2022)}),
        ("Employees: This part is withheld. The total holds 60.0%", {("PRT", 2021)}),
        ("Employees' funded schemes are not counted", set()),
    ],
)
def test_a_caveat_on_scope_goes_to_just_the_years_that_it_concerns(countries, words, expected):
    found = rows(countries, DEBT, basis="reported")
    assert {(each["country"], each["year"]) for each in found if words in (each["caveats"] or "")} == expected


def test_a_withheld_part_enters_neither_the_debt_nor_its_range(countries):
    ends = dict.fromkeys(["pension_debt_pct_gdp", "pension_debt_low_pct_gdp", "pension_debt_high_pct_gdp"], share(610))
    assert_figures(debt(countries, "PRT"), employees_pct_gdp=None, gap_reason=None, **ends)


def test_a_country_with_no_known_part_has_the_reason_of_its_social_security(countries):
    found = row(countries, DEBT, country="ESP", year=2021, basis="swap")
    assert found["pension_debt_pct_gdp"] is None
    assert "Spain, social security: No 30-year EUR swap rate" in found["gap_reason"]
    assert debt(countries, "KOR")["gap_reason"].startswith("No GDP is usable")


def test_a_reserve_fund_is_the_dataset_s_own_first_and_is_never_negative(countries):
    assert_figures(debt(countries, "AUT"), social_security_pct_gdp=share(700) - 6)
    assert_figures(debt(countries, "AUT", 2018), social_security_pct_gdp=share(690))


def test_government_debt_is_that_of_the_country_s_own_dataset_first(countries):
    assert_figures(debt(countries, "ITA"), explicit_debt_pct_gdp=146)


@pytest.mark.parametrize(
    ("country", "rate", "as_of"), [("ITA", 0.024, date(2022, 3, 31)), ("DEU", exp(0.022) - 1, date(2023, 6, 30))]
)
def test_an_estimate_takes_the_pooled_euro_yield_only_without_the_country_s_own(countries, country, rate, as_of):
    millions = {"ITA": 980, "DEU": 800}[country]
    assert_figures(
        row(countries, LATEST, country=country, basis="bonds"),
        discount_rate=rate,
        as_of=as_of,
        social_security_pct_gdp=share(moved(millions, 0.04, rate, 19.7, 9.5)),
    )


def test_the_paper_gives_an_estimate_only_where_there_is_a_later_date_to_estimate_for(countries):
    found = row(countries, LATEST, country="FRA", basis="reported")
    assert_figures(found, source_year=2008, year=2012, pension_debt_pct_gdp=share(90))
    assert rows(countries, LATEST, country="NOR") == []


def test_an_estimate_with_no_later_gdp_stays_in_its_own_year_and_says_so(countries):
    found = row(countries, LATEST, country="NLD", basis="reported")
    assert_figures(found, source_year=2021, year=2021, pension_debt_pct_gdp=share(410))
    assert "goes no further" in found["caveats"]
    assert "goes no further" not in row(countries, LATEST, country="DEU", basis="reported")["caveats"]


def test_a_later_year_that_lacks_employees_gives_way_to_a_whole_one(countries):
    found = row(countries, LATEST, country="ESP", basis="reported")
    assert_figures(found, source_year=2021, pension_debt_pct_gdp=share(930 + 97))


@pytest.mark.parametrize(
    ("unfunded", "early_reporters", "dataset"),
    [
        pytest.param(51, 1, "esa_table_29", id="assets for most of the liabilities"),
        pytest.param(50, 1, "fed_z1", id="for only half"),
        pytest.param(51, 2, "ppd", id="half the plans report a later year"),
    ],
)
def test_employees_come_from_the_dataset_that_reaches_the_latest_year(
    tmp_path_factory, cache, unfunded, early_reporters, dataset
):
    database = [
        {"ppd_id": number, "fy": year, "ActLiabilities_GASB": 90 + number, "MktAssets_net": 50 + number}
        for year, plans in {2015: 4, 2022: early_reporters}.items()
        for number in range(1, plans + 1)
    ]
    files = {
        "z1.csv": FEDERAL_RESERVE,
        "database.csv": csv(database),
        "oecd.csv": oecd_table_29(
            ("USA", "USD", "S13PBX", 2021, unfunded),
            ("USA", "USD", "S13PBI", 2021, 25),
            ("USA", "USD", "S12PBI", 2021, 75 - unfunded),
        ),
    }
    with warehouse(tmp_path_factory, cache, files, "models.country_parts") as lab:
        assert row(lab, "models.country_parts", country="USA", part="employees")["dataset"] == dataset
