import pytest
from pytest import approx

from tests.support import PLANS

MART = "marts.implicit_debt"
GDP = "series_id,country,period,value,currency,dataset\n" + "".join(
    f"gdp,USA,{year},1000,USD,\n" for year in (2018, 2019, 2020)
)
TOTALS = f"select year, plan_count, plans_missing, coverage, implicit_debt_pct_gdp from {MART} where basis = 'fixed_4_5' order by all"


def totals(lab, *rows):
    lab.write("gdp.csv", GDP).write("plans.csv", "\n".join([f"{PLANS},part_of,dataset", *rows]))
    return [approx(row) for row in lab.make(MART).rows(TOTALS)]


def plan(plan_id, day, liability, assets, part_of="", dataset="", currency="USD"):
    return f"{plan_id},USA,{day},{currency},{liability},4.5%,{assets},{part_of},{dataset}"


def test_a_surplus_offsets_a_deficit_and_explicit_debt_is_added(lab):
    lab.write("debt.csv", "series_id,country,period,value\nexplicit_debt_pct_gdp,USA,2020,60")
    assert totals(lab, plan("a", "2020-12-31", 300, 100), plan("b", "2020-06-30", 100, 150)) == [(2020, 2, 0, 1, 15)]
    assert lab.value(f"select total_debt_pct_gdp from {MART} where basis = 'fixed_4_5'") == approx(75)


def test_a_part_counts_once_and_never_stands_for_its_whole(lab):
    rows = [
        plan("all", "2019-12-31", 300, 100),
        *(plan("part", f"{year}-12-31", 100, 10, "all") for year in (2018, 2019, 2020)),
    ]
    assert totals(lab, *rows) == [(2018, 1, 1, 0.25, None), (2019, 1, 0, 1, 20), (2020, 1, 1, 0.25, None)]


def test_a_part_that_skips_a_year_is_not_missed_beside_its_whole(lab):
    rows = [plan("all", f"{year}-12-31", 300, 100) for year in (2018, 2020)]
    rows += [plan("part", "2019-12-31", 100, 10, "all")]
    assert totals(lab, *rows) == [(2018, 1, 0, 1, 20), (2019, 1, 1, 0.25, None), (2020, 1, 0, 1, 20)]


def test_a_part_is_matched_with_its_whole_only_in_its_own_dataset(lab):
    rows = [plan("all", "2018-12-31", 300, 100), plan("part", "2019-12-31", 100, 10, "all")]
    rows += [plan("all", "2019-12-31", 500, 100, dataset="other")]
    assert totals(lab, *rows) == [(2018, 1, 0, 1, 20), (2019, 1, 0, 1, 40), (2019, 1, 1, 0.25, None)]


def test_a_plan_valued_twice_in_a_year_counts_once(lab):
    assert totals(lab, plan("a", "2020-06-30", 300, 100), plan("a", "2020-12-31", 400, 100)) == [(2020, 1, 0, 1, 30)]


def test_datasets_are_not_added(lab):
    rows = [plan("a", "2020-12-31", 300, 100), plan("b", "2020-12-31", 400, 100, dataset="other")]
    assert totals(lab, *rows) == [(2020, 1, 0, 1, 20), (2020, 1, 0, 1, 30)]


def test_the_headline_needs_ninety_per_cent_of_liabilities(lab):
    rows = [
        plan("a", "2019-12-31", 90, 0),
        plan("b", "2019-12-31", 10, ""),
        plan("a", "2020-12-31", 89, 0),
        plan("b", "2020-12-31", 11, ""),
    ]
    assert totals(lab, *rows) == [(2019, 1, 1, 0.9, 9), (2020, 1, 1, 0.89, None)]


def test_a_plan_that_skips_a_year_is_missing_from_it(lab):
    rows = [plan("small", f"{year}-12-31", 10, 0) for year in (2018, 2019, 2020)]
    rows += [plan("large", f"{year}-12-31", 90, 0) for year in (2018, 2020)]
    assert totals(lab, *rows) == [(2018, 2, 0, 1, 10), (2019, 1, 1, 0.1, None), (2020, 2, 0, 1, 10)]


def test_gdp_in_another_currency_gives_no_ratio(lab):
    assert totals(lab, plan("a", "2020-12-31", 300, 100, currency="JPY")) == [(2020, 1, 0, 1, None)]
    assert "No GDP" in lab.value(f"select gap_reason from {MART} where basis = 'fixed_4_5'")


def test_a_dataset_s_own_gdp_wins(lab):
    lab.write("own.csv", "series_id,country,period,value,currency,dataset\ngdp,USA,2020,500,USD,other")
    rows = [plan("a", "2020-12-31", 100, 0), plan("b", "2020-12-31", 100, 0, dataset="other")]
    assert totals(lab, *rows) == [(2020, 1, 0, 1, 10), (2020, 1, 0, 1, 20)]


