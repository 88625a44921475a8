"""Which year each country is valued in, from which inputs, and what stands beside the result."""

import pytest

from tests.by_hand.national import PAPERS_METHOD, Nation
from tests.by_hand.populations import BANDS, headcount, made_up_people, population_file
from tests.by_hand.results import assert_has, assert_rows, record, records
from tests.support import Lab

SETTINGS = """
    [national]
    min_projection_years = 60
    other_base_years = [2012]
    discount_rate = 0.035
    career_years = 46
    discount_shifts = [0.01]
    [pay_as_you_go]
    contribution_rate = 0.17
    dependency_increases = [-0.1, 0.35]
"""
METHOD = PAPERS_METHOD | {"discount_rate": 0.035, "career_years": 46}
# Each country's UN code, the last year of its population, and the years with spending. Counts end in 2020.
COUNTRIES = {
    "ESP": (724, 2100, (2010, 2012, 2015, 2030)),
    "AUT": (40, 2075, (2015, 2020)),
    "BEL": (56, 2070, (2010, 2020)),
    "DNK": (208, 2100, (2017, 2018)),
    "GRC": (300, 2100, (2005, 2030)),
    "FRA": (250, 2100, (2015,)),
    "IRL": (372, 2100, ()),
    "PRT": (620, 2100, ()),
    "POL": (616, 2100, ()),
}
MISSING = (250, 2060)  # France has no figures for this year.
POPULATION = population_file(
    *(
        (code, [year for year in range(2010, last + 1, 5) if (code, year) != MISSING])
        for code, last, _ in COUNTRIES.values()
    )
)
SPENDING = "series_id,country,period,value\npublic_pension_spending_pct_gdp,HUN,2015,8\n" + "\n".join(
    f"public_pension_spending_pct_gdp,{country},{year},{(year - 1950) / 8}"
    for country, (_, _, years) in COUNTRIES.items()
    for year in years
)
SOCIAL_SPENDING = """
    DATAFLOW,REF_AREA,MEASURE,UNIT_MEASURE,EXPEND_SOURCE,PROGRAMME_TYPE,SPENDING_TYPE,TIME_PERIOD,OBS_VALUE
    OECD.ELS.SPD:DSD_SOCX_AGG@DF_SOCX_AGG(1.0),IRL,SOCX,PT_B1GQ,ES10,TP01,_T,2015,5.8
    OECD.ELS.SPD:DSD_SOCX_AGG@DF_SOCX_AGG(1.0),PRT,SOCX,PT_B1GQ,ES10,TP01,_T,2015,14.2
    OECD.ELS.SPD:DSD_SOCX_AGG@DF_SOCX_AGG(1.0),PRT,SOCX,PT_B1GQ,ES10,TP01,C,2015,13.1
"""
OLD_AGE_ONLY = "SOURCE,BRANCH,TYPEXP,TYPROG,UNIT,COUNTRY,YEAR,Value\n10,1,1,0,PCT_GDP,POL,2015,9.4"
TABLE_29 = """
    unit,penscheme,na_item,geo\\time\t2011\t2012\t2014\t2015\t2016\t2018
    PC_GDP,S13PU,F63_LE,ES\t:\t:\t261\t:\t274\t290
    PC_GDP,S13PS,F63_LE,ES\t:\t:\t231\t:\t244\t260
    PC_GDP,S1P,F63_LE,ES\t:\t:\t:\t333\t:\t:
    PC_GDP,S13PS,F63_LE,AT\t:\t305\t:\t:\t:\t:
    PC_GDP,S13PS,F63_LE,PT\t:\t:\t:\t322\t:\t:
    PC_GDP,S13PU,F63_LE,PT\t:\t:\t:\t:\t:\t350
    PC_GDP,S13PU,F63_LE,IE\t140\t:\t:\t:\t:\t:
"""


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("coverage"), cache).settings(SETTINGS)
    lab.write("wpp2019/popM.txt", POPULATION).write("wpp2019/popF.txt", POPULATION).write("t29.tsv", TABLE_29)
    lab.write("spending.csv", SPENDING).write("social.csv", SOCIAL_SPENDING).write("old_age.csv", OLD_AGE_ONLY)
    yield lab.make("marts.national_coverage", "marts.national_liabilities", "marts.payg_contribution_rates")
    lab.close()


def liability(lab, country, base_year):
    return record(lab, "marts.national_liabilities", country=country, base_year=base_year, discount_shift=0)


@pytest.mark.parametrize(
    ("country", "base_years"),
    [("ESP", [2012, 2015]), ("AUT", [2015]), ("DNK", [2018])],
    ids=["the latest with a count, and one asked for", "five years back for a short projection", "between counts"],
)
def test_the_base_year(countries, base_years, country):
    assert_rows(
        records(countries, "marts.national_coverage", "base_year", country=country, valued=True),
        [{"base_year": year, "population_is_faulty": False, "gap_reason": None} for year in base_years],
    )


