"""Whole releases, shared by the command, by a refresh, by a rollback and by the schedule."""

import csv
import io
import shlex
import shutil
import time
import zipfile
from collections import Counter
from dataclasses import replace
from datetime import date

import dagster as dg
import pytest

from pension_warehouse.assets.automation import JOB, build_definitions
from pension_warehouse.assets.instance import open_instance
from pension_warehouse.assets.postgres import SHARED
from pension_warehouse.assets.sensor import look_for_changes
from pension_warehouse.warehouse.releases.archive import Archive
from pension_warehouse.warehouse.releases.members import marts_that_read_members
from tests.sharing.postgres import PASSWORD
from tests.support import CITY, MARTS, ROOT, Lab, free_port, wait_until
from tests.test_docs import blocks

pytestmark = pytest.mark.slow
PAGE = [ROOT / "docs" / "how-to" / "share.md"]
RELEASE = "select release from pensions.shared_release"
TABLES = (
    "select schemaname || '.' || tablename from pg_tables where schemaname not in ('pg_catalog', 'information_schema')"
)
FROM_TEXT = {"VARCHAR": str, "BIGINT": int, "DOUBLE": float, "BOOLEAN": "t".__eq__, "DATE": date.fromisoformat}
WEBHOOK_TOKEN = "webhook-token-91c2"


@pytest.fixture(scope="module")
def two_releases(server, bundled, tmp_path_factory):
    """The second adds a plan and marts of the user's, of which two read members."""
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("two_releases") / "copy"))
    lab.write("city.csv", CITY)
    lab.sql("marts/largest.sql", "select max(pension) as pension from raw.members")
    lab.sql("marts/copied.sql", "from marts.largest").sql("marts/zz_last.sql", "select 1 as n").refresh()
    return lab


@pytest.fixture
def site(two_releases, tmp_path):
    return Lab(shutil.copytree(two_releases.home, tmp_path / "site"))


def take_server_away(monkeypatch, writer):
    monkeypatch.setenv("PENSIONS_POSTGRES", replace(writer, port=free_port()).address)


def run_schedule(lab):
    definitions = build_definitions(lab.workspace, alone=True)
    schedule = definitions.resolve_schedule_def("daily_refresh")
    with open_instance(lab.workspace) as instance:
        (request,) = schedule.evaluate_tick(dg.build_schedule_context(instance)).run_requests
        return definitions.resolve_job_def(JOB).execute_in_process(request.run_config, instance, raise_on_error=False)


def release_in_dagster(lab):
    with open_instance(lab.workspace) as instance:
        return instance.get_latest_materialization_event(SHARED).asset_materialization.metadata["release"].value


def assert_no_secret(lab, *printed):
    contents = {path: path.read_bytes() for path in lab.home.rglob("*") if path.is_file()}
    for path in lab.home.rglob("*.zip"):
        with zipfile.ZipFile(path) as file:
            contents |= {path / name: file.read(name) for name in file.namelist()}
    contents["what was printed"] = "".join(map(str, printed)).encode()
    secrets = (PASSWORD.encode(), WEBHOOK_TOKEN.encode())
    assert [name for name, content in contents.items() if any(secret in content for secret in secrets)] == []


def test_by_the_manual_a_read_only_user_gets_the_same_comparison_as_duckdb(released, server, monkeypatch):
    server.run("create database manual")
    administrator = replace(server, database="manual")
    administrator.run(blocks("psql", PAGE)[0].replace("SECRET", PASSWORD).replace("ANOTHER", PASSWORD))
    export, *commands = blocks("sh", PAGE)[0].splitlines()
    for place, value in {"SECRET": PASSWORD, "HOST:5432": f"127.0.0.1:{server.port}", "DATABASE": "manual"}.items():
        export = export.replace(place, value)
    monkeypatch.setenv(*export.removeprefix("export ").split("="))
    released.settings(blocks("toml", PAGE)[0])
    printed = [released.output(*shlex.split(line)[1:]) for line in commands]
    assert f"Shared release 1: {len(MARTS)} marts" in printed[0] and "Release 1 was shared" in printed[1]

    analyst = administrator.named("analyst")
    for mart in ("country_comparison", "plan_revaluations"):
        expected = released.rows(f"from marts.{mart}")
        _, *found = csv.reader(
            io.StringIO(analyst.run(f"table pensions.{mart}", "--csv", "-Pnull=?", "-Ptuples_only=off"))
        )
        readers = [FROM_TEXT[sql_type] for _, sql_type, *_ in released.rows(f"describe marts.{mart}")]
        rows = [
            tuple(None if text == "?" else read(text) for read, text in zip(readers, row, strict=True)) for row in found
        ]
        assert rows and Counter(rows) == Counter(expected)
    assert len(analyst.run(TABLES).split()) == len(MARTS) + 1
    assert ", release 1, built on" in analyst.run("select obj_description('pensions.country_comparison'::regclass)")
    comment = released.value(
        "select comment from duckdb_columns() where table_name = 'country_comparison' and column_index = 1"
    )
    assert analyst.run("select col_description('pensions.country_comparison'::regclass, 1)") == comment
    assert analyst.run("select has_table_privilege('pensions.country_comparison', 'insert, update, delete')") == "f"


