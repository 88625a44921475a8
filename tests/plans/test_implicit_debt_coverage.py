"""Which plans a dataset's total counts or misses in each year, and what it says of them."""

from csv import DictReader

import pytest
from pytest import approx

from tests.by_hand.plan_inputs import csv, plan, row, rows, series, warehouse
from tests.support import CASES

MART = "marts.implicit_debt"
YEARS = (2018, 2019, 2020)
GDP = csv(series("gdp", "USA", dict.fromkeys(YEARS, 1000), currency="USD"))
TOTALS = (
    f"select year, plan_count, plans_missing, coverage, implicit_debt_pct_gdp from {MART} where basis = 'fixed_4_5'"
)


def valued(name, year, liability, assets, day="12-31", **columns):
    return plan(name, f"{year}-{day}", **{"liability": liability, "discount_rate": 0.045, "assets": assets, **columns})


# By dataset: its plans, and its rows of TOTALS.
DATASETS = {
    "a part counts once and never stands for its whole": (
        [valued("state", 2019, 300, 100), *(valued("city", year, 100, 10, part_of="state") for year in YEARS)],
        [(2018, 1, 1, 0.25, None), (2019, 1, 0, 1, 20), (2020, 1, 1, 0.25, None)],
    ),
    "a part that skips a year is not missed beside its whole": (
        [valued("land", 2018, 300, 100), valued("town", 2019, 100, 10, part_of="land"), valued("land", 2020, 300, 100)],
        [(2018, 1, 0, 1, 20), (2019, 1, 1, 0.25, None), (2020, 1, 0, 1, 20)],
    ),
    "a part is matched with its whole only in its own dataset": (
        [valued("county", 2018, 300, 100), valued("ward", 2019, 100, 10, part_of="county")],
        [(2018, 1, 0, 1, 20), (2019, 1, 1, 0.25, None)],
    ),
    "another dataset is never added": ([valued("county", 2019, 500, 100)], [(2019, 1, 0, 1, 40)]),
    "a plan valued twice in a year counts once": (
        [valued("twice", 2020, 300, 100, "06-30"), valued("twice", 2020, 400, 100)],
        [(2020, 1, 0, 1, 30)],
    ),
    "plans with different year ends are added": (
        [valued("deficit", 2020, 300, 100), valued("surplus", 2020, 100, 150, "06-30")],
        [(2020, 2, 0, 1, 15)],
    ),
    "the headline needs ninety per cent of liabilities": (
        [
            valued("known", 2019, 90, 0),
            valued("unknown", 2019, 10, None),
            valued("known", 2020, 89, 0),
            valued("unknown", 2020, 11, None),
        ],
        [(2019, 1, 1, 0.9, 9), (2020, 1, 1, 0.89, None)],
    ),
    "a plan that skips a year is missing from it": (
        [*(valued("small", year, 10, 0) for year in YEARS), valued("large", 2018, 90, 0), valued("large", 2020, 90, 0)],
        [(2018, 2, 0, 1, 10), (2019, 1, 1, 0.1, None), (2020, 2, 0, 1, 10)],
    ),
    "own gdp wins": ([valued("halved", 2020, 100, 0)], [(2020, 1, 0, 1, 20)]),
    "gdp in another currency gives no ratio": (
        [valued("yen", 2020, 300, 100, currency="JPY")],
        [(2020, 1, 0, 1, None)],
    ),
}
OTHER_DATASETS = {
    "user": [
        valued("a", 2020, 1000, 600, discount_rate=0.07, annual_benefits=55, family="us_state_local"),
        valued("b", 2020, 500, 400, family="us_state_local"),
        valued("c", 2020, 30, None),
    ],
    "no range": [
        valued("with", 2020, 1000, 600, discount_rate=0.07, family="us_state_local"),
        valued("without", 2020, 5, 4, discount_rate=0.07),
    ],
    "closing": [
        *(valued("open", year, 100, 0) for year in range(2017, 2022)),
        valued("closed", 2018, 900, 0, final="yes"),
        valued("closed", 2020, 900, 0),
    ],
    "notes": [valued(f"p{n}", 2020, 100 + n, 0, note=f"Note {n}.") for n in range(25)],
}
# By folder of tests/cases: the debt of each dataset and year.
MISLEADING = {
    "deficit_coverage": {("user", 2020): None},
    "late_reporting": {("user", 2020): 36.3, ("user", 2021): None},
    "part_for_whole": {("user", 2020): 5.5, ("user", 2021): None},
    "id_in_two_datasets": {("a", 2018): 10, ("a", 2019): None, ("a", 2020): 10, ("b", 2019): 9},
}


def files_of(case):
    """Its names start with the case's own, so that all the cases can share one build."""
    plans, gdp = (list(DictReader((CASES / case / name).read_text().splitlines())) for name in ("plans.csv", "gdp.csv"))
    plans = [{"dataset": "user"} | each for each in plans]
    names = ("dataset", "plan_id", "part_of")
    plans = [each | {name: f"{case} {each[name]}" for name in names if each.get(name)} for each in plans]
    own_gdp = [each | {"dataset": dataset} for dataset in sorted({each["dataset"] for each in plans}) for each in gdp]
    return {f"{case}/plans.csv": csv(plans), f"{case}/gdp.csv": csv(own_gdp)}


