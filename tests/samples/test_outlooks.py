"""Real countries' outlooks, against a second implementation of the method and against publishers' figures."""

import shutil

import pandas as pd
import pytest
from pytest import approx

from pension_warehouse import api
from tests.by_hand.projections import ANNEX_NAME, annex
from tests.by_hand.results import record, records
from tests.support import SAMPLES, Lab, sample

pytestmark = pytest.mark.slow

SIX = ["DEU", "FRA", "ITA", "POL", "SWE", "USA"]
MARTS = ["marts.country_outlook_" + name for name in ("cohorts", "paths", "bonds", "fairness", "rule_paths")]
SWEDEN_S_GDP = 5000  # Any figure will do: it only turns SEK billions into per cents and back.
# The reference values give every country's pensions half of wage growth.
ITALY = "[outlook]\nwage_indexation = 0.5\n[outlook.countries.ITA]\ncontributions_pct_gdp = 10.6"
OTHER_YEARS = f"""
    [outlook]
    real_return = 0.02
    wage_indexation = 0.5
    [outlook.countries]
    ITA = {{ base_year = 2021, spending_pct_gdp = 15.20 }}
    DEU = {{ base_year = 2021, spending_pct_gdp = 9.27 }}
    FRA = {{ base_year = 2021, spending_pct_gdp = 13.64 }}
    [outlook.countries.SWE]
    base_year = 2020
    wage_indexation = 0
    spending_pct_gdp = {100 * 326.3 / SWEDEN_S_GDP}
    contributions_pct_gdp = {100 * 295.5 / SWEDEN_S_GDP}
    fund_pct_gdp = {100 * 1696.4 / SWEDEN_S_GDP}
"""
GERMANY_IN_2019 = """
    [outlook.countries.DEU]
    base_year = 2019
    spending_pct_gdp = 9.3
    payroll_pct_gdp = 50
    fund_pct_gdp = 1.395
    wage_indexation = 1
"""


@pytest.fixture(scope="module")
def loaded(tmp_path_factory, cache):
    paths = [*sample("published/wpp2019").glob("pop*"), *sample("published/oecd").iterdir()]
    lab = Lab(tmp_path_factory.mktemp("outlooks"), cache).add(*(path.relative_to(SAMPLES).as_posix() for path in paths))
    lab.add("outlook/ar2024_spending.csv", "outlook/cbo2026_spending.csv")
    yield lab.add("published/eurostat/estat_nasa_10_pens1.tsv", "published/eurostat/estat_gov_10dd_edpt1.tsv")
    lab.close()


def made(loaded, home, settings, *marts):
    lab = Lab(home, loaded.cache)
    (home / "data").mkdir()
    (home / "data" / "raw").symlink_to(loaded.workspace.raw)
    return lab.settings(settings).make(*marts)


@pytest.fixture(scope="module")
def today(loaded, tmp_path_factory):
    lab = made(loaded, tmp_path_factory.mktemp("today"), ITALY, *MARTS, "marts.national_liabilities")
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def other_years(loaded, tmp_path_factory):
    lab = made(loaded, tmp_path_factory.mktemp("other"), OTHER_YEARS, "marts.country_outlook", MARTS[-1])
    yield lab
    lab.close()


def italy(lab, mart, **where):
    return record(lab, f"marts.country_outlook{mart}", country="ITA", mode="official", **where)


def test_six_countries_have_both_modes_every_rule_and_their_cohorts_burdens(today):
    assert today.rows(f"""
        select country, count(distinct (mode, mechanism)) from marts.country_outlook_burdens
        where birth_year = 2000 and burden_share is not null and country in {tuple(SIX)} group by all order by all
    """) == [(country, 2 * 5) for country in SIX]


@pytest.mark.parametrize(("country", "change"), [("ITA", -0.25), ("DEU", 4.07), ("POL", 8.18)])
def test_ageing_alone_from_2022_to_2070(today, country, change):
    first, last = (
        record(today, MARTS[1], country=country, mode="ageing_only", scenario="baseline", year=year)["spending_pct_gdp"]
        for year in (2022, 2070)
    )
    assert last - first == approx(change, abs=0.005)


def test_italy_s_liabilities_and_the_ways_to_close_its_gap(today):
    outlook = italy(today, "")
    assert outlook["accrued_pct_gdp"] == approx(382.1, abs=0.05)
    assert (outlook["gap_pct_gdp"], outlook["gap_75_years_pct_gdp"]) == approx((4.74, 4.95), abs=0.005)
    assert italy(today, "_scenarios", scenario="raise_pension_age")["pension_age_rise"] == approx(6.51, abs=0.005)
    assert italy(today, "_scenarios", scenario="cut_all_pensions")["pension_cut"] == approx(0.309, abs=5e-4)
    assert italy(today, "_scenarios", scenario="cut_new_pensions")["new_pension_cut"] == approx(0.395, abs=5e-4)
    sustainable = italy(today, "_rules", mechanism="sustainable_return")["sustainable_return"]
    assert (1 + sustainable) / 1.015 == approx(0.9837, abs=5e-5)
    assert italy(today, "_bonds", year=2022)["implicit_debt_pct_gdp"] == approx(553.7, abs=0.05)


