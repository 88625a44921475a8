"""Small tables, replaced on a real server while others read them."""

import json
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

from pension_warehouse.errors import PensionsError
from pension_warehouse.settings import validate_settings
from pension_warehouse.sharing import schema
from pension_warehouse.sharing.server import transaction
from pension_warehouse.sharing.tables import shared_table
from pension_warehouse.warehouse.database import identifier
from pension_warehouse.warehouse.query.reading import Described, DescribedColumn
from tests.sharing.postgres import PASSWORD
from tests.support import free_port, wait_until

WAITING = "select count(*) from pg_locks where not granted"


def share(comment="", before_commit=lambda: None, into="pensions", **queries):
    with duckdb.connect() as release, transaction() as server:
        tables = []
        for name, query in queries.items():
            release.execute(f"create table {identifier(name)} as {query}")
            found = release.execute(f"describe {identifier(name)}").fetchall()
            columns = [DescribedColumn(column, sql_type, comment, "") for column, sql_type, *_ in found]
            tables.append(shared_table(Described(f"marts.{name}", comment, columns), identifier(name)))
        warnings = schema.Schema(server, into, release, "Release 7.").replace_tables(tables)
        before_commit()
    return warnings


def refusal(**queries):
    with pytest.raises(PensionsError) as caught:
        share(**queries)
    return str(caught.value)


# A value in DuckDB, and its type and text in PostgreSQL.
VALUES = [
    ("true", "boolean", "true"),
    ("(-128)::tinyint", "smallint", "-128"),
    ("4294967295::uinteger", "bigint", "4294967295"),
    ("9007199254740993", "bigint", "9007199254740993"),
    (f"{2**64 - 1}::ubigint", "numeric", str(2**64 - 1)),
    (f"{2**127 - 1}::hugeint", "numeric", str(2**127 - 1)),
    ("5000000000.000001::decimal(18,6)", "numeric(18,6)", "5000000000.000001"),
    ("0.1::double + 0.2::double", "double precision", "0.30000000000000004"),
    ("'nan'::double", "double precision", "NaN"),
    ("'-inf'::float", "real", "-Infinity"),
    ("''", "text", ""),
    ("'é' || chr(0) || '\\N'", "text", "é␀\\N"),
    ("'b'::enum('a', 'b[]', 'b')", "text", "b"),
    ("date '2024-02-29'", "date", "2024-02-29"),
    ("'infinity'::date", "date", "infinity"),
    ("date '0044-03-15 (BC)'", "date", "0044-03-15 BC"),
    ("time '01:02:03.5'", "time without time zone", "01:02:03.5"),
    ("timestamp_ns '2024-01-02 03:04:05.678'", "timestamp without time zone", "2024-01-02 03:04:05.678"),
    ("timestamptz '2024-01-02 03:04:05+02'", "timestamp with time zone", "2024-01-02 01:04:05+00"),
    ("interval '14 months' - interval '3 days'", "interval", "1 year 2 mons -3 days"),
    ("'\\x00\\xFF'::blob", "bytea", "\\x00ff"),
    (f"'{'0' * 32}'::uuid", "uuid", "00000000-0000-0000-0000-000000000000"),
    ("[1, null, 3]", "integer[]", "{1,NULL,3}"),
    ("[]::double[]", "double precision[]", "{}"),
    ("[1.5, 2.25]::decimal(4,2)[2]", "numeric(4,2)[]", "{1.50,2.25}"),
    ("""['a,"b"', 'NULL', '\\', chr(0), '']""", "text[]", r'{"a,\"b\"","NULL","\\",␀,""}'),
    ("[[1], [2, 3]]", "jsonb", "[[1], [2, 3]]"),
    ("map {'k': [1]}", "jsonb", '{"k": [1]}'),
    ("(1, 'a')::struct(n int, t text)", "jsonb", '{"n": 1, "t": "a"}'),
    ("[{'n': 12345678901234567890.123456789}]", "jsonb", '[{"n": 12345678901234567890.123456789}]'),
    ("""{'a': '-inf'::double, 'b': '"NaN\\', 'c': chr(0) || '\\u0000'}""", "jsonb", r'{"a": "-Infinity", "b": "\"NaN\\", "c": "␀\\u0000"}'),
    ("'[1, nan,]'::json", "jsonb", '[1, "nan"]'),
]  # fmt: skip


def test_every_value_arrives_exactly_and_unknown_stays_unknown(writer):
    columns = ", ".join(f"if(known, {value}, null) as c{at}" for at, (value, _, _) in enumerate(VALUES))
    for _ in range(2):
        share(t=f"select known, {columns} from (values (true), (false)) as rows(known)")
    pairs = ", ".join(f"json_build_array(c{at}::text)" for at in range(len(VALUES)))
    rows = writer.run(f"set timezone = 'UTC'; select json_build_array({pairs}) from pensions.t order by known")
    unknown, known = ([text for (text,) in json.loads(line)] for line in rows.splitlines())
    types = "select format_type(atttypid, atttypmod) from pg_attribute where attrelid = 'pensions.t'::regclass and attnum > 1"
    found = list(zip(writer.run(f"{types} order by attnum").splitlines(), known, strict=True))
    assert found == [(sql_type, text) for _, sql_type, text in VALUES]
    assert set(unknown) == {None}
    # The second share found each type as it wanted it.
    assert writer.run("select count(*) from pg_attribute where attisdropped") == "0"


