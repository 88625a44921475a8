"""Where an outlook's inputs come from, and what becomes of a country whose inputs are faulty."""

import pytest
from pytest import approx

from pension_warehouse import api
from tests.by_hand.populations import headcount, population_file
from tests.by_hand.results import assert_has, record, records
from tests.support import MARTS, Lab

OFFICIAL, SPENDING = "official_pension_spending_pct_gdp", "public_pension_spending_pct_gdp"
CODES = {
    "AUT": 40, "BEL": 56, "BGR": 100, "HRV": 191, "CYP": 196, "CZE": 203, "DNK": 208, "EST": 233, "FIN": 246, "FRA": 250,
    "DEU": 276, "GRC": 300, "HUN": 348, "IRL": 372, "ITA": 380, "LVA": 428, "LTU": 440, "LUX": 442, "MLT": 470, "NLD": 528,
    "MAR": 504, "PRT": 620, "ROU": 642, "SVK": 703, "SVN": 705, "ESP": 724, "SWE": 752, "NOR": 578, "CHE": 756,
}  # fmt: skip
YEARS = {"LVA": range(2010, 2061, 5), "LTU": [year for year in range(2010, 2101, 5) if year != 2050]}
POPULATION = population_file(*((code, YEARS.get(country, range(2010, 2101, 5))) for country, code in CODES.items()))


def path(country, **by_year):
    return "\n".join(f"{OFFICIAL},{country},{year[1:]},{value}," for year, value in by_year.items())


SERIES = f"""series_id,country,period,value,dataset
{path("AUT", y2022=13, y2030=14, y2040=15)}
Pension_Contributions_Pct_GDP,AUT,2020,10,
pension_contributions_pct_gdp,AUT,2024,12,
public_pension_assets_pct_gdp,AUT,2022,5,
public_pension_assets_pct_gdp,AUT,2023,6,
pension_age_by_birth_year,AUT,1960,62,
pension_age_by_birth_year,AUT,1990,66,
pension_wage_indexation_share,AUT,2022,0.2,
outlook_real_return_pct,AUT,2022,3.5,
payroll_pct_gdp,AUT,2022,45,
pension_age_by_birth_year,AUT,1990,68,reform_later
{path("BEL", y2022=12, y2030=13)}
{SPENDING},BEL,2024,11.5,
{SPENDING},BEL,2030,19,
{path("BGR", y2022=9, y2030="", y2040=10)}
{path("HRV", y2022=9, y2040=10)}
{path("CYP", y2022=0.09, y2030=0.1)}
{path("CZE", y2022=9, y2030=0.95)}
{path("DNK", y2022=9)}
pension_age_by_birth_year,EST,1960,650,
pension_contributions_pct_gdp,FIN,2015-12-31,9,
{path("FRA", y2022=5, y2030=6)}
{path("POL", y2022=10, y2030=11)}
payroll_pct_gdp,LUX,2015,30,reform_odd
{OFFICIAL},LUX,2022,9,ar2024
pension_contributions_pct_gdp,NLD,2030,10,Reform-Dated
pension_contributions_pct_gdp,NLD,2034,12,Reform-Dated
pension_wage_indexation_share,NLD,2040,0,reform_prices
first_pension_level,NLD,2017,60,reform_in_per_cent
first_pension_level,NLD,2050,45,reform_in_per_cent
first_pension_level,NLD,2017,1,reform_as_index
first_pension_level,NLD,2050,0.75,reform_as_index
{path("MAR", y2022=0.04, y2030=0.05)}
pension_contributions_pct_gdp,PRT,2017,0.11,
outlook_real_return_pct,ROU,2017,0.03,
pension_age_by_birth_year,SVK,2024,67,
pension_age_by_birth_year,SVK,2060,70,
pension_age_by_birth_year,SVN,1970,,
pension_contributions_pct_gdp,ESP,2022,106,
{SPENDING},SWE,2017,0,
pension_contributions_pct_gdp,NOR,2017,45,
{path("CHE", y2019=7, y2025=8)}
{SPENDING},CHE,2019,7,
{SPENDING},CHE,2020,9,
"""
OECD_SPENDING = "LOCATION,INDICATOR,SUBJECT,MEASURE,FREQUENCY,TIME,Value\n" + "\n".join(
    f"{country},PENSIONEXP,PUB,PC_GDP,A,{year},{value}"
    for country in CODES.keys() - {"MAR"}
    for year, value in {2015: 8, 2017: 8.5, 2020: 10}.items()
)
OECD_AGES = "COU,IND,YEAR,Value\n" + "\n".join(
    f"{country},{indicator},2020,{age}"
    for country, ages in {
        "DEU": {"PEN19A": 63, "PEN19B": 62, "PEN1A": 65, "PEN1B": 64, "PEN2A": 68, "PEN2B": 67},
        "GRC": {"PEN1A": 62, "PEN1B": 60},
    }.items()
    for indicator, age in ages.items()
)
SETTINGS = """
    [outlook.countries]
    AUT = { payroll_pct_gdp = 35 }
    HUN = { real_return = 0.01 }
    IRL = { base_year = 2012 }
    MLT = { base_year = 2022, spending_pct_gdp = 7, official_spending_pct_gdp = { 2025 = 8, 2035 = 9 }, pension_age = 67 }
    [outlook.reforms.cheaper]
    countries = ["AUT", "ITA", "XKX"]
    contribution_change_pct_gdp = -9
"""


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    lab = Lab(tmp_path_factory.mktemp("inputs"), cache).settings(SETTINGS).write("series.csv", SERIES)
    lab.write("wpp2019/popM.txt", POPULATION).write("wpp2019/popF.txt", POPULATION)
    lab.write("spending.csv", OECD_SPENDING).write("ages.csv", OECD_AGES)
    yield lab.make(*(name for name in MARTS if "outlook" in name), "meta.sources", "marts.national_coverage")
    lab.close()


