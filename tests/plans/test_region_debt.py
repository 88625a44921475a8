"""Totals by state. The plans are valued at 4.5%, so that their figures on that basis can be added up by eye."""

import re

from pytest import approx

from tests.sources.state_files import STATE_POPULATION, bea_zip, state_gdp
from tests.support import ROOT

MART = "marts.region_debt"
PLANS = "plan_id,state,valuation_date,liability,assets,country,currency,discount_rate,part_of,dataset,annual_benefits,family"
SERIES = "series_id,region,period,value,unit,country,dataset"
MAPPING = '[inputs."regions.csv"]\ncolumns = { region = "region" }'


def plan(name, state, year, billions, assets, country="USA", currency="USD", part_of="", rate="4.5%"):
    held = "" if assets is None else assets * 1e9
    figures = f"{year}-12-31,{billions * 1e9},{held},{country},{currency},{rate}"
    return f"{name},{state},{figures},{part_of},mine,{billions * 5e7},us_state_local"


def gdp(region, year, billions, currency="USD", country="USA", dataset=""):
    return f"gdp,{region},{year},{billions},{currency} billions,{country},{dataset}"


def people(region, year, millions):
    return f"population,{region},{year},{millions},millions,USA,"


def build(lab, plans, series=(), also=()):
    lab.write("plans.csv", "\n".join([PLANS, *plans]))
    if series:
        lab.write("regions.csv", "\n".join([SERIES, *series])).settings(MAPPING)
    return lab.make(MART, *also)


def totals(lab, basis="fixed_4_5"):
    """Each row, by region and year."""
    rows = lab.rows(f"select region, year, totals from {MART} as totals where basis = '{basis}'")
    return {(region, year): row for region, year, row in rows}


def test_a_state_is_set_against_its_own_gdp_and_people(lab):
    lab.write("SAGDP.zip", bea_zip(state_gdp({"Illinois": 800_000, "Georgia": 500_000}, [2020, 2021])))
    lab.write("population.csv", STATE_POPULATION)
    plans = [plan("a", "IL", 2020, 300, 100), plan("b", "IL", 2020, 100, 60), plan("c", "GA", 2020, 50, 60)]
    rows = totals(build(lab, [*plans, plan("federal", "", 2020, 999, 0)]))
    illinois, georgia = rows["IL", 2020], rows["GA", 2020]
    assert len(rows) == 2
    assert [illinois[name] for name in ("liability", "assets", "unfunded_liability")] == approx([400e9, 160e9, 240e9])
    assert (illinois["unfunded_pct_gdp"], illinois["unfunded_per_head"]) == approx((30, 24_000))
    assert (georgia["unfunded_pct_gdp"], georgia["unfunded_per_head"]) == approx((-2, -1250))
    assert (illinois["plan_count"], illinois["coverage"], illinois["gdp_source"]) == (2, 1, "SAGDP.zip")
    assert illinois["scope"] == "Plans in Illinois, from dataset mine"
    assert "name no state: 1 in this year" in illinois["caveats"]


def test_the_range_adds_up_the_plans_and_what_is_left_out(lab):
    plans = [plan(name, "IL", 2020, size, 100, rate="7%") for name, size in (("a", 300), ("b", 170))]
    row = totals(build(lab, [*plans, plan("c", "IL", 2020, 20, None)], [gdp("IL", 2020, 800)]))["IL", 2020]
    low, high = lab.row(
        "select sum(liability_low), sum(liability_high) from marts.plan_revaluations "
        "where basis = 'fixed_4_5' and plan_id <> 'c'"
    )
    assert low < row["liability"] < high
    assert (row["unfunded_low"], row["unfunded_high"]) == approx((low - 200e9, high - 200e9 + 20e9))
    assert (row["unfunded_low_pct_gdp"], row["unfunded_high_pct_gdp"]) == approx((low / 8e9 - 25, high / 8e9 - 22.5))
    assert "leaves out 1 plan, with liabilities of 2.50% of the region's GDP" in row["caveats"]
    assert "The duration is estimated from benefits over liability." in row["caveats"]


