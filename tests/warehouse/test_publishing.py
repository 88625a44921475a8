import hashlib
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest

from pension_warehouse.assets.instance import open_instance
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.database import with_enough_memory
from tests.support import CITY, MARTS, TABLES, Lab

RELEASE = "select release from meta.release"


def published_files(lab):
    return {path.name: path.read_bytes() for path in lab.workspace.marts.iterdir()}


def test_a_release_has_a_parquet_file_for_each_mart(bundled):
    for name, table in MARTS.items():
        parquet = bundled.workspace.marts / f"{table.short_name}.parquet"
        assert duckdb.read_parquet(str(parquet)).shape[0] == bundled.value(f"select count(*) from {name}")


def test_a_release_records_its_inputs_and_settings(bundled):
    name = "bundled/oecd_wp8/plans.csv"
    checksum = hashlib.sha256((bundled.workspace.raw / name).read_bytes()).hexdigest()
    assert bundled.row(f"select sha256, rows_loaded from meta.sources where source_file = '{name}'") == (checksum, 21)
    assert bundled.value("select value from meta.settings where setting = 'revaluation.default_duration'") == "15.0"


def test_every_published_column_has_a_comment_and_no_raw_table_is_published(bundled):
    columns = "from duckdb_columns() where database_name = 'warehouse'"
    assert bundled.value(f"select count(*) {columns} and comment is null") == 0
    published = {name for (name,) in bundled.rows(f"select schema_name || '.' || table_name {columns}")}
    assert published == {name for name in TABLES if not name.startswith("raw.")}


def test_the_file_is_in_the_storage_format_of_duckdb_1_0(bundled):
    assert (
        bundled.value("select tags['storage_version'] from duckdb_databases() where database_name = 'warehouse'")
        == "v1.0.0+"
    )


def test_duckdb_1_reads_every_table_and_runs_the_macro(bundled):
    old = Path(sys.prefix) / "duckdb1"
    if not old.is_dir():
        pytest.skip("DuckDB 1.0 is not installed beside the current one; .ci/run installs it")
    tables = [name for name in TABLES if not name.startswith("raw.")]
    debt = "select round(sum(pension_debt_pct_gdp), 6) from marts.country_debt_at(0.052)"
    total = f"select count(*), round(sum(liability), -3), ({debt}) from marts.revalue_at(0.052)"
    script = f"""if True:
        import duckdb, sys
        connection = duckdb.connect(sys.argv[1], read_only=True)
        connection.execute("set enable_progress_bar = false")
        [connection.execute(f"from {{name}}").fetchall() for name in {tables}]
        print(duckdb.__version__, connection.execute("{total}").fetchone())
    """
    printed = subprocess.check_output(
        [sys.executable, "-c", script, bundled.workspace.warehouse], env={"PYTHONPATH": old}, text=True
    )
    assert printed == f"1.0.0 {bundled.row(total)}\n"


@pytest.mark.slow
def test_bad_input_leaves_the_last_release_untouched(released):
    before = published_files(released)
    with pytest.raises(PensionsError, match="duplicate"):
        released.write("a.csv", CITY).write("b.csv", CITY).refresh()
    assert published_files(released) == before


def rewrite_query(monkeypatch, name, rewrite):
    table = TABLES[name]
    monkeypatch.setitem(TABLES, name, replace(table, query=replace(table.query, text=rewrite(table.query.text))))


@pytest.mark.slow
def test_a_failed_check_on_a_mart_stops_publication(released, monkeypatch):
    doubled = ("then unfunded_pct_gdp end", "then 2 * unfunded_pct_gdp end")
    rewrite_query(monkeypatch, "marts.implicit_debt", lambda sql: sql.replace(*doubled))
    with pytest.raises(PensionsError, match="failed the check countries_add_up_from_plans"):
        released.write("a.csv", CITY).refresh()
    assert released.value(RELEASE) == 1


