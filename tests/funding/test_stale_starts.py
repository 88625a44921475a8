"""A projection from an old valuation is no finding about today."""

from datetime import date

from tests.by_hand.plan_inputs import csv, plan, row

THIS_YEAR = date.today().year
FIGURES = {"liability": 1000, "discount_rate": "7%", "assets": 900, "annual_benefits": 60, "normal_cost": 20}


def valuation(plan_id, years_ago, **columns):
    return plan(plan_id, f"{THIS_YEAR - years_ago}-06-30", **FIGURES | {"contributions": 40} | columns)


def test_a_stale_start_and_a_past_year_of_running_out_are_major_caveats(lab):
    plans = [
        valuation("recent", 8),
        valuation("old", 9),
        *(valuation("behind", 4), valuation("behind", 1, normal_cost=None)),
        *(valuation("just-behind", 3), valuation("just-behind", 1, normal_cost=None)),
        valuation("overtaken", 5, assets=30),
    ]
    lab.write("plans.csv", csv(plans)).make("marts.funding_risks")
    stale = lab.rows("select distinct plan_id from marts.funding_risks where start_is_stale order by all")
    assert stale == [("behind",), ("old",)]
    risks = {
        name: row(lab, "marts.funding_risks", plan_id=name, policy="current") for name in ("recent", "old", "overtaken")
    }
    assert risks["recent"]["main_caveats"] is None
    assert f"valuation of {THIS_YEAR - 9}, too old" in risks["old"]["main_caveats"]
    assert risks["overtaken"]["caveats"].startswith("It is projected to run out in")
