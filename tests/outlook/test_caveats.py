"""Every caveat on an outlook is in the catalogue, and the major ones lead."""

import pytest

from pension_warehouse.catalog.caveats import caveat, code_of, major_first, outlooks, sentences
from tests.by_hand.populations import population_file
from tests.by_hand.results import record, records
from tests.outlook.test_inputs import CODES, OECD_AGES, SPENDING
from tests.support import Lab

SERIES = f"""series_id,country,period,value,dataset
{SPENDING},ITA,2017,15,
{SPENDING},ESP,2020,12,
{SPENDING},NOR,2015,0.2,
{SPENDING},DEU,2015,10,
{SPENDING},DEU,2017,10,
pension_contributions_pct_gdp,DEU,2017,9,
public_pension_assets_pct_gdp,DEU,2017,1,
pension_contributions_pct_gdp,FIN,2011,9,
public_pension_assets_pct_gdp,FIN,2010,70,
payroll_pct_gdp,FIN,2012,45,
outlook_real_return_pct,FIN,2017,3,
outlook_real_return_pct,FIN,2030,2,
payroll_pct_gdp,FIN,2015,30,reform_odd
payroll_pct_gdp,FIN,2015,30,other
{SPENDING},IRL,2017,5,
{SPENDING},GRC,2017,15,
pension_contributions_pct_gdp,GRC,2017,,
{SPENDING},HUN,2017,9,
pension_contributions_pct_gdp,HUN,2017,9,
pension_contributions_pct_gdp,HUN,2030,0,
"""
OECD_SPENDING = "LOCATION,INDICATOR,SUBJECT,MEASURE,FREQUENCY,TIME,Value\nFRA,PENSIONEXP,PUB,PC_GDP,A,2017,14\n"
SETTINGS = """
    [outlook.countries]
    AUT = { base_year = 2022, spending_pct_gdp = 10.9, official_spending_pct_gdp = { 2022 = 10, 2030 = 11 } }
    BEL = { base_year = 2022, spending_pct_gdp = 9, official_spending_pct_gdp = { 2022 = 10, 2030 = 11 } }
    FRA = { official_spending_pct_gdp = { 2005 = 5, 2015 = 6 } }
    FIN = { base_year = 2017, spending_pct_gdp = 12, pension_age = 65 }
    DNK = { official_spending_pct_gdp = { 2022 = 8, 2030 = 9 }, contributions_pct_gdp = { 2022 = 1, 2030 = 1.1 } }
    IRL = { base_year = 2040, spending_pct_gdp = 7 }
"""
LATER_YEARS = "change_after_official_path"
DEFAULTS = ["contributions_assumed", "pension_age_assumed", "no_fund_assumed"]


@pytest.fixture(scope="module")
def countries(tmp_path_factory, cache):
    population = population_file(*((code, range(2005, 2101, 5)) for code in CODES.values()))
    lab = Lab(tmp_path_factory.mktemp("caveats"), cache).settings(SETTINGS).write("series.csv", SERIES)
    lab.write("wpp2019/popM.txt", population).write("wpp2019/popF.txt", population)
    yield (
        lab.write("spending.csv", OECD_SPENDING)
        .write("ages.csv", OECD_AGES)
        .make("marts.country_outlook", "marts.national_coverage")
    )
    lab.close()


def test_every_sentence_has_a_code_of_its_own_and_the_major_ones_lead(countries):
    found = set()
    for row in records(countries, "marts.country_outlook"):
        said, main = sentences(row["caveats"]), sentences(row["main_caveats"])
        codes = [code_of(sentence) for sentence in said]
        assert None not in codes and len(set(codes)) == len(codes), said
        assert said[: len(main)] == main
        found |= set(codes)
    found.add(code_of(record(countries, "models.pension_spending", country="NOR")["caveats"]))
    of_the_oecd_s_files = {"spending_with_care", "spending_without_survivors"}  # see tests/national/test_base_year.py
    of_reforms = {"reform_starts_in_the_past", "indexation_is_approximate", "extra_work_earns_nothing"}
    of_own_law = {"known_fund_left_out", "fund_outweighs_gap", "wage_indexation_overruled"}  # see test_own_law.py
    assert outlooks.KINDS.keys() - found == of_the_oecd_s_files | of_reforms | of_own_law


def test_no_wording_is_taken_for_another():
    assert [code_of(caveat(code, "2020")) for code in outlooks.KINDS] == list(outlooks.KINDS)


@pytest.mark.parametrize(
    ("country", "mode", "codes"),
    [
        ("ITA", "ageing_only", ["no_official_path", *DEFAULTS]),
        ("DEU", "ageing_only", ["no_official_path"]),
        ("ESP", "ageing_only", ["no_official_path", *DEFAULTS, "spending_of_2020"]),
        ("FIN", "ageing_only", ["no_official_path", "input_from_distant_years", "later_inputs_not_used"]),
        ("AUT", "official", [DEFAULTS[0], LATER_YEARS, *DEFAULTS[1:]]),
        ("BEL", "official", [DEFAULTS[0], LATER_YEARS, DEFAULTS[1], "official_path_scaled", "no_fund_assumed"]),
    ],
)
def test_the_major_caveats_come_largest_first(countries, country, mode, codes):
    main = record(countries, "marts.country_outlook", country=country, mode=mode)["main_caveats"]
    assert [code_of(sentence) for sentence in sentences(main)] == codes


def test_contributions_that_fall_to_nothing_are_set_aside(countries):
    row = record(countries, "marts.country_outlook", country="HUN")
    assert row["contributions_are_assumed"] and "contributions jump from 9 to 0 in 2030" in row["main_caveats"]


def test_series_of_one_kind_share_a_sentence(countries):
    caveats = record(countries, "marts.country_outlook", country="FIN")["caveats"]
    assert "stand in for it: contributions in 2011 and the fund in 2010." in caveats
    assert "nearby years stand in: payroll in 2012." in caveats


def test_spending_that_covers_too_much_or_too_little_or_is_in_doubt_is_major():
    said = [caveat("population_held", 2100), caveat("spending_with_care"), caveat("spending_without_survivors")]
    doubt = caveat("in_doubt", "a slip of unit.")
    weighed = major_first([*said, doubt], shares={})
    assert sentences(weighed["main_caveats"]) == [doubt, *said[1:]]
    assert sentences(weighed["caveats"]) == [doubt, *said[1:], said[0]]


def test_with_only_minor_caveats_there_are_no_main_ones():
    said = caveat("outlook_rates", "3%")
    assert major_first([said], shares={}) == {"main_caveats": None, "caveats": said}
