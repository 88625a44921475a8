"""The IMF's portal, Eurostat's workbooks, the OECD's Table 29 and older layouts, and who is credited."""

import pandas as pd
import pytest
from pytest import approx

from tests.support import Read, refusal, workbook

NAME = "Gross domestic product (GDP), Current prices, Domestic currency"
WIDE = [
    "DATASET",
    "SERIES_CODE",
    "COUNTRY.ID",
    "COUNTRY",
    "INDICATOR.ID",
    "INDICATOR",
    "SCALE",
    "LATEST_ACTUAL_ANNUAL_DATA",
    2024,
    2025,
]
IMF = {
    "names only": f'COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE,LATEST_ACTUAL_ANNUAL_DATA\n"Poland, Republic of","{NAME}",Annual,2024,3600e9,Billions,2024\n"Poland, Republic of","{NAME}",Annual,2025,3800e9,Billions,2024',
    "codes only": "SERIES_CODE,SCALE,LATEST_ACTUAL_ANNUAL_DATA,2024,2025\nPOL.NGDP.A,Billions,FY2024/25,3600,3800\nG001.NGDP.A,Billions,2024,1,2",
    "SDMX": "DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE,LATEST_ACTUAL_ANNUAL_DATA\nIMF.RES:WEO(9.0.0),POL,NGDP,A,2024,3600e9,9,2024\nIMF.RES:WEO(9.0.0),POL,NGDP,A,2025,3800e9,9,2024",
    "SDMX with labels": "STRUCTURE_ID,COUNTRY: Country,INDICATOR: Indicator,TIME_PERIOD: Time,OBS_VALUE: Value,PUBLICATION_DATE\nIMF.RES:WEO(9.0.0),POL: Poland,NGDP: GDP,2024,3600e9,2025-10-14\nIMF.RES:WEO(9.0.0),POL: Poland,NGDP: GDP,2025,3800e9,2025-10-14",
    "workbook": workbook(
        **{
            "Country Groups": [WIDE],
            "Countries": [
                WIDE,
                ["IMF.RES:WEO(9.0.0)", "POL.NGDP.A", "POL", "Poland", "NGDP", NAME, "Billions", 2024, 3600, 3800],
            ],
        }
    ),
}


@pytest.mark.parametrize("layout", IMF)
def test_the_imf_s_layouts_give_whole_units_and_mark_projections(layout):
    read = Read(IMF[layout])
    assert read.publisher == "imf"
    assert read["series"][["series_id", "concept", "country", "currency", "period", "value", "flag"]].fillna(
        ""
    ).values.tolist() == [
        ["NGDP", "gdp", "POL", "PLN", "2024", approx(3.6e12), ""],
        ["NGDP", "gdp", "POL", "PLN", "2025", approx(3.8e12), "e"],
    ]


def test_every_imf_indicator_is_kept_and_only_known_ones_get_a_concept():
    read = Read(
        "SERIES_CODE,SCALE,2024\nDEU.GGXWDG_NGDP.A,Units,63\nDEU.NGDP_R.A,Billions,3\nDEU.LP.A,Millions,83\nDEU.NGDPD.A,,4"
    )
    assert read["series"][["concept", "value"]].fillna("").values.tolist() == [
        ["explicit_debt_pct_gdp", 63],
        ["", 3e9],
        ["total_population", 83e6],
        ["", 4],
    ]
    assert ["scale is unknown" in read.notices[0], "does not mark projections" in read.notices[1]] == [True, True]


@pytest.mark.parametrize(
    ("name", "code"),
    [("Congo, Republic of", "COG"), ("Congo, Democratic Republic of the", "COD"), ("Netherlands, The", "NLD"), ("Korea, Republic of", "KOR"),
     ("Hong Kong Special Administrative Region, People's Republic of China", "HKG"), ("Aruba, Kingdom of the Netherlands", "ABW")],
)  # fmt: skip
def test_the_imf_s_names_of_countries(name, code):
    assert Read(f'COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE\n"{name}",X,2020,1').one("series").country == code


