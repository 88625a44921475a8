"""Tables with a column for each year or term, and columns named by their letters."""

import re
from datetime import date

import pytest

from tests.sources.test_workbooks import book
from tests.support import CASES, PLANS, ROOT, Read, parquet, refusal, sample

GDP = 'kind = "series"\nacross = { period = "value" }\nvalues = { series_id = "gdp", currency = "EUR" }\n'
BY_YEAR = 'kind = "plans"\nacross = { valuation_date = "liability" }\nyear_ends = "06-30"\n'
PLAN = "plan_id,country,currency,discount_rate"


def as_proposed(source):
    said = refusal(source)
    return Read(source, mapping=said[said.index("[inputs") :])


def series(read):
    return read["series"][["country", "period", "value"]].values.tolist()


def plans(read):
    rows = read["plans"].assign(year=[day.year for day in read["plans"].valuation_date])
    return rows[["year", "reported_liability", "assets"]].fillna(-1).values.tolist()


def test_a_refusal_proposes_the_mapping_that_reads_a_wide_table():
    assert as_proposed(CASES / "years_across/wide_series.csv").one("series", period="2023").value == 27.7e12
    assert as_proposed(CASES / "years_across/wide_rates.csv").one("rates", tenor_years=30).rate == 0.039
    wide = as_proposed(CASES / "years_across/wide_plans.csv")["plans"]
    assert wide[["valuation_date", "reported_liability"]].values.tolist() == [
        [date(2023, 6, 30), 1100],
        [date(2024, 6, 30), 1200],
    ]


def test_the_proposal_knows_usual_names_and_a_mapping_that_lacks_across():
    text = f"{PLAN},TPL 2023,TPL 2024,FNP 2023,FNP 2024\na,USA,USD,7%,1100,1200,800,900"
    assert plans(as_proposed(text)) == [[2023, 1100, 800], [2024, 1200, 900]]
    assert 'across = { period = "value" }' in refusal("country,2020,2021\nFRA,1,2", mapping='kind = "series"')
    flows = as_proposed("plan_id,valuation_date,Year 1,Year 2\na,2020-12-31,5,6")["cash_flows"]
    assert flows[["year", "payment"]].values.tolist() == [[1, 5], [2, 6]]


@pytest.mark.parametrize(
    "header",
    ["2020,2021", "X2020,X2021", "2020 [YR2020],2021 [YR2021]", "2020,2021e", "2020.0,2021.0", "gdp_2020,gdp_2021"],
)
def test_years_as_people_head_columns_with_them(header):
    read = Read(f"EUR bn\ncountry,{header},Total\nFRA,2,3,5\nITA,..,4,4\nESP,,,", mapping=GDP)
    assert series(read) == [["FRA", "2020", 2e9], ["FRA", "2021", 3e9], ["ITA", "2021", 4e9]]
    assert (read["series"].line.tolist(), read["rejections"].line.tolist()) == ([3, 3, 4], [5])


def test_terms_in_months_and_years_and_a_parquet_file():
    mapping = 'across = { tenor_years = "rate" }\nvalues = { currency = "USD", kind = "swap" }'
    read = Read(parquet({"date": ["2024-06-28"], "6 Mo": [5.3], "1 Yr": [5.1], "30": [3.9]}), mapping=mapping)
    assert read["rates"][["tenor_years", "rate"]].values.tolist() == [[0.5, 0.053], [1, 0.051], [30, 0.039]]


@pytest.mark.parametrize(
    ("header", "years"),
    [("date,3 mois,6 Monate", [0.25, 0.5]), ("date,73 days,2 ans", [0.2, 2]), (",Months,Years\ndate,3,6", [0.25, 6])],
)
def test_a_term_is_in_the_unit_that_its_header_gives(header, years):
    mapping = 'across = { tenor_years = "rate" }\nvalues = { currency = "EUR", kind = "swap" }'
    assert Read(f"{header}\n2024-06-28,3.9,3.8", mapping=mapping)["rates"].tenor_years.tolist() == years


def test_a_column_of_terms_may_be_in_months():
    text = "currency,date,kind,Term (months),rate\nUSD,2024-06-28,swap,360,4%"
    assert Read(text, mapping='columns = { tenor_years = "D" }').one("rates").tenor_years == 30


