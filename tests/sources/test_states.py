"""States' GDP and population: BEA's and the Census Bureau's files, and a `region` in a user's series."""

import re
from datetime import date

import pytest

from pension_warehouse.sources.files.records import Rows
from pension_warehouse.sources.readers import read_file
from tests.sources.state_files import STATE_POPULATION, bea_zip, state_gdp
from tests.support import ROOT, Read, refusal, sample

GDP = state_gdp({"Illinois": 800_000, "Alaska *": 50_000}, [2018, 2019])
MAPPED = 'columns = { region = "state" }'
SERIES = "series_id,country,state,period,value,unit"


def figures(read):
    return {(row.region, row.period): row.value for row in read["region_series"].itertuples()}


def wrong(read):
    return read["rejections"].query("is_wrong")["reason"].tolist()


@pytest.mark.parametrize(
    ("content", "name"),
    [(GDP, "gdp.csv"), (bea_zip(GDP), "SAGDP.zip"), (GDP.replace(' "01000"', '" ""01000"""'), "resaved.csv")],
    ids=["csv", "zip", "resaved"],
)
def test_bea_gives_only_states_gdp_in_current_dollars(content, name):
    read = Read(content, name)
    assert (read.publisher, read.notices, wrong(read)) == ("bea", [], [])
    assert figures(read) == {
        ("Illinois", "2018"): 800e9,
        ("Illinois", "2019"): 801e9,
        ("Alaska", "2018"): 50e9,
        ("Alaska", "2019"): 51e9,
    }
    assert read["series"].empty and set(read["region_series"]["currency"]) == {"USD"}


def test_a_year_that_bea_lacks_is_no_fault():
    read = Read(GDP.replace("801000.0", "(NA)"))
    assert ("Illinois", "2019") not in figures(read) and not wrong(read)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Millions of current', '"Thousands of current', "is not millions of current dollars"),
        ("Current-dollar GDP", "Personal income", "is not GDP"),
    ],
)
def test_a_line_3_that_has_changed_its_meaning_is_not_read(old, new, words):
    read = Read(GDP.replace(old, new))
    assert not figures(read) and words in wrong(read)[0]


def test_beas_other_tables_are_refused_by_name():
    assert "only the figures of table SAGDP1" in refusal(GDP.replace("SAGDP1", "SAGDP2N"))


def test_a_missing_column_is_named():
    assert "no column Unit" in refusal(GDP.replace(",Unit,", ",Other,"))
    assert "no column NAME" in refusal(STATE_POPULATION.replace(",NAME,", ",CTYNAME,"))


def test_a_total_that_was_added_by_hand_is_no_fault():
    read = Read(f"{STATE_POPULATION}Total,,,,,1,21000000,21250000,1\n")
    assert len(figures(read)) == 6 and not wrong(read)


def test_beas_footer_dates_its_edition():
    pieces = [piece for _, piece in read_file("gdp.csv", GDP.encode())]
    assert {piece.stated_on for piece in pieces if isinstance(piece, Rows)} == {date(2021, 3, 4)}


@pytest.mark.parametrize("first_header", ["SUMLEV", "  c"])
def test_the_census_bureau_gives_each_states_estimates(first_header):
    read = Read(STATE_POPULATION.replace("SUMLEV", first_header))
    assert (read.publisher, read.notices, wrong(read)) == ("census", [], [])
    assert figures(read) == {
        ("Illinois", "2020"): 10_000_000,
        ("Illinois", "2021"): 10_100_000,
        ("Georgia", "2020"): 8_000_000,
        ("Georgia", "2021"): 8_200_000,
        ("Puerto Rico", "2020"): 3_000_000,
        ("Puerto Rico", "2021"): 2_950_000,
    }


def test_an_age_group_is_not_taken_for_a_whole_state():
    assert "by age, sex or race are not read" in refusal(STATE_POPULATION.replace("ESTIMATESBASE2020", "AGE"))


