"""The report: one HTML file that holds its figures, its scripts and its charting library, and fetches nothing."""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import altair
import vl_convert
from jinja2 import Environment

from pension_warehouse.report.headlines import headline_tables
from pension_warehouse.report.page.blocks import EARLIER_VERSION, OPENING_RATE, RATES, percent
from pension_warehouse.report.page.charts import charts
from pension_warehouse.report.page.countries import countries
from pension_warehouse.report.page.debts import country_debts
from pension_warehouse.report.page.encoding import Encoder
from pension_warehouse.report.page.findings import NO_COUNTRY, findings
from pension_warehouse.report.page.papers import papers
from pension_warehouse.report.page.plans import plans
from pension_warehouse.report.page.quality import quality
from pension_warehouse.report.page.scope import Scope
from pension_warehouse.warehouse.query.reading import provenance_of

_STATIC = Path(__file__).parent / "static"
# Each may use those before it.
_SCRIPTS = ("values.js", "tables.js", "charts.js", "blocks.js", "page.js")


def render_report(scope: Scope) -> str:
    is_current = scope.has("marts.country_debt_at")
    tables = headline_tables(scope.connection) if is_current else []
    debts, held = country_debts(scope, tables), plans(scope)
    choices = countries(scope, debts)
    no_country = NO_COUNTRY if is_current else EARLIER_VERSION
    parts = {
        "findings": findings(scope, debts, tables),
        "countries": [] if choices else [no_country],
        "plans": held.overview,
        "models": papers(scope),
        "quality": quality(scope),
    }
    encoder = Encoder()
    content: dict[str, Any] = {
        "sections": {name: encoder.encode(blocks) for name, blocks in parts.items()},
        "choices": {"country": encoder.encode(choices), "plan": encoder.encode(held.choices)},
        "rates": [percent(rate) for rate in RATES],
        "opening_position": RATES.index(OPENING_RATE),
        "charts": charts(),
    }
    content |= {"by_rate": encoder.by_rate, "sentences": encoder.sentences}
    scripts = [_charting_library(), "\n".join(_static(name) for name in _SCRIPTS)]
    environment = Environment(autoescape=True, trim_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_static("page.html")).render(
        release=provenance_of(scope.connection),
        subject=_subject(scope),
        content=content,
        without_scripts=[
            (debt.sentence_at(OPENING_RATE), debt.headline.scope, debt.remarks_at(OPENING_RATE)) for debt in debts
        ],
        style=_static("page.css"),
        scripts=scripts,
        script_hashes=" ".join(map(_hash_source, scripts)),
    )


def _static(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


@cache
def _charting_library() -> str:
    """Vega and Vega-Lite, in the version for which Altair writes."""
    major, minor, _ = altair.SCHEMA_VERSION.removeprefix("v").split(".")
    return vl_convert.javascript_bundle(None, vl_version=f"{major}.{minor}")  # type: ignore[arg-type]


def _hash_source(script: str) -> str:
    """The page's security policy lets only these very scripts run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _subject(scope: Scope) -> str:
    places = scope.rows("select country_name from core.countries where {country} order by country_name")
    named = scope.rows("select distinct plan_name from core.plans where {plan} order by all") if scope.plans else []
    names = [*(row["country_name"] for row in places), *(row["plan_name"] for row in named)]
    return ": " + ", ".join(names) if scope.countries else ""
