"""Eurostat, the OECD and the IMF, in each of their layouts."""

import json

import openpyxl
import pandas as pd
import pytest

from tests.support import Read

DEBT = {
    "TSV": "freq,unit,sector,na_item,geo\\TIME_PERIOD\t2019 \t2020 \nA,PC_GDP,S13,GD,EL\t: c\t206.3 bu\nA,PC_GDP,S13,GD,EA20\t1 \t2 \n",
    "old TSV": "unit,sector,na_item,geo\\time\t2020 \nPC_GDP,S13,GD,EL\t206.3 bu\n",
    "SDMX-CSV": "DATAFLOW,LAST UPDATE,freq,unit,sector,na_item,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nESTAT:X(1.0),1/1/24,A,PC_GDP,S13,GD,EL,2020,206.3,bu\n",
    "codes and labels": "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,unit,Unit of measure,sector,Sector,na_item,Indicator,geo,Geopolitical entity,TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG,Flag\n"
    "dataflow,ESTAT:X(1.0),Debt,PC_GDP,Share,S13,Government,GD,Debt,EL,Greece,2020,,206.3,,bu,break\n",
    "labels": 'TIME,GEO,UNIT,SECTOR,NA_ITEM,Value,Flag and Footnotes\n2020,Greece,Percentage of gross domestic product (GDP),General government,Government consolidated gross debt,"206.3",bu\n',
    "JSON-stat": json.dumps(
        {
            "id": ["unit", "sector", "na_item", "geo", "time"],
            "size": [1, 1, 1, 2, 3],
            "dimension": {
                name: {"category": {"index": index}}
                for name, index in {
                    "unit": ["PC_GDP"],
                    "sector": ["S13"],
                    "na_item": ["GD"],
                    "geo": {"EL": 1, "DE": 0},
                    "time": ["2019", "2020", "2021"],
                }.items()
            },
            "value": {"4": 206.3},
            "status": {"4": "bu"},
        }
    ),
}


@pytest.mark.parametrize("layout", DEBT)
def test_eurostat_layouts_give_the_same_observation(layout):
    row = Read(DEBT[layout]).one("series")
    assert row[["concept", "country", "period", "value", "flag"]].tolist() == [
        "explicit_debt_pct_gdp",
        "GRC",
        "2020",
        206.3,
        "bu",
    ]


def test_chain_linked_or_quarterly_gdp_is_loaded_but_never_taken_for_gdp():
    read = Read(
        "freq,unit,na_item,geo\\TIME_PERIOD\t2020\t2020-Q1\nA,CP_MNAC,B1GQ,UK\t5\t:\nA,CLV10_MNAC,B1GQ,UK\t4\t:\nQ,CP_MNAC,B1GQ,UK\t:\t1\n"
    )
    assert len(read["series"]) == 3
    assert read.one("series", concept="gdp")[["country", "value", "currency"]].tolist() == ["GBR", 5e6, "GBP"]


@pytest.mark.parametrize(("national", "currency"), [("750", "HRK"), ("100.2", "EUR")])
def test_the_figures_show_whether_national_currency_has_become_the_euro(national, currency):
    read = Read(f"unit,na_item,geo\\time\t2021\nCP_MEUR,B1GQ,HR\t100\nCP_MNAC,B1GQ,HR\t{national}\n")
    assert read.one("series", unit="national currency").currency == currency


def test_eurostat_s_population_is_never_counted_twice():
    rows = [
        ("Y_LT1", "F", 1),
        ("Y1", "F", 2),
        ("Y_OPEN", "F", 4),
        ("TOTAL", "F", 7),
        ("Y_LT5", "F", 7),
        ("Y1", "M", 3),
        ("Y1", "T", 5),
    ]
    text = "unit,age,sex,geo\\time\t2020\n" + "".join(
        f"NR,{age},{sex},NL\t{persons}\n" for age, sex, persons in rows if age != "Y_LT5"
    )
    people = Read(text, "estat_demo_pjan.tsv")["population"]
    assert people[["age_from", "age_to", "persons"]].fillna(-1).values.tolist() == [
        [0, 0, 1],
        [1, 1, 2],
        [2, -1, 4],
        [1, 1, 3],
    ]
    assert Read(text, "estat_demo_magec.tsv")["population"].empty, "deaths come by the same dimensions"


