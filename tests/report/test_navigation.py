"""Getting about in the report: addresses, search, the keyboard and a phone."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from pension_warehouse.cli.exporting import write_report
from tests.report.browsing import Reader
from tests.report.inputs import LONG_NAME, ODD_NAMES
from tests.support import CITY

pytestmark = pytest.mark.slow
VIEWS = ["#league", "#country=ESP", "#country=PRT", "#plans", "#plan=city", "#states", "#models", "#quality"]


def test_back_and_reload_follow_each_choice(reader):
    reader.follow("#plan=city")
    reader.page.get_by_role("link", name="Countries").click()
    reader.page.select_option("#country", label="Portugal")
    reader.page.select_option("#country", label="Austria")
    reader.slide_to(1)
    # A link copied here names no plan.
    expect(reader.page).to_have_url(re.compile("#country=AUT&rate=1$"))
    reader.page.keyboard.press("Escape")
    reader.page.reload()
    expect(reader.title).to_have_text("Austria")
    expect(reader.page.locator("#rate-shown")).to_have_text("1%")
    for title in ("Portugal", "Spain", LONG_NAME, "Who owes the most"):
        reader.page.go_back()
        expect(reader.title).to_have_text(title)
    reader.page.go_forward()
    expect(reader.title).to_have_text(LONG_NAME)


@pytest.mark.parametrize(
    ("address", "title"),
    [
        ("#country=Spain", "Spain"),
        ("#country=aut&rate=3", "Austria"),
        ("#country=AT&rate=4,5", "Austria"),
        ("#rate=3", "Who owes the most"),
        # Earlier reports wrote these.
        ("#findings", "Who owes the most"),
        ("#plan=city&country=PRT&rate=2.5", LONG_NAME),
    ],
)
def test_a_link_opens_its_view(browser, warehouse, address, title):
    with Reader(browser, warehouse.home / "report.html", address) as reader:
        expect(reader.title).to_have_text(title)
        expect(reader.page.locator("#notice")).to_be_hidden()


def test_a_link_to_what_the_report_lacks_says_so(reader):
    reader.follow("#plan=gone&rate=4.6")
    expect(reader.page.locator("#notice")).to_have_text(
        "The slider has no rate 4.6, so it is at 4.5%. This report holds no plan gone."
    )


def test_with_only_plans_of_one_s_own_it_opens_on_them(browser, released):
    released.write("city.csv", CITY).refresh()
    write_report(released.workspace, None, [], [])
    with Reader(browser, released.home / "report.html") as reader:
        expect(reader.title).to_have_text("Plans")
        expect(reader.view.locator("tbody th").first).to_have_text("city")


def test_search_takes_any_order_and_punctuation_and_lists_every_match(reader):
    reader.follow("#plans")
    for typed, names in {
        "Teacher Retirement System of Texas": ["Texas Teachers"],
        "texas, teachers' (retirement)": ["Texas Teachers"],
        "Texas": ["Texas Teachers", "Texas ERS"],
        "no such scheme at all": [],
        "richelieu REGIME": [LONG_NAME],
    }.items():
        reader.page.fill("#plan", typed)
        expect(reader.page.locator("#matches a")).to_have_text(names)
    reader.page.keyboard.press("ArrowDown")
    reader.page.keyboard.press("Enter")
    expect(reader.title).to_have_text(LONG_NAME)
    assert reader.page.url.endswith("#plan=city")


def test_the_slider_is_two_keys_away_even_from_the_search(reader):
    reader.follow("#plans")
    reader.page.focus("#plan")
    for key in ("r", "Escape", "r", "ArrowRight"):
        reader.page.keyboard.press(key)
    expect(reader.page.locator("#rate-shown")).to_have_text("4.75%")


def test_a_bar_gives_its_values_and_opens_its_country(reader):
    drawing = reader.chart("Pension debt at").locator(".drawing")
    drawing.hover(position={"x": 300, "y": 15})
    expect(drawing.locator(".tip")).to_contain_text(re.compile("Spain.*Government debt: 115"))
    drawing.click(position={"x": 300, "y": 15})
    expect(reader.title).to_have_text("Spain")
    reader.page.go_back()
    reader.wait_until_drawn()
    reader.page.mouse.move(0, 0)
    drawing.press("End")
    expect(drawing.locator(".tip")).to_contain_text(re.compile("Austria.*Government debt: 80.0"))
    drawing.press("Enter")
    expect(reader.title).to_have_text("Austria")


def test_a_phone_opens_on_a_figure_and_nothing_is_cut(browser, warehouse):
    with Reader(browser, warehouse.home / "report.html", width=320) as phone:
        phone.page.set_viewport_size({"width": 320, "height": 568})
        expect(phone.view.get_by_text(re.compile(r"\d+% of GDP")).first).to_be_in_viewport(ratio=1)
        for address in VIEWS:
            phone.follow(address)
            assert "…" not in "".join(phone.page.locator(".drawing svg text").all_text_contents())
            for drawing in phone.page.locator(".drawing").all()[:3]:
                drawing.press("End")
                tip = drawing.locator(".tip").bounding_box()
                assert tip["x"] >= 0 and tip["x"] + tip["width"] <= 320 and tip["height"] > 0, address
            assert phone.page.evaluate("document.documentElement.scrollWidth") == 320, address
        assert phone.problems == []


@pytest.mark.parametrize("plan_id", ODD_NAMES)
def test_a_user_s_text_stays_text(reader, plan_id):
    reader.follow(f"#plan={quote(plan_id, safe='')}")
    assert reader.title.text_content().split() == ODD_NAMES[plan_id].split()
    expect(reader.page.locator("#detail")).to_contain_text("dataset <b>towns")
    assert reader.page.locator("img, b").count() == 0
    assert reader.page.title().endswith("What governments owe in pensions")


def test_tables_sort_open_their_caveats_and_download_text_that_no_spreadsheet_runs(reader):
    chart = reader.chart("Pension debt at")
    chart.get_by_role("button", name="Show the table").click()
    for names in (["Spain", "Austria"], ["Austria", "Spain"]):
        chart.get_by_role("button", name="Government debt").press("Enter")
        expect(chart.locator("tbody th")).to_have_text(names)
    reader.row("Portugal").get_by_role("button", name="caveat").click()
    expect(reader.view.locator(".opened:visible")).to_contain_text("spending")
    reader.follow("#plans")
    assert {"'=1+1", LONG_NAME} <= {row["Plan"] for row in reader.download(reader.table("Plans at"))}