def inputs(lab, country, name, scenario="baseline"):
    rows = records(lab, "marts.country_outlook_inputs", "year", country=country, input=name, scenario=scenario)
    return {row["year"]: row["value"] for row in rows}, rows[0]["origin"]


def outlook(lab, country, mode="ageing_only"):
    return record(lab, "marts.country_outlook", country=country, mode=mode)


@pytest.mark.parametrize(
    ("country", "base_year", "spending"),
    [("ITA", 2017, 8.5), ("AUT", 2022, 13), ("BEL", 2024, 11.5), ("MLT", 2022, 7), ("CHE", 2019, 7)],
    ids=["the latest but 2020", "the path's first", "the user's later year", "the setting", "not the user's 2020"],
)
def test_the_base_year_and_its_spending(countries, country, base_year, spending):
    assert_has(outlook(countries, country), {"base_year": base_year, "spending_pct_gdp": spending})


def test_a_path_is_scaled_to_the_user_s_spending_and_says_so(countries):
    row = record(
        countries, "marts.country_outlook_paths", country="BEL", mode="official", scenario="baseline", year=2030
    )
    assert row["spending_pct_gdp"] == approx(13 * 11.5 / 12.25)
    caveats = outlook(countries, "BEL", "official")["caveats"]
    assert "multiplied by 0.939" in caveats
    assert "Your spending for 2030 is not used" in caveats


def test_a_path_of_another_scope_than_public_spending_says_so(countries):
    assert "all public pensions cost 8.5% in 2017" in outlook(countries, "FRA", "official")["caveats"]


def test_series_are_read_at_the_base_year_and_a_setting_beats_one(countries):
    assert_has(
        outlook(countries, "AUT"),
        {"contributions_pct_gdp": 11, "contributions_are_assumed": False, "fund_pct_gdp": 5, "real_return": 0.035},
    )
    assert inputs(countries, "AUT", "pension_age") == ({1960: 62, 1990: 66}, "data/raw/series.csv")
    assert inputs(countries, "AUT", "wage_indexation")[0] == {None: 0.2}
    assert inputs(countries, "AUT", "payroll_pct_gdp") == (
        {None: 35},
        "pensions.toml, setting outlook.countries.AUT.payroll_pct_gdp",
    )
    caveats = outlook(countries, "AUT")["caveats"]
    assert "Contributions follow their path to 2024" in caveats
    assert "later ones are not used: the fund in 2023." in caveats
    assert "assumed" not in caveats


@pytest.mark.parametrize(
    ("country", "ages", "words"),
    [
        ("DEU", {2020 - 62.5: 62.5, 1998: 65.5}, "62.5, the OECD's effective age in 2020, and at 65.5"),
        ("GRC", {2020 - 61: 61, 1998: 61}, "61.0, the OECD's normal age in 2020, with no rise"),
        ("ITA", {None: 65}, "No pension age is loaded, so everyone retires at 65"),
    ],
)
def test_the_default_pension_ages(countries, country, ages, words):
    assert inputs(countries, country, "pension_age")[0] == ages
    assert words in outlook(countries, country)["caveats"]


