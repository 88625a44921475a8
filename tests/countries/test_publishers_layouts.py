"""Table 29 and the OECD's indicators, from the publishers' own layouts."""

from pytest import approx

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
        ("esa29-swe-s13ps", 2015, 7e8, 0.04, True, 0),
        ("esa29-swe-s13ps", 2018, 7e8, 0.04, True, 0),
    ]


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
