"""One figure for each country. GDP is 100 million throughout, so a million is one per cent."""

from datetime import date
from math import exp, sqrt

import pytest
from pytest import approx

from tests.by_hand.table_29 import entitlements, gdp, sensitivities
from tests.support import PLANS

DEBT, LATEST = "marts.country_debt", "marts.country_debt_latest"
PARTS = "employees_pct_gdp, social_security_pct_gdp, pension_debt_pct_gdp"
RANGE = "pension_debt_low_pct_gdp, pension_debt_high_pct_gdp"
RATES = "kind,currency,date,tenor_years,rate\n"
DATABASE = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,expense_TotBenefits\n"


def spain(lab, last_gdp=2022, **more):
    """At 3%, social security is 480 and employees 46."""
    lab.write("t29.tsv", entitlements(ES_S13PS={2018: 390, 2021: 400}, ES_S13PBX={2021: 40}, **more))
    lab.write("three.tsv", sensitivities(ES_S13PS={2021: (100, 120, 85)}, ES_S13PBX={2021: (100, 115, 88)}))
    return lab.write("gdp.csv", gdp(last_gdp, ESP="EUR")).settings("[bases.fixed_3]\nrate = 0.03")


def test_the_parts_and_their_ranges_add_up_beside_government_debt(lab):
    spain(lab).write("debt.tsv", "unit,sector,na_item,geo\\time\t2021\nPC_GDP,S13,GD,ES\t115\n").make(DEBT)
    columns = f"{PARTS}, {RANGE}, explicit_debt_pct_gdp, explicit_debt_concept, scope, gap_reason"
    assert lab.row(f"select {columns} from {DEBT} where year = 2021 and basis = 'fixed_3'") == (
        *map(approx, (46, 480, 526, 480 / 1.2**0.03 + 46 / 1.15**0.03, 480 * 1.2**0.03 + 46 * 1.15**0.03)),
        115,
        "Maastricht debt",
        "Social security (gross of reserve funds) and government employees (unfunded schemes)",
        None,
    )
    debt, reason = lab.row(f"select pension_debt_pct_gdp, gap_reason from {DEBT} where year = 2021 and basis = 'swap'")
    assert (debt, "No 30-year EUR swap rate" in reason) == (None, True)


@pytest.mark.parametrize("employees", [{2021: "0 d"}, {2018: 30}], ids=["zero", "blank"])
def test_employees_who_are_not_reported_apart_are_neither_owed_nothing_nor_omitted(lab, employees):
    lab.write("t29.tsv", entitlements(IT_S13PS={2021: "429 d"}, IT_S13PBX=employees, IT_S12PBI={2021: 1}))
    lab.write("gdp.csv", gdp(ITA="EUR")).make(DEBT, "marts.implicit_debt")
    *figures, scope, caveats = lab.row(
        f"select {PARTS}, {RANGE}, scope, caveats from {DEBT} where year = 2021 and basis = 'reported'"
    )
    assert figures == [None, approx(429), approx(429), approx(429), approx(429)]
    assert scope == "Social security (gross of reserve funds); employees' unfunded schemes are not reported apart"
    assert "differing in definition (d)" in caveats and "left out" not in caveats
    assert lab.rows(
        "select distinct dataset from marts.implicit_debt where year = 2021 and implicit_debt_pct_gdp is not null"
    ) == [("esa_table_29_social_security",)]


def test_funded_schemes_with_unknown_assets_stand_apart_until_a_correction_gives_them(lab):
    spain(lab, ES_S12PBI={2021: 90}).make(DEBT)
    row = f"select {PARTS}, {RANGE}, funded_employees_gross_pct_gdp, scope from {DEBT} where year = 2021 and basis = 'reported'"
    assert lab.row(row)[:-1] == approx((40, 400, 440, 440, 440, 90))
    lab.write("fix.csv", "plan_id,year,reason,assets,unit\nesa29-esp-s12pbi,2021,Annual report,70,millions").make(DEBT)
    assert lab.row(row)[:-2] == approx((60, 400, 460, 460, 460))
    assert (lab.row(row)[-2], "(funded and unfunded schemes)" in lab.row(row)[-1]) == (None, True)


def test_a_reserve_fund_is_taken_off_in_the_years_that_have_one(lab):
    spain(lab).write("fund.csv", "series_id,country,period,value\npublic_pension_assets_pct_gdp,ESP,2021,25").make(DEBT)
    assert lab.rows(
        f"select social_security_pct_gdp, scope[:25], caveats like '%fund of 25% of GDP%' from {DEBT} where basis = 'reported'"
    ) == [
        (approx(390), "Social security (gross of", False),
        (approx(375), "Social security (net of r", True),
    ]


