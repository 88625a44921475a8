"""How today's curves, accounts, populations and life tables reach the marts."""

from math import exp

import pytest
from pytest import approx

from tests.by_hand.table_29 import entitlements, gdp
from tests.sources import un_files
from tests.sources.test_curves import CURVE, SERVICE, bank_of_england
from tests.sources.test_todays_statistics import oecd_table_29
from tests.support import PLANS, zipped

MART, NATIONAL = "marts.plan_revaluations", "marts.national_liabilities"


def test_plans_are_valued_on_the_annual_rate_and_the_quoted_one_is_kept(lab):
    kinds = {"USD": "semi-annual", "GBP": "continuous", "EUR": "", "CAD": "quarterly", "JPY": "monthly"}
    lab.write(
        "rates.csv",
        "kind,date,tenor_years,rate,currency,compounding\n"
        + "".join(f"swap,2020-12-31,30,6%,{c},{k}\n" for c, k in kinds.items()),
    )
    lab.write("plans.csv", PLANS + "".join(f"\n{code},USA,2020-12-31,{code},1,7%,0" for code in kinds))
    lab.write("flows.csv", "plan_id,valuation_date,year,payment\nGBP,2020-12-31,1,1").make(MART)
    assert dict(lab.rows(f"select plan_id, discount_rate from {MART} where basis = 'swap'")) == approx(
        {"USD": 0.0609, "GBP": exp(0.06) - 1, "EUR": 0.06, "CAD": 1.015**4 - 1, "JPY": 1.005**12 - 1}
    )
    assert lab.rows("select distinct rate from core.yield_curves") == [(0.06,)]


def test_a_curve_that_ends_at_25_years_serves_with_a_caveat_until_a_longer_one_is_loaded(lab):
    lab.write("ois.xlsx", bank_of_england("UK OIS spot curve")).write(
        "plans.csv", f"{PLANS}\na,GBR,2025-01-15,GBP,1,4%,0"
    )
    swap = f"select discount_rate, caveats like '%ends at 25 years%' from {MART} where basis = 'swap'"
    assert lab.make(MART).row(swap) == (approx(exp(0.0425) - 1), True)
    lab.write("rates.csv", "kind,currency,date,tenor_years,rate\nswap,GBP,2024-12-20,30,5%")
    assert lab.make(MART).row(swap) == (0.05, False)


def test_the_ecb_s_pooled_curve_serves_only_euro_countries_without_a_yield_of_their_own(lab):
    lab.write("ecb.csv", f"{SERVICE}{CURVE}.SR_10Y,B,U2,2024-12-31,2.5\nIRS.M.FR.L.L40.CI.0000.EUR.N.Z,M,FR,2024-12,3")
    lab.write("plans.csv", PLANS + "".join(f"\n{code},{code},2024-12-31,EUR,1,4%,0" for code in ("FRA", "DEU")))
    lab.settings('[bases.bonds]\nfollows = "government"\ntenor_years = 10').make(MART, "meta.sources")
    assert lab.rows(f"select plan_id, discount_rate, caveats like '%AAA%' from {MART} where basis = 'bonds'") == [
        ("DEU", approx(exp(0.025) - 1), True),
        ("FRA", 0.03, False),
    ]


Z1 = {
    "csv/l119b.csv": "date,FL344090045.Q,FL343073045.Q,FL344190045.Q\n2016:Q3,1,1,1\n2016:Q4,30,18,30\n2022:Q4,ND,ND,ND\n",
    "csv/l120b.csv": "date,FL224090045.Q,FL223073045.Q,FL224190043.Q\n1999:Q4,9,-2,20\n2016:Q4,56,19,57\n2022:Q4,90,30,90\n",
    "csv/b101.csv": "date,FL152000005.Q\n2016:Q4,5\n",
    "data_dictionary/l120b.txt": "FL224090045.Q\tTotal financial assets\tLine 1\n",
}


