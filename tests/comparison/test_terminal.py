"""What a refresh prints of the comparison."""

import re

import pytest

from pension_warehouse.cli.league_table import print_league_table
from pension_warehouse.warehouse.query.reading import open_published
from tests.by_hand.table_29 import entitlements, gdp
from tests.support import PLANS


def test_with_no_official_figure_the_partial_ones_lead_unranked(bundled, capsys):
    with open_published(bundled.workspace) as connection:
        print_league_table(connection)
    printed = capsys.readouterr().out
    assert not re.search(r"\d of \d", printed) and printed.count("pensions pull --essential") == 1
    assert printed.count("Social security, usually by far the larger part, is not included.") == 1
    assert re.search(r"partial +United States +2008 +7\.3 ", printed)


@pytest.fixture
def printed(lab, capsys):
    lab.write(
        "t29.tsv",
        entitlements(
            AT_S13PS={2021: 400}, BE_S13PS={2015: 300}, BE_S13PBX={2015: 30}, BE_S12PBI={2015: 200}, IE_S13PS={2021: 9}
        ),
    )
    lab.write("gdp.csv", gdp(AUT="EUR", BEL="EUR", USA="USD"))
    lab.write("spending.csv", "series_id,country,period,value\npublic_pension_spending_pct_gdp,CAN,2019,5")
    lab.write("city.csv", f"{PLANS},dataset\ncity,USA,2021-12-31,USD,10e6,4.5%,4e6,[bold]\x1b[2J")
    print_league_table(lab.make("marts.country_comparison", "marts.implicit_debt").build.connection)
    return capsys.readouterr().out


def test_a_rank_is_n_of_n_and_the_largest_caveat_comes_first(printed):
    assert re.search(r"1 of 2 +Austria +2021 .* \+\d+\n", printed)
    assert re.search(r"2 of 2 +Belgium +2015 .* no funded schemes, old figures \+\d+\n", printed)
    assert "  no funded schemes: Employees' funded schemes are not counted" in printed


def test_an_estimate_from_spending_is_only_a_range_apart_from_the_table(printed):
    # 56.83 × 5^0.728 is 183.
    assert re.search(
        r"No official figure loaded, only an order of magnitude from spending[^\n]*Canada 110–260", printed
    )
    assert "183" not in printed


def test_a_country_whose_figure_is_withheld_says_why_and_other_datasets_follow(printed):
    assert "Ireland has no figure. No GDP is usable" in printed
    assert re.search(r"\[bold\].*, USA +2021 +6\.0 +6\.0 ", printed) and "\x1b" not in printed