def test_fiscal_years_and_a_remark_on_the_last_year():
    assert series(as_proposed("series_id,country,2020-21,2021-22\ncds_bp,FRA,5,6")) == [
        ["FRA", "2021", 5],
        ["FRA", "2022", 6],
    ]
    read = Read(f"{PLAN},Liability 2023,Liability 2024 (unaudited)\na,USA,USD,7%,11,12", mapping=BY_YEAR)
    assert plans(read) == [[2023, 11, -1], [2024, 12, -1]]


def test_a_second_row_of_years_warns():
    read = Read("country,2020,2021\nFRA,2,3\n,2022,2023\nITA,4,5", mapping=f'{GDP}except = {{ country = "" }}')
    assert read.notices[0].startswith("Line 3 looks like a second row of years")


def test_countries_or_plans_may_head_the_columns():
    mapping = 'across = { country = "value" }\nvalues = { series_id = "cds_bp" }'
    assert series(Read("period,France,ITA\n2020,20,150", mapping=mapping)) == [
        ["FRA", "2020", 20],
        ["ITA", "2020", 150],
    ]
    mapping = 'across = { plan_id = "payment" }\nvalues = { valuation_date = 2020-12-31 }'
    flows = Read("year,police,fire\n1,5,6", mapping=mapping)["cash_flows"]
    assert flows[["plan_id", "payment"]].values.tolist() == [["police", 5], ["fire", 6]]


@pytest.mark.parametrize(
    "source",
    [
        f"{PLAN},liability 2023 ($m),assets 2023 ($m),liability 2024 ($m),assets 2024 ($m)\na,USA,USD,7%,11,8,12,9",
        f"$m\n,,,,Liability,,Assets,\n{PLAN},FY23,FY24,FY23,FY24\na,USA,USD,7%,11,12,8,9\nTotal,,,,11,12,8,9",
        f"$m\n{PLAN},2023,,2024,\n,,,,Liability,Assets,Liability,Assets\na,USA,USD,7%,11,8,12,9",
        book(
            [*PLAN.split(","), date(2023, 6, 30), None, date(2024, 6, 30)],
            [None] * 4 + ["Liability ($m)", "Assets ($m)"] * 2,
            ["a", "USA", "USD", 0.07, 11, 8, 12, 9],
            merged=["A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1", "G1:H1"],
        ),
    ],
    ids=["one row", "names above", "years above", "merged"],
)
def test_several_figures_across_the_years(source):
    assert plans(Read(source, mapping=BY_YEAR)) == [[2023, 11e6, 8e6], [2024, 12e6, 9e6]]


BLOCKS = ",Real,,Nominal ($bn),\n,2020,2021,2020,2021\nFRA,2001,2002,2003,2004\nITA,5,6,7,8"


@pytest.mark.parametrize("block", ["Nominal ($bn)", "nominal", "D:E"])
def test_a_block_is_chosen_by_its_heading_or_its_letters(block):
    read = Read(BLOCKS, mapping=f'{GDP}columns = {{ country = "A", value = "{block}" }}')
    assert series(read) == [
        ["FRA", "2020", 2003e9],
        ["FRA", "2021", 2004e9],
        ["ITA", "2020", 7e9],
        ["ITA", "2021", 8e9],
    ]


@pytest.mark.parametrize(
    ("text", "mapping", "cause"),
    [
        (BLOCKS, f'{GDP}columns = {{ country = "A" }}', 'It has "Real" (B:C), "Nominal ($bn)" (D:E)'),
        ("country,2020,2020\nFRA,1,2", GDP, "the columns B and C are all headed 2020"),
        ("country,a,b\nFRA,1,2", GDP, "no header gives one"),
        ("country,2020,2021\nFRA,1,x", GDP, 'line 2, column 2021: "x" is not a number'),
        (f"{PLAN},assets 2023,assets 2024\na,USA,USD,7%,1,2", BY_YEAR, "which columns hold liability"),
        (f"{PLAN},liability 2023 ($000),liability 2024 ($m)\na,USA,USD,7%,1,2", BY_YEAR, "are in different units"),
        (
            "60,0.007,0.005\n61,0.008,0.006",
            'columns = { age = "A", qx_male = "B", qx_female = "C" }',
            "a row of headers",
        ),
    ],
)
def test_what_cannot_be_told_is_refused(text, mapping, cause):
    assert cause in refusal(text, mapping=mapping)


