"""The IMF's inflation and population, in each of its layouts."""

import pytest

from tests.support import Read, sample, workbook

PRICES = "All Items, Consumer price index (CPI), Period average, percent change"
PEOPLE = "Population, Persons for countries / Index for country groups"
OBSERVATIONS = [
    ("PCPIPCH", PRICES, 2024, -0.7),
    ("PCPIPCH", PRICES, 2025, 65374.1),
    ("LP", PEOPLE, 2024, 8_001_000),
    ("LP", PEOPLE, 2025, 8_117_000),
]
WIDE = [
    ["SERIES_CODE", "SCALE", "LATEST_ACTUAL_ANNUAL_DATA", 2024, 2025],
    ["CHE.PCPIPCH.A", "Units", 2024, -0.7, 65374.1],
    ["CHE.LP.A", "Millions", 2024, 8.001, 8.117],
]
OLDER = [
    ["ISO", "Subject Descriptor", "Units", "Scale", 2024, 2025, "Estimates Start After"],
    ["CHE", "Inflation, average consumer prices", "Percent change", "", "-0.700", "65,374.100", 2024],
    ["CHE", "Inflation, average consumer prices", "Index", "", "105.000", "106.000", 2024],
    ["CHE", "Inflation, end of period consumer prices", "Percent change", "", "1.000", "2.000", 2024],
    ["CHE", "Population", "Persons", "Millions", "8.001", "8.117", 2024],
]


def lines(rows, separator=","):
    return "\n".join(separator.join(map(str, cells)) for cells in rows)


LAYOUTS = {
    "SDMX": "DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,LATEST_ACTUAL_ANNUAL_DATA\n"
    + lines(("IMF.RES:WEO(9.0.0)", "CHE", code, "A", year, value, 2024) for code, _, year, value in OBSERVATIONS),
    "names only": "COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE,SCALE,LATEST_ACTUAL_ANNUAL_DATA\n"
    + lines(("Switzerland", f'"{name}"', year, value, "Millions", 2024) for _, name, year, value in OBSERVATIONS),
    "wide": lines(WIDE),
    "workbook": workbook(Countries=WIDE),
    "older": lines(OLDER, "\t").encode("utf-16"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_inflation_may_be_negative_population_is_in_persons_and_forecasts_are_flagged(layout):
    read = Read(LAYOUTS[layout])
    used = read["series"].dropna(subset="concept").sort_values(["concept", "period"])
    assert used[["concept", "period", "value", "flag"]].fillna("").values.tolist() == [
        ["consumer_inflation_pct", "2024", -0.7, ""],
        ["consumer_inflation_pct", "2025", 65374.1, "e"],
        ["total_population", "2024", 8_001_000, ""],
        ["total_population", "2025", 8_117_000, "e"],
    ]
    assert read.notices == []


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("SERIES_CODE,2024\nCHE.LP.A,8.9\nCHE.PCPIPCH.A,1", "Population is not used where its scale is unknown"),
        ("COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE\nIND,LP,2024,1440\nIND,PCPIPCH,2024,1", "1,440 is below 2,000"),
        ("COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE\nCHE,PCPIPCH,2020,-725\nCHE,PCPIPCH,2024,1", "-725 is below -100"),
    ],
)
def test_a_figure_in_the_wrong_unit_is_not_used_and_says_so(text, notice):
    read = Read(text)
    assert read["series"].dropna(subset="concept")["value"].tolist() == [1]
    assert any(notice in said for said in read.notices)


def test_they_reach_core_without_a_doubt_and_feed_only_the_comparison(lab):
    lab.write("weo.csv", LAYOUTS["SDMX"]).make("marts.country_pensions", "meta.sources")
    assert sorted(lab.rows("select value from core.country_statistics")) == sorted(each[3:] for each in OBSERVATIONS)
    assert lab.rows("select * from models.statistic_doubts") == lab.rows("select * from marts.country_pensions") == []
    assert lab.value("select feeds from meta.sources") == "marts.country_comparison"


def test_the_whole_outlook_of_april_2025():
    read = Read(sample("countries/WEOApr2025all.xlsx"))
    in_2030 = {
        code: read.one("series", concept="consumer_inflation_pct", country=code, period="2030")
        for code in ("CHE", "USA")
    }
    assert {code: (row.value, row.flag) for code, row in in_2030.items()} == {"CHE": (0.709, "e"), "USA": (2.175, "e")}
    assert read.one("series", concept="total_population", country="CHE", period="2030").value == 9_354_000
    assert read.notices == []