def test_a_plan_that_skips_a_year_withholds_only_its_own_states_total(lab):
    plans = [plan("a", "OH", 2018, 60, 30), plan("a", "OH", 2019, 60, 30), plan("b", "OH", 2018, 40, 10)]
    plans += [plan("c", "TX", year, 900, 700) for year in (2018, 2019)] + [plan("d", "UT", 2018, 7, 1)]
    rows = totals(build(lab, plans, [gdp("OH", 2019, 700), people("OH", 2019, 12)]))
    ohio = rows["OH", 2019]
    assert (rows["OH", 2018]["unfunded_liability"], rows["TX", 2019]["unfunded_liability"]) == approx((60e9, 200e9))
    assert (ohio["plan_count"], ohio["plans_missing"], ohio["coverage"]) == (1, 1, approx(0.6))
    assert "holds 60.0% of the liabilities" in ohio["gap_reason"]
    figures = [name for name in ohio if name.startswith(("unfunded", "liability", "assets"))]
    assert [ohio[name] for name in figures] == [None] * 9
    assert (rows["UT", 2019]["plan_count"], rows["UT", 2019]["unfunded_liability"]) == (0, None)


def test_a_plan_s_unexplained_jump_is_a_caveat_on_its_state_s_total_and_major_if_large(lab):
    # Interest of 4.5%, less benefits of 5% of the closing liability, explains a move from 100 to 99.5.
    sizes = {"steady": (100, 99.5), "dips": (100, 70), "small": (1, 2)}
    held = [("VA", "dips"), ("OH", "steady"), ("TX", "steady"), ("TX", "small")]
    plans = [plan(f"{state}-{kind}", state, 2018 + n, sizes[kind][n], 0) for state, kind in held for n in range(2)]
    rows = totals(build(lab, plans))
    # 70 − (100 + 4.5 − 3.5), and 2 − (1 + 0.045 − 0.1).
    assert "do not explain: down by USD 31,000,000,000 in VA-dips." in rows["VA", 2019]["main_caveats"]
    assert "do not explain: up by USD 1,055,000,000 in TX-small." in rows["TX", 2019]["caveats"]
    assert "do not explain" not in (rows["TX", 2019]["main_caveats"] or "")
    assert "do not explain" not in f"{rows['OH', 2019]['caveats']} {rows['VA', 2018]['caveats']}"


def test_the_floor_is_one_per_cent_of_the_regions_gdp_and_is_ignored_without_it(lab):
    # Each state holds a deficit of 2, and leaves out 5 or 1.
    left_out = {"AL": 5, "AK": 5, "AZ": 5, "AR": 1}
    plans = [plan(f"{state}-held", state, 2020, 100, 98) for state in left_out]
    plans += [plan(f"{state}-out", state, 2020, size, None) for state, size in left_out.items()]
    series = [gdp("AL", 2020, 510), gdp("AK", 2020, 490), gdp("", 2020, 20_000)]
    rows = totals(build(lab, [*plans, plan("surplus", "CO", 2020, 10, 12)], series))
    deficits = {state: row["unfunded_liability"] for (state, _), row in rows.items()}
    assert deficits == {"AL": approx(2e9), "AK": None, "AZ": None, "AR": approx(2e9), "CO": approx(-2e9)}
    assert all("outweigh the total" in rows[state, 2020]["gap_reason"] for state in ("AK", "AZ"))
    assert rows["AR", 2020]["unfunded_pct_gdp"] is None
    assert "no usable GDP in USD" in rows["AR", 2020]["caveats"]
    assert "with liabilities of USD 1,000,000,000" in rows["AR", 2020]["main_caveats"]


def test_the_nearest_population_within_three_years_is_used_and_named(lab):
    plans = [plan("a", "IL", year, 100, 40) for year in range(2010, 2023)]
    rows = totals(build(lab, plans, [people("IL", 2014, 10), people("IL", 2018, 12)]))
    assert [row["population_year"] for _, row in sorted(rows.items())] == [None, *[2014] * 6, *[2018] * 5, None]
    per_head = [rows["IL", year]["unfunded_per_head"] for year in (2010, 2011, 2021)]
    assert per_head == [None, approx(6000), approx(5000)]
    assert "population of 2014" in rows["IL", 2011]["caveats"]
    assert "population of" not in (rows["IL", 2014]["caveats"] or "")


