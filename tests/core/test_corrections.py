"""A user's corrections to a publisher's rows."""

import pytest
from pytest import approx

from pension_warehouse.errors import PensionsError
from tests.by_hand.table_29 import entitlements, gdp, sensitivities
from tests.support import PLANS, Read, workbook

MART = "marts.plan_revaluations"
DATABASE = """
ppd_id,PlanName,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,TotalPensionLiability
1,Town,2019,2019-06-30,1000,0.07,800,
2,City,2019,2019-06-30,5000,0.045,,
1,Town,2020,2020-06-30,,0.07,800,1050
"""
KEY = "plan_id,year,reason"


def corrected(lab, columns, *rows):
    return (
        lab.write("ppd.csv", DATABASE)
        .write("gdp.csv", gdp(USA="USD"))
        .write("fix.csv", "\n".join([f"{KEY},{columns}", *rows]))
    )


def test_a_figure_is_replaced_an_empty_cell_changes_nothing_and_the_reason_reaches_the_headline(lab):
    corrected(lab, "unit,liability,assets", "ppd-2,2019,Annual report p. 7,millions,,3").make("marts.country_debt")
    assert lab.row("select reported_liability, assets from core.plans where plan_id = 'ppd-2'") == (5e6, 3e6)
    debt, caveats = lab.row(
        "select pension_debt_pct_gdp, caveats from marts.country_debt where year = 2019 and basis = 'reported'"
    )
    assert (debt, caveats.split(" | ")[-1], lab.warnings()) == (
        approx(2.2),
        "City: The user has corrected assets: Annual report p. 7.",
        {},
    )


def test_a_us_plan_s_net_figures_at_one_point_give_it_the_better_method(lab):
    columns = "unit,assets,net_liability_rate_down,net_liability_rate_up"
    corrected(lab, columns, "ppd-1,2019,GASB 67,thousands,900,235,-10").make(MART)
    moved = "select method, liability from marts.revalue_at({}) where plan_id = 'ppd-1' and year = 2019"
    assert [lab.row(moved.format(rate)) for rate in (0.06, 0.08)] == [
        ("sensitivity", approx(1135e3)),
        ("sensitivity", approx(890e3)),
    ]


def test_a_corrected_rate_is_no_longer_assumed(lab):
    corrected(lab, "discount_rate", "ppd-1,2020,Blended,6%").make("core.plans")
    rate, is_assumed, note = lab.row("select reported_rate, rate_is_assumed, note from core.plans where year = 2020")
    assert (rate, is_assumed, note) == (0.06, False, "The user has corrected discount_rate: Blended.")


def test_published_sensitivities_follow_a_corrected_liability(lab):
    lab.write("t29.tsv", entitlements(ES_S13PS={2021: 400})).write(
        "three.tsv", sensitivities(ES_S13PS={2021: (100, 120, 85)})
    )
    lab.write("fix.csv", f"{KEY},liability\nesa29-esp-s13ps,2021,Revised,500e6").make(MART)
    assert lab.value("select liability from marts.revalue_at(0.03)") == approx(600e6)


def test_an_excluded_plan_leaves_the_total_and_a_final_one_is_not_missed(lab):
    corrected(lab, "exclude,final", "ppd-2,2019,Counted under Town,true,").make("marts.implicit_debt")
    totals = "select implicit_debt_pct_gdp, plans_missing, caveats from marts.implicit_debt where basis = 'reported' and year = "
    assert lab.row(f"{totals} 2019") == (approx(0.2), 0, "City: A correction excludes it: Counted under Town.")
    corrected(lab, "exclude,final", "ppd-2,2019,Merged,,true").make("marts.implicit_debt")
    assert (lab.row(f"{totals} 2019")[:2], lab.row(f"{totals} 2020")[:2]) == ((None, 1), (approx(0.25), 0))


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("ppd-9,2019,Typo,9e5", 'line 2: no plan has the id "ppd-9"'),
        ("ppd-1,2009,Typo,9e5", "line 2: ppd-1 has no figures for 2009"),
        ("ppd-1,2019,A tenth,70000", "line 2, column assets: 70000 is far from the published figure"),
        ("ppd-2,2019,Very little,9000", "line 2, column assets: 9000 is far from the liability"),
    ],
)
def test_a_correction_that_matches_nothing_or_looks_misscaled_warns(lab, row, warning):
    assert warning in "".join(corrected(lab, "assets", row).make("core.plans").warnings().values())


