"""`pensions explain COUNTRY`. GDP is 100 million throughout, so a million is one per cent."""

import re
from math import exp, sqrt

import pytest
from pytest import approx

from pension_warehouse.errors import PensionsError
from pension_warehouse.report.explain_country import explain_country
from pension_warehouse.warehouse.query.lookup import find_subject
from tests.by_hand.plan_inputs import row, warehouse
from tests.by_hand.table_29 import gdp
from tests.support import PLANS

# On a basis of 2%, the same real rate is a plan's own inflation. So each value below is one of the plan's sensitivities.
CHILE = f"""
    {PLANS},dataset,liability_rate_down,liability_rate_up,inflation
    state,CHL,2021-12-31,CLP,400e6,3%,0,national,480e6,340e6,4%
    staff,CHL,2019-12-31,CLP,40e6,3%,10e6,staff,46e6,35.2e6,
    no-assets,CHL,2019-12-31,CLP,1e6,2%,,staff,,,
"""
OTHERS = "\n".join(
    [
        f"{PLANS},dataset,plan_name",
        *(f"town-{n},NZL,2021-12-31,NZD,{n}e6,4.5%,{n / 2}e6,towns,Town {n}" for n in range(1, 9)),
        "small,ISR,2021-12-31,ILS,20e6,4.5%,5e6,small,Japan",
        "mex,ISR,2021-12-31,ILS,1e6,4.5%,0,other,Teachers of Georgia and Chile",
        "lima,PER,2021-12-31,PEN,1e6,4.5%,0,other,Lima",
    ]
)
SERIES = """
    series_id,country,period,value
    public_pension_assets_pct_gdp,CHL,2020,30
    public_pension_spending_pct_gdp,CAN,2019,5
    public_pension_spending_pct_gdp,ISR,2019,5
"""
SETTINGS = """
    [bases.two]
    rate = 0.02
    [country_debt.datasets]
    CHL = { social_security = "national", employees = "staff" }
    NZL = { employees = "towns" }
    ISR = { social_security = "small" }
"""
NUMBER = r"[-+]?\d[\d,]*\.?\d*"


@pytest.fixture(scope="module")
def world(tmp_path_factory, cache):
    files = {
        "chile.csv": CHILE,
        "others.csv": OTHERS,
        "series.csv": SERIES,
        "gdp.csv": gdp(2024, CHL="CLP", NZL="NZD", ISR="ILS"),
    }
    with warehouse(tmp_path_factory, cache, files, "marts.country_comparison", settings=SETTINGS) as lab:
        lab.build.connection.execute(
            "create schema if not exists meta; create table meta.release as select 1 as release"
        )
        yield lab


def explained(lab, country, basis=None):
    return "\n".join(explain_country(lab.build.connection if lab.build else lab.kept_open, country, basis))


def numbers(said, start):
    """The numbers after `start`, for each line that has it."""
    rests = re.findall(f"{start}(.*)", said)
    return [[float(number.replace(",", "")) for number in re.findall(NUMBER, rest)] for rest in rests]


def printed(*values):
    return approx(values, abs=0.0051)


def test_the_steps_are_those_worked_by_hand_and_end_at_the_mart_s_figure(world):
    said = explained(world, "CHL", "two")
    assert numbers(said, "Reported:") == [[400e6, 3], [40e6, 3]]
    assert numbers(said, r"Moved to 2% .*\):") == [printed(480e6, 480), printed(46e6, 46)]
    assert numbers(said, "Liabilities less assets:") == [[46, 10, 36]]
    assert numbers(said, "Gross:") == [[480, 36, 516]]
    assert "(1 + 2%) / (1 + 2%) × (1 + 4%) − 1 = 4%" in said
    assert numbers(said, "At that rate,") == [[480, 340, -140]]
    assert "Government employees: no inflation is stated" in said
    assert "Net: 516.00 − 140.00 − 30.00 = 346.00% of GDP" in said
    assert row(world, "marts.country_comparison", country="CHL", basis="two")["net_pct_gdp"] == approx(346)
    assert numbers(said, "Net share of that GDP:") == [[346e6]]


def test_the_causes_of_the_range_are_those_worked_by_hand_and_add_up_to_the_mart_s(world):
    said = explained(world, "CHL", "two")
    state, staff, three_years, five_years = 1.2**0.03, 1.15**0.03, exp(0.15 * sqrt(3)), exp(0.15 * sqrt(5))
    moves, ages, left_out = (numbers(said, f"{cause}.*:") for cause in ("The move to", "Its age", "Plans left out"))
    assert moves == [printed(340 - 340 / state, 340 * state - 340), printed(46 - 46 / staff, 46 * staff - 46)]
    assert left_out == [[0, 1]]
    assert ages == [
        printed(340 / state * (1 - 1 / three_years), 340 * state * (three_years - 1)),
        printed(46 / staff * (1 - 1 / five_years), (46 * staff + 1) * (five_years - 1)),
    ]
    down, up = map(sum, zip(*moves, *ages, *left_out, strict=True))
    mart = row(world, "marts.country_comparison", country="CHL", basis="two")
    low, high = mart["net_low_pct_gdp"], mart["net_high_pct_gdp"]
    assert (346 - down, 346 + up) == approx((low, high), abs=0.025)
    assert numbers(said, "(?:Low|High):") == [printed(346, 346 - low, low), printed(346, high - 346, high)]


