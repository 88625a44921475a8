"""The graph of assets, and what a run does to the warehouse and to Dagster's catalog."""

import dagster as dg
import pytest

from pension_warehouse.assets import private_api
from pension_warehouse.assets.automation import build_definitions
from pension_warehouse.assets.instance import open_instance
from pension_warehouse.assets.pruning import prune_runs
from pension_warehouse.assets.specs import key_of
from tests.support import CITY, TABLES

pytestmark = pytest.mark.slow
MINE = "select count(*) as plans from core.plans"


def test_every_table_is_a_described_and_checked_asset(lab):
    tables, _ = build_definitions(lab.workspace).assets
    keys = set(map(key_of, TABLES))
    assert {check.asset_key for check in tables.check_specs if check.blocking} == keys
    assert all(spec.description and spec.metadata["dagster/column_schema"] for spec in tables.specs if spec.key in keys)


def test_materializing_one_mart_publishes_the_whole_release_in_stages(site):
    result = site.write("city.csv", CITY).materialize("marts.implicit_debt")
    assert site.row("select release, (select count(*) from core.plans where plan_id = 'city') from meta.release") == (
        2,
        1,
    )
    assert len(result.get_step_success_events()) == 23
    assert site.catalog_is_true()
    assert site.stale() == set()
    assert site.latest("marts.implicit_debt").metadata["preview"].records[0].data["country"] == "AUS"
    assert site.latest("core.plans").metadata["seconds"].value > 0
    assert site.latest("core.plans").metadata["dagster/row_count"].value == site.value(
        "select count(*) from core.plans"
    )


def test_a_failed_run_materializes_nothing_and_names_the_table_its_file_and_its_rule(site):
    result = site.write("a.csv", CITY).write("b.csv", CITY).materialize()
    assert result.get_asset_materialization_events() == []
    assert site.catalog_is_true()
    (failure,) = result.get_step_failure_events()
    assert failure.step_key == "build_check_publish.build_raw"
    assert failure.step_failure_data.user_failure_data.description.startswith(
        "raw.plans (sql/raw/raw.plans.sql) failed no_duplicate_plan_and_date.\ndata/raw/b.csv, line 2"
    )
    assert site.failed_checks() == {"raw.plans expectations"}
    assert "raw.plans" in site.stale()
    (site.workspace.raw / "b.csv").unlink()
    assert site.materialize("marts.implicit_debt").success
    assert site.failed_checks() == set()


def test_every_table_that_fails_a_check_of_ones_own_turns_red(site):
    site.sql("checks/core.plans/never.sql", "select 1").sql("checks/core.bases/never.sql", "select 1").materialize()
    assert site.failed_checks() == {
        f"core.{table} {check}" for table in ("plans", "bases") for check in ("expectations", "never")
    }


def test_the_command_line_records_rebuilt_tables_and_a_new_warning_on_an_unchanged_one(site):
    assert site.write("city.csv", CITY).sql("warnings/core.bases/never.sql", "select 1").run("refresh").returncode == 0
    assert (site.catalog_is_true(), site.stale(), site.failed_checks()) == (True, set(), set())
    assert [site.latest(name).metadata["release"].value for name in ("core.plans", "core.bases")] == [2, 1]
    warning = dg.AssetCheckKey(key_of("core.bases"), "plausibility")
    (latest,) = site.instance.event_log_storage.get_latest_asset_check_execution_by_key([warning]).values()
    assert latest.status.value == "FAILED"


def test_a_check_that_is_mended_does_not_stay_red_behind_another_failure(site):
    def refresh_with(file, text):
        assert site.sql(file, text).run("refresh").returncode == 1
        failed = site.failed_checks()
        (site.workspace.sql / file).unlink()
        return failed

    assert refresh_with("checks/core.plans/never.sql", "select 1") == {"core.plans expectations", "core.plans never"}
    assert refresh_with("marts/mine.sql", "selct 1") == set()
    assert refresh_with("checks/core.bases/never.sql", "select 1") == {"core.bases expectations", "core.bases never"}
    recovery = site.run("refresh")
    assert "Nothing has changed" in recovery.stdout
    prune_runs(site.instance, site.settings("[refresh]\nkeep_runs = 1").workspace)
    assert len(site.instance.get_run_records()) == 1
    assert site.failed_checks() == set()