@pytest.fixture(scope="module")
def totals(tmp_path_factory, cache):
    datasets = {name: plans for name, (plans, _) in DATASETS.items()} | OTHER_DATASETS
    files = {
        "plans.csv": csv(each | {"dataset": name} for name, plans in datasets.items() for each in plans),
        "gdp.csv": GDP,
        "own.csv": csv(series("gdp", "USA", {2020: 500}, currency="USD", dataset="own gdp wins")),
    }
    for case in MISLEADING:
        files |= files_of(case)
    with warehouse(tmp_path_factory, cache, files, MART) as lab:
        yield lab


@pytest.mark.parametrize("dataset", DATASETS)
def test_the_plans_counted_and_missed_in_each_year(totals, dataset):
    _, expected = DATASETS[dataset]
    assert totals.rows(f"{TOTALS} and dataset = '{dataset}' order by year") == [approx(each) for each in expected]


def test_a_total_with_no_gdp_in_its_currency_says_so(totals):
    assert "No GDP" in row(totals, MART, currency="JPY", basis="fixed_4_5")["gap_reason"]


def test_a_total_adds_its_plans_bounds_and_the_omitted_liabilities_to_the_upper_one(totals):
    *figures, scope, caveats = totals.row(f"""
        select implicit_debt_low_pct_gdp, implicit_debt_pct_gdp, implicit_debt_high_pct_gdp, omitted_liability_pct_gdp,
            covered_unfunded_liability, scope, caveats
        from {MART} where dataset = 'user' and basis = 'fixed_4_5'
    """)
    moved, factor = 1349.81, 1.34981**0.2
    assert figures == approx(
        [(moved / factor - 500) / 10, (moved - 500) / 10, (moved * factor - 470) / 10, 3, moved - 500], abs=0.005
    )
    assert scope == "The plans of dataset user"
    assert caveats.split(" | ") == [
        "a: The duration is estimated from benefits over liability.",
        "b: No usable benefits are given, so the duration is that of similar plans.",
        "The total leaves out 1 plan, with liabilities of 3.00% of GDP. The high end of any range includes them.",
    ]


def test_a_total_has_no_range_if_one_plan_has_none(totals):
    counts = "count(implicit_debt_pct_gdp), count(implicit_debt_low_pct_gdp), count(implicit_debt_high_pct_gdp)"
    assert totals.row(f"select {counts} from {MART} where dataset = 'no range'") == (3, 0, 0)


def test_a_final_row_closes_a_plan_until_it_reports_again(totals):
    found = rows(totals, MART, dataset="closing", basis="fixed_6")
    assert [each["year"] for each in found if each["plans_missing"]] == [2021]


def test_many_caveats_are_cut_short_and_counted(totals):
    caveats = row(totals, MART, dataset="notes", basis="reported")["caveats"].split(" | ")
    assert (caveats[0], len(caveats), caveats[-1]) == (
        "p24: A note on the plan: Note 24.",
        21,
        "See marts.plan_revaluations for 5 more caveats.",
    )


def test_pensions_are_never_added_to_the_oecd_s_debt(lab):
    lab.write("oecd.csv", "LOCATION,INDICATOR,MEASURE,TIME,Value\nUSA,GGDEBT,PC_GDP,2020,160")
    lab.write("gdp.csv", GDP).write("plans.csv", csv([valued("a", 2020, 300, 100)])).make(MART)
    debt, total, concept, caveats = lab.row(
        f"select explicit_debt_pct_gdp, total_debt_pct_gdp, explicit_debt_concept, caveats from {MART} where basis = 'fixed_4_5'"
    )
    assert (debt, total, concept.startswith("OECD gross debt"), "not added" in caveats) == (160, None, True, True)


def test_one_plan_of_a_database_s_new_year_is_no_national_total(lab):
    header = "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net\n"
    lab.write("old.csv", f"{header}1,2019,2019-06-30,0.5,0.045,0.1\n2,2019,2019-06-30,0.9,0.045,0.2")
    lab.write("new.csv", f"{header}1,2019,2019-06-30,0.1,0.045,0.1\n1,2020,2020-06-30,0.1,0.045,0.1")
    lab.write("gdp.csv", GDP).make(MART, "meta.sources")
    assert [approx(each) for each in lab.rows(f"{TOTALS} order by year")] == [
        (2019, 2, 0, 1, 70),
        (2020, 1, 1, 0.1, None),
    ]
    assert lab.value("select rows_superseded from meta.sources where source_file = 'old.csv'") == 1


@pytest.mark.parametrize("case", MISLEADING)
def test_a_total_that_would_mislead_is_withheld_with_its_reason(totals, case):
    found = [each for each in rows(totals, MART, basis="fixed_4_5") if each["dataset"].startswith(case)]
    debts = {(each["dataset"].split()[1], each["year"]): each["implicit_debt_pct_gdp"] for each in found}
    assert debts == approx(MISLEADING[case])
    assert all((each["implicit_debt_pct_gdp"] is None) == (each["gap_reason"] is not None) for each in found)
    assert case != "deficit_coverage" or "could add 8.0% of GDP" in found[0]["gap_reason"]
