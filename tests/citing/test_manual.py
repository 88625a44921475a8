"""The commands on the manual's pages for citing and for what-ifs."""

import shlex

import pytest

from tests.support import ROOT
from tests.test_docs import blocks

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("page", "ending"), [("cite.md", "Every table in the archive is equal"), ("what-if.md", "Deleted what-if short")]
)
def test_each_command_works_in_turn(released, page, ending):
    lines = "".join(blocks("sh", [ROOT / "docs" / "how-to" / page])).splitlines()
    printed = [released.output(*shlex.split(line)[1:]) for line in lines]
    assert ending in printed[-1]
