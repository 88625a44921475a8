"""A build's checks as Great Expectations' Data Docs: a page for each table, and an index.

The library's pages load scripts and styles from the web. Those are taken out, so that the pages work offline and
contact nobody.
"""

import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from pension_warehouse.errors import PensionsError
from pension_warehouse.warehouse.checks.results import CheckResult, TableResult
from pension_warehouse.warehouse.checks.validator import expectation_class, library

_MARK = ".written_by_pensions"
_STYLE = Path(__file__).with_name("data_docs.css")
_HEAD = """<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>{style}</style></head><body>"""


def write_data_docs(folder: Path, title: str, tables: list[TableResult]) -> Path:
    """Returns the index page."""
    if folder.exists() and not (folder / _MARK).exists() and any(folder.iterdir()):
        raise PensionsError(f"{folder} holds files of your own. Move them, as the Data Docs replace that folder.")
    pages = {f"{built.name}.html": _table_page(built) for built in tables if built.outcomes}
    folder.mkdir(exist_ok=True)
    (folder / _MARK).touch()
    for page in folder.glob("*.html"):
        page.unlink()
    for name, text in {**pages, "index.html": _index(title, tables)}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "index.html"


def _page(title: str, body: str) -> str:
    return _HEAD.format(title=escape(title), style=_STYLE.read_text(encoding="utf-8")) + body + "</body></html>"


def _index(title: str, tables: list[TableResult]) -> str:
    rows = []
    for built in sorted(filter(lambda each: each.outcomes, tables), key=lambda each: (-_gravity(each), each.name)):
        status = ("Passed", "Warning", "Failed")[_gravity(built)]
        unmet = ", ".join(outcome.check_name for outcome in built.outcomes if not outcome.passed)
        rows.append(
            f'<tr><td class="{status.lower()}">{status}</td><td><a href="{built.name}.html">{built.name}</a></td>'
            f"<td>{built.rows:,}</td><td>{len(built.outcomes):,}</td><td>{escape(unmet)}</td></tr>"
        )
    header = "".join(f"<th>{name}</th>" for name in ("Status", "Table", "Rows", "Checks", "Not met"))
    return _page(
        "Data Docs", f"<h1>Data Docs</h1><p>{escape(title)}</p><table><tr>{header}</tr>{''.join(rows)}</table>"
    )


def _gravity(built: TableResult) -> int:
    return max(2 if outcome.blocks else int(not outcome.passed) for outcome in built.outcomes)


@cache
def _section_view() -> Any:
    from great_expectations.render.view import DefaultJinjaSectionView

    return DefaultJinjaSectionView()


def _table_page(built: TableResult) -> str:
    library()  # Turns its telemetry off.
    from great_expectations.core import ExpectationSuiteValidationResult
    from great_expectations.render.renderer import ValidationResultsPageRenderer

    passed = sum(outcome.passed for outcome in built.outcomes)
    result = ExpectationSuiteValidationResult(
        success=not built.is_blocked,
        results=[_result(outcome, built.rows) for outcome in built.outcomes],
        suite_name=built.name,
        statistics={
            "evaluated_expectations": len(built.outcomes),
            "successful_expectations": passed,
            "unsuccessful_expectations": len(built.outcomes) - passed,
            "success_percent": 100 * passed / len(built.outcomes),
        },
        meta={"expectation_suite_name": built.name, "run_id": "", "batch_kwargs": {"data_asset_name": built.name}},
    )
    document = ValidationResultsPageRenderer().render(result)
    view = _section_view()
    sections = "".join(
        view.render({"section": section, "section_loop": {"index": number}})
        for number, section in enumerate(document.to_json_dict()["sections"], start=1)
    )
    # The library links to a page of the suite, which is not written.
    sections = re.sub(r"</?a\b[^>]*>", "", sections)
    return _page(built.name, f'<p><a href="index.html">All tables</a></p>{sections}')


def _result(outcome: CheckResult, rows: int) -> Any:
    """A check made in SQL is shown as the library's own expectation of that kind, a query for unexpected rows."""
    from great_expectations.core import ExpectationValidationResult
    from great_expectations.expectations import UnexpectedRowsExpectation

    severity = "" if outcome.severity == "error" else " (a warning only)"
    words = f"{outcome.check_name}{severity}: {outcome.description}" + (f"\n{outcome.detail}" if outcome.detail else "")
    # The library takes a description for HTML, and for a template.
    description = escape(words).replace("$", "&#36;")
    offending = outcome.failing_rows or 0
    # The library would take an observed table, such as one of quantiles, apart, and only its text is kept.
    if outcome.expectation is None or str(outcome.expectation["observed"]).startswith("{"):
        expected = UnexpectedRowsExpectation(unexpected_rows_query="{batch}", description=description)
        found: dict[str, Any] = {"observed_value": offending}
    else:
        arguments = outcome.expectation["arguments"] | {"description": description}
        if "column" in arguments:
            arguments["column"] = escape(arguments["column"])  # It becomes a heading, unescaped.
        expected = expectation_class(outcome.expectation["type"])(**arguments)
        found = {
            "element_count": rows,
            "unexpected_count": offending,
            "unexpected_percent": 100 * offending / max(rows, 1),
        }
        if (observed := outcome.expectation["observed"]) is not None:
            found = {"observed_value": escape(observed)}
    return ExpectationValidationResult(success=outcome.passed, expectation_config=expected.configuration, result=found)