def test_one_plan_of_a_database_s_new_year_is_no_national_total(lab):
    header = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net\n"
    lab.write("old.csv", f"{header}1,2019,2019-06-30,0.5,0.045,0.1\n2,2019,2019-06-30,0.9,0.045,0.2")
    lab.write("new.csv", f"{header}1,2019,2019-06-30,0.1,0.045,0.1\n1,2020,2020-06-30,0.1,0.045,0.1")
    lab.write("gdp.csv", GDP).make(MART, "meta.sources")
    assert [approx(row) for row in lab.rows(TOTALS)] == [(2019, 2, 0, 1, 70), (2020, 1, 1, 0.1, None)]
    assert lab.value("select rows_superseded from meta.sources where source_file = 'old.csv'") == 1


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("deficit_coverage", {("user", 2020): None}),
        ("late_reporting", {("user", 2020): 36.3, ("user", 2021): None}),
        ("part_for_whole", {("user", 2020): 5.5, ("user", 2021): None}),
        ("id_in_two_datasets", {("a", 2018): 10, ("a", 2019): None, ("a", 2020): 10, ("b", 2019): 9}),
    ],
)
def test_a_total_that_would_mislead_is_withheld_with_its_reason(lab, case, expected):
    rows = (
        lab.add_case(case)
        .make(MART)
        .rows(f"select dataset, year, implicit_debt_pct_gdp, gap_reason from {MART} where basis = 'fixed_4_5'")
    )
    assert {(dataset, year): debt for dataset, year, debt, _ in rows} == approx(expected)
    assert all((debt is None) == (reason is not None) for _, _, debt, reason in rows)
    assert case != "deficit_coverage" or "could add 8.0% of GDP" in rows[0][-1]


@pytest.mark.parametrize(
    ("assets", "omitted", "headline"),
    [(1990, 10, 1), (1990, 11, None), (1950, 50, 5), (1951, 50, None), (2000, 9, 0)],
    ids=["1% of GDP", "above both", "the deficit", "above the deficit", "above the deficit but small"],
)
def test_a_headline_is_withheld_where_omitted_plans_exceed_both_it_and_one_per_cent_of_gdp(
    lab, assets, omitted, headline
):
    ((*_, found),) = [
        row.expected for row in totals(lab, plan("a", "2020-12-31", 2000, assets), plan("b", "2020-12-31", omitted, ""))
    ]
    assert found == approx(headline)


def test_a_total_adds_its_plans_bounds_and_the_omitted_liabilities_to_the_upper_one(lab):
    rows = "a,USA,2020-12-31,USD,1000,7%,600,55,us_state_local\nb,USA,2020-12-31,USD,500,4.5%,400,,us_state_local\nc,USA,2020-12-31,USD,30,4.5%,,,"
    lab.write("gdp.csv", GDP).write("plans.csv", f"{PLANS},annual_benefits,family\n{rows}").make(MART)
    *figures, scope, caveats = lab.row(f"""
        select implicit_debt_low_pct_gdp, implicit_debt_pct_gdp, implicit_debt_high_pct_gdp, omitted_liability_pct_gdp,
            covered_unfunded_liability, scope, caveats
        from {MART} where basis = 'fixed_4_5'
    """)
    moved, factor = 1349.81, 1.34981**0.2
    assert figures == approx(
        [(moved / factor - 500) / 10, (moved - 500) / 10, (moved * factor - 470) / 10, 3, moved - 500], abs=0.005
    )
    assert scope == "The plans of dataset user"
    assert caveats.split(" | ") == [
        "a: The duration is estimated from benefits over liability.",
        "b: No usable benefits are given, so the duration is that of similar plans.",
        "1 plan is left out, with liabilities of 3.00% of GDP. The high end of any range includes them.",
    ]


def test_a_total_has_no_range_if_one_plan_has_none(lab):
    rows = "a,USA,2020-12-31,USD,1000,7%,600,us_state_local\nb,USA,2020-12-31,USD,5,7%,4,"
    lab.write("gdp.csv", GDP).write("plans.csv", f"{PLANS},family\n{rows}").make(MART)
    assert lab.row(
        f"select count(implicit_debt_pct_gdp), count(implicit_debt_low_pct_gdp), count(implicit_debt_high_pct_gdp) from {MART}"
    ) == (3, 0, 0)


def test_a_final_row_closes_a_plan_until_it_reports_again(lab):
    rows = [f"open,USA,{year}-12-31,USD,100,4.5%,0," for year in range(2017, 2022)]
    rows += ["closed,USA,2018-12-31,USD,900,4.5%,0,yes", "closed,USA,2020-12-31,USD,900,4.5%,0,"]
    lab.write("plans.csv", "\n".join([f"{PLANS},final", *rows])).make(MART)
    assert lab.rows(f"select year from {MART} where basis = 'fixed_6' and plans_missing > 0") == [(2021,)]


def test_pensions_are_never_added_to_the_oecd_s_debt(lab):
    lab.write("oecd.csv", "LOCATION,INDICATOR,MEASURE,TIME,Value\nUSA,GGDEBT,PC_GDP,2020,160")
    totals(lab, plan("a", "2020-12-31", 300, 100))
    debt, total, concept, caveats = lab.row(
        f"select explicit_debt_pct_gdp, total_debt_pct_gdp, explicit_debt_concept, caveats from {MART} where basis = 'fixed_4_5'"
    )
    assert (debt, total, concept.startswith("OECD gross debt"), "not added" in caveats) == (160, None, True, True)


def test_many_caveats_are_cut_short_and_counted(lab):
    rows = "".join(f"\np{n},USA,2020-12-31,USD,{100 + n},4.5%,0,Note {n}." for n in range(25))
    lab.write("gdp.csv", GDP).write("plans.csv", f"{PLANS},note{rows}").make(MART)
    caveats = lab.value(f"select caveats from {MART} where basis = 'reported'").split(" | ")
    assert (caveats[0], len(caveats), caveats[-1]) == (
        "p24: Note 24.",
        21,
        "5 more caveats are in marts.plan_revaluations.",
    )
