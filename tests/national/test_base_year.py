"""The year from which a national model starts, the user's later figures, and the comparison with Table 29."""

import pytest
from pytest import approx

from tests.by_hand import table_29
from tests.by_hand.national import PAPERS_METHOD, Nation
from tests.by_hand.populations import made_up_people, population_file
from tests.by_hand.results import assert_has, record
from tests.support import Lab

CODES = {"AUT": 40, "BEL": 56, "CZE": 203, "DNK": 208, "EST": 233, "FIN": 246, "FRA": 250, "HUN": 348, "IRL": 372, "ITA": 380, "NLD": 528}  # fmt: skip
POPULATION = population_file(*((code, range(2000, 2101, 5)) for code in CODES.values()))
CASH = {
    "AUT": {2015: 13},
    "BEL": {2000: 9},
    "CZE": {2015: 8, 2017: 8.2, 2020: 9.5},
    "EST": {2010: 7, 2014: 6.5},
    **{country: {2015: 10} for country in ("DNK", "FIN", "FRA", "HUN", "IRL", "ITA", "NLD")},
}
WITH_CARE = {"AUT": {2019: 15, 2020: 16}, "BEL": {2019: 11}}
OECD = (
    "DATAFLOW,REF_AREA,MEASURE,UNIT_MEASURE,EXPEND_SOURCE,PROGRAMME_TYPE,SPENDING_TYPE,TIME_PERIOD,OBS_VALUE\n"
    + "\n".join(
        f"OECD.ELS.SPD:DSD_SOCX_AGG@DF_SOCX_AGG(1.0),{country},SOCX,PT_B1GQ,ES10,TP01,{kind},{year},{value}"
        for kind, figures in {"C": CASH, "_T": WITH_CARE}.items()
        for country, by_year in figures.items()
        for year, value in by_year.items()
    )
)
OWN = """
    series_id,country,period,value
    public_pension_spending_pct_gdp,FIN,2023,12
    pension_contributions_pct_gdp,FIN,2023,11
    public_pension_spending_pct_gdp,FRA,2026,14
    pension_contributions_pct_gdp,FRA,2022,8
    pension_contributions_pct_gdp,FRA,2023,8.5
    public_pension_assets_pct_gdp,FRA,2026,30
    public_pension_spending_pct_gdp,HUN,2020,9
    public_pension_spending_pct_gdp,IRL,2019,4
    public_pension_spending_pct_gdp,IRL,2020,5
"""
TABLE_29 = table_29.entitlements(
    IT_S13PS={2016: 300}, IT_S13PS_D62_P={2016: 7}, IT_S13PBX={2016: 40}, IT_S13PBX_D62_P={2016: 1},
    NL_S13PU={2015: 200}, NL_S13PS={2015: 190}, NL_S13PS_D62_P={2015: 6},
    DK_S13PS={2015: 30}, DK_S13PS_D62_P={2015: 2},
)  # fmt: skip


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("base_year"), cache).write("oecd.csv", OECD).write("own.csv", OWN)
    lab.write("wpp2019/popM.txt", POPULATION).write("wpp2019/popF.txt", POPULATION)
    lab.write("t29.tsv", TABLE_29).write("gdp.csv", table_29.gdp(ITA="EUR", NLD="EUR", DNK="DKK"))
    yield lab.make("marts.national_liabilities", "marts.national_coverage", "marts.country_outlook")
    lab.close()


def liability(lab, country):
    return record(lab, "marts.national_liabilities", country=country, discount_shift=0)


@pytest.mark.parametrize(
    ("country", "base_year", "spending"),
    [
        pytest.param("AUT", 2015, 13, id="cash before a later year with care"),
        pytest.param("BEL", 2019, 11, id="unless it is over ten years older"),
        pytest.param("CZE", 2015, 8, id="a count before 2020, and before a year two later"),
        pytest.param("EST", 2014, 6.5, id="a year four later before a count"),
        pytest.param("FIN", 2023, 12, id="the user's later year"),
        pytest.param("HUN", 2020, 9, id="2020 if the user gives no other"),
        pytest.param("IRL", 2019, 4, id="the user's year before 2020"),
    ],
)
def test_the_base_year(countries, country, base_year, spending):
    assert_has(liability(countries, country), {"base_year": base_year, "spending_pct_gdp": spending})


