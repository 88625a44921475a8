import shutil

import pytest

from pension_warehouse.cli.exporting import write_report
from tests.report.browsing import Reader, chromium
from tests.report.inputs import write_world
from tests.support import Lab


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def warehouse(bundled, tmp_path_factory):
    lab = write_world(Lab(shutil.copytree(bundled.home, tmp_path_factory.mktemp("report") / "copy")))
    lab.refresh()
    write_report(lab.workspace, None, [], [])
    return lab


@pytest.fixture
def reader(browser, warehouse):
    """It opens with no address. No test may see an error or a request."""
    with Reader(browser, warehouse.home / "report.html") as opened:
        yield opened
        assert opened.problems == []
