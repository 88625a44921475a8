"""One workspace holding every publisher's sample, with values read from the files themselves."""

from math import exp

import pytest
from pytest import approx

from pension_warehouse.catalog.caveats import code_of, sentences
from pension_warehouse.cli.exporting import write_brief, write_report
from tests.report.browsing import Reader, chromium
from tests.support import SAMPLES

pytestmark = pytest.mark.slow

SERIES, QX = "select value from core.macro_series where", "select qx from core.mortality_rates where"
RATE, PEOPLE = "select rate from core.yield_curves where", "select persons from core.population where"
PLAN = "select [reported_liability, reported_liability - assets] from core.plans where"
COUNTS = "select [deaths, exposure] from core.death_counts where"
VALUES = {
    "ecb": (
        "select per_eur from core.exchange_rates where currency = 'USD' and observation_date = '2026-04-13'",
        1.1684,
    ),
    "eiopa 2015": (f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2015-12-31' and tenor_years = 1", -0.00157),
    "eiopa 2025": (f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2025-12-31' and tenor_years = 30", 0.03285),
    "eurostat gdp": (
        f"{SERIES} series_id = 'gov_10dd_edpt1:A.MIO_EUR.S1.B1GQ' and country = 'AUT' and year = 1995",
        183_629.2e6,
    ),
    "table 29": (
        "select entitlements from marts.pension_entitlements where (country, year, scheme) = ('DEU', 2021, 'S13PBX')",
        1_649_278e6,
    ),
    "eurostat yields": (
        f"{RATE} publisher = 'eurostat' and country = 'AUT' and observation_date = '2000-12-31'",
        0.0556,
    ),
    "eurostat json": (f"{SERIES} source_file like '%.json' and country = 'ESP' and year = 2020", 119.3),
    "eurostat labels": (f"{PEOPLE} source like 'eurostat%' and (sex, year, age_from) = ('male', 2015, 0)", 89_200),
    "fred treasury": (f"{RATE} kind = 'government' and observation_date = '2005-01-04' and tenor_years = 30", 0.0491),
    "fred swap 10": (f"{RATE} curve_id = 'fred-swap' and observation_date = '2011-10-31' and tenor_years = 10", 0.0236),
    "fred swap 30": (f"{RATE} curve_id = 'fred-swap' and observation_date = '2011-10-28' and tenor_years = 30", 0.0312),
    "hmd rates": (f"{QX} (table_id, sex, year, age) = ('hmd-fra-rates', 'male', 2021, 109)", 1 - exp(-1.309708)),
    "hmd women": (f"{QX} (table_id, sex, year, age) = ('hmd-fra', 'female', 1816, 0)", 0.16573),
    "hmd men": (f"{QX} (table_id, sex, year, age) = ('hmd-fra', 'male', 1816, 1)", 0.04561),
    "imf": (f"{SERIES} publisher = 'imf' and concept = 'gdp' and currency = 'AFN' and year = 2020", 1547.289e9),
    "oecd archive": (
        "select old_age_dependency_ratio from marts.country_pensions where (country, year) = ('GRC', 1990)",
        0.229,
    ),
    "oecd dp_live": (
        "select private_pension_spending_pct_gdp from marts.country_pensions where (country, year) = ('AUS', 2001)",
        4.3383077522952,
    ),
    "oecd.stat": (
        "select pension_fund_assets_pct_gdp from marts.country_pensions where (country, year) = ('AUS', 2008)",
        93.39,
    ),
    "oecd glance": (
        "select retirement_age_women from marts.country_pensions where (country, year) = ('AUS', 2020)",
        66,
    ),
    "oecd labelled": (
        "select old_age_and_survivors_spending_pct_gdp from marts.country_pensions where (country, year) = ('JPN', 2009)",
        11.096,
    ),
    "oecd api": (f"{RATE} publisher = 'oecd' and country = 'GBR' and observation_date = '2023-03-31'", 0.035638),
    "ons": (f"{QX} (table_id, sex, year, age) = ('ons-gbr', 'male', 2008, 65)", 0.014119),
    "ppd 2026": ("select reported_liability from core.plans where (plan_id, year) = ('ppd-1', 2025)", 25_030_252e3),
    "ssa men": (f"{QX} (table_id, sex, year, age) = ('ssa-usa', 'male', 2017, 65)", 0.016013),
    "ssa women projected": (f"{QX} (table_id, sex, year, age) = ('ssa-usa', 'female', 2018, 0)", 0.005075),
    "treasury": (f"{RATE} publisher = 'us_treasury' and observation_date = '2024-06-25' and tenor_years = 30", 0.0436),
    "world bank csv": (f"{SERIES} series_id = 'NY.GDP.MKTP.CN' and country = 'ABW' and year = 1986", 726e6),
    "world bank json": (f"{SERIES} series_id = 'NY.GDP.MKTP.CD' and year = 2022", 2779092236505.85),
    "wpp 2012": (f"{PEOPLE} (source, country, sex, year, age_from) = ('wpp2012', 'FRA', 'male', 1950, 0)", 2_017_794),
    "wpp 2012 projected": (
        f"{PEOPLE} (source, country, sex, year, age_from) = ('wpp2012', 'FRA', 'male', 2015, 100)",
        2877,
    ),
    "boe 25 years": (
        f"{RATE} curve_id = 'boe-ois' and observation_date = '2024-12-31' and tenor_years = 25",
        approx(0.04240513, abs=5e-9),
    ),
    "boe 10 years": (
        f"{RATE} curve_id = 'boe-ois' and observation_date = '2024-12-31' and tenor_years = 10",
        approx(0.04026146, abs=5e-9),
    ),
    "boe 2016": (
        f"{RATE} curve_id = 'boe-ois' and observation_date = '2016-01-31' and tenor_years = 25",
        approx(0.01631791, abs=5e-9),
    ),
    "boe gilts": (
        f"{RATE} curve_id = 'boe-gilts' and observation_date = '2025-10-01' and tenor_years = 1",
        0.038273220200994,
    ),
    "ecb curve": (f"{RATE} curve_id = 'ecb-aaa' and observation_date = '2026-10-07'", 0.035383512187),
    "ecb curve, a year": (
        "select annual_rate from core.yield_curves where curve_id = 'ecb-aaa' and observation_date = '2026-10-13'",
        exp(0.03491778165) - 1,
    ),
    "ecb portal": (
        f"{SERIES} publisher = 'ecb' and concept = 'explicit_debt_pct_gdp' and country = 'AUT' and year = 2024",
        79.903,
    ),
    "eiopa zip 30": (
        f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2015-12-31' and tenor_years = 30 and source_file like '%.zip'",
        0.02088,
    ),
    "eiopa zip 10": (
        f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2015-12-31' and tenor_years = 10",
        0.00921,
    ),
    "eiopa 2021": (f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2021-12-31' and tenor_years = 30", 0.01073),
    "eiopa early ids": (
        "select count(distinct currency) from core.yield_curves where publisher = 'eiopa' and observation_date = '2015-06-30'",
        33,
    ),
    "eiopa no date": (
        f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2023-05-31' and tenor_years = 1",
        0.03739,
    ),
    "eiopa 2026": (f"{RATE} curve_id = 'eiopa-eur' and observation_date = '2026-06-30' and tenor_years = 1", 0.02592),
    "eurostat workbook": (
        f"{SERIES} series_id like 'nama_10_gdp%' and concept = 'gdp' and country = 'DEU' and year = 2015",
        3_087_030e6,
    ),
    "fed federal": (f"{PLAN} plan_id = 'z1-federal' and year = 2016", [3_427_819e6, 1_832_413e6]),
    "fed state and local": (f"{PLAN} plan_id = 'z1-state-local' and year = 2016", [5_763_675e6, 1_902_870e6]),
    "fed 2015": (f"{SERIES} series_id = 'FL223073045.Q' and period = '2015-Q4'", 1_831_558e6),
    "hmd men's counts": (f"{COUNTS} (country, sex, year, age) = ('AUS', 'male', 2020, 65)", [1173.04, 127_633.03]),
    "hmd women's counts": (f"{COUNTS} (country, sex, year, age) = ('AUS', 'female', 2020, 65)", [733.02, 136_617.25]),
    "hmd australia": (f"{QX} (table_id, sex, year, age) = ('hmd-aus-rates', 'male', 2020, 65)", 1 - exp(-0.009191)),
    "hmd counted": (
        "select qx from models.counted_death_rates where (country, sex, year, age) = ('AUS', 'female', 2020, 65)",
        approx(1 - exp(-0.005366), abs=1e-6),
    ),
    "hmd france": (
        "select exposure from core.death_counts where (country, sex, year, age) = ('FRA', 'female', 2020, 65)",
        409_880.35,
    ),
    "imf germany": (f"{SERIES} series_id = 'NGDPD' and country = 'DEU' and year = 2024", 4_658_526e6),
    "imf us": (f"{SERIES} series_id = 'NGDPD' and country = 'USA' and year = 2023", 27_720_725e6),
    "imf blank scale": (f"{SERIES} series_id = 'NGDPD' and country = 'MKD' and year = 1999", 3867e6),
    "oecd.stat yields": (
        f"{RATE} curve_id = 'oecd-government-aus' and observation_date = '2021-12-31' and note like '%2021-12%'",
        0.0161,
    ),
    "oecd population": (f"{PEOPLE} (source, country, year, age_from) = ('oecd', 'EST', 2010, 80)", 34_950),
    "un portal": (f"{PEOPLE} (source, sex, year, age_from) = ('un-portal', 'male', 2019, 0)", 370_494),
    "wpp 2024": (f"{PEOPLE} (source, country, sex, year, age_from) = ('wpp2024', 'ZAF', 'female', 2024, 65)", 223_791),
    "wpp 2024 open band": (f"{PEOPLE} (source, sex, age_from) = ('wpp2024', 'male', 100) and age_to is null", 1691),
    "wpp 2019 rates": (f"{QX} (table_id, sex, year, age) = ('wpp2019-fin', 'female', 1987, 67)", 1 - exp(-0.015)),
}


@pytest.mark.parametrize("source", VALUES)
def test_a_value_read_from_the_file(everything, source):
    sql, expected = VALUES[source]
    assert everything.value(sql) == (
        approx(expected, rel=1e-12) if isinstance(expected, int | float | list) else expected
    )


def test_every_file_is_a_source_with_rows(everything):
    files = {path.relative_to(SAMPLES / "published").as_posix() for path in (SAMPLES / "published").glob("*/*")}
    files |= {path.relative_to(SAMPLES).as_posix() for path in (SAMPLES / "recent").glob("*/*")}
    assert files <= {name for (name,) in everything.rows("select source_file from meta.sources where rows_loaded > 0")}


def test_overlapping_editions_count_once(everything):
    assert everything.value("select source_file from core.plans where (plan_id, year) = ('ppd-1', 2001)").startswith(
        "recent/ppd/ppd-2020"
    )
    assert (
        everything.value("select max(plan_count + plans_missing) from marts.implicit_debt where dataset = 'ppd'") == 190
    )
    french = everything.value(
        "select sum(persons) from core.population where preferred and (country, year) = ('FRA', 2010)"
    )
    assert french == approx(63e6, rel=0.01)


def test_alabama_alone_is_not_the_united_states(everything):
    assert (
        everything.value(
            "select count(implicit_debt_pct_gdp) from marts.implicit_debt where dataset = 'ppd' and year > 2018"
        )
        == 0
    )


@pytest.mark.parametrize("table", ["marts.plan_revaluations", "models.plan_totals", "marts.implicit_debt"])
def test_every_caveat_has_a_code_and_the_major_ones_lead(everything, table):
    found = everything.rows(f"select distinct caveats, main_caveats from {table} where caveats is not null")
    assert {each for every, _ in found for each in sentences(every) if code_of(each) is None} == set()
    assert {every.startswith(main) for every, main in found if main} == {True}


def test_a_publisher_s_twin_plans_warn_in_one_line(everything):
    (line,) = everything.value("select detail from meta.checks where check_name = 'no_twins'").splitlines()
    assert "ppd-55 repeats ppd-56 in 2016" in line and "one of 10 such rows" in line


def test_eiopa_supplies_the_swap_basis(everything):
    note = everything.value(
        "select note from marts.plan_revaluations where (plan_id, year, basis) = ('esa29-deu-s13pbx', 2015, 'swap')"
    )
    assert "EIOPA" in note


def test_the_paper_s_results_do_not_move(everything, bundled):
    sql = "select * from marts.implicit_debt where dataset = 'oecd_wp8' order by all"
    assert everything.rows(sql) == bundled.rows(sql)


def test_each_file_is_credited_to_its_publisher(everything):
    folders = {"un": "wpp", "wpp2012": "wpp", "wpp2019": "wpp", "wpp2024": "wpp"}
    credits = everything.rows(
        "select split_part(source_file, '/', -2), format from meta.sources where source_file not like 'bundled%'"
    )
    assert [(folder, credited) for folder, credited in credits if credited != folders.get(folder, folder)] == []


def test_short_populations_displace_no_national_result(everything):
    assert everything.rows("select distinct population_source from marts.national_liabilities") == [("wpp2019",)]
    assert everything.value("select count(*) from marts.national_coverage where not valued") == 0


def test_swap_estimates_are_dated_by_the_latest_curve(everything):
    estimates = (
        "select as_of::text, count(*) from marts.country_debt_latest where basis = 'swap' and pension_debt_pct_gdp > 0"
    )
    assert everything.rows(f"{estimates} group by as_of") == [("2026-06-30", 28)]


def test_the_report_on_every_sample_is_small_enough_to_send_and_speaks_to_its_reader(everything, tmp_path):
    write_report(everything.workspace, tmp_path / "report.html", [], [])
    assert "California PERF" in (tmp_path / "report.html").read_text("utf-8")
    assert (tmp_path / "report.html").stat().st_size < 10_000_000
    with chromium() as browser, Reader(browser, tmp_path / "report.html", "#plans") as reader:
        assert reader.words_for_operators() == []
        reader.page.fill("#plan", "Teacher Retirement System of Texas")
        assert reader.page.locator("#matches a").first.inner_text() == "Texas Teachers"


@pytest.mark.parametrize("country", ["Spain", "Denmark", "USA", "Canada"])
def test_a_brief_on_every_sample_is_two_pages(everything, tmp_path, country):
    write_brief(everything.workspace, tmp_path / "brief.html", country, None)
    with chromium() as browser, Reader(browser, tmp_path / "brief.html") as reader:
        assert (reader.printed_pages(), reader.problems) == (2, [])
