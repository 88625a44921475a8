"""The Pythons that the project accepts are those that its libraries do, and any other is refused before installing."""

import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import PackageNotFoundError, metadata

import pytest
from packaging.specifiers import SpecifierSet

from tests.support import ROOT

MINORS = range(6, 30)
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def accepted_by(specifier):
    return {minor for minor in MINORS if f"3.{minor}.99" in SpecifierSet(specifier or "")}


OURS = accepted_by(PROJECT["requires-python"])
RANGE = f"3.{min(OURS)} to 3.{max(OURS)}"


def test_the_bounds_are_those_of_the_pinned_libraries():
    names = re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.M)
    accepted = {}
    for name in names:
        try:
            accepted[name] = accepted_by(metadata(name).get("Requires-Python"))
        except PackageNotFoundError:
            continue  # It is for another system or another Python.
    assert {"dagster", "great-expectations", "numba"} <= accepted.keys()
    assert set.intersection(*accepted.values()) == OURS


def test_the_manual_gives_the_same_bounds():
    assert f"Python {RANGE}" in (ROOT / "docs" / "start" / "install.md").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize("minor", [min(OURS) - 1, min(OURS), max(OURS), max(OURS) + 1])
def test_make_refuses_another_python_before_it_installs_anything(tmp_path, minor):
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copyfile(ROOT / name, tmp_path / name)
    pretender = tmp_path / "pretender.py"
    pretender.write_text(
        f"import sys\nsys.version_info = (3, {minor}, 0)\n"
        "exec(sys.argv[2]) if sys.argv[1] == '-c' else sys.exit('began to install')\n",
        encoding="utf-8",
    )
    command = ["make", "install", f"PYTHON={sys.executable} {pretender}"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert ("began to install" in said) == (minor in OURS)
    assert (f"This is Python 3.{minor}. Pension Warehouse and Dagster need {RANGE}" in said) == (minor not in OURS)