def test_names_and_comments_stay_text_and_long_names_stay_apart(writer):
    odd, long, comment = 'a"; drop table x; -- $1 %s {b}', "é" * 40, "It's \\'; $1 {x} -- text"
    writer.run(f"alter database {writer.database} set standard_conforming_strings = off")
    query = f"select 1 as {identifier(odd)}, 2 as {long}a, 3 as {long}b, 4 as xmin, date '2020-01-01' as \"Select\""
    for _ in range(2):
        share(comment, **{"t" * 70: query})
    name = writer.run("select tablename from pg_tables where schemaname = 'pensions'")
    assert len(name) == 63 and writer.run(f"table pensions.{name}") == "1|2|3|4|2020-01-01"
    target = f"'pensions.{name}'::regclass"
    assert writer.run(f"select attname from pg_attribute where attrelid = {target} and attnum = 1") == odd
    assert writer.run(f"select col_description({target}, 3)") == f"{comment} Its name in the warehouse is {long}b."
    described = writer.run(f"select obj_description({target})")
    assert described.startswith(comment) and "Release 7." in described


def test_a_missing_schema_is_made_and_a_mart_may_have_no_rows(writer):
    share(into="select", t="select 1 as n where false", u="select 1.5 as n where false")
    assert writer.run('select count(*) from "select".t, "select".u') == "0"


def test_grants_and_views_survive_a_new_column_a_lost_one_and_a_new_type(writer):
    share(t="select 1 as kept, 2 as retyped, 3 as lost", u="select 1 as n")
    writer.run("""
        grant select (kept, retyped) on pensions.t to reader; grant select on pensions.u to reader;
        create view pensions.v as select kept from pensions.t; grant select on pensions.v to reader
    """)
    share(t="select 7 as added, 'x' as retyped, 5 as kept", u="select 8 as added, 9 as n")
    asked = "select kept, retyped from pensions.t; table pensions.v; select added, n from pensions.u"
    assert writer.named("reader").run(asked).split() == ["5|x", "5", "8|9"]
    assert writer.run("table pensions.t") == "5|7|x"


@pytest.mark.parametrize(("query", "change"), [("'x' as n", "changes from integer to text"), ("2 as m", "has gone")])
def test_a_view_of_a_column_that_changes_stops_the_whole_share(writer, query, change):
    share(a="select 1 as n", t="select 1 as n")
    writer.run("create view public.mine as select n from pensions.t")
    said = refusal(a="select 2 as n", t=f"select {query}")
    assert f"Column n of pensions.t {change}, but view public.mine uses it" in said
    assert writer.run("table pensions.a; table mine").split() == ["1", "1"]


def test_a_mart_that_goes_is_dropped_or_under_a_view_is_emptied(writer):
    share(a="select 1 as n", free="select 1 as n", used="select 1 as n")
    writer.run("create view public.mine as select count(*) from pensions.used")
    emptied, dropped = share(a="select 2 as n")
    assert "pensions.used" in emptied and "view public.mine" in emptied
    assert dropped == "pensions.free is no longer shared, and was dropped with its grants."
    assert writer.run("select to_regclass('pensions.free') is null, * from mine") == "t|0"
    assert writer.run("select obj_description('pensions.used'::regclass)").startswith("EMPTY")
    assert share(a="select 2 as n", used="select 3 as n") == [] and writer.run("table mine") == "1"


def test_a_table_that_we_did_not_make_is_never_touched(writer):
    share(a="select 1 as n", b="select 1 as n", c="select 1 as n")
    writer.run("""
        create table pensions.theirs as select 9 as n; alter table pensions.b rename to saved;
        drop table pensions.c; create table pensions.c as select 8 as n
    """)
    share(a="select 2 as n", b="select 2 as n")
    assert "did not make pensions.c, pensions.theirs" in refusal(a="select 3 as n", c="select 3", theirs="select 3")
    everything = ";".join(f"table pensions.{name}" for name in ("a", "b", "c", "saved", "theirs"))
    assert writer.run(everything).split() == ["2", "2", "8", "1", "9"]


@pytest.mark.parametrize("tie", ["(n int references pensions.a (n) on delete cascade)", "() inherits (pensions.a)"])
def test_nor_is_one_that_is_tied_to_ours(writer, tie):
    share(a="select 1 as n")
    writer.run(f"create unique index on pensions.a (n); create table theirs {tie}; insert into theirs values (1)")
    assert "someone else's table" in refusal(a="select 2 as n")
    assert writer.run("table theirs") == "1"


