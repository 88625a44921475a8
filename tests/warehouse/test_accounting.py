"""Every file is accounted for, and ordinary files reach the marts with the right value."""

import os
import re

import pytest
from pytest import approx

from pension_warehouse.sources.feeds import MARTS_BY_USE
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.loader import package_catalog
from tests.support import CITY, PLANS, ROOT, TABLES, sample, zipped
from tests.table_cache import with_ancestors

MART = "marts.plan_revaluations"


def test_skipped_and_unused_files_are_listed_with_the_reason(lab):
    lab.add_case("named_like_notes").add_case("yearly_averages").write("city.csv", CITY).write("old.csv", "?")
    lab.write("README.txt", "Hello, you").write("a.pdf", "%PDF").write("~$a.xlsx", "x").write("notes/city.csv", CITY)
    lab.write("my notes.txt", CITY.replace("1000", "lots")).write("cpi.csv", "DATE,CPIAUCSL\n2020-01-01,258")
    lab.settings('[inputs."old.csv"]\nskip = true\n[inputs."gone.csv"]\nskip = true').make("meta.sources")
    skipped = dict(lab.rows("select source_file, skipped_because from meta.sources where skipped_because is not null"))
    assert skipped.keys() == {"README.txt", "a.pdf", "~$a.xlsx", "notes", "my notes.txt", "old.csv"}
    assert lab.rows("select source_file from meta.sources where feeds like '%plan_revaluations%'") == [("city.csv",)]
    assert lab.rows("select rate from core.yield_curves") == [(0.0458,)]
    warnings = lab.warnings()
    assert "cpi.csv: it feeds no mart" in warnings["every_file_feeds_a_mart"]
    assert "Download GDPA" in warnings["every_file_feeds_a_mart"]
    assert "treasury_notes.txt: it feeds no mart. No basis follows" in warnings["every_file_feeds_a_mart"]
    assert "DGS30.csv" in warnings["every_file_gives_rows"]
    assert '"lots" is not a number' in warnings["files_are_read_without_assumptions"]
    assert re.findall(r'"(.*)"', warnings["every_mapping_has_a_file"]) == ["gone.csv"]


@pytest.mark.parametrize("use", MARTS_BY_USE)
def test_a_mart_is_said_to_be_fed_only_by_what_it_is_built_from(use):
    lineage = Lineage(package_catalog())
    for mart in MARTS_BY_USE[use]:
        needs = with_ancestors(lineage, [f"marts.{mart}"])
        assert (f"raw.{use}" if f"raw.{use}" in TABLES else "raw.series") in needs


def test_ordinary_files_give_their_right_values(lab):
    for case in (
        "missing_as_na",
        "second_download",
        "resaved_downloads",
        "ppd_without_fye",
        "portals",
        "loaded_but_unused",
    ):
        lab.add_case(case)
    lab.make(MART, "meta.sources")
    assert lab.value(f"select discount_rate from {MART} where plan_id = 'stadt' and basis = 'swap'") == 0.0216
    day, caveats = lab.row("select valuation_date::text, caveats from core.plans where plan_id = 'ppd-9001'")
    assert (day, "its end is assumed" in caveats) == ("2024-06-30", True)
    statistics = {
        row[:-1]: row[-1]
        for row in lab.rows("select country, concept, max(value) from core.country_statistics group by all")
    }
    assert (statistics["FRA", "gdp"], statistics["DEU", "gdp"], statistics["USA", "gdp"]) == approx(
        (2.95e12, 4.1e12, 2.9e13), rel=0.01
    )
    assert [value for (_, concept), value in statistics.items() if "spending" in concept] == [12]
    rates = set(lab.rows("select kind, coalesce(country, currency), rate from core.yield_curves"))
    assert rates >= {
        ("swap", "USD", 0.0295),
        ("government", "GBR", 0.035),
        ("government", "CAN", 0.025),
        ("government", "EUR", 0.025),
        ("government", "FRA", 0.03),
    }
    assert 0.0175 in {rate for kind, _, rate in rates if kind == "swap"}
    assert lab.value("select max(per_eur) from core.exchange_rates") == 7.5
    assert (0.01,) in lab.rows("select qx from core.mortality_rates where publisher = 'eurostat' and age = 65")


def test_a_plan_s_other_years_show_when_an_undated_one_ends(lab):
    lab.write("ppd.csv", "ppd_id,fy,fye,ActLiabilities_GASB\n1,2019,2019-08-31,5\n1,2020,,6").make("core.plans")
    assert lab.rows("select valuation_date::text from core.plans") == [("2019-08-31",), ("2020-08-31",)]


def test_a_tie_between_editions_warns_until_one_is_the_later_download(lab):
    for name, rate in (("a.csv", 3), ("b.csv", 2)):
        os.utime(lab.write(name, f"DATE,DSWP30\n2015-06-30,{rate}").workspace.raw / name, (1e9, 1e9))
    assert "b.csv: it differs from data/raw/a.csv" in lab.make("meta.sources").warnings()["tied_editions_agree"]
    os.utime(lab.workspace.raw / "a.csv", (2e9, 2e9))
    assert lab.make("meta.sources").value("select rate from core.yield_curves") == 0.03
    assert "tied_editions_agree" not in lab.warnings()


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_copy_of_a_members_file_is_refused_by_name(lab, is_zipped):
    lab.add_case("members_twice")
    if is_zipped:
        copies = sorted(lab.workspace.raw.glob("members*"))
        lab.write("m.zip", zipped(**{path.name: path.read_text() for path in copies}))
        for path in copies:
            path.unlink()
    assert re.search(r"members\.csv gives the same members .* as .*members - Copy\.csv", lab.refuses("raw.members"))