def test_the_federal_reserve_s_totals_become_plans_at_year_ends(lab):
    lab.write("z1.zip", zipped(**Z1)).write("gdp.csv", gdp(USA="USD")).settings(
        "[federal_reserve.federal_rates]\n2016 = 0.03"
    )
    lab.make("marts.country_debt", "meta.sources")
    assert lab.rows(
        "select plan_id, valuation_date::text, reported_liability, assets, reported_rate, family from core.plans"
    ) == [
        ("z1-federal", "2016-12-31", 30e6, 12e6, 0.03, "government_employees"),
        ("z1-state-local", "1999-12-31", 20e6, 22e6, None, "us_state_local"),
        ("z1-state-local", "2016-12-31", 57e6, 38e6, 0.04, "us_state_local"),
        ("z1-state-local", "2022-12-31", 90e6, 60e6, 0.05, "us_state_local"),
    ]
    debts = "select pension_debt_pct_gdp, scope, caveats from marts.country_debt where basis = 'reported' and year ="
    debt, scope, caveats = lab.row(f"{debts} 2016")
    assert (debt, "federal, state and local" in scope, "the government's own bonds" in caveats) == (
        approx(37),
        True,
        True,
    )
    assert (lab.row(f"{debts} 2022")[0], lab.warnings()) == (None, {})


def test_fred_dates_the_same_stocks_by_their_quarter_s_first_day_and_the_scope_names_the_one_sector(lab):
    lab.write("fred.csv", "observation_date,BOGZ1FL224190043Q,BOGZ1FL223073045Q\n2016-10-01,57,19\n2017-01-01,58,20")
    lab.write("gdp.csv", gdp(USA="USD")).make("marts.country_debt")
    assert lab.row(
        "select year, pension_debt_pct_gdp, scope like '%no federal ones%' from marts.country_debt where basis = 'reported'"
    ) == (2016, approx(19), True)