def test_a_reader_goes_on_querying_while_a_share_is_killed_half_way(site, writer, reader):
    site.output("rollback")
    site.output("share")
    assert "PostgreSQL was last given release 1" in site.run("rollback", "2").stderr
    query = f"select ({RELEASE}), (select count(*) from pensions.plan_revaluations), count(*) from pensions.country_comparison"
    with reader.session() as analyst, writer.session() as obstacle:
        before = analyst.ask(query)
        # The share stops at this table, with those before it replaced. Readers may pass such a lock.
        obstacle.ask("begin; lock pensions.plan_revaluations in share mode; select 1")
        with site.start("share") as sharing:
            try:
                while analyst.ask("select count(*) from pg_locks where not granted") == "0":
                    assert sharing.poll() is None and analyst.ask(query) == before
                    time.sleep(0.1)
                assert "has not finished" in site.output("status")
            finally:
                sharing.kill()
        obstacle.ask("commit; select 1")
        writers = "select count(*) from pg_stat_activity where usename = 'writer' and datname = current_database()"
        wait_until(lambda: analyst.ask(writers) == "1", seconds=60)
        assert analyst.ask(query) == before
        assert "stopped before it finished" in site.output("status")
        site.output("share")
        assert before.startswith("1|") and analyst.ask(query).startswith("2|")


def test_members_rows_are_shared_only_while_their_mart_is_named(site, writer):
    def shared():
        return {"pensions.largest", "pensions.copied", "pensions.zz_last"} & set(writer.run(TABLES).split())

    assert "Left out marts.copied" in site.run("share").stderr
    assert shared() == {"pensions.zz_last"}
    site.settings('[share]\nmarts_with_members = ["largest"]').output("share")
    assert shared() == {"pensions.zz_last", "pensions.largest"}
    assert "Nothing has changed" in site.settings("[share]").output("refresh")
    assert shared() == {"pensions.zz_last"}


def test_where_a_release_does_not_say_what_a_mart_reads_it_may_read_members(two_releases):
    release = Archive(two_releases.workspace).published()
    del release.tables["marts.zz_last"]["made_from"]
    assert "marts.zz_last" in marts_that_read_members(release)


def test_a_failed_share_leaves_the_release_and_is_tried_again_and_no_secret_is_kept(site, writer, monkeypatch):
    monkeypatch.setenv("PENSIONS_WEBHOOK", f"http://127.0.0.1:{free_port()}/{WEBHOOK_TOKEN}")
    printed = []

    def run(*arguments, code=0):
        done = site.run(*arguments)
        printed.append(done.stdout + done.stderr)
        assert done.returncode == code and "Traceback" not in printed[-1], printed[-1]
        return printed[-1]

    # The driver's own message would quote this password.
    monkeypatch.setenv("PENSIONS_POSTGRES", writer.address.replace(PASSWORD, f"{PASSWORD}%zz"))
    site.settings("[share]").sql("marts/zz_last.sql", "select 2 as n")
    said = run("refresh")
    assert "Published release 3" in said and "Warning: release 3 is published, but was not shared" in said
    said = run("status")
    assert "Sharing release 3 FAILED" in said and "The last refresh succeeded" in said
    assert "Nothing was shared" in run("share", code=1)
    assert_no_secret(site, printed)

    monkeypatch.setenv("PENSIONS_POSTGRES", writer.address)
    said = run("refresh")
    assert "Nothing has changed" in said and "Shared release 3" in said
    assert writer.run(RELEASE) == "3" and release_in_dagster(site) == 3
    assert "Shar" not in run("refresh")

    assert "Shared release 2" in run("rollback")
    assert writer.run(f"{RELEASE}; table pensions.zz_last").split() == ["2", "1"] and release_in_dagster(site) == 2

    take_server_away(monkeypatch, writer)
    assert "release 1 is published, but was not shared" in run("rollback")
    monkeypatch.setenv("PENSIONS_POSTGRES", writer.address)
    said = run("refresh", "--scheduled", code=1)
    assert "is held" in said and "The webhook was not told" in said and writer.run(RELEASE) == "1"
    run("archive", "3", "-o", "release.zip")
    assert_no_secret(site, printed)


def test_the_schedule_shares_and_tries_again_even_for_a_held_release(site, writer, monkeypatch, capfd):
    site.settings("[share]")
    with open_instance(site.workspace) as instance:
        context = dg.build_sensor_context(instance=instance)
        looks = [look_for_changes(context, site.workspace, 1) for _ in range(2)]
        assert isinstance(looks[-1], dg.RunRequest)
    assert run_schedule(site).success and writer.run(RELEASE) == "2"
    take_server_away(monkeypatch, writer)
    site.output("rollback")
    monkeypatch.setenv("PENSIONS_POSTGRES", writer.address)
    assert not run_schedule(site).success
    assert writer.run(RELEASE) == "1" and release_in_dagster(site) == 1
    assert_no_secret(site, capfd.readouterr())


def test_a_what_if_and_a_reproduction_never_share(site, writer, tmp_path):
    site.settings("[share]").output("what-if", "longer", "--set", "outlook.real_return=0.025")
    site.output("archive", "-o", "release.zip", "--with-members")
    (tmp_path / "empty").mkdir()
    Lab(tmp_path / "empty").output("reproduce", site.home / "release.zip")
    assert writer.run(TABLES) == ""
    assert "Nothing has been shared yet" in site.output("status")


def test_what_a_share_cannot_take_back_or_would_destroy_is_said(site, writer):
    site.settings('[share]\nmarts_with_members = ["Largest", "no_such"]')
    assert "names marts.no_such, and there is no such mart" in site.run("share").stderr
    writer.run("alter table pensions.zz_last add column note text")
    assert "Someone has added pensions.zz_last.note" in site.refusal("share")
    writer.run("alter table pensions.zz_last drop column note; comment on table pensions.largest is 'For the auditors'")
    writer.run("update pensions.shared_release set built_at = '2020-01-01'")
    said = site.settings("[share]").run("share").stderr
    assert "pensions.largest is not to be shared, but a table of that name is there" in said
    assert "built at 2020-01-01 00:00:00 that this workspace did not last share" in said
    said = site.settings('[share]\nschema = "team"').run("share").stderr
    assert "Schema pensions, which was shared to before, keeps its old tables" in said