def test_each_default_travels_with_the_gap(countries):
    row = outlook(countries, "ITA")
    assert_has(row, {"contributions_pct_gdp": 8.5, "contributions_are_assumed": True, "fund_pct_gdp": 0})
    for words in (
        "No forecast",
        "real return of 3%",
        "leaves out today's deficit",
        "No reserve fund",
        "0% of real wage growth (Prices, and less for large pensions), by our model-compiled table",
    ):
        assert words in row["caveats"]
    assert "assumed to get 50% of real wage" in outlook(countries, "GRC")["caveats"]


@pytest.mark.parametrize("mart", [name for name, table in MARTS.items() if "mode_note" in table.column_names])
def test_every_row_of_ageing_only_says_that_it_is_no_forecast(countries, mart):
    found = countries.rows(f"select distinct mode, starts_with(mode_note, 'No forecast') from {mart} order by all")
    assert found == [("ageing_only", True), ("official", False)]


def test_a_reform_comes_from_a_series_or_a_setting_for_its_own_countries(countries):
    reforms = "select country, scenario, pension_age_rise, gap_reason from marts.country_outlook_scenarios"
    assert countries.rows(
        f"{reforms} where kind = 'reform' and mode = 'ageing_only' and country <> 'NLD' order by all"
    ) == [
        ("AUT", "cheaper", 0, None),
        ("AUT", "reform_later", None, None),
        ("ITA", "cheaper", None, "Contributions would be below zero."),
    ]


@pytest.mark.parametrize(
    ("country", "reason"),
    [
        ("CYP", "data/raw/series.csv: the official path starts at 0.09% of GDP, and spending in 2017 was 8.5%."),
        ("CZE", "data/raw/series.csv: the official path jumps from 9 to 0.95 in 2030."),
        ("DNK", "data/raw/series.csv: the official path has one year."),
        ("EST", "data/raw/series.csv, line 29, column value: pension_age_by_birth_year cannot be 650. Write 45 to 85."),
        ("FIN", "data/raw/series.csv, line 30, column period: pension_contributions_pct_gdp is given for 2015-12-31."),
        ("MAR", "data/raw/series.csv: spending_pct_gdp of 0.04 looks like a fraction."),
        ("PRT", "data/raw/series.csv: contributions_pct_gdp of 0.11 looks like a fraction."),
        ("ROU", "data/raw/series.csv, line 47, column value: outlook_real_return_pct is in per cent"),
        ("SVK", "data/raw/series.csv: pension ages are by year of birth, and these start in 2024."),
        ("SVN", "data/raw/series.csv, line 50, column value: the path has a gap in 1970."),
        ("ESP", "data/raw/series.csv, line 51, column value: pension_contributions_pct_gdp cannot be 106."),
        ("SWE", "Pension spending must be above 0."),
        ("NOR", "Contributions of 45% of GDP would take all of a payroll of 40%."),
        ("HUN", "The real return, 1%, is not above real wage growth, 1.5%"),
        ("IRL", "There is no pension spending for 2012."),
        ("LVA", "The population (wpp2019) ends in 2060, and a projection to 2067 is needed."),
        ("LTU", "The population (wpp2019) has no year between 2045 and 2055."),
        ("POL", "No population is loaded for this country."),
        ("XKX", "No population is loaded for this country."),
    ],
)
def test_a_faulty_input_leaves_out_its_country_alone_with_the_reason(countries, country, reason):
    rows = records(countries, "marts.country_outlook_coverage", country=country)
    assert [(row["valued"], row["input_is_faulty"], row["gap_reason"][: len(reason)]) for row in rows] == [
        (False, True, reason)
    ] * 2
    assert records(countries, "marts.country_outlook", country=country) == []


@pytest.mark.parametrize(
    ("country", "reason"),
    [
        ("BGR", "data/raw/series.csv, line 20, column value: the path has a gap in 2030."),
        ("HRV", "data/raw/series.csv: the official path has a gap from 2022 to 2040."),
    ],
)
def test_a_path_with_a_hole_leaves_its_country_with_less_evidence_and_a_warning(countries, country, reason):
    row = record(countries, "marts.country_outlook_coverage", country=country, valued=True)
    assert (row["evidence"], reason in row["evidence_reason"]) == ("demography", True)
    assert reason in countries.warnings()["no_series_is_passed_over"]