def browser_table(fixed, headings, *rows):
    about = [
        ["Data extracted on 01/02/2025 10:00:00 from [ESTAT]"],
        ["Dataset: ", "GDP [nama_10_gdp__custom_1]"],
        ["Last updated: ", "x"],
        [],
    ]
    return [
        *about,
        *([name, None, value] for name, value in fixed.items()),
        [],
        *headings,
        *rows,
        [],
        ["Special value"],
        [":", "not available"],
        [],
    ]


def test_a_data_browser_sheet_may_hold_several_tables_with_labels_or_codes():
    item = {
        "Time frequency": "Annual",
        "National accounts indicator (ESA 2010)": "Gross domestic product at market prices",
    }
    years = [["TIME", "2023", None, "2024", None], ["GEO (Labels)"]]
    volumes = browser_table(
        item | {"Unit of measure": "Chain linked volumes (2010), million euro"}, years, ["Belgium", 400, None, 410]
    )
    prices = browser_table(
        item | {"Unit of measure": "Current prices, million euro"},
        years,
        ["Belgium", ":", None, 614.123, "p"],
        ["Euro area", 1],
    )
    coded = browser_table(
        {
            "Unit of measure [UNIT]": "Percentage [PC_GDP]",
            "Sector [SECTOR]": "Government [S13]",
            "Indicator [NA_ITEM]": "Debt [GD]",
        },
        [["TIME", "TIME", "2024"], ["GEO (Codes)", "GEO (Labels)"]],
        ["EL", "Hellas", 154],
    )
    read = Read(workbook(Summary=[["x"]], Data=volumes + prices, Footnotes=prices, Other=coded))
    used = read["series"].dropna(subset="concept")[["series_id", "country", "period", "value", "flag"]].fillna("")
    assert used.values.tolist() == [
        ["nama_10_gdp:A.B1GQ.CP_MEUR", "BEL", "2024", approx(614.123e6), "p"],
        ["nama_10_gdp:PC_GDP.S13.GD", "GRC", "2024", 154, ""],
    ]
    assert (len(read["series"]), len(read["rejections"])) == (4, 1)


def test_a_data_browser_table_of_another_shape_is_refused():
    assert "not laid out as the Data Browser" in refusal(
        workbook(Data=browser_table({"Unit": "x"}, [["a", 1]], ["b", 2]))
    )


@pytest.mark.parametrize("geo", ["geo", "geo: Geopolitical entity"])
def test_sdmx_csv_2(geo):
    text = f"STRUCTURE,STRUCTURE_ID,ACTION,freq,unit,na_item,{geo},TIME_PERIOD,OBS_VALUE,CONF_STATUS\ndataflow,ESTAT:NAMA_10_GDP(1.0),I,A,CP_MEUR,B1GQ,AT,2024,5,"
    assert Read(text).one("series")[["series_id", "concept", "value"]].tolist() == [
        "nama_10_gdp:A.CP_MEUR.B1GQ",
        "gdp",
        5e6,
    ]


TABLE_29 = "DATAFLOW,FREQ,REF_AREA,COUNTERPART_SECTOR,TRANSACTION,INSTR_ASSET,PENSION_FUNDTYPE,UNIT_MEASURE,PRICE_BASE,TRANSFORMATION,TABLE_IDENTIFIER,TIME_PERIOD,OBS_VALUE"


def oecd_table_29(*rows, attributes=",UNIT_MULT,CURRENCY"):
    return "\n".join([TABLE_29 + attributes, *(f"OECD.SDD.NAD:DSD_NAPENS@DF_TABLE29(1.0),A,{row}" for row in rows)])


