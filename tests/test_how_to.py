"""The commands on the manual's page for each job work, in turn."""

import shlex

import pytest

from tests.report.inputs import write_world
from tests.support import ROOT
from tests.test_docs import blocks

pytestmark = pytest.mark.slow


def follow(lab, name):
    """What each command printed."""
    page = [ROOT / "docs" / "how-to" / name]
    for settings in blocks("toml", page):
        (lab.home / "reform.toml").write_text(settings, "utf-8")
    return [lab.output(*shlex.split(line)[1:]) for line in "".join(blocks("sh", page)).splitlines()]


@pytest.mark.parametrize(
    ("page", "ending"), [("cite.md", "Every table in the archive is equal"), ("what-if.md", "Deleted what-if short")]
)
def test_on_the_bundled_data(released, page, ending):
    assert ending in follow(released, page)[-1]


def test_on_countries_of_today(released):
    write_world(released).refresh()
    ranked, saved, traced = follow(released, "rank.md")
    assert ranked.splitlines()[2].split()[:3] == ["1", "Spain", "official"]
    assert "league.xlsx" in saved and "Rank: 1 of 2" in traced
    assert all("from 2018 to 2021" in said.lower() for said in follow(released, "explain-a-change.md"))
    *said, by_year, brief = follow(released, "cost-a-reform.md")
    assert all("work_longer" in each for each in said) and "2050" in by_year and "brief-ESP.html" in brief
    (released.home / "reform.toml").write_text("[outlook.reforms.cut]\npension_cut = 0.1", "utf-8")
    assert "Not costed: PRT cut." in released.output("what-if", "cut", "--settings", "reform.toml")
    assert "report.html" in follow(released, "report.md")[0]