def test_two_xtbml_files_serve_as_one_table_of_both_sexes(lab):
    lab.add_case("xtbml_pair").make("marts.longevity_stress")
    stressed = lab.value("select liability_death_rates_down_10 from marts.longevity_stress where basis = 'reported'")
    assert (stressed, "named_tables_have_both_sexes" in lab.warnings()) == (approx(1039.23, abs=0.005), False)


def test_a_total_that_is_not_plausible_is_withheld(lab):
    lab.write("plans.csv", f"{PLANS}\na,FRA,2020-12-31,EUR,1e9,3%,0")
    lab.write("gdp.csv", "series_id,country,period,value,currency\ngdp,FRA,2020,2300,EUR").make("marts.implicit_debt")
    debt, reason = lab.row("select implicit_debt_pct_gdp, gap_reason from marts.implicit_debt where basis = 'reported'")
    assert (debt, "not plausible" in reason) == (None, True)


def test_one_message_covers_many_refused_files(lab):
    for year in range(2000, 2030):
        lab.write(f"states/{year}.csv", f"Plan,FY,TPL,FNP,DR\nPolice,{year},$12,$9,7%")
    said = lab.write("city.csv", CITY).refuses("raw.plans")
    assert (said.count("this looks like"), '[inputs."states/20*.csv"]' in said, "and 19 more" in said) == (
        1,
        True,
        True,
    )


def test_the_analysts_tables_load_through_the_mappings_in_the_docs(lab):
    for name in ("reason.data.2019.csv", "efa-state-pension-tables-annual-historical.zip"):
        lab.write(name, sample(f"analysts/{name}").read_bytes())
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "how-to" / "load-a-table.md").read_text("utf-8"), re.S)
    lab.settings("\n".join(block for block in blocks if "reason.data" in block or "efa-state" in block)).make(MART)
    plan = f"select reported_liability, reported_rate, valuation_date::text, liability from {MART} where basis = 'fixed_6' and year = "
    *alabama, at_six = lab.row(f"{plan} 2016 and plan_id = 'Alabama'")
    assert (alabama, at_six < alabama[0]) == ([approx(78_591.446e6), 0.04, "2016-12-31"], True)
    assert lab.row(
        "select count(distinct plan_id), min(year), max(year) from core.plans where dataset = 'fed_states'"
    ) == (51, 2013, 2016)
    # The row that was left out, "United States", gives 8,035,858 million.
    assert lab.value(
        "select sum(reported_liability) from core.plans where dataset = 'fed_states' and year = 2016"
    ) == approx(8_035_858e6, rel=1e-3)
    *employees, at_six = lab.row(f"{plan} 2001 and plan_id like 'Alabama / Alabama Employees%'")
    assert (employees, at_six > employees[0]) == ([8_010_123_000, 0.08, "2001-06-30"], True)
    assert (
        lab.value(
            "select count(distinct plan_id) from core.plans where plan_name like 'Illinois Teachers Retirement System (TRS)%'"
        )
        == 2
    )


@pytest.mark.parametrize(
    ("seconds_later", "togo", "advice"),
    [
        (86_400, 9_240_000, None),
        (10, 9_240_000, None),
        (0, 9_240_000, "Keep both"),
        (-86_400, 11_550_000, "_Medium.csv, but 714 of them are not the same there, the first at line 2"),
    ],
)
def test_no_advice_loses_an_update_for_one_country_or_the_other_countries(lab, seconds_later, togo, advice):
    for path in lab.add_case("update_for_one_country").workspace.raw.glob("WPP*"):
        os.utime(path, (1e9, 1e9 + seconds_later * ("Update" in path.name)))
    people = "select country, sum(persons) from core.population where year = 2030 group by all"
    assert dict(lab.make("meta.sources").rows(people)) == {"TGO": togo, "BEN": 13_860_000}
    said = " ".join(warning for warning in lab.warnings().values() if "WPP2024" in warning)
    assert advice in said if advice else not said
    assert "remove" not in said.lower()


@pytest.mark.parametrize(("rate", "can_go"), [(3, True), (2, False)])
def test_a_file_can_be_removed_only_if_another_has_all_its_rows(lab, rate, can_go):
    lab.write("new.csv", "DATE,DSWP30\n2015-06-29,3\n2015-06-30,3")
    os.utime(lab.write("old.csv", f"DATE,DSWP30\n2015-06-30,{rate}").workspace.raw / "old.csv", (1e9, 1e9))
    said = lab.make("meta.sources").value("select unused_because from meta.sources where source_file = 'old.csv'")
    assert ("data/raw/new.csv" in said, "can be removed" in said) == (True, can_go)
