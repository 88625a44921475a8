"""Reading a report in Chromium."""

import csv
import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

# Left to itself, Chromium looks up its maker's hosts at every start.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
ALL_DRAWN = "() => [...document.querySelectorAll('.drawing')].every((drawing) => drawing.querySelector('svg'))"
FOR_OPERATORS = re.compile(
    r"\bpensions (refresh|pull|status|explain|report|query)\b|\b(marts|core|meta|models|raw)\.[a-z]|data/raw|\.toml|`"
    r"|\.(csv|tsv|xlsx)\b|\b(Load|Give|Run) |\b[Yy]our?\b"
)


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("there is no chromium on the PATH; .ci/run installs it")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=QUIET) as browser:
        yield browser


class Reader:
    """`problems` gathers every console message, uncaught error and request for anything but the report."""

    def __init__(self, browser, path, address="", width=1280):
        self.problems = []
        self.page = browser.new_page(viewport={"width": width, "height": 800})
        self.page.on("console", lambda message: self.problems.append(message.text))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("request", lambda request: self._requested(request.url, path))
        self.page.goto(path.as_uri() + address)
        self.view, self.title = self.page.locator("#view"), self.page.locator("#title")
        self.wait_until_drawn()

    def wait_until_drawn(self):
        self.page.wait_for_function(ALL_DRAWN, timeout=120_000)

    def _requested(self, url, path):
        if url.partition("#")[0] != path.as_uri():
            self.problems.append(f"Request for {url}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.close()

    def follow(self, address):
        """As a click on a link to this address does."""
        self.page.evaluate(
            """(address) => new Promise((done) => {
                history.replaceState(null, "", "#elsewhere");
                addEventListener("hashchange", () => done(), { once: true });
                location.hash = address;
            })""",
            address,
        )
        self.wait_until_drawn()

    def slide_to(self, rate):
        """From the keyboard: the slider starts at 0%, and each step is a quarter of a point."""
        self.page.keyboard.press("r")
        self.page.keyboard.press("End" if rate == 10 else "Home")
        for _ in range(0 if rate == 10 else round(rate * 4)):
            self.page.keyboard.press("ArrowRight")

    def row(self, name):
        return self.view.locator("tr", has=self.page.get_by_role("rowheader", name=name, exact=True)).first

    def chart(self, words):
        return self.view.locator("figure", has=self.page.locator("figcaption", has_text=words)).first

    def table(self, words):
        return self.view.locator(".listing", has=self.page.locator(".title", has_text=words)).first

    def download(self, block):
        with self.page.expect_download() as download:
            block.get_by_role("button", name="Download CSV").click()
        self.downloaded_as = download.value.suggested_filename
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def printed_pages(self):
        return len(re.findall(rb"/Type /Page\b", self.page.pdf(format="A4")))

    def words_for_operators(self):
        """Those in any view but the one on data quality, at any rate, and whether folded away or not."""
        said = self.page.evaluate("""() => {
            const texts = new Set();
            const gather = (value) => {
                if (typeof value === "string") texts.add(value);
                else if (isMoved(value)) content.rates.forEach((_, position) => gather(read(value, position)));
                else if (value?.caveats?.every?.(Number.isInteger)) gather(read(value));
                else if (value && typeof value === "object") Object.values(value).forEach(gather);
            };
            gather([content.choices, { ...content.views, quality: null }]);
            return [...texts];
        }""")
        return [text for text in said if FOR_OPERATORS.search(text)]


def drawn_text(chart):
    return chart.locator("svg .mark-text.role-mark text")
