"""Schemes' assets from the OECD's Table 29. GDP is 100 million, so a million is one per cent."""

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import assert_figures, moved, row, rows, warehouse
from tests.by_hand.table_29 import entitlements, gdp, oecd_account

DEBT, LATEST, TOTALS = "marts.country_debt", "marts.country_debt_latest", "marts.implicit_debt"
SCHEMES = "marts.pension_entitlements"
# The OECD's currency and figures for a scheme whose entitlements are 50 at Eurostat, and why its assets do not serve.
UNUSABLE = {
    ("AT", "AUT"): ("EUR", {"LE_F63": 50, "LE_F_NG": 0}, "as 0, which may stand for unknown"),
    ("BE", "BEL"): ("EUR", {"LE_F63": 50.6, "LE_F_NG": 30}, "differ from those used"),
    ("DE", "DEU"): ("EUR", {"LE_F63": 50, "LE_F_NG": 49.6}, "just equal its entitlements"),
    ("FR", "FRA"): ("USD", {"LE_F63": 50, "LE_F_NG": 30}, "not in the currency"),
    ("IE", "IRL"): ("EUR", {"LE_F_NG": 30}, "the OECD gives no entitlements"),
}
FEDERAL_RESERVE = "date,FL344090045.Q,FL343073045.Q,FL344190045.Q,FL223073045.Q,FL224190043.Q\n2021:Q4,30,18,30,19,57\n"


@pytest.fixture(scope="module")
def loaded(tmp_path_factory, cache):
    europe = {**dict(UNUSABLE.keys()), "NL": "NLD", "FI": "FIN", "PT": "PRT", "ES": "ESP"}
    stocks = {"S13PS": 200, "S13PBX": 10, "S12PBI": 50}
    files = {
        "eurostat.tsv": entitlements(
            **{f"{code}_{scheme}": {2021: value} for code in europe for scheme, value in stocks.items()},
            ES_S13PBI={2021: 7},
        ),
        "oecd.csv": oecd_account(
            *((country, currency, "S12PBI", 2021, items) for (_, country), (currency, items, _) in UNUSABLE.items()),
            ("NLD", "EUR", "S12PBI", 2021, {"LE_F63": 50.4, "LE_F_NG": 30, "LS_F_NG": 1}),
            ("NLD", "EUR", "S13PS", 2021, {"LE_F63": 200, "LE_F_NG": 80}),
            ("NLD", "EUR", "S13PBX", 2021, {"LE_F63": 10, "LE_F_NG": 2}),
            ("NLD", "EUR", "S12PC", 2021, {"LE_F63": 5, "LE_F_NG": 5}),
            ("FIN", "EUR", "S12PBI", 2018, {"LE_F63": 50, "LE_F_NG": 30}),
            ("FIN", "EUR", "S12PB", 2021, {"LE_F63": 50, "LE_F_NG": 30}),
            ("PRT", "EUR", "S12PBI", 2021, {"LE_F63": 50, "LE_F_NG": 50}),
            ("ESP", "EUR", "S12PBI", 2021, {"LE_F63": 50, "LE_F_NG": 60}),
            ("CAN", "CAD", "S13PBI", 2021, {"LE_F63": 40, "LE_F_NG": 25}),
            *(("CAN", "CAD", none, 2021, {"LE_F63": 0, "LE_F_NG": 0}) for none in ("S12PBI", "S13PBX")),
            *(("CAN", "CAD", wider, 2021, {"LE_F63": 90, "LE_F_NG": 70}) for wider in ("_T", "S13P", "S14W0", "S1T")),
        ),
        "corrections.csv": "plan_id,year,reason,assets,unit\nesa29-prt-s12pbi,2021,Accounts,35,millions\n",
        "gdp.csv": gdp(CAN="CAD", **dict.fromkeys(europe.values(), "EUR")),
    }
    with warehouse(tmp_path_factory, cache, files, DEBT, LATEST, TOTALS, SCHEMES) as lab:
        yield lab


