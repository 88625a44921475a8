"""`pensions query` and the dictionary list the marts by the question that each answers."""

import csv
import json
import re

import pytest

from pension_warehouse.catalog.questions import QUESTIONS, group_marts, marts_to_start_from
from tests.support import MARTS

OURS = sorted(table.name for table in MARTS.values())


def listed_groups(lab, *options):
    tables = [table.splitlines() for table in lab.run("query", *options).stdout.split("\n\n")]
    return {header.split("  ")[0]: [row.split()[0] for row in rows] for header, _, *rows in tables}


def dictionary_groups(lab):
    index = lab.run("dictionary").stdout.partition("\n## marts.")[0]
    groups = {part.partition("\n")[0]: re.findall(r"^\| \[`(marts\.\w+)", part, re.M) for part in index.split("### ")}
    return {question: marts for question, marts in groups.items() if marts}


def test_a_countrys_debt_leads(bundled):
    groups = listed_groups(bundled, "--all")
    assert list(groups) == [question for key, question in QUESTIONS.items() if key != "own"]
    assert next(iter(groups.values()))[:2] == ["marts.country_comparison", "marts.country_debt_latest"]


def test_a_dozen_marts_are_listed_with_a_count_of_the_rest(bundled):
    groups, everything = listed_groups(bundled), listed_groups(bundled, "--all")
    listed = [name for names in groups.values() for name in names]
    assert len(listed) == 12
    assert groups[QUESTIONS["start_here"]] == everything[QUESTIONS["start_here"]]
    assert "marts.country_outlook" in listed and "marts.country_outlook_cohorts" not in listed
    assert sorted(name for names in everything.values() for name in names) == OURS
    assert f"`pensions query --all` lists {len(OURS) - len(listed)} more marts." in bundled.run("query").stderr
    assert "--all" not in bundled.run("query", "--all").stderr


def test_what_is_not_declared_as_ours_is_always_listed():
    names = ["marts.replication", "marts.country_debt", "marts.mine", "inputs.regions"]
    assert marts_to_start_from(names, MARTS) == ["marts.country_debt", "marts.mine", "inputs.regions"]


def test_all_with_a_query_is_refused(bundled):
    done = bundled.run("query", "--all", "select 1")
    assert (done.returncode, done.stdout) == (1, "")
    assert "--all is for the list of marts" in done.stderr


@pytest.mark.slow
def test_the_command_and_the_dictionary_give_ones_own_marts_a_group(released):
    released.sql("marts/mine.sql", "select 1 as one").refresh()
    groups = listed_groups(released, "--all")
    assert groups["Your own marts"] == listed_groups(released)["Your own marts"] == ["marts.mine"]
    assert released.run("query", "--format", "csv").stdout.count("marts.mine,1,\n") == 1
    assert list(groups.items()) == list(dictionary_groups(released).items())


def test_a_release_that_lacks_some_marts_lists_only_the_questions_that_it_answers():
    assert group_marts(["core.plans", "marts.replication", "marts.plan_revaluations"], MARTS) == {
        "Start here: who owes how much?": ["marts.plan_revaluations"],
        "Do the papers' results hold?": ["marts.replication"],
    }


def test_programs_get_one_flat_list_with_three_columns(bundled):
    header, *rows = csv.reader(bundled.run("query", "--format", "csv").stdout.splitlines())
    assert (header, sorted(name for name, _, _ in rows)) == (["mart", "rows", "one row per"], OURS)
    records = json.loads(bundled.run("query", "--format", "json").stdout)
    assert {"mart": "marts.country_debt", "rows": 40, "one row per": "country, year and basis"} in records
    assert [record["mart"] for record in records] == [name for name, _, _ in rows]