def test_one_amount_for_all_years_warns():
    read = Read(f"{PLAN},assets,2023,2024\na,USA,USD,7%,800,1100,1200", mapping=BY_YEAR)
    assert "one column for assets, which was taken to hold for every valuation_date" in read.notices[0]


@pytest.mark.parametrize(("qx", "first"), [("Pensioners", [60, 0.007]), ("Children", [0, 0.006])])
def test_a_repeated_header_means_the_one_in_the_block_of_the_other_columns(qx, first):
    mapping = (CASES / "column_named_twice/pensions.toml").read_text().partition("\n")[2].replace("Pensioners", qx)
    read = Read(CASES / "column_named_twice/rates.csv", mapping=mapping)
    assert (read["mortality"][["age", "qx"]].values.tolist()[0], read.notices) == (first, [])


def test_a_repeated_header_that_no_block_settles_warns_and_a_letter_settles_it():
    text = f"{PLANS.replace('assets', 'MVA')},MVA\na,USA,2020-12-31,USD,12,7%,8,9"
    first, second = (Read(text, mapping=f'columns = {{ assets = "{name}" }}') for name in ("MVA", "H"))
    assert (first.one("plans").assets, "heads the columns G and H, and G was read" in first.notices[0]) == (8, True)
    assert (second.one("plans").assets, second.notices) == (9, [])


def test_a_header_of_that_name_wins_over_a_letter_and_a_letter_is_no_scale():
    mapping = 'columns = { age = "A", qx_male = "B", qx_female = "M" }'
    read = Read("Our table\n,M,x,B\n60,0.005,0.9,0.007", mapping=mapping)
    assert read["mortality"][["age", "sex", "qx"]].values.tolist() == [[60, "male", 0.007], [60, "female", 0.005]]
    text = f"{PLANS.removesuffix('assets')},,,,,,\na,USA,2020-12-31,USD,12,7%,,,,,,,9"
    assert Read(text, mapping='columns = { assets = "M" }').one("plans").assets == 9


def test_letters_alone_find_the_header_under_a_title_and_over_a_row_of_units():
    mapping = (
        'columns = { plan_id = "A", liability = "B" }\n'
        'values = { country = "USA", currency = "USD", valuation_date = 2020-12-31, discount_rate = 0.07 }'
    )
    read = Read("Our plans\n\n,What is\n,owed\n,$m\npolice,n/a\nfire,5", mapping=mapping)
    assert read["plans"][["plan_id", "reported_liability"]].fillna(-1).values.tolist() == [
        ["police", -1],
        ["fire", 5e6],
    ]


def through_the_manual(lab, name):
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "how-to" / "load-a-table.md").read_text("utf-8"), re.S)
    path = sample(name)
    (mapping,) = (block for block in blocks if path.name in block)
    assert Read(path.read_bytes(), path.name, mapping).notices == []
    return lab.write(path.name, path.read_bytes()).settings(mapping)


def test_the_oecd_s_spending_table_loads_through_the_manual_s_mapping(lab):
    through_the_manual(lab, "countries/oecd_spending_table_8_3.xlsx").make("core.macro_series")
    spending = dict(lab.rows("select country, value from core.macro_series where year = 2017"))
    assert (len(spending), round(spending["AUS"], 3), round(spending["COL"], 3)) == (38, 3.993, 5.886)


def test_rp_2014_loads_through_the_manual_s_mapping(lab):
    through_the_manual(lab, "analysts/USA_PensionPlans_RP2014.csv").make("core.mortality_rates")
    rates = "from core.mortality_rates where table_id = 'rp-2014-annuitants'"
    assert lab.row(f"select min(age), max(age), count(*) {rates}") == (50, 120, 142)
    assert dict(lab.rows(f"select sex, qx {rates} and age = 50")) == {"male": 0.004064, "female": 0.002768}
