"""The settings that change how a plan is revalued: durations, families, multiples and real bases."""

from math import exp

from pytest import approx

from tests.by_hand.plan_inputs import bounds, moved
from tests.support import PLANS

MART = "marts.plan_revaluations"
FAMILY = f"{PLANS},annual_benefits,family"
DATABASE = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,expense_TotBenefits"
REAL = "[bases.real]\nreal_rate = 0.025"
RESULT = f"select method, liability, liability_low, liability_high from {MART} where basis = 'fixed_4_5'"


def test_a_default_duration_that_the_user_sets_wins_even_at_fifteen(lab):
    lab.write("plans.csv", f"{FAMILY}\na,USA,2020-12-31,USD,1000,7%,0,55,us_state_local")
    lab.settings("[revaluation]\ndefault_duration = 15").make(MART)
    assert lab.row(RESULT) == ("fixed_duration", approx(1000 * (1.07 / 1.045) ** 15), None, None)
    assert "default_duration" in lab.value(f"select caveats from {MART} where basis = 'fixed_6'")


def test_a_family_s_terms_are_settings(lab):
    lab.write("plans.csv", f"{FAMILY}\na,USA,2020-12-31,USD,1000,7%,0,55,us_state_local")
    lab.settings("[families.us_state_local]\nduration_scale = 25\nrange_width = 0.5").make(MART)
    liability = moved(1000, 0.07, 0.045, 25 * exp(-9.3 * 0.055), 6.4)
    assert lab.row(RESULT) == approx(("benefit_ratio", liability, *bounds(1000, liability, 0.5)))


def test_the_paper_s_dataset_keeps_its_rule_in_any_family(lab):
    lab.write("plans.csv", f"{FAMILY},dataset\na,USA,2020-12-31,USD,1000,7%,0,55,us_state_local,oecd_wp8").make(MART)
    assert lab.row(RESULT)[:2] == ("fixed_duration", approx(1000 * (1.07 / 1.045) ** 15))


def test_high_inflation_draws_a_caveat_on_a_nominal_basis_and_none_on_a_real_one(lab):
    lab.add_case("high_inflation").settings(REAL).make(MART)
    found = {
        row[0]: row[1:]
        for row in lab.rows(f"select basis, liability, coalesce(caveats, '') like '%inflation%' from {MART}")
    }
    assert (found["fixed_4_5"], found["real"], found["reported"]) == (
        (approx(7459, abs=0.5), True),
        (approx(1076, abs=0.5), False),
        (1000, False),
    )
    assert "kamu assumes inflation of up to 16%" in lab.warnings()["inflation_fits_the_basis"]
    assert "inflation" in lab.value("select caveats from marts.revalue_at(0.05)")


def test_a_real_basis_takes_each_plan_s_inflation_and_has_a_gap_without(lab):
    rows = (
        "a,USA,2020-12-31,USD,1000,7%,0,6.5%,\nb,USA,2020-12-31,USD,1000,3%,0,2%,3%\nc,USA,2020-12-31,USD,1000,7%,0,,"
    )
    lab.write("plans.csv", f"{PLANS},inflation,indexation\n{rows}").settings(REAL)
    lab.write("ppd.csv", f"{DATABASE},InflationAssumption_GASB\n1,2019,2019-06-30,1,0.07,0.8,-0.055,0.03").make(MART)
    assert lab.rows(f"select discount_rate, gap_reason from {MART} where basis = 'real' order by plan_id") == [
        (approx(1.025 * 1.065 - 1), None),
        (approx(1.025 * 1.02 - 1), None),
        (None, "The plan states no inflation, which a real basis needs."),
        (approx(1.025 * 1.03 - 1), None),
    ]
    assert "inflation_fits_the_basis" not in lab.warnings()


def test_settings_add_bases_and_change_the_rules(lab):
    lab.write("plans.csv", "plan_id,country,valuation_date,currency,annual_benefits\na,FRA,2020-12-31,EUR,10")
    lab.settings(
        "[revaluation]\ndefault_duration = 1\nbenefit_multiple = 20\nbenefit_multiple_rate = 0.1\n[bases.nil]\nrate = 0"
    )
    assert lab.make(MART).value(f"select liability from {MART} where basis = 'nil'") == approx(220)
