import pandas as pd
import pytest
from pytest import approx

from tests.support import PLANS, sample

BIS = "from marts.replication where paper = 'bis_wp368'"


def test_on_the_ons_table_the_paper_s_figures_come_out(lab):
    lab.workspace.seed()
    lab.add("published/ons/nltuk198020213.xlsx").make("marts.replication")
    assert lab.row(
        f"select count(*), max(abs(computed - printed)) <= 0.35 {BIS} and paper_table = '2' and note like '%ONS%2007–09%'"
    ) == (60, True)
    assert lab.rows(f"select item {BIS} and status <> 'match' order by item") == [
        ("1% wage growth",),
        ("mortality improving",),
    ]
    factors = lab.rows(
        "select distinct real_yield, annuity_factor from marts.dc_replacement_rates where table_id = 'ons-gbr@2008'"
    )
    assert dict(factors) == approx({0.02: 17.60, 0.025: 16.71}, abs=0.02)


def test_a_stand_in_table_is_no_match(bundled):
    assert bundled.rows(
        f"select distinct status, note like '%stand-in%' {BIS} and measure in ('income', 'service cost')"
    ) == [("differs", True)]
    assert bundled.value(f"select count(computed) {BIS}") == 72


def test_annuity_factors_equal_those_that_ssa_prints(lab):
    name = "published/ssa/PerLifeTables_M_Hist_TR2020.csv"
    printed = pd.read_csv(sample(name), skiprows=4).query("Year == 2017 and x <= 100")["a(x)"]
    lab.add(name).settings("[bases.ssa]\nrate = 0.023").make("marts.annuity_factors")
    ours = lab.rows(
        "select annuity_due from marts.annuity_factors where (table_id, basis) = ('ssa-usa', 'ssa') and age <= 100 order by age"
    )
    assert [value for (value,) in ours] == approx(printed.tolist(), abs=0.00015)


def test_the_required_contribution_buys_the_target(bundled):
    gap = bundled.value("""
        select max(abs(income_pct_final_salary / 100 * required.contribution_rate / paid.contribution_rate - target_income))
        from marts.dc_replacement_rates as paid
        join marts.dc_required_contributions as required using (table_id, contribution_years, excess_return, real_yield)
    """)
    assert gap < 1e-12


def test_the_outlook_gives_the_paper_s_way_to_derive_assumptions(bundled):
    derived = bundled.row(
        "select distinct real_wage_growth, return_before_retirement from marts.service_costs where assumptions = 'outlook' and real_yield = 0.02"
    )
    assert derived == approx((0.75 * 0.015, 0.5 * (0.0275 + 0.014) + 0.5 * 0.02 - 0.005))


@pytest.mark.parametrize(("payment", "annuity"), [("advance", 1.5), ("arrears", 0.5), ("monthly", 1.5 - 11 / 24)])
def test_the_annuity_follows_the_settings(lab, payment, annuity):
    lab.write("table.csv", "table_id,sex,age,qx\nt,total,65,0.5\nt,total,66,1")
    lab.settings(f'[scheme_cost]\nreal_yields = [0]\nsurvivor_share = 0\npayment = "{payment}"').make(
        "marts.dc_replacement_rates"
    )
    assert lab.value("select distinct annuity_factor from marts.dc_replacement_rates where table_id = 't'") == approx(
        annuity
    )


def test_a_year_s_cost_is_split_as_in_ias_19_and_a_hedge_s_margin_is_shown(lab):
    rows = [
        "a,USA,2017-12-31,USD,1,5%,1,1,1",
        "a,USA,2019-12-31,USD,1000,5%,800,,",
        "a,USA,2020-12-31,USD,1100,4%,850,30,45",
    ]
    lab.write("plans.csv", "\n".join([f"{PLANS},normal_cost,contributions", *rows])).make(
        "marts.yearly_costs", "marts.hedge_margin_calls"
    )
    assert lab.row(
        "select year, service_cost, net_interest, remeasurement, total_cost from marts.yearly_costs"
    ) == approx((2020, 30, 10, 55, 95))
    assert lab.row(
        "select duration_added, margin_call from marts.hedge_margin_calls where rate_rise = 0.005"
    ) == approx((10, 42.5))


def test_the_contribution_rate_follows_a_country_s_dependency_ratio(lab):
    people = "country_code\tage\t2020\t2050\t2055\n250\t0-19\t9\t9\t9\n250\t20-64\t10\t10\t10\n250\t65+\t2\t3\tNA\n"
    lab.write(
        "own.csv",
        "series_id,country,period,value\npublic_pension_spending_pct_gdp,FRA,2019,9\npayroll_pct_gdp,FRA,2019,45",
    )
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).make("marts.payg_contribution_rates")
    assert dict(
        lab.rows("select year, contribution_rate from marts.payg_contribution_rates where country = 'FRA'")
    ) == approx({2020: 0.2, 2050: 0.3})