def test_spellings_of_one_region_are_one_region(lab):
    plans = [plan(f"p{n}", state, 2020, 30 + n, 20 + n) for n, state in enumerate(["IL", "illinois", "US-IL", "Tx"])]
    plans += [plan(f"q{n}", state, 2020, 50 + n, 40 + n, "CAN", "CAD") for n, state in enumerate(["Québec", "quebec"])]
    plans += [plan("w", "WA", 2020, 30, 25, "AUS", "AUD")]
    series = [gdp("ILLINOIS", 2020, 600), gdp("texas", 2020, 1000), gdp("QUÉBEC", 2020, 400, "CAD", "CAN")]
    build(lab, plans, [*series, gdp("Washington", 2020, 500, "AUD", "AUS")])
    assert {region: (row["region_name"], row["unfunded_pct_gdp"]) for (region, _), row in totals(lab).items()} == {
        "IL": ("Illinois", approx(5)),
        "TX": ("Texas", approx(1)),
        "Québec": ("Québec", approx(5)),
        "WA": ("WA", None),
    }


def test_a_regions_series_is_never_its_countrys(lab):
    plans = [plan("a", "CA", 2020, 900, 600), plan("b", "", 2020, 90, 60, "CAN")]
    build(lab, plans, [gdp("CA", 2020, 3000), people("CA", 2020, 40)], also=["marts.implicit_debt"])
    assert (totals(lab)["CA", 2020]["region_name"], totals(lab)["CA", 2020]["unfunded_pct_gdp"]) == (
        "California",
        approx(10),
    )
    assert lab.value("select count(implicit_debt_pct_gdp) from marts.implicit_debt") == 0
    assert lab.value("select count(*) from core.macro_series") == 0


def test_a_datasets_own_gdp_beats_the_users_which_beats_beas_latest_edition(lab):
    lab.write("new.csv", state_gdp({"Ohio": 500_000}, [2018, 2019, 2020], updated="May 1, 2024"))
    lab.write("old.csv", state_gdp({"Ohio": 400_000}, [2018, 2019, 2020], updated="June 1, 2021"))
    series = [gdp("OH", 2019, 600), gdp("OH", 2020, 650), gdp("OH", 2020, 700, dataset="mine")]
    series += [gdp("OH", 2018, 900, dataset="other"), gdp("OH", 2018, 450, "EUR")]
    rows = totals(build(lab, [plan("a", "OH", year, 60, 30) for year in (2018, 2019, 2020)], series))
    assert [row["gdp"] for _, row in sorted(rows.items())] == [500e9, 600e9, 700e9]


def test_a_year_with_no_state_stays_in_the_plans_state(lab):
    plans = [plan("a", "OH", 2018, 60, 30), plan("a", "", 2019, 60, 30), plan("b", "OH", 2019, 40, 30)]
    assert totals(build(lab, plans))["OH", 2019]["unfunded_liability"] == approx(40e9)


def test_a_part_counts_once_and_is_named_if_its_whole_is_elsewhere(lab):
    plans = [plan("whole", "OH", 2020, 100, 50), plan("own", "IN", 2020, 9, 2)]
    plans += [plan("near", "OH", 2020, 30, 10, part_of="whole"), plan("far", "IN", 2020, 20, 5, part_of="whole")]
    rows = totals(build(lab, plans))
    assert (rows["OH", 2020]["unfunded_liability"], rows["OH", 2020]["main_caveats"]) == (approx(50e9), None)
    assert rows["IN", 2020]["main_caveats"].endswith("not in this region: far.")


def test_currencies_are_not_added_up(lab):
    plans = [plan("a", "OH", 2020, 60, 30), plan("b", "OH", 2020, 40, 30, currency="EUR")]
    row = totals(build(lab, plans, [gdp("OH", 2020, 700)]))["OH", 2020]
    assert row["unfunded_liability"] is None and "several currencies" in row["gap_reason"]