def test_it_opens_with_the_answer_names_each_line_of_input_and_ends_with_the_plans(world):
    said = explained(world, "CHL", "two")
    answer = said.split("\n\n")[0]
    for words in ("Standing: official", "Rank: 1 of 1", "346.0% of GDP", "346m CLP", "As of 2024-12-31"):
        assert words in answer
    for place in ("chile.csv, line 2", "chile.csv, line 3", "series.csv, line 2", "gdp.csv, line 8", "gdp.csv, line 6"):
        assert f"data/raw/{place}" in said
    assert said.index("Major caveats") < said.index("Social security in 2021") < said.index("Minor caveats")
    assert said.endswith("  state, staff\n\nIts other plans\n  no-assets")


def test_a_part_with_many_plans_is_summed_with_its_largest(world):
    said = explained(world, "NZL")
    assert "on basis fixed_4_5" in said
    assert "8 plans, from data/raw/others.csv" in said
    assert numbers(said, r"\(town-\d\):") == [[8], [7], [6], [5], [4]]
    assert "The other 3: 6.00% of GDP" in said
    assert numbers(said, "Liabilities less assets:") == [[36, 18, 18]]


def test_a_partial_figure_says_why_it_has_no_rank(world):
    without, too_small = explained(world, "NZL"), explained(world, "ISR")
    assert "not ranked, because the figure leaves out social security" in without
    assert "20.0% of GDP, is less than half of the estimate from spending, about 183%" in too_small
    assert "Rank:" not in without + too_small


def test_social_security_s_own_assets_come_off_once(world):
    said = explained(world, "ISR")
    assert ("Liabilities: 20.00% of GDP" in said, "Net: 20.00 + 0.00 − 5.00 = 15.00% of GDP" in said) == (True, True)


def test_an_estimate_from_spending_has_its_formula_and_no_rank_or_money(world):
    said = explained(world, "CAN")
    assert "in 2019: 5% of GDP, from data/raw/series.csv, line 3" in said
    assert "56.83 × 5^0.728 = about 183% of GDP" in said
    assert "110% to 257% of GDP" in said
    assert "an order of magnitude, not an official figure" in said
    assert not re.search(r"[Rr]ank:? \d|\d(bn)? CAD|Net", said)


@pytest.mark.parametrize(
    ("country", "basis", "words"),
    [
        ("COL", None, ["Standing: none", "No pension spending", "Table 29", "spending on old age"]),
        ("CHL", "swap", ["no figure on this basis: No 30-year CLP swap rate", "a rates file", "two, at 2%: 346.0%"]),
        ("CAN", "reported", ["has no reported rate"]),
        ("PER", None, ["Peru (PER) is not compared", "\n  lima"]),
        ("GEO", None, ["Georgia (GEO) is not compared", "in their name\n  mex"]),
    ],
)
def test_with_no_figure_it_says_why(world, country, basis, words):
    said = explained(world, country, basis)
    assert ([word for word in words if word not in said], "Net" in said) == ([], False)


@pytest.mark.parametrize(
    ("typed", "kind", "key"),
    [
        *((typed, "country", "GBR") for typed in ("UK", "gb", " gbr ", "united kingdom")),
        ("Turkey", "country", "TUR"),
        ("Czech Republic", "country", "CZE"),
        ("Chile", "country", "CHL"),
        ("Mexico", "country", "MEX"),
        ("MEX", "plan", "mex"),
        ("japan", "plan", "small"),
        ("Chil", "plan", "mex"),
    ],
)
def test_a_code_or_whole_name_is_the_country_unless_it_is_a_plan_s_id_or_name(world, typed, kind, key):
    assert find_subject(world.build.connection, typed, is_dated=False) == (kind, key)


def test_a_date_means_a_plan_and_a_slip_gets_a_suggestion(world):
    connection = world.build.connection
    assert find_subject(connection, "Chile", is_dated=True) == ("plan", "mex")
    with pytest.raises(PensionsError, match="For the country, leave out --date"):
        find_subject(connection, "Spain", is_dated=True)
    with pytest.raises(PensionsError, match=r"(?s)No plan has the id or name .*the country Switzerland\?"):
        find_subject(connection, "Swizerland", is_dated=False)
    with pytest.raises(PensionsError, match=r"no basis swop\. Did you mean swap"):
        explained(world, "CHL", "swop")


def test_a_release_without_the_comparison_finds_plans_as_it_did_and_says_to_refresh(lab):
    connection = lab.write("others.csv", OTHERS).make("core.plans").build.connection
    assert find_subject(connection, "Chile", is_dated=False) == ("plan", "mex")
    with pytest.raises(PensionsError, match="make a new one with `pensions refresh`"):
        find_subject(connection, "Spain", is_dated=False)


def test_the_paper_s_figures_are_the_last_known_and_add_up_on_every_basis(bundled):
    figures = bundled.rows(
        "select country, basis, gross_pct_gdp from marts.country_comparison where standing = 'partial'"
    )
    assert figures
    for country, basis, gross in figures:
        said = explained(bundled, country, basis)
        parts = [line[-1] for line in numbers(said, "  Liabilities(?: less assets)?:")]
        assert parts == ([] if gross is None else printed(gross))
        assert ("the last known figure" in said) == (gross is not None)
