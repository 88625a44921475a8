"""Which projection, contributions and indexation a country gets, and what its evidence lets the outputs say."""

import pytest
from pytest import approx

from pension_warehouse.catalog.caveats import code_of, sentences
from pension_warehouse.report.explain_outlook import explain_outlook
from pension_warehouse.report.gaps import find_gaps
from tests.by_hand.populations import population_file
from tests.by_hand.projections import ANNEX_NAME, PPEP_YEARS, annex, ppep, straight
from tests.by_hand.results import assert_has, record, records
from tests.support import MARTS, Lab

CODES = {
    "ESP": 724, "ITA": 380, "DEU": 276, "GRC": 300, "DNK": 208, "FRA": 250, "AUT": 40, "BEL": 56, "FIN": 246,
    "IRL": 372, "PRT": 620, "USA": 840, "MEX": 484,
}  # fmt: skip
PEOPLE = population_file(*((code, range(2010, 2101, 5)) for code in CODES.values()))
WITH_A_HOLE = {year: share for year, share in straight(13, 14).items() if year != 2040}
SPENDING = dict.fromkeys(("ES", "IT", "DE", "EL", "DK", "FR", "AT", "BE", "PT"), straight(13, 17)) | {
    "FI": WITH_A_HOLE,
    "IE": WITH_A_HOLE,
}
CONTRIBUTIONS = dict.fromkeys(SPENDING, straight(11, 12)) | {"DK": straight(0.1, 0.05), "PT": WITH_A_HOLE}
OECD_PATHS = {country: straight(5, 7, PPEP_YEARS) for country in ("ESP", "USA", "FIN")}
SERIES = """series_id,country,period,value,currency
official_pension_spending_pct_gdp,FRA,2022,14,
official_pension_spending_pct_gdp,FRA,2030,15,
pension_contributions_pct_gdp,AUT,2022,9,
pension_wage_indexation_share,BEL,2022,0.4,
gdp,DEU,2025,4000000000000,EUR
"""
OECD_SPENDING = "LOCATION,INDICATOR,SUBJECT,MEASURE,FREQUENCY,TIME,Value\n" + "".join(
    f"{country},PENSIONEXP,PUB,PC_GDP,A,2019,{share}\n" for country, share in {"MEX": 3, "IRL": 12, "ESP": 12}.items()
)
TO_PRICES = "[outlook.reforms.to_prices]\nwage_indexation = 0\nstart_year = 2028\n"


def with_projections(lab, workbook=None):
    lab.write("wpp2019/popM.txt", PEOPLE).write("wpp2019/popF.txt", PEOPLE).write("spending.csv", OECD_SPENDING)
    lab.write(ANNEX_NAME, workbook or annex(SPENDING, CONTRIBUTIONS))
    return lab.write("pag.csv", ppep(OECD_PATHS)).write("series.csv", SERIES)


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    lab = with_projections(Lab(tmp_path_factory.mktemp("own_law"), cache)).settings(TO_PRICES)
    yield lab.make(*(name for name in MARTS if "outlook" in name), "meta.sources", "marts.national_coverage")
    lab.close()


def evidence(lab):
    sql = "select country, arg_max(evidence, mode = 'official') from marts.country_outlook group by country"
    return dict(lab.rows(sql))


def why_no_better(lab, country):
    sql = "select arg_max(evidence_reason, mode = 'official') from marts.country_outlook_coverage"
    return lab.value(f"{sql} where valued and country = '{country}'")


def official(lab, country):
    return record(lab, "marts.country_outlook", country=country, mode="official")


def to_prices(lab, country):
    return record(lab, "marts.country_outlook_scenarios", country=country, mode="official", scenario="to_prices")


def explained(lab, country):
    return " ".join(" ".join(explain_outlook(lab.build.connection, country)).split())


def test_each_country_has_the_evidence_that_its_inputs_give(countries):
    assert evidence(countries) == {
        **dict.fromkeys(("ESP", "ITA", "DEU", "GRC", "AUT", "BEL"), "balance"),
        **dict.fromkeys(("DNK", "FRA", "FIN", "PRT", "USA"), "spending"),
        **dict.fromkeys(("IRL", "MEX"), "demography"),
    }
    assert countries.rows("select distinct evidence from marts.country_outlook where mode = 'ageing_only'") == [
        ("demography",)
    ]