def test_a_leap_and_a_tiny_social_security_are_caveats(lab):
    lab.write(
        "t29.tsv", entitlements(ES_S13PS={2018: 300, 2021: 400}, IT_S13PS={2018: 300, 2021: 380}, DK_S13PS={2021: 2})
    )
    lab.write("gdp.csv", gdp(ESP="EUR", ITA="EUR", DNK="DKK")).make(DEBT)
    doubted = f"select country, year from {DEBT} where basis = 'reported' and caveats like"
    assert (lab.rows(f"{doubted} '%change of method%'"), lab.rows(f"{doubted} '%very small%'")) == (
        [("ESP", 2021)],
        [("DNK", 2021)],
    )


def test_a_user_s_dataset_enters_only_when_named_and_then_in_every_year(lab):
    spain(lab).write("plans.csv", f"{PLANS}\ncity,ESP,2021-12-31,EUR,70e6,4%,0\ntown,FRA,2021-12-31,EUR,1,4%,0")
    employees = f"select country, year, employees_dataset, employees_pct_gdp from {DEBT} where basis = 'reported'"
    assert lab.make(DEBT).rows(employees) == [
        ("ESP", 2018, "esa_table_29", None),
        ("ESP", 2021, "esa_table_29", approx(40)),
    ]
    lab.settings('[country_debt.datasets.ESP]\nemployees = "user"').make(DEBT)
    assert lab.rows(employees) == [("ESP", 2018, "user", None), ("ESP", 2021, "user", approx(70))]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            '[country_debt.datasets.ESP]\nemployees = "mine"',
            'no dataset "mine" has plans in ESP. Write one of esa_table_29,',
        ),
        ('[country_debt.datasets.FRA]\nemployees = "esa_table_29"', "Load its plans, or remove the setting"),
        ('[country_debt.datasets.ESP]\nsocial_security = "esa_table_29"', "holds the other part"),
    ],
)
def test_a_dataset_that_cannot_serve_is_refused(lab, setting, message):
    said = spain(lab).settings(setting).refuses(DEBT)
    assert said.startswith("pensions.toml, setting country_debt.datasets.") and message in said


def test_the_paper_serves_only_countries_that_no_publisher_does(lab):
    lab.workspace.seed()
    lab.write("t29.tsv", entitlements(FI_S13PS={2021: 330})).write("gdp.csv", gdp(FIN="EUR", USA="USD"))
    lab.write("ppd.csv", f"{DATABASE}1,2008,2008-06-30,9,0.07,1,\n1,2019,2019-06-30,9000,0.045,1000,").make(
        "marts.country_pensions"
    )
    sources = f"select distinct country, year, employees_dataset from {DEBT} where country in ('FIN', 'FRA', 'USA') order by all"
    assert lab.rows(sources) == [
        ("FIN", 2021, None),
        ("FRA", 2008, "oecd_wp8"),
        ("USA", 2008, "ppd"),
        ("USA", 2019, "ppd"),
    ]
    assert lab.rows(
        "select year, implicit_debt_dataset, implicit_debt_4_5_pct_gdp, scope like '%social security is left out' from marts.country_pensions where country = 'USA'"
    ) == [(2019, "ppd", approx(8), True)]


def test_an_estimate_holds_its_share_of_gdp_and_widens_with_age(lab):
    spain(lab, last_gdp=2024).write("rates.csv", f"{RATES}swap,EUR,2021-12-31,30,1%\nswap,EUR,2025-06-30,30,3%").make(
        LATEST
    )
    low, high = 480 / 1.2**0.03 + 46 / 1.15**0.03, 480 * 1.2**0.03 + 46 * 1.15**0.03
    for basis, as_of in {"fixed_3": date(2024, 12, 31), "swap": date(2025, 6, 30)}.items():
        widening = exp(0.15 * sqrt(as_of.year - 2021))
        columns = f"year, source_year, as_of, discount_rate, {PARTS}, {RANGE}, caveats like 'This is an estimate%'"
        assert lab.row(f"select {columns} from {LATEST} where basis = '{basis}'") == (
            *(as_of.year, 2021, as_of, 0.03),
            *map(approx, (46, 480, 526, low / widening, high * widening)),
            True,
        )


def test_an_estimate_starts_from_the_last_whole_year_and_widens_liabilities_before_assets(lab):
    rows = "1,2018,2018-06-30,30000,0.045,20000,\n2,2018,2018-06-30,500,0.045,,\n2,2019,2019-06-30,500,0.045,100,"
    lab.write("ppd.csv", DATABASE + rows).write("gdp.csv", gdp(2022, USA="USD"))
    lab.write("rates.csv", f"{RATES}swap,USD,2022-03-31,30,4.5%").make(LATEST)
    for basis in ("fixed_4_5", "swap"):
        assert lab.row(
            f"select source_year, pension_debt_pct_gdp, {RANGE} from {LATEST} where basis = '{basis}'"
        ) == approx((2018, 10, 30 / exp(0.3) - 20, 30.5 * exp(0.3) - 20))


