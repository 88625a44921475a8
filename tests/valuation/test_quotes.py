import duckdb
import pytest
from pytest import approx

from tests.support import PLANS

MART = "marts.plan_revaluations"
RATES = "kind,currency,date,tenor_years,rate,dataset"


def test_the_fixed_duration_rule_worked_by_hand(lab):
    lab.write(
        "plans.csv",
        f"""
        {PLANS},duration,indexation,annual_benefits
        usual,USA,2020-12-31,USD,1000,8%,500,,,
        short,USA,2020-12-31,USD,1000,8%,,2,,
        real,USA,2020-12-31,USD,1000,2%,,,3%,
        payg,USA,2020-12-31,USD,,,0,,,10
        nothing,USA,2020-12-31,USD,0,8%,5,,,
        """,
    ).make(MART)
    assert dict(lab.rows(f"select plan_id, liability from {MART} where basis = 'fixed_6'")) == approx(
        {
            "usual": 1000 * (1.08 / 1.06) ** 15,
            "short": 1000 * 1.1664 / 1.1236,
            "real": 1000 * (1.0506 / 1.06) ** 15,
            "payg": 320 * (1.0357 / 1.06) ** 15,
            "nothing": 0,
        }
    )
    reported = (
        f"select method, liability, funding_ratio, unfunded_liability, gap_reason from {MART} where basis = 'reported'"
    )
    assert lab.row(f"{reported} and plan_id = 'usual'") == ("fixed_duration", 1000, 0.5, 500, None)
    assert lab.row(f"{reported} and plan_id = 'real'") == ("fixed_duration", 1000, None, None, None)
    assert lab.row(f"{reported} and plan_id = 'payg'") == (
        "benefit_multiple",
        None,
        None,
        None,
        "The plan reports no liability.",
    )
    assert lab.row(f"{reported} and plan_id = 'nothing'") == ("fixed_duration", 0, None, -5, None)


def test_settings_add_bases_and_change_the_rules(lab):
    lab.write("plans.csv", "plan_id,country,valuation_date,currency,annual_benefits\na,FRA,2020-12-31,EUR,10")
    lab.settings(
        "[revaluation]\ndefault_duration = 1\nbenefit_multiple = 20\nbenefit_multiple_rate = 0.1\n[bases.nil]\nrate = 0"
    )
    assert lab.make(MART).value(f"select liability from {MART} where basis = 'nil'") == approx(220)


def test_the_swap_rate_is_the_latest_recent_30_year_swap_quote_in_the_plan_s_currency(lab):
    lab.write(
        "plans.csv",
        f"""
        {PLANS},dataset,discount_currency
        fresh,USA,2020-12-31,USD,1,7%,1,,
        day-31,USA,2021-02-01,USD,1,7%,1,,
        day-32,USA,2021-02-02,USD,1,7%,1,,
        own,USA,2020-12-31,USD,1,7%,1,study,
        abroad,GBR,2020-12-31,USD,1,7%,1,,GBP
        """,
    ).write(
        "rates.csv",
        f"""
        {RATES}
        swap,USD,2020-12-29,30,1%,
        swap,USD,2020-12-30,30,2%,
        swap,USD,2021-01-01,30,3%,
        swap,USD,2020-12-31,10,4%,
        government,USD,2020-12-31,30,5%,
        government,GBP,2020-12-31,30,5%,
        swap,USD,2020-12-15,30,6%,study
        """,
    ).make(MART)
    rates = dict(lab.rows(f"select plan_id, discount_rate from {MART} where basis = 'swap'"))
    assert rates == {"fresh": 0.02, "day-31": 0.03, "day-32": None, "own": 0.06, "abroad": None}
    assert "No 30-year GBP swap rate" in lab.value(
        f"select gap_reason from {MART} where basis = 'swap' and plan_id = 'abroad'"
    )


def test_the_macro_values_at_any_rate(bundled):
    liability = bundled.value("select liability from marts.revalue_at(0.052) where plan_id = 'usa-state-local'")
    assert liability == approx(2110.8e9 * (1.08 / 1.052) ** 15)


def test_the_macro_refuses_per_cent(bundled):
    with pytest.raises(duckdb.Error, match=r"Write 5\.2% as 0\.052"):
        bundled.rows("select liability from marts.revalue_at(5.2)")
