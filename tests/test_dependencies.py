"""An install from a wheel or from git ignores requirements.txt, so only these bounds keep a breaking version out."""

import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = [line for extra, lines in PROJECT["optional-dependencies"].items() if extra != "dev" for line in lines]
NEEDED = [Requirement(line) for line in (*PROJECT["dependencies"], *EXTRAS)]
PINS = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.M))
# A list of certificates, numbered by date. It has no interface to break, and an old list is the danger.
UNBOUNDED = {"certifi"}


@pytest.mark.parametrize("needed", NEEDED, ids=lambda each: each.name)
def test_a_dependency_admits_its_pin_and_stops_below_its_next_breaking_version(needed):
    pin = Version(PINS[canonicalize_name(needed.name)])
    assert pin in needed.specifier
    breaking = Version(f"{pin.major + 1}" if pin.major else f"0.{pin.minor + 1}")
    is_bounded = any(bound.operator == "<" and Version(bound.version) <= breaking for bound in needed.specifier)
    assert is_bounded == (needed.name not in UNBOUNDED)
