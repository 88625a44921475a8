"""`pensions query` and the dictionary list the marts by the question that each answers."""

import csv
import json
import re

import pytest

from pension_warehouse.catalog.questions import QUESTIONS, group_marts
from tests.support import MARTS

OURS = sorted(table.name for table in MARTS.values())


def listed_groups(lab):
    tables = [table.splitlines() for table in lab.run("query").stdout.split("\n\n")]
    return {header.split("  ")[0]: [row.split()[0] for row in rows] for header, _, *rows in tables}


def dictionary_groups(lab):
    index = lab.run("dictionary").stdout.partition("\n## marts.")[0]
    groups = {part.partition("\n")[0]: re.findall(r"^\| \[`(marts\.\w+)", part, re.M) for part in index.split("### ")}
    return {question: marts for question, marts in groups.items() if marts}


def test_a_countrys_debt_leads(bundled):
    groups = listed_groups(bundled)
    assert list(groups) == [question for key, question in QUESTIONS.items() if key != "own"]
    assert next(iter(groups.values()))[:2] == ["marts.country_debt_latest", "marts.country_debt"]


@pytest.mark.slow
def test_the_command_and_the_dictionary_give_ones_own_marts_a_group(released):
    released.sql("marts/mine.sql", "select 1 as one").refresh()
    groups = listed_groups(released)
    assert groups["Your own marts"] == ["marts.mine"]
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
    assert records[1] == {"mart": "marts.country_debt", "rows": 40, "one row per": "country, year and basis"}
    assert [record["mart"] for record in records] == [name for name, _, _ in rows]