def test_a_rollback_is_recorded_and_takes_a_later_mart_out_of_the_catalog(site):
    assert site.write("city.csv", CITY).sql("marts/mine.sql", MINE).materialize().success
    assert [column.name for column in site.latest("marts.mine").metadata["dagster/column_schema"].schema.columns] == [
        "plans"
    ]
    assert (site.catalog_is_true(), site.stale()) == (True, set())
    assert site.run("rollback").returncode == 0
    assert site.catalog_is_true()
    assert site.latest("core.plans").metadata["release"].value == 1
    assert {"raw.plans", "marts.mine"} <= site.stale()


def test_with_faulty_sql_the_definitions_still_load_and_the_run_says_why(site):
    (failure,) = site.sql("marts/mine.sql", "selct 1").materialize().get_step_failure_events()
    assert failure.step_failure_data.user_failure_data.description.startswith("sql/marts/mine.sql, line 1")


def test_runs_that_change_nothing_do_not_pile_up(site):
    for _ in range(3):
        assert site.materialize(pull=True).success
    assert len(site.instance.get_run_records()) == 2
    assert len(list((site.workspace.dagster_home / "history" / "runs").glob("*-*.db"))) == 2
    assert site.catalog_is_true()


def test_only_the_latest_failed_runs_are_kept(site):
    site.settings("[refresh]\nkeep_runs = 2").sql("marts/mine.sql", "selct 1")
    ids = [site.materialize("core.bases").run_id for _ in range(3)]
    assert {record.dagster_run.run_id for record in site.instance.get_run_records()} == set(ids[1:])


def test_the_definitions_merge_into_a_project_with_its_own_executor_and_assets(released):
    @dg.asset(deps=[key_of("marts.country_debt")])
    def briefing():
        assert released.value("select release from meta.release") == 2

    theirs = dg.Definitions(assets=[briefing], executor=dg.multiprocess_executor)
    merged = dg.Definitions.merge(build_definitions(released.write("city.csv", CITY).workspace), theirs)
    selection = [key_of("marts.country_debt"), briefing.key]
    result = merged.resolve_implicit_global_asset_job_def().execute_in_process(asset_selection=selection)
    assert result.asset_materializations_for_node("briefing")


def test_the_last_step_alone_does_the_whole_refresh(site):
    """As it must when it is run again by itself, or when an executor gives each step its own process."""
    job = site.write("city.csv", CITY).definitions().resolve_job_def("refresh")
    assert job.execute_in_process(instance=site.instance, op_selection=["build_check_publish.publish_release"]).success
    assert site.value("select release from meta.release") == 2


@pytest.mark.parametrize("moved", [False, True], ids=["as installed", "after Dagster has moved them"])
def test_each_unofficial_interface_works_or_falls_back(released, monkeypatch, moved):
    for name in ("FAST_EVENT_LOG", "NO_COMPUTE_LOGS", "CHECK_TARGET") if moved else ():
        monkeypatch.setattr(private_api, name, ("dagster._gone", "Gone"))
    if moved:
        monkeypatch.setattr(dg.DagsterInstance, "report_run_failed", None)
    with open_instance(released.workspace) as instance:
        assert (type(instance.event_log_storage).__name__ == "KeptOpenEventLog") != moved
        assert (type(instance.compute_log_manager).__name__ == "NoOpComputeLogManager") != moved
        job = build_definitions(released.workspace).resolve_job_def("refresh")
        result = job.execute_in_process(instance=instance, asset_selection=[key_of("core.bases")])
        (check,) = [each for each in result.get_asset_check_evaluations() if each.asset_key == key_of("core.families")]
        assert (check.passed, check.target_materialization_data is None) == (True, moved)
        private_api.mark_as_failed(instance, instance.create_run_for_job(job), "Killed.")
        assert all(record.dagster_run.is_finished for record in instance.get_run_records())
    private_api.free_space_of_run(released.home / "elsewhere", "no-such-run")
