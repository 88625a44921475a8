"""How publishers' figures reach the marts, and who wins where they overlap."""

from pytest import approx

from tests.support import PLANS

TABLE_29 = "freq,unit,penscheme,na_item,geo\\TIME_PERIOD\t2015\t2018\n" + "".join(
    f"A,MIO_NAC,{scheme},{item},SE\t{value}\t{value}\n"
    for scheme, item, value in [
        ("S1P", "F63_LE", 900),
        ("S13PS", "F63_LE", 700),
        ("S13PBX", "F63_LE", 100),
        ("S13PBX", "F63_LS", 5),
        ("S12PBI", "F63_LE", 1),
    ]
)
GDP = "unit,na_item,geo\\time\t2015\t2018\nCP_MNAC,B1GQ,SE\t400\t500\n"
FX = "Date,USD,SEK,\n" + "".join(
    f"2018-{month:02}-28,{1.25 if month == 12 else 1.03},{10 if month == 12 else 9},\n" for month in range(1, 13)
)
REVALUED = "from marts.plan_revaluations where basis = 'reported'"


def test_table_29_is_a_mart_and_the_government_s_schemes_become_plans(lab):
    lab.write("t29.tsv", TABLE_29).write("gdp.tsv", GDP).make("marts.pension_entitlements", "marts.implicit_debt")
    shares = lab.rows("select scheme, entitlements_pct_gdp from marts.pension_entitlements where year = 2018")
    assert dict(shares) == approx({"S1P": 180, "S13PS": 140, "S13PBX": 20, "S12PBI": 0.2})
    assert lab.rows(
        f"select plan_id, year, liability, discount_rate, rate_is_assumed, assets {REVALUED} order by all"
    ) == [
        ("esa29-swe-s12pbi", 2015, 1e6, 0.05, True, None),
        ("esa29-swe-s12pbi", 2018, 1e6, 0.04, True, None),
        ("esa29-swe-s13pbx", 2015, 1e8, 0.05, True, 0),
        ("esa29-swe-s13pbx", 2018, 1e8, 0.04, True, 0),
        ("esa29-swe-s13ps", 2015, 7e8, 0.05, True, 0),
        ("esa29-swe-s13ps", 2018, 7e8, 0.04, True, 0),
    ]


def test_a_round_s_rate_is_a_setting(lab):
    lab.write("t29.tsv", TABLE_29).settings("[entitlements.discount_rates]\n2018 = 0.03").make(
        "marts.plan_revaluations"
    )
    assert lab.rows(f"select distinct year, discount_rate {REVALUED} order by all") == [(2015, 0.05), (2018, 0.03)]


def test_liabilities_and_gdp_are_converted(lab):
    dollars = '"Country Code","Indicator Code","Indicator Name","2018"\nFRA,NY.GDP.MKTP.CD,GDP,1048.33333333333'
    plans = f"{PLANS}\nkronor,SWE,2018-12-31,SEK,50e6,4%,0\neuros,SWE,2018-12-31,EUR,5e6,4%,0\nfrench,FRA,2018-12-31,EUR,100,4%,0\nlate,SWE,2019-06-30,SEK,1,4%,0"
    lab.write("fx.csv", FX).write("gdp.tsv", GDP).write("wb.csv", dollars).write("plans.csv", plans).make(
        "marts.plan_revaluations"
    )
    assert {
        row[0]: row[1:]
        for row in lab.rows(f"select plan_id, liability_eur, liability_usd, liability_pct_gdp {REVALUED}")
    } == {
        "kronor": approx((5e6, 6.25e6, 10)),
        "euros": approx((5e6, 6.25e6, 10)),
        "french": approx((100, 125, 10)),
        "late": (None, None, None),
    }


def test_gdp_comes_from_the_user_then_eurostat_then_the_world_bank(lab):
    lab.write(
        "wb.csv", "Country Code,Indicator Code,Indicator Name,2014,2015,2018\nSWE,NY.GDP.MKTP.CN,GDP,1,1,1"
    ).write("gdp.tsv", GDP)
    lab.write("own.csv", "series_id,country,period,value,currency\ngdp,SWE,2018,7,SEK").make("core.country_statistics")
    assert lab.rows("select year, source_file from core.country_statistics") == [
        (2014, "wb.csv"),
        (2015, "gdp.tsv"),
        (2018, "own.csv"),
    ]


def test_a_government_yield_is_a_basis_of_its_own_and_serves_only_its_issuer(lab):
    lab.write("yields.tsv", "freq,int_rt,geo\\TIME_PERIOD\t2020\nA,MCBY,IT\t1.17\nA,MCBY,DE\t-0.51\n")
    lab.write("plans.csv", PLANS + "".join(f"\n{code},{code},2020-12-31,EUR,1,4%,0" for code in ("ITA", "DEU", "FRA")))
    lab.settings('[bases.bonds]\nfollows = "government"\ntenor_years = 10').make("marts.plan_revaluations")
    rates = "select plan_id, discount_rate from marts.plan_revaluations where basis ="
    assert dict(lab.rows(f"{rates} 'bonds'")) == {"ITA": 0.0117, "DEU": -0.0051, "FRA": None}
    assert set(dict(lab.rows(f"{rates} 'swap'")).values()) == {None}


def test_indicators_stand_beside_implicit_debt(lab):
    lab.workspace.seed()
    lab.write(
        "oecd.csv",
        "LOCATION,INDICATOR,SUBJECT,MEASURE,TIME,Value\nFRA,PENSIONEXP,PUB,PC_GDP,2008,12.4\nFRA,OLDAGEDEP,TOT,PC,2008,28.3",
    )
    assert lab.make("marts.country_pensions").row("""
        select public_pension_spending_pct_gdp, old_age_dependency_ratio, implicit_debt_swap_pct_gdp
        from marts.country_pensions where country = 'FRA'
    """) == approx((12.4, 0.283, 90.9), rel=1e-3)


def test_the_later_revision_of_a_population_is_preferred_and_a_copy_counts_once(lab):
    for path, persons in {"wpp2012/popM.txt": 1, "wpp2019/popM.txt": 2, "copy/wpp2019/popM.txt": 2}.items():
        lab.write(path, f"country_code\tage\t2010\n250\t0-4\t{persons}\n")
    assert lab.make("core.population").rows("select source, persons, preferred from core.population") == [
        ("wpp2012", 1000, False),
        ("wpp2019", 2000, True),
    ]