def of_2021(lab, mart, country, **where):
    year = {"source_year" if mart == LATEST else "year": 2021}
    return row(lab, mart, country=country, **year, **{"basis": "reported", **where})


@pytest.mark.parametrize("mart", [DEBT, LATEST])
def test_a_funded_scheme_s_deficit_counts_and_reserve_funds_are_not_deducted(loaded, mart):
    found = of_2021(loaded, mart, "NLD")
    assert_figures(
        found,
        employees_pct_gdp=10 + 50 - 30,
        social_security_pct_gdp=200,
        funded_employees_gross_pct_gdp=None,
        scope="Social security (gross of reserve funds) and government employees (funded and unfunded schemes)",
    )
    for words in ("assets are the OECD's and its entitlements Eurostat's", "claim on the employer", "far out"):
        assert words in found["caveats"]
    assert "unknown" not in found["caveats"]


def test_only_the_liability_moves_with_the_rate(loaded):
    found = of_2021(loaded, TOTALS, "CAN", basis="fixed_6")
    assert_figures(found, implicit_debt_pct_gdp=moved(40, 0.04, 0.06, 17, 8.9) - 25, plans_missing=0, coverage=1)


def test_assets_are_shown_beside_entitlements_with_their_source(loaded):
    found = {each["scheme"]: each for each in rows(loaded, SCHEMES, country="NLD")}
    shares = {scheme: each["assets_pct_gdp"] for scheme, each in found.items()}
    assert shares == approx({"S12PBI": 30, "S13PS": 80, "S13PBX": 2, "S12PC": 5})
    assert_figures(
        found["S12PBI"], entitlements=50e6, assets=30e6, source_file="eurostat.tsv", assets_source="oecd.csv"
    )
    assert "not deducted" in found["S13PS"]["assets_caveat"]


@pytest.mark.parametrize(("country", "reason"), [(country, why) for (_, country), (*_, why) in UNUSABLE.items()])
def test_assets_that_cannot_serve_leave_the_scheme_apart_and_say_why(loaded, country, reason):
    found = of_2021(loaded, DEBT, country)
    assert_figures(found, employees_pct_gdp=10, funded_employees_gross_pct_gdp=50)
    scheme = row(loaded, SCHEMES, country=country, scheme="S12PBI")
    assert scheme["assets"] is None
    total = of_2021(loaded, TOTALS, country, dataset="esa_table_29")
    assert all(reason in said for said in (found["caveats"], scheme["assets_caveat"], total["gap_reason"]))


def test_the_assets_of_another_year_or_scheme_never_stand_in(loaded):
    assert_figures(of_2021(loaded, DEBT, "FIN"), employees_pct_gdp=10, funded_employees_gross_pct_gdp=50)


def test_a_correction_replaces_the_assets_and_their_caveat(loaded):
    found = of_2021(loaded, DEBT, "PRT")
    assert_figures(found, employees_pct_gdp=10 + 50 - 35)
    assert "just equal" not in found["caveats"]


def test_a_surplus_counts_while_another_scheme_stays_apart(loaded):
    found = of_2021(loaded, DEBT, "ESP")
    assert_figures(found, employees_pct_gdp=10 + 50 - 60, funded_employees_gross_pct_gdp=7)
    assert "Employees' funded schemes are not counted" in found["caveats"]


def test_totals_and_schemes_of_nothing_make_no_plan(loaded):
    assert [each["plan_id"] for each in rows(loaded, "core.plans", country="CAN")] == ["esa29-can-s13pbi"]
    assert_figures(of_2021(loaded, DEBT, "CAN"), pension_debt_pct_gdp=40 - 25)
    assert row(loaded, SCHEMES, country="CAN", scheme="S1P")["entitlements"] == 90e6
    assert all(each["scheme_name"] for each in rows(loaded, SCHEMES))