@pytest.mark.parametrize(
    ("years", "dataset"), [([2016] * 3, "fed_z1"), ([2017] * 3, "ppd"), ([2016, 2016, 2016, 2017], "fed_z1")]
)
def test_the_us_takes_the_dataset_that_reaches_later_and_on_a_tie_the_federal_reserve_s(lab, years, dataset):
    rows = "".join(f"{n + 1},{year},{year}-06-30,9,0.07,{n + 1}\n" for n, year in enumerate(years))
    lab.write("ppd.csv", "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net\n" + rows)
    lab.write("z1.csv", Z1["csv/l119b.csv"]).write(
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


FLAT = "[national]\ndiscount_rate = 0\nfinal_discount_rate = 0\nproductivity_growth = 0\n"
RESULTS = f"select base_year, population_source, accrued_pct_gdp from {NATIONAL} where discount_shift = 0"


def spending(lab, *years, settings=""):
    rows = "".join(f"\npublic_pension_spending_pct_gdp,ESP,{year},10" for year in years)
    return lab.write("spending.csv", "series_id,country,period,value" + rows).settings(FLAT + settings)


def test_any_year_can_be_a_base_year(lab):
    spending(lab, 2013, 2021, 2030).write("WPP2024_a.csv", un_files.population(range(2019, 2101), width=1))
    lab.write("WPP2022_a.csv", un_files.population(range(2010, 2101, 5))).settings(
        FLAT + "other_base_years = [2013]"
    ).make(NATIONAL)
    assert lab.rows(RESULTS) == [(2013, "wpp2022", approx(275)), (2021, "wpp2024", approx(275))]
    assert lab.rows(f"select distinct base_year from {NATIONAL} where note like '%interpolated%'") == [(2013,)]


def test_a_population_between_two_counts_lies_on_the_line_between_them(lab):
    def with_old(years, thousands):
        return un_files.population(years).replace(",x,75,5,1.0,1.0", f",x,75,5,{thousands},{thousands}")

    spending(lab, 2012).write("WPP2022_a.csv", with_old([2010], 1)).write(
        "WPP2022_b.csv", with_old(range(2015, 2101, 5), 6)
    )
    lab.make("marts.national_projections")
    ratio = lab.value(
        "select distinct dependency_ratio from marts.national_projections where year = 2012 and scenario = 'baseline'"
    )
    assert ratio == approx((3 + 1 + 0.4 * 5) / 8)


@pytest.mark.parametrize(
    "years", [[2021], range(1950, 2024), range(2024, 2101)], ids=["one year", "estimates", "projection"]
)
def test_loading_another_population_removes_no_result(lab, years):
    spending(lab, 2020, 2021).write("WPP2022_a.csv", un_files.population(range(2010, 2101, 5)))
    lab.write("WPP2024_a.csv", un_files.population(years)).make(NATIONAL, "marts.payg_contribution_rates")
    assert lab.rows(RESULTS) == [(2021, "wpp2022", approx(275))]
    assert lab.row("select min(year), max(year) from marts.payg_contribution_rates where country = 'ESP'") == (
        2020,
        2100,
    )


def test_eurostat_s_counts_are_joined_to_its_baseline_projection(lab):
    ages = {"Y_LT1": 1, **{f"Y{age}": int(age < 80) for age in range(1, 100)}}

    def table(key, codes, years, top):
        rows = [
            f"{code},{sex},{age},ES" + f"\t{n}" * len(years)
            for code in codes
            for sex in "MF"
            for age, n in (ages | {top: 0, "Y_GE65": 15}).items()
        ]
        return "\n".join([f"{key},sex,age,geo\\time\t" + "\t".join(map(str, years)), *rows])

    spending(lab, 2021).write("estat_demo_pjan.tsv", table("unit", ["NR"], range(2020, 2025), "Y_OPEN"))
    lab.write("estat_proj_23np.tsv", table("projection", ["BSL", "NMIGR"], range(2022, 2101), "Y_GE100")).make(NATIONAL)
    assert lab.rows(RESULTS) == [(2021, "eurostat-demo_pjan+proj_23np-bsl", approx(275))]
    assert lab.rows(
        "select year, min(source), sum(persons) from core.population where preferred and year in (2024, 2025) group by year order by year"
    ) == [
        (2024, "eurostat-demo_pjan", 160),
        (2025, "eurostat-proj_23np-bsl", 160),
    ]


def hmd(place, kind, values):
    rows = [f"{year} {age} {value} {value} {value}" for year, value in values.items() for age in range(101)]
    return "\n".join([f"{place}, {kind} (period 1x1)", "", "Year Age Female Male Total", *rows])


def test_deaths_over_exposures_give_a_life_table_where_no_rates_are_loaded(lab):
    lab.write("d.txt", hmd("Spain", "Deaths", {2019: 10, 2020: 20.5, 2021: 1})).write(
        "m.txt", hmd("Spain", "Death rates", {2019: 0.03})
    )
    lab.write("e.txt", hmd("Spain", "Exposure to risk", {2019: 1000, 2020: 1000, 2021: 0})).make("meta.sources")
    assert lab.rows(
        "select year, qx from core.mortality_rates where country = 'ESP' and sex = 'male' and age = 65"
    ) == [
        (2019, approx(1 - exp(-0.03))),
        (2020, approx(1 - exp(-0.0205))),
    ]
    assert lab.value("select sum(rows_superseded) from meta.sources") == 0


def test_a_plan_takes_the_table_nearest_its_valuation_year(lab):
    lab.write("m.txt", hmd("France", "Death rates", {2010: 2.0, 2020: 1.0}))
    lab.write("plans.csv", PLANS + "".join(f"\np,FRA,{year}-12-31,EUR,,0%," for year in (2003, 2012, 2030)))
    lab.write(
        "members.csv",
        "plan_id,valuation_date,status,age,pension"
        + "".join(f"\np,{year}-12-31,retired,99,1" for year in (2003, 2012, 2030)),
    )
    lab.settings("[benefits]\nindexation = 0\nsurvivor_share = 0").make("marts.longevity_stress")
    first, *others = lab.rows(
        "select table_id, table_year, liability from marts.longevity_stress where basis = 'reported'"
    )
    assert (first[:2], others) == (
        ("soa-fra", 2001),
        [
            ("hmd-fra-rates@2010", 2010, approx(0.5 + exp(-2) + exp(-4))),
            ("hmd-fra-rates", 2020, approx(0.5 + exp(-1) + exp(-2))),
        ],
    )


def test_finland_s_insured_lives_never_stand_for_its_population(lab):
    lab.write("plans.csv", f"{PLANS}\na,FIN,2012-12-31,EUR,1,4%,0\nb,FIN,2012-12-31,EUR,,4%,0")
    lab.write("members.csv", "plan_id,valuation_date,status,age,pension\nb,2012-12-31,retired,70,1")
    tables = "select table_id from marts.longevity_stress where basis = 'reported'"
    assert lab.make("marts.longevity_stress", "marts.annuity_factors").rows(tables) == [(None,), ("soa-fin",)]
    assert "insured lives" in lab.warnings()["members_have_a_population_table"]
    assert lab.value("select count(*) from marts.annuity_factors where country = 'FIN'") == 0
    assert (
        lab.write("m.txt", hmd("Finland", "Death rates", {1990: 0.1})).make("marts.longevity_stress").rows(tables)
        == [("hmd-fin-rates",)] * 2
    )


def test_a_month_s_average_yield_beats_the_quarter_s_and_the_year_s(lab):
    rows = ["A,2021,1", "Q,2021-Q4,2", "M,2021-12,3"]
    lab.write("oecd.csv", "SUBJECT,LOCATION,FREQUENCY,TIME,Value" + "".join(f"\nIRLT,AUS,{row}" for row in rows))
    assert lab.make("core.yield_curves").value("select rate from core.yield_curves") == 0.03


def test_a_table_29_that_is_mostly_funded_does_not_displace_the_federal_reserve(lab):
    rows = (
        f"USA,S14,LE,F63,{scheme},XDC,V,N,T2900,2021,{size},6,USD" for scheme, size in [("S13PBX", 1), ("S12PBI", 90)]
    )
    lab.write("z1.csv", Z1["csv/l119b.csv"]).write("t29.csv", oecd_table_29(*rows))
    assert lab.make("models.country_parts").value("select dataset from models.country_parts") == "fed_z1"


def test_the_federal_reserve_s_assets_never_mix_two_editions(lab):
    lab.write("z1.csv", Z1["csv/l120b.csv"])
    lab.write("fred.csv", "observation_date,BOGZ1FL224190043Q\n2016-10-01,76\n2024-10-01,99").make("core.plans")
    assert lab.rows("select year, reported_liability, assets from core.plans where year in (2016, 2024)") == [
        (2016, 57e6, 38e6),
        (2024, 99e6, None),
    ]


@pytest.mark.parametrize("later", [300, 0])
def test_a_partial_year_from_the_oecd_does_not_displace_a_whole_one(lab, later):
    lab.write("t29.tsv", entitlements(ES_S13PS={2021: 400}, ES_S13PBX={2021: 40})).write("gdp.csv", gdp(ESP="EUR"))
    lab.write("z.csv", oecd_table_29(f"ESP,S14,LE,F63,S13PS,XDC,V,N,T2900,2022,{later},6,EUR"))
    lab.make("marts.country_debt_latest", "marts.country_debt")
    assert lab.value("select pension_debt_pct_gdp from marts.country_debt_latest where basis = 'reported'") == approx(
        440
    )
    assert lab.rows("select scope from marts.country_debt where scope like '%not reported apart%'") == []


@pytest.mark.parametrize("years", [(2023, 2050, 2100), range(2020, 2076, 5)])
def test_a_newer_population_with_fewer_years_removes_no_row(lab, years):
    rates, preferred = "select * from marts.payg_contribution_rates", "select year from core.population where preferred"
    lab.write("WPP2022_a.csv", un_files.population(range(2010, 2101, 5)))
    lab.make("marts.payg_contribution_rates", "core.population")
    before = lab.rows(rates), set(lab.rows(preferred))
    lab.write("WPP2024_a.csv", un_files.population(years)).make("marts.payg_contribution_rates", "core.population")
    assert (lab.rows(rates), set(lab.rows(preferred)) & before[1]) == before