@pytest.mark.parametrize(
    ("rule", "burdens"),
    [("swedish", (38.9, 3.0)), ("canadian", (13.8, 8.7)), ("german", (13.0, 7.5)), ("dutch", (14.8, 8.2))],
)
def test_what_italians_born_in_1950_and_2000_bear(today, rule, burdens):
    found = [100 * italy(today, "_burdens", mechanism=rule, birth_year=born)["burden_share"] for born in (1950, 2000)]
    assert found == approx(burdens, abs=0.05)


@pytest.mark.parametrize(("country", "ours", "table_29"), [("ITA", 446, 429), ("DEU", 265, 320), ("FRA", 394, 397)])
def test_accrued_rights_in_2021_at_table_29_s_rate_and_spending(other_years, country, ours, table_29):
    row = record(other_years, "marts.country_outlook", country=country, mode="official")
    assert (row["accrued_pct_gdp"], row["table_29_pct_gdp"]) == approx((ours, table_29), abs=0.5)
    assert row["accrued_on_table_29_terms_pct_gdp"] == approx(ours, abs=0.6)


def test_every_official_outlook_is_within_a_quarter_of_table_29(today):
    ratios = today.rows("""
        select accrued_on_table_29_terms_pct_gdp / table_29_pct_gdp from marts.country_outlook
        where mode = 'official' and country <> 'USA'
    """)
    assert [ratio for (ratio,) in ratios] == approx([1] * 5, abs=0.25)


def test_sweden_s_balance_sheet_in_2020(other_years):
    row = record(other_years, MARTS[-1], country="SWE", mode="official", mechanism="none", year=2020)
    asset, liability = (row[name] * SWEDEN_S_GDP / 100 for name in ("contribution_asset_pct_gdp", "liability_pct_gdp"))
    assert (asset, liability) == approx((8989, 10107), abs=0.5)
    assert row["turnover_duration"] == approx(30.42, abs=0.005)
    assert row["balance_ratio"] == approx(1.057, abs=5e-4)
    # The Swedish Pensions Agency's own.
    assert row["turnover_duration"] == approx(30.09, abs=1)
    assert liability == approx(9783, rel=0.05)


def test_the_german_rule_from_2019(loaded, tmp_path):
    lab = made(loaded, tmp_path, GERMANY_IN_2019, "marts.country_outlook_bonds")
    system = api.pension_system(lab.build.connection, "DEU", "ageing_only")
    lab.close()
    years = api.BalanceSheets(api.Outlook(system)).run(api.balancing_rule("german")).years
    assert [100 * years[year - 2019].contribution_rate for year in (2019, 2030, 2033)] == approx(
        [18.6, 21.9, 22.9], abs=0.05
    )


@pytest.mark.parametrize(
    ("settings", "gap"),
    [("", 2.00), ("[outlook.countries.ESP]\ncontributions_pct_gdp = 12.896003", 3.09)],
    ids=["contributions on their path", "contributions held"],
)
def test_spain_under_its_own_law(loaded, tmp_path, settings, gap):
    tables = pd.read_csv(sample("outlook/ar2024_spain_yearly.csv"), index_col="table").filter(regex=r"^\d{4}$")
    spending, contributions = ({"ES": tables.loc[name].rename(int).to_dict()} for name in ("II.1.64", "II.1.73"))
    lab = Lab(tmp_path, loaded.cache).settings(settings)
    shutil.copytree(loaded.workspace.raw, lab.workspace.raw, ignore=shutil.ignore_patterns("outlook"))
    lab.write(ANNEX_NAME, annex(spending, contributions)).make("marts.country_outlook")
    row = record(lab, "marts.country_outlook", country="ESP", mode="official")
    ages = records(lab, "marts.country_outlook_inputs", country="ESP", input="pension_age")
    lab.close()
    assert [age["value"] for age in ages] == approx([60.7] * len(ages), abs=0.051)
    assert (row["evidence"], row["base_year"]) == ("balance", 2022)
    assert (row["accrued_pct_gdp"], row["official_peak_pct_gdp"]) == approx((313.6, 17.3), abs=0.05)
    assert row["gap_pct_gdp"] == approx(gap, abs=0.005)


def test_a_rule_that_is_overwhelmed_is_reported_but_no_warning_rests_on_ageing_alone(today):
    row = record(today, "marts.country_outlook_rules", country="KOR", mechanism="dutch")
    assert (row["outcome"], "The rule is overwhelmed: it leaves a debt of" in row["caveats"]) == ("overwhelmed", True)
    assert "KOR" not in today.warnings().get("every_rule_copes", "")


def test_sweden_s_stylised_scheme_starts_from_cash_spending(today):
    row = record(today, "marts.national_liabilities", country="SWE", discount_shift=0)
    assert row["accrued_pct_gdp"] == approx(163, rel=0.01)
    assert today.value("select count(*) from marts.national_liabilities where base_year = 2020") == 0


def test_only_denmark_is_flagged_beside_table_29(today):
    flagged = "select distinct country from marts.national_liabilities where table_29_note like '%Not comparable%'"
    assert today.rows(flagged) == [("DNK",)]