@pytest.mark.parametrize(
    ("employees", "dataset", "deficit"),
    [
        pytest.param({"LE_F63": 90, "LE_F_NG": 50}, "esa_table_29", 40, id="with a fund"),
        pytest.param({"LE_F63": 90, "LE_F_NG": 90}, "fed_z1", 18 + 19, id="with the claim on the employer"),
        pytest.param({"LE_F63": 90}, "fed_z1", 18 + 19, id="without assets"),
        pytest.param({}, "fed_z1", 18 + 19, id="not downloaded"),
    ],
)
def test_us_employees_count_once_and_are_never_said_to_be_in_social_security(lab, employees, dataset, deficit):
    account = oecd_account(("USA", "USD", "S13PS", 2021, {"LE_F63": 150}), ("USA", "USD", "S12PBI", 2021, employees))
    lab.write("oecd.csv", account).write("z1.csv", FEDERAL_RESERVE).write("gdp.csv", gdp(USA="USD")).make(DEBT, TOTALS)
    found = of_2021(lab, DEBT, "USA")
    assert_figures(
        found, employees_dataset=dataset, pension_debt_pct_gdp=150 + deficit, funded_employees_gross_pct_gdp=None
    )
    assert "second time" not in found["caveats"]
    assert "apart" not in of_2021(lab, TOTALS, "USA", dataset="esa_table_29_social_security")["scope"]


def test_employees_with_funded_schemes_are_apart_unless_those_are_a_sliver(lab):
    years = {2018: 200, 2021: 200}
    stocks = {f"{code}_S13PS": years for code in ("CH", "IS", "PT", "RO")}
    funded = {"CH_S12PBI": {2018: 4.1}, "IS_S13PBI": years, "PT_S12PBI": {2021: 3.9}, "RO_S12PBI": {2018: 9, 2021: 0}}
    lab.write("t29.tsv", entitlements(**stocks, **funded)).make("models.country_totals")
    assert lab.rows("select distinct country, year from models.country_totals where is_not_apart order by all") == [
        ("PRT", 2018),
        ("PRT", 2021),
        ("ROU", 2021),
    ]


@pytest.fixture(scope="module")
def beyond_europe(tmp_path_factory, cache):
    funded = {"LE_F63": 10, "LE_F_NG": 9}
    files = {
        "oecd.csv": oecd_account(
            ("AUS", "AUD", "S13PBX", 2021, {"LE_F63": 50}),
            *(("AUS", "AUD", "S12PBI", year, funded) for year in (2021, 2022)),
            ("USA", "USD", "S12PBI", 2021, {"LS_F63": 40, "D6141": 2, "LE_F63": 42, "LE_F_NG": 24}),
        ),
        "gdp.csv": gdp(AUS="AUD", USA="USD"),
    }
    with warehouse(tmp_path_factory, cache, files, DEBT, LATEST, TOTALS) as lab:
        yield lab


def test_funded_schemes_do_not_pass_for_all_employees_in_a_year_that_the_unfunded_skip(beyond_europe):
    skipped = row(beyond_europe, DEBT, country="AUS", year=2022, basis="reported")
    assert skipped["pension_debt_pct_gdp"] is None and "unfunded schemes" in skipped["gap_reason"]
    assert of_2021(beyond_europe, LATEST, "AUS")["pension_debt_pct_gdp"] == approx(50 + 10 - 9)


def test_a_funded_scheme_with_assets_starts_from_the_rate_that_its_interest_shows(beyond_europe):
    plan = row(beyond_europe, "marts.plan_revaluations", plan_id="esa29-usa-s12pbi", basis="fixed_4_5")
    assert (plan["reported_rate"], plan["liability"] > 42e6) == (2 / 40, True)
    assert "5% is assumed." in plan["caveats"] and "the year's interest over opening" in plan["main_caveats"]