@pytest.mark.parametrize(
    ("country", "base_year", "is_faulty", "reason"),
    [
        ("BEL", 2020, True, "The population (wpp2019) ends in 2070, and a projection to 2080 is needed."),
        ("FRA", 2015, True, "The population (wpp2019) lacks the year 2060."),
        ("AUT", 2012, False, "There is no usable pension spending for this year."),
        ("GRC", None, False, "No year has both pension spending and a population estimate."),
        ("HUN", None, False, "There is no usable population for this country."),
    ],
)
def test_a_case_that_is_left_out_says_why(countries, country, base_year, is_faulty, reason):
    rows = [
        row for row in records(countries, "marts.national_coverage", country=country) if row["base_year"] == base_year
    ]
    assert_rows(rows, [{"valued": False, "population_is_faulty": is_faulty, "gap_reason": reason}])


def test_only_a_faulty_population_raises_a_warning(countries):
    warning = countries.warnings()["populations_are_whole"]
    assert [country for country in ("BEL", "GRC", "HUN", "ESP") if country in warning] == ["BEL"]


@pytest.mark.parametrize(("base_year", "is_interpolated"), [(2012, True), (2015, False)])
def test_a_base_year_between_counts_takes_the_population_on_the_line_between_them(
    countries, base_year, is_interpolated
):
    spending, method = (base_year - 1950) / 8, METHOD
    spain = Nation(method, made_up_people(724, base_year, 2100), spending, contributions=spending, productivity=0.02)
    row = liability(countries, "ESP", base_year)
    assert_has(row, {"net_liability_pct_gdp": spain.net_liability, "horizon_year": base_year + 170})
    assert ("interpolated" in row["note"]) == is_interpolated


def test_a_career_too_short_for_a_full_pension_earns_only_its_share(countries):
    portugal = Nation(METHOD, made_up_people(620, 2015, 2100), spending=13.1, contributions=13.1, productivity=0.02)
    everyone = portugal.account_of(*portugal.generations)
    expected = {name: everyone[name] for name in ("accrued_pct_gdp", "future_rights_pct_gdp")}
    assert_has(liability(countries, "PRT", 2015), expected)


@pytest.mark.parametrize(
    ("country", "spending", "warnings"), [("PRT", 13.1, []), ("IRL", 5.8, ["in kind"]), ("POL", 9.4, ["survivors"])]
)
def test_cash_spending_is_preferred_and_any_other_is_noted(countries, country, spending, warnings):
    row = liability(countries, country, 2015)
    assert_has(row, {"spending_pct_gdp": spending})
    assert [words for words in ("in kind", "survivors") if words in row["note"]] == warnings


@pytest.mark.parametrize(
    ("country", "year", "scheme", "entitlements"),
    [("ESP", 2016, "S13PU", 274), ("PRT", 2015, "S13PS", 322), ("AUT", 2012, "S13PS", 305), ("IRL", None, None, None)],
    ids=["all unfunded schemes, in the later of two years", "the nearest year", "three years off", "four years off"],
)
def test_table_29_stands_beside_ours_within_three_years(countries, country, year, scheme, entitlements):
    expected = {"table_29_year": year, "table_29_scheme": scheme, "table_29_pct_gdp": entitlements}
    assert_has(liability(countries, country, 2015), expected)


def test_table_29_s_note_gives_both_sets_of_assumptions(countries):
    note = record(countries, "marts.national_liabilities", country="ESP", base_year=2015, discount_shift=0.01)[
        "table_29_note"
    ]
    for words in ("end of 2016", "assumed 4% nominal", "2% real", "keeps the scope of spending in 2015"):
        assert words in note
    assert liability(countries, "IRL", 2015)["table_29_note"] is None


def test_a_country_s_own_spending_moves_with_the_dependency_ratio_from_the_latest_count(countries):
    def ratio(year):
        people = {band: headcount(year, band, country_code=724) for band in BANDS}
        return sum(people[band] for band in range(65, 101, 5)) / sum(people[band] for band in range(20, 65, 5))

    expected = [
        {
            "base_year": 2020,
            "year": year,
            "dependency_ratio": ratio(year),
            "dependency_increase": (ratio(year) - ratio(2020)) / ratio(2020),
            "spending_year": 2015,
            "base_spending_pct_gdp": 65 / 8,
            "spending_pct_gdp": 65 / 8 * ratio(year) / ratio(2020),
            "base_contribution_rate": None,
            "contribution_rate": None,
        }
        for year in range(2020, 2101, 5)
    ]
    assert_rows(records(countries, "marts.payg_contribution_rates", "year", country="ESP"), expected)


def test_the_balancing_rate_for_each_rise_listed_in_the_settings(countries):
    rows = records(countries, "(from marts.payg_contribution_rates where country is null)", "dependency_increase")
    expected = [
        {"dependency_increase": -0.1, "contribution_rate": 0.153},
        {"dependency_increase": 0.35, "contribution_rate": 0.2295},
    ]
    assert_rows(rows, expected)
