import functools
import gc
import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

from pension_warehouse.sources import built_in
from pension_warehouse.warehouse.query.reading import open_published
from pension_warehouse.warehouse.releases.archive import Archive
from tests import forking
from tests.support import SAMPLES, Lab, sample
from tests.table_cache import Untouched

os.environ.pop("PENSIONS_HOME", None)
os.environ.pop("PENSIONS_POSTGRES", None)
os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
# A command that is run in this process would set it, and no later one could be forked.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# As in the command line: the libraries' objects last, and the collector would search them again and again.
gc.set_threshold(100_000, 20, 100)
_SLOW_FIRST = (
    "tests/samples/",
    "tests/test_",
    "tests/cli/",
    "tests/assets/",
    "tests/sources/pulling/",
    "tests/plans/",
    "tests/core/",
    "tests/warehouse/",
    "",
)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The quick files come last, so that neither worker is left to finish a slow one alone."""
    items.sort(key=lambda item: [item.nodeid.startswith(start) for start in _SLOW_FIRST].index(True))


@pytest.fixture(scope="session", autouse=True)
def built_in_tables_are_read_once():
    """Every new workspace asks for them, and they are always the same."""
    read = built_in.read
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(built_in, "read", functools.cache(lambda: list(read())))
        yield


@pytest.fixture(scope="session", autouse=True)
def nothing_waits_for_the_disk():
    """No test cuts the power. The fault tests' commands start afresh, and do wait."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", os.fstat)
        yield


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def lab(tmp_path, cache, bundled_release):
    """An empty workspace. To save time, it copies any table that would come out as in the bundled release."""
    lab = Lab(tmp_path, cache, bundled_release)
    yield lab
    lab.close()


@pytest.fixture(scope="session")
def bundled(tmp_path_factory):
    """Release 1 of the bundled inputs. Read it, but do not change it."""
    # Parallel workers have their folders side by side. The first to come builds the release, and each takes a copy.
    own = tmp_path_factory.getbasetemp()
    shared = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "bundled_once"
    # It gets ready while a worker waits for that release.
    forking.server()
    with FileLock(shared.with_suffix(".lock")):
        shared.mkdir(exist_ok=True)
        if not Archive(Lab(shared).workspace).published():
            Lab(shared).refresh()
    lab = Lab(shutil.copytree(shared, tmp_path_factory.mktemp("bundled"), dirs_exist_ok=True))
    with open_published(lab.workspace) as lab.kept_open:
        yield lab


@pytest.fixture(scope="session")
def bundled_release(bundled):
    return Untouched(**vars(Archive(bundled.workspace).published()))


@pytest.fixture
def released(bundled, tmp_path):
    """A copy of that workspace to change."""
    return Lab(shutil.copytree(bundled.home, tmp_path / "copy"))


@pytest.fixture(scope="session")
def everything(tmp_path_factory):
    """A release of the bundled inputs and every publisher's sample. Slow: keep its tests in one file."""
    lab = Lab(tmp_path_factory.mktemp("everything"))
    lab.workspace.seed()
    paths = [*sample("published").glob("*/*"), *sample("recent").glob("*/*")]
    lab.add(*(path.relative_to(SAMPLES).as_posix() for path in paths)).refresh()
    with open_published(lab.workspace) as lab.kept_open:
        yield lab
