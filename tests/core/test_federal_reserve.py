"""How the Federal Reserve's Financial Accounts become plans."""

from pytest import approx

from tests.by_hand.table_29 import gdp
from tests.support import zipped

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


def test_the_federal_reserve_s_assets_never_mix_two_editions(lab):
    lab.write("z1.csv", Z1["csv/l120b.csv"])
    lab.write("fred.csv", "observation_date,BOGZ1FL224190043Q\n2016-10-01,76\n2024-10-01,99").make("core.plans")
    assert lab.rows("select year, reported_liability, assets from core.plans where year in (2016, 2024)") == [
        (2016, 57e6, 38e6),
        (2024, 99e6, None),
    ]