SPENDING = {
    "API": "DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,SEX,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nOECD:PAG(1.0),FRA,A,PEP,PT_B1GQ,_Z,2015,13.9,\n",
    "labelled": "STRUCTURE,STRUCTURE_ID,REF_AREA,Reference area,MEASURE,Measure,UNIT_MEASURE,Unit,TIME_PERIOD,Time period,OBS_VALUE,Observation value\n"
    "DATAFLOW,OECD:PAG(1.0),FRA,France,PEP,Spending,PT_B1GQ,Share,2015,,13.9,\n,,BRA,Brazil,,,,,2015,,8,\n",
    "code and label in one": "DATAFLOW,REF_AREA: Area,MEASURE: Measure,UNIT_MEASURE: Unit,TIME_PERIOD: Time,OBS_VALUE\nOECD:PAG(1.0),FRA: France,PEP: Spending,PT_B1GQ: Share,2015,13.9\n",
    "DP_LIVE": '"LOCATION","INDICATOR","SUBJECT","MEASURE","FREQUENCY","TIME","Value","Flag Codes"\n"FRA","PENSIONEXP","PUB","PC_GDP","A","2015",13.9,\n"OAVG","PENSIONEXP","PUB","PC_GDP","A","2015",8,\n',
}


@pytest.mark.parametrize("layout", SPENDING)
def test_oecd_layouts_give_the_same_observation(layout):
    row = Read(SPENDING[layout]).one("series")
    assert row[["concept", "country", "period", "value"]].tolist() == [
        "public_pension_spending_pct_gdp",
        "FRA",
        "2015",
        13.9,
    ]


def test_oecd_stat_has_powers_of_ten_and_headers_that_differ_only_in_case():
    read = Read(
        'COU,Country,IND,Indicator,YEAR,Year,Unit Code,PowerCode Code,Value\nFRA,France,X,Assets,2020,"Year 2020",EUR,6,2.5\nFRA,France,PEN1A,Age,2020,2020,YR,,63.5'
    )
    assert read["series"][["value", "currency", "concept"]].fillna("").values.tolist() == [
        [2.5e6, "EUR", ""],
        [63.5, "", "retirement_age_men"],
    ]


def test_a_breakdown_does_not_pass_for_its_total():
    assert pd.isna(Read(SPENDING["API"].replace("_Z", "F")).one("series").concept)


def test_rows_that_disagree_are_both_set_aside():
    read = Read(SPENDING["API"] + SPENDING["API"].splitlines()[1].replace("13.9", "14"))
    assert (len(read["series"]), read["rejections"].line.tolist()) == (0, [2, 3])


@pytest.mark.parametrize("footer", [["International Monetary Fund, World Economic Outlook Database, April 2025"], []])
def test_a_workbook_of_the_imf_is_dated_by_its_footer_or_its_latest_actual_year(footer, tmp_path):
    """Iceland's krona of 1980 was another currency."""
    header = ["ISO", "Country", "Subject Descriptor", "Units", "Scale", 1980, 2024, "Estimates Start After"]
    iceland = ["ISL", "Iceland", "Gross domestic product, current prices", "National currency", "Billions", 16, 4616]
    book = openpyxl.Workbook()
    for cells in (header, [*iceland, 2024], [], footer):
        book.active.append(cells)
    book.save(tmp_path / "weo.xlsx")
    assert set(Read((tmp_path / "weo.xlsx").read_bytes(), "weo.xlsx")["series"].currency) == {"ISK"}


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "cp1252"])
def test_the_imf_s_outlook(encoding):
    text = (
        "ISO\tWEO Subject Code\tCountry\tSubject Descriptor\tUnits\tScale\t2020\t2021\tEstimates Start After\n"
        "JPN\tNGDP\tJapan\tGross domestic product, current prices\tNational currency\tBillions\t539,082.400\t549.379\t2020\n"
        "JPN\tNGDP_R\tJapan\tGross domestic product, constant prices\tNational currency\tBillions\tn/a\t5\t2020\n"
        "CIV\tGGXWDG_NGDP\tCôte d'Ivoire\tGeneral government gross debt\tPercent of GDP\t\t46.3\t--\t2021\n\n"
        "International Monetary Fund, World Economic Outlook Database, April 2022\n"
    )
    series = Read(text.encode(encoding), "WEO.xls")["series"][["concept", "value", "currency", "flag"]].fillna("")
    assert series.values.tolist() == [
        ["gdp", pytest.approx(539_082.4e9), "JPY", ""],
        ["gdp", pytest.approx(549.379e9), "JPY", "e"],
        ["", 5e9, "JPY", "e"],
        ["explicit_debt_pct_gdp", 46.3, "", ""],
    ]