@pytest.mark.parametrize(
    ("columns", "rows", "message"),
    [
        ("assets", ["ppd-1,2019,,5"], "line 2, column reason: the cell gives no value. Write why"),
        ("assets", ["ppd-1,2019,x,"], "line 2: the row changes nothing. Write a figure"),
        ("assets", ["ppd-1,2019,x,-5"], "line 2, column assets"),
        ("assets", ["ppd-1,last year,x,5"], "line 2, column year"),
        ("liability", ["ppd-1,2019,x,0"], "line 2, column liability"),
        ("discount_rate", ["ppd-1,2019,x,700%"], "line 2, column discount_rate"),
        ("exclude", ["ppd-1,2019,x,perhaps"], "line 2, column exclude"),
        ("assets,exclude", ["ppd-1,2019,x,5,true"], "line 2, column exclude"),
        (
            "assets,exclude",
            ["ppd-1,2019,x,,true", "ppd-1,2019,y,5,"],
            'line 3, column assets: "ppd-1" in 2019 is already excluded',
        ),
        ("assets", ["ppd-1,2019,x,5", "ppd-1,2019,y,6"], "line 3, column assets"),
        (
            "liability_rate_down,net_liability_rate_down",
            ["ppd-1,2019,x,1.1e6,3e5"],
            "line 2, column net_liability_rate_down",
        ),
        ("liability_rate_down", ["ppd-1,2019,x,9e5"], "line 2, column liability_rate_down: 900000 is not above"),
        ("liability_rate_up", ["ppd-1,2019,x,1.1e6"], "line 2, column liability_rate_up: 1100000 is not below"),
        (
            "liability_rate_down",
            ["ppd-1,2019,x,1135"],
            "line 2, column liability_rate_down: 1135 would double or halve",
        ),
        ("net_liability_rate_up", ["ppd-2,2019,x,5"], "line 2, column net_liability_rate_up: ppd-2 has no assets"),
        ("liability", ["ppd-1,2019,x,1100"], "line 2, column liability: 1100 is out of all proportion"),
        ("assets", ["ppd-2,2019,x,3000"], "line 2, column assets: 3000 is out of all proportion"),
        ("assets,unit", ["ppd-1,2019,x,8,millions"], "line 2, column assets: 8000000 is more than five times"),
        ("assets,currency", ["ppd-1,2019,x,9e5,EUR"], "line 2, column assets: the row is in EUR"),
        ("indexation", ["ppd-1,2019,x,2%"], "line 2, column indexation: indexation makes the rate"),
        ("asets", ["ppd-1,2019,x,5"], "line 1, column asets"),
    ],
)
def test_a_correction_that_makes_no_sense_is_refused_at_its_line(lab, columns, rows, message):
    assert corrected(lab, columns, *rows).refuses("core.plans").startswith(f"data/raw/fix.csv, {message}")


@pytest.mark.slow
def test_explain_shows_both_values_and_a_refusal_keeps_the_release(released):
    corrected(released, "assets,discount_rate", "ppd-1,2019,Restated,750000,6.5%").refresh()
    said = released.run("explain", "ppd-1", "--date", "2019").stdout
    shown = [
        "fix.csv, line 2",
        "Reason: Restated",
        "assets: published 800,000, corrected to 750,000",
        "published 7%, corrected to 6.5%",
    ]
    assert all(part in said for part in shown), said
    with pytest.raises(PensionsError, match="line 2"):
        corrected(released, "liability_rate_down", "ppd-1,2019,x,9e5").refresh()
    assert released.row(
        "select release, (select min(assets) from core.plans where plan_id = 'ppd-1') from meta.release"
    ) == (2, 750_000)


def test_other_files_with_a_year_and_a_reason_are_not_taken_for_corrections():
    plans = [[*PLANS.split(","), "year", "reason"], ["a", "USA", "2020-12-31", "USD", 1, "7%", 1, 2020, "x"]]
    read = Read(workbook(plans=plans, changes=[["year", "reason"], [2020, "First edition"]]), "book.xlsx")
    assert (len(read["plans"]), len(read["corrections"])) == (1, 0)


def test_a_publisher_s_slip_of_units_can_be_corrected_by_stating_the_unit(lab):
    corrected(lab, "unit,assets,exclude", "ppd-1,2019,Slip,units,800,", "ppd-2,2019,Needs no unit,,,true").make(
        "core.plans"
    )
    assert lab.value("select assets from core.plans where plan_id = 'ppd-1' and year = 2019") == 800


def test_a_plan_excluded_in_one_year_is_still_missed_in_the_next(lab):
    corrected(lab, "exclude", "ppd-2,2019,Garbled,true").make("marts.implicit_debt")
    assert lab.row(
        "select plans_missing, implicit_debt_pct_gdp from marts.implicit_debt where basis = 'reported' and year = 2020"
    ) == (1, None)
