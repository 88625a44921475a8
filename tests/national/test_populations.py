"""Which population a national model takes, and how it is read between counts."""

import pytest
from pytest import approx

from tests.sources import un_files

NATIONAL = "marts.national_liabilities"
FLAT = "[national]\ndiscount_rate = 0\nfinal_discount_rate = 0\nproductivity_growth = 0\n"
RESULTS = f"select base_year, population_source, accrued_pct_gdp from {NATIONAL} where discount_shift = 0"


def spending(lab, *years, settings=""):
    rows = "".join(f"\npublic_pension_spending_pct_gdp,ESP,{year},10" for year in years)
    return lab.write("spending.csv", "series_id,country,period,value" + rows).settings(FLAT + settings)


def test_any_year_can_be_a_base_year(lab):
    spending(lab, 2013, 2021, 2030).write("WPP2024_a.csv", un_files.population(range(2019, 2101), width=1))
    lab.write("WPP2022_a.csv", un_files.population(range(2010, 2101, 5))).settings(
        FLAT + "other_base_years = [2013]"
    ).make(NATIONAL)
    assert lab.rows(RESULTS) == [(2013, "wpp2022", approx(275)), (2021, "wpp2024", approx(275))]
    assert lab.rows(f"select distinct base_year from {NATIONAL} where note like '%interpolated%'") == [(2013,)]


def test_a_population_between_two_counts_lies_on_the_line_between_them(lab):
    def with_old(years, thousands):
        return un_files.population(years).replace(",x,75,5,1.0,1.0", f",x,75,5,{thousands},{thousands}")

    spending(lab, 2012).write("WPP2022_a.csv", with_old([2010], 1)).write(
        "WPP2022_b.csv", with_old(range(2015, 2101, 5), 6)
    )
    lab.make("marts.national_projections")
    ratio = lab.value(
        "select distinct dependency_ratio from marts.national_projections where year = 2012 and scenario = 'baseline'"
    )
    assert ratio == approx((3 + 1 + 0.4 * 5) / 8)


@pytest.mark.parametrize(
    "years", [[2021], range(1950, 2024), range(2024, 2101)], ids=["one year", "estimates", "projection"]
)
def test_loading_another_population_removes_no_result(lab, years):
    spending(lab, 2020, 2021).write("WPP2022_a.csv", un_files.population(range(2010, 2101, 5)))
    lab.write("WPP2024_a.csv", un_files.population(years)).make(NATIONAL, "marts.payg_contribution_rates")
    assert lab.rows(RESULTS) == [(2021, "wpp2022", approx(275))]
    assert lab.row("select min(year), max(year) from marts.payg_contribution_rates where country = 'ESP'") == (
        2020,
        2100,
    )


def test_eurostat_s_counts_are_joined_to_its_baseline_projection(lab):
    ages = {"Y_LT1": 1, **{f"Y{age}": int(age < 80) for age in range(1, 100)}}

    def table(key, codes, years, top):
        rows = [
            f"{code},{sex},{age},ES" + f"\t{n}" * len(years)
            for code in codes
            for sex in "MF"
            for age, n in (ages | {top: 0, "Y_GE65": 15}).items()
        ]
        return "\n".join([f"{key},sex,age,geo\\time\t" + "\t".join(map(str, years)), *rows])

    spending(lab, 2021).write("estat_demo_pjan.tsv", table("unit", ["NR"], range(2020, 2025), "Y_OPEN"))
    lab.write("estat_proj_23np.tsv", table("projection", ["BSL", "NMIGR"], range(2022, 2101), "Y_GE100")).make(NATIONAL)
    assert lab.rows(RESULTS) == [(2021, "eurostat-demo_pjan+proj_23np-bsl", approx(275))]
    assert lab.rows(
        "select year, min(source), sum(persons) from core.population where preferred and year in (2024, 2025) group by year order by year"
    ) == [
        (2024, "eurostat-demo_pjan", 160),
        (2025, "eurostat-proj_23np-bsl", 160),
    ]


@pytest.mark.parametrize("years", [(2023, 2050, 2100), range(2020, 2076, 5)])
def test_a_newer_population_with_fewer_years_removes_no_row(lab, years):
    rates, preferred = "select * from marts.payg_contribution_rates", "select year from core.population where preferred"
    lab.write("WPP2022_a.csv", un_files.population(range(2010, 2101, 5)))
    lab.make("marts.payg_contribution_rates", "core.population")
    before = lab.rows(rates), set(lab.rows(preferred))
    lab.write("WPP2024_a.csv", un_files.population(years)).make("marts.payg_contribution_rates", "core.population")
    assert (lab.rows(rates), set(lab.rows(preferred)) & before[1]) == before


def test_the_later_revision_of_a_population_is_preferred_and_a_copy_counts_once(lab):
    for path, persons in {"wpp2012/popM.txt": 1, "wpp2019/popM.txt": 2, "copy/wpp2019/popM.txt": 2}.items():
        lab.write(path, f"country_code\tage\t2010\n250\t0-4\t{persons}\n")
    assert lab.make("core.population").rows("select source, persons, preferred from core.population") == [
        ("wpp2012", 1000, False),
        ("wpp2019", 2000, True),
    ]
