"""Which dataset gives each part of a country's debt. GDP is 100 million, so a million is one per cent."""

import pytest
from pytest import approx

from tests.by_hand.table_29 import entitlements, gdp
from tests.country_debt.spain import spain
from tests.sources.test_todays_statistics import oecd_table_29
from tests.support import PLANS

DEBT = "marts.country_debt"
FEDERAL_PLANS = "date,FL344090045.Q,FL343073045.Q,FL344190045.Q\n2016:Q3,1,1,1\n2016:Q4,30,18,30\n2022:Q4,ND,ND,ND\n"
DATABASE = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,expense_TotBenefits\n"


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


@pytest.mark.parametrize(
    ("years", "dataset"), [([2016] * 3, "fed_z1"), ([2017] * 3, "ppd"), ([2016, 2016, 2016, 2017], "fed_z1")]
)
def test_the_us_takes_the_dataset_that_reaches_later_and_on_a_tie_the_federal_reserve_s(lab, years, dataset):
    rows = "".join(f"{n + 1},{year},{year}-06-30,9,0.07,{n + 1},\n" for n, year in enumerate(years))
    lab.write("ppd.csv", DATABASE + rows)
    lab.write("z1.csv", FEDERAL_PLANS).write(
        "t29.csv", oecd_table_29("USA,S14,LE,F63,S13PBI,XDC,V,N,T2900,2021,9,6,USD")
    )
    assert lab.make("models.country_parts").value("select dataset from models.country_parts") == dataset


def test_the_oecd_s_table_29_reaches_beyond_europe_and_gives_way_to_eurostat(lab):
    rows = [
        "KOR,S14,LE,F63,S13PS,XDC,V,N,T2900,2021,150,6,KRW",
        "KOR,S14,D62,_Z,S13PS,XDC,V,N,T2900,2021,3,6,KRW",
        "ESP,S14,LE,F63,S13PS,XDC,V,N,T2900,2021,999,6,EUR",
    ]
    lab.write("z.csv", oecd_table_29(*rows)).write("t29.tsv", entitlements(ES_S13PS={2021: 400})).write(
        "gdp.csv", gdp(ESP="EUR", KOR="KRW")
    )
    lab.make("marts.country_debt")
    assert lab.rows(
        "select country, pension_debt_pct_gdp, caveats like '%binds no other%' from marts.country_debt where basis = 'reported'"
    ) == [
        ("ESP", approx(400), False),
        ("KOR", approx(150), True),
    ]
    assert lab.value("select benefit_ratio from models.valuation_terms where country = 'KOR'") == approx(0.02)


def test_a_later_zero_from_the_oecd_does_not_displace_a_whole_year(lab):
    lab.write("t29.tsv", entitlements(ES_S13PS={2021: 400}, ES_S13PBX={2021: 40})).write("gdp.csv", gdp(ESP="EUR"))
    lab.write("z.csv", oecd_table_29("ESP,S14,LE,F63,S13PS,XDC,V,N,T2900,2022,0,6,EUR"))
    lab.make("marts.country_debt_latest", "marts.country_debt")
    assert lab.value("select pension_debt_pct_gdp from marts.country_debt_latest where basis = 'reported'") == approx(
        440
    )
    assert lab.rows("select scope from marts.country_debt where scope like '%not reported apart%'") == []