def test_a_user_s_year_past_the_last_count_is_valued_on_the_projection(countries):
    finland = Nation(PAPERS_METHOD, made_up_people(246, 2023, 2100), spending=12, contributions=11, productivity=0.02)
    row = liability(countries, "FIN")
    assert_has(row, {"net_liability_pct_gdp": finland.net_liability})
    assert "The population of 2023 is a projection." in row["note"]


def test_the_nearest_figure_stands_in_for_the_base_year_s_and_the_rest_are_accounted_for(countries):
    row = liability(countries, "FRA")
    assert_has(row, {"base_year": 2015, "contributions_pct_gdp": 8, "assets_pct_gdp": 0})
    assert "pension_contributions_pct_gdp is your figure for 2022." in row["note"]
    unused = record(countries, "marts.national_coverage", country="FRA")["figures_not_used"]
    assert unused in row["note"]
    for words in (
        "spending for 2026 is not used. The population (wpp2019) ends in 2100, and a projection to 2101 is needed.",
        "pension_contributions_pct_gdp for 2023 is not used, as the scheme starts from 2015.",
        "public_pension_assets_pct_gdp for 2026 is not used, as that is over 10 years from 2015.",
    ):
        assert words in unused


def test_2020_is_noted_whether_it_is_used_or_not(countries):
    assert "GDP fell in 2020" in liability(countries, "HUN")["note"]
    assert "spending for 2020 is not used. That year's fall in GDP" in liability(countries, "IRL")["note"]


@pytest.mark.parametrize(
    ("country", "schemes", "entitlements", "real_rate", "spending"),
    [("ITA", "S13PS+S13PBX", 340, 0.02, 8), ("NLD", "S13PU", 200, 0.03, 10), ("DNK", "S13PS", 30, 0.03, 2)],
    ids=["both parts", "a total with no benefits", "social security alone"],
)
def test_ours_is_restated_at_table_29_s_real_rate_and_scope(
    countries, country, schemes, entitlements, real_rate, spending
):
    method = PAPERS_METHOD | {"discount_rate": real_rate, "final_discount_rate": real_rate}
    nation = Nation(method, made_up_people(CODES[country], 2015, 2100), spending, contributions=0, productivity=0.02)
    row = liability(countries, country)
    assert_has(
        row,
        {
            "table_29_scheme": schemes,
            "table_29_pct_gdp": entitlements,
            "table_29_real_rate": real_rate,
            "accrued_on_table_29_terms_pct_gdp": nation.account_of(*nation.generations)["accrued_pct_gdp"],
        },
    )
    assert ("Not comparable" in row["table_29_note"]) == (country == "DNK")


def test_an_outlook_at_table_29_s_rate_differs_only_by_its_scope(countries):
    denmark, italy = (record(countries, "marts.country_outlook", country=country) for country in ("DNK", "ITA"))
    assert denmark["accrued_on_table_29_terms_pct_gdp"] == approx(denmark["accrued_pct_gdp"] * 2 / 10)
    assert italy["accrued_on_table_29_terms_pct_gdp"] > 1.1 * italy["accrued_pct_gdp"] * 8 / 10


@pytest.mark.parametrize(
    "mart",
    [
        *(
            "national_liabilities",
            "national_scenarios",
            "national_projections",
            "cohort_accounts",
            "generational_accounts",
        ),
        *("payg_contribution_rates", "balancing_paths", "balancing_burdens", "balancing_fairness"),
        *("ndc_paths", "ndc_single_shocks", "ndc_bond_paths"),
    ],
)
def test_every_stylised_row_says_that_it_is_an_illustration(bundled, mart):
    assert bundled.rows(f"select distinct starts_with(illustration, 'An illustration') from marts.{mart}") == [(True,)]
