"""A row that is sound but not needed is told from one that is wrong."""

import iso3166
import pytest

from pension_warehouse.cli.inspecting import inspect_file
from pension_warehouse.report.page.quality import quality
from pension_warehouse.report.page.scope import Scope
from pension_warehouse.sources.cells.country_groups import is_group, is_un_group
from pension_warehouse.sources.cells.dates import parse_date
from pension_warehouse.sources.cells.numbers import Unreadable
from pension_warehouse.sources.cells.places import country_names
from pension_warehouse.warehouse.query.reading import open_published
from tests.support import PLANS, Read

WORLD_BANK = """
    Country Name,Country Code,Indicator Name,Indicator Code,2020
    France,FRA,GDP (current LCU),NY.GDP.MKTP.CN,2000
    World,WLD,GDP (current LCU),NY.GDP.MKTP.CN,9000
    Italy,ITA,GDP (current LCU),NY.GDP.MKTP.CN,
    Chile,CHL,GDP (current LCU),NY.GDP.MKTP.CN,..
    Atlantis,ATL,GDP (current LCU),NY.GDP.MKTP.CN,5
    Spain,ESP,GDP (current LCU),NY.GDP.MKTP.CN,lots
"""


def kinds(read):
    """The lines that are not needed, and those that are wrong."""
    rows = read["rejections"]
    return sorted(rows.line[~rows.is_wrong]), sorted(rows.line[rows.is_wrong])


def test_groups_and_missing_figures_are_not_needed_and_an_unknown_country_or_a_word_is_wrong():
    assert kinds(Read(WORLD_BANK)) == ([3, 4, 5], [6, 7])


def test_a_day_without_a_quote_is_not_needed_and_a_quote_without_a_day_is_wrong():
    text = "observation_date,DGS30\n2020-01-02,2.3\n2020-01-03,.\n2020-01-06,\n,2.2\n2020-01-08,high\n"
    assert kinds(Read(text)) == ([3, 4], [5, 6])


def test_a_copy_of_a_row_is_not_needed_and_rows_that_disagree_are_wrong():
    text = "observation_date,DGS30\n2020-01-02,2.3\n2020-01-02,2.3\n2020-01-03,2.1\n2020-01-03,2.2\n"
    assert kinds(Read(text)) == ([3], [4, 5])


def test_an_impossible_value_is_wrong():
    text = "unit,sector,na_item,geo\\time\t2020\nPC_GDP,S13,GD,EL\t206300\nPC_GDP,S13,GD,EA20\t97\n"
    assert kinds(Read(text)) == ([3], [2])


def test_totals_of_people_are_not_needed_and_an_age_or_sex_that_cannot_be_read_is_wrong():
    keys = ["Y1,M", "Y1,F", "Y1,T", "TOTAL,M", "UNK,M", "Y1,UNK", "young,M", "Y1,Q"]
    text = "unit,age,sex,geo\\time\t2020\n" + "".join(f"NR,{key},FR\t5\n" for key in keys)
    assert kinds(Read(text, "demo_pjan.tsv")) == ([4, 5, 6, 7], [8, 9])


def test_a_number_that_is_neither_a_country_nor_one_of_the_uns_groups_is_wrong():
    text = "country_code\tage\t2020\n" + "".join(f"{code}\t0-4\t5\n" for code in (250, 900, 1500, 830, 251))
    assert kinds(Read(text, "wpp2019/popM.txt")) == ([3, 4, 5], [6])


def test_in_a_users_file_only_totals_are_not_needed():
    rows = ["a,USA,2020-12-31,USD,10,7%,8", "b,,2020-12-31,USD,20,7%,8", "c,World,2020-12-31,USD,30,7%,8"]
    rows += ["d,USA,2020-12-31,USD,some,7%,8", "Total,,,,60,,32"]
    assert kinds(Read("\n".join([PLANS, *rows]), mapping='kind = "plans"\nbad_rows = "reject"')) == ([6], [3, 4, 5])


@pytest.mark.parametrize("text", ["EU27_2020", "EA21", "G001", "OECD_REP", "FR10", "Euro area – 20 countries", "G7"])
def test_publishers_groups_are_known(text):
    assert is_group(text)


def test_more_digits_than_python_will_read_are_no_group_and_no_day():
    assert (is_un_group("900"), is_un_group("9" * 5000)) == (True, False)
    with pytest.raises(Unreadable):
        parse_date("9" * 5000 + " June 2020")


def test_no_country_and_no_slip_of_the_pen_passes_for_a_group():
    codes = [code for country in iso3166.countries for code in (country.alpha2, country.alpha3, country.name)]
    assert not list(filter(is_group, [*codes, *country_names().values(), "FRX", "Frnace", "QQ1", "Worldia", "YUG"]))


def test_the_warehouse_counts_the_kinds_apart_and_they_add_up(lab):
    lab.write("gdp.csv", WORLD_BANK).make("meta.sources")
    assert lab.row("select rows_loaded, rows_rejected, rows_not_needed, rows_wrong from meta.sources") == (1, 5, 3, 2)
    assert lab.rows("select line from meta.rejected_rows where is_wrong order by line") == [(6,), (7,)]


def test_inspect_counts_the_kinds_apart(lab, capsys):
    inspect_file(lab.workspace, lab.write("gdp.csv", WORLD_BANK).workspace.raw / "gdp.csv")
    not_needed, _, wrong = capsys.readouterr().out.partition("2 rows rejected as wrong:")
    assert "3 rows set aside as not needed:" in not_needed
    assert ('"WLD"' in not_needed, '"ATL"' in wrong) == (True, True)


@pytest.mark.slow
def test_refresh_status_and_the_report_count_the_kinds_apart(lab):
    lab.write("gdp.csv", WORLD_BANK)
    for command in ("refresh", "status"):
        shown = lab.run(command).stdout
        assert ("3 rows not needed" in shown, "2 rows rejected as wrong" in shown) == (True, True)
    assert "ATL" in lab.run("query", shown.partition('pensions query "')[2].partition('"')[0]).stdout
    with open_published(lab.workspace) as connection:
        tables = {block.title: block.rows for block in quality(Scope(connection, [], []), []) if hasattr(block, "rows")}
    assert [(row["not_needed"], row["wrong"]) for row in tables["Input files"]] == [(3, 2)]
    assert sum(row["rows"] for row in tables["Rows rejected as wrong: the commonest reasons"]) == 2
