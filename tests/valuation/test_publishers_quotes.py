"""How publishers' and users' quotes and exchange rates reach a plan's valuation, on the default limits."""

from math import exp

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import warehouse
from tests.sources.test_curves import CURVE, SERVICE, bank_of_england
from tests.support import PLANS

MART = "marts.plan_revaluations"
COMPOUNDING = {"USD": "semi-annual", "GBP": "continuous", "EUR": "", "CAD": "quarterly", "JPY": "monthly"}
SWAPS = {
    "swaps/plans.csv": f"""
        {PLANS},dataset,discount_currency
        fresh,USA,2020-12-31,USD,1,7%,1,,
        day-31,USA,2021-02-01,USD,1,7%,1,,
        day-32,USA,2021-02-02,USD,1,7%,1,,
        own,USA,2020-12-31,USD,1,7%,1,study,
        abroad,GBR,2020-12-31,USD,1,7%,1,,GBP
    """,
    "swaps/rates.csv": """
        kind,currency,date,tenor_years,rate,dataset
        swap,USD,2020-12-29,30,1%,
        swap,USD,2020-12-30,30,2%,
        swap,USD,2021-01-01,30,3%,
        swap,USD,2020-12-31,10,4%,
        government,USD,2020-12-31,30,5%,
        government,GBP,2020-12-31,30,5%,
        swap,USD,2020-12-15,30,6%,study
    """,
}
COMPOUNDED = {
    "compounded/plans.csv": PLANS + "".join(f"\n{code},USA,2016-12-31,{code},1,7%,0" for code in COMPOUNDING),
    "compounded/flows.csv": "plan_id,valuation_date,year,payment\nGBP,2016-12-31,1,1",
    "compounded/rates.csv": "kind,date,tenor_years,rate,currency,compounding"
    + "".join(f"\nswap,2016-12-31,30,6%,{code},{kind}" for code, kind in COMPOUNDING.items()),
}
# The 30-year quote is too old for the later plan.
STERLING = {
    "sterling/plans.csv": f"{PLANS}\nearlier,GBR,2025-01-15,GBP,1,4%,0\nlater,GBR,2025-01-25,GBP,1,4%,0",
    "sterling/ois.xlsx": bank_of_england("UK OIS spot curve"),
    "sterling/rates.csv": "kind,currency,date,tenor_years,rate\nswap,GBP,2024-12-20,30,5%",
}
YIELDS = {
    "yields/plans.csv": PLANS
    + "".join(f"\n{code},{code},2020-12-31,EUR,1,4%,0" for code in ("ITA", "DEU", "FRA"))
    + "".join(f"\n{code},{code},2024-12-31,EUR,1,4%,0" for code in ("DEU", "FRA")),
    "yields/eurostat.tsv": "freq,int_rt,geo\\TIME_PERIOD\t2020\nA,MCBY,IT\t1.17\nA,MCBY,DE\t-0.51\n",
    "yields/ecb.csv": f"{SERVICE}{CURVE}.SR_10Y,B,U2,2024-12-31,2.5\nIRS.M.FR.L.L40.CI.0000.EUR.N.Z,M,FR,2024-12,3",
}
CONVERTED = {
    "converted/plans.csv": f"""
        {PLANS}
        kronor,SWE,2018-12-31,SEK,50e6,4%,0
        euros,SWE,2018-12-31,EUR,5e6,4%,0
        french,FRA,2018-12-31,EUR,100,4%,0
        late,SWE,2019-06-30,SEK,1,4%,0
    """,
    "converted/fx.csv": "Date,USD,SEK,\n"
    + "".join(
        f"2018-{month:02}-28,{1.25 if month == 12 else 1.03},{10 if month == 12 else 9},\n" for month in range(1, 13)
    ),
    "converted/gdp.tsv": "unit,na_item,geo\\time\t2015\t2018\nCP_MNAC,B1GQ,SE\t400\t500\n",
    "converted/wb.csv": '"Country Code","Indicator Code","Indicator Name","2018"\nFRA,NY.GDP.MKTP.CD,GDP,1048.33333333333',
}


@pytest.fixture(scope="module")
def valued(tmp_path_factory, cache):
    files = SWAPS | COMPOUNDED | STERLING | YIELDS | CONVERTED
    settings = '[bases.bonds]\nfollows = "government"\ntenor_years = 10'
    with warehouse(tmp_path_factory, cache, files, MART, "meta.sources", settings=settings) as lab:
        yield lab


def by_plan(lab, columns, basis, where):
    return dict(lab.rows(f"select plan_id, {columns} from {MART} where basis = '{basis}' and {where}"))


def test_the_swap_rate_is_the_latest_recent_30_year_swap_quote_in_the_plan_s_currency(valued):
    where = "currency = 'USD' and year >= 2020"
    rates = by_plan(valued, "discount_rate", "swap", where)
    assert rates == {"fresh": 0.02, "day-31": 0.03, "day-32": None, "own": 0.06, "abroad": None}
    assert "No 30-year GBP swap rate" in by_plan(valued, "gap_reason", "swap", where)["abroad"]


def test_plans_are_valued_on_the_annual_rate_and_the_quoted_one_is_kept(valued):
    assert by_plan(valued, "discount_rate", "swap", "year = 2016") == approx(
        {"USD": 0.0609, "GBP": exp(0.06) - 1, "EUR": 0.06, "CAD": 1.015**4 - 1, "JPY": 1.005**12 - 1}
    )
    assert valued.rows("select distinct rate from core.yield_curves where observation_date = '2016-12-31'") == [(0.06,)]


def test_a_curve_that_ends_at_25_years_serves_with_a_caveat_unless_a_longer_one_is_usable(valued):
    assert by_plan(valued, "(discount_rate, caveats like '%ends at 25 years%')", "swap", "year = 2025") == {
        "earlier": (0.05, False),
        "later": (approx(exp(0.0425) - 1), True),
    }


def test_a_government_yield_is_a_basis_of_its_own_and_serves_only_its_issuer(valued):
    where = "currency = 'EUR' and year = 2020"
    assert by_plan(valued, "discount_rate", "bonds", where) == {"ITA": 0.0117, "DEU": -0.0051, "FRA": None}
    assert set(by_plan(valued, "discount_rate", "swap", where).values()) == {None}


def test_the_ecb_s_pooled_curve_serves_only_euro_countries_without_a_yield_of_their_own(valued):
    assert by_plan(valued, "(discount_rate, caveats like '%AAA%')", "bonds", "year = 2024") == {
        "DEU": (approx(exp(0.025) - 1), True),
        "FRA": (0.03, False),
    }


def test_liabilities_and_gdp_are_converted(valued):
    assert by_plan(valued, "(liability_eur, liability_usd, liability_pct_gdp)", "reported", "year in (2018, 2019)") == {
        "kronor": approx((5e6, 6.25e6, 10)),
        "euros": approx((5e6, 6.25e6, 10)),
        "french": approx((100, 125, 10)),
        "late": (None, None, None),
    }
