"""The tutorial works after its own install step, from a clone, a wheel and a git URL.

It needs a package index, and installs the last commit: changes that are not committed are not tried.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests import tutorial
from tests.support import ROOT

pytestmark = [
    pytest.mark.exhaustive,
    pytest.mark.skipif(os.name != "posix", reason="it runs the page's commands for Linux and macOS"),
    pytest.mark.skipif(
        not (shutil.which("git") and (ROOT / ".git").exists()), reason="there is no repository to clone"
    ),
]

# Nothing may lead an installed copy back to this checkout, and the page's `python3` is the one that runs the tests.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")} | {
    "PATH": f"{Path(sys.executable).resolve().parent}{os.pathsep}{os.environ['PATH']}"
}
MAKE_VENV, ACTIVATE, INSTALL = re.findall(r"^```sh\n(.*?)^```", tutorial.TEXT, re.S | re.M)[0].splitlines()


def shell(folder, *lines):
    done = subprocess.run(
        ["sh", "-ec", "\n".join(lines)], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, timeout=1800
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def site_packages(folder):
    (found,) = folder.glob(".venv/lib/*/site-packages")
    return found


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    clone = folder / "a fresh clone"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True, capture_output=True)
    shell(folder, MAKE_VENV, ACTIVATE, f'python -m pip wheel --no-deps "{clone}"')
    (wheel,) = folder.glob("*.whl")
    return {"clone": str(clone), "wheel": str(wheel), "git URL": f"git+{ROOT.as_uri()}"}


@pytest.fixture(scope="module")
def dependencies(sources, tmp_path_factory):
    """What one full install brings, less the package itself. Sharing it saves the other installs minutes each.

    It holds only what pyproject.toml asks for, so an import of something undeclared still fails.
    """
    folder = tmp_path_factory.mktemp("dependencies")
    command = INSTALL.replace("SOURCE", sources["wheel"])
    shell(folder, MAKE_VENV, ACTIVATE, command, "python -m pip uninstall --yes pension-warehouse")
    return site_packages(folder)


def install(source, dependencies, folder):
    shell(folder, MAKE_VENV)
    (site_packages(folder) / "dependencies.pth").write_text(f"{dependencies}\n")
    shell(folder, ACTIVATE, INSTALL.replace("SOURCE", source))


def test_a_wheel_reproduces_the_archive_of_a_clone_s_release(sources, dependencies, bundled, tmp_path):
    bundled.output("archive", "-o", tmp_path / "release.zip")
    install(sources["wheel"], dependencies, tmp_path)
    assert "Every table in the archive is equal" in shell(tmp_path, ACTIVATE, "pensions reproduce release.zip")


@pytest.mark.parametrize("source", ["clone", "wheel", "git URL"])
def test_the_tutorial_works_after_installing_from(source, sources, dependencies, tmp_path):
    install(sources[source], dependencies, tmp_path)
    package = shell(tmp_path, ACTIVATE, 'python -c "import pension_warehouse; print(pension_warehouse.__file__)"')
    assert Path(package).is_relative_to(site_packages(tmp_path))
    tutorial.assert_works([shell(tmp_path, ACTIVATE, "command -v pensions")], tmp_path, ENVIRONMENT)
