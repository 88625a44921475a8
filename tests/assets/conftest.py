import shutil

import dagster as dg
import pytest

from pension_warehouse.assets.automation import build_definitions
from pension_warehouse.assets.instance import open_instance, record_published_release
from pension_warehouse.assets.records import latest_materializations
from pension_warehouse.warehouse.releases.archive import Archive
from tests.support import Lab


class Orchestrated(Lab):
    """A workspace with its Dagster instance open."""

    def definitions(self):
        return build_definitions(self.workspace, alone=True)

    def materialize(self, *names, **config):
        return (
            self.definitions()
            .resolve_job_def("refresh")
            .execute_in_process(
                {"ops": {"build_check_publish": {"config": config}}},
                self.instance,
                asset_selection=[dg.AssetKey(name.split(".")) for name in names] or None,
                raise_on_error=False,
            )
        )

    def latest(self, name):
        return self.instance.get_latest_materialization_event(dg.AssetKey(name.split("."))).asset_materialization

    def catalog_is_true(self):
        recorded = {
            ".".join(key.path): entry.asset_materialization.tags["dagster/data_version"]
            for key, entry in latest_materializations(self.instance).items()
            if key.path[0] != "published"
        }
        release = Archive(self.workspace).published()
        return recorded == {name: table["fingerprint"] for name, table in release.tables.items()} and (
            self.latest("published.warehouse").metadata["release"].value == release.number
        )

    def failed_checks(self):
        """The blocking checks that the UI would show in red: those that failed, or were planned and never run."""
        keys = [spec.key for assets in self.definitions().assets for spec in assets.check_specs if spec.blocking]
        latest = self.instance.event_log_storage.get_latest_asset_check_execution_by_key(keys)
        return {
            f"{'.'.join(key.asset_key.path)} {key.name}"
            for key, execution in latest.items()
            if key in keys and execution.status.value != "SUCCEEDED"
        }

    def marked_as_failed(self):
        """As the UI decides it: the last run that selected the asset failed."""
        planned = {
            key: self.instance.get_latest_planned_materialization_info(key) for key in self.instance.get_asset_keys()
        }
        failed = {run.run_id for run in self.instance.get_runs() if run.is_failure}
        return {".".join(key.path) for key, found in planned.items() if found and found.run_id in failed}

    def stale(self):
        """The assets that the UI would show as unsynced, by Dagster's own reckoning."""
        from dagster._core.definitions.data_version import CachingStaleStatusResolver, StaleStatus
        from dagster._core.loader import LoadingContextForTest

        graph = self.definitions().resolve_asset_graph()
        resolver = CachingStaleStatusResolver(self.instance, graph, LoadingContextForTest(self.instance))
        return {
            ".".join(key.path)
            for key in graph.materializable_asset_keys
            if resolver.get_status(key) != StaleStatus.FRESH
        }


@pytest.fixture(scope="session")
def recorded(bundled, tmp_path_factory):
    lab = Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("recorded") / "copy"))
    record_published_release(lab.workspace, print)
    return lab


@pytest.fixture
def site(recorded, tmp_path):
    site = Orchestrated(shutil.copytree(recorded.home, tmp_path / "site"))
    with open_instance(site.workspace) as site.instance:
        yield site
