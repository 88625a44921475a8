"""What tests/forking.py does once, for all the commands that it forks."""

import importlib
import pkgutil

import pension_warehouse
from pension_warehouse.warehouse.checks import validator
from pension_warehouse.warehouse.graph import queries
from pension_warehouse.warehouse.graph.lineage import Lineage
from pension_warehouse.warehouse.graph.loader import package_catalog
from pension_warehouse.warehouse.graph.versions import code_checksum

# Importing one of these runs a command, or opens a workspace.
_NOT_LIBRARIES = ("__main__", "definitions", "served", "launcher")
_IMPORTED_WHEN_USED = ["alembic.script", "dagster._core.storage.runs", "scipy.optimize"]


ours = [each.name for each in pkgutil.walk_packages(pension_warehouse.__path__, "pension_warehouse.")]
for name in [*ours, *_IMPORTED_WHEN_USED]:
    if not name.endswith(_NOT_LIBRARIES):
        importlib.import_module(name)

lineage = Lineage(package_catalog())
for name in lineage.nodes:
    lineage.version(name)
code_checksum()
# A connection does not survive a fork.
queries._parser().close()
queries._parser.cache_clear()

validator.library()
