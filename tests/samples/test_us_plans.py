"""The 2018 Public Plans Database, with FRED's swap rate and the World Bank's GDP."""

import pytest
from pytest import approx

from tests.support import Lab

pytestmark = pytest.mark.slow

MART = "marts.plan_revaluations"


@pytest.fixture(scope="module")
def us(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("us"), cache)
    lab.workspace.seed()
    lab.add("published/ppd/2018-01-03_PPD_PlanLevel.xlsx", "published/fred/DSWP30.csv")
    lab.add("published/world_bank/API_NY.GDP.MKTP.CN_DS2_en_csv_v2_5358562.csv")
    yield lab.make("marts.implicit_debt", "meta.sources")
    lab.close()


def test_texas_teachers_2015_by_the_paper_s_rule(us):
    values = us.rows(
        f"select basis, liability_fixed_duration / 1e9 from {MART} where plan_id = 'ppd-108' and year = 2015"
    )
    assert dict(values) == approx(
        {
            "reported": 163.9,
            "swap": 163.887 * (1.08 / (1 + 0.0267 / 2) ** 2) ** 15,
            "fixed_4_5": 268.6,
            "fixed_6": 216.9,
        },
        abs=0.05,
    )


def test_every_row_is_valued_or_accounted_for(us):
    valued = f"from {MART} where dataset = 'ppd' and basis = 'fixed_6' and liability is not null"
    assert us.value(f"select count(*) {valued}") >= 2565
    assert us.value(f"select count(*) {valued} and assets is null and caveats not like '%earlier year%'") == 43
    assert us.value("select rows_loaded + rows_rejected from meta.sources where format = 'ppd'") == 2720


def test_chicago_and_california_have_the_right_rates(us):
    reported = f"select liability / 1e9, discount_rate, rate_is_assumed from {MART} where basis = 'reported'"
    assert us.row(f"{reported} and plan_id = 'ppd-145' and year = 2015") == (approx(23.4, abs=0.05), 0.0373, False)
    assert us.row(f"{reported} and plan_id = 'ppd-9' and year = 2016")[1:] == (0.075, True)


def test_a_merged_plan_counts_once(us):
    twins = us.rows("select plan_id, twin_of, counted from core.plans where twin_of is not null and year > 2010")
    assert twins == [("ppd-55", "ppd-56", False)] * 2
    assert "no_twins" in us.warnings()


def test_debt_rises_in_2015_as_seven_plans_keep_their_last_rate(us):
    assert (
        us.value("select count(*) from core.plans where year = 2015 and caveats like '%earlier year%' and counted") == 7
    )
    debts = (
        "select implicit_debt_pct_gdp from marts.implicit_debt where dataset = 'ppd' and basis = 'fixed_4_5' and year ="
    )
    assert us.value(f"{debts} 2015") > us.value(f"{debts} 2014")


def test_colorado_s_assets_of_2005_count_once(us):
    assets = us.value("select sum(assets) from core.plans where plan_id in ('ppd-14', 'ppd-15') and year = 2005")
    assert assets == approx(31.957e9, rel=1e-4)


def test_2011_has_too_few_swap_quotes_for_a_total(us):
    swap = "select plan_count, implicit_debt_pct_gdp from marts.implicit_debt where dataset = 'ppd' and basis = 'swap'"
    assert us.row(f"{swap} and year = 2011") == (33, None)
    assert us.row(f"{swap} and year = 2012")[1] > 0


@pytest.mark.parametrize("mart", [MART, "marts.implicit_debt"])
def test_the_bundled_results_do_not_move(us, bundled, mart):
    sql = f"select * from {mart} where dataset = 'oecd_wp8' order by all"
    assert us.rows(sql) == bundled.rows(sql)
