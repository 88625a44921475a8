"""The report on paper, and the brief."""

import pytest
from playwright.sync_api import expect

from tests.report.browsing import Reader

pytestmark = pytest.mark.slow


def test_paper_has_one_view_with_its_title_release_rate_caveats_and_credit(reader):
    reader.follow("#country=ESP&rate=3")
    reader.page.emulate_media(media="print")
    printed = reader.page.locator("body").inner_text()
    for words in ("What governments owe", "release 2", "Spain", "rate of 3%", "4% is assumed", "Source: Eurostat"):
        assert words in printed
    assert "Who owes the most" not in printed and "Data quality" not in printed
    assert reader.page.locator("button:visible, input:visible, select:visible").count() == 0


@pytest.mark.parametrize(("country", "code"), [("Spain", "ESP"), ("mar", "MAR")])
def test_a_brief_is_two_pages_however_much_is_known(browser, warehouse, country, code):
    assert f"brief-{code}.html" in warehouse.output("report", "--brief", country)
    with Reader(browser, warehouse.home / f"brief-{code}.html") as reader:
        expect(reader.view.locator("h3").last).to_have_text("Its outlook")
        assert (reader.printed_pages(), reader.problems) == (2, [])


@pytest.mark.parametrize("part", ["#view > .finding:first-child", ".second-page + .finding"])
def test_a_brief_with_many_caveats_prints_smaller(browser, warehouse, tmp_path, part):
    warehouse.output("report", "--brief", "Spain", "-o", tmp_path / "brief.html")
    with Reader(browser, tmp_path / "brief.html") as reader:
        reader.page.locator(part).evaluate("(part) => part.append(caveatList(Array(30).fill('A doubt. '.repeat(20))))")
        assert reader.printed_pages() == 2


def test_a_brief_needs_a_country_of_which_something_is_known(warehouse):
    assert '"Narnia" is not a country' in warehouse.refusal("report", "--brief", "Narnia")
    assert "no pension debt or outlook for TUV" in warehouse.refusal("report", "--brief", "Tuvalu")
    assert "--brief" in warehouse.refusal("report", "--brief", "Spain", "--plan", "city")
