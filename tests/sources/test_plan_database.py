import json
from datetime import date

import pandas as pd
import pytest

from tests.support import Read

HEADER = (
    "ppd_id,PlanName,fy,fye,ActValDate_GASBAssumptions,TotalPensionLiability,BlendedDiscountRate,"
    "ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,NetPosition,expense_TotBenefits,TierID\n"
)


@pytest.mark.parametrize(
    ("figures", "liability", "rate", "assumed"),
    [
        ("900,0.04,600,0.075", 900_000, 0.04, False),
        ("900,,600,0.079999998", 600_000, 0.08, False),
        (",0.04,600,0.075", 600_000, 0.075, False),
        ("900,,,0.075", 900_000, 0.075, True),
    ],
)
def test_each_liability_goes_with_its_own_rate(figures, liability, rate, assumed):
    plan = Read(f"{HEADER}7,Town,2015,2015-06-30,,{figures},500,,-40,0").one("plans")
    assert (plan.plan_id, plan.reported_liability, plan.reported_rate) == ("ppd-7", liability, rate)
    assert (plan.rate_is_assumed, plan.annual_benefits) == (assumed, 40_000)


def test_assets_fall_back_on_the_net_position_and_are_otherwise_unknown():
    rows = "".join(
        f"{n},Town,2015,2015-06-30,,,,600,0.07,{a},,0\n" for n, a in enumerate(["5,4", "0,4", ",4", "0,"], 1)
    )
    assets = Read(HEADER + rows)["plans"].assets
    assert assets[:3].tolist() == [5000, 4000, 4000]
    assert pd.isna(assets[3])


@pytest.mark.parametrize("dates", ["1-Jun-15,", "01jun2015,", "06/01/2015,", "2015-06-01,junk", ",2015-06-01"])
def test_every_edition_s_dates_are_read(dates):
    assert Read(f"{HEADER}7,Town,2015,{dates},,,600,0.07,5,,,0").one("plans").valuation_date == date(2015, 6, 1)


def test_unusable_rows_are_set_aside_with_their_lines():
    rows = ["1,Caf\xe9,2015,2015-06-30,,,,600,0.07,5,,,0", "2,Empty,2015,,,,,,,,,,0", ",,,,,,,600,,5,,,"]
    rows += ["3,Tier,2015,2015-06-30,,,,600,0.07,5,,,2", "4,Typo,2015,2015-06-30,,,,six,0.07,5,,,0"]
    read = Read((HEADER + "\n".join(rows)).encode("cp1252"))
    assert read["plans"].plan_name.tolist() == ["Café"]
    reasons = dict(read["rejections"][["line", "reason"]].values)
    assert sorted(read["rejections"].query("is_wrong").line) == [4, 6]
    assert sorted(reasons) == [3, 4, 5, 6]
    assert all(word in reasons[line] for line, word in {3: "placeholder", 4: "split", 5: "tier", 6: '"six"'}.items())


def test_the_api_s_json():
    record = {
        "ppd_id": "7",
        "fy": "2015",
        "fye": "2015-06-30",
        "ActLiabilities_GASB": "600.125",
        "InvestmentReturnAssumption_GASB": "0.07",
    }
    plan = Read(json.dumps([{"status": "OK", "recordcount": 1}, record])).one("plans")
    assert (plan.reported_liability, plan.reported_rate) == (600_125, 0.07)
