"""The analyst's SQL that never ends, publishes members' own rows, or gives other rows each time."""

import shutil
from datetime import date

import pytest

from pension_warehouse.catalog.sql_files import read_table
from pension_warehouse.errors import PensionsError, TransientError
from pension_warehouse.warehouse.build.mart_warnings import warnings_about
from pension_warehouse.warehouse.graph.changing_values import date_seen_by
from tests.support import CASES, CITY, ENDLESS, TABLES, wait_until

SHORT_LIMIT = "[refresh]\nmax_query_seconds = 0.3"


def with_case(lab, name):
    shutil.copytree(CASES / name, lab.home, dirs_exist_ok=True)
    return lab


def warnings_of(**queries):
    """Those about the last of these marts."""
    marts = {
        f"marts.{name}": read_table(f"marts.{name}", f"sql/marts/{name}.sql", sql) for name, sql in queries.items()
    }
    return {found.check_name: found.detail for found in warnings_about(marts[list(marts)[-1]], TABLES | marts)}


def test_the_time_limit_ends_an_endless_mart_and_names_it(lab):
    message = with_case(lab, "endless_mart").write("city.csv", CITY).settings(SHORT_LIMIT).refuses("marts.forever")
    assert message.startswith("sql/marts/forever.sql, line 1: marts.forever was stopped after 0.3 s.")
    assert "raise max_query_seconds under [refresh]" in message


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["checks", "warnings"])
def test_the_time_limit_ends_an_endless_rule_and_the_last_release_stays(released, folder):
    released.settings(SHORT_LIMIT).sql(f"{folder}/core.plans/slow.sql", f"-- Slow.\n{ENDLESS}")
    with pytest.raises(PensionsError, match=r"slow.sql, line 2: the rule slow on core.plans was stopped") as caught:
        released.refresh()
    assert not isinstance(caught.value, TransientError), "the sensor would try it again and again"
    assert released.said[-1] == f"Running the rule slow on core.plans (sql/{folder}/core.plans/slow.sql)"
    assert released.value("select release from meta.release") == 1


@pytest.mark.slow
def test_progress_and_status_name_the_mart_that_is_running_even_after_a_kill(released):
    mart = "marts.forever (sql/marts/forever.sql)"
    with with_case(released, "endless_mart").start("refresh") as refresh:
        try:
            assert f"Running {mart}\n" in iter(refresh.stderr.readline, "")
            assert f"A refresh is running. It began {mart} " in released.run("status").stdout
        finally:
            refresh.kill()
    wait_until(lambda: "A refresh is running" not in released.run("status").stdout)
    assert f"It was running {mart}." in released.run("status").stdout


@pytest.mark.slow
def test_the_warnings_reach_the_summary_and_outlast_a_refresh_that_reuses_the_marts(released):
    with_case(with_case(released, "members_in_a_mart"), "random_mart").refresh()
    assert released.sql("marts/other.sql", "select 1 as n").refresh()["marts.people"].reused
    assert [line for line in released.said if line.startswith("Running")] == [
        "Running marts.other (sql/marts/other.sql)"
    ]
    assert released.rows("select table_name, check_name from meta.checks where not passed order by all") == [
        ("marts.m_rand", "uses_no_random_values"),
        ("marts.m_rand", "uses_no_time_of_day"),
        ("marts.people", "keeps_members_private"),
    ]
    summary = " ".join(released.run("refresh").stdout.split())
    assert "Warning: sql/marts/people.sql, line 1: marts.people publishes members' own rows" in summary
    assert "Warning: sql/marts/m_rand.sql, line 1: marts.m_rand uses random(), and is not built again" in summary
    assert "marts.m_rand uses now(), and is not built again when the time changes, only by the first" in summary


