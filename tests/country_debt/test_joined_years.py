"""An estimate for today joins different publishers' years. GDP is 100 million, so a million is one per cent."""

from math import exp

import pytest

from tests.by_hand.plan_inputs import assert_figures, row, warehouse
from tests.by_hand.table_29 import entitlements, gdp, oecd_account

LATEST = "marts.country_debt_latest"
DATABASE = """
    ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net
    1,2017,2017-06-30,28000,0.045,20000
    1,2018,2018-06-30,30000,0.045,20000
"""


@pytest.fixture(scope="module")
def joined(tmp_path_factory, cache):
    files = {
        "oecd.csv": oecd_account(
            *(("USA", "USD", "S13PS", year, {"LE_F63": size}) for year, size in ((2018, 170), (2021, 200)))
        ),
        "t29.tsv": entitlements(RO_S13PS={2018: 280, 2021: 300}, RO_S13PBX={2018: 30}),
        "ppd.csv": DATABASE,
        "rates.csv": "kind,currency,date,tenor_years,rate\nswap,USD,2027-06-30,30,4.5%",
        "gdp.csv": gdp(2024, USA="USD", ROU="RON"),
    }
    settings = "[entitlements.country_rates.USA]\n2015 = 0.045"
    with warehouse(tmp_path_factory, cache, files, LATEST, "marts.country_debt", settings=settings) as lab:
        yield lab


def test_each_part_has_its_own_latest_year_and_the_range_of_its_own_age(joined):
    found = row(joined, LATEST, country="USA", basis="fixed_4_5")
    three_years, six_years = exp(0.15 * 3**0.5), exp(0.15 * 6**0.5)
    assert_figures(
        found,
        source_year=2018,
        social_security_year=2021,
        employees_year=2018,
        pension_debt_pct_gdp=200 + 10,
        pension_debt_low_pct_gdp=200 / three_years + 30 / six_years - 20,
        pension_debt_high_pct_gdp=200 * three_years + 30 * six_years - 20,
    )
    assert "the figures of 2021 for social security and 2018 for employees" in found["caveats"]
    assert "6 years old" in found["main_caveats"]


def test_any_rate_joins_them_alike(joined):
    joined.build._create_macros(frozenset({"marts.country_debt_at"}))
    columns = ("pension_debt_pct_gdp", "pension_debt_low_pct_gdp", "pension_debt_high_pct_gdp")
    at_6 = row(joined, LATEST, country="USA", basis="fixed_6")
    assert_figures(row(joined, "marts.country_debt_at(0.06)", country="USA"), **{name: at_6[name] for name in columns})


def test_a_part_that_is_too_old_does_not_cost_the_other_its_estimate(joined):
    found = row(joined, LATEST, country="USA", basis="swap")
    assert_figures(found, source_year=2021, pension_debt_pct_gdp=200, employees_pct_gdp=None)
    assert "they have one for 2018" in found["main_caveats"]


def test_table_29s_parts_still_come_from_one_year_and_the_yearly_mart_joins_nothing(joined):
    assert_figures(row(joined, LATEST, country="ROU", basis="reported"), source_year=2021, pension_debt_pct_gdp=300)
    assert_figures(
        row(joined, "marts.country_debt", country="USA", basis="reported", year=2021), pension_debt_pct_gdp=200
    )
