import logging

import dagster as dg
import pytest

from pension_warehouse.assets.sensor import look_for_changes
from pension_warehouse.assets.specs import source_key
from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.releases.lock import sole_writer
from tests.sources.pulling.scripted import FRED
from tests.support import CITY
from tests.warehouse.test_unreadable_downloads import NAME, stored

pytestmark = pytest.mark.slow


@pytest.fixture
def ticks(site):
    """Whether each of the next three looks asks for a run. The cursor starts as the first release left it."""
    context = dg.build_sensor_context(instance=site.instance, cursor='["seen", "handled"]')

    def look(seconds_between=0):
        return [isinstance(look_for_changes(context, site.workspace, seconds_between), dg.RunRequest) for _ in range(3)]

    assert look() == [False, False, False]
    return look


def observed(site, source):
    return site.instance.fetch_observations(source_key(source), limit=1).records[0].asset_observation.metadata


@pytest.mark.parametrize("change", ["write", "sql"])
def test_the_sensor_asks_for_one_run_once_a_change_has_settled(site, ticks, change):
    site.write("a.csv", CITY) if change == "write" else site.sql("marts/mine.sql", "select 1")
    assert ticks(15) == [False, True, False]
    site.refresh()
    assert ticks() == [False, False, False]
    assert site.catalog_is_true()


def test_a_new_file_shows_at_its_publisher_and_makes_only_the_tables_that_it_fills_stale(site, ticks):
    assert site.stale() == set()
    site.write("gdp.csv", "observation_date,GDPA\n2020-01-01,21000\n").write("city.csv", CITY)
    ticks(15)
    assert site.stale() == {"raw.plans", "raw.cash_flows", "raw.members", "raw.rates", "raw.files"}
    assert observed(site, "fred")["files"].records[0].data["file"] == "gdp.csv"
    assert observed(site, "eurostat")["freshness"].value == "No file is loaded."


def test_a_changed_setting_makes_the_tables_that_take_settings_stale(site, ticks):
    site.settings("[bases.low]\nrate = 0.01")
    ticks(15)
    assert "core.bases" in site.stale()
    assert "raw.plans" not in site.stale()


def test_bad_input_is_not_tried_again_until_it_changes(site, ticks):
    site.write("a.csv", CITY.replace("7%", "seven"))
    assert ticks(15) == [False, True, False]
    with pytest.raises(PensionsError):
        site.refresh()
    assert ticks() == [False, False, False]
    site.write("a.csv", CITY)
    assert ticks(15) == [False, True, False]


def test_a_passing_failure_is_tried_again_after_a_wait(site, ticks, monkeypatch):
    def full_disk(*arguments):
        raise OSError("No space left on device")

    site.write("a.csv", CITY)
    assert ticks(15) == [False, True, False]
    monkeypatch.setattr("pension_warehouse.warehouse.build.starting.ingest", full_disk)
    with pytest.raises(PensionsError, match="No space left"):
        site.refresh()
    assert ticks(15) == [False, False, False]
    assert ticks(0)[0]


def test_the_sensor_waits_for_a_running_refresh(site, ticks):
    site.write("a.csv", CITY)
    with sole_writer(site.workspace, print):
        assert ticks() == [False, False, False]


def test_a_damaged_download_asks_for_one_run_which_publishes_the_rest_and_warns(site, ticks):
    stored(site, FRED).write(NAME, FRED[:-3]).write("gdp.csv", "observation_date,GDPA\n2020-01-01,.\n2021-01-01,x\n")
    stored(site, b"an,old\nformat,1\n", "pulled/old/old.csv")
    assert ticks(15) == [False, True, False]
    # The second is the daily schedule's run, which finds nothing changed.
    for run in (site.materialize(), site.materialize(pull=True)):
        assert run.success
        logged = [entry.user_message for entry in site.instance.all_logs(run.run_id) if entry.level == logging.WARNING]
        assert sum("is skipped" in message for message in logged) == 2
    assert ticks() == [False, False, False]
    metadata = site.latest("published.warehouse").metadata
    assert metadata["downloads skipped"].value.count("is skipped") == 2
    counts = site.row("select count(*) filter (not is_wrong), 1 from meta.rejected_rows")
    assert (metadata["rows not needed"].value, metadata["rows wrong"].value) == counts
    assert site.catalog_is_true()
