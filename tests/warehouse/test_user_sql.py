"""The analyst's own marts, checks and warnings."""

import shutil

import duckdb
import openpyxl
import pytest

from pension_warehouse.catalog.sql_files import read_table
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.graph.user_sql import UserSql
from pension_warehouse.warehouse.ingest.snapshot import Snapshot
from pension_warehouse.workspace import SQL, Workspace
from tests.support import CITY, MARTS, ROOT, Lab

DEFICITS = "select plan_id, reported_liability - assets as deficit from core.plans"
NO_SMALL_PLANS = (
    "-- No plan is small.\nselect plan_id, reported_liability from core.plans where reported_liability < 5000"
)
ODD_COLUMNS = """
    select assets as "<img src=x>", [1, 2] as years, 1.5 as exact, 1 / 0 as endless, sum(1) as large, 'a' as rows
    from core.plans where plan_id = 'city' group by all
"""


@pytest.fixture(scope="module")
def extended(bundled, tmp_path_factory):
    """Release 2, with marts of the analyst's own."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("own") / "copy")).write("city.csv", CITY)
    lab.sql("marts/deficits.sql", f"-- What each plan lacks.\n{DEFICITS};\n-- The end.\n")
    lab.sql("marts/order.sql", "from marts.deficits order by deficit nulls last limit 3")
    lab.sql("marts/odd.sql", ODD_COLUMNS)
    lab.sql("warnings/core.plans/no_small_plans.sql", NO_SMALL_PLANS)
    lab.sql("warnings/odd/markup.sql", "-- Not <script>$this</script>.\nselect '<script>alert(1)</script>' as problem")
    quantiles = 'column = "deficit"\nquantile_ranges = { quantiles = [0.5], value_ranges = [[-1e30, 1e30]] }'
    lab.sql("checks/deficits/median.toml", f'type = "ExpectColumnQuantileValuesToBeBetween"\n{quantiles}')
    lab.sql("mart/misplaced.sql", "select 1").sql("README.md", "Notes").sql("marts/.deficits.sql.swp", "x")
    lab.built = lab.refresh()
    return lab


@pytest.mark.slow
def test_a_bare_select_becomes_a_mart_with_its_parquet_file_and_description(extended):
    assert extended.value("select deficit from marts.deficits where plan_id = 'city'") == 200
    parquet = duckdb.read_parquet(str(extended.workspace.marts / "deficits.parquet"))
    assert parquet.filter("plan_id = 'city'").fetchall() == [("city", 200)]
    assert (
        extended.value("select comment from duckdb_tables() where table_name = 'deficits'") == "What each plan lacks."
    )
    assert extended.rows("select column_name, type from meta.columns where table_name = 'marts.deficits'") == [
        ("deficit", "DOUBLE"),
        ("plan_id", "VARCHAR"),
    ]


@pytest.mark.slow
def test_a_mart_may_read_another_and_keeps_its_order(extended):
    smallest = extended.rows("select deficit from marts.deficits where deficit is not null order by deficit limit 3")
    assert extended.rows("select deficit from marts.order") == smallest
    assert extended.built["marts.order"].made_from == ["marts.deficits"]


@pytest.mark.slow
def test_a_column_takes_no_meaning_from_the_glossary_unless_it_is_declared(extended):
    assert extended.value("select count(description) from meta.columns where table_name = 'marts.deficits'") == 0


@pytest.mark.slow
def test_a_warning_on_one_of_our_tables_shows_the_offending_rows(extended):
    assert extended.row(
        "select description, severity, passed, failing_rows, detail, kind, defined_in from meta.checks where check_name = 'no_small_plans'"
    ) == (
        *("No plan is small.", "warning", False, 1, "plan_id city, reported_liability 1000.0"),
        *("rule", "sql/warnings/core.plans/no_small_plans.sql, line 1"),
    )


@pytest.mark.slow
def test_a_division_by_zero_warns(extended):
    assert extended.row("select severity, passed from meta.checks where check_name = 'endless_is_in_range'") == (
        "warning",
        False,
    )


@pytest.mark.slow
def test_a_stray_file_warns_at_every_refresh(extended):
    (warning,) = [line for line in extended.said if line.startswith("Warning")]
    assert warning.startswith("Warning: sql/mart/misplaced.sql is not read. A mart goes in sql/marts/NAME.sql")
    done = extended.run("refresh")
    assert "Nothing has changed" in done.stdout
    assert warning in done.stderr
    assert "Warning: core.plans, no_small_plans: plan_id city" in done.stdout
    assert "4 warnings" in done.stdout
    assert warning in (listed := extended.run("checks").stdout)
    assert "4 warnings" in listed


@pytest.mark.slow
def test_the_commands_show_the_marts(extended, tmp_path):
    assert "marts.deficits" in extended.run("query").stdout
    assert "## marts.deficits\n\nWhat each plan lacks." in (dictionary := extended.run("dictionary").stdout)
    assert "| `deficit` | DOUBLE |" in dictionary
    assert "- Warning: No plan is small." in dictionary
    assert "added sql/marts/deficits.sql" in extended.run("diff").stdout
    assert extended.run("export", "odd", "-o", tmp_path / "odd.xlsx").returncode == 0
    assert list(openpyxl.load_workbook(tmp_path / "odd.xlsx")["odd"].values)[1] == (
        800,
        "[1, 2]",
        1.5,
        "inf",
        1,
        "a",
    )


@pytest.mark.slow
def test_the_data_docs_need_no_network_and_run_no_markup(extended):
    done = extended.run("checks", "--html")
    assert "Traceback" not in done.stderr
    assert done.stdout.index("Warning: marts.odd, markup") < done.stdout.index("passed on")
    pages = {path.name: path.read_text("utf-8") for path in (extended.home / "data_docs").glob("*.html")}
    assert pages["index.html"].index("marts.odd.html") < pages["index.html"].index("core.bases.html")
    assert "&lt;script&gt;alert(1)" in pages["marts.odd.html"]
    assert "A plan&#x27;s liability is lower at a higher rate." in pages["marts.plan_revaluations.html"]
    assert not [name for name, page in pages.items() if any(tag in page for tag in ("<script", "<img", "<link", "//"))]


@pytest.mark.slow
def test_only_what_a_change_touches_is_built_again_and_a_removed_mart_goes(extended, tmp_path):
    lab = Lab(shutil.copytree(extended.home, tmp_path / "copy"))
    lab.sql("marts/deficits.sql", DEFICITS.replace("- assets", "- 2 * assets"))
    (lab.workspace.sql / "marts" / "odd.sql").unlink()
    for folder in ("odd", "core.plans"):
        shutil.rmtree(lab.workspace.sql / "warnings" / folder)
    rebuilt = {name for name, built in lab.refresh().items() if not built.reused and not name.startswith("meta.")}
    assert rebuilt == {"marts.deficits", "marts.order"}
    assert lab.value("select deficit from marts.deficits where plan_id = 'city'") == -600
    assert lab.value("select count(*) from meta.checks where not passed") == 0
    assert not (lab.workspace.marts / "odd.parquet").exists()


@pytest.mark.slow
def test_a_removed_marts_file_goes_even_after_the_state_was_deleted_and_other_files_stay(extended, tmp_path):
    lab = Lab(shutil.copytree(extended.home, tmp_path / "copy"))
    for folder in (lab.workspace.state, lab.workspace.sql):
        shutil.rmtree(folder)
    (lab.workspace.marts / "my_export.parquet").write_bytes(b"mine")
    lab.refresh()
    expected = {name.removeprefix("marts.") for name in MARTS} | {"my_export"}
    assert {path.stem for path in lab.workspace.marts.glob("*.parquet")} == expected


@pytest.mark.slow
def test_a_value_that_parquet_cannot_hold_is_blamed_on_its_mart_and_not_on_the_disk(released):
    with pytest.raises(
        PensionsError, match=r"^sql/marts/gaps\.sql: marts\.gaps has negative intervals, which its Parquet"
    ):
        released.sql("marts/gaps.sql", "select timestamp '2020-01-01' - timestamp '2020-01-04' as gap").refresh()
    assert released.value("select release from meta.release") == 1


@pytest.mark.slow
def test_a_failed_check_of_ones_own_leaves_the_last_release(released):
    released.write("city.csv", CITY).sql("checks/core.plans/no_small_plans.sql", NO_SMALL_PLANS)
    with pytest.raises(PensionsError) as caught:
        released.refresh()
    assert str(caught.value) == (
        "sql/checks/core.plans/no_small_plans.sql, line 1: core.plans failed the check no_small_plans: "
        "No plan is small.\nplan_id city, reported_liability 1000.0"
    )
    assert released.value("select release from meta.release") == 1
    done = released.run("checks")
    assert (done.returncode, done.stdout.splitlines()[2]) == (1, "FAILED: core.plans, no_small_plans, 1 row")


def test_moving_a_rule_from_warnings_to_checks_changes_the_fingerprint(lab):
    lab.write("city.csv", CITY).sql("warnings/core.plans/no_small_plans.sql", NO_SMALL_PLANS)
    before = Snapshot.take(lab.workspace).fingerprint({})
    (lab.workspace.sql / "warnings").rename(lab.workspace.sql / "checks")
    assert Snapshot.take(lab.workspace).fingerprint({}) != before


def declared(fields, query="select 1 as n"):
    return f"/*\n{fields}\n*/\n{query}"


MART = "marts/mine.sql"
# The file, its text, and how the message goes on after the file's name.
MISTAKES = {
    "syntax": (MART, "select 1\nfrom\nwhere", ', line 3: the query cannot be read: syntax error at or near "where"'),
    "column": (MART, "-- Mine.\nselect basis,\n  rat\nfrom core.bases", ", line 3: marts.mine cannot be built: Referenced column"),
    "column after a declaration": (MART, declared('grain = "x"', "select\n rat from core.bases"), ", line 5: marts.mine cannot"),
    "value": (MART, "select\nbasis::int from core.bases", ", line 2: marts.mine cannot be built: Could not convert"),
    "table": (MART, "select 'é'\nfrom core.basis", ", line 2: there is no table or macro core.basis. Did you mean core.bases"),
    "no schema": (MART, "from country_debt", ", line 1: there is no table or macro country_debt. Write marts.country_debt."),
    "two selects": (MART, "select ';';\n\nselect 2", ", line 3: a mart is one select"),
    "create": (MART, "-- Mine.\ncreate table marts.mine as select 1", ", line 2: this is not one select"),
    "hidden delete": (MART, "with gone as (delete from core.bases returning *) from gone", ", line 1: this is not one select"),
    "pivot": (MART, "pivot core.bases on basis using first(position)", ", line 1: this is not one select. A pivot must list"),
    "file": (MART, "select *\nfrom read_csv('data/raw/city.csv')", ", line 2: read_csv() reads from outside the warehouse"),
    "file by name": (MART, "from 'data/raw/city.csv'", ", line 1: there is no table or macro data/raw/city.csv"),
    "empty": (MART, "-- Later.\n", ", line 1: the file holds no query"),
    "itself": (MART, "select 1\nfrom marts.mine", ", line 2: a table cannot be made from itself"),
    "checks": (MART, "from meta.checks", ", line 1: meta.checks is written after every other table"),
    "one of ours": ("marts/country_debt.sql", "select 1", ", line 1: marts.country_debt is one of the warehouse's own"),
    "our macro": ("marts/revalue_at.sql", "select 1", ", line 1: marts.revalue_at is one of the warehouse's own"),
    "name": ("marts/My mart.sql", "select 1", ": a name starts with a letter"),
    "encoding": (MART, b"select 1,\n'caf\xe9'", ", line 2: this is not UTF-8 text"),
    "column twice": (MART, "select 1 as n, 2 as n", ", line 1: marts.mine has two columns named n"),
    "TOML": (MART, declared('grain = "x"\nkey = [n]'), ", line 3: the declaration is not valid TOML"),
    "field": (MART, declared('grain = "x"\nkeys = ["n"]'), ", line 3, field keys: there is no such field. Did you mean key?"),
    "type": (MART, declared('[columns]\nn = { type = "monye" }'), ', line 3: "monye" is not a type. Did you mean money?'),
    "key": (MART, declared('key = ["m"]'), ", line 4: marts.mine declares the column m, and does not produce it"),
    "undeclared": (MART, declared("[columns]\nn = {}", "select 1 as n, 2 as m"), ", line 5: marts.mine produces columns that"),
    "repeated key": (MART, declared('key = ["n"]', "select 1 as n from range(2)"), ": marts.mine failed the check unique_key"),
    "range": (MART, declared("[columns]\nn = { max = 0 }"), ": marts.mine failed the check n_is_in_range"),
    "glossary": (MART, declared("[columns]\nliability = {}", "select -1 as liability"), ": marts.mine failed the check liability_is"),
    "expectation": (MART, declared('[[expect]]\ntype = "ExpectColumnToExsit"\ncolumn = "n"'), ", line 2: the check expect_column_to_exsit cannot be run: Great Expectations has no"),
    "its column": (MART, declared('[[expect]]\ntype = "ExpectColumnValuesToBeUnique"\ncolumn = "m"'), ", line 2: marts.mine has no column m"),
    "its argument": (MART, declared('[[expect]]\ntype = "ExpectColumnValuesToBeUnique"\ncolumn = "n"\nmost = 1'), ", line 2: the check expect_column_values_to_be_unique cannot be run: most:"),
    "query put aside": (MART, "select 1;\n-- warning old: Old.\n-- select 1;\n-- check new: New.\nselect 1", ", line 2: the rule old has no query"),
    "no semicolon": (MART, "select 1 as n\n-- check b: B.\nfrom core.bases", ", line 2: the rule b has no query"),
    "heading alone": (MART, "select 1;\n-- CHECK b: B.", ", line 2: the rule b has no query"),
    "two declarations": (MART, declared('grain = "x"', declared('key = ["n"]')), ", line 4: this looks like part of a declaration"),
    "late declaration": (MART, 'select 1 as n;\n/* key = ["n"] */', ", line 2: this looks like part of a declaration"),
    "field in a line comment": (MART, '-- key = ["n"]\nselect 1 as n', ", line 1: this looks like part of a declaration"),
    "Python's True": (MART, declared("never_empty = True"), ", line 2: the declaration is not valid TOML"),
    "starred declaration": (MART, '/**\n * key = ["n"]\n */\nselect 1 as n from range(2)', ": marts.mine failed the check unique_key"),
    "rounded number": (MART, declared("[columns]\nage = {}", "select 64.7 as age"), ", line 5: marts.mine cannot be built: 64.7 would be rounded"),
    "rounded truth": (MART, declared('[columns]\nn = { type = "boolean" }', "select 0.2 as n"), ", line 5: marts.mine cannot be built: 0.2 would be rounded"),
    "number in quotes": (MART, declared('[[expect]]\ntype = "ExpectColumnValuesToNotBeInSet"\ncolumn = "n"\nvalue_set = ["1"]'), ", line 2: the type of n is INTEGER, and that of '1' is not. Write a number."),
    "whole values": (MART, declared('[columns]\nn = { type = "integer", values = [2, 3] }'), ": marts.mine failed the check n_is_known"),
    "misspelt folder": ("checks/core.plan/x.sql", "select 1", ": its folder names the table to check, and there is no core.plan. Did you mean core.plans"),
    "check's table": ("checks/core.plans/x.sql", "select 1\nfrom core.plan", ", line 2: there is no table or macro core.plan"),
    "two rules": ("checks/core.plans/x.sql", "select 1;\nselect 2", ", line 2: a rule's file holds one select"),
}  # fmt: skip


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_names_its_file_and_line(lab, mistake):
    file, text, message = MISTAKES[mistake]
    assert lab.write("city.csv", CITY).sql(file, text).refuses("marts.mine").startswith(f"sql/{file}{message}")


@pytest.mark.slow
def test_a_mistake_in_a_rule_names_its_line(released):
    released.sql(MART, "select 1 as n;\n\n-- check positive: n is positive.\nfrom marts.mine\nwhere m < 0")
    with pytest.raises(PensionsError, match=r"sql/marts/mine.sql, line 5: the rule positive cannot be run"):
        released.refresh()


@pytest.mark.parametrize(
    "saved",
    [
        "-- Café; one.\r\nselect 'é;' as n;\r\n".encode("utf-8-sig"),
        "-- Café; one.\r\nselect 'é;' as n".encode("utf-16"),
        "-- Café; one.\rSELECT 'é;' AS n FROM Core.Bases LIMIT 1;;".encode(),
        "/* Café; one. */ with One as (select 'é;' as n) from one".encode(),
        "-- Café; one.\npivot (select 'n' as k, 'é;' as v) on k in ('n') using first(v)".encode(),
    ],
    ids=["Windows", "UTF-16", "capitals", "block comment", "pivot"],
)
def test_a_mart_is_read_however_it_is_saved(lab, saved):
    assert lab.write("city.csv", CITY).sql("marts/Mine.SQL", saved).make("marts.mine").value("from marts.mine") == "é;"
    assert lab.build.declared["marts.mine"].description == "Café; one."


ROWS = "from (values ('a1', 1, 2, date '2020-01-01'), ('b2', 2, 2, date '2021-01-01'), ('c3', 9, 2, null)) as t(id, n, m, day)"
# The arguments that the rows meet, those that they do not, and what the failure says.
EXPECTATIONS = {
    "ExpectColumnMeanToBeBetween": ('column = "n"\nmin_value = 4', 'column = "n"\nmin_value = 4.1', "It found 4.0."),
    "expect_table_row_count_to_equal": ("value = 3", "value = 4", "It found 3."),
    "ExpectColumnValuesToBeUnique": ('column = "n"', 'column = "m"', "m is 2 for a1."),
    "ExpectColumnValuesToBeBetween": ('column = "day"\nmin_value = 2020-01-01', 'column = "day"\nmin_value = 2020-01-02', "day is 2020-01-01 for a1."),
    "ExpectColumnValuesToMatchLikePattern": ('column = "id"\nlike_pattern = "__"', 'column = "id"\nlike_pattern = "%1"', "id is b2 for b2."),
    "ExpectColumnPairValuesToBeEqual": ('column_A = "m"\ncolumn_B = "m"', 'column_A = "n"\ncolumn_B = "m"', "n is 1 and m is 2 for a1."),
    "ExpectColumnValuesToNotBeNull": ('column = "day"\nmostly = 0.6', 'column = "day"\nmostly = 0.7', "day is NULL for c3."),
    "ExpectColumnValuesToBeInSet": ('column = "n"\nvalue_set = [9]\nrow_condition = "id == \'c3\'"\ncondition_parser = "pandas"', 'column = "n"\nvalue_set = [1]\nrow_condition = "id == \'c3\'"\ncondition_parser = "pandas"', "n is 9 for c3."),
    "ExpectTableColumnsToMatchOrderedList": ('column_list = ["id", "n", "m", "day"]', 'column_list = ["id", "n"]', "It found ['id', 'n', 'm', 'day']."),
    "ExpectColumnValuesToNotBeInSet": ('column = "day"\nvalue_set = ["2020-01-02"]', 'column = "day"\nvalue_set = ["2020-01-01"]', "day is 2020-01-01 for a1."),
    "ExpectColumnDistinctValuesToBeInSet": ('column = "day"\nvalue_set = [2020-01-01, "2021-01-01"]', 'column = "n"\nvalue_set = [1, 2]', "It found [9]."),
    "ExpectColumnMaxToBeBetween": ('column = "day"\nmax_value = "2021-01-01"', 'column = "n"\nmax_value = 0\nrow_condition = "day >= \'2021-01-01\'"\ncondition_parser = "pandas"', "It found 2."),
    "ExpectColumnValuesToBeNull": ('column = "day"\nrow_condition = "n > 5"\ncondition_parser = "pandas"', 'column = "day"\nrow_condition = "n > 50"\ncondition_parser = "pandas"', "Its row_condition matches no row, so nothing was tested."),
    "ExpectColumnToExist": ('column = "n"', 'column = "absent"', "It is not so."),
}  # fmt: skip


@pytest.mark.parametrize("kind", EXPECTATIONS)
def test_an_expectation_asked_for_by_name_passes_and_fails(lab, kind):
    met, unmet, detail = EXPECTATIONS[kind]
    blocks = f'[[expect]]\ntype = "{kind}"\nname = "met"\n{met}\n[[expect]]\ntype = "{kind}"\nname = "unmet"\nseverity = "warning"\n{unmet}'
    lab.write("city.csv", CITY).sql(MART, declared(f'key = ["id"]\n{blocks}', ROWS)).make("marts.mine")
    assert {name: found.splitlines()[0] for name, found in lab.warnings().items()} == {"unmet": detail}


def test_an_expectation_that_needs_scipy_s_statistics_runs(lab):
    even = "partition_object = { values = [1, 2], weights = [0.5, 0.5] }\nthreshold = 0.01"
    check = f'[[expect]]\ntype = "ExpectColumnKLDivergenceToBeLessThan"\nseverity = "warning"\ncolumn = "n"\n{even}'
    lab.write("city.csv", CITY).sql(MART, declared(check, "select unnest([1, 2, 2, 2]) as n")).make("marts.mine")
    assert [detail[:15] for detail in lab.warnings().values()] == ["It found 0.1308"]


def test_a_whole_number_stays_whole_beside_a_null(lab):
    expectation = (
        '[[expect]]\ntype = "ExpectColumnValuesToMatchRegex"\ncolumn = "n"\nregex = "^[0-9]$"\nseverity = "warning"'
    )
    lab.write("city.csv", CITY).sql(MART, declared(expectation, "select unnest([1, null, 22]) as n")).make("marts.mine")
    assert list(lab.warnings().values()) == ["n is 22 for a row."]


@pytest.mark.slow
def test_a_check_named_like_one_of_ours_runs_beside_it_and_two_of_ones_own_are_refused(lab):
    lab.write("city.csv", CITY).sql("warnings/core.plans/currency_is_a_code.sql", "select 1 as n").make("meta.checks")
    results = dict(lab.rows("select check_name, passed from meta.checks where table_name = 'core.plans'"))
    assert (results["currency_is_a_code"], results["own_currency_is_a_code"]) == (True, False)
    lab.sql("checks/core.plans/currency_is_a_code.sql", "select 1")
    assert "core.plans already has a check named own_currency_is_a_code" in lab.refuses("core.plans")


def test_only_the_heading_next_to_a_rule_names_it():
    text = "select 1;\n/*\n-- check old: Old.\nselect 1;\n*/\n-- check later\n-- warning big: Big.\nselect 2"
    assert [(rule.name, rule.severity) for rule in read_table("marts.mine", MART, text).rules] == [("big", "warning")]


@pytest.mark.slow
def test_the_dictionary_is_that_of_the_release_whatever_is_in_the_folder(extended, tmp_path):
    lab = Lab(shutil.copytree(extended.home, tmp_path / "copy"))
    lab.sql("marts/deficits.sql", "-- Another meaning.\nselect 1").sql("marts/Bad name.sql", "select 1")
    shutil.rmtree(lab.workspace.sql / "warnings")
    assert lab.run("dictionary").stdout == extended.run("dictionary").stdout != ""


def test_in_a_checkout_our_files_are_not_taken_for_the_analysts(tmp_path):
    assert UserSql.find(Workspace(ROOT)) == UserSql()
    (tmp_path / "pipeline" / "pension_warehouse").mkdir(parents=True)
    shutil.copytree(SQL, tmp_path / "sql")
    assert list(UserSql.find(Lab(tmp_path).sql(MART, "select 1").workspace).files) == [f"sql/{MART}"]