def test_the_real_files_give_every_state():
    gdp = Read(sample("states/SAGDP1__ALL_AREAS_1997_2023.csv"))
    people = Read(sample("states/NST-EST2024-ALLDATA.csv"))
    assert (len(figures(gdp)), len(figures(people))) == (51 * 27, 52 * 5)
    assert (figures(gdp)["Illinois", "2018"], figures(people)["Illinois", "2021"]) == (871_024.2e6, 12_700_641)
    assert not (wrong(gdp) or wrong(people) or gdp.notices or people.notices)


def test_a_region_column_that_no_mapping_names_is_not_read():
    text = "series_id,country,region,period,value,unit\ngdp,ESP,Europe,2020,5,EUR billions"
    for mapping in (None, 'kind = "series"'):
        read = Read(text, mapping=mapping)
        assert read["region_series"].empty and read.one("series", country="ESP", concept="gdp")["value"] == 5e9
        assert 'columns = { region = "region" }' in read.notices[-1]


def test_a_mapped_region_parts_a_states_rows_from_its_countrys():
    rows = (
        "gdp,USA,CA,2020,3,USD billions\nPopulation,USA,CA,2020,39.5,millions of persons\ngdp,USA,,2020,20,USD billions"
    )
    read = Read(f"{SERIES}\n{rows}", mapping=MAPPED)
    assert read["region_series"][["country", "region", "concept", "value"]].to_numpy().tolist() == [
        ["USA", "CA", "gdp", 3e9],
        ["USA", "CA", "population", 39.5e6],
    ]
    assert read.one("series")["value"] == 20e9


def test_the_manuals_mapping_reads_a_provinces_gdp():
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "how-to" / "load-a-table.md").read_text("utf-8"), re.S)
    (mapping,) = (block for block in blocks if "provinces.csv" in block)
    read = Read("Province,Year,GDP\nOntario,2020,870000", "provinces.csv", mapping)
    assert (figures(read), read.notices) == ({("Ontario", "2020"): 870e9}, [])


def test_a_region_that_is_marked_unknown_does_not_become_its_country():
    assert Read(f"{SERIES}\ngdp,USA,N/A,2020,3,USD billions", mapping=MAPPED)["series"].empty


def test_a_wide_table_of_populations_takes_its_mappings_scale():
    mapping = f"""{MAPPED}
        values = {{ series_id = "population", country = "USA" }}
        across = {{ period = "value" }}
        scale = "thousands"
    """
    assert figures(Read("state,2019,2020\nOhio,11700,11800", mapping=mapping)) == {
        ("Ohio", "2019"): 11.7e6,
        ("Ohio", "2020"): 11.8e6,
    }


def test_the_scale_of_a_tables_money_is_not_applied_to_its_people():
    rows, mapping = f"{SERIES}\ngdp,USA,OH,2020,700,USD\npopulation,USA,OH,2020,900,", f'{MAPPED}\nscale = "millions"'
    assert "line 3, column unit: the cell gives no unit for this population" in refusal(rows, mapping=mapping)
    assert Read(f"{rows}persons", mapping=mapping)["region_series"]["value"].tolist() == [700e6, 900]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("explicit_debt_pct_gdp,USA,OH,2020,30,", 'column series_id: "explicit_debt_pct_gdp" cannot have a region'),
        ("gdp,USA,OH,2020-Q1,700,USD billions", 'column period: "2020-Q1" is not a year'),
        ("gdp,USA,OH,2020,700,billions", "gives no currency"),
        ("gdp,USA,?,2020,700,USD billions", 'column state: "?" is not a region'),
        ("population,USA,OH,2020,11.8,", "is not a region's population"),
        ("population,USA,OH,2020,11800,households", "is not a unit of population"),
    ],
)
def test_a_regions_row_that_could_not_be_used_is_refused(row, words):
    message = refusal(f"{SERIES}\n{row}", mapping=MAPPED)
    assert message.startswith("data/raw/input.csv, line 2") and words in message
