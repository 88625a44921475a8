"""One aggregate judges all of a table's columns, and each check still gets its own verdict."""

import duckdb
import pytest

from pension_warehouse.catalog.schema import Column, Table
from pension_warehouse.warehouse.checks.audit import run_declared_checks
from pension_warehouse.warehouse.checks.failing_rows import describe_problem


def share(name, high=1):
    return Column(name, "DOUBLE", low=0, high=high)


def failed(select, *columns):
    table = Table(name="main.checked", description="", subject="plans", columns=columns)
    with duckdb.connect() as connection:
        connection.execute(f"create table {table.name} as {select}")
        outcomes = run_declared_checks(connection, table)
    assert outcomes
    return [outcome for outcome in outcomes if not outcome.passed]


def offending(select, *columns):
    return {outcome.check_name: outcome.failing_rows for outcome in failed(select, *columns)}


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


def test_a_value_on_a_bound_passes_in_any_type():
    columns = [
        Column(name, kind, low=0, high=0.1)
        for name, kind in zip("abc", ("DOUBLE", "FLOAT", "DECIMAL(2,1)"), strict=True)
    ]
    assert offending("select 0.1::double as a, 0.1::float as b, 0.1 as c", *columns) == {}


def test_failing_values_are_rounded_but_never_to_the_bound_that_they_pass():
    (outcome,) = failed("select unnest([4 / 3, 1.00000002, 1234567890.4, -2 / 3e5])::double as a", share("a"))
    assert outcome.detail.splitlines() == [
        f"a is {value} for a row." for value in ("1.33333", "1.00000002", "1234567890.4", "-6.66667e-06")
    ]


@pytest.mark.parametrize(
    ("whole", "parts", "shown"),
    [
        (1000000.2, 1000000.4, "1000000.2, parts 1000000.4"),
        (0.12345612, 0.12345634, "0.1234561, parts 0.1234563"),
        (0.1 + 0.2, 12345678.0, "0.3, parts 12345678.0"),
    ],
)
def test_a_rules_numbers_are_never_rounded_to_one_another(whole, parts, shown):
    assert describe_problem({"whole": whole, "parts": parts}) == f"whole {shown}"
