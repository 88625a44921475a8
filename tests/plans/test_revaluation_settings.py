"""The duration that follows from benefits, ranges, and real bases."""

from math import exp, log

import pytest
from pytest import approx

from tests.support import PLANS, Read

MART = "marts.plan_revaluations"
FAMILY = f"{PLANS},annual_benefits,family"
DATABASE = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,expense_TotBenefits"
RESULT = f"select method, liability, liability_low, liability_high from {MART} where basis = 'fixed_4_5'"


def moved(duration, decay, old=0.07, new=0.045):
    return 1000 * exp(duration * (((1 + old) / (1 + new)) ** decay - 1) / decay)


def with_range(liability, width):
    return [approx(liability * exp(side * width * abs(log(liability / 1000)))) for side in (0, -1, 1)]


def test_the_worked_example_of_a_us_plan(lab):
    lab.write("ppd.csv", f"{DATABASE}\n1,2019,2019-06-30,1,0.07,0.8,-0.055").make(MART)
    assert lab.value(f"select duration from {MART} where basis = 'reported'") == approx(11.752, abs=0.0005)
    assert lab.row(RESULT) == (
        "benefit_ratio",
        *(approx(1349.81 * 1.34981**side, abs=0.01) for side in (0, -0.11, 0.11)),
    )
    liability, low, high, paper = lab.row(
        "select liability, liability_low, liability_high, liability_fixed_duration from marts.revalue_at(0.03)"
    )
    assert [liability, low, high] == approx([1660.41, 1660.41 / 1.66041**0.11, 1660.41 * 1.66041**0.11], abs=0.01)
    assert paper == approx(1000 * (1.07 / 1.03) ** 15)


def test_each_family_s_duration_and_range(lab):
    cases = {
        "55,us_state_local": (19.6 * exp(-9.3 * 0.055), 6.4, 0.20),
        "5,us_state_local": (19.6 * exp(-9.3 * 0.01), 6.4, 0.20),
        "200,us_state_local": (19.6 * exp(-9.3 * 0.12), 6.4, 0.20),
        "1,us_state_local": (11.8, 6.4, 0.20),
        "251,us_state_local": (11.8, 6.4, 0.20),
        "40,government_employees": (29.8 * exp(-15.1 * 0.04), 8.9, 0.32),
        "100,government_employees": (29.8 * exp(-15.1 * 0.07), 8.9, 0.32),
        ",government_employees": (17.0, 8.9, 0.42),
        "30,Social security": (33.0 * exp(-15.6 * 0.03), 9.5, 0.20),
        ",social_security": (19.7, 9.5, 0.23),
    }
    rows = "".join(f"\n{n},USA,2020-12-31,USD,1000,7%,0,{cells}" for n, cells in enumerate(cases))
    assert lab.write("plans.csv", FAMILY + rows).make(MART).rows(f"{RESULT} order by plan_id") == [
        ("benefit_ratio", *with_range(moved(duration, decay), width)) for duration, decay, width in cases.values()
    ]


def test_a_range_widens_on_a_move_up_too(lab):
    lab.write("plans.csv", f"{FAMILY}\na,USA,2020-12-31,USD,1000,2%,0,,social_security").make(MART)
    assert lab.row(RESULT) == ("benefit_ratio", *with_range(moved(19.7, 9.5, old=0.02), 0.23))


def test_sensitivities_and_a_disclosed_duration_come_first_and_no_family_means_fifteen(lab):
    rows = {
        "a curved": "55,us_state_local,,1135,890",
        "b one side": "55,us_state_local,,1135,",
        "c one side alone": "55,,,1135,",
        "d disclosed": "55,us_state_local,10,,",
        "e no family": "55,,,,",
    }
    header = f"{FAMILY},duration,liability_rate_down,liability_rate_up"
    lab.write(
        "plans.csv", header + "".join(f"\n{name},USA,2020-12-31,USD,1000,7%,0,{row}" for name, row in rows.items())
    )
    curved, *others = lab.make(MART).rows(f"{RESULT} order by plan_id")
    implied = log(1.135) / log(1.07 / 1.06)
    assert curved == ("sensitivity", *with_range(curved[1], 0.03))
    assert others == [
        ("sensitivity", *with_range(moved(implied, 6.4), 0.06)),
        ("sensitivity", approx(1000 * (1.07 / 1.045) ** implied), None, None),
        ("fixed_duration", approx(1000 * (1.07 / 1.045) ** 10), None, None),
        ("fixed_duration", approx(1000 * (1.07 / 1.045) ** 15), None, None),
    ]


def test_payments_have_no_width_and_a_multiple_of_benefits_no_range(bundled):
    ranges = dict(bundled.rows(f"select method, liability_high / liability_low from {MART} where basis = 'fixed_6'"))
    assert (ranges["cash_flows"], ranges["members"], ranges["benefit_multiple"]) == (1, 1, None)


def test_a_default_duration_that_the_user_sets_wins_even_at_fifteen(lab):
    lab.write("plans.csv", f"{FAMILY}\na,USA,2020-12-31,USD,1000,7%,0,55,us_state_local")
    lab.settings("[revaluation]\ndefault_duration = 15").make(MART)
    assert lab.row(RESULT) == ("fixed_duration", approx(1000 * (1.07 / 1.045) ** 15), None, None)
    assert "default_duration" in lab.value(f"select caveats from {MART} where basis = 'fixed_6'")


def test_a_family_s_terms_are_settings(lab):
    lab.write("plans.csv", f"{FAMILY}\na,USA,2020-12-31,USD,1000,7%,0,55,us_state_local")
    lab.settings("[families.us_state_local]\nduration_scale = 25\nrange_width = 0.5").make(MART)
    assert lab.row(RESULT) == ("benefit_ratio", *with_range(moved(25 * exp(-9.3 * 0.055), 6.4), 0.5))


def test_the_paper_s_dataset_keeps_its_rule_in_any_family(lab):
    lab.write("plans.csv", f"{FAMILY},dataset\na,USA,2020-12-31,USD,1000,7%,0,55,us_state_local,oecd_wp8").make(MART)
    assert lab.row(RESULT)[:2] == ("fixed_duration", approx(1000 * (1.07 / 1.045) ** 15))


@pytest.mark.parametrize(("column", "cell"), [("family", "teachers"), ("final", "audited"), ("inflation", "CPI")])
def test_an_unusable_cell_in_a_lenient_column_warns_and_is_ignored(column, cell):
    read = Read(f"{PLANS},{column}\na,USA,2020-12-31,USD,1000,7%,0,{cell}")
    assert read["plans"][column].isna().all()
    assert [f'Line 2, column {column}: "{cell}"' in notice and "ignored" in notice for notice in read.notices] == [True]


@pytest.mark.parametrize("columns", ["inflation_rate,other", "families,finals", "state,State"])
def test_a_column_like_a_lenient_one_is_no_reason_to_refuse_a_file(columns):
    read = Read(f"{PLANS},{columns}\na,USA,2020-12-31,USD,1000,7%,0,1,2")
    assert (len(read["plans"]), len(read.notices)) == (1, 1)


REAL = "[bases.real]\nreal_rate = 0.025"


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