def test_a_forecast_of_gdp_dates_no_estimate(lab):
    forecast = "ISO\tSubject Descriptor\tUnits\tScale\t2023\t2024\tEstimates Start After\nESP\tGross domestic product, current prices\tU.S. dollars\tBillions\t1\t1\t2023"
    spain(lab).write("weo.xls", forecast).write(
        "own.csv", "series_id,country,period,value,currency\ngdp,ESP,2090,1,EUR"
    )
    assert lab.make(LATEST).value(f"select as_of from {LATEST} where basis = 'fixed_6'") == date(2023, 12, 31)


@pytest.mark.parametrize(
    ("quote", "setting", "reason"),
    [
        ("swap,EUR,2021-12-30,30,3%", "", "older than the figures"),
        ("swap,EUR,2030-01-31,30,3%", "", "more than 8 years old"),
        ("swap,EUR,2029-12-31,30,3%", "", None),
        ("swap,EUR,2025-12-31,30,3%", "[country_debt]\nmax_age_years = 3", "more than 3 years old"),
        ("swap,USD,2025-12-31,30,3%", "", "No 30-year EUR swap rate"),
    ],
)
def test_an_estimate_needs_a_quote_after_its_figures_and_not_too_long_after(lab, quote, setting, reason):
    spain(lab).settings(setting).write("rates.csv", RATES + quote).make(LATEST)
    debt, high, gap = lab.row(
        f"select pension_debt_pct_gdp, pension_debt_high_pct_gdp, gap_reason from {LATEST} where basis = 'swap'"
    )
    assert (debt, gap) == (approx(526), None) if reason is None else (debt, high, reason in gap) == (None, None, True)


def test_an_estimate_is_discounted_in_the_country_s_present_currency(lab):
    lab.write("plans.csv", f"{PLANS}\na,HRV,2021-12-31,HRK,1e8,4%,0").write("gdp.csv", gdp(HRV="HRK"))
    lab.write("rates.csv", f"{RATES}swap,HRK,2022-12-31,30,9%\nswap,EUR,2022-06-30,30,3%")
    lab.settings('[country_debt.datasets.HRV]\nsocial_security = "user"').make(LATEST)
    assert lab.value(f"select social_security_pct_gdp from {LATEST} where basis = 'swap'") == approx(
        100 * (1.04 / 1.03) ** 15
    )


def test_the_bundled_data_give_no_estimate_and_say_that_social_security_is_left_out(bundled):
    assert bundled.value(f"select count(*) from {LATEST}") == 0
    debt, scope, caveats = bundled.row(
        f"select pension_debt_pct_gdp, scope, caveats from {DEBT} where country = 'SWE' and basis = 'swap'"
    )
    assert (debt, scope.endswith("social security is left out"), "understates" in caveats) == (
        approx(6.8, abs=0.05),
        True,
        True,
    )


def test_a_refresh_leads_with_each_country_s_scope_range_and_caveats(lab):
    spain(lab, last_gdp=2024).write("plans.csv", f"{PLANS}\ncity,ESP,2021-12-31,EUR,7e6,4%,0")
    said = " ".join(lab.run("refresh").stdout.split())
    assert said.index("latest estimate") < said.index(
        "Social security (gross of reserve funds) and government employees"
    )
    assert all(
        part in said
        for part in ("This is an estimate", "4% is assumed", "405 (312 to 527)", "The plans of dataset user")
    )


def test_a_year_that_awaits_social_security_is_not_the_latest_estimate(lab):
    lab.write("t29.tsv", entitlements(ES_S13PS={2021: 400}, ES_S13PBX={2021: 40, 2022: 41})).write(
        "gdp.csv", gdp(ESP="EUR")
    )
    lab.make(LATEST, DEBT)
    assert lab.row(f"select source_year, pension_debt_pct_gdp from {LATEST} where basis = 'reported'") == (
        2021,
        approx(440),
    )
    assert "has no figure for this year" in lab.value(
        f"select caveats from {DEBT} where basis = 'reported' and year = 2022"
    )


def test_employees_who_stop_being_reported_apart_are_a_caveat(lab):
    lab.write("t29.tsv", entitlements(RO_S13PS={2018: 280, 2021: 300}, RO_S13PBX={2018: 30})).write(
        "gdp.csv", gdp(ROU="RON")
    )
    assert "though they have one for 2018" in lab.make(LATEST).value(
        f"select caveats from {LATEST} where basis = 'reported'"
    )


def test_social_security_is_never_added_to_government_debt(lab):
    spain(lab).write("debt.csv", "series_id,country,period,value\nexplicit_debt_pct_gdp,ESP,2021,100").make(
        "marts.implicit_debt"
    )
    assert lab.rows("select total_debt_pct_gdp from marts.implicit_debt where year = 2021 and basis = 'reported'") == [
        (approx(140),),
        (None,),
    ]
