"""A country in which everyone lives to 80, valued at no interest, and left out if its population has holes."""

import pytest
from pytest import approx

from tests.national.stationary import BANDS, population, spain

MART = "marts.national_liabilities"


def test_any_country_is_valued_at_its_latest_year_with_both_inputs_beside_table_29_and_a_reform(lab):
    spain(lab).write("t29.tsv", "unit,penscheme,na_item,geo\\time\t2015\t2018\nPC_GDP,S13PU,F63_LE,ES\t250\t300\n")
    flat = "[national]\ndiscount_rate = 0\nfinal_discount_rate = 0\nproductivity_growth = 0"
    lab.settings(f"{flat}\n[national.reforms.more]\ncontributions_pct_gdp = 11").make(MART, "marts.national_scenarios")
    row = lab.row(f"""
        select base_year, accrued_retired_pct_gdp, accrued_pct_gdp, closed_group_gross_pct_gdp,
            closed_group_net_pct_gdp + new_entrant_net_pct_gdp, table_29_pct_gdp
        from {MART} where discount_shift = 0
    """)
    assert row == approx((2015, 100, 275, 500, 0, 250), abs=1e-9)
    assert "assumed 5% nominal" in lab.value(f"select min(table_29_note) from {MART}")
    reform = "from marts.national_scenarios where (scenario, discount_shift) = ('more', 0)"
    assert lab.value(f"select change_from_baseline_pct_gdp {reform}") == approx(-170)


@pytest.mark.parametrize(
    ("women", "reason"),
    [
        (population(bands=BANDS[:9] + BANDS[10:]), "lacks some ages or one sex in 2015"),
        (population(bands=BANDS[:-1]), "lacks some ages or one sex in 2015"),
        (population(years=range(2010, 2021, 5)), "lacks some ages or one sex in 2025"),
    ],
    ids=["a band", "the oldest", "one sex's projection"],
)
def test_a_population_with_holes_leaves_its_country_out_with_a_reason(lab, women, reason):
    spain(lab, women).make(MART, "marts.national_coverage")
    assert lab.rows(f"from {MART}") == []
    assert reason in lab.value("select gap_reason from marts.national_coverage")
    assert reason in lab.warnings()["populations_are_whole"]


@pytest.mark.parametrize(
    ("years", "reason"),
    [(range(1990, 2051, 5), "ends in 2050"), ([1990, *range(2000, 2101, 5)], "lacks the year 1995")],
)
def test_a_short_or_broken_projection_leaves_the_stylised_result_and_says_why(lab, years, reason):
    lab.workspace.seed()
    lab.write("wpp2019/popM.txt", population(250, years)).write("wpp2019/popF.txt", population(250, years)).make(
        MART, "marts.national_coverage"
    )
    source, note = lab.row(f"select distinct population_source, note from {MART} where country = 'FRA'")
    assert (source, reason in note) == ("stylised", True)