@pytest.mark.parametrize(
    ("country", "source", "base_year", "spending", "contributions"),
    [
        ("ESP", "Ageing Report", 2022, 13, 11),
        ("USA", "OECD", 2023, 5, None),
        ("FRA", "your own", 2022, 14, None),
        ("AUT", "Ageing Report", 2022, 13, 9),
        ("FIN", "OECD", 2023, 5, None),
    ],
    ids=[
        "the annex beats the OECD",
        "the OECD gives no contributions",
        "a user's spending never gets the annex's contributions",
        "a user's contributions beat the annex's",
        "nor does the OECD's spending get the annex's contributions",
    ],
)
def test_spending_and_contributions_come_from_one_source(
    countries, country, source, base_year, spending, contributions
):
    row = official(countries, country)
    assert source in row["official_source"]
    assert_has(
        row,
        {
            "base_year": base_year,
            "spending_pct_gdp": spending,
            "contributions_pct_gdp": contributions or spending,
            "contributions_are_assumed": contributions is None,
        },
    )


def test_the_annex_s_contributions_are_a_path_and_keep_their_last_share(countries):
    rows = records(countries, "marts.country_outlook_paths", country="ESP", mode="official", scenario="baseline")
    shares = {row["year"]: row["contributions_pct_gdp"] for row in rows}
    assert [shares[year] for year in (2022, 2046, 2070, 2120)] == approx([11, 11.5, 12, 12])


@pytest.mark.parametrize(
    ("country", "words"),
    [("DNK", "paid from taxes"), ("PRT", "2040"), ("IRL", "2040"), ("FIN", "2040"), ("MEX", "No official projection")],
)
def test_lower_evidence_has_its_reason(countries, country, words):
    assert words in why_no_better(countries, country)


@pytest.mark.parametrize(
    ("workbook", "spain", "italy"),
    [
        ("<!DOCTYPE html><html><body>Access denied</body></html>", "spending", None),
        (annex(SPENDING, None), "spending", "spending"),
    ],
    ids=["a web page", "a missing table"],
)
def test_a_faulty_annex_lowers_its_own_countries_evidence_and_no_other_s(lab, workbook, spain, italy):
    with_projections(lab, workbook).make("marts.country_outlook")
    found = evidence(lab)
    assert (found["ESP"], found.get("ITA"), found["USA"], found["MEX"]) == (spain, italy, "spending", "demography")
    assert ANNEX_NAME in why_no_better(lab, "ESP")
    assert ANNEX_NAME not in why_no_better(lab, "USA") + why_no_better(lab, "MEX")


@pytest.mark.parametrize("country", ["ESP", "ITA", "USA"])
def test_indexing_to_prices_saves_nothing_where_that_is_the_law(countries, country):
    years = records(countries, "marts.country_outlook_paths", country=country, mode="official", scenario="to_prices")
    assert [year["saving_pct_gdp"] for year in years] == approx([0] * 101, abs=1e-9)
    assert to_prices(countries, country)["gap_change_pct_gdp"] == approx(0, abs=1e-9)


def test_it_saves_germany_something_and_says_that_the_rule_is_rough(countries):
    row = to_prices(countries, "DEU")
    first = record(
        countries, "marts.country_outlook_paths", country="DEU", mode="official", scenario="to_prices", year=2028
    )
    # All but those who retire that year lose its wage growth, on spending of 13.5% of GDP.
    assert 0.9 < first["saving_pct_gdp"] / (13.5 * (1 - 1 / 1.015)) < 1
    assert row["gap_change_pct_gdp"] < -1
    assert code_of(sentences(row["main_caveats"])[0]) == "indexation_is_approximate"
    assert "model-compiled" in row["caveats"]