@pytest.mark.parametrize(
    "sql",
    [
        "from RAW.Members",
        "select plan_id, sex from raw.members",
        "select plan_id, salary, avg(salary) over () as usual from raw.members",
        "select distinct salary from raw.members",
        "select * from raw.members group by all",
        "select plan_id, age, sum(salary) as pay from raw.members group by all",
        "select sum(salary) as pay from raw.members group by source_file, line",
        "select floor(age) as age, sum(pension) as paid from raw.members group by all",
        "select age::int as age, round(service) as years, count(*) as n from raw.members group by all",
        "select plan_id, list(age) as ages from raw.members group by 1",
        "select max(salary) as top from raw.members",
        "select list(m) as everyone from raw.members as m",
        "with m as (select 2 * salary as pay from raw.members) select pay, count(*) as n from m group by pay",
        "select distinct b from (select plan_id, salary from raw.members) as m(a, b)",
        "select distinct x from (select 1 as x union all select salary from raw.members)",
        "select plan_id, (select salary from raw.members limit 1) as pay from core.plans",
        "select plan_name, pension from core.plans join raw.members using (plan_id)",
        "unpivot (select salary, pension from raw.members) on salary, pension",
    ],
)
def test_a_mart_of_members_own_rows_or_figures_warns(sql):
    assert list(warnings_of(mine=sql)) == ["keeps_members_private"]


@pytest.mark.parametrize(
    "sql",
    [
        "select count(*) as n from raw.members",
        "select distinct plan_id from raw.members",
        "select case when pension < 10000 then 'low' else 'high' end as band, count(*) as n from raw.members group by 1",
        "select exists (from raw.members) as has_members",
        "select age - age % 5 as band, count(*) as n from raw.members group by 1",
        "select plan_id, sex, sum(number * salary) / sum(number) as pay, round(avg(age)) as age from raw.members group by all",
        "select age // 5 * 5 as band, sum(pension) as paid from raw.members group by band",
        "with m as (select *, age // 5 as band from raw.members) select band, median(salary) as pay from m group by 1",
        "select * from core.plans join (select plan_id, sum(salary) as salary from raw.members group by 1) using (plan_id)",
        "from core.plans where plan_id in (select plan_id from raw.members)",
        "from core.plans semi join raw.members using (plan_id)",
        "from marts.member_valuations",
    ],
)
def test_totals_of_members_do_not_warn(sql):
    assert warnings_of(mine=sql) == {}


def test_members_rows_are_followed_through_other_marts():
    people = "select plan_id, salary as pay from raw.members"
    (warning,) = warnings_of(people=people, rich="from marts.people where pay > 1e5", top="from marts.rich").values()
    assert "marts.top publishes members' own rows or figures, from marts.rich," in warning
    assert warnings_of(people=people, total="select sum(pay) as pay from marts.people") == {}


@pytest.mark.parametrize(
    ("sql", "found"),
    [
        ("select 1,\nUUID()", "line 2: marts.mine uses uuid()"),
        ("from core.plans order by random() limit 3", "uses random()"),
        ("from core.plans using sample 3", "uses a sample with no seed"),
        ("from core.plans tablesample 10%", "uses a sample with no seed"),
        ("select current_timestamp", "uses current_timestamp, and is not built again when the time changes"),
    ],
)
def test_a_value_that_changes_on_its_own_warns(sql, found):
    (warning,) = warnings_of(mine=sql).values()
    assert found in warning


@pytest.mark.parametrize(
    "sql",
    [
        "select current_date, today(), year(current_date)",
        "select 'random()' as random, 1 as now -- now()",
        "select case when assets < 0 then error('no') end from core.plans",
        "from core.plans using sample reservoir(3 rows) repeatable (7)",
    ],
)
def test_the_date_and_mere_words_do_not_warn(sql):
    assert warnings_of(mine=sql) == {}


@pytest.mark.parametrize(
    ("sql", "is_seen"),
    [
        ("""select 1 as "it's", now(), 'x'""", True),
        ("""select 1 as "a--b", "today"()""", True),
        ("select $$now()$$, e'it\\'s now()' /* current_date */", False),
    ],
)
def test_quoted_names_and_text_neither_hide_the_date_nor_feign_it(sql, is_seen):
    assert (date_seen_by(sql, date(2030, 1, 2)) == date(2030, 1, 2)) is is_seen


@pytest.mark.parametrize("source", ["read_csv('regions.csv')", "read_parquet('/x/a.parquet')", "'regions.csv'"])
def test_a_mart_that_opens_a_file_is_told_how_to_join_it(lab, source):
    message = lab.write("city.csv", CITY).sql("marts/mine.sql", f"from {source}").refuses("marts.mine")
    assert 'give it a mapping with kind = "table", and read inputs.NAME.' in message
