"""A few values of each column decide its checks, and columns share a pool. Each still gets its own verdict."""

import duckdb
import pytest

from pension_warehouse.catalog.schema import Column, Table
from pension_warehouse.warehouse import deciding_values
from pension_warehouse.warehouse.audit import Audit


@pytest.fixture(autouse=True, params=[0, 500], ids=["summed up", "sent whole"])
def few_rows(request, monkeypatch):
    monkeypatch.setattr(deciding_values, "_FEW_ROWS", request.param)


def share(name, high=1):
    return Column(name, "DOUBLE", low=0, high=high)


def offending(select, *columns):
    table = Table(name="main.checked", description="", subject="plans", columns=columns)
    with duckdb.connect() as connection:
        connection.execute(f"create table {table.name} as {select}")
        outcomes = Audit(connection, table).outcomes()
    assert outcomes
    return {outcome.check_name: outcome.failing_rows for outcome in outcomes if not outcome.passed}


@pytest.mark.parametrize("bad", ["2", "-1", "'nan'", "'infinity'", "'-infinity'"])
def test_only_the_column_with_the_offending_value_fails(bad):
    select = f"select n / 9 as a, if(n = 4, {bad}::double, a) as b, 2 * a as c from range(10) as numbers(n)"
    assert offending(select, share("a"), share("b"), share("c", high=2)) == {"b_is_in_range": 1}


def test_offending_rows_are_counted_through_the_whole_of_a_large_table():
    select = "select if(n % 200000 = 7, 2, 0.5)::double as a from range(500000) as numbers(n)"
    assert offending(select, share("a")) == {"a_is_in_range": 3}


def test_a_repeated_value_counts_each_time_and_a_null_is_not_lost():
    columns = Column("n", "BIGINT", low=0, high=1), Column("name", "VARCHAR", not_null=True)
    select = "from (values (1, 'a'), (5, null), (5, null), (null, 'b')) as rows(n, name)"
    assert offending(select, *columns) == {"n_is_in_range": 2, "name_is_given": 2}


@pytest.mark.parametrize(
    ("values", "count"),
    [("'a', 'c', null", 0), ("'a', 'b', 'c'", 1), ("null, 'a', 'c', 'd'", 1), ("null, 'a', 'c', 'd', 'e', 'f'", 3)],
)
def test_an_unknown_value_is_found_wherever_it_sorts(values, count):
    found = offending(f"select unnest([{values}]) as kind", Column("kind", "VARCHAR", values=("a", "c")))
    assert found == ({"kind_is_known": count} if count else {})


def test_a_column_with_several_checks_fails_only_the_one_that_it_breaks():
    column = Column("a", "DOUBLE", low=0, high=1, not_null=True)
    assert offending("select unnest([0.5, null])::double as a", column) == {"a_is_given": 1}
    assert offending("select null::double as a", column) == {"a_is_given": 1}
    assert offending("select null::double as a where false", column) == {}


def test_a_pass_is_remembered_only_for_the_same_values_and_the_same_check():
    select = "select unnest([0.25, {}])::double as a"
    assert offending(select.format(0.75), share("a")) == {}
    assert offending(select.format(0.75), share("a", high=0.5)) == {"a_is_in_range": 1}
    for _ in range(2):
        assert offending(select.format(1.75), share("a")) == {"a_is_in_range": 1}


def test_values_that_have_passed_vouch_for_no_value_beyond_them():
    columns = share("a", high=3), Column("kind", "VARCHAR", values=("x", "y", "z"), not_null=True)
    select = "select unnest([{}])::double as a, unnest([{}])::text as kind"
    assert offending(select.format("1, 2", "'x', 'z'"), *columns) == {}
    assert offending(select.format("1.5, 3", "'y', 'z'"), *columns) == {}
    assert offending(select.format("-0.5, 2", "'xx', 'z'"), *columns) == {"a_is_in_range": 1, "kind_is_known": 1}
    assert offending(select.format("2, 3.5", "'x', null"), *columns) == {"a_is_in_range": 1, "kind_is_given": 1}
    assert offending(select.format("2, 'nan'::double", "'x', 'y'"), *columns) == {"a_is_in_range": 1}
