"""Gaps and repeats in the Public Plans Database."""

HEADER = (
    "ppd_id,fy,fye,ActLiabilities_GASB,InvestmentReturnAssumption_GASB,MktAssets_net,expense_TotBenefits,"
    "TotalPensionLiability,BlendedDiscountRate,StateAbbrev"
)


def edition(*rows):
    return "\n".join([HEADER, *(f"{plan},{year},{year}-06-30,{cells}" for plan, year, cells in rows)])


def test_a_plan_with_no_rate_takes_its_last_for_three_years(lab):
    rates = {2009: "", 2010: "0.08", 2011: "0.07", 2012: "", 2014: "", 2015: ""}
    rows = [(1, year, f"{year - 2000},{rate},1") for year, rate in rates.items()]
    lab.write("ppd.csv", edition(*rows)).make("core.plans")
    assert lab.rows("select year, reported_rate, rate_is_assumed, caveats like '%earlier year%' from core.plans") == [
        (2009, None, False, None),
        (2010, 0.08, False, None),
        (2011, 0.07, False, None),
        (2012, 0.07, True, True),
        (2014, 0.07, True, True),
        (2015, None, False, None),
    ]


def test_a_carried_rate_belongs_to_the_same_measure_of_the_liability_where_it_can(lab):
    lab.write("ppd.csv", edition((1, 2014, "9,0.075,1"), (1, 2015, ",,1,,20,0.037"), (1, 2016, "9,,1")))
    assert lab.make("core.plans").value("select reported_rate from core.plans where year = 2016") == 0.075


def test_a_twin_stays_one_when_a_later_edition_revises_only_the_survivor(lab):
    before = [(1, 2015, "1000,0.08,900"), (2, 2015, "24000,0.08,18000")]
    lab.write("old.csv", edition(*before, (1, 2016, "25000,0.08,18000"), (2, 2016, "25000,0.08,18000")))
    lab.write("new.csv", edition((2, 2016, "26000,0.08,18000"), (2, 2017, "27000,0.08,19000"))).make(
        "marts.implicit_debt"
    )
    totals = "select year, covered_liability, covered_assets, plans_missing from marts.implicit_debt where basis = 'reported'"
    assert lab.rows(f"{totals} and year > 2015") == [(2016, 26e6, 18e6, 0), (2017, 27e6, 19e6, 0)]


def test_a_total_by_state_is_one_query(lab):
    rows = [
        (1, 2019, "9,0.07,1,,,,TX"),
        (1, 2020, "9,0.07,1"),
        (2, 2020, "5,0.07,2,,,,tx"),
        (3, 2020, "3,0.07,1,,,,CA"),
    ]
    assert lab.write("ppd.csv", edition(*rows)).make("marts.plan_revaluations").rows("""
        select state, sum(unfunded_liability) from marts.plan_revaluations
        where year = 2020 and basis = 'reported' and counted group by state order by state
    """) == [("CA", 2000), ("TX", 11_000)]