def test_a_gdp_out_of_scale_is_not_used_and_the_countrys_doubts_stay_with_it(lab):
    years = range(2016, 2021)
    series = [gdp("OH", year, 0.7 if year == 2018 else 700) for year in years] + [gdp("TX", 2020, 1_800_000)]
    series += [gdp("", year, 20 if year == 2017 else 20_000) for year in years]
    plans = [plan("a", "OH", year, 60, 25) for year in years] + [plan("b", "TX", 2020, 90, 30)]
    rows = totals(build(lab, plans, series))
    assert [rows["OH", year]["unfunded_pct_gdp"] for year in (2017, 2018)] == [approx(5), None]
    assert "the GDP of OH for 2018 is about tenfold" in rows["OH", 2018]["main_caveats"]
    assert rows["TX", 2020]["gdp"] is None and "far above the whole country's" in rows["TX", 2020]["main_caveats"]
    assert "regions.csv, line 4" in lab.warnings()["regions_figures_are_in_scale"]
    assert "GDP for 2017" in lab.value("select max(caveats) from marts.plan_revaluations where year = 2017")
    assert "GDP" not in (rows["OH", 2017]["caveats"] or "")


def test_two_spellings_of_one_figure_are_refused(lab):
    lab.write("regions.csv", "\n".join([SERIES, gdp("IL", 2020, 800), gdp("Illinois", 2020, 810)])).settings(MAPPING)
    assert "line 3, column period: gdp for Illinois in 2020 is a duplicate" in lab.refuses("raw.region_series")


def test_illinois_and_ohio_in_the_real_files(lab):
    lab.add("recent/ppd/ppd-2020-04-08-v2.csv", "states/SAGDP1__ALL_AREAS_1997_2023.csv")
    rows = totals(lab.add("states/NST-EST2024-ALLDATA.csv").make(MART))
    illinois, ohio = rows["IL", 2018], rows["OH", 2019]
    found = illinois["unfunded_liability"] / 1e9, illinois["unfunded_pct_gdp"], illinois["gdp"] / 1e9
    assert found == approx((317.5, 36.4, 871.0), abs=0.05)
    assert (ohio["unfunded_liability"], ohio["plan_count"], ohio["plans_missing"]) == (None, 2, 3)
    assert all(row["gdp"] for row in rows.values())
    manual = (ROOT / "docs" / "methods" / "country-debt.md").read_text("utf-8")
    (query,) = re.findall(r"^    select region,.*?\n\n", manual, re.M | re.S)
    shares = {(region, year): share for region, year, share, *_ in lab.rows(query)}
    assert (shares["IL", 2018], shares["OH", 2019]) == (approx(36.4, abs=0.05), None)


def test_a_doubt_about_a_whole_sample_is_not_said_of_one_state(lab):
    lab.write("z1.csv", "date,FL224190043.Q,FL223073045.Q\n2020:Q4,100000,40000\n")
    build(lab, [plan(state, state, 2020, 300, 100) for state in ("IL", "OH")])
    assert "the dataset's plans in all states owe" in totals(lab)["IL", 2020]["main_caveats"]


def test_a_plan_that_changes_its_region_is_a_major_caveat_on_both_and_an_unknown_state_a_warning(lab):
    canadian = {"country": "CAN", "currency": "CAD"}
    plans = [plan("stays", "Manitoba", year, 10, 5, **canadian) for year in (2020, 2021)]
    plans += [plan("moves", region, year, 90, 5, **canadian) for year, region in {2020: "Manitoba", 2021: "MB"}.items()]
    rows = totals(build(lab, [*plans, plan("odd", "Ill.", 2021, 10, 5)]))
    has_caveat = {key for key, row in rows.items() if "cover other plans: moves." in (row["main_caveats"] or "")}
    assert has_caveat == {("Manitoba", 2021), ("MB", 2021)}
    warning = lab.warnings()["regions_are_spelt_one_way"]
    assert "line 5, column state: moves moves from Manitoba to MB" in warning and "Ill. is no US state" in warning
