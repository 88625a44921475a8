"""The UN's CSV files and portal, Eurostat's life tables, the OECD's population, and deaths with exposures."""

import gc
import gzip
from math import exp

import pytest
from pytest import approx

from pension_warehouse.sources.files import streams
from pension_warehouse.sources.files.document import Document
from pension_warehouse.sources.readers import read_file
from tests.sources import un_files
from tests.support import Read, content_of, refusal

PEOPLE = ["source", "sex", "age_from", "age_to", "persons", "projected"]


def rows(frame, columns):
    return frame[columns].astype(object).fillna(-1).values.tolist()


def test_the_un_s_population_is_in_thousands_and_its_estimates_end_in_2023():
    text = un_files.HEADER + ",PopMale,PopFemale\n"
    text += "1,710,ZAF,South Africa,Medium,2023,1-1,1,1,1.234,2\n1,710,ZAF,South Africa,Medium,2024,100+,100,-1,0.5,1\n"
    text += ",900,,World,Medium,2023,0,0,1,9,9\n" * 3
    read = Read(gzip.compress(text.encode()), "WPP2024_PopulationBySingleAgeSex_Medium.csv.gz")
    assert rows(read["population"], PEOPLE) == [
        ["wpp2024", "male", 1, 1, 1234, False],
        ["wpp2024", "male", 100, -1, 500, True],
        ["wpp2024", "female", 1, 1, 2000, False],
        ["wpp2024", "female", 100, -1, 1000, True],
    ]
    assert read["rejections"].values.tolist() == [
        [4, 'Location: "World" is a region or a group, not a country (3 rows)', False]
    ]
    assert "its path must" in refusal(text, "people.csv")


def test_a_file_read_in_blocks_gives_the_same_rows_and_lines(monkeypatch):
    text = un_files.population(range(2000, 2010)).replace("Medium,2007,x,15,5,1.0", "Medium,2007,x,15,5,many")
    whole = Read(text, "WPP2024_x.csv")
    monkeypatch.setattr(streams, "_BLOCK_BYTES", 1000)
    in_blocks = Read(gzip.compress(content_of(text)), "WPP2024_x.csv.gz")
    assert sorted(rows(in_blocks["population"], ["line", *PEOPLE])) == sorted(
        rows(whole["population"], ["line", *PEOPLE])
    )
    assert in_blocks["rejections"].line.tolist() == [1 + 7 * 21 + 4]
    assert "cut off" in refusal(gzip.compress(content_of(text))[:-20], "WPP2024_x.csv.gz")


def test_a_block_is_freed_once_it_is_read_without_waiting_for_the_garbage_collector(monkeypatch):
    monkeypatch.setattr(streams, "_BLOCK_BYTES", 1000)
    name = "WPP2024_in_blocks.csv"
    gc.disable()
    try:
        pieces = list(read_file(name, content_of(un_files.population(range(2000, 2010)))))
        held = [each for each in gc.get_objects() if type(each) is Document and each.name == name]
    finally:
        gc.enable()
    assert len(pieces) > 10
    assert held == []


def test_the_un_s_life_tables_complete_or_abridged():
    text = un_files.life_table("2023,0,0,1,Male,0.5,0.4", "2023,1-4,1,4,Male,0.01,0.039", "2023,5+,5,-1,Male,0.6,1")
    rates = Read(text, "WPP2024_Life_Table_Abridged_Medium_1950-2023.csv")["mortality"]
    assert rows(rates, ["table_id", "age", "qx"]) == [
        ["wpp2024-fin", age, approx(qx)] for age, qx in enumerate([0.4, *[1 - exp(-0.01)] * 4, 1])
    ]


def test_the_2024_r_package_counts_at_the_year_s_end_and_its_plain_100_is_open():
    people = Read("country_code\tcountry\tage\t2023\n250\tFrance\t99\t2\n250\tFrance\t100\t3\n", "wpp2024/popF1.txt")[
        "population"
    ]
    assert rows(people, ["age_from", "age_to", "counted_on"]) == [[99, 99, "31 December"], [100, -1, "31 December"]]


