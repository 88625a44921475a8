"""Pulling the annex from a site that may turn programs away."""

import pytest

from tests.by_hand.projections import ANNEX_NAME, annex, straight
from tests.sources.pulling.loopback import ANNEX, web_page
from tests.sources.pulling.test_standard_requests import pull

NAME = "ageing_report"


@pytest.mark.parametrize(
    "answer",
    [(429, b""), (429, b"", {"Retry-After": "3600"}), (200, web_page("Robot?")), (403, web_page("No")), (202, b"")],
    ids=["429", "a long wait", "a page", "403", "202"],
)
def test_a_refusal_says_how_to_save_it_from_a_browser_and_keeps_the_last_copy(lab, mirror, answer):
    assert pull(lab, NAME)[NAME].status == "downloaded"
    mirror.overrides[ANNEX] = lambda: answer
    result = pull(lab, NAME)[NAME]
    assert result.status == "failed"
    assert f"open {mirror.address}{ANNEX}?filename={ANNEX_NAME} in a browser, save the workbook in" in result.detail
    assert (lab.workspace.raw / "pulled" / NAME / ANNEX_NAME).read_bytes() == mirror.held.ageing_report


@pytest.mark.parametrize(("table", "status"), [("spending", "downloaded"), ("contributions", "failed")])
def test_it_must_yield_spending(lab, mirror, table, status):
    mirror.overrides[ANNEX] = lambda: (200, annex(**{table: {"ES": straight(13, 14)}}))
    result = pull(lab, NAME)[NAME]
    assert (result.status, "no usable projected spending" in result.detail) == (status, status == "failed")