def test_a_faulty_reform_and_another_dataset_are_passed_over_with_a_warning(countries):
    for said in (outlook(countries, "LUX")["caveats"], countries.warnings()["no_series_is_passed_over"]):
        assert "line 36, column dataset: The series of ar2024 are not used" in said
        assert "A reform is left out: reform_odd. data/raw/series.csv, line 35, column series_id" in said


def dutch_path(lab, scenario, name):
    return {
        row["year"]: row[name] for row in records(lab, "marts.country_outlook_paths", country="NLD", scenario=scenario)
    }


def test_a_reform_s_contributions_keep_their_dates(countries):
    shares = dutch_path(countries, "Reform-Dated", "contributions_pct_gdp")
    assert record(countries, "marts.country_outlook_scenarios", scenario="Reform-Dated")["start_year"] == 2030
    assert [shares[year] for year in (2018, 2029, 2030, 2031, 2034, 2100)] == approx([8.5, 8.5, 10, 10.5, 12, 12])


def test_a_reform_s_indexation_starts_in_its_own_year(countries):
    reformed, baseline = (dutch_path(countries, name, "spending_pct_gdp") for name in ("reform_prices", "baseline"))
    assert reformed[2039] == approx(baseline[2039])
    # All but those who retire that year lose its wage growth.
    assert 1 / 1.015 < reformed[2040] / baseline[2040] < 1 - 0.9 * (1 - 1 / 1.015)


def test_only_the_changes_in_a_reform_s_first_pension_matter(countries):
    names = ("reform_in_per_cent", "reform_as_index", "baseline")
    in_per_cent, as_index, baseline = (dutch_path(countries, name, "spending_pct_gdp") for name in names)
    assert in_per_cent == approx(as_index)
    assert as_index[2110] == approx(0.75 * baseline[2110])


def test_countries_left_out_raise_a_warning_and_a_missing_path_does_not(countries):
    assert countries.warnings()["no_outlook_is_left_out"].startswith("CYP has no outlook.")
    row = record(countries, "marts.country_outlook_coverage", country="ITA", mode="official")
    assert (row["valued"], row["input_is_faulty"], OFFICIAL in row["gap_reason"]) == (False, False, True)


def test_a_file_of_these_series_is_said_to_feed_the_outlook(countries):
    assert "marts.country_outlook_rules" in record(countries, "meta.sources", source_file="ages.csv")["feeds"]


def test_the_python_interface_gives_the_mart_s_own_system(countries):
    system = api.pension_system(countries.build.connection, "AUT")
    assert 100 * api.Outlook(system).gap() == approx(outlook(countries, "AUT", "official")["gap_pct_gdp"])
    with pytest.raises(api.PensionsError, match=OFFICIAL):
        api.pension_system(countries.build.connection, "ITA")


def un_file(bands, persons):
    header = "ISO3_code,LocID,Location,VarID,Variant,Time,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal"
    rows = [
        f"ESP,724,Spain,2,Medium,{year},{age},{age},{after - age if after else -1},{count},{count},{2 * count}"
        for year in range(2015, 2101)
        for age, after in zip(bands, [*bands[1:], None], strict=True)
        for count in [persons(year, age)]
    ]
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("bands", "aged_31_in_2023"),
    [
        (range(101), headcount(2023, 31, 724)),
        (range(0, 101, 5), (0.8 * headcount(2022, 30, 724) + 0.2 * headcount(2027, 35, 724)) / 5),
    ],
    ids=["single ages are taken as they are", "yearly bands are followed every fifth year"],
)
def test_a_yearly_population(lab, bands, aged_31_in_2023):
    lab.write("WPP2024_a.csv", un_file(list(bands), lambda year, age: headcount(year, age, 724)))
    lab.write("series.csv", f"series_id,country,period,value\n{SPENDING},ESP,2022,12")
    lab.make("models.outlook_populations")
    assert record(lab, "models.outlook_populations", year=2023, age=31)["persons"] == approx(2000 * aged_31_in_2023)


def test_a_population_with_no_detail_among_the_very_old_cannot_serve(lab):
    lab.write("WPP2024_a.csv", un_file(list(range(0, 86, 5)), lambda year, age: 100))
    lab.write("series.csv", f"series_id,country,period,value\n{SPENDING},ESP,2022,12").make(
        "marts.country_outlook_coverage"
    )
    assert "has one band from 85 up in 2022" in lab.warnings()["no_outlook_is_left_out"]
