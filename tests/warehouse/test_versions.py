"""A change to the package outdates what depends on it, and nothing else."""

import json
import shutil
import sys

import grimp
import pytest

from pension_warehouse.warehouse.graph import versions
from pension_warehouse.warehouse.graph.loader import package_catalog
from tests.forking import run_python
from tests.support import CITY, ROOT

pytestmark = pytest.mark.slow
FROM_THE_FOLDER = """
import sys
for name in [name for name in sys.modules if name.startswith("pension_warehouse")]:
    del sys.modules[name]
sys.path.insert(0, sys.argv[1])
"""
VERSIONS = """
import json
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.graph import lineage
from pension_warehouse.warehouse.graph import loader
from pension_warehouse.warehouse.ingest import parsed_files
from pension_warehouse.warehouse.graph import versions
graph = lineage.Lineage(loader.package_catalog())
print(json.dumps({
    "release": versions.code_checksum(),
    "reading": parsed_files.reading_version(),
    **{f"reader {name}": parsed_files.reader_version(name) for name in PUBLISHERS},
    **{name: graph.version(name) for name in graph.catalog.tables},
}))
"""
CODE = "pipeline/pension_warehouse"


def copy_of_package(folder):
    for name in ("pipeline", "sql"):
        shutil.copytree(ROOT / name, folder / name)
    return folder


def load(folder, before=""):
    return run_python(f"{FROM_THE_FOLDER}{before}{VERSIONS}", folder / "pipeline", cwd=folder)


@pytest.fixture(scope="module")
def unchanged():
    return json.loads(load(ROOT).stdout)


def outdated(unchanged, folder, before=""):
    """Leaving out the few tables in which a build describes itself."""
    now = json.loads(load(folder, before).stdout)
    return {name for name in unchanged if now[name] != unchanged[name] and not name.startswith("meta.")}


EDITS = {
    "help text": (f"{CODE}/cli/__init__.py", "Show the version.", "Print the version.", set()),
    "a mart": ("sql/costs/marts.yearly_costs.sql", "between 350", "between 351", {"marts.yearly_costs"}),
    "a warning made a check": ("sql/core/core.plans.sql", "-- warning no_twins", "-- check no_twins", {"core.plans"}),
    "a macro": ("sql/plans/macros/drift.sql", "create macro", "-- Edited.\ncreate macro", {"marts.country_comparison", "marts.country_debt_latest", "marts.region_debt", "models.plan_totals"}),
    "a macro that a model calls": ("sql/valuation/macros/quote_applies.sql", "create macro", "-- Edited.\ncreate macro", {"marts.annuity_factors", "models.market_rates", "models.curve_rates", "models.latest_quotes"}),
    "a formula": (f"{CODE}/actuarial/sensitivity.py", "import numpy", "import  numpy", {"models.sensitivity_fits", "models.curve_rates", "models.mortality_factors"}),
    "a paper's figure": (f"{CODE}/papers/bis_wp368.csv", "\n", "\n\n", {"core.printed_figures"}),
    "a built-in table": (f"{CODE}/models/outlook/indexation.csv", "\n", "\n\n", {"core.indexation"}),
    "a reader": (f"{CODE}/sources/publishers/boe.py", "def read(", "def  read(", {"reader boe"}),
}  # fmt: skip


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_outdates_only_what_uses_it(unchanged, tmp_path, edit):
    file, old, new, expected = EDITS[edit]
    path = copy_of_package(tmp_path) / file
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
    assert outdated(unchanged, tmp_path) == (expected and expected | {"release"})


def test_a_new_scipy_outdates_the_tables_that_call_it(unchanged):
    upgrade = (
        "import importlib.metadata as m\nreal = m.version\nm.version = lambda n: '99' if n == 'scipy' else real(n)\n"
    )
    found = outdated(unchanged, ROOT, upgrade)
    assert {"release", "marts.national_scenarios"} <= found
    assert not {"core.plans", "reading"} & found


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("core/notes.txt", "", "sql/core/notes.txt defines no table or macro"),
        ("core/core.bases.sql", "select 1", "core.bases is defined in sql/core/core.bases.sql too"),
        ("core/core.bare.sql", "select 1", "core.bare is not fully declared"),
        ("core/bare.sql", "select 1", "sql/core/bare.sql defines no table or macro"),
        ("plans/core.plans.sql", "select 1", "core.plans must have one file"),
        ("plans/marts.new.sql", '/*\ngrain = "x"\n[columns]\nyear = {}\n*/\nselect 1', "give it a question"),
        (
            "plans/macros/ratio.sql",
            "create macro models.ratio(a) as a",
            "models.ratio is defined in sql/macros/ratio.sql too",
        ),
    ],
)
def test_the_loader_refuses_a_faulty_package(tmp_path, file, text, message):
    (copy_of_package(tmp_path) / "sql" / file).write_text(text)
    assert message in load(tmp_path).stderr


def test_a_file_is_read_again_when_its_own_reader_changes_and_only_then(released, monkeypatch):
    released.write("city.csv", CITY).write("gdp.csv", "observation_date,GDPA\n2020-01-01,21000\n").refresh()
    monkeypatch.setattr("pension_warehouse.warehouse.ingest.snapshot.code_checksum", lambda: "upgraded")
    monkeypatch.setattr(
        "pension_warehouse.warehouse.ingest.parsed_files.reader_version",
        lambda name, real=sys.modules["pension_warehouse.warehouse.ingest.parsed_files"].reader_version: (
            "new" if name == "fred" else real(name)
        ),
    )
    released.refresh()
    assert [line for line in released.said if line.startswith("Reading")] == ["Reading data/raw/gdp.csv"]


def test_imports_are_found_as_an_independent_tool_finds_them():
    graph = grimp.build_graph(
        "pension_warehouse", include_external_packages=True, exclude_type_checking_imports=True, cache_dir=None
    )
    start = "pension_warehouse.warehouse.refresh"
    models = [model.function.__module__ for model in package_catalog().models.values()]
    reached = {start, *models}.union(*map(graph.find_upstream_modules, [start, *models]))
    assert reached <= versions.imported_by([start, *models])
    libraries = {name for name in reached if "." not in name} - {*sys.stdlib_module_names, "pension_warehouse"}
    changing_no_result = {"certifi", "cronsim", "filelock", "httpx", "psutil", "pydantic_core", "tomlkit", "truststore"}
    assert libraries - changing_no_result <= versions.LIBRARIES.keys()