PORTAL = "sep =|\nIso3|Indicator|Variant|TimeLabel|EstimateMethod|Sex|AgeLabel|Value\n"


def test_the_un_s_portal():
    cells = [
        "Median|2019|Interpolation|Male|0|7",
        "Median|2019|Interpolation|Female|100+|8",
        "Median|2019|Interpolation|Both sexes|0|15",
        "High-fertility|2030|Projection|Male|0|9",
    ]
    text = PORTAL + "".join(f"GBR|Population by 1-year age groups and sex|{row}\n" for row in cells)
    assert rows(Read(text)["population"], PEOPLE) == [
        ["un-portal", "male", 0, 0, 7, False],
        ["un-portal", "female", 100, -1, 8, False],
        ["un-portal-high-fertility", "male", 0, 0, 9, True],
    ]
    assert "only population by age and sex" in refusal(text.replace("Population by 1-year", "Deaths by 1-year"))


def test_the_oecd_s_population_without_its_subtotals():
    ages = {"Y_LE4": 1, "Y5T9": 2, "Y_LT20": 9, "Y_GE10": 3, "Y_GE5": 5, "_T": 6}
    text = "DATAFLOW,REF_AREA,MEASURE,UNIT_MEASURE,SEX,AGE,TIME_HORIZ,TIME_PERIOD,OBS_VALUE\n"
    text += "".join(
        f"OECD.ELS.SAE:DSD_POPULATION@DF_POP_PROJ(1.0),EST,POP,PS,_T,{age},PROJ,2030,{n}\n" for age, n in ages.items()
    )
    assert rows(Read(text)["population"], PEOPLE) == [
        ["oecd", "total", *band, True] for band in [(0, 4, 1), (5, 9, 2), (10, -1, 3)]
    ]


LIFE_TABLE = "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2013\t2014\n"


def test_eurostat_s_life_table_ends_at_whichever_open_band_follows_its_single_ages():
    cells = {"Y84": "0.1\t0", "Y85": ":\t0.2", "Y_GE85": "1\t1", "Y_GE86": ":\t1"}
    text = (
        LIFE_TABLE
        + "".join(f"A,PROBDEATH,F,{age},FI\t{values}\n" for age, values in cells.items())
        + "A,DEATHRATE,F,Y84,FI\t0.5\t0.5\n"
    )
    assert sorted(rows(Read(text)["mortality"], ["table_id", "year", "age", "qx"])) == [
        ["eurostat-fin", *row]
        for row in [(2013, 84, 0.1), (2013, 85, 1), (2014, 84, 0), (2014, 85, 0.2), (2014, 86, 1)]
    ]


def test_eurostat_s_death_rates_serve_where_it_gives_no_probabilities():
    assert Read(LIFE_TABLE + "A,DEATHRATE,M,Y_LT1,FI\t0.5\t:\nA,LIFEXP,M,Y1,FI\t0.9\t:\n").one(
        "mortality"
    ).qx == approx(1 - exp(-0.5))


@pytest.mark.parametrize(
    ("title", "table_id", "country"),
    [
        ("Canada, Death Rates (Period 1x1), Last modified: 1-Jan-2020", "hmd-can-rates", "CAN"),
        ("00.Japan, Death rates (period 1x1),\tLast modified: 1 Jan 2024", "hmd-jpn-rates", "JPN"),
        ("Ontario - Period death rates (1x1)", "hmd-ontario-rates", -1),
        ("Georgia, Death rates (period 1x1)", "hmd-georgia-rates", -1),
    ],
)
def test_national_databases_in_the_hmd_s_layout(title, table_id, country):
    rates = Read(f"{title}\n\n Year Age Female Male Total\n 2020 65 0.01 . .\n")["mortality"]
    assert rows(rates, ["table_id", "country", "qx"]) == [[table_id, country, approx(1 - exp(-0.01))]]
