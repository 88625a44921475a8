"""What the UI shows of a run that failed or was stopped, and that a good refresh clears it."""

import dagster as dg
import pytest

from pension_warehouse.assets import private_api
from pension_warehouse.assets.instance import end_stopped_runs, open_instance, prepare_home
from pension_warehouse.assets.run_history import shows_a_failure
from pension_warehouse.assets.specs import key_of
from pension_warehouse.warehouse.build.builder import Build
from tests.support import CITY

THIRDS = "-- No thirds.\nselect plan_id, 1 / 3 as third from core.plans where plan_id in ('city', 'nld-abp')"


@pytest.mark.slow
@pytest.mark.parametrize("has_changed", [False, True])
def test_a_good_refresh_from_the_command_line_clears_the_marks_of_a_failed_run(site, has_changed):
    assert not site.sql("marts/mine.sql", "selct 1").materialize().success
    assert "marts.country_debt" in site.marked_as_failed()
    (site.workspace.sql / "marts" / "mine.sql").unlink()
    if has_changed:
        site.write("city.csv", CITY)
    assert site.run("refresh").returncode == 0
    assert (site.marked_as_failed(), site.failed_checks(), site.stale()) == (set(), set(), set())
    assert not shows_a_failure(site.workspace)


@pytest.mark.slow
def test_the_run_that_cleared_a_failure_outlasts_the_pruning_of_runs(site):
    site.sql("marts/mine.sql", "selct 1").materialize()
    (site.workspace.sql / "marts" / "mine.sql").unlink()
    assert site.materialize().success
    assert site.materialize("core.bases", force=True).success
    assert site.materialize("core.bases").success
    assert (site.marked_as_failed(), shows_a_failure(site.workspace)) == (set(), False)


@pytest.mark.slow
def test_ctrl_c_during_a_run_turns_no_check_red(site, monkeypatch):
    def press_ctrl_c(*_):
        raise dg.DagsterExecutionInterruptedError

    monkeypatch.setattr(Build, "make", press_ctrl_c)
    assert not site.write("city.csv", CITY).materialize().success
    assert site.failed_checks() == set()


@pytest.mark.slow
def test_a_run_that_died_with_the_ui_is_closed_and_its_checks_are_restated(site):
    run = site.instance.create_run_for_job(site.definitions().resolve_job_def("refresh"))
    assert "marts.country_debt expectations" in site.failed_checks()
    end_stopped_runs(site.workspace)
    assert (site.instance.get_run_by_id(run.run_id).is_finished, site.failed_checks()) == (True, set())
    assert "Nothing has changed" in site.run("refresh").stdout
    assert site.marked_as_failed() == set()


@pytest.mark.slow
def test_a_check_of_ones_own_has_its_name_its_step_and_a_line_for_each_rounded_row(site):
    site.write("city.csv", CITY).sql("checks/core.plans/no_thirds.sql", THIRDS)
    (failure,) = site.sql("checks/core.plans/fine.sql", "select 1 where false").materialize().get_step_failure_events()
    assert failure.step_key == "build_check_publish.run_own_checks"
    assert site.failed_checks() == {"core.plans expectations", "core.plans no_thirds"}
    check = site.instance.get_latest_asset_check_evaluation_record(dg.AssetCheckKey(key_of("core.plans"), "no_thirds"))
    for metadata in (check.evaluation.metadata, failure.step_failure_data.user_failure_data.metadata):
        lines = [line for record in metadata["no_thirds"].records for line in record.data.values()]
        assert lines == ["plan_id city, third 0.333333", "plan_id nld-abp, third 0.333333"]


@pytest.mark.slow
def test_checks_of_ones_own_may_have_any_name(site):
    never = "select 1 where false"
    site.sql("marts/mine.sql", f"select 1 as n;\n-- check größe: Any.\n{never}")
    for name in (
        "country_debt/latest_x",
        "country_debt_latest/x",
        "country_debt/latest_expectations",
        "core.bases/expectations",
    ):
        site.sql(f"checks/{name}.sql", never)
    assert site.sql("warnings/core.bases/plausibility.sql", never).materialize().success
    assert site.failed_checks() == set()


def test_dagster_yaml_loses_a_private_class_that_has_gone_and_keeps_the_users_lines(lab):
    file = prepare_home(lab.workspace) / "dagster.yaml"
    written = file.read_text("utf-8") + "python_logs:\n  python_log_level: INFO\n"
    file.write_text(written, "utf-8")
    assert (prepare_home(lab.workspace) / "dagster.yaml").read_text("utf-8") == written
    file.write_text(written.replace(private_api.NO_COMPUTE_LOGS[0], "dagster._gone"), "utf-8")
    with open_instance(lab.workspace) as instance:
        assert type(instance.compute_log_manager).__name__ == "LocalComputeLogManager"
    assert file.read_text("utf-8") == written.replace(private_api.compute_log_setting(), "")


def test_a_history_that_cannot_be_read_is_taken_to_show_a_failure(lab):
    assert not shows_a_failure(lab.workspace)
    history = lab.workspace.dagster_home / "history"
    history.mkdir(parents=True)
    (history / "runs.db").write_bytes(b"")
    assert shows_a_failure(lab.workspace)