def test_it_is_not_costed_where_the_rule_is_unknown(countries):
    row = to_prices(countries, "GRC")
    assert (row["gap_change_pct_gdp"], "[outlook.countries.GRC]" in row["gap_reason"]) == (None, True)
    assert records(countries, "marts.country_outlook_paths", country="GRC", scenario="to_prices") == []


def indexation(lab, country):
    return record(lab, "marts.country_outlook_inputs", country=country, scenario="baseline", input="wage_indexation")


def test_a_user_s_indexation_beats_the_built_in_rule_even_the_general_setting_at_its_default(countries, lab):
    assert [indexation(countries, country)["value"] for country in ("BEL", "DEU", "FIN", "GRC")] == [0.4, 1, 0.2, 0.5]
    with_projections(lab).settings(f"[outlook]\nwage_indexation = 0.5\n{TO_PRICES}").make(
        "marts.country_outlook_scenarios"
    )
    assert [indexation(lab, country)["value"] for country in ("BEL", "DEU", "ESP")] == [0.4, 0.5, 0.5]
    assert to_prices(lab, "GRC")["gap_change_pct_gdp"] < 0
    assert "50% of real wage growth, where our table of rules has 0%" in to_prices(lab, "ESP")["main_caveats"]


def test_at_balance_explain_gives_the_gap_its_remedies_and_who_bears_each_rule(countries):
    said, gap = explained(countries, "DEU"), official(countries, "DEU")["gap_pct_gdp"]
    assert f"fall short of pensions by {gap:.1f}% of GDP a year. This gap is a deficit of 2.0 in 2022" in said
    assert f"Change contributions by +{gap:.1f}% of GDP, from 2023" in said
    for words in (
        "cost 17.0% in 2070",
        "model-compiled",
        "Swedish (",
        "it leaves a",
        "Saving in 2028:",
        "EUR at the GDP of 2025",
        "changes the gap by",
    ):
        assert words in said


@pytest.mark.parametrize(("country", "cause"), [("USA", "contributions are unknown"), ("DNK", "taxes pay most")])
def test_at_spending_it_gives_the_path_and_no_gap_remedy_or_rule(countries, country, cause):
    said = explained(countries, country)
    assert "The cost of its rise, those years included, is" in said and cause in said
    assert not [
        words for words in ("fall short", "Change contributions", "Swedish", "changes the gap") if words in said
    ]


def test_at_demography_it_gives_no_share_of_gdp(countries):
    said = explained(countries, "MEX")
    assert "aged 65 or more" in said and "not costed without an official projection" in said
    assert "% of GDP" not in said


def test_the_status_says_what_would_raise_each_country_to_the_next_level(countries):
    remedies = {gap.missing: gap.remedy for gap in find_gaps(countries.build.connection)}
    assert (
        "to `spending`"
        in remedies["The outlook's evidence is `demography`, so it gives no spending path, for IRL, MEX."]
    )
    assert (
        "to `balance`" in remedies["The outlook's evidence is `spending`, so it gives no gap, for FIN, FRA, PRT, USA."]
    )
    assert "earmarks" in remedies["The outlook's evidence stays `spending`, as taxes pay most pensions, for DNK."]


def test_a_known_fund_is_named_and_one_that_outweighs_the_gap_withholds_the_remedies(lab):
    paths = {code: straight(13, 13) for code in ("FI", "ES")}
    contributions = {code: straight(12, 12) for code in paths}
    with_projections(lab, annex(paths, contributions)).make(
        "marts.country_outlook_paths",
        "marts.country_outlook_scenarios",
        "marts.country_outlook_fairness",
        "marts.country_outlook",
    )
    finland, spain = explained(lab, "FIN"), explained(lab, "ESP")
    assert "103.7% of GDP in 2021" in finland and "before the reserve fund, which outweighs it" in finland
    assert "Change contributions" not in finland and "Swedish" not in finland
    assert "Note: The gap leaves out a reserve fund of 0." in spain and "Change contributions" in spain
    assert "reserve fund" not in official(lab, "ESP")["main_caveats"]


def test_a_short_official_path_says_how_much_of_the_figure_is_ours(countries):
    assert "our model moves spending with ageing alone: they add" in official(countries, "FRA")["main_caveats"]
