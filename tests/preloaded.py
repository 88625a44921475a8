"""What tests/forking.py does once, for all the commands that it forks."""

import importlib
import os
import pkgutil
from types import SimpleNamespace

import pension_warehouse
from pension_warehouse.warehouse import queries, validator
from pension_warehouse.warehouse.lineage import Lineage
from pension_warehouse.warehouse.loader import package_catalog
from pension_warehouse.warehouse.versions import code_checksum

# Importing one of these runs a command, or opens a workspace.
_NOT_LIBRARIES = ("__main__", "definitions", "served", "launcher")
_IMPORTED_WHEN_USED = ["alembic.script", "dagster._core.storage.runs", "scipy.optimize"]


class InThisProcess:
    """Stands in for the validator's process, which would import Great Expectations all over again."""

    process = SimpleNamespace(poll=lambda: None)

    def __init__(self, *_):
        pass

    def ask(self, *request):
        return validator._answer(*request)


ours = [each.name for each in pkgutil.walk_packages(pension_warehouse.__path__, "pension_warehouse.")]
for name in [*ours, *_IMPORTED_WHEN_USED]:
    if not name.endswith(_NOT_LIBRARIES):
        importlib.import_module(name)

lineage = Lineage(package_catalog())
for name in lineage.steps:
    lineage.version(name)
code_checksum()
# A connection does not survive a fork.
queries._parser().close()
queries._parser.cache_clear()

os.environ.update(validator.NO_TELEMETRY)
validator._import_library()
validator.Worker = InThisProcess