@pytest.mark.parametrize(
    "text",
    [
        oecd_table_29(
            "USA,S14,LE,F63,S13PS,XDC,V,N,T2900,2021,40,6,USD", "USA,S14,LE,F63,S13PS,XDC,V,G1,T2900,2021,3,0,USD"
        ),
        oecd_table_29("USA,S14,LE,F63,S13PS,XDC,V,N,T2900,2021,40", attributes=""),
        "LOCATION,TRANSACT,PENSION,MEASURE,TIME,Unit Code,PowerCode Code,Value\nUSA,PSLE_F63,S13PS,C,2021,USD,6,40",
    ],
    ids=["Data Explorer", "no attributes", "OECD.Stat"],
)
def test_the_oecd_s_table_29(text):
    row = Read(text).one("series", concept="pension_entitlements")
    assert row[["scheme", "value", "currency", "unit"]].tolist() == ["S13PS", 40e6, "USD", "national currency"]


def test_a_table_29_that_does_not_fit_makes_no_plan_and_says_so():
    read = Read(oecd_table_29("USA,S14,LE,F63,ELSE,XDC,V,N,T2900,2021,40,6,USD"))
    assert (pd.isna(read.one("series").concept), "makes no plan" in read.notices[0]) == (True, True)


def test_oecd_stat_s_cash_pensions_are_old_age_and_survivors_together():
    rows = [
        "10,1,1,0,PCT_GDP,FRA,2019,12",
        "10,2,1,0,PCT_GDP,FRA,2019,1.5",
        "10,1,0,1,PCT_GDP,FRA,2019,99",
        "10,1,1,0,PCT_GDP,ITA,2019,13",
    ]
    read = Read("\n".join(["SOURCE,BRANCH,TYPEXP,TYPROG,UNIT,COUNTRY,YEAR,Value", *rows]))
    assert read["series"].dropna(subset="concept")[["country", "value", "flag"]].fillna("").values.tolist() == [
        ["FRA", 13.5, ""],
        ["ITA", 13, "old age only"],
    ]
    assert "survivors" in read.notices[0]


@pytest.mark.parametrize(
    ("text", "concept"),
    [
        ("SUBJECT,LOCATION,FREQUENCY,TIME,Unit Code,Value\nIRLT,CAN,M,2019-12,PC,2.5", "government_yield_10y_pct"),
        ("LOCATION,TRANSACT,MEASURE,TIME,Unit Code,PowerCode Code,Value\nCAN,B1_GE,C,2019,CAD,6,5", "gdp"),
        (
            "DATAFLOW,LOCATION,TRANSACT,MEASURE,TIME_PERIOD,OBS_VALUE,UNIT,POWERCODE\nOECD:SNA_TABLE1(1.0),CAN,B1_GA,C,2019,5,CAD,6",
            "gdp",
        ),
    ],
)
def test_the_oecd_s_older_layouts(text, concept):
    assert Read(text).one("series")[["concept", "currency", "value"]].tolist() == [
        concept,
        "CAD",
        5e6 if concept == "gdp" else 2.5,
    ]


def test_another_agency_s_sdmx_is_not_credited_to_the_oecd_or_used():
    read = Read("DATAFLOW,REF_AREA,MEASURE,UNIT_MEASURE,TIME_PERIOD,OBS_VALUE\nILO:DF_X(1.0),FRA,PEP,PT_B1GQ,2015,13.9")
    assert (read.publisher, pd.isna(read.one("series").concept)) == ("sdmx", True)


def test_a_year_s_gdp_is_the_mean_of_fred_s_four_quarters():
    days = ["2023-10-01", "2024-01-01", "2024-04-01", "2024-07-01", "2024-10-01", "2025-01-01"]
    read = Read("observation_date,GDP\n" + "".join(f"{day},{28 + n}\n" for n, day in enumerate(days)))
    assert read.one("series", concept="gdp")[["period", "value"]].tolist() == ["2024", 30.5e9]


def test_sdmx_that_names_no_agency_is_not_credited_to_the_oecd():
    assert Read("FREQ,REF_AREA,INDICATOR,TIME_PERIOD,OBS_VALUE\nA,FRA,NGDP,2020,5").publisher == "sdmx"


def test_table_29_s_national_currency_is_unknown_where_it_has_changed_since():
    read = Read(oecd_table_29("HRV,S14,LE,F63,S13PS,XDC,V,N,T2900,2018,900000", attributes=""))
    assert pd.isna(read.one("series").concept)
