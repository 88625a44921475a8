"""Checksums of code: a table or a reader is out of date only when the code that it calls has changed."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from pension_warehouse.warehouse.graph.user_sql import is_shipped
from pension_warehouse.workspace import PACKAGE, SQL, checksum

# Those that can change a result or a check: the name by which each is imported, and that by which it is installed.
LIBRARIES = {
    "babel": "babel",
    "charset_normalizer": "charset-normalizer",
    "defusedxml": "defusedxml",
    "duckdb": "duckdb",
    "great_expectations": "great-expectations",
    "iso3166": "iso3166",
    "numba": "numba",
    "numpy": "numpy",
    "pandas": "pandas",
    "pyarrow": "pyarrow",
    "pydantic": "pydantic",
    "pymort": "pymort",
    "python_calamine": "python-calamine",
    "scipy": "scipy",
    "xlrd": "xlrd",
}
# These parts of the package show results, or fetch inputs, and compute none.
_NOT_IN_A_RELEASE = (
    *("cli/", "assets/", "archiving/", "sharing/", "notebook/", "report/", "simulation/", "sources/pulling/"),
    *("api.py", "definitions.py"),
)
_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_FOR_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?: .*\n|\n)*", re.MULTILINE)


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


@cache
def code_checksum() -> str:
    """Of all the code, SQL and libraries behind a release. A file's path counts as well as its content."""
    paths = [*PACKAGE.rglob("*.py"), *PACKAGE.glob("papers/*"), *PACKAGE.glob("models/**/*.csv")]
    code = {path.relative_to(PACKAGE).as_posix(): path for path in paths}
    sql = {f"sql/{path.relative_to(SQL).as_posix()}": path for path in SQL.rglob("*.*") if is_shipped(path)}
    files = {name: checksum(path) for name, path in (code | sql).items() if not name.startswith(_NOT_IN_A_RELEASE)}
    return digest(files, library_versions(LIBRARIES))


def library_versions(imported: Iterable[str]) -> dict[str, str]:
    return {name: _installed_version(LIBRARIES[name]) for name in imported if name in LIBRARIES}


@cache
def _installed_version(distribution: str) -> str:
    return version(distribution)


@cache
def code_version(*modules: str, apart_from: tuple[str, ...] = ()) -> str:
    """Of these modules, all of ours that they import, and the libraries that any of them imports."""
    reached = imported_by(modules, apart_from)
    files = {name: _module_checksum(path) for name in reached if (path := file_of(name))}
    return digest(files, library_versions(reached))


def imported_by(modules: Iterable[str], apart_from: tuple[str, ...] = ()) -> set[str]:
    """The modules themselves and all that they import, directly or not. A library counts as its top package."""
    reached, pending = set(), list(modules)
    while pending:
        name = pending.pop()
        if name not in reached and not name.startswith(apart_from):
            reached.add(name)
            pending += _direct_imports(name)
    return reached


@cache
def file_of(module: str) -> Path | None:
    top, *parts = module.split(".")
    place = PACKAGE.joinpath(*parts)
    candidates = [place / "__init__.py", place.with_suffix(".py")] if top == PACKAGE.name else []
    return next(filter(Path.is_file, candidates), None)


@cache
def _module_checksum(path: Path) -> str:
    return checksum(path)


@cache
def _direct_imports(module: str) -> list[str]:
    path = file_of(module)
    return list(_imports_in(path.read_text(encoding="utf-8"))) if path else []


def _imports_in(source: str) -> Iterator[str]:
    for package, names, plain in _IMPORT.findall(_FOR_TYPES_ONLY.sub("", source)):
        if not file_of(package or plain):
            yield (package or plain).partition(".")[0]
        elif plain:
            yield plain
        else:
            for name in re.findall(r"(\w+)(?: as \w+)?", names):
                yield f"{package}.{name}" if file_of(f"{package}.{name}") else package