def test_a_reader_neither_waits_nor_sees_a_mixture(reader):
    both = "select a.n, b.n from pensions.a, pensions.b"
    share(a="select 1 as n", b="select 1 as n")
    with reader.session() as earlier:
        earlier.ask("begin isolation level repeatable read; select n from pensions.a")
        during = []
        share(before_commit=lambda: during.append(reader.run(both)), a="select 2 as n", b="select 2 as n")
        assert (during, earlier.ask(both), reader.run(both)) == (["1|1"], "1|1", "2|2")


def test_an_earlier_snapshot_keeps_its_rows_when_a_type_changes(reader):
    share(a="select 1 as n, 1 as retyped")
    with reader.session() as earlier:
        earlier.ask("begin isolation level repeatable read; select 1")
        share(a="select 2 as n, 'x' as retyped")
        assert earlier.ask("select count(*), min(n), min(retyped) from pensions.a") == "1|1|"


@pytest.mark.parametrize(("first", "second"), ["ab", "ba"])
def test_a_reader_of_two_tables_that_change_meets_no_deadlock(reader, first, second):
    share(a="select 1 as n", b="select 1 as n")
    with ThreadPoolExecutor() as executor, reader.session() as session:
        session.ask(f"begin; table pensions.{first}")
        sharing = executor.submit(share, a="select 2 as n, 3 as m", b="select 2 as n, 3 as m")
        wait_until(lambda: sharing.done() or session.ask(WAITING) == "1", pause=0.01)
        assert session.ask(f"table pensions.{second}") == "1"
        session.ask("commit; select 1")
        sharing.result()
    assert reader.run("select * from pensions.a, pensions.b") == "2|3|2|3"


def test_a_reader_who_never_lets_go_stops_only_a_change_of_columns(reader, monkeypatch):
    monkeypatch.setattr(schema, "_SECONDS_TO_WAIT_FOR_READERS", 0.1)
    share(a="select 1 as n")
    with reader.session() as session:
        session.ask("begin; table pensions.a")
        share(a="select 2 as n")
        assert "A reader has kept one in use" in refusal(a="select 3 as n, 3 as m")
        assert session.ask("table pensions.a") == "2"


def test_two_shares_take_turns(writer):
    writer.run(f"alter database {writer.database} set default_transaction_isolation = 'repeatable read'")
    with ThreadPoolExecutor() as executor:
        second = []

        def start_another():
            second.append(executor.submit(share, a="select 2 as n"))
            wait_until(lambda: second[0].done() or writer.run(WAITING) == "1", pause=0.02)

        share(before_commit=start_another, a="select 1 as n", b="select 1 as n")
        second[0].result()
    assert writer.run("select n, to_regclass('pensions.b') is null from pensions.a") == "2|t"


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("", "is not set"),
        ("host=127.0.0.1 password={password}", "is not an address"),
        ("postgresql://writer:a@{password}@127.0.0.1:{port}/postgres", "%40 for @"),
        ("postgresql://writer:{password}/a@127.0.0.1:{port}/postgres", "%2F for /"),
        ("postgresql://writer:{password}%zz@127.0.0.1:{port}/postgres", "%25 for %"),
        ("postgresql://writer:{password}x@127.0.0.1:{port}/postgres", "the password is wrong"),
        ("postgresql://127.0.0.1:{port}/{password}?user=writer&password={password}", "no such database"),
        ("postgresql://writer:{password}@127.0.0.1:{closed}/postgres", "no server is listening"),
    ],
)
def test_a_bad_address_is_explained_and_never_repeated(server, monkeypatch, address, cause):
    monkeypatch.setenv("PENSIONS_POSTGRES", address.format(password=PASSWORD, port=server.port, closed=free_port()))
    with pytest.raises(PensionsError, match=cause) as caught:
        share()
    assert PASSWORD not in "".join(traceback.format_exception(caught.value))
    assert caught.value.__context__ is None


def test_a_user_without_the_right_is_told_so(reader, monkeypatch):
    monkeypatch.setenv("PENSIONS_POSTGRES", reader.address)
    assert refusal(a="select 1 as n") == "PostgreSQL says: permission denied for schema pensions."


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql", None)
    assert "pip install" in refusal()


@pytest.mark.parametrize("section", ["{}", {"address": "{}"}, {"marts_with_members": "{}"}])
def test_an_address_among_the_settings_is_refused_and_not_repeated(section):
    given = json.loads(json.dumps(section).replace('"{}"', f'"postgresql://u:{PASSWORD}@127.0.0.1/d"'))
    with pytest.raises(PensionsError, match="PENSIONS_POSTGRES") as caught:
        validate_settings({"share": given}, "pensions.toml")
    assert PASSWORD not in str(caught.value)


def test_a_table_of_ours_that_is_part_of_someone_else_s_stops_the_share(writer):
    share(going="select 1 as a")
    writer.run(
        "create table history (a int) partition by list (a); alter table history attach partition pensions.going default"
    )
    assert "could change someone else's table, through table public.history" in refusal(going="select 2 as a")