@pytest.mark.parametrize("read_only", [True, False])
@pytest.mark.slow
def test_a_refresh_succeeds_while_another_process_holds_the_warehouse(released, read_only):
    script = f"""if True:
        import duckdb, sys
        connection = duckdb.connect(sys.argv[1], read_only={read_only})
        if not {read_only}:
            connection.execute("create table scribble as select 42")
        print("open", flush=True)
        input()
        print(connection.execute("{RELEASE}").fetchone()[0])
    """
    command = [sys.executable, "-c", script, released.workspace.warehouse]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "open\n"
        assert released.value(RELEASE) == 1
        released.write("a.csv", CITY).refresh()
        assert released.value(RELEASE) == 2
        assert holder.communicate("\n")[0] == "1\n"
    assert released.row("select count(*) from duckdb_tables() where table_name = 'scribble'") == (0,)
    if not read_only:
        with duckdb.connect(released.workspace.state / "edited" / "warehouse_1.duckdb") as kept:
            assert kept.execute("from scribble").fetchall() == [(42,)]


def test_a_deleted_file_is_put_back_without_a_new_release(released):
    before = published_files(released)
    released.workspace.warehouse.unlink()
    released.refresh()
    assert published_files(released) == before


@pytest.mark.slow
def test_hidden_and_lock_files_make_no_release_and_notes_are_listed_as_skipped(released):
    for name in (".DS_Store", "~$plans.xlsx", ".git/config", "Thumbs.db"):
        released.write(name, "not data")
    released.refresh()
    assert released.value(RELEASE) == 1
    for name in ("README.md", "notes.txt", "paper.pdf"):
        released.write(name, "not data")
    released.refresh()
    assert released.value("select count(skipped_because) from meta.sources where source_file not like '%/%'") == 7


def test_an_empty_data_folder_is_refused(lab):
    lab.workspace.raw.mkdir(parents=True)
    with pytest.raises(PensionsError, match="holds no input files"):
        lab.refresh()


@pytest.mark.slow
def test_a_workspace_may_have_any_name(released, tmp_path):
    odd = Lab(released.home.rename(tmp_path / "O'Brien [x=1] *"))
    odd.write("plan's [1].csv", CITY).refresh()
    assert odd.value("select source_file from core.plans where plan_id = 'city'") == "plan's [1].csv"
    with open_instance(odd.workspace) as instance:
        assert not instance.telemetry_enabled


def test_a_table_that_needs_more_than_the_usual_memory_is_still_built(lab, monkeypatch):
    monkeypatch.setattr("pension_warehouse.warehouse.database._MEMORY_LIMIT", "30MB")
    greedy = "select * from ({}) where (select len(list(i)) from range(20_000_000) as t(i)) > 0"
    rewrite_query(monkeypatch, "core.plans", greedy.format)
    assert lab.write("a.csv", CITY).make("core.plans").value("select plan_id from core.plans") == "city"


def test_rows_that_are_streamed_may_need_more_than_the_usual_memory_too():
    errors = [OSError("Out of Memory Error: failed to allocate data of size 256 KiB"), OSError("No space left")]

    def stream():
        raise errors.pop(0)

    with duckdb.connect() as connection, pytest.raises(OSError, match="No space left"):
        with_enough_memory(connection, stream)


@pytest.mark.parametrize(
    ("rewritten", "message"),
    [
        ("select *, 1 as stray from ({})", "core.exchange_rates produces columns that it does not declare: stray"),
        ("select * exclude (per_eur) from ({})", "core.exchange_rates declares the column per_eur, and does not"),
        ("select * from ({}) where nonsense", "core.exchange_rates cannot be built: .*nonsense"),
    ],
)
def test_a_mistake_in_one_of_our_queries_names_its_table_and_file(lab, monkeypatch, rewritten, message):
    rewrite_query(monkeypatch, "core.exchange_rates", rewritten.format)
    with pytest.raises(PensionsError, match=rf"sql/core/core.exchange_rates.sql, line \d+: {message}"):
        lab.write("a.csv", CITY).make("core.exchange_rates")
